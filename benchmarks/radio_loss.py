# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that the burst modem costs at a frame error rate of 1e-2, against the ideal link.

The air has the greatest carrier and clock offsets and DC, but no echo.

./run exec python3 benchmarks/radio_loss.py
"""

import importlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from gnuradio import blocks, noma
from gnuradio.noma.links.graph import Graph
from gnuradio.noma.radio.bridges import BurstSink

BURSTS = 400
SCENARIO = noma.links.load_scenario("v2v", rx_antennas=1, k_factor="inf", distances=[1, 1])
MODEM = noma.radio.Modem(SCENARIO)


def transmission() -> tuple[Any, list[Any]]:
    graph, sink = Graph(), blocks.vector_sink_c()
    messages = [
        np.random.default_rng(user).integers(0, 2, (BURSTS, bits))
        for user, bits in enumerate(MODEM.message_bits)
    ]
    antennas = MODEM.transmitter(
        graph, [graph.add(blocks.vector_source_b(m.ravel().tolist()))[0] for m in messages]
    )
    graph.add(sink, antennas)
    graph.run()
    return np.array(sink.data(), np.complex64), messages


def over_the_air(user: int, snr_db: float) -> float:
    """A burst that is missed counts all its frames as errors."""
    noise = np.random.default_rng(1).standard_normal(2 * len(AIR), np.float32).view(np.complex64)
    graph, good = Graph(), 0

    def take(rows: Any, sequences: list[int]) -> None:
        nonlocal good
        good += int((rows == MESSAGES[user - 1][sequences]).reshape(-1, 181).all(1).sum())

    source = blocks.vector_source_c(AIR + noise * np.float32(np.sqrt(POWER / 10 ** (snr_db / 10))))
    decoded = MODEM.receiver(graph, graph.add(source), [user])[1][user]
    graph.add(BurstSink(graph, MODEM.message_bits[user - 1], take, is_numbered=True), [decoded])
    graph.run()
    return float(1 - good * 181 / MESSAGES[user - 1].size)


def ideal(user: int, snr_db: float) -> float:
    return float(
        noma.links.run_link(SCENARIO, snr_db, frames=16 * BURSTS).users[user - 1].decoded.fer
    )


def needed_snr(error_rate: Callable[[float], float]) -> float:
    low, high = -2.0, 6.0
    while high - low > 0.04:
        middle = (low + high) / 2
        low, high = (middle, high) if error_rate(middle) > 1e-2 else (low, middle)
    return high


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    impair = importlib.import_module("impairments").impair
    CLEAN, MESSAGES = transmission()
    POWER = noma.burst_transmitter(MODEM.format).gain() ** 2
    AIR = np.concatenate(
        [
            impair(part, np.random.default_rng(i), 200, echo=None)
            for i, part in enumerate(np.split(CLEAN, 20))
        ]
    )
    for user in (1, 2):
        best, ours = (needed_snr(partial(link, user)) for link in (ideal, over_the_air))
        print(
            f"user {user}: ideal {best:.2f} dB, over the air "
            f"{ours:.2f} dB, loss {ours - best:.2f} dB"
        )
