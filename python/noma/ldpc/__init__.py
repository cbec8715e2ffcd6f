# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes and their decoders, on numpy arrays.

>>> code = nr_code(520, 1560)
>>> words = code.encode(messages)                  # (..., 520) -> (..., 1560)
>>> Decoder(code).decode(4.0 * words - 2.0).bits   # LLR = ln P(1)/P(0)
"""

from .._coding import DecodeResult, SoftBuffer
from .code import Code
from .cycles import short_cycles
from .decoder import Decoder
from .distance import light_codewords
from .files import load_code, save_code
from .mu_ira import Ensemble, MuIraCode
from .names import parse_code
from .nr import nr_code
from .split import split_code
from .tanner import search_tanner, tanner_code

__all__ = [
    "Code",
    "DecodeResult",
    "Decoder",
    "Ensemble",
    "MuIraCode",
    "SoftBuffer",
    "light_codewords",
    "load_code",
    "nr_code",
    "parse_code",
    "save_code",
    "search_tanner",
    "short_cycles",
    "split_code",
    "tanner_code",
]
