# SPDX-License-Identifier: GPL-3.0-or-later
"""Loading and saving parity-check matrices."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from .. import _files
from . import mu_ira_file, text_formats
from .code import Code
from .mu_ira import MuIraCode

MAX_FILE_BYTES = 256 << 20


def _load_binary(data: bytes) -> Any:
    """Return the one matrix in a numpy, scipy.sparse or MATLAB file."""
    import scipy.io
    import scipy.sparse

    try:
        if data.startswith(b"MATLAB"):
            found = [v for name, v in scipy.io.loadmat(io.BytesIO(data)).items() if name[0] != "_"]
        elif isinstance(loaded := np.load(io.BytesIO(data), allow_pickle=False), np.ndarray):
            found = [loaded]
        elif "format" in loaded:
            found = [scipy.sparse.load_npz(io.BytesIO(data))]
        else:
            found = list(loaded.values())
        matrices = [m for m in found if len(getattr(m, "shape", ())) == 2 and m.shape != (1, 1)]
        for matrix in matrices:
            if hasattr(matrix, "check_format"):
                matrix.check_format()
    except Exception as error:  # these readers raise a dozen kinds for a damaged file
        raise ValueError(f"it is damaged, or of a version that cannot be read ({error})") from None
    if len(matrices) != 1:
        raise ValueError(
            f"it must hold one matrix, not {len(matrices)} (save a spreadsheet as CSV)"
        )
    return matrices[0]


def code_from_bytes(data: bytes, name: str) -> Code:
    is_binary = data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"MATLAB"))
    text = "" if is_binary else _files.decode_text(data, name)
    try:
        if is_binary:
            return Code.from_matrix(_load_binary(data), name=name)
        return (mu_ira_file if mu_ira_file.is_mu_ira(text) else text_formats).read(text, name)  # type: ignore[no-any-return]
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def load_code(path: _files.PathLike) -> Code:
    """Load an alist, a .qc exponent matrix, or a plain 0/1 matrix (text, .npy, .npz, .mat).

    A designed MU-IRA code's TOML file loads too.
    The content decides the format, not the extension. Circulants are found where H has
    them. A damaged file raises ValueError with the line and the cause.
    """
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise ValueError(f"path must be a file's path, not {path!r}")
    return code_from_bytes(_files.read_bytes(path, MAX_FILE_BYTES), str(path))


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
