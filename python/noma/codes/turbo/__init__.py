# SPDX-License-Identifier: GPL-3.0-or-later
"""Turbo codes: a four-state one of any length, and LTE's."""

from .four_state import turbo_code
from .lte import lte_code

__all__ = ["lte_code", "turbo_code"]
