# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files, pipes or test data, a burst at a time."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack

from .. import _checks, _files
from ..links import Scenario
from ..links.graph import Graph
from .bridges import Burst, BurstSource
from .devices.errors import ListenersLeft
from .known import known_messages
from .modem import Modem
from .packets import IDLE, Cutter, PacketCodec
from .sinks import Sink, deserted, is_recording, open_sink
from .tuning import Tuning

MAX_BURSTS = 2**31 - 1
_DEFAULT = Tuning()

Progress = Callable[[int], None]


class _Carousel:
    """Every user's file, `passes` times over, or without end if that is 0."""

    def __init__(
        self, stack: ExitStack, modem: Modem, files: Sequence[_files.PathLike], passes: int
    ) -> None:
        self._codecs = [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
        self._cutters = [
            Cutter(stack, path, codec.capacity, will_rewind=passes != 1)
            for path, codec in zip(files, self._codecs, strict=True)
        ]
        self._passes = passes
        self._pass = 1
        self._bursts = 0
        self.bursts_a_pass: int | None = None
        """Known once the second has begun."""

    def fetch(self) -> Burst | None:
        if all(cutter.has_ended for cutter in self._cutters):
            if self._pass == self._passes:
                raise StopIteration
            self.bursts_a_pass = self.bursts_a_pass or self._bursts
            self._pass += 1
            for cutter in self._cutters:
                cutter.rewind()
        has_news = False
        messages = []
        for cutter, codec in zip(self._cutters, self._codecs, strict=True):
            had_ended = cutter.has_ended
            packet = cutter.next(comes_again=self._pass != self._passes)
            has_news |= not had_ended and packet is not IDLE
            messages.append(codec.encode(packet))
        if not has_news:
            return None
        self._bursts += 1
        return Burst(messages)


def _run(graph: Graph, name: str, sink: Sink, progress: Progress, owed: Callable[[], float]) -> int:
    """ZeroMQ's receivers are free to leave once they have had the bursts that are `owed`."""
    try:
        graph.run(lambda: progress(sink.bursts))
        sink.finish()
    except ListenersLeft:
        if sink.bursts < owed():
            raise deserted(name, sink) from None
    return sink.bursts


def _refuse_endless_recording(name: str, count: int) -> None:
    if count == 0 and is_recording(name):
        raise ValueError(f"{name} is a recording, so it must have an end: give a number")


def transmit(
    scenario: Scenario | _files.PathLike,
    files: Sequence[_files.PathLike],
    sink: _files.PathLike,
    tuning: Tuning = _DEFAULT,
    progress: Progress = lambda bursts: None,
    repeat: int = 1,
) -> int:
    """Send one file to each user, where "-" is standard input. Return the number of bursts,
    once the last has left.

    The files are sent `repeat` times in all, so that a receiver can fill its gaps. 0 goes on
    until Ctrl-C, or until ZeroMQ's receivers have left.
    """
    name, graph = os.fspath(sink), Graph()
    modem, tuning = Modem(scenario).for_sending(tuning)
    if len(files) != modem.users or list(files).count("-") > 1:
        raise ValueError(
            f"there must be one file for each of the {modem.users} users, "
            f"and at most one '-', not {len(files)} files"
        )
    repeat = _checks.integer("repeat", repeat, 0)
    _refuse_endless_recording(name, repeat)
    with ExitStack() as stack:
        carousel = _Carousel(stack, modem, files, repeat)
        source = BurstSource(graph, modem.message_bits, carousel.fetch)
        opened = open_sink(
            graph, stack, name, tuning, modem, graph.add(source, outputs=modem.users)
        )
        return _run(graph, name, opened, progress, lambda: carousel.bursts_a_pass or float("inf"))


def transmit_test(
    scenario: Scenario | _files.PathLike,
    sink: _files.PathLike,
    tuning: Tuning = _DEFAULT,
    bursts: int = 100,
    progress: Progress = lambda bursts: None,
) -> int:
    """Send bursts of known data, for `receive_test`. 0 goes on as in `transmit`."""
    name, graph = os.fspath(sink), Graph()
    modem, tuning = Modem(scenario).for_sending(tuning)
    bursts = _checks.integer("bursts", bursts, 0, MAX_BURSTS)
    _refuse_endless_recording(name, bursts)
    with ExitStack() as stack:
        messages = known_messages(graph, modem, range(bursts or MAX_BURSTS))
        opened = open_sink(graph, stack, name, tuning, modem, messages)
        return _run(graph, name, opened, progress, lambda: float("inf") if bursts else 0)
