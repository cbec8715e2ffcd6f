# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of phase-rotated NOMA."""

from typing import Any

from ..mapping import Constellation, phase_rotated
from ._codes import Codes
from .labelled import detector, mapper


class _Adjustable:
    """Setters for a block whose constellation is `phase_rotated`."""

    set_constellation: Any

    def _build(self, **changes: Any) -> Constellation:
        scheme = getattr(self, "_scheme", {}) | changes
        points = phase_rotated(**scheme)
        self._scheme = scheme
        return points

    def set_angle_deg(self, angle_deg: float | None) -> None:
        self.set_constellation(self._build(angle_deg=angle_deg))

    def set_near_power(self, near_power: float | None) -> None:
        self.set_constellation(self._build(near_power=near_power))


class phase_rotated_mapper(mapper, _Adjustable):
    """`noma.mapper` for `mapping.phase_rotated`: four users' bits in, one stream out."""

    def __init__(
        self,
        angle_deg: float | None = None,
        near_power: float | None = None,
        labels: str = "rotated-qpsk",
        normalize: bool = False,
        near_modulation: str = "qpsk",
        codes: Codes = None,
    ) -> None:
        points = self._build(
            angle_deg=angle_deg,
            near_power=near_power,
            labels=labels,
            normalize=normalize,
            near_modulation=near_modulation,
        )
        super().__init__(points, codes)


class phase_rotated_detector(detector, _Adjustable):
    """`noma.detector`, with its options, for `mapping.phase_rotated`. It keeps to one axis."""

    def __init__(
        self,
        user: int = 1,
        angle_deg: float | None = None,
        near_power: float | None = None,
        labels: str = "rotated-qpsk",
        normalize: bool = False,
        near_modulation: str = "qpsk",
        codes: Codes = None,
        **options: Any,
    ) -> None:
        points = self._build(
            angle_deg=angle_deg,
            near_power=near_power,
            labels=labels,
            normalize=normalize,
            near_modulation=near_modulation,
        )
        super().__init__(points, user, codes, **options)
