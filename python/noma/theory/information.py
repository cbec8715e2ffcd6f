# SPDX-License-Identifier: GPL-3.0-or-later
"""Bit-wise mutual information: the rate that a binary code can reach on a constellation.

These are seeded Monte Carlo integrals, in numpy alone.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from ..mapping import Constellation
from .fading import RAYLEIGH, Fading, Floats, complex_normal, over_snr

_ENTRIES_AT_ONCE = 1 << 20


def _information(
    points: Constellation,
    user: int,
    cancel: bool,
    matrices: NDArray[Any],
    symbols: int,
    rng: np.random.Generator,
) -> Floats:
    """Return the information through each matrix, from `symbols` symbols in unit noise."""
    _checks.integer("the label's bits, for mutual information,", len(points.owners), 1, 12)
    size = len(points.points)
    own = points.labels[:, points.bits_of(user)]
    known = [bit for other in points.stronger_than(user) for bit in points.bits_of(other) if cancel]
    classes = points.labels[:, known] @ (1 << np.arange(len(known)))
    sides = np.hstack([own, 1 - own]).astype(np.float32)
    results = []
    first = 0
    order = rng.permutation(size)
    for part in np.array_split(
        matrices, min(len(matrices), 1 + len(matrices) * symbols * size // _ENTRIES_AT_ONCE)
    ):
        clean = (part @ points.points.T).transpose(0, 2, 1)
        sent = order[(first + np.arange(len(part) * symbols)).reshape(-1, symbols) % size]
        first += sent.size
        heard = np.take_along_axis(clean, sent[..., None], 1) + complex_normal(
            rng, *sent.shape, part.shape[1]
        )
        clean, heard = (np.concatenate([x.real, x.imag], 2) for x in (clean, heard))
        metrics = 2 * heard @ clean.transpose(0, 2, 1) - (clean**2).sum(2)[:, None]
        if known:
            metrics[classes[sent][..., None] != classes] = -np.inf
        chances = (
            np.exp((metrics - metrics.max(2, keepdims=True)).astype(np.float32).clip(-60)) @ sides
        )
        ones, zeros = np.split(chances, 2, 2)
        results.append(
            (1 + np.log2(np.where(own[sent], ones, zeros) / (ones + zeros))).sum(2).mean(1)
        )
    return np.asarray(np.concatenate(results), float)


def mutual_information(
    constellation: Constellation,
    user: int,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
    cancel: bool = True,
    draws: int = 100_000,
) -> Floats:
    """Return a user's bits per symbol, averaged over the fading, to about 0.005.

    With `cancel`, the stronger users' bits are known, as after successful `codeword-sic`.
    """
    count = _checks.integer("draws", draws, 1, 10**6)
    matrices = fading.draw(count, constellation.tx_antennas, np.random.default_rng(0))
    return over_snr(
        snr_db,
        lambda snr: _information(
            constellation, user, cancel, matrices * snr**0.5, 1, np.random.default_rng(1)
        ).mean(),
    )


def information_outage(
    constellation: Constellation,
    user: int,
    rate: float,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
    cancel: bool = True,
    draws: int = 800,
    relay: tuple[float, float] | None = None,
) -> Floats:
    """Return the chance that a frame's information is below `rate` bits per symbol.

    With one draw per frame, no code's frame error rate is much below this. `relay` is the
    share of the symbols that cross a second, independent draw, and its gain in dB.
    """
    least = _checks.number("rate", rate, 0)
    count = _checks.integer("draws", draws, 1, 10**6)
    rng = np.random.default_rng(0)
    shares = [(1.0, 0.0)] if relay is None else [(1 - relay[0], 0.0), relay]
    slots = [
        (share, fading.draw(count, constellation.tx_antennas, rng) * 10 ** (gain_db / 20))
        for share, gain_db in shares
    ]

    def chance(snr: float) -> float:
        noise = np.random.default_rng(1)
        found, doubtful = np.zeros(count), np.arange(count)
        # Only the draws that one estimate leaves in doubt get a longer one.
        for symbols in (128, 512, 2048):
            found[doubtful] = sum(
                share
                * _information(
                    constellation, user, cancel, matrices[doubtful] * snr**0.5, symbols, noise
                )
                for share, matrices in slots
            )
            doubtful = np.flatnonzero(
                abs(found - least) < 2.5 * (len(constellation.bits_of(user)) / symbols) ** 0.5
            )
            if not doubtful.size:
                break
        return float(np.mean(found < least))

    return over_snr(snr_db, chance)
