# SPDX-License-Identifier: GPL-3.0-or-later
"""The twelve matrices of IEEE 802.11-2020, annex F."""

from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

from ... import _checks, ldpc

LENGTHS = (648, 1296, 1944)
RATES = ("1/2", "2/3", "3/4", "5/6")


def checked_rate(rate: object) -> Fraction:
    """Take "2/3", or a number within 0.01 of it."""
    value = _checks.typed(rate)
    for name in RATES:
        is_near = isinstance(value, float | Fraction) and abs(float(value) - Fraction(name)) < 0.01
        if value == name or is_near:
            return Fraction(name)
    raise ValueError(f"the rate must be one of {', '.join(RATES)}, not {rate!r}")


@cache
def _tables() -> dict[str, list[str]]:
    blocks = Path(__file__).with_name("matrices.txt").read_text().strip().split("\n\n")
    return {lines[0].rpartition(" ")[0]: lines[1:] for lines in map(str.splitlines, blocks)}


def wifi_code(length: int, rate: str | float = "1/2") -> ldpc.Code:
    """Return one whole codeword's code. Its message comes first.

    >>> wifi_code(1944, "5/6").k
    1620
    """
    if (length := _checks.integer("the length", length)) not in LENGTHS:
        raise ValueError(f"the length must be one of {', '.join(map(str, LENGTHS))}, not {length}")
    share = checked_rate(rate)
    shifts = np.loadtxt(_tables()[f"n={length} rate={share}"], np.int64)
    rows, columns = np.nonzero(shifts >= 0)
    circulants = np.column_stack([rows, columns, shifts[rows, columns]])
    blocks = len(shifts), shifts.shape[1]
    return ldpc.Code(length // blocks[1], blocks, circulants, name=f"wifi:{length},{share}")
