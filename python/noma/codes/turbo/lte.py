# SPDX-License-Identifier: GPL-3.0-or-later
"""LTE's turbo code: 3GPP TS 36.212, clauses 5.1.3.2 and 5.1.4.1, for one code block."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._coding.code import MAX_LENGTH, Code, Selected
from .code import TurboCode

MAX_K = 6144
_COLUMNS = 32
_NOT_SENT = -1


@cache
def _interleavers() -> NDArray[np.int64]:
    """Return rows of K, f1 and f2."""
    return np.loadtxt(Path(__file__).with_name("qpp.csv"), np.int64, delimiter=",", skiprows=1)


def _circular_buffer(length: int, fillers: int, rv: int) -> NDArray[np.int64]:
    """Return the bits of a mother word of this length, in the order that `rv` reads them."""
    streams = np.arange(length).reshape(-1, 3).T.copy()
    streams[:2, :fillers] = _NOT_SENT
    rows = -(-streams.shape[1] // _COLUMNS)
    padding = rows * _COLUMNS - streams.shape[1]
    streams = np.pad(streams, ((0, 0), (padding, 0)), constant_values=_NOT_SENT)
    columns = [int(f"{column:05b}"[::-1], 2) for column in range(_COLUMNS)]
    order = np.add.outer(columns, _COLUMNS * np.arange(rows)).ravel()
    parities = np.column_stack([streams[1, order], streams[2, (order + 1) % len(order)]])
    ring = np.roll(np.concatenate([streams[0, order], parities.ravel()]), -rows * (24 * rv + 2))
    return np.asarray(ring[ring != _NOT_SENT])


def lte_code(k: int, n: int | None = None, rv: int = 0) -> Code:
    """Return the LTE code with `k` message bits (CRC included), rate-matched to `n`.

    With no `n` it sends the mother word. Zeros go before a message that is not one of the
    standard's sizes. Only a retransmission (rv above 0) may have fewer bits than the message.

    >>> lte_code(6144).n
    18444
    """
    k = _checks.integer("k", k, 1, MAX_K)
    rv = _checks.integer("rv", rv, 0, 3)
    table = _interleavers()
    size, first, second = table[np.searchsorted(table[:, 0], k)]
    steps = np.arange(size)
    mother = TurboCode(True, (first * steps + second * steps**2) % size, int(size) - k, f"lte:{k}")
    if n is None:
        if rv:
            raise ValueError("rv needs n, as the mother word has every bit")
        return mother
    n = _checks.integer(f"n, for k = {k},", n, k if rv == 0 else 1, MAX_LENGTH)
    sent = np.resize(_circular_buffer(mother.n, size - k, rv), n)
    return Selected(mother, sent, name=f"lte:{k},{n}" + f",{rv}" * (rv > 0))
