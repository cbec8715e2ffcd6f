# SPDX-License-Identifier: GPL-3.0-or-later
"""Users who share a signal."""

from collections.abc import Sequence
from typing import NamedTuple

from ..mapping import Constellation, superposition
from ..mapping.modulations import name_for


class Cluster(NamedTuple):
    """Users who share one constellation, on their own part of the band or the time."""

    users: tuple[int, ...]
    """The system's number for each of the constellation's users."""
    constellation: Constellation
    share: float = 1.0


def orthogonal(bits: Sequence[int], powers: Sequence[float] | None = None) -> list[Cluster]:
    """Return users who take turns, each keeping its `bits` a channel use.

    `powers` are their shares of all the power. By default, each symbol has the same.
    """
    total = sum(bits)
    if total > 12:
        raise ValueError(f"orthogonal access would need {total} bits a symbol, and the limit is 12")
    alone = superposition([1], name_for(total))
    clusters = [Cluster((user,), alone, own / total) for user, own in enumerate(bits, 1)]
    if powers is None:
        return clusters
    if len(powers) != len(bits) or min(powers) <= 0 or abs(sum(powers) - 1) > 1e-3:
        raise ValueError(
            f"orthogonal_powers must be {len(bits)} shares above 0 that sum to 1, not {powers}"
        )
    return [
        cluster._replace(constellation=alone.scaled((power / cluster.share) ** 0.5))
        for cluster, power in zip(clusters, powers, strict=True)
    ]
