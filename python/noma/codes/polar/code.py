# SPDX-License-Identifier: GPL-3.0-or-later
"""A polar code of a length 2^m, and the rule that its check bits follow."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _native
from ..._coding import Code
from ..._coding.composite import crc_bits

MAX_BLOCK = 1 << 16

Positions = NDArray[np.int64]


@cache
def table(name: str) -> Positions:
    return np.loadtxt(Path(__file__).with_name(f"{name}.txt"), np.int64)


def order_of_5g(length: int) -> Positions:
    """Return the positions, least reliable first: TS 38.212 table 5.3.1.2-1."""
    order = table("reliability")
    return np.asarray(order[order < length])


def crc_columns(polynomial: int, count: int) -> NDArray[np.uint32]:
    """Return what each of `count` message bits adds to a CRC. Its first bit is bit 0."""
    degree = crc_bits(polynomial)
    taps = int(f"{polynomial:b}"[1:][::-1], 2) if degree else 0
    columns, remainder = np.empty(count, np.uint32), taps
    for index in reversed(range(count)):
        columns[index] = remainder
        remainder = remainder >> 1 ^ (taps if remainder & 1 else 0)
    return columns


class Checks(NamedTuple):
    """The XOR of `columns`, over the positions of u that are 1, must be `target`."""

    positions: Positions
    """Where check j lies. It is bit j of the columns."""
    columns: NDArray[np.uint32]
    target: int = 0
    steering: int = 0
    """This many last checks depend only on earlier positions."""

    @classmethod
    def of_crc(cls, polynomial: int, length: int, message: Positions, crc: Positions) -> "Checks":
        """Return the rule for a CRC at the positions `crc`, of the bits at `message`."""
        columns = np.zeros(length if len(crc) else 0, np.uint32)
        if len(crc):
            columns[message] = crc_columns(polynomial, len(message))
            columns[crc] = 1 << np.arange(len(crc))
        return cls(crc, columns)


class PolarCode(_native.PolarCode, Code):
    """Bit i of the message lies at `message_positions[i]` of u."""

    def __init__(self, length: int, message_positions: Positions, checks: Checks) -> None:
        super().__init__(length, message_positions, *checks)
        self.message_positions = message_positions
        self.checks = checks
        self.name = f"a polar code of {length} bits"

    @property
    def decoder_options(self) -> frozenset[str]:
        return frozenset({"list_size"})

    def facts(self) -> dict[str, Any]:
        facts = {"block": self.n, "crc": len(self.checks.positions) - self.checks.steering}
        return facts | ({"parity_bits": self.checks.steering} if self.checks.steering else {})

    def __reduce__(self) -> tuple[Any, ...]:
        return PolarCode, (self.n, self.message_positions, self.checks)
