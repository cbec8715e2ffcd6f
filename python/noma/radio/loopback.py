# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending random bursts through one radio to itself, and counting errors."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks

from .. import _checks, _native
from ..blocks.burst import BurstStatus
from ..blocks.channel import mimo_channel
from ..blocks.measure import Counts, random_bits
from ..channel import MAX_HOLD
from ..links import Scenario
from ..links.graph import Graph, Port
from .bridges import BurstSink
from .devices import radios as devices
from .devices.radios import Tuning
from .endpoints import open_source, send_to
from .modem import Modem

# After the last burst has gone to the radio, how long it may take to come back.
_SETTLE_SECONDS = 2


@dataclass(frozen=True)
class LoopbackResult:
    status: BurstStatus
    users: list[Counts]
    """Of the bursts that were found, each counted as one frame."""


def _simulate(
    graph: Graph, antennas: Sequence[Port], rx: int, modem: Modem, snr_db: float
) -> list[Port]:
    """A fixed channel and a carrier offset, with `snr_db` after the matched filter."""
    sight = np.exp(2j * np.pi * np.random.default_rng(0).random((rx, len(antennas))))
    per_sample = (
        snr_db
        - 20 * math.log10(antennas[0].block.gain())
        - 10 * math.log10(modem.format.samples_per_symbol)
    )
    channel = mimo_channel(
        len(antennas), rx, per_sample, math.inf, hold=MAX_HOLD, line_of_sight=sight
    )
    return [
        graph.add(blocks.rotator_cc(0.01), [port])[0] for port in graph.add(channel, antennas, rx)
    ]


def loopback(
    scenario: Scenario,
    device: str,
    bursts: int,
    sending: Tuning,
    hearing: Tuning,
    snr_db: float,
    progress: Callable[[BurstStatus], None],
) -> LoopbackResult:
    """`device` is `soapy:ARGS`, `uhd:ARGS`, or `sim` for a simulated one at `snr_db`."""
    _checks.choice("the kind of device", device.partition(":")[0], (*devices.KINDS, "sim"))
    bursts = _checks.integer("bursts", bursts, 1, 2**31 - 1)
    modem, graph = Modem(scenario, sending.samples_per_symbol), Graph()
    users = [Counts()] * modem.users

    def take(index: int, rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence in zip(rows, sequences, strict=True):
            errors = int(
                np.count_nonzero(row != _native.draw_bits(0, index, sequence * len(row), len(row)))
            )
            users[index] += Counts(
                1, len(row), errors, int(errors > 0), 1, errors**2, int(errors > 0)
            )

    with ExitStack() as stack:
        messages = [
            graph.add(random_bits(0, index, bursts * bits))[0]
            for index, bits in enumerate(modem.message_bits)
        ]
        ending = BurstSink(graph, 1, lambda *_: None, np.complex64)
        if device == "sim":
            heard = _simulate(
                graph,
                modem.transmitter(graph, messages),
                hearing.channels or modem.usual_rx_antennas,
                modem,
                snr_db,
            )
        else:
            heard = open_source(graph, stack, device, hearing, modem.usual_rx_antennas).antennas
            graph.add(ending, [send_to(graph, stack, device, sending, modem, messages)])
        synchroniser, decoded = modem.receiver(graph, heard, range(1, modem.users + 1))
        for index, bits in enumerate(modem.message_bits):
            graph.add(
                BurstSink(graph, bits, partial(take, index), is_numbered=True), [decoded[index + 1]]
            )
        last_news = time.monotonic()

        def tick() -> bool:
            nonlocal last_news
            progress(status := synchroniser.status())
            counted = min(user.frames for user in users)
            if not ending.has_stopped or counted < status.found:
                last_news = time.monotonic()
            return counted >= bursts or time.monotonic() - last_news > _SETTLE_SECONDS

        graph.run(tick)
    return LoopbackResult(synchroniser.status(), users)
