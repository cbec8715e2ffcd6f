# SPDX-License-Identifier: GPL-3.0-or-later
"""Labelled constellations, and the schemes that build them."""

from .constellation import Constellation
from .modulations import MODULATIONS, Modulation, modulation_points
from .superposition import superposition

__all__ = ["MODULATIONS", "Constellation", "Modulation", "modulation_points", "superposition"]
