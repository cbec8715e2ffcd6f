# SPDX-License-Identifier: GPL-3.0-or-later
"""The code object."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _coding, _native
from .._coding import MAX_LENGTH as MAX_LENGTH
from .._coding.code import indices

if TYPE_CHECKING:
    import scipy.sparse

MAX_ONES = 1 << 23


class Code(_native.LdpcCode, _coding.Code):
    """A binary quasi-cyclic LDPC code, and the way that its words are sent.

    `circulants` has a row (block row, block column, shift) for each shifted identity in
    H, whose `shape` is in blocks. `sent` lists the column of H that each transmitted bit
    comes from, and `fillers` the columns that are always zero. `inverted` lists the
    transmitted bits that are sent as their complements.

    k and n count message bits and transmitted bits. H may have any rank: the message
    lies at `message_positions`.
    """

    def __init__(
        self,
        circulant_size: int,
        shape: tuple[int, int],
        circulants: ArrayLike,
        sent: ArrayLike | None = None,
        fillers: ArrayLike = (),
        name: str = "code",
        inverted: ArrayLike = (),
    ) -> None:
        size = _checks.integer("circulant_size", circulant_size, 1, MAX_LENGTH)
        if np.shape(shape) != (2,):
            raise ValueError(f"shape must be (block rows, block columns), not {shape!r:.40}")
        rows = _checks.integer("the block rows", shape[0], 1, MAX_LENGTH // size)
        columns = _checks.integer("the block columns", shape[1], 1, MAX_LENGTH // size)
        entries = indices("circulants", circulants)
        _checks.frames_of("circulants", entries, 3)
        positions = indices("sent", np.arange(columns * size) if sent is None else sent)
        zeros, flips = indices("fillers", fillers), indices("inverted", inverted)
        super().__init__(size, rows, columns, entries, positions, zeros, flips)
        self.name = name

    @staticmethod
    def from_matrix(matrix: Any, sent: ArrayLike | None = None, name: str = "code") -> "Code":
        """Make a code from a dense or sparse H, and find its circulants if it has any."""
        import scipy.sparse

        if not scipy.sparse.issparse(matrix):
            matrix = _checks.bits("the matrix", matrix)
        if len(matrix.shape) != 2:
            raise ValueError(f"the matrix must have two axes, not the shape {matrix.shape}")
        for axis, count in zip(("rows", "columns"), matrix.shape, strict=True):
            _checks.integer(f"the matrix's {axis}", count, 1, MAX_LENGTH)
        ones = scipy.sparse.coo_matrix(matrix)
        ones.sum_duplicates()
        keep = _checks.bits("the matrix", ones.data) == 1
        return code_from_ones(ones.row[keep], ones.col[keep], matrix.shape, sent, name)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of H."""
        return self.block_rows * self.circulant_size, self.block_columns * self.circulant_size

    def parity_check_matrix(self) -> "scipy.sparse.csr_matrix":
        """Return H of the mother code, before puncturing, shortening or repetition."""
        import scipy.sparse

        size = self.circulant_size
        row, column, shift = self.circulants.T[:, :, None]
        inside = np.arange(size)
        rows = (row * size + inside).ravel()
        columns = (column * size + (inside + shift) % size).ravel()
        return scipy.sparse.csr_matrix((np.ones(rows.size, np.uint8), (rows, columns)), self.shape)

    def sending(self, positions: ArrayLike, inverted: ArrayLike = ()) -> "Code":
        """Return the same code, with these columns of H as its transmitted bits."""
        blocks = self.block_rows, self.block_columns
        return Code(
            self.circulant_size,
            blocks,
            self.circulants,
            positions,
            self.filler_positions,
            self.name,
            inverted,
        )

    def select(self, bits: ArrayLike) -> "Code":
        """Return the code whose words are `encode(...)[..., bits]`."""
        chosen = indices("bits", bits)
        _checks.integer("each of bits", chosen.max(initial=0), 0, self.n - 1)
        return self.sending(
            self.sent_positions[chosen], np.flatnonzero(np.isin(chosen, self.inverted_bits))
        )

    def mother(self) -> _coding.Mother:
        columns = np.setdiff1d(np.arange(self.shape[1]), self.filler_positions)
        signs = np.ones(self.n)
        signs[self.inverted_bits] = -1
        return _coding.Mother(
            self.sending(columns), np.searchsorted(columns, self.sent_positions), signs
        )

    def facts(self) -> dict[str, Any]:
        return {"rows": self.shape[0], "columns": self.shape[1], "circulant": self.circulant_size}

    def identity(self) -> list[NDArray[Any]]:
        return [np.array([self.circulant_size, self.k]), self.circulants, self.sent_positions]

    def __reduce__(self) -> tuple[Any, ...]:
        blocks = self.block_rows, self.block_columns
        parts = self.circulants, self.sent_positions, self.filler_positions, self.name
        return Code, (self.circulant_size, blocks, *parts, self.inverted_bits)


def with_matrix(code: object, purpose: str) -> Code:
    """Return a code that has one parity-check matrix, or say that `purpose` needs one."""
    if isinstance(code, _coding.Code) and not isinstance(code, Code):
        raise ValueError(f"{purpose} needs one parity-check matrix, and {code.name} has none")
    return _checks.instance("code", code, Code)


def code_from_ones(
    rows: NDArray[Any],
    columns: NDArray[Any],
    shape: tuple[int, int],
    sent: ArrayLike | None,
    name: str,
) -> Code:
    """Make the code whose H has these distinct ones, with the largest circulants that fit."""
    _checks.integer("the number of ones in H", len(rows), 1, MAX_ONES)
    rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    places = np.sort(rows * shape[1] + columns)
    degrees = np.bincount(rows, minlength=shape[0])
    common = math.gcd(*shape, len(rows))

    def fits(size: int) -> bool:
        if common % size or np.ptp(degrees.reshape(-1, size), axis=1).any():
            return False
        row, column = (index - index % size + (index + 1) % size for index in (rows, columns))
        return bool(np.array_equal(np.sort(row * shape[1] + column), places))

    size = next(size for size in range(common, 0, -1) if fits(size))
    first = rows % size == 0
    circulants = np.stack([rows[first] // size, columns[first] // size, columns[first] % size], 1)
    return Code(size, (shape[0] // size, shape[1] // size), circulants, sent, name=name)
