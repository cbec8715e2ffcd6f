# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes of any family, on numpy arrays."""

from .._coding import Code, Decoder, DecodeResult, SoftBuffer
from .names import parse_code

__all__ = ["Code", "DecodeResult", "Decoder", "SoftBuffer", "parse_code"]
