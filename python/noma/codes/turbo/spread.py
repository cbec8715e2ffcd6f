# SPDX-License-Identifier: GPL-3.0-or-later
"""S-random interleavers, after Dolinar and Divsalar, "Weight Distributions for Turbo Codes
Using Random and Nonrandom Permutations": bits within S of each other end up further apart.

The block is cut into windows, and the same step of every window goes to one step again. The
decoder can then work on the windows side by side. Stored results depend on every choice here.
"""

import itertools
from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._coding.draws import draws, shuffled

# As the decoder cuts a block.
_MOST_WINDOWS = 8
_LEAST_WINDOW = 128
_FAR = -(1 << 30)
_FREE_STEPS_TRIED = 32
_TRIES_A_STEP = 200


def _matching(allowed: list[list[int]]) -> list[int] | None:
    """Give each row a column of its own from its list, by augmenting paths, if that can be."""
    owners: dict[int, int] = {}

    def claim(row: int, seen: set[int]) -> bool:
        for column in sorted(allowed[row], key=owners.__contains__):
            if column not in seen:
                seen.add(column)
                if column not in owners or claim(owners[column], seen):
                    owners[column] = row
                    return True
        return False

    if all(claim(row, set()) for row in range(len(allowed))):
        return sorted(owners, key=owners.__getitem__)
    return None


class _Search:
    def __init__(self, size: int, spread: int) -> None:
        windows = _MOST_WINDOWS
        while windows > 1 and (size % windows or size // windows < _LEAST_WINDOW):
            windows //= 2
        self._spread = spread
        self._steps = size // windows
        self._starts = np.arange(windows) * self._steps
        self._around = self._starts[:, None] + np.arange(2 * spread + 1)
        self._padded = np.full(size + 2 * spread, _FAR)
        self.order = self._padded[spread : spread + size]
        self._free = deque(shuffled(self._steps, "spread", size).tolist())
        self._draws = self._endless_draws(size)

    @staticmethod
    def _endless_draws(size: int) -> Iterator[int]:
        for batch in itertools.count():
            yield from draws(4096, "spread", size, batch).tolist()

    def _try(self, step: int, source: int) -> bool:
        """Have this step of each window read step `source` of some window."""
        bits = self._starts + source
        neighbours = self._padded[self._around + step]
        fits = (abs(neighbours[:, None] - bits[:, None]) > self._spread).all(2)
        if not fits.any(1).all():
            return False
        windows = len(bits)
        allowed = [
            sorted(filter(row.__getitem__, range(windows)), key=lambda _: next(self._draws))
            for row in fits.tolist()
        ]
        chosen = _matching(allowed)
        if chosen is not None:
            self.order[self._starts + step] = bits[chosen]
        return chosen is not None

    def _take_free(self, step: int) -> bool:
        for _ in range(min(len(self._free), _FREE_STEPS_TRIED)):
            if self._try(step, self._free[0]):
                self._free.popleft()
                return True
            self._free.rotate(-1)
        return False

    def _place(self, step: int) -> bool:
        """Where no free source fits, it takes another step's, and places that step instead."""
        for _ in range(_TRIES_A_STEP):
            if self._take_free(step):
                return True
            other = next(self._draws) % self._steps
            held = self.order[self._starts + other]
            self.order[self._starts + other] = _FAR
            if held[0] != _FAR and self._try(step, held[0] % self._steps):
                step = other
            else:
                self.order[self._starts + other] = held
        return False

    def run(self) -> bool:
        return all(self._place(step) for step in range(self._steps))


def s_random(size: int, spread: int) -> NDArray[np.int64]:
    """Return an interleaver with this spread, or in a short block, the most that is found."""
    search = _Search(size, spread)
    return search.order.copy() if search.run() else s_random(size, spread - 1)
