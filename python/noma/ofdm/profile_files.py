# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading profiles from CSV files, as spreadsheets save them. docs/formats.md has the columns.

The built-in ones are M. Kahn's five for vehicles (IEEE 802.11-14/0259r0), the tapped delay
lines of 3GPP TR 38.901, and the three of TS 36.104.
"""

import csv
import io
import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from .. import _checks, _files
from ..ldpc.files import split_name
from .profiles import MAX_TAPS, Profile, Tap

MAX_FILE_BYTES = 1 << 20
USUAL_SPREAD_NS = 100.0
PROFILES = (
    *("rural-los", "urban-approaching-los", "street-crossing-nlos", "highway-los", "highway-nlos"),
    *("tdl-a", "tdl-b", "tdl-c", "tdl-d", "tdl-e", "epa", "eva", "etu"),
)

_MOST_TITLE_ROWS = 10
_NANOSECONDS = {"ns": 1.0, "us": 1e3, "ms": 1e6, "s": 1e9}
_UNITS = (*_NANOSECONDS, "spread")
_COLUMNS = (
    *("profile", "delay", "unit", "power_db", "spectrum", "doppler_hz", "k_factor_db"),
    *(f"delay_{unit}" for unit in _UNITS),
)
_SYNONYMS = {"gain_db": "power_db", "rayleigh": "jakes", "classical": "jakes", "": "jakes"}
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2014\u00b5\u03bc", "---uu")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def _words(text: str, joint: str) -> str:
    words = joint.join(re.findall(r"\w+", text.lower().replace("_", " ")))
    return _SYNONYMS.get(words, words) if words or joint == "-" else words


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells) and not re.match(r"sep=|#(?![A-Z]+[!/?])", cells[0]):
                yield _Row(reader.line_num, cells)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def _known_columns(row: _Row) -> int:
    return sum(_words(cell, "_") in _COLUMNS for cell in row.cells)


def _header(text: str, delimiter: str) -> _Row:
    """Titles may stand above it."""
    top = islice(_rows(text, delimiter), _MOST_TITLE_ROWS + 1)
    return max(top, key=_known_columns, default=_Row(1, []))


class _Table:
    def __init__(self, text: str) -> None:
        readings = {mark: _header(text, mark) for mark in ",;\t| "}
        self._delimiter = max(readings, key=lambda mark: _known_columns(readings[mark]))
        header = readings[self._delimiter]
        self.rows = [row for row in _rows(text, self._delimiter) if row.line > header.line]
        self._names = [_words(cell, "_") for cell in header.cells]
        try:
            self._delay_column = self._check_header()
        except ValueError as error:
            raise ValueError(f"line {header.line}: {error}") from None
        numbers = [cell for row in self.rows for cell in row.cells]
        self._has_decimal_commas = any(re.fullmatch(r"[-+]?\d*,\d+", cell) for cell in numbers)

    def _check_header(self) -> str:
        names = self._names
        for name in filter(None, names):
            if name in _COLUMNS and names.count(name) > 1:
                raise ValueError(f"there are two columns {name}")
            if name not in _COLUMNS and (hint := _checks.suggestion(name, _COLUMNS)):
                raise ValueError(f"there is no column '{name}'.{hint}")
        delays = [name for name in names if name in _COLUMNS and name.startswith("delay")]
        if len(delays) != 1 or "power_db" not in names:
            raise ValueError("a row at the top must name the columns, with delay_ns and power_db")
        if (delays[0] == "delay") != ("unit" in names):
            raise ValueError("the delay needs one unit: name it delay_ns, or have delay and unit")
        return delays[0]

    def cell(self, row: _Row, name: str) -> str:
        return dict(zip(self._names, row.cells, strict=False)).get(name, "")

    def _number(self, row: _Row, name: str, default: float | None = None) -> float:
        cell = self.cell(row, name)
        if not cell and default is not None:
            return default
        thousands = "." if self._has_decimal_commas and self._delimiter != "," else ","
        is_grouped = re.fullmatch(rf"[-+]?[1-9]\d?\d?\{thousands}\d\d\d", cell)
        if is_grouped:
            raise ValueError(f"in {name}, '{cell}' could be a fraction or thousands")
        try:
            digits = re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", cell)  # as in 1 200
            return float(digits.replace(",", ".").replace("_", " "))
        except ValueError:
            raise ValueError(f"{name} must be a number, not '{cell:.30}'") from None

    def unit(self, row: _Row) -> str:
        unit = self._delay_column.partition("_")[2] or self.cell(row, "unit").lower()
        return _checks.choice("the unit", unit, _UNITS)

    def tap(self, row: _Row, spread_ns: float) -> Tap:
        if any(row.cells[len(self._names) :]):
            raise ValueError(f"it has more cells than the {len(self._names)} that are named")
        return Tap(
            self._number(row, self._delay_column) * _NANOSECONDS.get(self.unit(row), spread_ns),
            self._number(row, "power_db"),
            _words(self.cell(row, "spectrum"), "-"),
            self._number(row, "doppler_hz", 0.0),
        )


def _chosen_rows(table: _Table, choices: Sequence[str]) -> list[_Row]:
    """A row with no name belongs with the one above it."""
    groups: dict[str, list[_Row]] = {}
    name = ""
    for row in table.rows:
        name = _words(table.cell(row, "profile"), "_") or name
        groups.setdefault(name, []).append(row)
    if not groups:
        raise ValueError("it has no taps")
    wanted = _words(choices[0], "_") if choices else next(iter(groups))
    if wanted not in groups or len(choices) > 1 or (len(groups) > 1 and not choices):
        raise ValueError(f"name one of its profiles after an @: {', '.join(groups):.200}")
    return groups[wanted]


def _profile(table: _Table, name: str, choices: Sequence[str], spread_ns: float) -> Profile:
    rows, taps = _chosen_rows(table, choices), []
    for count, row in enumerate(rows, 1):
        try:
            _checks.integer("the number of taps", count, 1, MAX_TAPS)
            taps.append(table.tap(row, spread_ns))
        except ValueError as error:
            raise ValueError(f"line {row.line}: {error}") from None
    return Profile(taps, name, any(table.unit(row) == "spread" for row in rows))


def profile_from_bytes(data: bytes, name: str, choices: Sequence[str], spread_ns: float) -> Profile:
    """`choices` are what followed each @ in the name."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{name} is a workbook: save its sheet as CSV")
    text = _files.decode_text(data, name).translate(_TYPOGRAPHY)
    try:
        return _profile(_Table(text), name, choices, spread_ns)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


