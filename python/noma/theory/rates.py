# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates and outage of power-domain NOMA with Gaussian signals.

Users are numbered from 1, nearest first, and each cancels those beyond it. A "gain" is a
user's SNR after combining, as a linear ratio. Gains and powers may be batches of draws,
with the users on the last axis. `sic_residual` is the share of each cancelled user's power
that stays, as noise.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..mapping.superposition import check_powers
from .fading import RAYLEIGH, Fading, Floats, over_snr


def _positive(name: str, values: ArrayLike) -> Floats:
    array = _checks.numeric(name, values).astype(float)
    if not np.all((array >= 0) & (array < 1e30)):
        raise ValueError(f"{name} must be from 0 to 1e30")
    return array


def by_user(name: str, values: ArrayLike, users: int | None = None) -> Floats:
    array: Floats = np.atleast_1d(_positive(name, values))
    if not array.shape[-1] or array.shape[-1] != (users or array.shape[-1]):
        raise ValueError(f"{name} must have one entry for each user, on its last axis")
    return array


def _shares(powers: ArrayLike) -> Floats:
    if np.ndim(powers) <= 1:
        return np.array(check_powers(powers))
    batch = by_user("powers", powers)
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


def _interference(shares: Floats, sic_residual: float) -> Floats:
    """Return the share of the power that is noise to each user's signal."""
    so_far = np.cumsum(shares, -1)
    residual = _checks.number("sic_residual", sic_residual, 0, 1)
    return np.asarray(so_far - shares + residual * (so_far[..., -1:] - so_far))


def sinrs(shares: Floats, gains: Floats, sic_residual: float = 0.0) -> Floats:
    """Return the SINR of each user's signal, at the gain in its place."""
    own, others = (
        part.astype(gains.dtype) for part in (shares, _interference(shares, sic_residual))
    )
    return np.asarray(own * gains / (gains * others + 1))


def needed_sinrs(target_rates: Floats) -> Floats:
    return np.asarray(np.expm1(math.log(2) * target_rates.clip(0, 500)))


def least_gains(shares: Floats, target_rates: Floats, sic_residual: float = 0.0) -> Floats:
    """Return the gain that each user needs for its own message and those that it cancels."""
    needs = needed_sinrs(target_rates)
    margins = shares - needs * _interference(shares, sic_residual)
    with np.errstate(divide="ignore", invalid="ignore"):
        each = np.where(margins > 0, needs / margins, np.where(needs > 0, np.inf, 0))
    return np.maximum.accumulate(each[..., ::-1], -1)[..., ::-1]


def sinr(powers: ArrayLike, gain: ArrayLike, message: int, sic_residual: float = 0.0) -> Floats:
    """Return the SINR of user `message`'s signal, at a receiver with each of these gains."""
    shares = _shares(powers)
    index = _checks.integer("message", message, 1, shares.shape[-1]) - 1
    gains = _positive("gain", gain)
    _warn_of_order(shares)
    precision = np.result_type(np.asarray(gain).dtype, np.float32)
    return np.asarray(sinrs(shares, gains.astype(precision)[..., None], sic_residual)[..., index])


def rates(
    powers: ArrayLike, gains: ArrayLike, uncapped: bool = False, sic_residual: float = 0.0
) -> Floats:
    """Return the rate, in bits per symbol, that each user can be sent.

    The nearer users must decode a message to cancel it, so the least of their gains caps its
    rate. With `uncapped` only the user's own gain counts, as in most papers. That rate cannot
    be used where a nearer user's gain is the lower.

    >>> rates([0.25, 0.75], [[100, 10], [10, 100]]).round(3)
    array([[4.7  , 1.652],
           [1.807, 1.652]])
    """
    shares = _shares(powers)
    heard = by_user("gains", gains, shares.shape[-1])
    if _falls(heard[..., ::-1]):  # with the best gain first, any powers are in order
        _warn_of_order(shares)
    least = heard if uncapped else np.minimum.accumulate(heard, -1)
    return np.asarray(np.log2(1 + sinrs(shares, least, sic_residual)))


def mean_capacity(snr: float, fading: Fading) -> float:
    """Return E[log2(1 + snr |h|^2)], from ln(1 + x) = integral of (1 - e^-xs) e^-s ds / s."""
    step = 0.1
    s = np.exp(np.arange(-30 - math.log1p(snr), 4, step))
    return float((1 - fading.mgf(snr * s)) @ np.exp(-s)) * step / math.log(2)


def ergodic_rate(
    powers: ArrayLike,
    user: int,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
    sic_residual: float = 0.0,
) -> Floats:
    """Return the mean of a user's rate over the fading, uncapped by the nearer users' gains."""
    shares = check_powers(powers)
    _warn_of_order(np.array(shares))
    user = _checks.integer("user", user, 1, len(shares))
    left = float(_interference(np.array(shares), sic_residual)[user - 1])
    heard = left + shares[user - 1]
    return over_snr(
        snr_db, lambda snr: mean_capacity(snr * heard, fading) - mean_capacity(snr * left, fading)
    )


def outage(
    powers: ArrayLike,
    target_rates: ArrayLike,
    user: int,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
    sic_residual: float = 0.0,
) -> Floats:
    """Return the chance that a user cannot decode its own message or one that it cancels."""
    shares = np.array(check_powers(powers))
    _warn_of_order(shares)
    index = _checks.integer("user", user, 1, len(shares)) - 1
    targets = by_user("target_rates", np.ravel(target_rates), len(shares))
    least = float(least_gains(shares, targets, sic_residual)[index])
    return over_snr(snr_db, lambda snr: fading.chance_below(least / snr))
