# SPDX-License-Identifier: GPL-3.0-or-later
"""Apart from zeromq.py, so that catching it does not need pyzmq."""


class ListenersLeft(Exception):
    """The last receiver has gone, and more was still to reach it."""
