# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as bytes: SigMF's complex types, and blocks that read and write them."""

import os
import re
import select
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import gr

from ... import _files
from ...links.graph import Graph

RAW_TYPES = {".cf32": "cf32_le", ".cs16": "ci16_le", ".cs8": "ci8", ".cu8": "cu8"}
# Large buffers keep Python's share of the time small.
_BUFFER_SAMPLES = 1 << 17


class SampleType:
    def __init__(self, name: object) -> None:
        match = re.fullmatch(r"c(?:(f32|f64|[iu]32|[iu]16)_([lb]e)|([iu]8)(?:_[lb]e)?)", str(name))
        if not match:
            raise ValueError(
                f"the sample type {name!r} is not a complex one "
                "such as cf32_le, ci16_le, ci8 or cu8"
            )
        kind = match[1] or match[3]
        bits = int(kind[1:])
        self._part = np.dtype(f"{'>' if match[2] == 'be' else '<'}{kind[0]}{bits // 8}")
        self._scale = 1 if kind[0] == "f" else 2 ** (bits - 1) - 1
        self._middle = (2**bits - 1) / 2 if kind[0] == "u" else 0
        self.size = bits // 4

    def read(self, data: bytes) -> NDArray[np.complex64]:
        with np.errstate(over="ignore"):
            parts = np.frombuffer(data, self._part).astype(np.float32, copy=False)
        return (
            parts
            if self._scale == 1
            else (parts - np.float32(self._middle)) / np.float32(self._scale)
        ).view(np.complex64)

    def write(self, samples: NDArray[np.complex64]) -> bytes:
        parts = samples.view(np.float32)
        return (
            (parts if self._scale == 1 else np.rint(parts * self._scale + self._middle))
            .astype(self._part, copy=False)
            .tobytes()
        )


def read_some(descriptor: int, most: int, name: object) -> bytes | None:
    """Return what has arrived, b"" at the end, or None if a pipe stays quiet for a moment."""
    with _files.explained("read", str(name)):
        return os.read(descriptor, most) if select.select([descriptor], [], [], 0.1)[0] else None


class SampleReader(gr.sync_block):
    """Reads interleaved channels from where the file stands, for at most `limit` bytes."""

    def __init__(
        self,
        graph: Graph,
        descriptor: int,
        name: object,
        kind: SampleType,
        channels: int = 1,
        limit: int = 2**63,
    ) -> None:
        super().__init__("sample_reader", None, [np.complex64] * channels)
        self._graph, self._descriptor, self._name, self._kind, self._left = (
            graph,
            descriptor,
            name,
            kind,
            limit,
        )
        self._part = b""
        for port in range(channels):
            self.set_min_output_buffer(port, max(_BUFFER_SAMPLES // channels, 8192))

    def work(self, _: Any, outputs: list[NDArray[Any]]) -> int:
        return self._graph.guarded(lambda: self._read(outputs))

    def _read(self, outputs: list[NDArray[Any]]) -> int:
        size = self._kind.size * len(outputs)
        fresh = read_some(
            self._descriptor, min(len(outputs[0]) * size - len(self._part), self._left), self._name
        )
        if fresh is None:
            return 0
        if not fresh:
            if self._part:
                warnings.warn(f"{self._name} is truncated: it ends inside a sample", stacklevel=1)
            return int(gr.WORK_DONE)
        self._left -= len(fresh)
        data = self._part + fresh
        count = len(data) // size
        self._part = data[count * size :]
        for output, channel in zip(
            outputs,
            self._kind.read(data[: count * size]).reshape(count, len(outputs)).T,
            strict=True,
        ):
            output[:count] = channel
        return count


class SampleWriter(gr.sync_block):
    """Hands `write` the channels' samples, interleaved. It returns False to be asked again."""

    def __init__(
        self, graph: Graph, write: Callable[[bytes], object], kind: SampleType, channels: int
    ) -> None:
        super().__init__("sample_writer", [np.complex64] * channels, None)
        self._graph, self._write, self._kind = graph, write, kind
        self.count = 0

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        def write() -> int:
            if self._write(self._kind.write(np.stack(inputs, 1))) is False:
                return 0
            self.count += len(inputs[0])
            return len(inputs[0])

        return self._graph.guarded(write)
