# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo code that Zhao, Yang, Waweru, Chen and Xu compare with, in "Distributed QC-LDPC Coded
Spatial Modulation for Half-Duplex Wireless Communications"."""

import math

from ... import _checks
from ..._coding.code import Code, Selected
from ..._coding.draws import shuffled
from .code import MAX_BLOCK, TurboCode
from .spread import s_random


def turbo_code(k: int) -> Code:
    """Return two terminated [1, 5/7] encoders with an S-random interleaver: n = 3k + 8.

    S is half the root of k. The word is sent in a random order, so that a symbol's bits are
    far apart in both trellises.

    >>> turbo_code(4096).n
    12296
    """
    k = _checks.integer("k", k, 1, MAX_BLOCK)
    name = f"turbo:{k}"
    mother = TurboCode(False, s_random(k, math.isqrt(k // 4)), 0, name)
    return Selected(mother, shuffled(mother.n, "turbo", k), name=name)
