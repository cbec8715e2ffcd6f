# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates of spatial modulation, alone or under NOMA, with Gaussian signals.

Each antenna a is used equally often. Let A(S) be what y tells of a, while signals of power S
are still unknown. A message then carries its mean Gaussian rate over the antennas, plus what
knowing it changes in A. The message that chooses the antenna carries all that is left of A.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..links.draws import Stack
from ..theory.fading import Floats, complex_normal
from .receivers import Served
from .tilts import Matrices

# A has no closed form, so it is a mean over this many symbols. Only the draws that one mean
# leaves near their target get the next. The last blurs a target by about 0.02 bits.
_SYMBOLS = (8, 48, 288)
# The standard deviation of one symbol's term is under this share of the antenna's bits.
_SPREAD = 0.35
_ENTRIES_AT_ONCE = 1 << 18


def _antenna_information(channels: Matrices, unknown: float, symbols: int, seed: int) -> Floats:
    """Return A(unknown), in bits, from the entropy of the antenna given each symbol."""
    rng = np.random.default_rng(seed)
    count, rx, tx = channels.shape
    entropies = []
    for part in np.array_split(
        channels, min(count, 1 + count * symbols * max(rx, tx) // _ENTRIES_AT_ONCE)
    ):
        active = (rng.random((len(part), 1)) * tx + np.arange(symbols)).astype(int) % tx
        known = math.sqrt(max(0, 1 - unknown)) * complex_normal(rng, len(part), symbols, 1)
        sent = known + math.sqrt(unknown) * complex_normal(rng, len(part), symbols, 1)
        columns = np.take_along_axis(part.transpose(0, 2, 1), active[..., None], 1)
        matched = (columns * sent + complex_normal(rng, len(part), symbols, rx)) @ part.conj()
        gains = (abs(part) ** 2).sum(1, keepdims=True)
        metrics = 2 * (known.conj() * matched).real - abs(known) ** 2 * gains
        metrics += unknown * abs(matched - known * gains) ** 2 / (1 + unknown * gains)
        metrics -= np.log1p(unknown * gains)
        metrics -= metrics.max(2, keepdims=True)
        chances = np.exp(metrics)
        total = chances.sum(2)
        entropies.append((np.log(total) - (chances * metrics).sum(2) / total).mean(1))
    return np.asarray(math.log2(tx) - np.concatenate(entropies) / math.log(2))


def _rates(channels: Matrices, stack: Stack, first: int, symbols: int, seed: int) -> Floats:
    """Return one receiver's rates for the messages from the `first` of the stack on."""
    unknown = np.cumsum([0, *stack.powers])[first:]
    gains = (abs(channels) ** 2).sum(1)
    heard = np.log2(1 + np.multiply.outer(gains, unknown)).mean(1)
    owner = stack.users.index(stack.antenna_user or 1)
    for index in range(max(0, owner + 1 - first), len(unknown)):
        heard[:, index] += _antenna_information(channels, unknown[index], symbols, seed)
    return np.asarray(np.diff(heard))


def serve_by_antenna(
    heard: Sequence[Matrices], stack: Stack, targets: Floats, rng: np.random.Generator
) -> Served:
    """`heard` is each user's channel at unit noise."""
    shape, bits = (len(heard[0]), len(heard)), math.log2(heard[0].shape[2])
    served = Served(np.empty(shape), np.empty(shape, bool))
    for place, user in enumerate(stack.users):
        needed = targets[np.array(stack.users[place:]) - 1]
        doubtful = np.arange(shape[0])
        for symbols in _SYMBOLS:
            rates = _rates(
                heard[user - 1][doubtful], stack, place, symbols, int(rng.random() * 2**53)
            )
            if symbols == _SYMBOLS[0]:  # later means are of chosen draws, and would bias it
                served.rates[:, user - 1] = rates[:, 0]
            margins = np.where(needed > 0, rates - needed, np.inf).min(1)
            served.is_lost[doubtful, user - 1] = margins < 0
            doubtful = doubtful[abs(margins) < 3 * _SPREAD * bits / math.sqrt(symbols)]
            if not doubtful.size:
                break
    return served
