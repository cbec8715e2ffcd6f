# SPDX-License-Identifier: GPL-3.0-or-later
"""Closed forms and bounds, on any labelled constellation where that is possible.

`snr_db` is the mean SNR at one antenna of the user in question, for a transmit power of 1.
It may be an array, and the result then has its shape.

>>> exact_ber(superposition([0.25, 0.75]), 2, [0, 10], Fading(rx_antennas=2, k_factor=3))
"""

from .errors import exact_ber, union_bound
from .fading import Fading
from .information import information_outage, mutual_information
from .rates import allocate_power, ergodic_rate, outage, rates, sinr

__all__ = [
    "Fading",
    "allocate_power",
    "ergodic_rate",
    "exact_ber",
    "information_outage",
    "mutual_information",
    "outage",
    "rates",
    "sinr",
    "union_bound",
]
