# SPDX-License-Identifier: GPL-3.0-or-later
"""Power-domain NOMA, as in Abdullah, Alluhaibi, Yilmaz and Kalaycioglu, "Performance
Enhancement of V2V Communication by QC-LDPC Code and NOMA-UM-MIMO Techniques"."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .constellation import MAX_USERS, Constellation
from .modulations import Modulation, bits_of, modulation_points


def check_powers(powers: ArrayLike) -> list[float]:
    values = np.atleast_1d(_checks.numeric("powers", powers)).tolist()
    _checks.integer("the number of powers", len(values), 1, MAX_USERS)
    shares = [_checks.number("each of powers", value, 0, 1) for value in values]
    if abs(sum(shares) - 1) > 1.001e-3:  # room for thirds typed to three places
        raise ValueError(f"powers must sum to 1, not {sum(shares):.6g}")
    return [share / sum(shares) for share in shares]


def each_user(modulations: Modulation | Sequence[Modulation], users: int) -> list[Modulation]:
    is_list = isinstance(modulations, list | tuple) and not all(
        isinstance(entry, complex | float | int) for entry in modulations
    )
    listed = list(modulations) if is_list else [modulations]
    if len(listed) not in (1, users):
        raise ValueError(
            "modulations must have one entry, or one for each "
            f"of the {users} users, not {len(listed)}"
        )
    return listed * (users // len(listed))


def superposition(
    powers: ArrayLike, modulations: Modulation | Sequence[Modulation] = "bpsk"
) -> Constellation:
    """Return x = sum of sqrt(powers[i]) x_i, for 1 to 8 users, nearest first.

    >>> superposition([0.2, 0.8], ["16qam", "qpsk"]).owners
    [1, 1, 1, 1, 2, 2]
    """
    shares = check_powers(powers)
    tables = [modulation_points(entry) for entry in each_user(modulations, len(shares))]
    return Constellation(
        *(
            (math.sqrt(share) * points, [user] * bits_of(points))
            for user, (share, points) in enumerate(zip(shares, tables, strict=True), 1)
        )
    )
