# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that are made of other codes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _native
from .code import Code, Mother

# The polynomials of 3GPP TS 38.212 5.1, and Ethernet's, each with its highest term.
CRC6 = 0x61
CRC11 = 0xE21
CRC16 = 0x11021
CRC24A = 0x1864CFB
CRC24B = 0x1800063
CRC24C = 0x1B2B117
CRC32 = 0x104C11DB7


def crc_bits(polynomial: int) -> int:
    return polynomial.bit_length() - 1


class Checked(_native.Checked, Code):
    """Appends a CRC to the message, and takes `ok` from it."""

    def __init__(self, inner: Code, polynomial: int, name: str = "code") -> None:
        super().__init__(inner, polynomial)
        self.inner = inner
        self._polynomial = polynomial
        self.name = name

    def mother(self) -> Mother:
        inner = self.inner.mother()
        return inner._replace(code=Checked(inner.code, self._polynomial, self.name))

    def facts(self) -> dict[str, Any]:
        return self.inner.facts() | {"crc": crc_bits(self._polynomial)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Checked, (self.inner, self._polynomial, self.name)


class Concatenated(_native.Concatenated, Code):
    """Cuts the message among `parts`. Their words follow one another; or if they `are_levels`,
    they take turns a bit at a time."""

    def __init__(self, parts: Sequence[Code], are_levels: bool = False, name: str = "code") -> None:
        super().__init__(parts, are_levels)
        self.parts = list(parts)
        self.are_levels = are_levels
        self.name = name

    def mother(self) -> Mother:
        if self.are_levels:
            return super().mother()
        distinct = {part: part.mother() for part in set(self.parts)}
        mothers = [distinct[part] for part in self.parts]
        starts = np.cumsum([0, *(mother.code.n for mother in mothers)])
        positions = [
            np.where(mother.positions < 0, -1, mother.positions + start)
            for mother, start in zip(mothers, starts, strict=False)
        ]
        return Mother(
            Concatenated([mother.code for mother in mothers], name=self.name),
            np.concatenate(positions),
            np.concatenate([mother.signs for mother in mothers]),
        )

    @property
    def decoder_options(self) -> frozenset[str]:
        return frozenset().union(*(part.decoder_options for part in self.parts))

    def facts(self) -> dict[str, Any]:
        sizes = [{"k": part.k, "n": part.n} for part in self.parts]
        first = {f"first_{name}": value for name, value in self.parts[0].facts().items()}
        if len(self.parts) == 1:
            return self.parts[0].facts()
        return {"levels" if self.are_levels else "blocks": sizes, **first}

    def __reduce__(self) -> tuple[Any, ...]:
        return Concatenated, (self.parts, self.are_levels, self.name)
