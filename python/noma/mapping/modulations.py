# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's points."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks

Modulation = Any
"""A name from MODULATIONS, a `digital.constellation`, or points in the order of their labels."""

MODULATIONS = (
    "bpsk",
    "qpsk",
    *(f"{2**bits}psk" for bits in range(3, 7)),
    *(f"{2**bits}qam" for bits in range(2, 13)),
)


def gray_positions(bits: int) -> NDArray[np.int64]:
    """Return each label's place in the Gray sequence."""
    places = np.arange(1 << bits)
    return np.argsort(places ^ (places >> 1))


def _qam(bits: int) -> NDArray[np.complex128]:
    real, imag = (2 * gray_positions(b) + 1 - 2**b for b in ((bits + 1) // 2, bits // 2))
    points = np.add.outer(real, 1j * imag).ravel()
    if bits == 5:  # the outer columns of 8 x 4 become the cross's top and bottom
        moved = np.sign(points.real) * (4 - abs(points.imag)) + 5j * np.sign(points.imag)
        points = np.where(abs(points.real) == 7, moved, points)
    return np.asarray(points)


def modulation_name(name: str) -> str:
    """Return the name as MODULATIONS has it: "16-QAM" and "qam16" are both "16qam"."""
    plain = re.sub(r"^(qam|psk)(\d+)$", r"\2\1", re.sub("[-_ ]", "", name.lower()))
    return _checks.choice(
        "modulation", {"2psk": "bpsk", "4psk": "qpsk"}.get(plain, plain), MODULATIONS
    )


def name_for(bits: int) -> str:
    """Return the usual modulation with this many bits per symbol."""
    return {1: "bpsk", 2: "qpsk", 3: "8psk"}.get(bits, f"{2**bits}qam")


def modulation_points(modulation: Modulation) -> NDArray[np.complex128]:
    """Return points of unit mean power, indexed by label, most significant bit first.

    Named ones are Gray-labelled. QAM has its in-phase bits first, and label 0 at the
    bottom left. 32-QAM is a cross, and the other odd sizes are rectangles.
    """
    if isinstance(modulation, str):
        name = modulation_name(modulation)
        size = int({"b": "2", "q": "4"}.get(name[0], name[:-3]))
        bits = size.bit_length() - 1
        is_ring = name.endswith("psk") and size > 4
        points = np.exp(2j * np.pi * gray_positions(bits) / size) if is_ring else _qam(bits)
    else:
        if hasattr(modulation, "dimensionality") and modulation.dimensionality() != 1:
            raise ValueError("a digital.constellation must have one dimension")
        given = modulation.points() if hasattr(modulation, "dimensionality") else modulation
        points = _checks.numeric("modulation", given, "iufc").astype(complex)
    if points.ndim != 1 or len(points) not in [2**bits for bits in range(1, 13)]:
        raise ValueError(f"a modulation must have 2, 4, ... or 4096 points, not {points.shape}")
    power = float(np.mean(np.square(np.abs(points))))
    if not 0 < power < np.inf:
        raise ValueError("a modulation's points must be finite, and not all zero")
    return np.asarray(points / np.sqrt(power))


def bits_of(points: NDArray[Any]) -> int:
    return len(points).bit_length() - 1
