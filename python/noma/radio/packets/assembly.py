# SPDX-License-Identifier: GPL-3.0-or-later
"""Putting a file together from the packets that arrive."""

import bisect
import tempfile
from contextlib import ExitStack
from typing import BinaryIO

from .codec import Kind, Packet

_MAX_GAP = 1 << 36
_PIECE_BYTES = 1 << 16


class _File:
    """An output in which any place can be written."""

    settled = 0
    """The bytes before this can no longer be changed."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def write(self, offset: int, data: bytes) -> None:
        if offset != self._file.tell():
            self._file.seek(offset)
        self._file.write(data)

    def settle(self, end: int) -> None:
        """Say that nothing before `end` will be written again."""

    def close(self, length: int) -> None:
        if length > self._file.seek(0, 2):
            self.write(length - 1, b"\0")


class _Pipe(_File):
    """An output that goes in order. What is not yet settled waits in a temporary file."""

    def __init__(self, stack: ExitStack, pipe: BinaryIO) -> None:
        super().__init__(stack.enter_context(tempfile.TemporaryFile()))  # noqa: SIM115
        self._pipe = pipe
        self._origin = 0  # the temporary file's place in the whole

    def write(self, offset: int, data: bytes) -> None:
        super().write(offset - self._origin, data)

    def settle(self, end: int) -> None:
        self._file.seek(self.settled - self._origin)
        while self.settled < end:
            size = min(_PIECE_BYTES, end - self.settled)
            self._pipe.write(self._file.read(size).ljust(size, b"\0"))
            self.settled += size
        self._pipe.flush()  # a reader may be waiting
        if self._file.seek(0, 2) <= self.settled - self._origin:
            self._file.truncate(0)
            self._origin = self.settled

    def close(self, length: int) -> None:
        self.settle(length)


class Assembler:
    """Writes each packet at its place, and zeros where there is none. It keeps to the first
    transmission that it hears.

    A pipe gets each byte as soon as no earlier one can still come. A packet may come up to
    `lateness` bytes after its turn, or at any time if the file is being sent again.
    """

    def __init__(self, stack: ExitStack, file: BinaryIO, may_seek: bool, lateness: int = 0) -> None:
        self._output = _File(file) if may_seek else _Pipe(stack, file)
        self._lateness = lateness
        self._stream: int | None = None
        self.length = 0
        self.size: int | None = None
        """The file's, once its end has been heard."""
        self.gaps: list[range] = []
        self.damaged = 0
        self.is_over = self.heard_another = False

    @property
    def has_started(self) -> bool:
        return self._stream is not None

    def add(self, packet: Packet | None) -> None:
        if packet is None:
            self.damaged += 1
            return
        if packet.kind == Kind.IDLE:
            return
        self._stream = packet.stream if self._stream is None else self._stream
        if packet.stream != self._stream:
            self.is_over = self.heard_another = True
            return
        place = range(packet.offset, packet.offset + len(packet.data))
        self._extend_to(place)
        self._fill(place, packet.data)
        if packet.is_last:
            self.size = place.stop
            self.is_over = not packet.comes_again
        given_up = 0 if packet.comes_again else place.start - self._lateness
        hoped_for = self._gaps_after(max(given_up, self._output.settled))
        gaps = self.gaps[hoped_for : hoped_for + 1]
        self._output.settle(gaps[0].start if gaps else self.length)

    def close(self) -> None:
        """Write out what was waiting for the gaps."""
        self._output.close(self.length)

    def _gaps_after(self, offset: int) -> int:
        """Return the index of the first gap that reaches past `offset`."""
        return bisect.bisect_right(self.gaps, offset, key=lambda gap: gap.stop)

    def _extend_to(self, place: range) -> None:
        if place.start - self.length > _MAX_GAP:
            raise ValueError(
                f"a packet starts {place.start - self.length} bytes after the last, "
                f"and the limit is {_MAX_GAP}"
            )
        if place.stop > self.length:
            self.gaps.append(range(self.length, place.stop))
            self.length = place.stop

    def _fill(self, place: range, data: bytes) -> None:
        """Write the parts that are missing. A pipe's packets are cut anew when it is repeated."""
        first = max(place.start, self._output.settled)
        index = self._gaps_after(first)
        while first < place.stop and index < len(self.gaps) and self.gaps[index].start < place.stop:
            gap = self.gaps[index]
            start, stop = max(gap.start, first), min(gap.stop, place.stop)
            self._output.write(start, data[start - place.start : stop - place.start])
            left = [part for part in (range(gap.start, start), range(stop, gap.stop)) if part]
            self.gaps[index : index + 1] = left
            index += len(left)
