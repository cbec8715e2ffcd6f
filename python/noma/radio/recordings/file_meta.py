# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: a header before each stretch, or all in FILE.hdr."""

import warnings
from typing import NamedTuple

import pmt

from gnuradio import blocks

from ... import _checks
from .samples import SampleType
from .stream import MAX_CHANNELS, Pieces, Recording, Stream, interleaved

HEADER_BYTES = int(blocks.METADATA_HEADER_SIZE)
_TYPES = {
    int(blocks.GR_FILE_BYTE): "cs8",
    int(blocks.GR_FILE_SHORT): "cs16",
    int(blocks.GR_FILE_INT): "cs32",
    int(blocks.GR_FILE_FLOAT): "cf32",
    int(blocks.GR_FILE_DOUBLE): "cf64",
}


class Header(NamedTuple):
    kind: SampleType
    channels: int
    sample_rate: float | None
    length: int
    """Its own bytes, extras included."""
    size: int
    """The bytes of samples that follow. It is 0 if the recorder was killed."""


def is_header(head: bytes) -> bool:
    return all(key in head[:HEADER_BYTES] for key in (b"rx_rate", b"strt", b"cplx", b"bytes"))


def read_header(stream: Stream) -> Header:
    try:
        fields = pmt.to_python(pmt.deserialize_str(stream.peek(HEADER_BYTES)))
        kind = SampleType(_TYPES[fields["type"]])
        if not fields["cplx"] and kind.part.kind == "f":
            raise ValueError("its samples are real, and not I, Q pairs")
        channels = max(1, fields["size"] // kind.size)
        rate = _checks.number("its rate", fields["rx_rate"], 0, 1e12)
        return Header(
            kind,
            _checks.integer("its vector length", channels, 1, MAX_CHANNELS),
            rate if rate > 1 else None,  # 1 stands for unknown
            _checks.integer("its length", fields["strt"], HEADER_BYTES, 1 << 30),
            _checks.integer("its size", fields["bytes"], 0, 2**64),
        )
    except (RuntimeError, ValueError, KeyError, TypeError, IndexError, MemoryError) as error:
        raise ValueError(f"{stream.path} has an unusable File Meta header: {error}") from None


def _stretches(stream: Stream) -> Pieces:
    stream.go_to(0)
    while head := stream.peek(HEADER_BYTES):
        if len(head) < HEADER_BYTES or not is_header(head):
            warnings.warn(
                f"{stream.path} is truncated or damaged: byte {stream.position} starts no header",
                stacklevel=1,
            )
            return
        header = read_header(stream)
        start = stream.position + header.length
        stream.go_to(start)
        is_open = header.size == 0 and not is_header(stream.peek(HEADER_BYTES))
        yield from stream.pieces(start, None if is_open else header.size)


def read(stream: Stream) -> Recording:
    first = read_header(stream)
    return Recording(
        stream.path,
        first.channels,
        first.sample_rate,
        lambda: interleaved(_stretches(stream), first.kind, first.channels, stream.path),
    )
