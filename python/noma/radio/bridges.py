# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that hand whole bursts between Python and a flowgraph."""

import queue
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import gr

from ..links.graph import Graph

_SEQUENCE = pmt.intern("burst_sequence")


class Burst(NamedTuple):
    messages: Sequence[NDArray[Any]]
    """The items for each port, such as each user's bits."""
    sequence: int | None = None


class BurstSource(gr.basic_block):
    """`fetch` returns a burst, or None after a short wait, or raises StopIteration."""

    def __init__(
        self,
        graph: Graph,
        sizes: Sequence[int],
        fetch: Callable[[], Burst | None],
        kind: type = np.uint8,
    ) -> None:
        super().__init__("burst_source", None, [kind] * len(sizes))
        self._graph, self._fetch = graph, fetch
        self.set_output_multiple(max(sizes))

    def general_work(self, _: Any, outputs: list[NDArray[Any]]) -> int:
        return self._graph.guarded(lambda: self._give(outputs))

    def _give(self, outputs: list[NDArray[Any]]) -> int:
        try:
            burst = self._fetch()
        except StopIteration:
            return int(gr.WORK_DONE)
        if burst is None:
            return 0
        if burst.sequence is not None:
            self.add_item_tag(0, self.nitems_written(0), _SEQUENCE, pmt.from_long(burst.sequence))
        for port, message in enumerate(burst.messages):
            outputs[port][: len(message)] = message
            self.produce(port, len(message))
        return int(gr.WORK_CALLED_PRODUCE)


class BurstSink(gr.sync_block):
    """Calls `take(rows, sequences)`, with a row of `size` items for each burst.

    The sequence numbers are looked up only if `is_numbered`.
    """

    def __init__(
        self,
        graph: Graph,
        size: int,
        take: Callable[[NDArray[Any], list[int]], None],
        kind: type = np.uint8,
        is_numbered: bool = False,
    ) -> None:
        super().__init__("burst_sink", [kind], None)
        self._graph = graph
        self._size = size
        self._take = take
        self._is_numbered = is_numbered
        self.has_stopped = False
        self.set_output_multiple(size)

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        def hand_over() -> int:
            count = len(inputs[0]) // self._size * self._size
            sequences = self.tag_values("burst_sequence", count) if self._is_numbered else []
            self._take(inputs[0][:count].reshape(-1, self._size), sequences)
            return count

        return self._graph.guarded(hand_over)

    def tag_values(self, key: str, count: int) -> list[Any]:
        """For `take`: the values of the tags with this key, on the first `count` items."""
        tags = self.get_tags_in_window(0, 0, count, pmt.intern(key))
        return [
            pmt.to_long(tag.value) if pmt.is_integer(tag.value) else pmt.to_double(tag.value)
            for tag in tags
        ]

    def stop(self) -> bool:
        self.has_stopped = True
        return True


class Handover:
    """A short queue from some BurstSinks, its `feeders`, to one BurstSource."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._queue: queue.Queue[Burst] = queue.Queue(4)
        self._is_closed = False
        self.feeders: list[BurstSink] = []
        self.passed = 0

    @property
    def is_empty(self) -> bool:
        return self._queue.empty()

    def close(self) -> None:
        """Take no more, and end the source once the queue is empty."""
        self._is_closed = True

    def put(self, burst: Burst) -> None:
        """Wait for room, unless the flowgraph stops."""
        while not (self._graph.is_stopping or self._is_closed):
            with suppress(queue.Full):
                self._queue.put(burst, timeout=0.1)
                return

    def fetch(self) -> Burst | None:
        is_last = self._is_closed or all(feeder.has_stopped for feeder in self.feeders)
        try:
            burst = self._queue.get(timeout=0.05)
        except queue.Empty:
            if is_last:
                raise StopIteration from None
            return None
        self.passed += 1
        return burst
