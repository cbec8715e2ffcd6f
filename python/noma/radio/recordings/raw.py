# SPDX-License-Identifier: GPL-3.0-or-later
"""Bare I, Q pairs, whose type only their name or their values can tell."""

import re
from pathlib import Path

import numpy as np

from .samples import SampleType, is_type
from .stream import Recording, Stream, interleaved

# As GNU Radio's users name its complex floats.
_FLOAT_SUFFIXES = (".cfile", ".complex")
_GQRX_NAME = re.compile(r"gqrx_\d+_\d+_\d+_([1-9]\d{0,9})_fc\.raw")
_INTEGERS = ("cs8", "cu8", "cs16")
_PROBES = 8
_PROBE_BYTES = 1 << 15


def named_type(path: Path) -> SampleType | None:
    suffix = path.suffix.lower()
    if suffix in _FLOAT_SUFFIXES or _GQRX_NAME.fullmatch(path.name):
        return SampleType("cf32")
    return SampleType(suffix[1:]) if is_type(suffix[1:]) else None


def _probe(stream: Stream, length: int) -> bytes:
    """Return some bytes from all over the file, in step with any type's samples."""
    parts = []
    for index in range(_PROBES):
        stream.go_to(length * index // _PROBES // 16 * 16)
        part = stream.read(_PROBE_BYTES)
        parts.append(part[: len(part) // 16 * 16])
    return b"".join(parts)


def _likely_types(probe: bytes) -> list[str]:
    """Return the types that these bytes may have, the likeliest first."""
    if np.count_nonzero(np.frombuffer(probe, np.uint8)) < 256:
        return ["cf32", *_INTEGERS, "cf64"]
    for name in ("cf32", "cf64"):  # other bytes give floats of wildly different sizes
        with np.errstate(invalid="ignore"):
            sizes = abs(np.frombuffer(probe, SampleType(name).part))
            if np.mean((sizes == 0) | ((sizes > 1e-18) & (sizes < 1e12))) > 0.97:
                return [name]
    # A wrong type scatters the values. Bytes read as cs16 are as calm as when read rightly.
    spreads = {name: float(SampleType(name).read(probe).std()) for name in _INTEGERS}
    spreads["cs16"] *= 1.2
    return sorted(_INTEGERS, key=spreads.__getitem__)


def recording(
    stream: Stream, kind: SampleType, channels: int = 1, sample_rate: float | None = None
) -> Recording:
    if gqrx := _GQRX_NAME.fullmatch(stream.path.name):
        sample_rate = float(gqrx[1])
    return Recording(
        stream.path,
        channels,
        sample_rate,
        lambda: interleaved(stream.pieces(0), kind, channels, stream.path),
    )


def readings(stream: Stream) -> list[Recording]:
    """Return each way in which a file of no stated type may be read, the likeliest first."""
    named = named_type(stream.path)
    if stream.length is None:
        if named is None:
            raise ValueError(
                f"{stream.path} is a pipe, so its sample type cannot be tried out: "
                "give it by --format, such as cu8, cs8, cs16 or cf32"
            )
        return [recording(stream, named)]
    names = _likely_types(_probe(stream, stream.length))
    if named and named.name == names[0]:
        return [recording(stream, named)]
    if named:
        names = list(dict.fromkeys([named.name, *names]))
    return [recording(stream, SampleType(name))._replace(choice=name) for name in names]
