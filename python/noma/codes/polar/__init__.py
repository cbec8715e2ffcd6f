# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes: plain ones of any size, and 5G's."""

from .nr import nr_polar_code
from .plain import polar_code

__all__ = ["nr_polar_code", "polar_code"]
