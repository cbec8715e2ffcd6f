# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates and outage of power-domain NOMA with Gaussian signals and perfect cancellation.

Users are numbered from 1, nearest first, and each cancels those beyond it. A "gain" is a
user's SNR after combining, as a linear ratio. Gains and powers may be batches of draws,
with the users on the last axis.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..mapping.constellation import MAX_USERS
from ..mapping.superposition import check_powers
from .fading import RAYLEIGH, Fading, Floats, over_snr


def _positive(name: str, values: ArrayLike) -> Floats:
    array = _checks.numeric(name, values).astype(float)
    if not np.all((array >= 0) & (array < 1e30)):
        raise ValueError(f"{name} must be from 0 to 1e30")
    return array


def _by_user(name: str, values: ArrayLike, users: int | None = None) -> Floats:
    array: Floats = np.atleast_1d(_positive(name, values))
    if not array.shape[-1] or array.shape[-1] != (users or array.shape[-1]):
        raise ValueError(f"{name} must have one entry for each user, on its last axis")
    return array


def _shares(powers: ArrayLike) -> Floats:
    if np.ndim(powers) <= 1:
        return np.array(check_powers(powers))
    batch = _by_user("powers", powers)
    sums = batch.sum(-1, keepdims=True)
    if sums.size:
        check_powers(batch.reshape(sums.size, -1)[abs(sums - 1).argmax()])
    return np.asarray(batch / sums)


def _falls(values: Floats) -> bool:
    return bool(np.any(np.diff(values) < -1e-4 * values[..., 1:]))


def _warn_of_order(shares: Floats) -> None:
    if _falls(shares):
        warnings.warn(
            "the order of users must be nearest first, as each cancels those after it, but "
            "here an earlier user has more power than a later one",
            stacklevel=3,
        )


def _sinrs(shares: Floats, gains: Floats) -> Floats:
    """Return the SINR of each user's signal, at the gain in its place."""
    own, weaker = (part.astype(gains.dtype) for part in (shares, np.cumsum(shares, -1) - shares))
    return np.asarray(own * gains / (gains * weaker + 1))


def sinr(powers: ArrayLike, gain: ArrayLike, message: int) -> Floats:
    """Return the SINR of user `message`'s signal, at a receiver with each of these gains."""
    shares = _shares(powers)
    index = _checks.integer("message", message, 1, shares.shape[-1]) - 1
    gains = _positive("gain", gain)
    _warn_of_order(shares)
    precision = np.result_type(np.asarray(gain).dtype, np.float32)
    return np.asarray(_sinrs(shares, gains.astype(precision)[..., None])[..., index])


def rates(powers: ArrayLike, gains: ArrayLike, uncapped: bool = False) -> Floats:
    """Return the rate, in bits a symbol, that each user can be sent.

    The nearer users must decode a message to cancel it, so the least of their gains caps its
    rate. With `uncapped` only the user's own gain counts, as in most papers. That rate cannot
    be used where a nearer user's gain is the lower.

    >>> rates([0.25, 0.75], [[100, 10], [10, 100]]).round(3)
    array([[4.7  , 1.652],
           [1.807, 1.652]])
    """
    shares = _shares(powers)
    heard = _by_user("gains", gains, shares.shape[-1])
    if _falls(heard[..., ::-1]):  # with the best gain first, any powers are in order
        _warn_of_order(shares)
    least = heard if uncapped else np.minimum.accumulate(heard, -1)
    return np.asarray(np.log2(1 + _sinrs(shares, least)))


def mean_capacity(snr: float, fading: Fading) -> float:
    """Return E[log2(1 + snr |h|^2)], from ln(1 + x) = integral of (1 - e^-xs) e^-s ds / s."""
    step = 0.1
    s = np.exp(np.arange(-30 - math.log1p(snr), 4, step))
    return float((1 - fading.mgf(snr * s)) @ np.exp(-s)) * step / math.log(2)


def ergodic_rate(
    powers: ArrayLike, user: int, snr_db: ArrayLike, fading: Fading = RAYLEIGH
) -> Floats:
    """Return the mean of a user's rate over the fading, uncapped by the nearer users' gains."""
    shares = check_powers(powers)
    _warn_of_order(np.array(shares))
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
    _warn_of_order(shares)
    first = _checks.integer("user", user, 1, len(shares)) - 1
    targets = _by_user("target_rates", np.ravel(target_rates), len(shares))
    needs = 2 ** targets.clip(0, 1000) - 1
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
    # Every nearer user must decode a message too.
    least, needs = np.broadcast_arrays(
        np.minimum.accumulate(gains, -1), np.expm1(math.log(2) * target_rates)
    )
    powers = np.zeros(least.shape)
    for user in range(powers.shape[-1]):
        powers[..., user] = needs[..., user] * (powers.sum(-1) + 1 / least[..., user])
    return powers


def _fair_rate(gains: Floats) -> Floats:
    """Return the rate that all can have at once, by bisection, with an axis for the users."""
    high = np.log1p(gains.min(-1, keepdims=True)) / math.log(2)
    low: Floats = np.zeros_like(high)
    for _ in range(60):
        middle = (low + high) / 2
        fits = _least_powers(gains, middle).sum(-1, keepdims=True) <= 1
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    return low


def allocate_power(gains: ArrayLike, target_rates: ArrayLike | None = None) -> Floats:
    """Return powers that sum to 1: max-min fair, or meeting `target_rates`, by `rates`.

    Power that the targets leave over raises every user's in proportion.

    >>> rates(allocate_power([100, 10]), [100, 10]).round(3)
    array([2.747, 2.747])
    """
    heard = _by_user("gains", gains)
    users = _checks.integer("the number of gains", heard.shape[-1], 1, MAX_USERS)
    _checks.number("the least of gains", heard.min(initial=1), 1e-12)
    if target_rates is None:
        targets = _fair_rate(heard)
    else:
        targets = _by_user("target_rates", target_rates, users).clip(1e-15, 120)
    powers = _least_powers(heard, targets)
    needed = powers.sum(-1, keepdims=True)
    if unmet := np.count_nonzero(needed > 1 + 1e-4):
        where = f" in {unmet} of the {needed.size} draws" if needed.size > 1 else ""
        raise ValueError(
            f"target_rates cannot be met{where}: they need {needed.max():.4g} times the power"
        )
    return np.asarray(powers / needed)
