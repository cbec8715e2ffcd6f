# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as bytes: SigMF's complex types, and the names that radio programs give them."""

import re

import numpy as np
from numpy.typing import NDArray

from ... import _checks

Samples = NDArray[np.complex64]
"""A row for each instant, and a column for each antenna."""

SHORT_NAMES = {
    "cf32": "cf32_le",
    "cs16": "ci16_le",
    "cs8": "ci8",
    "cu8": "cu8",
    "cf64": "cf64_le",
    "cs32": "ci32_le",
}
_UHD_NAMES = {"fc32": "cf32_le", "fc64": "cf64_le", "sc16": "ci16_le", "sc8": "ci8"}
_SIGMF_NAME = re.compile(r"c(?:(f32|f64|[iu]32|[iu]16)_([lb]e)|([iu]8)(?:_[lb]e)?)")


class SampleType:
    def __init__(self, name: object) -> None:
        name = (SHORT_NAMES | _UHD_NAMES).get(str(name).lower(), name)
        match = _SIGMF_NAME.fullmatch(str(name).lower())
        if not match:
            raise ValueError(
                f"the sample type {name!r} is not a complex one "
                "such as cf32_le, ci16_le, ci8 or cu8"
            )
        kind = match[1] or match[3]
        bits = int(kind[1:])
        self.sigmf_name = f"c{kind}_{match[2]}" if match[2] else f"c{kind}"
        self.part = np.dtype(f"{'>' if match[2] == 'be' else '<'}{kind[0]}{bits // 8}")
        self._scale = 1 if kind[0] == "f" else 2 ** (bits - 1) - 1
        self._middle = (2**bits - 1) / 2 if kind[0] == "u" else 0
        self.size = bits // 4

    @property
    def name(self) -> str:
        shorter = {long: short for short, long in SHORT_NAMES.items()}
        return shorter.get(self.sigmf_name, self.sigmf_name)

    def read(self, data: bytes) -> NDArray[np.complex64]:
        with np.errstate(over="ignore", invalid="ignore"):
            parts = np.frombuffer(data, self.part).astype(np.float32, copy=False)
        if self._scale != 1:
            parts -= np.float32(self._middle)
            parts *= np.float32(1 / self._scale)
        return parts.view(np.complex64)

    def write(self, samples: NDArray[np.complex64]) -> bytes:
        parts = samples.view(np.float32)
        if self._scale != 1:
            parts = np.rint(parts * self._scale + self._middle)
        return parts.astype(self.part, copy=False).tobytes()


def is_type(name: str) -> bool:
    return name.lower() in SHORT_NAMES | _UHD_NAMES or bool(_SIGMF_NAME.fullmatch(name.lower()))


def check_format(name: object) -> None:
    if not isinstance(name, str) or not is_type(name):
        _checks.choice("format", name, [*SHORT_NAMES, "wav"])
