# SPDX-License-Identifier: GPL-3.0-or-later
"""Labelled constellations, and the schemes that build them."""

from .constellation import Constellation
from .modulations import MODULATIONS, modulation_points
from .phase_rotation import group_users, optimal_angle_deg, optimal_near_power, phase_rotated
from .spatial import noma_sm, spatial_modulation
from .superposition import superposition

__all__ = [
    "MODULATIONS",
    "Constellation",
    "group_users",
    "modulation_points",
    "noma_sm",
    "optimal_angle_deg",
    "optimal_near_power",
    "phase_rotated",
    "spatial_modulation",
    "superposition",
]
