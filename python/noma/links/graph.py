# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph that Ctrl-C stops, and whose Python blocks can report errors."""

from collections.abc import Callable, Sequence
from threading import Event, Thread
from typing import Any, NamedTuple

from gnuradio import blocks, gr


class Port(NamedTuple):
    block: Any
    number: int = 0


class Graph:
    def __init__(self, inside: Any = None) -> None:
        """Wire a flowgraph of its own, or the `inside` of a hierarchical block."""
        self.top = gr.top_block("gr-noma") if inside is None else inside
        self.is_stopping = False
        self._blocks: list[Any] = []  # GNU Radio does not keep Python blocks alive
        self._wires: list[tuple[Port, Any, int]] = []
        self._errors: list[Exception] = []

    def add(self, block: Any, inputs: Sequence[Port] = (), outputs: int = 1) -> list[Port]:
        """Connect `inputs` to the block's ports in order, and return its first outputs."""
        self._blocks.append(block)
        for number, port in enumerate(inputs):
            self.top.connect(tuple(port), (block, number))
            self._wires.append((port, block, number))
        return [Port(block, number) for number in range(outputs)]

    def discard(self, port: Port) -> None:
        self.add(
            blocks.null_sink(port.block.output_signature().sizeof_stream_item(port.number)), [port]
        )

    def allow_leftovers(self) -> None:
        """Tell the blocks so far that the streams are meant to end at different places."""
        for block in self._blocks:
            if hasattr(type(block), "_allow_leftovers"):
                block._allow_leftovers()

    def is_drained(self, port: Port) -> bool:
        """Whether, while it runs, every block on `port` has taken all that it has given."""
        written = port.block.nitems_written(port.number)
        return all(
            block.nitems_read(number) == written
            for source, block, number in self._wires
            if source == port
        )

    def guarded(self, work: Callable[[], int]) -> int:
        """Run a Python block's work. An exception ends the block, and run() raises it."""
        try:
            return work()
        except Exception as error:
            self._errors.append(error)
            return int(gr.WORK_DONE)

    def run(self, tick: Callable[[], bool | None] | None = None) -> None:
        """Run to the end, calling `tick` ten times a second. It returns True to stop."""
        # An event, as Ctrl-C inside Thread.join() leaves the thread looking finished.
        finished = Event()

        def wait() -> None:
            gr.top_block_wait_unlocked(self.top._impl)
            finished.set()

        waiter = Thread(target=wait, daemon=True)
        try:
            self.top.start()
            waiter.start()
            while not finished.is_set() and not self._errors:
                finished.wait(0.1)
                if tick and tick():
                    break
        finally:
            self.is_stopping = True
            self.top.stop()
            waiter.join() if waiter.ident else wait()
        if self._errors:
            raise self._errors[0]
