# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PathLike = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    """Turn an OSError into a ValueError: "cannot ACTION PATH: cause"."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"cannot {action} {path}: {error.strerror or error}") from None


def read_bytes(path: PathLike, limit: int) -> bytes:
    with explained("read", path), open(path, "rb") as file:
        is_too_long = os.fstat(file.fileno()).st_size > limit
        data = bytearray()
        while not is_too_long and (piece := file.read(1 << 20)):
            data += piece
            is_too_long = len(data) > limit
    if is_too_long:
        raise ValueError(f"{path} is larger than the limit of {limit >> 20} MiB")
    return bytes(data)


def decode_text(data: bytes, path: PathLike) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends."""
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
            return text.removesuffix("\x1a")
    raise ValueError(f"{path} is not a text file")


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Open a new file that takes the place of `path` once it is complete."""
    with explained("write", path):
        target = Path(path)
        if target.exists() and not target.is_file():  # a device or a pipe
            with open(target, "wb") as file:
                yield file
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with open(draft, "wb") as file:
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
