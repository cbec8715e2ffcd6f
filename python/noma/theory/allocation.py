# SPDX-License-Identifier: GPL-3.0-or-later
"""Sharing out the power, for each of a batch of draws. The conventions are those of `rates`."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..mapping.constellation import MAX_USERS
from .fading import Floats
from .rates import by_user, needed_sinrs


def _least_powers(gains: Floats, needs: Floats) -> Floats:
    # Every nearer user must decode a message too.
    least, needs = np.broadcast_arrays(np.minimum.accumulate(gains, -1), needs)
    powers = np.zeros(least.shape)
    weaker = np.zeros(least.shape[:-1])
    for user in range(powers.shape[-1]):
        powers[..., user] = needs[..., user] * (weaker + 1 / least[..., user])
        weaker = weaker + powers[..., user]
    return powers


def _fair_sinr(gains: Floats) -> Floats:
    """Return the SINR that all can have at once, with an axis for the users.

    The logarithm of the power needed is convex in that of the SINR, so Newton's method
    closes on it from above.
    """
    noises = np.moveaxis(1 / np.minimum.accumulate(gains, -1), -1, 0)
    sinr = 1 / noises.sum(0)
    for _ in range(50):
        total, slope = np.zeros_like(sinr), np.zeros_like(sinr)
        for noise in noises:
            slope = slope * (1 + sinr) + total + noise
            total = total + sinr * (total + noise)
        if np.all(total < 1 + 1e-12):
            break
        sinr = sinr * total ** (-total / (slope * sinr))
    return np.asarray(sinr)[..., None]


def _farthest_first(gains: Floats, needs: Floats) -> Floats:
    """Return powers that serve as many of the farthest users as can be. The next has the rest."""
    chosen = np.zeros(gains.shape)
    chosen[..., -1] = 1
    for first in reversed(range(1, gains.shape[-1])):
        least = np.minimum.accumulate(gains[..., first:], -1)
        powers, left = np.zeros(gains.shape), np.ones(gains.shape[:-1])
        for user in reversed(range(first, gains.shape[-1])):
            need = needs[..., user]
            powers[..., user] = need / (1 + need) * (left + 1 / least[..., user - first])
            left = left - powers[..., user]
        powers[..., first - 1] = left
        chosen = np.where(left[..., None] >= 0, powers, chosen)
    return chosen


def allocate_power(
    gains: ArrayLike, target_rates: ArrayLike | None = None, *, farthest_first: bool = False
) -> Floats:
    """Return powers that sum to 1: max-min fair, or meeting `target_rates`, by `rates`.

    Power that the targets leave over raises every user's in proportion. Targets that cannot
    all be met are refused, unless `farthest_first`. Then users are served from the farthest in,
    and the first who cannot be has what is left.

    >>> allocate_power([100, 10]).round(3)
    array([0.059, 0.941])
    """
    heard = by_user("gains", gains)
    users = _checks.integer("the number of gains", heard.shape[-1], 1, MAX_USERS)
    _checks.number("the least of gains", heard.min(initial=1), 1e-30)
    if target_rates is None:
        needs = _fair_sinr(heard)
    else:
        needs = needed_sinrs(by_user("target_rates", target_rates, users).clip(1e-15, 100))
    powers = _least_powers(heard, needs)
    needed = powers.sum(-1, keepdims=True)
    if farthest_first and target_rates is not None:
        return np.where(
            needed > 1, _farthest_first(*np.broadcast_arrays(heard, needs)), powers / needed
        )
    if unmet := np.count_nonzero(needed > 1 + 1e-4):
        where = f" in {unmet} of the {needed.size} draws" if needed.size > 1 else ""
        raise ValueError(
            f"target_rates cannot be met{where}: they need {needed.max():.4g} times the power"
        )
    return np.asarray(powers / needed)
