# SPDX-License-Identifier: GPL-3.0-or-later
"""Spatial modulation: a symbol's first bits choose the one antenna that sends it.

After Zhao, Yang, Waweru, Chen and Xu, "Distributed QC-LDPC Coded Spatial Modulation for
Half-Duplex Wireless Communications".
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .constellation import MAX_ANTENNAS, Constellation
from .modulations import Modulation, bits_of, modulation_points
from .superposition import superposition


def _on_antennas(
    tx_antennas: int, antenna_user: int, points: NDArray[Any], owners: Sequence[int]
) -> Constellation:
    antennas = _checks.integer("tx_antennas", tx_antennas, 2, MAX_ANTENNAS)
    if antennas & (antennas - 1):
        raise ValueError(f"tx_antennas must be a power of two, not {antennas}")
    label = [antenna_user] * (antennas.bit_length() - 1) + list(owners)
    _checks.integer("the bits per symbol, the antenna's included,", len(label), 1, 12)
    return Constellation((np.kron(np.eye(antennas), points.reshape(-1, 1)), label))


def spatial_modulation(tx_antennas: int = 8, modulation: Modulation = "16qam") -> Constellation:
    """Return one user's constellation. With `modulation` "none", only the antenna carries bits."""
    is_bare = modulation is None or (isinstance(modulation, str) and modulation.lower() == "none")
    points = np.ones(1) if is_bare else modulation_points(modulation)
    return _on_antennas(tx_antennas, 1, points, [1] * bits_of(points))


def noma_sm(
    tx_antennas: int = 2,
    powers: ArrayLike = (0.25, 0.75),
    modulations: Modulation | Sequence[Modulation] = "bpsk",
    antenna_user: int = 1,
) -> Constellation:
    """Return a power-domain superposition, sent from the antenna that one user's bits choose.

    After Chen, Wang, Ai, Jiao and Hanzo, "Performance Analysis of NOMA-SM in
    Vehicle-to-Vehicle Massive MIMO Channels".
    """
    inner = superposition(powers, modulations)
    return _on_antennas(
        tx_antennas,
        _checks.integer("antenna_user", antenna_user, 1, inner.users),
        inner.points,
        inner.owners,
    )
