# SPDX-License-Identifier: GPL-3.0-or-later
"""A relay, which hears a source's bursts and sends the rest of their codewords."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .. import _files
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.graph import Graph
from .bridges import Burst, BurstSink, BurstSource, Handover
from .devices.errors import ListenersLeft
from .modem import Modem
from .packets import PacketCodec
from .patience import Patience
from .sinks import deserted, open_sink
from .sources import open_source
from .tuning import Tuning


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


class Relaying(NamedTuple):
    status: BurstStatus
    forwarded: int
    sample_rate: float
    seen: str = ""
    """What the source held, in words, if nothing was forwarded."""


def relay(
    scenario: Scenario | _files.PathLike,
    source: str,
    sink: str,
    hearing: Tuning,
    sending: Tuning,
    timeout: float,
    progress: Callable[[Relaying], None],
) -> Relaying:
    """Answer each of the source's bursts with the rest of its codewords.

    A radio is heard until `timeout` seconds after its last burst. It returns once its own
    last burst has left.
    """
    graph, modem = Graph(), Modem(scenario)
    if modem.relayed is None:
        raise ValueError(f"a relay needs a scenario that has one, not {modem.scenario.system_name}")
    patience = Patience(timeout)
    onward, sending = Modem(modem.scenario, slot=1).for_sending(sending)
    forwarder = _Forwarder(graph, modem.message_bits[0], modem.relayed.forwards_errors)
    with ExitStack() as stack:
        heard = open_source(
            graph, stack, os.fspath(source), hearing, modem, modem.format.tx_antennas
        )
        synchroniser, messages = heard.modem.receiver(graph, heard.antennas, [1])
        graph.add(forwarder.sink, [messages[1]])
        sent = open_sink(
            graph, stack, os.fspath(sink), sending, onward, graph.add(forwarder.source)
        )
        sent.watch()

        def state() -> Relaying:
            return Relaying(heard.status(synchroniser), sent.bursts, heard.sample_rate)

        def tick() -> bool:
            now = state()
            progress(now)
            if not heard.is_live:
                return False
            if forwarder.is_empty and patience.has_run_out(heard, now.status, forwarder.passed):
                forwarder.close()
            # A live source never ends, so stop once the sink has taken the last burst.
            return sent.has_taken_all or modem.mismatch(now.status) is not None

        try:
            graph.run(tick)
            if cause := modem.mismatch(synchroniser.status()):
                raise ValueError(cause)
            sent.finish()
        except ListenersLeft:
            raise deserted(sink, sent) from None
    return state() if sent.bursts else state()._replace(seen=heard.describe())
