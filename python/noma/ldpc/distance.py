# SPDX-License-Identifier: GPL-3.0-or-later
"""Light codewords, by Lee and Brickell's search over information sets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .code import Code

_WEIGHTS = np.array([value.bit_count() for value in range(256)], np.uint8)
# Byte operations, in all: about a second.
_BUDGET = 1.5e9
_KEPT = 4096


def _reduce(rows: NDArray[np.uint8], columns: NDArray[Any]) -> None:
    """Make packed `rows` systematic on the first independent ones of `columns`."""
    is_free = np.ones(len(rows), bool)
    left = len(rows)
    for column in columns.tolist():
        has_one = rows[:, column >> 3] & (128 >> (column & 7)) != 0
        pivot = (has_one & is_free).argmax()
        if has_one[pivot] and is_free[pivot]:
            is_free[pivot] = has_one[pivot] = False
            rows[has_one] ^= rows[pivot]
            if (left := left - 1) == 0:
                return


def light_codewords(code: Code, trials: int = 100, seed: int = 0) -> list[NDArray[np.int64]]:
    """Search for codewords of low weight. Return, lightest first, the transmitted bits in which
    each differs from the word of the all-zero message.

    The first one's length is an upper bound on the minimum distance. Each trial looks at
    the words with one or two ones in a random information set. Larger codes get fewer
    trials, and the largest only the message's own set, so their bound is loose.
    """
    trials = _checks.integer("trials", trials, 0, 10**6)
    rng = np.random.default_rng(_checks.integer("seed", seed, 0, _checks.MAX_SEED))
    count = min(code.k, int(_BUDGET / 8 / max(code.n, code.shape[1])))
    chosen = np.linspace(0, code.k - 1, count).astype(int)
    rows = np.concatenate(
        [
            np.packbits(code.encode(part[:, None] == np.arange(code.k)), axis=1)
            for part in np.array_split(chosen, 1 + count // 256)
        ]
    )
    rows ^= np.packbits(code.encode(np.zeros(code.k)))  # inverted bits are no distance
    affordable = int(_BUDGET * max(trials, 100) / 100 / (count * rows.size))
    found: dict[bytes, int] = {}

    def keep(words: NDArray[np.uint8], most: int = 64) -> None:
        weights = _WEIGHTS[words].sum(1, dtype=np.int64)
        for index in np.argsort(weights, kind="stable")[:most]:
            found[words[index].tobytes()] = int(weights[index])

    keep(rows, _KEPT)
    for _ in range(min(trials, affordable)):
        _reduce(rows, rng.permutation(code.n))
        keep(rows)
        # Two rows' distance is their weights less twice their overlap.
        dense = np.unpackbits(rows, axis=1).astype(np.float32)
        distances = np.add.outer(dense.sum(1), dense.sum(1)) - 2 * dense @ dense.T
        distances[np.tril_indices(count)] = np.inf
        if count > 1:
            pairs = min(16, count - 1)
            first, second = np.divmod(np.argpartition(distances.ravel(), pairs)[:pairs], count)
            keep(rows[first] ^ rows[second])
    lightest = sorted(found, key=found.__getitem__)[:_KEPT]
    return [np.flatnonzero(np.unpackbits(np.frombuffer(word, np.uint8))) for word in lightest]
