# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing a polar code's positions, after Trifonov, "Efficient Design and Decoding of Polar
Codes": every LLR is taken to be Gaussian, with a variance of twice its mean."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# A fit of ln phi(x), where 1 - phi is the mean of tanh(LLR / 2), in two pieces.
_KNEE = 0.867861
_SQUARE, _LINEAR = 0.0564, -0.4856
_OFFSET, _SCALE, _POWER = 0.0218, -0.4527, 0.86
_KNOWN = 1e12
DESIGN_FER = 1e-2


def _log_phi(means: Floats) -> Floats:
    return np.where(
        means < _KNEE, (_SQUARE * means + _LINEAR) * means, _OFFSET + _SCALE * means**_POWER
    )


def _mean_of(log_phi: Floats) -> Floats:
    at_knee = (_SQUARE * _KNEE + _LINEAR) * _KNEE
    weak = np.clip(log_phi, at_knee, 0)
    root = -2 * weak / (np.sqrt(_LINEAR**2 + 4 * _SQUARE * weak) - _LINEAR)
    return np.where(log_phi > at_knee, root, ((log_phi - _OFFSET) / _SCALE) ** (1 / _POWER))


def _of_xor(first: Floats, second: Floats) -> Floats:
    """phi = a + b - ab. Weak bits need 1 - phi = (1 - a)(1 - b), or they would round to 1."""
    a, b = _log_phi(first), _log_phi(second)
    with np.errstate(divide="ignore"):
        strong = np.logaddexp(a, b + np.log(-np.expm1(a)))
        weak = np.log1p(-np.expm1(a) * np.expm1(b))
    return _mean_of(np.where(strong < -1, strong, weak))


def position_means(n: int, channel_mean: float) -> Floats:
    """Return the mean LLR of each of the first n positions of u, with the rest shortened."""
    means = np.full((1, 1 << (n - 1).bit_length()), _KNOWN)
    means[0, :n] = channel_mean
    while means.shape[1] > 1:
        first, second = np.split(means, 2, 1)
        means = np.hstack([_of_xor(first, second), first + second]).reshape(2 * len(means), -1)
    return means.ravel()[:n]


def best_positions(means: Floats, count: int) -> NDArray[np.int64]:
    """Return them rising. Single precision hides the last digits, which machines differ in."""
    return np.sort(np.argsort(means.astype(np.float32), kind="stable")[len(means) - count :])


def predicted_fer(means: Floats) -> float:
    """Return how often successive cancellation fails, on positions with these means."""
    return 1 - math.prod(1 - math.erfc(math.sqrt(mean) / 2) / 2 for mean in means[means < 200])


def least_level_db(is_enough: Callable[[float], bool]) -> float:
    """Return the least level that is enough, to a hundredth of a decibel."""
    low, high = -60.0, 68.0
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
