# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings."""

import hashlib
import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ... import __version__, _checks, _files
from .samples import Samples, SampleType
from .stream import MAX_CHANNELS, Pieces, Recording, Stream, interleaved, reading

META, DATA = ".sigmf-meta", ".sigmf-data"
MAX_METADATA = 256 << 20

Opener = Callable[[], AbstractContextManager[Stream]]


class Metadata(NamedTuple):
    kind: SampleType
    channels: int
    sample_rate: float | None
    dataset: str | None
    """The data file's name, if it is not the metadata's."""
    headers: list[tuple[int, int]]
    """Each sample that has other bytes before it, and how many."""
    trailing_bytes: int
    annotated_samples: int
    sha512: str | None


def _count(entry: dict[str, Any], key: str) -> int:
    return _checks.integer(key, entry.get(key, 0), 0, 2**63)


def _entries(meta: dict[str, Any], name: str) -> list[dict[str, Any]]:
    entries = _checks.instance(name, meta.get(name, []), list)
    return [_checks.instance(f"each of {name}", entry, dict) for entry in entries]


def _checked(meta: Any) -> Metadata:
    meta = _checks.instance("its content", meta, dict)
    fields = _checks.instance("its 'global' entry", meta.get("global"), dict)
    first = _count(fields, "core:offset")
    headers = [
        (max(0, _count(capture, "core:sample_start") - first), _count(capture, "core:header_bytes"))
        for capture in _entries(meta, "captures")
    ]
    if headers:  # whatever its number, the first capture starts the file
        headers[0] = (0, headers[0][1])
    ends = [
        _count(entry, "core:sample_start") + _count(entry, "core:sample_count")
        for entry in _entries(meta, "annotations")
    ]
    rate = _checks.number("core:sample_rate", fields.get("core:sample_rate") or 0, 0, 1e12)
    return Metadata(
        kind=SampleType(fields.get("core:datatype")),
        channels=_checks.integer(
            "core:num_channels", fields.get("core:num_channels", 1), 1, MAX_CHANNELS
        ),
        sample_rate=rate or None,
        dataset=Path(str(fields["core:dataset"])).name if "core:dataset" in fields else None,
        headers=sorted(header for header in headers if header[1]),
        trailing_bytes=_count(fields, "core:trailing_bytes"),
        annotated_samples=max(ends, default=0) - first,
        sha512=str(fields["core:sha512"]).lower() if fields.get("core:sha512") else None,
    )


def parse(data: bytes, name: _files.PathLike) -> Metadata:
    text = _files.decode_text(data, name)
    try:
        return _checked(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not usable SigMF: {error}") from None


def _stretches(meta: Metadata, length: int) -> Iterator[tuple[int, bool]]:
    """Yield the size of each stretch of a data file, and whether it holds samples."""
    row, before = meta.kind.size * meta.channels, 0
    for sample, size in meta.headers:
        yield (sample - before) * row, True
        yield size, False
        length -= (sample - before) * row + size
        before = sample
    yield max(0, length - meta.trailing_bytes), True
    yield meta.trailing_bytes, False


def _sample_bytes(meta: Metadata, stream: Stream) -> Pieces:
    digest = hashlib.sha512()
    for size, has_samples in _stretches(meta, 2**63 if stream.length is None else stream.length):
        for piece in stream.pieces(stream.position, size):
            if piece and meta.sha512:
                digest.update(piece)
            if has_samples:
                yield piece
    if meta.sha512 not in (None, digest.hexdigest()):
        warnings.warn(f"{stream.path} is damaged: it does not have its core:sha512", stacklevel=1)


def recording(meta: Metadata, path: Path, length: int, opener: Opener) -> Recording:
    """`opener` gives the `length` bytes of the data file that is named `path`."""
    others = sum(size for _, size in meta.headers) + meta.trailing_bytes
    found = max(0, length - others) // (meta.kind.size * meta.channels)
    if found < meta.annotated_samples:
        warnings.warn(
            f"{path} is truncated: it has {found} of the {meta.annotated_samples} samples "
            "that are annotated",
            stacklevel=1,
        )

    def samples() -> Iterator[Samples | None]:
        with opener() as stream:
            yield from interleaved(_sample_bytes(meta, stream), meta.kind, meta.channels, path)

    return Recording(path, meta.channels, meta.sample_rate, samples)


def read(name: _files.PathLike) -> Recording:
    """Read a pair of files, by the name of either."""
    path = Path(name)
    if path.suffix.lower() != META or not path.exists():
        path = path.with_suffix(META)
    meta = parse(_files.read_bytes(path, MAX_METADATA), path)
    data = path.with_name(meta.dataset) if meta.dataset else path.with_suffix(DATA)

    @contextmanager
    def opener() -> Iterator[Stream]:
        with reading(data), open(data, "rb", buffering=0) as file:
            yield Stream.of_file(file, data)

    with reading(data):
        return recording(meta, data, data.stat().st_size, opener)


def write_metadata(
    file: BinaryIO,
    description: str,
    kind: SampleType,
    channels: int,
    sample_rate: float,
    frequency: float | None,
    bursts: int,
    length: int,
) -> None:
    """Describe `bursts` bursts of `length` samples, back to back."""
    fields = {
        "core:datatype": kind.sigmf_name,
        "core:version": "1.0.0",
        "core:num_channels": channels,
        "core:sample_rate": sample_rate,
        "core:recorder": f"gr-noma {__version__}",
        "core:description": description,
    }
    capture = {"core:sample_start": 0} | (
        {} if frequency is None else {"core:frequency": frequency}
    )
    head = f'"global": {json.dumps(fields, indent=1)},\n"captures": [{json.dumps(capture)}]'
    file.write(f'{{{head},\n"annotations": ['.encode())
    for burst in range(bursts):  # one at a time, as there may be millions
        annotation = {
            "core:sample_start": burst * length,
            "core:sample_count": length,
            "core:label": "burst",
        }
        file.write(f"{',' * (burst > 0)}\n {json.dumps(annotation)}".encode())
    file.write(b"\n]}\n")
