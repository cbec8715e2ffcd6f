# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks. `gnuradio.noma` exports them all."""
