# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes from a file, a pipe or an archive, and the recording that a reader makes of them."""

import lzma
import os
import select
import stat
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from ... import _files
from .samples import Samples, SampleType

PIECE_BYTES = 1 << 21
MAX_CHANNELS = 64
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)

Pieces = Iterator[bytes | None]
"""None says that a pipe has been quiet for a moment."""


class Recording(NamedTuple):
    path: Path
    channels: int
    sample_rate: float | None
    samples: Callable[[], Iterator[Samples | None]]
    """Reads it from its start. A pipe can be read only once."""
    choice: str = ""
    """What was assumed, if the file could be read in other ways too."""


@contextmanager
def reading(name: _files.PathLike) -> Iterator[None]:
    """Turn any failure to read or to unpack into a ValueError."""
    try:
        with _files.explained("read", name):
            yield
    except _DAMAGE as error:
        raise ValueError(f"{name} is truncated or damaged: {error}") from None


def read_some(descriptor: int, most: int, name: object) -> bytes | None:
    """Return what has arrived, b"" at the end, or None if a pipe stays quiet for a moment."""
    with _files.explained("read", str(name)):
        return os.read(descriptor, most) if select.select([descriptor], [], [], 0.1)[0] else None


class Stream:
    """Reads in order. `length` is None for a pipe, which cannot go back."""

    def __init__(self, file: IO[bytes], name: _files.PathLike, length: int | None) -> None:
        self._file = file
        self._ahead = b""
        self.path = Path(name)
        self.length = length
        self.position = 0

    @classmethod
    def of_file(cls, file: IO[bytes], name: _files.PathLike) -> "Stream":
        """`file` must have no buffer."""
        facts = os.fstat(file.fileno())
        return cls(file, name, facts.st_size if stat.S_ISREG(facts.st_mode) else None)

    def peek(self, count: int) -> bytes:
        """Return the next bytes, and fewer only at the end."""
        with reading(self.path):
            while len(self._ahead) < count and (more := self._file.read(count - len(self._ahead))):
                self._ahead += more
        return self._ahead[:count]

    def read(self, count: int) -> bytes:
        data = self.peek(count)
        self._ahead = self._ahead[count:]
        self.position += len(data)
        return data

    def go_to(self, position: int) -> None:
        if self.length is None:
            while self.position < position and self.read(
                min(position - self.position, PIECE_BYTES)
            ):
                pass
        elif position != self.position:
            self._ahead, self.position = b"", min(position, self.length)
            with reading(self.path):
                self._file.seek(self.position)

    def pieces(self, start: int, size: int | None = None) -> Pieces:
        """Yield `size` bytes from `start`, or all that there are."""
        self.go_to(start)
        while size is None or self.position < start + size:
            most = PIECE_BYTES if size is None else min(PIECE_BYTES, start + size - self.position)
            if self.length is None and not self._ahead:
                piece = read_some(self._file.fileno(), most, self.path)
                self.position += len(piece or b"")
            else:
                piece = self.read(min(most, len(self._ahead)) or most)
            if piece == b"":
                return
            yield piece


def whole_rows(pieces: Iterable[bytes | None], size: int, name: object) -> Pieces:
    """Cut bytes anew, at multiples of `size`."""
    rest = b""
    for piece in pieces:
        data = rest + (piece or b"")
        whole = len(data) // size * size
        rest = data[whole:]
        yield data[:whole] or None
    if rest:
        warnings.warn(f"{name} is truncated: it ends inside a sample", stacklevel=1)


def interleaved(
    pieces: Iterable[bytes | None], kind: SampleType, channels: int, name: object
) -> Iterator[Samples | None]:
    for data in whole_rows(pieces, kind.size * channels, name):
        yield None if data is None else kind.read(data).reshape(-1, channels)
