# SPDX-License-Identifier: GPL-3.0-or-later
"""`sm-relay` over the air: the relay, and the destination that pairs the two slots."""

import os
import queue
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _files
from ..blocks.burst import BurstStatus
from ..ldpc import Decoder
from ..links import Scenario
from ..links.graph import Graph, Port
from ..links.systems.spatial import SmRelay
from .bridges import Burst, BurstSink, BurstSource
from .devices import Tuning
from .endpoints import open_source, send_to
from .modem import Modem
from .packets import Packet, PacketCodec

_MAX_WAITING = 64


def _relayed(modem: Modem) -> SmRelay:
    system = modem.scenario.system
    if not isinstance(system, SmRelay):
        raise ValueError(f"a relay needs scenario sm-relay, not {modem.scenario.system_name}")
    return system


class Destination:
    """Decodes the source's burst alone and, if that fails, again with the relay's."""

    def __init__(
        self,
        graph: Graph,
        modem: Modem,
        direct: Sequence[Port],
        relayed: Sequence[Port],
        deliver: Callable[[Packet | None], None],
    ) -> None:
        system, values = _relayed(modem), modem.scenario
        self._parts, self._deliver = system.parts, deliver
        self._alone, self._jointly = (
            Decoder(code, values["algorithm"], values["max_iterations"])
            for code in (system.parts[0], system.code)
        )
        self._codec = PacketCodec(1, modem.message_bits[0])
        self._changed = threading.Condition()
        self._waiting: list[dict[int, NDArray[Any] | None]] = [{}, {}]  # None is delivered
        self._latest = [-1, -1]
        self._stalled_at: list[int | None] = [None, None]
        frames = modem.message_bits[0] // system.code.k
        for slot, antennas in reversed(list(enumerate((direct, relayed)))):
            half = Modem(values, modem.format.samples_per_symbol, slot)
            self.synchroniser, heard = half.synchroniser(graph, antennas)
            sink = BurstSink(
                graph, frames * system.parts[slot].n, partial(self._take, slot), np.float32, True
            )
            graph.add(sink, [half.llrs(graph, heard)])

    def _decode(self, decoder: Decoder, llrs: NDArray[Any]) -> Packet | None:
        return self._codec.decode(decoder.decode(llrs).bits.reshape(1, -1))[0]

    def _keep_pace(self, slot: int, sequence: int) -> None:
        """Wait for the other slot to catch up, unless it has shown that it will not."""
        other = 1 - slot
        while (
            sequence - self._latest[other] > _MAX_WAITING // 2
            and self._stalled_at[other] != self._latest[other]
        ):
            if not self._changed.wait(0.5):
                self._stalled_at[other] = self._latest[other]

    def _take(self, slot: int, rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence in zip(rows, sequences, strict=True):
            with self._changed:
                self._latest[slot] = sequence
                self._changed.notify_all()
                self._keep_pace(slot, sequence)
                self._pair(slot, sequence, row.reshape(-1, self._parts[slot].n).copy())

    def _pair(self, slot: int, sequence: int, llrs: NDArray[Any]) -> None:
        own, others = self._waiting[slot], self._waiting[1 - slot]
        packet = self._decode(self._alone, llrs) if slot == 0 else None
        if packet:
            self._deliver(packet)
        if sequence not in others:
            own[sequence] = None if packet else llrs
            if len(own) > _MAX_WAITING:
                del own[next(iter(own))]
        elif (other := others.pop(sequence)) is not None and not packet:
            self._deliver(
                self._decode(self._jointly, np.hstack([other, llrs] if slot else [llrs, other]))
            )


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
    forward = _relayed(modem).scenario["forward"]
    onward = Modem(modem.scenario, tuning.samples_per_symbol, 1)
    codec, forwarded, is_closing = PacketCodec(1, modem.message_bits[0]), 0, False
    decoded: queue.Queue[Burst] = queue.Queue(4)

    def take(rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence, packet in zip(rows, sequences, codec.decode(rows), strict=True):
            while (packet or forward == "always") and not graph.is_stopping and not is_closing:
                with suppress(queue.Full):
                    decoded.put(Burst([row.copy()], sequence), timeout=0.1)
                    break

    def fetch() -> Burst | None:
        nonlocal forwarded
        is_last = listener.has_stopped or is_closing
        try:
            burst = decoded.get(timeout=0.05)
        except queue.Empty:
            if is_last:
                raise StopIteration from None
            return None
        forwarded += 1
        return burst

    with ExitStack() as stack:
        heard = open_source(graph, stack, os.fspath(source), tuning, modem.format.tx_antennas)
        synchroniser, messages = modem.receiver(graph, heard.antennas, [1])
        graph.add(
            listener := BurstSink(graph, modem.message_bits[0], take, is_numbered=True),
            [messages[1]],
        )
        sent = send_to(
            graph,
            stack,
            os.fspath(sink),
            tuning,
            onward,
            graph.add(BurstSource(graph, onward.message_bits, fetch)),
        )
        graph.add(ending := BurstSink(graph, 1, lambda *_: None, np.complex64), [sent])

        def tick() -> bool:
            nonlocal is_closing
            status = synchroniser.status()
            is_closing |= decoded.empty() and watch(status, forwarded, heard.is_live)
            if heard.is_live and (cause := modem.mismatch(status)):
                raise ValueError(cause)
            # A live source never ends, so stop once the sink has taken the last burst.
            return heard.is_live and ending.has_stopped and graph.is_drained(sent)

        graph.run(tick)
        if cause := modem.mismatch(synchroniser.status()):
            raise ValueError(cause)
    return synchroniser.status(), forwarded
