# SPDX-License-Identifier: GPL-3.0-or-later
"""Designing MU-IRA codes: the degrees with the lowest threshold at a given rate."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from .. import _checks
from ..ldpc.mu_ira import Ensemble
from .exit import Recursion, capacity_limit
from .fading import Floats

_DEGREES = np.array([3, 10, 30, 50, 80, 100], float)
_REPEATS = range(1, 6)
_GROUPS = range(1, 13)
_INFORMATION = 1 - np.linspace(0.98**0.7, 0.003**0.7, 50) ** (1 / 0.7)
# Each iteration must gain this share of the missing information. A wider tunnel costs a
# little threshold, and lets codes of a few thousand bits through in fewer iterations.
_MARGIN = 0.001


def _optimise(
    repeats: int, group: int, rate: float, load: tuple[int, int], start_db: float
) -> tuple[float, Floats]:
    from scipy import optimize

    bits_an_edge = 1 / (group * (1 / rate - repeats))
    lightest = (bits_an_edge - 1 / _DEGREES[-1]) / (1 / _DEGREES[0] - 1 / _DEGREES[-1])

    def slack(x: Floats) -> Floats:
        shares = x[:-1].clip(1e-9) / x[:-1].clip(1e-9).sum()
        after = Recursion(repeats, group, _DEGREES, shares, load).transfer(_INFORMATION, x[-1])
        return np.asarray((after - _INFORMATION) / (1 - _INFORMATION) - _MARGIN)

    found = optimize.minimize(
        lambda x: x[-1],
        [lightest, 0, 0, 0, 0, 1 - lightest, start_db + 1],
        method="SLSQP",
        bounds=[(0, 1)] * len(_DEGREES) + [(start_db - 2, start_db + 30)],
        constraints=[
            {
                "type": "eq",
                "fun": lambda x: [x[:-1].sum() - 1, x[:-1] @ (1 / _DEGREES) / bits_an_edge - 1],
            },
            {"type": "ineq", "fun": lambda x: 10 * slack(x)},
        ],
        options={"maxiter": 60, "eps": 1e-4, "ftol": 1e-4},
    )
    shares = found.x[:-1]
    is_feasible = (
        slack(found.x).min() > -_MARGIN / 2
        and abs(shares @ (1 / _DEGREES) / bits_an_edge - 1) < 1e-3
    )
    return found.x[-1] if is_feasible else math.inf, shares


def design_code(
    users: int, antennas: int, rate: float, progress: Callable[[float], None] = lambda share: None
) -> Ensemble:
    """Return the best ensemble found for `users` on `antennas` real antennas.

    For each number of repeats and size of group, it minimises Eb/N0 over the shares of the
    degrees 3, 10, 30, 50, 80 and 100. The optimum may be a local one.
    """
    rate = _checks.number("rate", rate, 0.01, 0.99)
    limit = capacity_limit(users, antennas, rate)
    shapes = [
        (repeats, group)
        for repeats, group in itertools.product(_REPEATS, _GROUPS)
        if _DEGREES[0] < group * (1 / rate - repeats) < 40  # the mean degree
    ]
    results = []
    for repeats, group in shapes:
        results.append(
            (*_optimise(repeats, group, rate, (int(users), int(antennas)), limit), repeats, group)
        )
        progress(len(results) / len(shapes))
    best = min(results, key=lambda result: result[0], default=None)
    if best is None or math.isinf(best[0]):
        raise ValueError(
            f"rate {rate:g} is out of reach of MU-IRA codes "
            f"for {users} users on {antennas} antennas"
        )
    shares = {
        int(degree): round(float(share), 6)
        for degree, share in zip(_DEGREES, best[1], strict=True)
        if share > 1e-5
    }
    return Ensemble(best[2], best[3], shares)
