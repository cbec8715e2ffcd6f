# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that a link needs, for the scripts beside this one."""

from collections.abc import Callable

TARGET = 1e-2


def needed_snr(error_rate: Callable[[float], float], low: float, high: float) -> float:
    """Return the SNR, between these two in dB, at which the error rate falls to the target."""
    while high - low > 0.04:
        middle = (low + high) / 2
        low, high = (middle, high) if error_rate(middle) > TARGET else (low, middle)
    return high
