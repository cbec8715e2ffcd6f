# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files, with I on the left and Q on the right. More antennas are more such pairs.

scipy.io.wavfile holds a whole file in memory, and before 1.14 knows no RF64.
"""

import struct
import warnings
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from .samples import Samples, SampleType
from .stream import MAX_CHANNELS, Pieces, Recording, Stream, interleaved, whole_rows

_PCM = 1
_FLOAT = 3
_EXTENSIBLE = 0xFFFE
_TYPES = {
    (_PCM, 8): "cu8",
    (_PCM, 16): "cs16",
    (_PCM, 32): "cs32",
    (_FLOAT, 32): "cf32",
    (_FLOAT, 64): "cf64",
}
_UNKNOWN_SIZE = 0xFFFFFFFF
_MAX_CHUNKS = 1000


class _Layout(NamedTuple):
    kind: SampleType
    channels: int
    sample_rate: int
    has_three_bytes: bool


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RF64", b"BW64") and head[8:12] == b"WAVE"


def _layout(chunk: bytes) -> _Layout:
    tag, tracks, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunk)
    if tag == _EXTENSIBLE:
        (tag,) = struct.unpack_from("<H", chunk, 24)
    if tracks % 2 or not 0 < tracks <= 2 * MAX_CHANNELS:
        raise ValueError(
            f"it has {tracks} track{'s' * (tracks != 1)}, and I and Q need a pair for each of up "
            f"to {MAX_CHANNELS} antennas: record the baseband, not the audio"
        )
    has_three_bytes = (tag, bits) == (_PCM, 24)
    name = "cs32" if has_three_bytes else _TYPES.get((tag, bits))
    if name is None:
        raise ValueError(f"its samples have encoding {tag} and {bits} bits, not PCM or float")
    return _Layout(SampleType(name), tracks // 2, rate, has_three_bytes)


def _find_samples(stream: Stream) -> tuple[_Layout, int]:
    """Go to the first sample. Return the layout, and the bytes that the header promises."""
    stream.go_to(12)
    layout, long_size = None, None
    for _ in range(_MAX_CHUNKS):
        name, size = struct.unpack("<4sI", stream.read(8))
        if name == b"data":
            if layout is None:
                raise ValueError("its samples come before their format")
            return layout, long_size if size == _UNKNOWN_SIZE and long_size else size
        end = stream.position + size + size % 2
        if name == b"fmt ":
            layout = _layout(stream.read(min(size, 40)))
        elif name == b"ds64":
            (long_size,) = struct.unpack_from("<Q", stream.read(16), 8)
        stream.go_to(end)
    raise ValueError(f"it has no samples in its first {_MAX_CHUNKS} chunks")


def _true_size(stream: Stream, promised: int) -> int | None:
    """Return None for all that follows, as some recorders die or pass 4 GiB without a word."""
    if promised in (0, _UNKNOWN_SIZE) or stream.length is None:
        return None
    present = stream.length - stream.position
    if present < promised:
        warnings.warn(
            f"{stream.path} is truncated: it has {present} of its {promised} bytes", stacklevel=1
        )
    return None if present - promised >= 1 << 32 else promised


def _widened(pieces: Pieces, name: object) -> Pieces:
    for data in whole_rows(pieces, 3, name):
        if data is None:
            yield None
        else:
            yield np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), ((0, 0), (1, 0))).tobytes()


def read(stream: Stream) -> Recording:
    try:
        layout, promised = _find_samples(stream)
    except struct.error:
        raise ValueError(f"{stream.path} is truncated: it ends inside its WAV header") from None
    except ValueError as error:
        raise ValueError(f"{stream.path} is not a usable WAV file: {error}") from None
    start, size = stream.position, _true_size(stream, promised)

    def samples() -> Iterator[Samples | None]:
        pieces = stream.pieces(start, size)
        if layout.has_three_bytes:
            pieces = _widened(pieces, stream.path)
        return interleaved(pieces, layout.kind, layout.channels, stream.path)

    return Recording(stream.path, layout.channels, layout.sample_rate or None, samples)


def header(kind: SampleType, channels: int, sample_rate: float, size: int | None) -> bytes:
    """Return what comes before `size` bytes of samples. Its length is always the same."""
    encodings = {name: encoding for encoding, name in _TYPES.items()}
    if kind.name not in encodings:
        raise ValueError(f"a WAV file holds {', '.join(encodings)}, not {kind.name}")
    rate, row = round(sample_rate), kind.size * channels
    if rate >= 1 << 32:
        raise ValueError(f"a WAV file's sample rate must be under {1 << 32}, not {rate}")
    tag, bits = encodings[kind.name]
    form = struct.pack(
        "<HHIIHH", tag, 2 * channels, rate, min(rate * row, _UNKNOWN_SIZE), row, bits
    )
    later_headers = 72
    # Room is kept for RF64's sizes, as the file may pass 4 GiB.
    start, sizes = b"RIFF", b"JUNK" + struct.pack("<I28x", 28)
    whole_size = data_size = _UNKNOWN_SIZE
    if size is not None and size + later_headers < _UNKNOWN_SIZE:
        whole_size, data_size = size + later_headers, size
    elif size is not None:
        start = b"RF64"
        sizes = b"ds64" + struct.pack("<IQQQI", 28, size + later_headers, size, size // row, 0)
    return b"".join(
        [
            start + struct.pack("<I", whole_size) + b"WAVE",
            sizes,
            b"fmt " + struct.pack("<I", len(form)) + form,
            b"data" + struct.pack("<I", data_size),
        ]
    )


def state_size(file: BinaryIO, kind: SampleType, channels: int, sample_rate: float) -> None:
    """Rewrite the header of a file that is complete."""
    size = file.tell() - len(header(kind, channels, sample_rate, None))
    file.seek(0)
    file.write(header(kind, channels, sample_rate, size))
