# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks with a Qt widget. Importing it imports Qt and matplotlib."""

from .monitor import link_monitor

__all__ = ["link_monitor"]
