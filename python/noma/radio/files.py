# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending and receiving files and pipes, a burst at a time."""

import os
import secrets
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

from .. import _checks, _files
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.graph import Graph
from .bridges import Burst, BurstSink, BurstSource
from .destination import Destination, Slot
from .devices.radios import Tuning
from .endpoints import open_source, send_to
from .modem import Modem
from .packets import IDLE, Assembler, Kind, Packet, PacketCodec
from .recordings.samples import read_some

_DEFAULT = Tuning()


class _Reader:
    """One user's packets. After the end it repeats the end, for a receiver that missed it."""

    def __init__(self, stack: ExitStack, path: _files.PathLike, capacity: int) -> None:
        with _files.explained("read", path):
            self._descriptor = 0 if path == "-" else stack.enter_context(open(path, "rb")).fileno()  # noqa: SIM115
        self._path, self._capacity = path, capacity
        self._stream, self._offset = secrets.randbits(32), 0
        self.has_ended = False

    def next(self) -> Packet:
        data = b""
        while not self.has_ended and len(data) < self._capacity:
            if (
                fresh := read_some(self._descriptor, self._capacity - len(data), self._path)
            ) is None:
                break
            data += fresh
            self.has_ended = not fresh
        if not data and not self.has_ended:
            return IDLE
        self._offset += len(data)
        return Packet(
            self._stream, self._offset - len(data), data, Kind.LAST if self.has_ended else Kind.DATA
        )


def transmit(
    scenario: Scenario | _files.PathLike,
    files: Sequence[_files.PathLike],
    sink: _files.PathLike,
    tuning: Tuning = _DEFAULT,
    progress: Callable[[int], None] = lambda bursts: None,
) -> int:
    """Send one file to each user, where "-" is standard input. Return the number of bursts."""
    modem, graph, bursts = Modem(scenario, tuning.samples_per_symbol), Graph(), 0
    if len(files) != modem.users or list(files).count("-") > 1:
        raise ValueError(
            f"there must be one file for each of the {modem.users} users, "
            f"and at most one '-', not {len(files)} files"
        )
    codecs = [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
    with ExitStack() as stack:
        readers = [
            _Reader(stack, path, codec.capacity) for path, codec in zip(files, codecs, strict=True)
        ]

        def fetch() -> Burst | None:
            nonlocal bursts
            had_ended = [reader.has_ended for reader in readers]
            if all(had_ended):
                raise StopIteration
            packets = [reader.next() for reader in readers]
            if all(
                ended or packet is IDLE for ended, packet in zip(had_ended, packets, strict=True)
            ):
                return None
            bursts += 1
            return Burst(
                [codec.encode(packet) for codec, packet in zip(codecs, packets, strict=True)]
            )

        messages = graph.add(BurstSource(graph, modem.message_bits, fetch), outputs=modem.users)
        send_to(graph, stack, os.fspath(sink), tuning, modem, messages)
        graph.run(lambda: progress(bursts))
    return bursts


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

    @property
    def is_whole(self) -> bool:
        return self.has_end and not self.gaps


class Patience:
    """Tells when a count that had started to rise has stood still for `seconds`."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._count, self._since = seconds, 0, 0.0

    def has_run_out(self, count: int) -> bool:
        if count != self._count:
            self._count, self._since = count, time.monotonic()
        return count > 0 and time.monotonic() - self._since > self._seconds


class _NothingHeard(Exception):
    """Leaves any earlier file at the output's path as it was."""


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

    A radio is heard until the file ends, or for `timeout` seconds after its last burst, or
    until Ctrl-C. With a relay, `source` may be two: the source's and the relay's.
    """
    modem, graph = Modem(scenario, tuning.samples_per_symbol), Graph()
    user = _checks.integer("user", user, 1, modem.users)
    names = [
        os.fspath(name) for name in ([source] if isinstance(source, str | os.PathLike) else source)
    ]
    is_relayed = modem.relayed is not None
    _checks.integer("the number of sources", len(names), 1, 1 + is_relayed)
    patience = Patience(_checks.number("timeout", timeout, 0))
    interruption = None
    with suppress(_NothingHeard), ExitStack() as stack:
        sources = [
            open_source(graph, stack, name, tuning, modem.usual_rx_antennas) for name in names
        ]
        output = sys.stdout.buffer if out == "-" else stack.enter_context(_files.replacing(out))
        file = Assembler(output, out != "-" and output.seekable())
        codec = PacketCodec(user, modem.message_bits[user - 1])

        def take(rows: Any, _: object) -> None:
            for packet in codec.decode(rows):
                file.add(packet)

        if modem.relayed:
            onward = Modem(modem.scenario, tuning.samples_per_symbol, 1)
            slots = [Slot(modem, sources[0].antennas), Slot(onward, sources[-1].antennas)]
            synchroniser = Destination(graph, modem.relayed, slots, file.add).synchronisers[0]
        else:
            synchroniser, messages = modem.receiver(graph, sources[0].antennas, [user])
            graph.add(BurstSink(graph, modem.message_bits[user - 1], take), [messages[user]])

        def reception() -> Reception:
            return Reception(
                synchroniser.status(),
                file.damaged,
                file.length,
                file.gaps,
                file.size is not None,
                sources[0].sample_rate,
                file.heard_another,
            )

        def tick() -> bool:
            progress(now := reception())
            is_quiet = patience.has_run_out(
                now.status.found + now.status.foreign + now.damaged + now.length
            )
            has_ended = now.is_whole or (file.is_over and not is_relayed)
            return has_ended or (
                any(each.is_live for each in sources)
                and (is_quiet or modem.mismatch(now.status) is not None)
            )

        try:
            graph.run(tick)
        except KeyboardInterrupt as error:
            interruption = error
        result = reception()
        if cause := modem.mismatch(result.status):
            raise ValueError(cause)
        if not file.has_started:
            raise _NothingHeard
    if interruption and not file.has_started:
        raise interruption
    return result
