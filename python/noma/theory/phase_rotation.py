# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates of phase-rotated NOMA with Gaussian signals, and what bounds them."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..detection import plan_of
from ..mapping import Constellation, optimal_near_power
from .fading import RAYLEIGH, Fading, Floats, over_snr
from .rates import mean_capacity


def _subgroup_rate(
    user: int,
    snr_db: ArrayLike,
    near_power: float | None,
    fading: Fading,
    near_scale: float,
    far_scale: float,
) -> Floats:
    share = (
        optimal_near_power()
        if near_power is None
        else _checks.number("near_power", near_power, 0, 0.5)
    )
    near, far = near_scale * share, far_scale * (0.5 - share)
    if _checks.integer("user", user, 1, 4) <= 2:
        return over_snr(snr_db, lambda snr: mean_capacity(snr * near, fading))
    return over_snr(
        snr_db,
        lambda snr: mean_capacity(snr * (near + far), fading) - mean_capacity(snr * near, fading),
    )


def phase_rotated_rate(
    user: int,
    snr_db: ArrayLike,
    near_power: float | None = None,
    fading: Fading = RAYLEIGH,
    as_sent: bool = False,
) -> Floats:
    """Return a user's mean rate: log2(1 + SINR) / 2 on one real dimension, with half the noise.

    Each user has its whole share of a unit power. With `as_sent`, a near user has only the
    half that `phase_rotated(normalize=False)` sends.
    """
    return _subgroup_rate(user, snr_db, near_power, fading, 1 if as_sent else 2, 2) / 2


def phase_rotated_rate_as_published(
    user: int, snr_db: ArrayLike, near_power: float | None = None, fading: Fading = RAYLEIGH
) -> Floats:
    """Return a user's term of Lee and Shin's equation 52. It is wrong: it gives each
    subgroup a whole complex channel, and its sum can exceed the capacity."""
    return _subgroup_rate(user, snr_db, near_power, fading, 1, 1)


def sum_capacity(gains_db: ArrayLike, snr_db: ArrayLike, fading: Fading = RAYLEIGH) -> Floats:
    """Return the mean sum capacity of a downlink at constant power, whose users have these
    path gains: all power to whoever is best. It is a Monte Carlo mean, good to 0.01.

    `gains_db` may be a batch, (..., users). The result then has its axes before `snr_db`'s.
    """
    gains = 10 ** (np.atleast_1d(_checks.numeric("gains_db", gains_db)) / 10)
    if not gains.size or not np.isfinite(gains).all():
        raise ValueError("gains_db must have a finite number for each user")
    rng, users = np.random.default_rng(0), gains.shape[-1]
    fades = np.array([(abs(fading.draw(50_000, 1, rng)) ** 2).sum((1, 2)) for _ in range(users)])

    def capacity(paths: Floats) -> Floats:
        best = (paths[:, None] * fades).max(0)
        return over_snr(snr_db, lambda snr: np.log2(1 + snr * best).mean())

    return np.apply_along_axis(capacity, -1, gains)[()]


def cancellations(constellation: Constellation) -> int:
    """Return how many signals all the users' SIC receivers cancel between them."""
    return sum(len(plan_of(constellation, user)[1]) for user in range(1, constellation.users + 1))
