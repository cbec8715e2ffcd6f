# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of power-domain NOMA."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..mapping import superposition
from ..mapping.modulations import Modulation
from ._codes import Codes
from .labelled import detector, mapper


class superposition_mapper(mapper):
    """`noma.mapper` for `superposition(powers, modulations)`."""

    def __init__(
        self,
        powers: ArrayLike = (0.25, 0.75),
        modulations: Modulation | Sequence[Modulation] = "bpsk",
        codes: Codes = None,
    ) -> None:
        super().__init__(superposition(powers, modulations), codes)
        self._modulations = modulations

    def set_powers(self, powers: ArrayLike) -> None:
        self.set_constellation(superposition(powers, self._modulations))


class superposition_detector(detector):
    """`noma.detector`, with its options, for `superposition(powers, modulations)`."""

    def __init__(
        self,
        powers: ArrayLike = (0.25, 0.75),
        modulations: Modulation | Sequence[Modulation] = "bpsk",
        user: int = 1,
        codes: Codes = None,
        **options: Any,
    ) -> None:
        super().__init__(superposition(powers, modulations), user, codes, **options)
        self._modulations = modulations

    def set_powers(self, powers: ArrayLike) -> None:
        self.set_constellation(superposition(powers, self._modulations))
