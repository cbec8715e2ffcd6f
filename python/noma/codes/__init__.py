# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes of any family, on numpy arrays.

>>> code = parse_code("polar:512,1024,11")
>>> words = code.encode(messages)                  # (..., 512) -> (..., 1024)
>>> Decoder(code).decode(4.0 * words - 2.0).bits   # LLR = ln P(1)/P(0)
"""

from .._coding import Code, Decoder, DecodeResult, SoftBuffer
from .multilevel import multilevel_code
from .names import parse_code
from .polar import nr_polar_code, polar_code
from .transport import transport_block_code
from .turbo import lte_code, turbo_code
from .wifi import wifi_code, wifi_payload_code

__all__ = [
    "Code",
    "DecodeResult",
    "Decoder",
    "SoftBuffer",
    "lte_code",
    "multilevel_code",
    "nr_polar_code",
    "parse_code",
    "polar_code",
    "transport_block_code",
    "turbo_code",
    "wifi_code",
    "wifi_payload_code",
]
