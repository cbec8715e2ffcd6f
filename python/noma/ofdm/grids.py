# SPDX-License-Identifier: GPL-3.0-or-later
"""Numerologies. The built-in ones borrow their standards' grids, and do not interoperate."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks, _native
from .._toml import tomllib

MAX_POINTS = 4096
MAX_PREFIX = 512
MAX_PERIOD = 1024
# Fractional delays ring both ways, so the transform's window starts this many samples early.
_EARLY = 4


class GridError(ValueError):
    """`column` is the one at fault."""

    def __init__(self, message: str, column: str = "") -> None:
        super().__init__(message)
        self.column = column


@contextmanager
def _blaming(column: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise GridError(f"the grid's {error}", column) from None


def _distinct(name: str, values: object, low: int, high: int) -> tuple[int, ...]:
    with _blaming(name):
        if not isinstance(values, list | tuple | range | np.ndarray) or len(values) > MAX_POINTS:
            raise ValueError(f"{name} must be a list of up to {MAX_POINTS} whole numbers")
        counts = Counter(_checks.integer(name, value, low, high) for value in values)
        if repeated := [value for value, count in counts.items() if count > 1]:
            raise ValueError(f"{name} has {repeated[0]} twice")
    return tuple(sorted(counts))


@dataclass(frozen=True)
class Grid:
    """Where an OFDM signal's carriers, pilots and training are.

    carriers: those in use, numbered from the centre. A number n stands for ±1 to ±n.
    pilots: the carriers that are known in each symbol that is not training.
    training: which symbols of each `period` are training, from 0. With none, only a frame's
        start has any. Each is sent once for every transmit antenna.
    training_step: a training symbol is known on one carrier in so many, and has data on the rest.
    early: the samples by which the receiver's window starts early: 4, or a quarter of a
        shorter prefix.
    """

    sample_rate: float
    points: int
    prefix: int
    carriers: Sequence[int]
    pilots: Sequence[int] = ()
    training: Sequence[int] = ()
    period: int = 1
    training_step: int = 1
    early: int | None = None

    def __post_init__(self) -> None:
        with _blaming("sample_rate"):
            self._set("sample_rate", _checks.number("sample_rate", self.sample_rate, 1, 1e10))
        self._set_whole("points", 8, MAX_POINTS)
        self._set_whole("prefix", 0, min(self.points, MAX_PREFIX))
        self._set_whole("period", 1, MAX_PERIOD)
        self._set_whole("training_step", 1, self.points)
        if self.early is None:
            self._set("early", min(_EARLY, self.prefix // 4))
        self._set_whole("early", 0, self.prefix)
        lowest, highest = -(self.points // 2), (self.points - 1) // 2
        if isinstance(self.carriers, int):
            self._set_whole("carriers", 1, highest)
            self._set("carriers", [k for k in range(-self.carriers, self.carriers + 1) if k])
        self._set("carriers", _distinct("carriers", self.carriers, lowest, highest))
        self._set("pilots", _distinct("pilots", self.pilots, lowest, highest))
        self._set("training", _distinct("training", self.training, 0, self.period - 1))
        if strays := sorted(set(self.pilots) - set(self.carriers)):
            raise GridError(f"the grid's pilot {strays[0]} is not one of its carriers", "pilots")
        if self.cells_a_period() == 0:
            culprit = "pilots" if self.pilots else "carriers"
            if len(self.training) == self.period:
                culprit = "training"
            raise GridError(
                "the grid has no room for data, beside its pilots and training", culprit
            )

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _set_whole(self, name: str, low: int, high: int) -> None:
        with _blaming(name):
            self._set(name, _checks.integer(name, getattr(self, name), low, high))

    @property
    def spacing_hz(self) -> float:
        return self.sample_rate / self.points

    @property
    def symbol_samples(self) -> int:
        return self.points + self.prefix

    @property
    def training_carriers(self) -> Sequence[int]:
        return self.carriers[:: self.training_step]

    def symbols_a_period(self, tx_antennas: int = 1) -> int:
        return self.period + len(self.training) * (tx_antennas - 1)

    def cells_a_period(self, tx_antennas: int = 1) -> int:
        """Return how many of a period's cells hold data."""
        used, groups = len(self.carriers), len(self.training)
        in_training = groups * tx_antennas * (used - len(self.training_carriers))
        return (self.period - groups) * (used - len(self.pilots)) + in_training

    def overhead(self, tx_antennas: int = 1) -> float:
        """Return the energy sent, with pilots, periodic training and prefix, over the data's."""
        cells = self.symbols_a_period(tx_antennas) * len(self.carriers)
        return cells / self.cells_a_period(tx_antennas) * self.symbol_samples / self.points

    @cached_property
    def _kernel(self) -> _native.Grid:
        sizes = self.sample_rate, self.points, self.prefix, self.early or 0
        known = self.pilots, self.training_carriers, self.training
        return _native.Grid(*sizes, self.carriers, *known, self.period)

    def __reduce__(self) -> tuple[Any, ...]:
        return Grid, tuple(getattr(self, field.name) for field in fields(self))

    def __str__(self) -> str:
        """Return what `grid_of` takes: its name, or a TOML table on one line."""
        for name, grid in GRIDS.items():
            if grid == self:
                return name
        columns = (f"{own.name}={json.dumps(getattr(self, own.name))}" for own in fields(self))
        return "{" + ",".join(columns).replace(" ", "") + "}"


