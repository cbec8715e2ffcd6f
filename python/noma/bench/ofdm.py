# SPDX-License-Identifier: GPL-3.0-or-later
"""The multipath channel, an OFDM link, and the OFDM receiver."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks, channels, digital, gr

from .. import multipath_channel, ofdm
from ..links import load_scenario, run_link
from ..links.graph import Graph
from ..radio import receive, transmit
from .timing import RUNS, Row, best_seconds, block_rate, flowgraph_rate, noise, repeated

_PACKET_BYTES = 350
_STOCK_PACKETS = 200


def _channels() -> Iterator[Row]:
    profile = ofdm.load_profile("highway-nlos")
    delays = [tap.delay_ns / 100 for tap in profile.taps]
    sizes = [power**0.5 for power in profile.powers]

    def theirs() -> object:
        return channels.selective_fading_model(8, 886e-7, False, 0, 1, delays, sizes, 8)

    rate = block_rate(theirs, noise(4096), 400_000)
    stock = Row("stock channels.selective_fading_model, 4 paths", rate, "samples")
    yield stock
    for name, count in (("highway-nlos", 3 * 10**7), ("tdl-a", 10**7)):
        rate = block_rate(partial(multipath_channel, name, doppler_hz=886), noise(4096), count)
        yield Row(f"multipath_channel, {name}, one link, with noise", rate, "samples", stock)


def _data_rate(name: str, **changes: object) -> float:
    """Return millions of data symbols per CPU second."""
    scenario, frames = load_scenario(name, **changes), 10_000
    seconds = min(
        run_link(scenario, frames=frames, count_raw=False).cpu_seconds for _ in range(RUNS)
    )
    code = scenario.code_of(1)
    return frames * (code.n if code else 0) / seconds / 1e6


def _links() -> Iterator[Row]:
    flat = Row("link v2v, data symbols", _data_rate("v2v"), "symbols")
    yield flat
    yield Row("link v2v-ofdm", _data_rate("v2v-ofdm"), "symbols", flat)
    for csi in ofdm.ESTIMATORS:
        yield Row(f"link v2v-ofdm, {csi}", _data_rate("v2v-ofdm", csi=csi), "symbols", flat)


def _stock_packets() -> NDArray[np.complex64]:
    """With gaps between them, as it drops some that are back to back."""
    graph, sink = Graph(), blocks.vector_sink_c()
    data = np.random.default_rng(0).integers(0, 256, _STOCK_PACKETS * _PACKET_BYTES).tolist()
    ports = graph.add(blocks.vector_source_b(data))
    ports = graph.add(blocks.stream_to_tagged_stream(1, 1, _PACKET_BYTES, "length"), ports)
    graph.add(
        sink, graph.add(digital.ofdm_tx(packet_length_tag_key="length", bps_payload=2), ports)
    )
    graph.run()
    samples = np.pad(np.reshape(sink.data(), (_STOCK_PACKETS, -1)), ((0, 0), (0, 160))).ravel()
    return np.asarray(samples / samples.std() + 0.03 * noise(len(samples)), np.complex64)


def _stock_receiver() -> Row:
    samples = _stock_packets()
    sinks = []

    def wire(graph: Graph) -> None:
        sinks.append(blocks.null_sink(gr.sizeof_char))
        heard = graph.add(
            digital.ofdm_rx(bps_payload=2), [repeated(graph, samples, 3 * len(samples))]
        )
        graph.add(sinks[-1], heard)

    rate = flowgraph_rate(wire, 3 * len(samples))
    if sinks[-1].nitems_read(0) < 2 * _STOCK_PACKETS * _PACKET_BYTES:
        raise RuntimeError("the stock OFDM receiver did not decode its own packets")
    return Row("stock digital.ofdm_rx, 350 bytes of QPSK", rate, "samples")


def _receivers() -> Iterator[Row]:
    stock = _stock_receiver()
    yield stock
    scenario = load_scenario("v2v-ofdm")
    with tempfile.TemporaryDirectory() as folder:
        data, air = Path(folder, "data"), Path(folder, "air.cf32")
        data.write_bytes(os.urandom(200_000))
        transmit(scenario, [data, data], air)
        clean = np.fromfile(air, np.complex64)
        hiss = noise(len(clean)) * np.float32(clean.std() * (64 / 56 / 10**1.7) ** 0.5)
        heard = (clean * np.exp(0.03j * np.arange(len(clean))) + hiss).astype(np.complex64)

        def hear(user: int, is_whole: bool) -> float:
            def once() -> None:
                if receive(scenario, user, air, os.devnull).is_whole != is_whole:
                    raise RuntimeError("the benchmark's recording did not decode as it should")

            return len(clean) / best_seconds(once) / 1e6

        heard.tofile(air)
        yield Row("rx v2v-ofdm, near user, 17 dB, no gaps", hear(1, True), "samples", stock)
        yield Row("rx v2v-ofdm, far user, 17 dB, no gaps", hear(2, True), "samples", stock)
        hiss.tofile(air)
        yield Row("rx v2v-ofdm, searching noise", hear(1, False), "samples", stock)


def rows() -> Iterator[Row]:
    yield from _channels()
    yield from _links()
    yield from _receivers()
