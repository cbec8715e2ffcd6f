# SPDX-License-Identifier: GPL-3.0-or-later
"""The text forms of a parity-check matrix: alist, .qc and plain."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from .code import MAX_LENGTH, MAX_ONES, Code, code_from_ones
from .lines import Lines

_MAX_PLAIN_ENTRIES = 1 << 26


def _read_degrees(lines: Lines, what: str, count: int, largest: int) -> list[int]:
    degrees: list[int] = []
    while len(degrees) < count:
        degrees += lines.take(f"the {what} degrees", None, 0, largest)
    if len(degrees) != count:
        lines.fail(f"there must be {count} {what} degrees, not {len(degrees)}")
    if sum(degrees) > MAX_ONES:
        lines.fail(f"H may have at most {MAX_ONES} ones, not {sum(degrees)}")
    return degrees


def _read_list(lines: Lines, what: str, degree: int, high: int) -> list[int]:
    if degree == 0 and set(lines.peek()) != {"0"}:  # unpadded, its line is blank
        return []
    entries = [entry - 1 for entry in lines.take(f"the entries of {what}", None, 0, high) if entry]
    if len(entries) != degree:
        lines.fail(f"{what} has {len(entries)} entries, but its degree is given as {degree}")
    if len(set(entries)) != degree:
        lines.fail(f"{what} has the same entry twice")
    return entries


def _read_alist(lines: Lines, name: str) -> Code:
    columns, rows = lines.take("the numbers of columns and rows", 2, 1, MAX_LENGTH)
    largest = lines.take("the largest degrees", 2, 1, MAX_LENGTH)
    column_degrees = _read_degrees(lines, "column", columns, largest[0])
    row_degrees = _read_degrees(lines, "row", rows, largest[1])
    by_row: list[list[int]] = [[] for _ in range(rows)]
    for column, degree in enumerate(column_degrees):
        for row in _read_list(lines, f"column {column + 1}", degree, rows):
            by_row[row].append(column)
    for row, degree in enumerate(row_degrees):
        entries = _read_list(lines, f"row {row + 1}", degree, columns)
        if wrong := set(entries) ^ set(by_row[row]):
            lines.fail(f"row {row + 1} and column {min(wrong) + 1} disagree about their entry")
    lines.finish()
    ones = np.array([column for entries in by_row for column in entries], np.int64)
    return code_from_ones(
        np.repeat(np.arange(rows), row_degrees), ones, (rows, columns), None, name
    )


def _read_qc(lines: Lines, name: str) -> Code:
    columns, rows, size = lines.take("the columns, rows and circulant size", 3, 1, MAX_LENGTH)
    if max(rows, columns) * size > MAX_LENGTH:
        lines.fail(
            f"H may have at most {MAX_LENGTH} rows and columns, not {max(rows, columns) * size}"
        )
    circulants = [
        (row, column, shift)
        for row in range(rows)
        for column, shift in enumerate(
            lines.take(f"the shifts of row {row + 1}", columns, -1, size - 1)
        )
        if shift >= 0
    ]
    if not circulants:
        lines.fail("every block is zero")
    flags = lines.take("the puncturing flags", columns, 0, 1) if lines.peek() else [1] * columns
    if not any(flags):
        lines.fail("every column is punctured")
    lines.finish()
    return Code(
        size, (rows, columns), circulants, np.flatnonzero(np.repeat(flags, size)), name=name
    )


def _is_digit_string(words: list[str]) -> bool:
    return len(words) == 1 and not words[0].strip("01")


def _read_plain(lines: Lines, name: str) -> Code:
    ones: list[list[int]] = []
    width = 0
    while lines.peek():
        words = lines.words("")
        row = np.array(lines.numbers(list(words[0]) if _is_digit_string(words) else words))
        width = width or len(row)
        if len(row) != width:
            lines.fail(f"this row has {len(row)} entries, but the first has {width}")
        if row.min() < 0 or row.max() > 1:
            lines.fail(
                "a plain matrix holds only 0 and 1 (an alist starts with 'columns rows', "
                "and an exponent matrix with 'columns rows Z')"
            )
        ones.append(np.flatnonzero(row).tolist())
    rows = np.repeat(np.arange(len(ones)), [len(row) for row in ones])
    return code_from_ones(rows, np.concatenate(ones), (len(ones), width), None, name)


def _has_header(text: str) -> bool:
    """Whether its first line could be an alist's or a .qc file's."""
    probe = Lines(text)
    return len(probe.peek()) in (2, 3) and not set(probe.numbers(probe.words(""))) <= {0, 1}


def read(text: str, name: str) -> Code:
    lines = Lines(text)
    if not lines.peek():
        raise ValueError("there is no matrix in it")
    if _has_header(text):
        return (_read_alist if len(lines.peek()) == 2 else _read_qc)(lines, name)
    lines.refuse_empty_cells()
    return _read_plain(lines, name)


def _join(rows: Iterable[Iterable[int]], separator: str = " ") -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def _write_alist(code: Code) -> str:
    matrix = code.parity_check_matrix()
    sides = matrix.tocsc().sorted_indices(), matrix.sorted_indices()
    degrees = [np.diff(side.indptr).tolist() for side in sides]
    text = _join([code.shape[::-1], map(max, degrees), *degrees])
    for side, counts in zip(sides, degrees, strict=True):
        width = max(counts)
        lists = np.split(side.indices + 1, side.indptr[1:-1])
        text += _join(entries.tolist() + [0] * (width - len(entries)) for entries in lists)
    return text


def _require_small(entries: int) -> None:
    if entries > _MAX_PLAIN_ENTRIES:
        raise ValueError(f"a table of {entries} entries is too large; save it as .alist")


def _write_qc(code: Code) -> str:
    _require_small(code.block_rows * code.block_columns)
    shifts = np.full((code.block_rows, code.block_columns), -1)
    row, column, shift = code.circulants.T
    shifts[row, column] = shift
    if np.count_nonzero(shifts >= 0) != len(shift):
        raise ValueError(f"a block of {code.name} holds several circulants; save it as .alist")
    flags = np.isin(np.arange(code.block_columns), code.sent_positions // code.circulant_size)
    header = code.block_columns, code.block_rows, code.circulant_size
    return _join([header, [], *shifts.tolist()]) + (
        "" if flags.all() else _join([[], flags.astype(int)])
    )


def _write_plain(code: Code, separator: str) -> str:
    _require_small(code.shape[0] * code.shape[1])
    return _join((row.tolist() for row in code.parity_check_matrix().toarray()), separator)


WRITERS: dict[str, Callable[[Code], str]] = {
    ".alist": _write_alist,
    ".qc": _write_qc,
    ".txt": partial(_write_plain, separator=" "),
    ".csv": partial(_write_plain, separator=","),
}
