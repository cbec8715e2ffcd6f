# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates and outage of power-domain NOMA with Gaussian signals and perfect cancellation.

Users are numbered from 1, nearest first, and each cancels those beyond it. A "gain" is a
user's SNR after combining, as a linear ratio.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..mapping.superposition import check_powers
from .fading import RAYLEIGH, Fading, Floats, over_snr


def _positive(name: str, values: ArrayLike, users: int | None = None) -> Floats:
    array: Floats = np.atleast_1d(_checks.numeric(name, values)).astype(float)
    if array.ndim != 1 or not array.size or len(array) != (users or len(array)):
        raise ValueError(f"{name} must have one entry for each user")
    if not np.all((array >= 0) & (array < 1e30)):
        raise ValueError(f"{name} must be from 0 to 1e30")
    return array


def sinr(powers: ArrayLike, gain: ArrayLike, message: int) -> Floats:
    """Return the SINR of user `message`'s signal, at a receiver with this gain."""
    shares = check_powers(powers)
    index = _checks.integer("message", message, 1, len(shares)) - 1
    gains = _checks.numeric("gain", gain)
    return np.asarray(shares[index] * gains / (gains * sum(shares[:index]) + 1))


def rates(powers: ArrayLike, gains: ArrayLike) -> Floats:
    """Return each user's rate in bits a symbol, given each user's gain."""
    listed = _positive("gains", gains, len(check_powers(powers)))
    return np.array([np.log2(1 + sinr(powers, gain, user)) for user, gain in enumerate(listed, 1)])


def mean_capacity(snr: float, fading: Fading) -> float:
    """Return E[log2(1 + snr |h|^2)], from ln(1 + x) = integral of (1 - e^-xs) e^-s ds / s."""
    step = 0.1
    s = np.exp(np.arange(-30 - math.log1p(snr), 4, step))
    return float((1 - fading.mgf(snr * s)) @ np.exp(-s)) * step / math.log(2)


def ergodic_rate(
    powers: ArrayLike, user: int, snr_db: ArrayLike, fading: Fading = RAYLEIGH
) -> Floats:
    """Return the mean of a user's rate over the fading."""
    shares = check_powers(powers)
    user = _checks.integer("user", user, 1, len(shares))
    heard, left = sum(shares[:user]), sum(shares[: user - 1])
    return over_snr(
        snr_db, lambda snr: mean_capacity(snr * heard, fading) - mean_capacity(snr * left, fading)
    )


def outage(
    powers: ArrayLike,
    target_rates: ArrayLike,
    user: int,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
) -> Floats:
    """Return the chance that a user cannot decode its own message or one that it cancels.

    The antennas must be uncorrelated, unless they are summed.
    """
    from scipy import special

    shares = np.array(check_powers(powers))
    first = _checks.integer("user", user, 1, len(shares)) - 1
    needs = 2 ** _positive("target_rates", target_rates, len(shares)).clip(0, 1000) - 1
    margins = (shares - needs * (np.cumsum(shares) - shares))[first:]
    least_gain = np.max(needs[first:] / margins) if margins.min() > 0 else math.inf
    scattered, direct = fading.branches()
    if np.ptp(scattered) > 1e-9:
        raise ValueError("outage needs uncorrelated antennas; information_outage takes any")

    def chance(snr: float) -> float:
        if scattered[0] == 0 or math.isinf(least_gain):
            return float(snr * direct.sum() < least_gain)
        return float(
            special.chndtr(
                2 * least_gain / snr / scattered[0],
                2 * len(scattered),
                2 * direct.sum() / scattered[0],
            )
        )

    return over_snr(snr_db, chance)


def _least_powers(gains: Floats, target_rates: Floats) -> Floats:
    powers: list[float] = []
    # Every nearer user must decode a message too.
    for gain, rate in zip(np.minimum.accumulate(gains), target_rates, strict=True):
        powers.append((2**rate - 1) * (sum(powers) + 1 / gain))
    return np.array(powers)


def allocate_power(gains: ArrayLike, target_rates: ArrayLike | None = None) -> Floats:
    """Return powers that sum to 1: max-min fair, or meeting `target_rates`.

    Power that the targets leave over raises every user's in proportion.

    >>> rates(allocate_power([100, 10]), [100, 10]).round(3)
    array([2.747, 2.747])
    """
    from scipy import optimize

    listed = _positive("gains", gains)
    _checks.integer("the number of gains", len(listed), 1, 8)
    _checks.number("the least of gains", listed.min(), 1e-12)
    if target_rates is None:
        most = math.log2(1 + listed.min()) * 1.001
        fair = optimize.brentq(
            lambda rate: _least_powers(listed, np.full(len(listed), rate)).sum() - 1,
            0,
            most,
            xtol=1e-30,
        )
        target_rates = [fair] * len(listed)
    powers = _least_powers(
        listed, _positive("target_rates", target_rates, len(listed)).clip(1e-15, 120)
    )
    if powers.sum() > 1 + 1e-4:
        raise ValueError(
            f"target_rates cannot be met: they need {powers.sum():.4g} times the power"
        )
    return np.asarray(powers / powers.sum())
