# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a matrix file's text as lines of whole numbers."""

import re
from collections.abc import Iterator
from typing import NoReturn

_SEPARATORS = str.maketrans(
    dict.fromkeys(",;[]\"'", " ") | dict.fromkeys("\u2212\u2013\u2014", "-")
)
# A spreadsheet's error values also start with #, and must not hide their row.
_COMMENT = re.compile(r"(?:#(?!N/A|DIV/0|VALUE!|REF!|NAME\?|NUM!|NULL!)|%).*")
_EMPTY_CELL = re.compile(r"(?:^|[,;])[ ]*[,;][ ]*\d", re.MULTILINE)
_WORDS = {"true": 1, "false": 0, "-": -1}  # standards print a dash for a zero block


class Lines:
    """The lines that hold numbers, one at a time."""

    def __init__(self, text: str) -> None:
        self._text = text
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

    def refuse_empty_cells(self) -> None:
        """In a table, a cell that is left out would move those after it."""
        plain = _COMMENT.sub("", self._text)
        if empty := _EMPTY_CELL.search(plain):
            self.number = plain.count("\n", 0, empty.end()) + 1
            self.fail("a cell is empty")
