# SPDX-License-Identifier: GPL-3.0-or-later
"""Telling a recording's form: by its content, then by what the user says, then by its name."""

import warnings
from contextlib import ExitStack
from pathlib import Path

from . import archives, arrays, file_meta, raw, sigmf, wav
from .samples import SampleType
from .stream import Recording, Stream, reading

_HEAD_BYTES = 262  # as far as a tar file's mark
_MARKED_SUFFIXES = {
    ".wav": "WAV",
    ".npy": "numpy",
    ".mat": "MATLAB",
    ".sigmf": "SigMF archive",
}


def _open(stack: ExitStack, path: Path, is_standard_input: bool = False) -> Stream:
    with reading(path):
        source = 0 if is_standard_input else path
        file = open(source, "rb", buffering=0, closefd=not is_standard_input)  # noqa: SIM115
        return Stream.of_file(stack.enter_context(file), path)


def _with_header(stream: Stream) -> Recording | None:
    head = stream.peek(_HEAD_BYTES)
    if wav.is_wav(head):
        return wav.read(stream)
    if arrays.is_numpy(head):
        return arrays.read_numpy(stream)
    if arrays.is_matlab(head):
        if stream.length is None:
            raise ValueError(f"{stream.path} is from MATLAB, so it must be a file and not a pipe")
        return arrays.read_matlab(stream.path)
    if file_meta.is_header(head):
        return file_meta.read(stream)
    return None


def _described_beside(stack: ExitStack, stream: Stream) -> Recording | None:
    beside = stream.path.with_name(stream.path.name + ".hdr")
    if not beside.is_file():
        return None
    headers = _open(stack, beside)
    if not file_meta.is_header(headers.peek(_HEAD_BYTES)):
        return None
    header = file_meta.read_header(headers)
    return raw.recording(stream, header.kind, header.channels, header.sample_rate)


def readings(stack: ExitStack, name: str, format: str | None) -> list[Recording]:
    """Return each way in which a file may be read, the likeliest first. "-" is standard input,
    and ARCHIVE/NAME is one recording of several."""
    path = Path(name)
    suffix = path.suffix.lower()
    kind = None if format in (None, "wav") else SampleType(format)
    if path.parent.is_file():
        return archives.readings(stack, _open(stack, path.parent), path.name)
    if suffix == sigmf.META or (suffix == sigmf.DATA and kind is None):
        return [sigmf.read(path)]
    if not path.exists() and Path(name + sigmf.META).exists():  # as SigMF's tools name a pair
        return [sigmf.read(name + sigmf.META)]

    stream = _open(stack, Path("standard input"), True) if name == "-" else _open(stack, path)
    if recording := _with_header(stream):
        if kind:
            warnings.warn(
                f"{name} states its own sample type, so {format} is ignored", stacklevel=1
            )
        return [recording]
    if kind:
        return [raw.recording(stream, kind)]
    if archives.is_archive(stream.peek(_HEAD_BYTES)):
        return archives.readings(stack, stream, None)
    if expected := _MARKED_SUFFIXES.get(".wav" if format else suffix):
        raise ValueError(
            f"{name} has no {expected} header. If it holds bare samples, give their --format"
        )
    if recording := _described_beside(stack, stream):
        return [recording]
    return raw.readings(stream)
