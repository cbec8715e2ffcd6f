# SPDX-License-Identifier: GPL-3.0-or-later
"""The information in each bit of a label, given the bits before it."""

import numpy as np
from numpy.typing import NDArray

from .._coding.draws import draws
from ..mapping import Constellation

Floats = NDArray[np.float64]

# Symbols times points. More would steady the rates, which are good to about 1%, and cost time.
_ENTRIES = 1 << 21
_MOST_SYMBOLS = 1 << 15
_MEANS = np.geomspace(1e-5, 100, 600)


def _normals(label: str, *shape: int) -> NDArray[np.complex128]:
    """Return CN(0, 1) draws that are the same on any machine, as both ends need one code."""
    size, turn = (
        draws(2 * int(np.prod(shape)), "levels", label).reshape(2, *shape) + 0.5
    ) / 2.0**64
    return np.asarray(np.sqrt(-np.log(size)) * np.exp(2j * np.pi * turn))


def _correlating(antennas: int, correlation: float) -> Floats:
    gaps = abs(np.subtract.outer(np.arange(antennas), np.arange(antennas)))
    return np.linalg.cholesky(correlation**gaps + 1e-9 * np.eye(antennas))


def bpsk_information(llr_means: Floats) -> Floats:
    nodes, weights = np.polynomial.hermite_e.hermegauss(48)
    llrs = llr_means[:, None] + np.sqrt(2 * llr_means)[:, None] * nodes
    return np.asarray(1 - np.logaddexp(0, -llrs) @ weights / weights.sum() / np.log(2))


def bpsk_means(information: Floats) -> Floats:
    """Return the mean LLR of the BPSK channel that carries as much."""
    return np.asarray(np.exp(np.interp(information, bpsk_information(_MEANS), np.log(_MEANS))))


class LevelInformation:
    """A Monte Carlo mean over the noise and over Rician channels."""

    def __init__(
        self, points: Constellation, rx_antennas: int, k_factor: float, correlation: float
    ) -> None:
        size, tx = points.points.shape
        count = max(size, min(_MOST_SYMBOLS, _ENTRIES // size, _ENTRIES // (rx_antennas * tx)))
        scattered = 1 / (1 + k_factor)
        gains = _normals("gains", count, rx_antennas, tx)
        gains = _correlating(rx_antennas, correlation) @ gains @ _correlating(tx, correlation).T
        gains = np.sqrt(1 - scattered) + np.sqrt(scattered) * gains
        noise = _normals("noise", count, rx_antennas)

        # Column j is the label that differs from the one sent by j. So those that agree on
        # their first bits are the first columns.
        labels = (np.arange(count) % size)[:, None] ^ np.arange(size)
        self._squares = np.zeros((count, size))
        self._crossed = np.zeros((count, size))
        for antenna in range(rx_antennas):
            heard = np.take_along_axis(gains[:, antenna] @ points.points.T, labels, 1)
            apart = heard[:, :1] - heard
            self._squares += apart.real**2 + apart.imag**2
            self._crossed += 2 * (noise[:, antenna, None].conj() * apart).real
        self.levels = len(points.owners)
        self.is_faded = scattered > 0

    def at(self, snr_db: float) -> Floats:
        gain = 10 ** (snr_db / 20)
        chances = np.exp(np.maximum(-gain * (gain * self._squares + self._crossed), -50))
        starts = [0, *(1 << np.arange(self.levels))]
        agreeing = np.log2(np.add.reduceat(chances, starts, 1).cumsum(1)).mean(0)
        return np.asarray(1 - np.diff(agreeing)[::-1])
