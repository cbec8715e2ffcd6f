# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph that Ctrl-C stops, and whose Python blocks can report errors."""

from collections.abc import Callable, Sequence
from threading import Event, Thread
from typing import Any, NamedTuple

from gnuradio import blocks, gr

from .. import _native


class Port(NamedTuple):
    block: Any
    number: int = 0


class _ThreadForEachBlock:
    """GNU Radio's own scheduler."""

    def __init__(self, top: Any) -> None:
        self.start = top.start
        self.stop = top.stop
        self._top = top

    def wait(self) -> None:
        gr.top_block_wait_unlocked(self._top._impl)


def _is_a_stream_block(block: Any) -> bool:
    """Whether it is one of this module's compiled ones."""
    return hasattr(type(block), "_allow_leftovers")


class Graph:
    def __init__(self, inside: Any = None) -> None:
        """Wire a flowgraph of its own, or the `inside` of a hierarchical block."""
        self._top = gr.top_block("gr-noma") if inside is None else inside
        self.is_stopping = False
        self._blocks: list[Any] = []  # GNU Radio does not keep Python blocks alive
        self._wires: list[tuple[Port, Any, int]] = []
        self._knows_all_wires = True
        self._errors: list[Exception] = []

    @property
    def top(self) -> Any:
        """GNU Radio's flowgraph, for connections that `add` cannot make."""
        self._knows_all_wires = False
        return self._top

    def add(self, block: Any, inputs: Sequence[Port] = (), outputs: int = 1) -> list[Port]:
        """Connect `inputs` to the block's ports in order, and return its first outputs."""
        self._blocks.append(block)
        for number, port in enumerate(inputs):
            self._top.connect(tuple(port), (block, number))
            self._wires.append((port, block, number))
        return [Port(block, number) for number in range(outputs)]

    def discard(self, port: Port) -> None:
        self.add(
            blocks.null_sink(port.block.output_signature().sizeof_stream_item(port.number)), [port]
        )

    def allow_leftovers(self) -> None:
        """Tell the blocks so far that the streams are meant to end at different places."""
        for block in self._blocks:
            if _is_a_stream_block(block):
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

    def _serial_scheduler(self) -> _native.SerialScheduler | None:
        """Return one, unless the flowgraph has something that only GNU Radio's can run."""
        places = {id(block): place for place, block in enumerate(self._blocks)}
        is_plain = self._knows_all_wires and len(places) == len(self._blocks)
        if not is_plain or not all(
            _is_a_stream_block(block) or isinstance(block, _native.random_bits)
            for block in self._blocks
        ):
            return None
        inputs: list[list[tuple[int, int]]] = [[] for _ in self._blocks]
        for source, block, _ in self._wires:
            if places.get(id(source.block), len(places)) >= places[id(block)]:
                return None
            inputs[places[id(block)]].append((places[id(source.block)], source.number))
        return _native.SerialScheduler(list(zip(self._blocks, inputs, strict=True)))

    def run(self, tick: Callable[[], bool | None] | None = None, *, threads: bool = True) -> None:
        """Run to the end, calling `tick` ten times per second. It returns True to stop.

        Without `threads`, the blocks take turns on one thread if they can.
        """
        serial = None if threads else self._serial_scheduler()
        scheduler = serial or _ThreadForEachBlock(self._top)
        # An event, as Ctrl-C inside Thread.join() leaves the thread looking finished.
        finished = Event()

        def wait() -> None:
            try:
                scheduler.wait()
            except RuntimeError as error:
                self._errors.append(error)
            finished.set()

        waiter = Thread(target=wait, daemon=True)
        try:
            scheduler.start()
            waiter.start()
            while not finished.is_set() and not self._errors:
                finished.wait(0.1)
                if tick and tick():
                    break
        finally:
            self.is_stopping = True
            scheduler.stop()
            if waiter.ident:
                waiter.join()
            else:
                wait()
        if self._errors:
            raise self._errors[0]
