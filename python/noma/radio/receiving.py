# SPDX-License-Identifier: GPL-3.0-or-later
"""Receiving one user's file."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from .. import _checks, _files
from ..blocks.burst import BurstStatus, burst_receiver
from ..links import Scenario
from ..links.graph import Graph
from .bridges import BurstSink
from .destination import MAX_WAITING, Destination, Slot
from .known import wrong_bits
from .modem import Modem
from .packets import Assembler, PacketCodec
from .patience import Patience
from .sources import Source, open_source
from .tuning import Tuning

_DEFAULT = Tuning()
# Any other data differs from the test data in half its bits.
_MOST_WRONG_IN_TEST_DATA = 0.2


@dataclass(frozen=True)
class Reception:
    status: BurstStatus
    damaged: int
    """Bursts that were found, but whose packet failed its CRC."""
    length: int
    """The bytes written. Those in `gaps` are zeros."""
    gaps: list[range]
    has_end: bool
    sample_rate: float
    heard_another: bool
    """Whether a second transmission followed. Only the first is kept."""
    is_inverted: bool = False
    """Whether the spectrum was, as when I and Q are swapped."""
    seen: str = ""
    """What the source held, in words, if nothing decoded."""

    @property
    def is_whole(self) -> bool:
        return self.has_end and not self.gaps


class _NothingHeard(Exception):
    """Leaves any earlier file at the output's path as it was."""


class _Listener:
    """The flowgraph from one or two sources to a user's file."""

    def __init__(
        self, graph: Graph, stack: ExitStack, sources: list[Source], user: int, out: _files.PathLike
    ) -> None:
        self._sources = sources
        self._user = user
        self._modem = modem = sources[0].modem
        self._codec = PacketCodec(user, modem.message_bits[user - 1])
        output = sys.stdout.buffer if out == "-" else stack.enter_context(_files.replacing(out))
        lateness = MAX_WAITING * self._codec.capacity if modem.relayed else 0
        self.file = Assembler(stack, output, out != "-" and output.seekable(), lateness)
        self._synchroniser = self._connect(graph)

    def _connect(self, graph: Graph) -> burst_receiver:
        modem = self._modem
        direct = self._sources[0]
        relayed = self._sources[-1]
        if modem.relayed:
            onward = Modem(modem.scenario, slot=1).at(relayed.modem.format.rate_ratio)
            slots = [Slot(modem, direct.antennas), Slot(onward, relayed.antennas)]
            return Destination(graph, modem.relayed, slots, self.file.add).synchronisers[0]
        synchroniser, messages = modem.receiver(graph, direct.antennas, [self._user])
        sink = BurstSink(graph, modem.message_bits[self._user - 1], self._take, is_numbered=True)
        graph.add(sink, [messages[self._user]])
        return synchroniser

    def _take(self, rows: NDArray[Any], sequences: list[int]) -> None:
        for row, sequence, packet in zip(rows, sequences, self._codec.decode(rows), strict=True):
            self.file.add(packet)
            is_unexplained = packet is None and not self.file.has_started
            if is_unexplained and self._is_test_data(sequence, row):
                raise ValueError("the bursts carry the known data of tx --test: use rx --test")
        self._sources[0].survey.is_done = self.file.has_started

    def _is_test_data(self, sequence: int, bits: NDArray[Any]) -> bool:
        return bool(wrong_bits(self._user, sequence, bits).mean() < _MOST_WRONG_IN_TEST_DATA)

    def reception(self) -> Reception:
        file, source = self.file, self._sources[0]
        return Reception(
            status=source.status(self._synchroniser),
            damaged=file.damaged,
            length=file.length,
            gaps=list(file.gaps),
            has_end=file.size is not None,
            sample_rate=source.sample_rate,
            heard_another=file.heard_another,
            is_inverted=self._synchroniser.is_inverted(),
        )

    def should_stop(self, now: Reception, patience: Patience) -> bool:
        if now.is_whole or (self.file.is_over and not self._modem.relayed):
            return True
        if not any(source.is_live for source in self._sources):
            return False
        is_quiet = patience.has_run_out(self._sources[0], now.status, now.damaged + now.length)
        return is_quiet or self._modem.mismatch(now.status) is not None


def _open_sources(
    graph: Graph, stack: ExitStack, names: list[str], tuning: Tuning, modem: Modem
) -> list[Source]:
    _checks.integer("the number of sources", len(names), 1, 2 if modem.relayed else 1)
    modems = [modem, *(Modem(modem.scenario, slot=1) for _ in names[1:])]
    return [
        open_source(graph, stack, name, tuning, each)
        for name, each in zip(names, modems, strict=True)
    ]


def receive(
    scenario: Scenario | _files.PathLike,
    user: int,
    source: _files.PathLike | Sequence[_files.PathLike],
    out: _files.PathLike,
    tuning: Tuning = _DEFAULT,
    timeout: float = 10,
    progress: Callable[[Reception], None] = lambda reception: None,
) -> Reception:
    """Write one user's file to `out`, where "-" is standard output.

    A radio is heard until the file is whole or has been sent for the last time, or for
    `timeout` seconds after its last burst, or until Ctrl-C. With a relay, `source` may be
    two: the source's and the relay's.
    """
    modem, graph = Modem(scenario, tuning.samples_per_symbol), Graph()
    user = _checks.integer("user", user, 1, modem.users)
    names = [source] if isinstance(source, str | os.PathLike) else source
    patience = Patience(timeout)
    interruption = None
    with suppress(_NothingHeard), ExitStack() as stack:
        sources = _open_sources(graph, stack, [os.fspath(name) for name in names], tuning, modem)
        listener = _Listener(graph, stack, sources, user, out)

        def tick() -> bool:
            now = listener.reception()
            progress(now)
            return listener.should_stop(now, patience)

        try:
            graph.run(tick)
        except KeyboardInterrupt as error:
            interruption = error
        listener.file.close()
        result = listener.reception()
        if cause := modem.mismatch(result.status):
            raise ValueError(cause)
        if not listener.file.has_started:
            result = replace(result, seen=sources[0].describe())
            raise _NothingHeard
    if interruption and result.seen:
        if sources[0].survey.samples:
            interruption.args = (f"nothing was decoded. It had seen {result.seen}",)
        raise interruption
    return result
