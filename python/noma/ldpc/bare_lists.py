# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files with no header: shifts alone, each check's columns, or the places of the ones.

Nothing in them says which they are. So a reading must account for every row and column, and a
file that two readings fit is refused until its name chooses one.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .code import MAX_LENGTH, MAX_ONES, Code, code_from_ones
from .lines import Lines


class Table(NamedTuple):
    rows: list[list[int]]
    line_numbers: list[int]


def table_of(text: str) -> Table:
    lines = Lines(text)
    table = Table([], [])
    count = 0
    while lines.peek():
        table.rows.append(lines.take("each entry", None, -1, MAX_LENGTH))
        table.line_numbers.append(lines.number)
        if (count := count + len(table.rows[-1])) > 3 * MAX_ONES:
            lines.fail(f"H may have at most {MAX_ONES} ones")
    if not table.rows:
        raise ValueError("there is no matrix in it")
    return table


def _rectangle(table: Table) -> NDArray[np.int64]:
    width = len(table.rows[0])
    for row, number in zip(*table, strict=True):
        if len(row) != width:
            raise ValueError(f"line {number}: it has {len(row)} entries, but the first has {width}")
    return np.array(table.rows, np.int64)


def from_shifts(shifts: NDArray[Any], size: int, name: str) -> Code:
    """Make the code of a base matrix, in which -1 is a zero block."""
    _checks.integer("the circulant size", size, 1, MAX_LENGTH)
    shifts = _checks.numeric("the shifts", shifts)
    is_shift = (shifts >= -1) & (shifts < size) & (shifts == np.round(shifts))
    if not is_shift.all():
        row, column = np.argwhere(~is_shift)[0]
        raise ValueError(
            f"row {row + 1} has the shift {shifts[row, column]}, and with a circulant size of "
            f"{size} they must be whole numbers from -1 to {size - 1}"
        )
    rows, columns = np.nonzero(shifts >= 0)
    circulants = np.column_stack([rows, columns, shifts[rows, columns]])
    return Code(size, (len(shifts), shifts.shape[1]), circulants, name=name)


def read_shifts(text: str, size: int, name: str) -> Code:
    Lines(text).refuse_empty_cells()
    return from_shifts(_rectangle(table_of(text)), size, name)


def _from_places(rows: NDArray[Any], columns: NDArray[Any], name: str) -> Code:
    """Each is counted from its least value, which is 0 or 1."""
    places = []
    for axis, indices in (("row", rows), ("column", columns)):
        first = int(indices.min())
        if first not in (0, 1):
            raise ValueError(f"the {axis}s must count from 0 or 1, not from {first}")
        uses = np.bincount(indices - first)
        if not uses.all():
            raise ValueError(f"{axis} {uses.argmin() + first} has no entry")
        places.append(indices - first)
    shape = int(places[0].max()) + 1, int(places[1].max()) + 1
    if len(np.unique(places[0] * shape[1] + places[1])) != len(rows):
        raise ValueError("an entry is given twice")
    return code_from_ones(places[0], places[1], shape, None, name)


def _without_padding(rows: list[list[int]]) -> list[list[int]]:
    """Short lists may end in -1s; or in zeros, if they rise from 1."""
    rows = [
        list(itertools.takewhile((-1).__ne__, row)) if _ends_in(-1, row) else row for row in rows
    ]
    if all(row[:1] != [0] and _ends_in(0, row) for row in rows):
        trimmed = [list(filter(None, row)) for row in rows]
        if all(row == sorted(row) for row in trimmed):
            return trimmed
    return rows


def _ends_in(value: int, row: list[int]) -> bool:
    """Whether nothing else follows that value, if the row has it at all."""
    return value not in row or set(row[row.index(value) :]) == {value}


def _read_rows(table: Table, name: str) -> Code:
    lists = _without_padding(table.rows)
    if not all(lists):
        raise ValueError("a check has no entry")
    columns = np.concatenate(lists)
    if len(lists) > columns.max() + 1:
        raise ValueError("it has more checks than columns")
    return _from_places(np.repeat(np.arange(len(lists)), list(map(len, lists))), columns, name)


def _read_pairs(table: Table, name: str) -> Code:
    entries = _rectangle(table)
    if entries.shape[1] < 2 or entries.shape[1] > 3 or (entries[:, 2:] != 1).any():
        raise ValueError("each line must be a row and a column, and then perhaps a 1")
    if entries[:, 0].min() != entries[:, 1].min():
        raise ValueError("the rows and the columns must both count from 0, or both from 1")
    return _from_places(entries[:, 0], entries[:, 1], name)


READERS: dict[str, Callable[[Table, str], Code]] = {"rows": _read_rows, "pairs": _read_pairs}
_MEANINGS = {
    "Z": "shifts alone, for circulants of size Z",
    "rows": "each check's columns",
    "pairs": "a row and a column a line",
}


def _could_be_shifts(table: Table) -> bool:
    widths = set(map(len, table.rows))
    return len(widths) == 1 and len(table.rows) < min(widths)


def guess(text: str, name: str, other_error: ValueError) -> Code:
    """Return the one reading that fits. `other_error` says why no form with a header does."""
    try:
        table = table_of(text)
    except ValueError:
        raise other_error from None
    codes, causes = {}, {}
    for form, reader in READERS.items():
        try:
            codes[form] = reader(table, name)
        except ValueError as error:
            causes[form] = error
    is_plain = {entry for row in table.rows for entry in row} <= {0, 1}
    forms = [*codes, *["Z"] * (_could_be_shifts(table) and not is_plain)]
    if len(forms) > 1:
        choices = ", or ".join(f"{_MEANINGS[form]} (name it {name}@{form})" for form in forms)
        raise ValueError(f"it could hold {choices}")
    if codes and not is_plain:
        return codes[forms[0]]
    if forms == ["Z"] and len(table.rows) > 1:
        raise ValueError(f"it holds shifts alone, so give the circulant size Z as {name}@Z")
    if is_plain:
        raise other_error
    form = "pairs" if all(len(row) == 2 for row in table.rows) else "rows"
    raise ValueError(f"{other_error}. Nor is it {_MEANINGS[form]}: {causes[form]}")
