# SPDX-License-Identifier: GPL-3.0-or-later
"""A union estimate for coded transmission in quasi-static Rayleigh fading."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..ldpc import Code, light_codewords, split_code
from ..mapping import Constellation
from .fading import CRAIG_SCALES, CRAIG_WEIGHTS, Floats, over_snr


def pairwise_error(eigenvalues: ArrayLike, snr: float, rx_antennas: int) -> Floats:
    """Return the chance of taking one sequence for another, from the eigenvalues of D D' for
    their difference D. Independent slots add their eigenvalues to the last axis."""
    terms = np.log1p(np.multiply.outer(np.asarray(eigenvalues) * snr / 4, CRAIG_SCALES)).sum(-2)
    return np.asarray(np.exp(-rx_antennas * terms) @ CRAIG_WEIGHTS)


def coded_union_estimate(
    code: Code,
    constellation: Constellation,
    snr_db: ArrayLike,
    rx_antennas: int,
    relay_gain_db: float | None = None,
) -> Floats:
    """Return the frame errors of ML decoding that the light codewords found by search cause.

    It leaves the other words out, so it is an estimate of the floor, and no bound. With
    `relay_gain_db`, an ideal relay sends the second part over a channel of its own.
    """
    _checks.integer("the constellation's users", constellation.users, 1, 1)
    rx = _checks.integer("rx_antennas", rx_antennas, 1, 64)
    slots = [(0, code.n, 1.0)]
    if relay_gain_db is not None:
        cut = split_code(code)[0].n
        slots = [
            (0, cut, 1.0),
            (cut, code.n, 10 ** (_checks.number("relay_gain_db", relay_gain_db, -100, 100) / 10)),
        ]
    rng = np.random.default_rng(0)
    points, width = constellation.points, len(constellation.owners)
    spectra = []
    for word in light_codewords(code):
        spectrum = []
        for first, last, gain in slots:
            symbols, bits = np.divmod(word[(word >= first) & (word < last)] - first, width)
            flips = np.bincount(symbols, 1 << (width - 1 - bits), 1).astype(int)
            sent = rng.integers(0, len(points), np.count_nonzero(flips))
            difference = points[sent] - points[sent ^ flips[flips > 0]]
            spectrum.append(gain * np.linalg.eigvalsh(difference.T @ difference.conj()).clip(0))
        spectra.append(np.concatenate(spectrum))
    parts = np.array_split(np.array(spectra), 1 + len(spectra) // 128)
    return over_snr(snr_db, lambda snr: sum(pairwise_error(part, snr, rx).sum() for part in parts))
