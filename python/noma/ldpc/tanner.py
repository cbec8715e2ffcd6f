# SPDX-License-Identifier: GPL-3.0-or-later
"""Tanner's algebraic quasi-cyclic codes, and the search for their best girth."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .code import MAX_LENGTH, Code

# H is rank-deficient and far from triangular, so set-up grows with the cube of its rows.
_MAX_CHECKS = 1 << 15
_MAX_CANDIDATES = 50_000
_MAX_WALKS = 1 << 17


def _shape(q: int, rows: int, columns: int) -> tuple[int, int, int]:
    rows = _checks.integer("rows", rows, 1, 64)
    columns = _checks.integer("columns", columns, 2, 256)
    return (
        _checks.integer("q", q, 2, min(_MAX_CHECKS // rows, MAX_LENGTH // columns)),
        rows,
        columns,
    )


def tanner_code(q: int, rows: int, columns: int, a: int, b: int) -> Code:
    """Return the code of q x q circulants with the shifts a^column b^row mod q.

    >>> tanner_code(31, 3, 5, 2, 5).k
    64
    """
    q, rows, columns = _shape(q, rows, columns)
    a, b = _checks.integer("a", a, 1, q - 1), _checks.integer("b", b, 1, q - 1)
    circulants = [
        (s, t, pow(a, t, q) * pow(b, s, q) % q) for s in range(rows) for t in range(columns)
    ]
    return Code(q, (rows, columns), circulants, name=f"tanner:{q},{rows},{columns},{a},{b}")


class TannerChoice(NamedTuple):
    a: int
    b: int
    girth: int


def _walks(rows: int, columns: int) -> Iterator[tuple[NDArray[np.int64], NDArray[np.float64]]]:
    """For lengths 2 to 5, the base graph's walks from a column that never turn back: a
    number for each one's two ends, and the sign with which it crosses each circulant."""
    root = column = np.repeat(np.arange(columns), rows)
    row = np.tile(np.arange(rows), columns)
    signs = np.eye(rows * columns)[row * columns + column]
    for length in range(2, 6):
        to_column = length % 2 == 0
        choices = columns if to_column else rows
        if len(root) * (choices - 1) > _MAX_WALKS:
            raise ValueError(f"a search of {rows} x {columns} circulants of this size is too large")
        parent = np.repeat(np.arange(len(root)), choices - 1)
        end = (
            (column if to_column else row)[parent] + np.tile(np.arange(1, choices), len(root))
        ) % choices
        root, signs = root[parent], signs[parent]
        row, column = (row[parent], end) if to_column else (end, column[parent])
        signs[np.arange(len(root)), row * columns + column] += -1 if to_column else 1
        yield root * choices + end, signs


def search_tanner(q: int, rows: int, columns: int) -> TannerChoice:
    """Find the a and b with the best girth, and among them the fewest shortest cycles.

    Two walks with the same ends close a cycle if their shifts add up alike. No such code
    has a girth above 12. Up to q = 223 every pair is tried, and past it a fixed sample.
    """
    _checks.integer("rows", rows, 2, 8)
    _checks.integer("columns", columns, 3, 32)
    q, rows, columns = _shape(q, rows, columns)
    pairs = np.unique(np.linspace(0, (q - 1) ** 2 - 1, _MAX_CANDIDATES).astype(np.int64))
    a, b = 1 + pairs // (q - 1), 1 + pairs % (q - 1)
    shifts = np.ones((len(pairs), rows, columns), np.int64)
    for t in range(1, columns):
        shifts[:, 0, t] = shifts[:, 0, t - 1] * a % q
    for s in range(1, rows):
        shifts[:, s] = shifts[:, s - 1] * b[:, None] % q

    alive = np.arange(len(pairs))
    for length, (ends, signs) in enumerate(_walks(rows, columns), 2):
        counts = []
        for part in np.array_split(alive, 1 + len(alive) * len(ends) // 2**21):
            sums = (shifts[part].reshape(len(part), -1) @ signs.T).astype(np.int64)
            counts.append((np.diff(np.sort(sums % q + ends * q)) == 0).sum(1))
            if length == 5 and not counts[-1].all():
                break
        cycles = np.concatenate(counts)
        if cycles.all():
            best = alive[cycles.argmin()]
            return TannerChoice(int(a[best]), int(b[best]), 2 * length)
        alive = alive[np.flatnonzero(cycles == 0)]
    return TannerChoice(int(a[alive[0]]), int(b[alive[0]]), 12)
