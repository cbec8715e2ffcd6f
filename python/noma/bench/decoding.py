# SPDX-License-Identifier: GPL-3.0-or-later
"""Timing a decoder of any family, ours or gr-fec's."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gnuradio import fec, gr

from .. import codes
from .timing import best_seconds, block_rate

_BATCH_LLRS = 1 << 20


def batch(code: codes.Code, ebn0_db: float) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    rng = np.random.default_rng(0)
    messages = rng.integers(0, 2, (_BATCH_LLRS // code.n // 8 * 8, code.k), np.uint8)
    mean = 4 * code.rate * 10 ** (ebn0_db / 10)
    llrs = rng.normal(mean * (2.0 * code.encode(messages) - 1), (2 * mean) ** 0.5)
    return messages, llrs.astype(np.float32)


def decoder_rate(decoder: codes.Decoder, ebn0_db: float) -> float:
    """Return millions of information bits per CPU second."""
    messages, llrs = batch(decoder.code, ebn0_db)
    return messages.size / best_seconds(lambda: decoder.decode(llrs)) / 1e6


def stock_rate(make: Callable[[], object], code: codes.Code, ebn0_db: float, llrs: int) -> float:
    """As `decoder_rate`, for one of gr-fec's decoder objects, over about this many LLRs."""
    frames = batch(code, ebn0_db)[1][:100].ravel()

    def block() -> object:
        return fec.decoder(make(), gr.sizeof_float, gr.sizeof_char)

    return block_rate(block, frames, (llrs // code.n + 1) * code.n) * code.rate
