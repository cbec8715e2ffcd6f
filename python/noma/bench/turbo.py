# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo decoder. Stock GNU Radio has none of this kind to compare with."""

from collections.abc import Iterator

from .. import codes
from .decoding import decoder_rate
from .timing import Row


def rows() -> Iterator[Row]:
    for code in codes.lte_code(6144), codes.lte_code(512), codes.turbo_code(4096):
        fixed = codes.Decoder(code, max_iterations=6, early_stop=False)
        scaled = Row(f"{code.name} max-log-MAP, 6 iterations", decoder_rate(fixed, 1), "bits")
        yield scaled
        exact = codes.Decoder(code, "sum-product", 6, early_stop=False)
        yield Row(f"{code.name} log-MAP, 6 iterations", decoder_rate(exact, 1), "bits", scaled)
        early = decoder_rate(codes.Decoder(code), 2)
        yield Row(f"{code.name} max-log-MAP, 2 dB, early stop", early, "bits", scaled)
