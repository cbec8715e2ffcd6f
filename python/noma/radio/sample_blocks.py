# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that hand samples between Python and a flowgraph."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import gr

from ..links.graph import Graph
from .recordings.samples import Samples

# Large buffers keep Python's share of the time small.
_BUFFER_SAMPLES = 1 << 19


class SampleReader(gr.sync_block):
    """Gives out `pieces`, in which None is a short wait."""

    def __init__(self, graph: Graph, pieces: Iterator[Samples | None], channels: int) -> None:
        super().__init__("sample_reader", None, [np.complex64] * channels)
        self._graph = graph
        self._pieces = pieces
        self._waiting: Samples = np.empty((0, channels), np.complex64)
        buffer = max(_BUFFER_SAMPLES // channels, 8192)
        for port in range(channels):
            self.set_min_output_buffer(port, buffer)
        self.set_output_multiple(buffer // 2)  # so that it waits for room, and is seldom called

    def work(self, _: Any, outputs: list[NDArray[Any]]) -> int:
        return self._graph.guarded(lambda: self._read(outputs))

    def _read(self, outputs: list[NDArray[Any]]) -> int:
        if not len(self._waiting):
            try:
                piece = next(self._pieces)
            except StopIteration:
                return int(gr.WORK_DONE)
            if piece is None:
                return 0
            self._waiting = piece
        count = min(len(outputs[0]), len(self._waiting))
        for output, channel in zip(outputs, self._waiting[:count].T, strict=True):
            output[:count] = channel
        self._waiting = self._waiting[count:]
        return count


class SampleWriter(gr.sync_block):
    """Lends its input to `write`, which returns False to be asked again."""

    def __init__(self, graph: Graph, write: Callable[[Samples], object], channels: int) -> None:
        super().__init__("sample_writer", [np.complex64] * channels, None)
        self._graph = graph
        self._write = write

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        def write() -> int:
            rows = np.stack(inputs, 1) if len(inputs) > 1 else inputs[0][:, None]
            return 0 if self._write(rows) is False else len(rows)

        return self._graph.guarded(write)
