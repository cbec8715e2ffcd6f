# SPDX-License-Identifier: GPL-3.0-or-later
"""Frame error rates of the turbo, polar, Wi-Fi and transport-block codes, beside others'.

The channel is BPSK in Gaussian noise. References with no name are from AFF3CT's
error_rate_references, and "float" is a plain floating-point decoder. The last column is the
difference, in standard deviations of both counts.

./run exec python3 benchmarks/code_rates.py
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gnuradio.noma import codes

ERRORS = 300
MOST_LLRS = 3e8


class Case(NamedTuple):
    code: str | Callable[[float], codes.Code]
    options: dict[str, Any]
    origin: str
    points: list[tuple[float, float, int]]
    """Eb/N0, the reference's frame error rate, and the errors that it counted."""


SIX, LOG_MAP, SC = {"max_iterations": 6}, {"algorithm": "sum-product"}, {"list_size": 1}
CASES = [
    Case("lte:6144", SIX, "", [(0.5, 0.22, 555), (0.6, 3.8e-2, 507), (0.7, 3.9e-3, 500)]),
    Case("lte:6144", SIX | LOG_MAP, "float", [(0.4, 0.14, 200), (0.5, 2.4e-2, 59)]),
    Case("turbo:4096", {"max_iterations": 8}, "float", [(0.6, 0.21, 200), (0.8, 3.3e-2, 133)]),
    Case(
        "turbo:4096",
        LOG_MAP | {"max_iterations": 8},
        "float",
        [(0.4, 0.37, 200), (0.6, 5.9e-2, 200)],
    ),
    Case(
        lambda _: codes.polar_code(512, 1024, order="5g"),
        SC,
        "",
        [(2.0, 0.10, 1371), (2.5, 1.6e-2, 501), (3.0, 1.5e-3, 500)],
    ),
    Case(
        lambda ebn0_db: codes.polar_code(2048, 4096, 0, ebn0_db),
        SC,
        "",
        [(1.5, 0.21, 517), (2.0, 1.7e-2, 501), (2.3, 2.2e-3, 500)],
    ),
    Case(
        lambda ebn0_db: codes.polar_code(1024, 2048, 32, ebn0_db),
        {},
        "",
        [(1.3, 0.105, 221), (1.5, 3.6e-2, 213)],
    ),
    # At an Es/N0 of -9 and -8.5 dB with QPSK.
    Case("nr-polar:broadcast,32,864", {}, "Maunder", [(2.303, 0.12, 1000), (2.803, 4.7e-2, 1000)]),
    Case("nr-polar:uplink,100,420", {}, "float", [(1.0, 8.2e-2, 200), (1.5, 1.9e-2, 191)]),
    Case("nr-polar:uplink,200,360", {}, "float", [(2.0, 6.3e-2, 200), (2.5, 1.0e-2, 103)]),
    Case(
        "wifi:648,5/6",
        LOG_MAP | {"max_iterations": 10},
        "",
        [(3.5, 8.6e-2, 105), (4.0, 9.0e-3, 101), (4.5, 4.8e-4, 100)],
    ),
    Case("wifi:1944,1/2", LOG_MAP, "float", [(1.25, 5.2e-2, 200), (1.5, 7.3e-3, 145)]),
    Case(
        "nr-tb:25104,50208,512",
        {"max_iterations": 10},
        "srsRAN_4G",
        [(1.4, 0.78, 150), (1.5, 0.22, 150), (1.6, 2e-2, 8)],
    ),
]


def count(code: codes.Code, options: dict[str, Any], ebn0_db: float) -> tuple[int, int]:
    decoder, rng = codes.Decoder(code, **options), np.random.default_rng(0)
    mean, batch = 4 * code.rate * 10 ** (ebn0_db / 10), max(32, (1 << 20) // code.n)
    errors = frames = 0
    while errors < ERRORS and frames * code.n < MOST_LLRS:
        messages = rng.integers(0, 2, (batch, code.k), np.uint8)
        llrs = rng.standard_normal((batch, code.n), np.float32) * math.sqrt(2 * mean)
        llrs += code.encode(messages) * np.float32(2 * mean) - np.float32(mean)
        errors += int((decoder.decode(llrs).bits != messages).any(1).sum())
        frames += batch
    return errors, frames


def main() -> None:
    for case in CASES:
        for ebn0_db, theirs, their_errors in case.points:
            code = codes.parse_code(case.code) if isinstance(case.code, str) else case.code(ebn0_db)
            assert code is not None
            errors, frames = count(code, case.options, ebn0_db)
            ours, their_frames = errors / frames, their_errors / theirs
            pooled = (errors + their_errors) / (frames + their_frames)
            spread = math.sqrt(pooled * (1 - pooled) * (1 / frames + 1 / their_frames))
            print(
                f"{code.name:32}{case.options.get('algorithm', ''):12}{ebn0_db:5.2f} dB"
                f"{ours:10.2e} ({errors:4}){theirs:10.2e} {case.origin:10}"
                f"{(ours - theirs) / spread:+6.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
