# SPDX-License-Identifier: GPL-3.0-or-later
"""Random numbers that define codes, and so must never change. They come from SHAKE-128."""

import hashlib

import numpy as np
from numpy.typing import NDArray


def draws(count: int, *labels: object) -> NDArray[np.uint64]:
    return np.frombuffer(
        hashlib.shake_128(" ".join(map(str, labels)).encode()).digest(8 * count), "<u8"
    )


def shuffled(count: int, *labels: object) -> NDArray[np.int64]:
    """Return the permutation that the labels select."""
    return np.argsort(draws(count, *labels), kind="stable")
