# SPDX-License-Identifier: GPL-3.0-or-later
"""OFDM and multipath channels, on numpy arrays.

>>> frame = Frame("11bd")
>>> samples, truth = propagate(frame.modulate(symbols), "highway-nlos", grid="11bd", snr_db=10)
>>> heard, state, noise_power = frame.demodulate(samples, 0.1, "lmmse")
"""

from .channel import propagate
from .frames import ESTIMATORS, Frame
from .grids import GRIDS, Grid, grid_of
from .profile_files import PROFILES, load_profile
from .profiles import Profile, Tap

__all__ = [
    "ESTIMATORS",
    "GRIDS",
    "PROFILES",
    "Frame",
    "Grid",
    "Profile",
    "Tap",
    "grid_of",
    "load_profile",
    "propagate",
]
