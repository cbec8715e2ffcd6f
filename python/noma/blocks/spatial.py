# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of spatial modulation."""

from typing import Any

from ..mapping import spatial_modulation
from ..mapping.modulations import Modulation
from ._codes import CodeOrName
from .labelled import detector, mapper


class sm_mapper(mapper):
    """Code bits in, a stream for each antenna out. Zeros pad `code`'s words to whole symbols."""

    def __init__(
        self, tx_antennas: int = 8, modulation: Modulation = "16qam", code: CodeOrName | None = None
    ) -> None:
        super().__init__(spatial_modulation(tx_antennas, modulation), code)


class sm_detector(detector):
    """`noma.detector`, with its options: soft ML over every antenna and point."""

    def __init__(
        self,
        tx_antennas: int = 8,
        modulation: Modulation = "16qam",
        code: CodeOrName | None = None,
        **options: Any,
    ) -> None:
        super().__init__(spatial_modulation(tx_antennas, modulation), 1, code, **options)
