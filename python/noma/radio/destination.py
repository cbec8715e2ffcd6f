# SPDX-License-Identifier: GPL-3.0-or-later
"""The end of a relayed link, which pairs the source's bursts with the relay's."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..blocks.burst import burst_receiver
from ..links.air import Relayed
from ..links.graph import Graph, Port
from .bridges import Burst, BurstSink, BurstSource, Handover
from .modem import Modem
from .packets import Packet, PacketCodec

MAX_WAITING = 64
"""How many bursts of one slot wait for the other's."""


class Slot(NamedTuple):
    modem: Modem
    antennas: Sequence[Port]


class _Attempt(NamedTuple):
    sequence: int
    has_both: bool


class Destination:
    """Gives the system's joint decoder each source's burst twice: at once, with the relay's
    part erased, and again when that part has come."""

    def __init__(
        self,
        graph: Graph,
        system: Relayed,
        slots: Sequence[Slot],
        deliver: Callable[[Packet | None], None],
    ) -> None:
        message_bits = slots[0].modem.message_bits[0]
        self._sizes = [message_bits // part.k * part.n for part in system.parts]
        self._codec = PacketCodec(1, message_bits)
        self._deliver = deliver
        self._changed = threading.Condition()
        self._waiting: list[dict[int, NDArray[Any]]] = [{}, {}]
        self._latest = [-1, -1]
        self._stalled_at: list[int | None] = [None, None]
        self._attempts: deque[_Attempt] = deque()
        self._delivered: deque[int] = deque(maxlen=2 * MAX_WAITING)
        self._handover = Handover(graph)

        self.synchronisers: list[burst_receiver] = []
        for number, (modem, antennas) in enumerate(slots):
            synchroniser, heard = modem.synchroniser(graph, antennas)
            self.synchronisers.append(synchroniser)
            take = partial(self._take_llrs, number)
            sink = BurstSink(graph, self._sizes[number], take, np.float32, is_numbered=True)
            graph.add(sink, [modem.llrs(graph, heard)])
            self._handover.feeders.append(sink)
        pairs = BurstSource(graph, self._sizes, self._handover.fetch, np.float32)
        message = system.decode_slots(graph, graph.add(pairs, outputs=2))
        graph.add(BurstSink(graph, message_bits, self._take_messages), [message])

    def _keep_pace(self, slot: int, sequence: int) -> None:
        """Wait for the other slot to catch up, unless it has shown that it will not."""
        other = 1 - slot
        while (
            sequence - self._latest[other] > MAX_WAITING // 2
            and self._stalled_at[other] != self._latest[other]
        ):
            if not self._changed.wait(0.5):
                self._stalled_at[other] = self._latest[other]

    def _take_llrs(self, slot: int, rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence in zip(rows, sequences, strict=True):
            with self._changed:
                self._latest[slot] = sequence
                self._changed.notify_all()
                self._keep_pace(slot, sequence)
                self._pair(slot, sequence, row.copy())

    def _pair(self, slot: int, sequence: int, llrs: NDArray[Any]) -> None:
        if slot == 0:
            self._attempt(_Attempt(sequence, False), [llrs, np.zeros(self._sizes[1], np.float32)])
        own = self._waiting[slot]
        own[sequence] = llrs
        if all(sequence in waiting for waiting in self._waiting):
            parts = [waiting.pop(sequence) for waiting in self._waiting]
            self._attempt(_Attempt(sequence, True), parts)
        elif len(own) > MAX_WAITING:
            del own[next(iter(own))]

    def _attempt(self, attempt: _Attempt, parts: Sequence[NDArray[Any]]) -> None:
        self._attempts.append(attempt)
        self._handover.put(Burst(parts))

    def _take_messages(self, rows: NDArray[Any], _: object) -> None:
        for packet in self._codec.decode(rows):
            sequence, has_both = self._attempts.popleft()
            if has_both and sequence not in self._delivered:
                self._deliver(packet)
            elif packet and not has_both:
                self._delivered.append(sequence)
                self._deliver(packet)
