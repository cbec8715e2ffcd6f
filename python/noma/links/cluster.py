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


def orthogonal(bits: Sequence[int]) -> list[Cluster]:
    """Return users who take turns at full power, each keeping its `bits` a channel use."""
    total = sum(bits)
    if total > 12:
        raise ValueError(f"orthogonal access would need {total} bits a symbol, and the limit is 12")
    alone = superposition([1], name_for(total))
    return [Cluster((user,), alone, own / total) for user, own in enumerate(bits, 1)]
