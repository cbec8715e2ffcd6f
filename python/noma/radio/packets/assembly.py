# SPDX-License-Identifier: GPL-3.0-or-later
"""Putting a file together from the packets that arrive."""

from typing import BinaryIO

from .codec import Kind, Packet

_MAX_GAP = 1 << 36
_ZEROS = bytes(1 << 16)


class Assembler:
    """Writes each packet at its place, and zeros where there is none. It keeps to the first
    transmission that it hears."""

    def __init__(self, file: BinaryIO, may_seek: bool) -> None:
        self._file = file
        self._may_seek = may_seek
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
        if place.start >= self.length:
            self._skip_to(place.start)
            self._file.write(packet.data)
            self.length = place.stop
            if not self._may_seek:  # a reader may be waiting
                self._file.flush()
        elif self._may_seek:
            self._fill(place, packet.data)
        if packet.kind == Kind.LAST:
            self.size, self.is_over = place.stop, True

    def _skip_to(self, offset: int) -> None:
        gap = range(self.length, offset)
        if len(gap) > _MAX_GAP:
            raise ValueError(
                f"a packet starts {len(gap)} bytes after the last, and the limit is {_MAX_GAP}"
            )
        if not gap:
            return
        self.gaps.append(gap)
        if self._may_seek:
            self._file.seek(offset - 1)
            gap = gap[-1:]
        for start in gap[:: len(_ZEROS)]:
            self._file.write(_ZEROS[: offset - start])

    def _fill(self, place: range, data: bytes) -> None:
        for index, gap in enumerate(self.gaps):
            if gap.start <= place.start < place.stop <= gap.stop:
                self.gaps[index : index + 1] = filter(
                    None, (range(gap.start, place.start), range(place.stop, gap.stop))
                )
                self._file.seek(place.start)
                self._file.write(data)
                self._file.seek(self.length)
                return