_WIFI = {"sample_rate": 10e6, "points": 64, "prefix": 16}
_NR = {"points": 512, "prefix": 36, "carriers": 144, "training": (4, 10), "period": 14}
_TABLES: dict[str, dict[str, Any]] = {
    "11p": {**_WIFI, "carriers": 26, "pilots": (-21, -7, 7, 21)},
    "11bd": {**_WIFI, "carriers": 28, "pilots": (-22, -8, 8, 22), "training": (0,), "period": 9},
    "nr30": {**_NR, "sample_rate": 15.36e6, "training_step": 2},
    "nr60": {**_NR, "sample_rate": 30.72e6, "training_step": 2},
}
GRIDS = {name: Grid(**table) for name, table in _TABLES.items()}


def _from_table(table: Mapping[str, Any]) -> Grid:
    given, columns = dict(table), [field.name for field in fields(Grid)]
    if "like" in given:
        with _blaming("like"):
            given = _TABLES[_checks.choice("like", given.pop("like"), GRIDS)] | given
    for name in given:
        if name not in columns:
            raise GridError(
                f"a grid has no column '{name}'.{_checks.suggestion(name, columns)} "
                f"Its columns are like, {', '.join(columns)}",
                name,
            )
    if missing := [name for name in columns[:4] if name not in given]:
        raise GridError(f"the grid needs {', '.join(missing)}, or like = the name of another")
    return Grid(**given)


GridLike = Grid | str | Mapping[str, Any]


def grid_of(grid: GridLike) -> Grid:
    """Return the grid of a name, or of a table of `Grid`'s columns, which may be TOML text.

    A table with `like` takes the columns that it leaves out from that grid.

    >>> grid_of({"like": "11bd", "period": 5}).overhead()   # a midamble after each 4 symbols
    1.68...
    """
    if isinstance(grid, Grid):
        return grid
    if isinstance(grid, Mapping):
        return _from_table(grid)
    if isinstance(grid, str) and grid.lstrip().startswith("{"):
        try:
            table = tomllib.loads(f"grid = {grid}")["grid"]
        except (tomllib.TOMLDecodeError, RecursionError):
            raise ValueError(
                f'a grid\'s table must be TOML, such as {{like="11bd",period=5}}, not {grid:.80}'
            ) from None
        return _from_table(table)
    name = grid.strip().lower().removeprefix("802.") if isinstance(grid, str) else grid
    return GRIDS[_checks.choice("the grid", name, GRIDS)]
