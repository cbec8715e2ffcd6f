# SPDX-License-Identifier: GPL-3.0-or-later
"""Fitting a payload to whole OFDM symbols: IEEE 802.11-2020, 19.3.11.7.5."""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from ... import _checks, ldpc
from ..._coding import MAX_LENGTH, Code
from ..._coding.composite import Concatenated
from .matrices import checked_rate, wifi_code


def _codewords(k: int, n: int, rate: Fraction) -> tuple[int, int]:
    """Return how many there are, and their length."""
    spare = (n - k) / (1 - rate)
    if n <= 648:
        return 1, 1296 if spare >= 912 else 648
    if n <= 1296:
        return 1, 1944 if spare >= 1464 else 1296
    if n <= 1944:
        return 1, 1944
    if n <= 2592:
        return 2, 1944 if spare >= 2916 else 1296
    return math.ceil(k / (1944 * rate)), 1944


def _shared(total: int, count: int) -> list[int]:
    return [total // count + (index < total % count) for index in range(count)]


def wifi_payload_code(k: int, rate: str | float, step: int) -> Code:
    """Return the code that carries `k` bits in a whole number of `step`s.

    `step` is the coded bits of one OFDM symbol, or of two with space-time block coding.

    >>> wifi_payload_code(1640, "1/2", 104).n
    3432
    """
    share = checked_rate(rate)
    k = _checks.integer("k", k, 1, MAX_LENGTH)
    step = _checks.integer("step", step, 1, MAX_LENGTH)
    n = step * math.ceil(k / (share * step))
    count, length = _codewords(k, n, share)
    shortened = int(count * length * share) - k
    whole, parity = count * length - shortened, count * length * (1 - share)
    punctured = max(0, whole - n)
    is_hardly_shortened = 10 * shortened * (1 - share) < 12 * punctured * share
    if 10 * punctured > 3 * parity or (10 * punctured > parity and is_hardly_shortened):
        n += step
    _checks.integer("the bits sent", n, 1, MAX_LENGTH)
    if k < count:
        raise ValueError(f"a step of {step} takes {count} codewords, so k must be at least that")
    mother, name = wifi_code(length, str(share)), f"wifi-payload:{k},{share},{step}"

    @cache
    def codeword(zeros: int, unsent: int, repeats: int) -> Code:
        fillers = np.arange(mother.k - zeros, mother.k)
        once = np.setdiff1d(np.arange(length - unsent), fillers)
        blocks = mother.block_rows, mother.block_columns
        sent = np.resize(once, len(once) + repeats)
        return ldpc.Code(mother.circulant_size, blocks, mother.circulants, sent, fillers, name)

    totals = shortened, max(0, whole - n), max(0, n - whole)
    words = list(map(codeword, *(_shared(total, count) for total in totals)))
    return words[0] if count == 1 else Concatenated(words, name=name)
