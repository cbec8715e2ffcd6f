# SPDX-License-Identifier: GPL-3.0-or-later
"""The decisions of textbook successive cancellation, along one axis.

After combining, the receiver sees the level that was sent plus Gaussian noise. Each user is
decided by the nearest of its own levels, given the stronger users' bits, so the bits that
come out are a step function of what is seen.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from ..mapping import Constellation
from .fading import Floats

_MAX_AXIS_BITS = 10


def _regions(table: Floats, low: float, high: float, stages: int) -> Iterator[tuple[float, int]]:
    """Yield the upper end of each stretch of (low, high), and the last stage's decision in it.

    `table` has an axis for each stage's label, and a last one for the weaker users'.
    """
    centres = table.reshape(len(table), -1).mean(1)
    # Of labels that coincide, the first is taken, as an LLR of 0 gives a zero.
    places, labels = np.unique(centres.round(10), return_index=True)
    edges = [-math.inf, *((places[1:] + places[:-1]) / 2), math.inf]
    for label, start, end in zip(labels, edges[:-1], edges[1:], strict=True):
        start, end = max(start, low), min(end, high)
        if start >= end:
            continue
        if stages == 1:
            yield end, int(label)
        else:
            yield from _regions(table[label], start, end, stages - 1)


def _crossings(table: Floats, stages: int) -> tuple[float, Floats, Floats]:
    ends, decided = map(np.array, zip(*_regions(table, -math.inf, math.inf, stages), strict=True))
    sent = np.indices(table.shape)[stages - 1].ravel()
    wrong = np.vectorize(int.bit_count)((sent[:, None] ^ decided).astype(object)) / table.size
    offsets = ends[:-1] - table.reshape(-1, 1)
    is_above = offsets.round(9) >= 0
    floor = np.take_along_axis(wrong, (~is_above).sum(1, keepdims=True), 1).sum()
    return floor, (offsets**2).ravel(), (np.diff(wrong) * np.where(is_above, 1, -1)).ravel()


def _table(
    constellation: Constellation, levels: Floats, on_axis: NDArray[Any], users: Sequence[int]
) -> Floats:
    """Return the levels, with an axis for each of these users' labels, and one for the rest."""
    groups = [[bit for bit in constellation.bits_of(user) if bit in on_axis] for user in users]
    staged = [bit for group in groups for bit in group]
    order = staged + [bit for bit in on_axis if bit not in staged]
    table = np.zeros(1 << len(order))
    table[constellation.labels[:, order] @ (1 << np.arange(len(order))[::-1])] = levels
    return table.reshape(*(1 << len(group) for group in groups), -1)


def cancelling_on_axis(
    constellation: Constellation, levels: Floats, on_axis: NDArray[Any], user: int, is_genie: bool
) -> tuple[float, Floats, Floats]:
    """Return a user's wrong bits with no noise, the squared distance from each level to each
    boundary, and what crossing it adds. `on_axis` is the label's bits that move `levels`."""
    _checks.integer("the bits on an axis", len(on_axis), 1, _MAX_AXIS_BITS)
    users = [*constellation.stronger_than(user), user]
    table = _table(constellation, levels, on_axis, users)
    if not is_genie:
        return _crossings(table, len(users))
    cases = table.reshape(-1, *table.shape[-2:])
    floors, squares, steps = zip(*(_crossings(case, 1) for case in cases), strict=True)
    return sum(floors) / len(cases), np.concatenate(squares), np.concatenate(steps) / len(cases)
