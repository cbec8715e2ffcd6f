# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings."""

import json
import os
import tarfile
import warnings
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ... import __version__, _checks, _files
from .samples import SampleType

SUFFIXES = (".sigmf-meta", ".sigmf-data", ".sigmf")
_MAX_METADATA = 256 << 20


class Recording(NamedTuple):
    path: Path
    start: int
    size: int
    """The samples are `size` bytes from `start`."""
    kind: SampleType
    channels: int
    sample_rate: float | None


def _from_archive(path: Path) -> tuple[bytes, int, int]:
    try:
        with tarfile.open(path, "r:") as archive:
            meta, data = (
                [m for m in archive if m.name.endswith(suffix) and m.isfile()]
                for suffix in SUFFIXES[:2]
            )
            if len(meta) != 1 or len(data) != 1 or meta[0].size > _MAX_METADATA:
                raise ValueError(
                    f"{path} must hold one recording, with under "
                    f"{_MAX_METADATA >> 20} MiB of metadata"
                )
            return archive.extractfile(meta[0]).read(), data[0].offset_data, data[0].size  # type: ignore[union-attr]
    except tarfile.TarError as error:
        raise ValueError(f"{path} is truncated, or is not a SigMF archive: {error}") from None


def _count(entry: dict[str, Any], key: str, default: int = 0) -> int:
    return _checks.integer(key, entry.get(key, default), 0, 2**63)


def _describe(meta: Any, path: Path, start: int, size: int | None) -> Recording:
    fields = _checks.instance(
        "its 'global' entry", _checks.instance("its content", meta, dict).get("global"), dict
    )
    captures, annotations = (
        [
            _checks.instance(f"each of {name}", entry, dict)
            for entry in _checks.instance(name, meta.get(name, []), list)
        ]
        for name in ("captures", "annotations")
    )
    kind = SampleType(fields.get("core:datatype"))
    channels = _checks.integer("core:num_channels", fields.get("core:num_channels", 1), 1, 64)
    rate = fields.get("core:sample_rate")
    headers = [_count(capture, "core:header_bytes") for capture in captures] or [0]
    if any(headers[1:]):
        raise ValueError("core:header_bytes is supported in the first capture only")
    if size is None:
        path = path.with_name(
            Path(str(fields.get("core:dataset", path.with_suffix(SUFFIXES[1])))).name
        )
        with _files.explained("read", path):
            size = os.stat(path).st_size
    size = max(0, size - headers[0] - _count(fields, "core:trailing_bytes"))
    ends = [
        _count(entry, "core:sample_start") + _count(entry, "core:sample_count")
        for entry in annotations
    ]
    expected, found = (
        max(ends, default=0) - _count(fields, "core:offset"),
        size // (kind.size * channels),
    )
    if found < expected:
        warnings.warn(
            f"{path} is truncated: it has {found} of the {expected} samples that are annotated",
            stacklevel=1,
        )
    return Recording(
        path,
        start + headers[0],
        size,
        kind,
        channels,
        rate and _checks.number("core:sample_rate", rate, 0, 1e12),
    )


def read(name: _files.PathLike) -> Recording:
    path = Path(name)
    if path.suffix.lower() == ".sigmf":
        with _files.explained("read", path):
            data, start, size = _from_archive(path)
    else:
        path = (
            path
            if path.suffix.lower() == SUFFIXES[0] and path.exists()
            else path.with_suffix(SUFFIXES[0])
        )
        data, start, size = _files.read_bytes(path, _MAX_METADATA), 0, None
    text = _files.decode_text(data, path)
    try:
        return _describe(json.loads(text), path, start, size)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not usable SigMF: {error}") from None


def write_metadata(
    file: BinaryIO,
    description: str,
    channels: int,
    sample_rate: float,
    frequency: float | None,
    bursts: int,
    length: int,
) -> None:
    """Describe `bursts` bursts of `length` samples, back to back."""
    fields = {
        "core:datatype": "cf32_le",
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
