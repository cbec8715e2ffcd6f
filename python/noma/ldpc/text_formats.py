# SPDX-License-Identifier: GPL-3.0-or-later
"""The text forms of a parity-check matrix: alist, .qc and plain."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NoReturn

import numpy as np

from .code import MAX_LENGTH, MAX_ONES, Code, code_from_ones

_SEPARATORS = str.maketrans(dict.fromkeys(",;[]\"'", " ") | {"\u2212": "-"})
# A spreadsheet's error values also start with #, and must not hide their row.
_COMMENT = re.compile(r"(?:#(?!N/A|DIV/0|VALUE!|REF!|NAME\?|NUM!|NULL!)|%).*")
_EMPTY_CELL = re.compile(r"(?:^|[,;])[ ]*[,;][ ]*\d", re.MULTILINE)
_WORDS = {"true": 1, "false": 0}
_MAX_PLAIN_ENTRIES = 1 << 26


class _Lines:
    """The lines that hold numbers, one at a time."""

    def __init__(self, text: str) -> None:
        self._lines = self._split(text)
        self.number = 0
        self._next = next(self._lines, None)

    @staticmethod
    def _split(text: str) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(_COMMENT.sub("", text).translate(_SEPARATORS).split("\n"), 1):
            if (words := line.split()) and words != ["sep="]:
                yield number, words

    def fail(self, cause: str) -> NoReturn:
        raise ValueError(f"line {self.number}: {cause}")

    def _whole(self, word: str) -> int:
        try:
            value = float(_WORDS.get(word.lower(), word))
        except ValueError:
            value = 0.5
        if not value.is_integer():
            self.fail(f"{word[:30]!r} is not a whole number")
        return int(value)

    def peek(self) -> list[str]:
        return self._next[1] if self._next else []

    def words(self, what: str) -> list[str]:
        if self._next is None:
            self.fail(f"the file ends before {what}")
        (self.number, words), self._next = self._next, next(self._lines, None)
        return words

    def numbers(self, words: list[str]) -> list[int]:
        try:
            return list(map(int, words))
        except ValueError:
            return [self._whole(word) for word in words]

    def take(self, what: str, count: int | None, low: int, high: int) -> list[int]:
        values = self.numbers(self.words(what))
        if count is not None and len(values) != count:
            self.fail(f"{what} must be {count} numbers, not {len(values)}")
        if min(values) < low or max(values) > high:
            wrong = min(values) if min(values) < low else max(values)
            self.fail(f"{what} must be from {low} to {high}, not {wrong}")
        return values

    def finish(self) -> None:
        if self.peek():
            self.words("")
            self.fail("there is more here than the header allows for")


def _read_degrees(lines: _Lines, what: str, count: int, largest: int) -> list[int]:
    degrees: list[int] = []
    while len(degrees) < count:
        degrees += lines.take(f"the {what} degrees", None, 0, largest)
    if len(degrees) != count:
        lines.fail(f"there must be {count} {what} degrees, not {len(degrees)}")
    if sum(degrees) > MAX_ONES:
        lines.fail(f"H may have at most {MAX_ONES} ones, not {sum(degrees)}")
    return degrees


def _read_list(lines: _Lines, what: str, degree: int, high: int) -> list[int]:
    if degree == 0 and set(lines.peek()) != {"0"}:  # unpadded, its line is blank
        return []
    entries = [entry - 1 for entry in lines.take(f"the entries of {what}", None, 0, high) if entry]
    if len(entries) != degree:
        lines.fail(f"{what} has {len(entries)} entries, but its degree is given as {degree}")
    if len(set(entries)) != degree:
        lines.fail(f"{what} has the same entry twice")
    return entries


def _read_alist(lines: _Lines, name: str) -> Code:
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


def _read_qc(lines: _Lines, name: str) -> Code:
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


def _read_plain(lines: _Lines, name: str) -> Code:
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


def read(text: str, name: str) -> Code:
    lines = _Lines(text)
    first = lines.peek()
    if not first:
        raise ValueError("there is no matrix in it")
    if len(first) in (2, 3):
        probe = _Lines(text)
        if not set(probe.numbers(probe.words(""))) <= {0, 1}:
            return (_read_alist if len(first) == 2 else _read_qc)(lines, name)
    if empty := _EMPTY_CELL.search(plain := _COMMENT.sub("", text)):
        lines.number = plain.count("\n", 0, empty.end()) + 1
        lines.fail("a cell is empty")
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
