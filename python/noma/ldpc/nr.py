# SPDX-License-Identifier: GPL-3.0-or-later
"""5G NR codes: 3GPP TS 38.212, clauses 5.2.2, 5.3.2 and 5.4.2, for one code block."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .code import MAX_LENGTH, Code


class _Graph(NamedTuple):
    rows: int
    columns: int
    message_columns: int
    rv_starts: tuple[int, ...]


_GRAPHS = {1: _Graph(46, 68, 22, (0, 17, 33, 56)), 2: _Graph(42, 52, 10, (0, 13, 25, 43))}
_MAX_LIFTING = 384
# Table 5.3.2-1: each lifting size, with the index of its set.
_LIFTINGS = sorted(
    (a << j, index)
    for index, a in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for j in range(8)
    if a << j <= _MAX_LIFTING
)


@cache
def _shifts(base_graph: int) -> NDArray[np.int64]:
    path = Path(__file__).with_name("tables") / f"bg{base_graph}.csv"
    return np.loadtxt(path, np.int64, delimiter=",", skiprows=1)


def _used_columns(base_graph: int, k: int) -> int:
    """K_b of TS 38.212, 5.2.2: the columns that the message must fit in."""
    if base_graph == 1:
        return 22
    for most_bits, columns in ((192, 6), (560, 8), (640, 9)):
        if k <= most_bits:
            return columns
    return 10


def _choose_graph(k: int, n: int) -> int:
    is_small = k <= 292 or (k <= 3824 and 100 * k <= 67 * n) or (k <= 3840 and 4 * k <= n)
    return 2 if is_small else 1


def nr_code(
    k: int, n: int, base_graph: int | None = None, rv: int = 0, bits_per_symbol: int = 1
) -> Code:
    """Return the 5G code with `k` message bits (CRC included) and `n` transmitted bits.

    `base_graph` is 1 or 2, or None for the standard's choice. `rv` is the redundancy
    version, and `bits_per_symbol` the depth of the bit interleaver. Only a retransmission
    (rv above 0) may have fewer bits than the message.

    >>> nr_code(8448, 25344).circulant_size
    384
    """
    k = _checks.integer("k", k, 1, 22 * _MAX_LIFTING)
    rv = _checks.integer("rv", rv, 0, 3)
    n = _checks.integer(f"n, for k = {k},", n, k if rv == 0 else 1, MAX_LENGTH)
    depth = _checks.integer("bits_per_symbol", bits_per_symbol, 1, 12)
    if n % depth:
        raise ValueError(f"n must be a multiple of bits_per_symbol = {depth}, not {n}")
    number = _checks.integer(
        "base_graph", _choose_graph(k, n) if base_graph is None else base_graph, 1, 2
    )
    graph = _GRAPHS[number]
    _checks.integer(f"k, on base graph {number},", k, 1, graph.message_columns * _MAX_LIFTING)

    used_columns = _used_columns(number, k)
    size, index = next(entry for entry in _LIFTINGS if entry[0] * used_columns >= k)
    table = _shifts(number)
    circulants = np.column_stack([table[:, :2], table[:, 2 + index] % size])

    fillers = np.arange(k, graph.message_columns * size)
    ring = np.roll(np.arange(2 * size, graph.columns * size), -graph.rv_starts[rv] * size)
    ring = ring[(ring < k) | (ring >= graph.message_columns * size)]
    sent = np.resize(ring, n).reshape(depth, -1).T.ravel()
    return Code(size, (graph.rows, graph.columns), circulants, sent, fillers, f"nr:{k},{n}")
