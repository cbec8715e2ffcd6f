# SPDX-License-Identifier: GPL-3.0-or-later
"""Timing by CPU time, best of several runs."""

import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks

from ..links.graph import Graph, Port

RUNS = 5


@dataclass(frozen=True)
class Row:
    name: str
    rate: float
    """Millions of `unit` a CPU second."""
    unit: str
    baseline: "Row | None" = None
    note: str = ""


def best_seconds(work: Callable[[], object], least: float = 0.03) -> float:
    """Return the CPU time of one call. Quick calls are timed many at once."""
    best = np.inf
    for _ in range(RUNS):
        calls, started = 0, time.process_time()
        while (spent := time.process_time() - started) < least:
            for _ in range(1 + calls):
                work()
            calls += 1 + calls
        best = min(best, spent / calls)
    return best


def flowgraph_rate(wire: Callable[[Graph], object], items: float, runs: int = RUNS) -> float:
    """Return millions of `items` a CPU second, over all threads of the wired flowgraph."""
    best = np.inf
    for _ in range(runs):
        graph = Graph()
        wire(graph)
        started = time.process_time()
        graph.run()
        best = min(best, time.process_time() - started)
    return items / best / 1e6


def repeated(graph: Graph, data: NDArray[Any], count: int) -> Port:
    """Return `count` items of `data`, over and over. A row is one item.

    Of the stock sources, a file in the page cache costs the least.
    """
    size = data.nbytes // len(data)
    with tempfile.NamedTemporaryFile() as file:
        file.write(data.tobytes() * (1 + (1 << 18) // data.nbytes))
        file.flush()
        source = blocks.file_source(size, file.name, True)
    return graph.add(blocks.head(size, count), graph.add(source))[0]


def discard(graph: Graph, block: Any, inputs: Sequence[Port], outputs: int = 1) -> None:
    for port in graph.add(block, inputs, outputs):
        graph.discard(port)


def block_rate(make: Callable[[], Any], data: NDArray[Any], count: int) -> float:
    """Return millions of input items per CPU second, from stock sources into stock sinks."""
    return flowgraph_rate(
        lambda graph: discard(graph, make(), [repeated(graph, data, count)]), count
    )


def noise(*shape: int) -> NDArray[np.complex64]:
    parts = np.random.default_rng(0).normal(0, 0.5**0.5, (*shape, 2))
    return parts.astype(np.float32).view(np.complex64)[..., 0]
