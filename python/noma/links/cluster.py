# SPDX-License-Identifier: GPL-3.0-or-later
"""Users who share a signal."""

from collections.abc import Sequence
from typing import NamedTuple

from .._coding.draws import shuffled
from ..mapping import Constellation, superposition
from ..mapping.modulations import name_for
from .draws import Stack

PAIRINGS = ("near-far", "adjacent", "random")


class Cluster(NamedTuple):
    """Users who share one constellation, on their own part of the band or the time."""

    users: tuple[int, ...]
    """The system's number for each of the constellation's users."""
    constellation: Constellation
    share: float = 1.0

    def stack(self) -> Stack:
        """The receivers cancel by power, whichever user is nearer."""
        points = self.constellation
        order = sorted(range(1, points.users + 1), key=lambda own: -len(points.stronger_than(own)))
        users = [self.users[place - 1] for place in order]
        return Stack(users, [points.power_of(place) for place in order], self.share)


def pairs(pairing: str, users: int, seed: int) -> list[tuple[int, int]]:
    """Return an even number of users two by two, the nearer of each pair first."""
    if users % 2:
        raise ValueError(f"pairing needs an even number of distances, not {users}")
    if pairing == "near-far":
        return [(near, users + 1 - near) for near in range(1, users // 2 + 1)]
    order = list(range(1, users + 1))
    if pairing == "random":
        order = [1 + int(index) for index in shuffled(users, "pairing", seed)]
    return sorted((min(pair), max(pair)) for pair in zip(order[::2], order[1::2], strict=True))


def orthogonal(bits: Sequence[int], powers: Sequence[float] | None = None) -> list[Cluster]:
    """Return users who take turns, each keeping its `bits` a channel use.

    `powers` are their shares of all the power. By default, each symbol has the same.
    """
    total = sum(bits)
    if total > 12:
        raise ValueError(
            f"orthogonal access would need {total} bits per symbol, and the limit is 12"
        )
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
