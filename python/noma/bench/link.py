# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel, the detectors and whole links."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import (
    channel,
    channel_estimator,
    detector,
    estimation,
    ldpc,
    ldpc_decoder,
    mapping,
    mimo_channel,
    phase_rotated_detector,
    sm_detector,
)
from ..detection import plan_of
from ..links import load_scenario, run_link
from ..links.graph import Graph
from . import stock
from .timing import RUNS, Row, block_rate, discard, flowgraph_rate, noise, repeated


def link_rate(name: str, frames: int, **changes: object) -> float:
    """Return millions of symbols per CPU second."""
    scenario = load_scenario(name, **changes)
    results = [run_link(scenario, frames=frames, count_raw=False) for _ in range(RUNS)]
    return max(result.symbols / result.cpu_seconds for result in results) / 1e6


def _spatial_rate(tx: int, modulation: str, max_log: bool) -> float:
    hold, frames = 1756, 2000

    def wire(graph: Graph) -> None:
        # One source feeds every antenna, so that the stock blocks' cost stays small.
        inputs = [repeated(graph, noise(4096), hold * frames)] * 4 + [
            repeated(graph, noise(16, 4 * tx), frames)
        ]
        discard(
            graph, sm_detector(tx, modulation, rx_antennas=4, hold=hold, max_log=max_log), inputs
        )

    return flowgraph_rate(wire, hold * frames)


def _spatial_receiver_rate() -> float:
    code = ldpc.nr_code(4096, 12288)
    points = mapping.spatial_modulation()
    frames = 200
    words = code.encode(np.random.default_rng(0).integers(0, 2, (20, code.k)))
    sent = estimation.insert_pilots(points.map([words], code), 1756)
    samples, _ = channel.propagate(sent, rx_antennas=4, snr_db=4, hold=1756 + 64)
    known: dict[str, Any] = {"rx_antennas": 4, "noise_power": 10**-0.4}

    def wire(graph: Graph) -> None:
        antennas = [repeated(graph, row, frames * (1756 + 64)) for row in samples]
        estimated = graph.add(channel_estimator(points, 1756, **known), antennas, 5)
        discard(
            graph,
            ldpc_decoder(code, 50),
            graph.add(sm_detector(code=code, hold=1756, **known), estimated),
        )

    return flowgraph_rate(wire, frames * 1756)


def rows() -> Iterator[Row]:
    samples = noise(4096)
    fading = stock.fading()
    yield fading
    rate = block_rate(lambda: mimo_channel(doppler=1e-3), samples, 3 * 10**7)
    yield Row("mimo_channel, one link, Doppler and noise", rate, "samples", fading)
    yield Row(
        "link v2v, transmitter to both users' bits", link_rate("v2v", 10_000), "symbols", fading
    )

    soft = stock.soft_decoder()
    yield soft
    points = mapping.superposition([1], "16qam")
    rate = block_rate(lambda: detector(points, noise_power=0.1), samples, 3 * 10**7)
    yield Row("detector, 16-QAM, exact", rate, "symbols", soft)
    path = plan_of(mapping.phase_rotated(), 1)[0]
    rate = block_rate(lambda: phase_rotated_detector(1, noise_power=0.1), samples, 3 * 10**7)
    yield Row(
        "phase_rotated_detector, near user, SIC, exact", rate, "symbols", soft, f"path: {path}"
    )

    for tx, modulation in ((8, "16qam"), (8, "64qam"), (16, "16qam")):
        rate = _spatial_rate(tx, modulation, max_log=True)
        yield Row(f"sm_detector, {tx} x 4, {modulation}, max-log", rate, "symbols", soft)
    yield Row(
        "sm_detector, 8 x 4, 16qam, exact",
        _spatial_rate(8, "16qam", max_log=False),
        "symbols",
        soft,
    )
    yield Row(
        "sm receiver: soft estimation, detector, decoder", _spatial_receiver_rate(), "symbols", soft
    )
