# SPDX-License-Identifier: GPL-3.0-or-later
"""Carrying a file over a simulated link, a buffer at a time."""

import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import gr

from .. import _files, _native
from .graph import Graph


class Ranges(list[tuple[int, int]]):
    """Rising numbers, as (first, last) runs. Only the first thousand runs are listed."""

    total = 0
    _last = -2

    def add(self, first: int, last: int) -> None:
        first = max(first, self._last + 1)
        if first > last:
            return
        if self and self[-1][1] + 1 == first:
            self[-1] = self[-1][0], last
        elif len(self) < 1000:
            self.append((first, last))
        self.total += last - first + 1
        self._last = last

    def __str__(self) -> str:
        text = ", ".join(f"{a}-{b}" if a != b else str(a) for a, b in self[:12])
        return text + (f" and more ({self.total} in all)" if len(self) > 12 else "")


@dataclass
class FileReport:
    path: str
    size: int
    lost_frames: Ranges = field(default_factory=Ranges)
    """The frames, counted from 0, in which the file's bits arrived wrong."""


class _Source(gr.sync_block):
    def __init__(self, graph: Graph, fill: Callable[[NDArray[Any]], int]) -> None:
        super().__init__("file_bits", None, [np.uint8])
        self._graph, self._fill = graph, fill

    def work(self, _: Any, outputs: list[NDArray[Any]]) -> int:
        return self._graph.guarded(lambda: self._fill(outputs[0]))


class _Sink(gr.sync_block):
    def __init__(self, graph: Graph, take: Callable[[NDArray[Any]], int], is_soft: bool) -> None:
        super().__init__("file_check", [np.float32 if is_soft else np.uint8], None)
        self._graph, self._take = graph, take

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        return self._graph.guarded(lambda: self._take(inputs[0]))


class Transfer:
    """One user's file. It is scrambled, so that its content cannot bias the signal."""

    def __init__(
        self,
        stack: ExitStack,
        path: _files.PathLike,
        out: _files.PathLike | None,
        user: int,
        frame_bits: int,
        seed: int,
    ) -> None:
        with _files.explained("read", path):
            self._file: IO[bytes] = stack.enter_context(open(path, "rb"))  # noqa: SIM115
            status = os.fstat(self._file.fileno())
            if stat.S_ISCHR(status.st_mode) and not os.path.samefile(path, os.devnull):
                raise ValueError(f"cannot send {path}: it is a device, with no end")
            if not stat.S_ISREG(status.st_mode) or status.st_size == 0:  # a pipe is read twice
                copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                shutil.copyfileobj(self._file, copy)
                copy.flush()
                self._file = copy
        self._output = None
        if out is not None:
            with _files.explained("make the folder", out):
                Path(out).mkdir(parents=True, exist_ok=True)
            self._output = stack.enter_context(_files.replacing(Path(out, f"user{user}.bin")))
        self.report = FileReport(str(path), os.fstat(self._file.fileno()).st_size)
        self.frames = -(-8 * self.report.size // frame_bits)
        self._user = user
        self._frame_bits = frame_bits
        self._seed = seed
        self._sent = self._received = 0
        self._leftover = np.zeros(0, np.uint8)

    def _read(self, first: int, count: int) -> NDArray[np.uint8]:
        """Return the file's bits from `first`, with zeros past its end."""
        size = max(0, min(-(-(first + count) // 8), self.report.size) - first // 8)
        with _files.explained("read", self.report.path):
            data = os.pread(self._file.fileno(), size, first // 8)
        if len(data) != size:
            raise ValueError(f"{self.report.path} shrank while it was being sent")
        return np.unpackbits(np.frombuffer(data or b"\0", np.uint8), count=first % 8 + count)[
            first % 8 :
        ]

    def _mask(self, first: int, count: int) -> NDArray[np.uint8]:
        return _native.draw_bits(self._seed, self._user, first, count)

    def source(self, graph: Graph, bits: int) -> Any:
        def fill(room: NDArray[Any]) -> int:
            count = min(len(room), bits - self._sent)
            room[:count] = self._read(self._sent, count) ^ self._mask(self._sent, count)
            self._sent += count
            return count or int(gr.WORK_DONE)

        return _Source(graph, fill)

    def sink(self, graph: Graph, is_soft: bool) -> Any:
        def take(items: NDArray[Any]) -> int:
            first = self._received
            count = min(len(items), 8 * self.report.size - first)
            bits = (items[:count] > 0) ^ self._mask(first, count)
            for frame in np.unique(
                (first + np.flatnonzero(bits != self._read(first, count))) // self._frame_bits
            ):
                self.report.lost_frames.add(int(frame), int(frame))
            self._received += count
            whole, self._leftover = np.split(
                np.append(self._leftover, bits), [(first % 8 + count) // 8 * 8]
            )
            if self._output:
                self._output.write(np.packbits(whole).tobytes())
            return len(items)

        return _Sink(graph, take, is_soft)
