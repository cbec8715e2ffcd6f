# SPDX-License-Identifier: GPL-3.0-or-later
"""Closed forms and bounds, on any labelled constellation where that is possible.

`snr_db` is the mean SNR at one antenna of the user in question, for a transmit power of 1.
It may be an array, and the result then has its shape.

>>> exact_ber(superposition([0.25, 0.75]), 2, [0, 10], Fading(rx_antennas=2, k_factor=3))
"""

from .allocation import allocate_power
from .coded import coded_union_estimate
from .design import design_code
from .errors import exact_ber, union_bound
from .exit import capacity_limit, detector_variance, exit_curves, exit_threshold
from .fading import Fading
from .information import information_outage, mutual_information
from .phase_rotation import (
    cancellations,
    phase_rotated_rate,
    phase_rotated_rate_as_published,
    sum_capacity,
)
from .rates import ergodic_rate, outage, rates, sinr

__all__ = [
    "Fading",
    "allocate_power",
    "cancellations",
    "capacity_limit",
    "coded_union_estimate",
    "design_code",
    "detector_variance",
    "ergodic_rate",
    "exact_ber",
    "exit_curves",
    "exit_threshold",
    "information_outage",
    "mutual_information",
    "outage",
    "phase_rotated_rate",
    "phase_rotated_rate_as_published",
    "rates",
    "sinr",
    "sum_capacity",
    "union_bound",
]
