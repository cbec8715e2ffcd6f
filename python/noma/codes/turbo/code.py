# SPDX-License-Identifier: GPL-3.0-or-later
"""Two recursive encoders and an interleaver, before any rate matching."""

from typing import Any

from numpy.typing import NDArray

from ... import _native
from ..._coding import Code

MAX_BLOCK = 1 << 16


class TurboCode(_native.TurboCode, Code):
    """The second encoder reads bit `interleaver[i]` of the block at step i."""

    def __init__(self, is_lte: bool, interleaver: NDArray[Any], fillers: int, name: str) -> None:
        super().__init__(is_lte, interleaver, fillers)
        self._is_lte = is_lte
        self._fillers = fillers
        self.interleaver = interleaver
        self.name = name

    def facts(self) -> dict[str, Any]:
        states = 8 if self._is_lte else 4
        return {"states": states, "block": len(self.interleaver), "fillers": self._fillers}

    def __reduce__(self) -> tuple[Any, ...]:
        return TurboCode, (self._is_lte, self.interleaver, self._fillers, self.name)
