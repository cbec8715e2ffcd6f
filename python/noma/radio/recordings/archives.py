# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF archives: tar, perhaps compressed by gzip, xz or bzip2, or zip. Nothing is unpacked."""

import itertools
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from . import arrays, sigmf
from .samples import Samples
from .stream import Recording, Stream, reading

_ZIP = b"PK\x03\x04"
_COMPRESSED = (b"\x1f\x8b\x08", b"\xfd7zXZ\x00", b"BZh91AY")
_MAX_ENTRIES = 100_000


class _Member(NamedTuple):
    size: int
    open: Callable[[], IO[bytes] | None]


def is_archive(head: bytes) -> bool:
    return head.startswith((_ZIP, *_COMPRESSED)) or head[257:262] == b"ustar"


def _list(stack: ExitStack, path: Path, is_zip: bool) -> Iterator[tuple[str, _Member]]:
    if is_zip:
        zipped = stack.enter_context(zipfile.ZipFile(path))
        for info in zipped.infolist():
            yield info.filename, _Member(info.file_size, partial(zipped.open, info))
        return
    try:
        tar = stack.enter_context(tarfile.open(path))  # noqa: SIM115
    except tarfile.ReadError:
        raise ValueError(
            f"{path} is truncated, or is not a SigMF archive. Decompress any other recording first"
        ) from None
    for entry in tar:
        yield (
            entry.name,
            _Member(entry.size if entry.isfile() else 0, partial(tar.extractfile, entry)),
        )


class _Archive:
    def __init__(self, stack: ExitStack, path: Path, is_zip: bool) -> None:
        self._path = path
        with reading(path):
            listed = list(itertools.islice(_list(stack, path, is_zip), _MAX_ENTRIES + 1))
        if len(listed) > _MAX_ENTRIES:
            raise ValueError(f"{path} has more than the limit of {_MAX_ENTRIES} entries")
        # macOS adds a ._NAME for each file, which holds its own attributes.
        self.members = {
            PurePosixPath(name): member
            for name, member in listed
            if not PurePosixPath(name).name.startswith("._")
        }

    def _path_of(self, name: PurePosixPath) -> Path:
        return self._path / name.name

    @contextmanager
    def open(self, name: PurePosixPath) -> Iterator[Stream]:
        member = self.members[name]
        try:
            with reading(self._path):
                file = member.open()
        except (RuntimeError, KeyError) as error:  # a password, a method, or a dead link
            raise ValueError(f"cannot read {self._path_of(name)}: {error}") from None
        if file is None:
            raise ValueError(f"{self._path_of(name)} is not a file")
        with file:
            yield Stream(file, self._path_of(name), member.size)

    def recording(self, name: PurePosixPath) -> Recording:
        if self.members[name].size > sigmf.MAX_METADATA:
            raise ValueError(
                f"{self._path_of(name)} is larger than the limit of {sigmf.MAX_METADATA >> 20} MiB"
            )
        with self.open(name) as stream:
            meta = sigmf.parse(stream.read(sigmf.MAX_METADATA), stream.path)
        data = name.with_name(meta.dataset) if meta.dataset else name.with_suffix(sigmf.DATA)
        if data not in self.members:
            raise ValueError(f"{self._path} has {name.name}, but no {data.name}")
        size = self.members[data].size
        return sigmf.recording(meta, self._path_of(data), size, partial(self.open, data))


def _in_turn(path: Path, recordings: list[Recording], is_all: bool) -> Recording:
    def samples() -> Iterator[Samples | None]:
        for recording in recordings:
            yield from recording.samples()

    names = ", ".join(recording.path.stem for recording in recordings)
    return recordings[0]._replace(
        path=path, samples=samples, choice="" if is_all else f"its recording {names}"
    )


def readings(stack: ExitStack, stream: Stream, wanted: str | None) -> list[Recording]:
    """Recordings of the same rate and channels are played in turn, unless one is `wanted`."""
    path = stream.path
    if stream.length is None:
        raise ValueError(f"{path} is an archive, so it must be a file and not a pipe")
    archive = _Archive(stack, path, stream.peek(4) == _ZIP)
    names = [name for name in archive.members if name.suffix.lower() == sigmf.META]
    if not names and [name.suffix for name in archive.members] == [".npy"]:  # numpy's savez
        return [arrays.read_numpy(stack.enter_context(archive.open(*archive.members)))]
    chosen = [name for name in names if wanted in (None, name.stem, name.name)]
    if not chosen:
        present = f": it has {', '.join(name.stem for name in names)}" if names else ""
        raise ValueError(f"{path} holds no SigMF recording{f' {wanted}' * bool(wanted)}{present}")
    alike = defaultdict(list)
    for recording in map(archive.recording, chosen):
        alike[recording.channels, recording.sample_rate].append(recording)
    return [_in_turn(path, group, len(alike) == 1) for group in alike.values()]
