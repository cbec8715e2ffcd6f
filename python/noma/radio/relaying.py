# SPDX-License-Identifier: GPL-3.0-or-later
"""A relay, which hears a source's bursts and sends the rest of their codewords."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _files
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.graph import Graph
from .bridges import Burst, BurstSink, BurstSource, Handover
from .devices.radios import Tuning
from .endpoints import open_source, send_to
from .modem import Modem
from .packets import PacketCodec


class _Forwarder(Handover):
    """Passes on the messages whose CRC holds, or all of them, with their bursts' numbers."""

    def __init__(self, graph: Graph, message_bits: int, forwards_errors: bool) -> None:
        super().__init__(graph)
        self._codec = PacketCodec(1, message_bits)
        self._forwards_errors = forwards_errors
        self.sink = BurstSink(graph, message_bits, self._take, is_numbered=True)
        self.source = BurstSource(graph, [message_bits], self.fetch)
        self.feeders.append(self.sink)

    def _take(self, rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence, packet in zip(rows, sequences, self._codec.decode(rows), strict=True):
            if packet or self._forwards_errors:
                self.put(Burst([row.copy()], sequence))


def relay(
    scenario: Scenario | _files.PathLike,
    source: str,
    sink: str,
    tuning: Tuning,
    watch: Callable[[BurstStatus, int, bool], bool],
) -> tuple[BurstStatus, int]:
    """Answer each of the source's bursts with the rest of its codewords.

    `watch(status, bursts forwarded, is_live)` is called ten times a second, and returns
    True to stop listening.
    """
    graph, modem = Graph(), Modem(scenario, tuning.samples_per_symbol)
    if modem.relayed is None:
        raise ValueError(f"a relay needs a scenario that has one, not {modem.scenario.system_name}")
    onward = Modem(modem.scenario, tuning.samples_per_symbol, 1)
    forwarder = _Forwarder(graph, modem.message_bits[0], modem.relayed.forwards_errors)
    with ExitStack() as stack:
        heard = open_source(graph, stack, os.fspath(source), tuning, modem.format.tx_antennas)
        synchroniser, messages = modem.receiver(graph, heard.antennas, [1])
        graph.add(forwarder.sink, [messages[1]])
        sent = send_to(graph, stack, os.fspath(sink), tuning, onward, graph.add(forwarder.source))
        ending = BurstSink(graph, 1, lambda *_: None, np.complex64)
        graph.add(ending, [sent])

        def tick() -> bool:
            status = synchroniser.status()
            if forwarder.is_empty and watch(status, forwarder.passed, heard.is_live):
                forwarder.close()
            if heard.is_live and (cause := modem.mismatch(status)):
                raise ValueError(cause)
            # A live source never ends, so stop once the sink has taken the last burst.
            return heard.is_live and ending.has_stopped and graph.is_drained(sent)

        graph.run(tick)
        if cause := modem.mismatch(synchroniser.status()):
            raise ValueError(cause)
    return synchroniser.status(), forwarder.passed
