# SPDX-License-Identifier: GPL-3.0-or-later
"""What all families of codes share. `noma.codes` is its public face."""

from .code import MAX_LENGTH, Code, Mother
from .decoder import (
    ALGORITHMS,
    MAX_ITERATIONS,
    MAX_LIST_SIZE,
    Decoder,
    DecodeResult,
    decoder_options,
)
from .harq import SoftBuffer

__all__ = [
    "ALGORITHMS",
    "MAX_ITERATIONS",
    "MAX_LENGTH",
    "MAX_LIST_SIZE",
    "Code",
    "DecodeResult",
    "Decoder",
    "Mother",
    "SoftBuffer",
    "decoder_options",
]
