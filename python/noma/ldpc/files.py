# SPDX-License-Identifier: GPL-3.0-or-later
"""Loading and saving parity-check matrices."""

import io
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import _files
from . import bare_lists, mu_ira_file, text_formats
from .code import MAX_LENGTH, MAX_ONES, Code
from .mu_ira import MuIraCode

MAX_FILE_BYTES = 256 << 20
_MOST_CHOICES = 2
_MATRIX_MARKET = "%%matrixmarket"


def split_name(name: str, exists: Callable[[str], bool]) -> tuple[str, list[str]]:
    """Return the file in a name such as `base.txt@7`, and the choices that follow it."""
    path, choices = name, list[str]()
    while not exists(path) and len(choices) < _MOST_CHOICES and re.search(r".@[\w-]+$", path):
        path, _, choice = path.rpartition("@")
        choices.insert(0, choice)
    return (path, choices) if exists(path) else (name, [])


def _variables(data: bytes) -> dict[str, Any]:
    """Return the matrices in a numpy, scipy.sparse or MATLAB file, by name."""
    import scipy.io
    import scipy.sparse

    try:
        if data.startswith(b"MATLAB"):
            found = scipy.io.loadmat(io.BytesIO(data))
        elif isinstance(loaded := np.load(io.BytesIO(data), allow_pickle=False), np.ndarray):
            found = {"H": loaded}
        elif "format" in loaded:
            found = {"H": scipy.sparse.load_npz(io.BytesIO(data))}
        else:
            found = dict(loaded)
        matrices = {
            name: value
            for name, value in found.items()
            if name[0] != "_" and len(getattr(value, "shape", ())) == 2 and value.shape != (1, 1)
        }
        for matrix in matrices.values():
            if hasattr(matrix, "check_format"):
                matrix.check_format()
    except Exception as error:  # these readers raise a dozen kinds for a damaged file
        raise ValueError(f"it is damaged, or of a version that cannot be read ({error})") from None
    return matrices


def _from_binary(data: bytes, name: str, size: int | None, variable: str | None) -> Code:
    matrices = _variables(data)
    if not matrices:
        raise ValueError("it must hold one matrix, not 0 (save a spreadsheet as CSV)")
    chosen = variable or (next(iter(matrices)) if len(matrices) == 1 else "H")
    if chosen not in matrices:
        raise ValueError(f"it has no matrix {chosen}: name one of {', '.join(matrices)} after an @")
    matrix = matrices[chosen]
    is_dense = isinstance(matrix, np.ndarray)
    if size is not None and not is_dense:
        raise ValueError("a sparse matrix cannot hold shifts, as it has no shift of 0")
    if size is not None:
        return bare_lists.from_shifts(matrix, size, name)
    if is_dense and matrix.dtype.kind in "if" and matrix.size and matrix.min() == -1:
        raise ValueError(f"it holds shifts alone, so give the circulant size Z as {name}@Z")
    return Code.from_matrix(matrix, name=name)


def _from_matrix_market(text: str, name: str) -> Code:
    import scipy.io

    data = (text.lstrip() + "\n").encode()
    try:
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
        is_small = max(rows, columns) <= MAX_LENGTH and entries <= min(8 * MAX_ONES, len(data))
        matrix = scipy.io.mmread(io.BytesIO(data)) if is_small else None
    except Exception as error:  # likewise
        raise ValueError(f"it is damaged Matrix Market ({error})") from None
    if matrix is None:
        raise ValueError(
            f"its header promises {rows} x {columns} with {entries} entries, which it does not "
            f"hold, or is past the limit of {MAX_LENGTH} rows and columns"
        )
    return Code.from_matrix(matrix, name=name)


def _from_text(text: str, name: str, size: int | None, form: str | None) -> Code:
    if size is not None and form is None:
        return bare_lists.read_shifts(text, size, name)
    if form is not None:
        if size is not None or form not in bare_lists.READERS:
            raise ValueError("a text file takes one of @Z, @rows and @pairs, where Z is a number")
        return bare_lists.READERS[form](bare_lists.table_of(text), name)
    if text.lstrip()[: len(_MATRIX_MARKET)].lower() == _MATRIX_MARKET:
        return _from_matrix_market(text, name)
    if mu_ira_file.is_mu_ira(text):
        return mu_ira_file.read(text, name)
    try:
        return text_formats.read(text, name)
    except ValueError as error:
        return bare_lists.guess(text, name, error)


def code_from_bytes(data: bytes, name: str, choices: Sequence[str] = ()) -> Code:
    """`choices` are what followed each @ in the name."""
    is_binary = data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"MATLAB"))
    text = "" if is_binary else _files.decode_text(data, name)
    sizes = [int(choice) for choice in choices if choice.isdecimal()]
    words = [choice for choice in choices if not choice.isdecimal()]
    try:
        if len(sizes) > 1 or len(words) > 1:
            raise ValueError("a name takes at most one @NAME and one @Z")
        size, word = next(iter(sizes), None), next(iter(words), None)
        if is_binary:
            return _from_binary(data, name, size, word)
        return _from_text(text, name, size, word)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def load_code(path: _files.PathLike) -> Code:
    """Load a parity-check matrix, in any form of docs/formats.md, or a designed MU-IRA code.

    The content decides the form, not the extension. `base.txt@7` gives shifts their circulant
    size, and `work.mat@H2` picks a variable. Circulants are found where H has them. A damaged
    file raises ValueError with the line and the cause.
    """
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise ValueError(f"path must be a file's path, not {path!r}")
    file, choices = split_name(os.fspath(path), os.path.exists)
    return code_from_bytes(_files.read_bytes(file, MAX_FILE_BYTES), str(path), choices)


def save_code(code: Code, path: _files.PathLike, matrix_only: bool = False) -> None:
    """Save as .alist, .qc, or a plain matrix (.txt, .csv); an MU-IRA code also as .toml.

    Only .qc can record puncturing, and only of whole block columns. A code that its format
    cannot hold is refused, unless `matrix_only` asks for the mother code's H alone.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".toml" and isinstance(code, MuIraCode):
        return _files.write_text(path, mu_ira_file.write(code))
    if suffix not in text_formats.WRITERS:
        raise ValueError(f"{path} must end in one of {', '.join(text_formats.WRITERS)}")
    columns = np.arange(code.shape[1])
    if matrix_only:
        code = Code(code.circulant_size, (code.block_rows, code.block_columns), code.circulants)
    elif suffix == ".qc":
        columns = columns[
            np.isin(columns // code.circulant_size, code.sent_positions // code.circulant_size)
        ]
    if (
        code.filler_positions.size
        or code.inverted_bits.size
        or not np.array_equal(code.sent_positions, columns)
    ):
        raise ValueError(
            f"a {suffix} file cannot record which bits {code.name} sends; "
            "ask for the matrix only to save its mother code"
        )
    _files.write_text(path, text_formats.WRITERS[suffix](code))
