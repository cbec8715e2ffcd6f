# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC kernels and blocks."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks, fec, gr

from .. import (
    _native,
    codes,
    ldpc,
    ldpc_decoder,
    ldpc_encoder,
    set_simd_target,
    simd_target,
    simd_targets,
)
from .timing import Row, best_seconds, block_rate

_SIZES = (8448, 25344), (4096, 12288), (8448, 9504), (520, 1560), (160, 480)
_BATCH_LLRS = 1 << 20


def _batch(code: codes.Code, ebn0_db: float) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    rng = np.random.default_rng(0)
    messages = rng.integers(0, 2, (_BATCH_LLRS // code.n // 8 * 8, code.k), np.uint8)
    mean = 4 * code.rate * 10 ** (ebn0_db / 10)
    llrs = rng.normal(mean * (2.0 * code.encode(messages) - 1), (2 * mean) ** 0.5)
    return messages, llrs.astype(np.float32)


def decoder_rate(decoder: ldpc.Decoder, ebn0_db: float) -> float:
    """Return millions of information bits a CPU second."""
    messages, llrs = _batch(decoder.code, ebn0_db)
    return messages.size / best_seconds(lambda: decoder.decode(llrs)) / 1e6


def _five_g(code: ldpc.Code, in_full: bool) -> Iterator[Row]:
    messages, llrs = _batch(code, 2)
    fixed = partial(ldpc.Decoder, code, max_iterations=6, early_stop=False)
    decoder, encoder = fixed(), _native.Encoder(code)
    latency = best_seconds(lambda: decoder.decode(llrs[0]))
    decoding = Row(
        f"{code.name} decoder, 6 iterations",
        decoder_rate(decoder, 2),
        "bits",
        note=f"one frame: {latency * 1e6:.0f} us",
    )
    yield decoding
    encoding = Row(
        f"{code.name} encoder",
        messages.size / best_seconds(lambda: encoder.encode(messages)) / 1e6,
        "bits",
    )
    yield encoding
    if not in_full:
        return
    chosen = simd_target()
    for target in simd_targets():
        if target not in (chosen, "portable"):
            set_simd_target(target)
            rate = decoder_rate(fixed(), 2)
            set_simd_target(chosen)
            yield Row(f"{code.name} decoder on {target}", rate, "bits", decoding)
    yield Row(f"{code.name} sum-product", decoder_rate(fixed("sum-product"), 2), "bits", decoding)

    for kernel, make, data, scale in (
        (decoding, lambda: ldpc_decoder(code, 6, early_stop=False), llrs[:8].ravel(), code.rate),
        (encoding, lambda: ldpc_encoder(code), messages[:8].ravel(), 1),
    ):
        copy = partial(blocks.copy, data.itemsize)
        # An empty flowgraph that moves the code bits, which are the larger stream.
        empty = Row("an empty flowgraph", block_rate(copy, data, 3 * 10**7) * code.rate, "bits")
        rate = block_rate(make, data, int(3e7 / scale)) * scale
        limit = min(kernel, empty, key=lambda row: row.rate)
        yield Row(f"{kernel.name.partition(', ')[0]} block", rate, "bits", limit)


def _against_stock(code: ldpc.Code) -> Iterator[Row]:
    _, llrs = _batch(code, 2.5)
    with tempfile.TemporaryDirectory() as folder:
        ldpc.save_code(code, path := Path(folder, "code.alist"))

        def make() -> object:
            return fec.decoder(
                fec.ldpc_decoder.make(str(path), 0.7071, 50), gr.sizeof_float, gr.sizeof_char
            )

        rate = block_rate(make, llrs[:100].ravel(), 60_000 // code.n * code.n + code.n) * code.rate
    name = Path(code.name).name
    yield (stock := Row(f"stock fec.ldpc_decoder, {name}, 2.5 dB", rate, "bits"))
    ours = decoder_rate(ldpc.Decoder(code, max_iterations=50), 2.5)
    yield Row(f"{name} decoder, 2.5 dB, early stop", ours, "bits", stock)


def rows(code: ldpc.Code | None = None) -> Iterator[Row]:
    for index, (k, n) in enumerate(_SIZES):
        yield from _five_g(ldpc.nr_code(k, n), in_full=index in (0, 3))
    # Stock GNU Radio has no puncturing, so the default is a small mother code, sent whole.
    mother = ldpc.nr_code(240, 720)
    default = ldpc.Code.from_matrix(
        mother.parity_check_matrix()[:240, :480], name="a (480, 240) code"
    )
    yield from _against_stock(code or default)
