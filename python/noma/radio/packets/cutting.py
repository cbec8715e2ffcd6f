# SPDX-License-Identifier: GPL-3.0-or-later
"""Cutting a file or a pipe into packets."""

import secrets
import tempfile
from contextlib import ExitStack

from ... import _files
from ..recordings.stream import read_some
from .codec import IDLE, Kind, Packet

_KINDS = {
    (False, False): Kind.DATA,
    (True, False): Kind.LAST,
    (False, True): Kind.DATA_AGAIN,
    (True, True): Kind.LAST_AGAIN,
}


class Cutter:
    """One user's packets. After the end it repeats the end, for a receiver that missed it.

    With `will_rewind` it keeps a copy, as a pipe cannot be read twice and a file may change.
    """

    def __init__(
        self, stack: ExitStack, path: _files.PathLike, capacity: int, will_rewind: bool
    ) -> None:
        self._descriptor = 0
        if path != "-":
            with _files.explained("read", path):
                self._descriptor = stack.enter_context(open(path, "rb")).fileno()  # noqa: SIM115
        self._copy = stack.enter_context(tempfile.TemporaryFile()) if will_rewind else None  # noqa: SIM115
        self._is_replaying = False
        self._path = path
        self._capacity = capacity
        self._stream = secrets.randbits(32)
        self._offset = 0
        self.has_ended = False

    def _read(self, most: int) -> bytes | None:
        if self._copy and self._is_replaying:
            return self._copy.read(most)
        data = read_some(self._descriptor, most, self._path)
        if self._copy and data:
            self._copy.write(data)
        return data

    def next(self, comes_again: bool) -> Packet:
        data = b""
        while not self.has_ended and len(data) < self._capacity:
            fresh = self._read(self._capacity - len(data))
            if fresh is None:
                break
            data += fresh
            self.has_ended = not fresh
        if not data and not self.has_ended:
            return IDLE
        packet = Packet(self._stream, self._offset, data, _KINDS[self.has_ended, comes_again])
        self._offset += len(data)
        return packet

    def rewind(self) -> None:
        if self._copy:
            self._copy.seek(0)
        self._is_replaying = True
        self._offset = 0
        self.has_ended = False