@cache
def _built_in() -> _Table:
    return _Table(Path(__file__).with_name("profiles.csv").read_text())


def no_such_profile(name: str) -> ValueError:
    return ValueError(
        f"there is no profile file '{name}', and the built-in ones are {', '.join(PROFILES)}."
        f"{_checks.suggestion(name, PROFILES)}"
    )


ProfileLike = Profile | _files.PathLike


def load_profile(profile: ProfileLike, delay_spread_ns: float = USUAL_SPREAD_NS) -> Profile:
    """Return the profile of a name, or of a CSV file. `file.csv@NAME` picks one of several.

    Delays in the unit `spread`, as those of "tdl-a" to "tdl-e" are, are multiplied by
    `delay_spread_ns`.
    """
    spread_ns = _checks.number("delay_spread_ns", delay_spread_ns, 0, 1e9)
    if isinstance(profile, Profile):
        return profile
    if not isinstance(profile, str | os.PathLike):
        raise ValueError(f"profile must be a name, a path or a Profile, not {profile!r:.40}")
    name = os.fspath(profile)
    if name.lower() == "flat":
        return Profile.flat(0)
    if name.lower() in PROFILES:
        return _profile(_built_in(), name.lower(), [name], spread_ns)
    file, choices = split_name(name, os.path.exists)
    if not os.path.exists(file):
        raise no_such_profile(name)
    return profile_from_bytes(_files.read_bytes(file, MAX_FILE_BYTES), name, choices, spread_ns)
