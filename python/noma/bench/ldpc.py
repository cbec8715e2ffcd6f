# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC kernels and blocks."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from gnuradio import blocks, fec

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
from .decoding import batch, decoder_rate, stock_rate
from .timing import Row, best_seconds, block_rate

_SIZES = (8448, 25344), (4096, 12288), (8448, 9504), (520, 1560), (160, 480)


def _five_g(code: ldpc.Code, in_full: bool) -> Iterator[Row]:
    messages, llrs = batch(code, 2)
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
        rate = block_rate(make, data, int(3e7 / scale) // len(data) * len(data)) * scale
        limit = min(kernel, empty, key=lambda row: row.rate)
        yield Row(f"{kernel.name.partition(', ')[0]} block", rate, "bits", limit)


def _against_stock(code: ldpc.Code) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "code.alist")
        ldpc.save_code(code, path)
        rate = stock_rate(lambda: fec.ldpc_decoder.make(str(path), 0.7071, 50), code, 2.5, 60_000)
    name = Path(code.name).name if Path(code.name).is_file() else code.name
    stock = Row(f"stock fec.ldpc_decoder, {name}, 2.5 dB", rate, "bits")
    yield stock
    ours = decoder_rate(ldpc.Decoder(code, max_iterations=50), 2.5)
    yield Row(f"{name} decoder, 2.5 dB, early stop", ours, "bits", stock)


def rows(code: ldpc.Code | None = None) -> Iterator[Row]:
    for index, (k, n) in enumerate(_SIZES):
        yield from _five_g(ldpc.nr_code(k, n), in_full=index in (0, 3))
    yield from _against_stock(code or codes.wifi_code(1944, "1/2"))
