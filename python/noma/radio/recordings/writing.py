# SPDX-License-Identifier: GPL-3.0-or-later
"""Making a recording, which takes its name only once it is complete."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ... import _checks, _files
from . import raw, sigmf, wav
from .samples import SHORT_NAMES, SampleType

_SUFFIXES = [sigmf.META, ".wav", *(f".{name}" for name in SHORT_NAMES)]


class Content(NamedTuple):
    description: str
    channels: int
    sample_rate: float
    frequency: float | None


class Draft(NamedTuple):
    file: BinaryIO
    kind: SampleType
    finish: Callable[[int, int], None] = lambda bursts, length: None
    """Takes the number of bursts, and the samples in each."""


def _open(stack: ExitStack, name: _files.PathLike) -> BinaryIO:
    return sys.stdout.buffer if name == "-" else stack.enter_context(_files.replacing(name))


def _start_sigmf(stack: ExitStack, path: Path, kind: SampleType, content: Content) -> Draft:
    meta, data = (_open(stack, path.with_suffix(suffix)) for suffix in (sigmf.META, sigmf.DATA))

    def finish(bursts: int, length: int) -> None:
        sigmf.write_metadata(meta, content.description, kind, *content[1:], bursts, length)

    return Draft(data, kind, finish)


def _start_wav(stack: ExitStack, name: str, kind: SampleType, content: Content) -> Draft:
    header = wav.header(kind, content.channels, content.sample_rate, None)
    file = _open(stack, name)
    file.write(header)

    def finish(*_: int) -> None:
        if name != "-" and file.seekable():
            wav.state_size(file, kind, content.channels, content.sample_rate)

    return Draft(file, kind, finish)


def start(stack: ExitStack, name: str, format: str | None, content: Content) -> Draft:
    """The name's ending chooses the form, and `format` the type. "-" is standard output."""
    path = Path(name)
    suffix = path.suffix.lower()
    kind = None if format in (None, "wav") else SampleType(format)
    if suffix in (sigmf.META, sigmf.DATA):
        return _start_sigmf(stack, path, kind or SampleType("cf32"), content)
    if suffix == ".wav" or format == "wav":
        return _start_wav(stack, name, kind or SampleType("cs16"), content)
    if suffix in (".sigmf", ".npy", ".mat"):
        raise ValueError(f"a {suffix} file can be read but not written; name a {sigmf.META} file")
    kind = kind or raw.named_type(path)
    if kind is None:
        hint = _checks.suggestion(suffix, _SUFFIXES) if suffix else ""
        raise ValueError(
            f"the sample type of '{name}' is unknown: give its --format, "
            f"or end it in {', '.join(_SUFFIXES)}.{hint}"
        )
    if content.channels > 1:
        raise ValueError(
            f"{content.channels} antennas cannot be written as bare samples; "
            f"name a {sigmf.META} file, or a .wav one"
        )
    return Draft(_open(stack, name), kind)
