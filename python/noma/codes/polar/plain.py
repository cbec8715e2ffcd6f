# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes of any size, shortened from the next power of two."""

from typing import Any

import numpy as np

from ... import _checks
from ..._coding.code import Selected
from ..._coding.composite import CRC6, CRC11, CRC16, CRC24C, CRC32
from . import design
from .code import MAX_BLOCK, Checks, PolarCode, Positions, order_of_5g

_POLYNOMIALS = {0: 1, 6: CRC6, 11: CRC11, 16: CRC16, 24: CRC24C, 32: CRC32}
_LONGEST_5G = 1024


class PlainPolar(Selected):
    """The message and then its CRC fill `positions`, which rise and are under n."""

    def __init__(
        self, n: int, positions: Positions, crc: int, design_ebn0_db: float | None, name: str
    ) -> None:
        length, k = 1 << (n - 1).bit_length(), len(positions) - crc
        checks = Checks.of_crc(_POLYNOMIALS[crc], length, positions[:k], positions[k:])
        whole = PolarCode(length, positions[:k], checks)
        super().__init__(whole, np.arange(n), np.arange(n, length), name)
        self.positions = positions
        self.crc = crc
        self.design_ebn0_db = design_ebn0_db
        """The one that was asked for, if any was."""

    def __reduce__(self) -> tuple[Any, ...]:
        return PlainPolar, (self.n, self.positions, self.crc, self.design_ebn0_db, self.name)


def _designed(k: int, n: int, count: int, ebn0_db: float | None) -> Positions:
    def means_at(level_db: float) -> design.Floats:
        return design.position_means(n, 4 * k / n * 10 ** (level_db / 10))

    def is_enough(level_db: float) -> bool:
        return design.predicted_fer(np.sort(means_at(level_db))[-count:]) <= design.DESIGN_FER

    level_db = design.least_level_db(is_enough) if ebn0_db is None else ebn0_db
    return design.best_positions(means_at(level_db), count)


def polar_code(
    k: int, n: int, crc: int = 0, design_ebn0_db: float | None = None, order: str = "gaussian"
) -> PlainPolar:
    """Return the polar code with `k` message bits, a CRC of `crc` more, and `n` sent bits.

    Its positions are the best at `design_ebn0_db`; by default, where successive cancellation
    is predicted to lose one frame in a hundred. With `order` "5g" they follow that standard's
    table instead, up to n = 1024.

    >>> polar_code(512, 1024, crc=11).facts()
    {'block': 1024, 'crc': 11}
    """
    n = _checks.integer("n", n, 1, MAX_BLOCK)
    crc = _checks.integer("crc", crc, 0)
    if crc not in _POLYNOMIALS:
        raise ValueError(f"crc must have {', '.join(map(str, _POLYNOMIALS))} bits, not {crc}")
    if (k := _checks.integer("k", k, 1)) + crc > n:
        raise ValueError(f"k and its CRC must fit in n = {n} bits, and they are {k} + {crc}")
    name = f"polar:{k},{n}"
    if design_ebn0_db is not None:
        design_ebn0_db = _checks.number("the design Eb/N0", design_ebn0_db, -20, 40)
        name += f",{crc},{design_ebn0_db:g}"
    elif crc:
        name += f",{crc}"
    if _checks.choice("order", order, ("gaussian", "5g")) == "gaussian":
        return PlainPolar(n, _designed(k, n, k + crc, design_ebn0_db), crc, design_ebn0_db, name)
    if n > _LONGEST_5G or design_ebn0_db is not None:
        raise ValueError(f"5G's order takes no design Eb/N0, and an n of at most {_LONGEST_5G}")
    return PlainPolar(n, np.sort(order_of_5g(n)[-k - crc :]), crc, None, f"{name} in 5G's order")
