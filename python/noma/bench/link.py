# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel, the detectors and whole links."""

from collections.abc import Iterator

from .. import detector, mapping, mimo_channel
from ..links import load_scenario, run_link
from . import stock
from .timing import RUNS, Row, block_rate, noise


def link_rate(name: str, frames: int, **changes: object) -> float:
    """Return millions of symbols a CPU second."""
    scenario = load_scenario(name, **changes)
    results = [run_link(scenario, frames=frames, count_raw=False) for _ in range(RUNS)]
    return max(result.symbols / result.cpu_seconds for result in results) / 1e6


def rows() -> Iterator[Row]:
    samples = noise(4096)
    yield (fading := stock.fading())
    rate = block_rate(lambda: mimo_channel(doppler=1e-3), samples, 3 * 10**7)
    yield Row("mimo_channel, one link, Doppler and noise", rate, "samples", fading)
    yield Row(
        "link v2v, transmitter to both users' bits", link_rate("v2v", 10_000), "symbols", fading
    )

    yield (soft := stock.soft_decoder())
    points = mapping.superposition([1], "16qam")
    rate = block_rate(lambda: detector(points, noise_power=0.1), samples, 3 * 10**7)
    yield Row("detector, 16-QAM, exact", rate, "symbols", soft)
