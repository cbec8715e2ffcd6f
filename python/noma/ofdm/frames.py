# SPDX-License-Identifier: GPL-3.0-or-later
"""OFDM frames, on numpy arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _native
from ..channel import antenna_rows
from ..mapping import Constellation
from ..mapping.constellation import MAX_ANTENNAS
from .grids import Grid, GridLike, grid_of

ESTIMATORS = ("ls", "lmmse", "tracked")
MAX_SYMBOLS = 1 << 20
MAX_COMBS = 1024
_MOST_TRACKED_BITS = 12
# A frame starts and ends with training, so a short one wastes some. A long one falls out of the
# cache, and sooner with many antennas.
_USUAL_SYMBOLS = 4096
_MANY_ANTENNAS = 8
# Where the only training is at the start, a frame is short, so that it does not go stale.
_USUAL_WITHOUT_MIDAMBLES = 10

Samples = NDArray[np.complex64]
Constellations = Constellation | Sequence[Constellation] | None


def usual_symbols(grid: Grid, tx_antennas: int) -> int:
    """Return the data symbols in a frame of whole periods."""
    cells = grid.cells_a_period(tx_antennas)
    if not grid.training:
        return cells // grid.period * _USUAL_WITHOUT_MIDAMBLES
    wanted = _USUAL_SYMBOLS * min(1, _MANY_ANTENNAS / tx_antennas) ** 2
    return min(
        cells * max(1 if tx_antennas > _MANY_ANTENNAS else 3, round(wanted / cells)), MAX_SYMBOLS
    )


def listed_constellations(points: Constellations) -> list[Constellation]:
    if points is None:
        return []
    listed = points if isinstance(points, list | tuple) else [points]
    return [_checks.instance("constellation", each, Constellation) for each in listed]


def estimator_choice(csi: str, points: Constellations, tx_antennas: int) -> _native.EstimatorChoice:
    listed = listed_constellations(points)
    if _checks.choice("csi", csi, ("perfect", *ESTIMATORS)) != "tracked":
        return _native.EstimatorChoice(csi, np.zeros(0))
    if not listed:
        raise ValueError("csi = 'tracked' needs the one constellation that the antennas share")
    for each in listed:
        if each.tx_antennas != tx_antennas:
            raise ValueError(f"the constellation must be for {tx_antennas} antennas")
        _checks.integer(
            "the bits per symbol, for 'tracked',", len(each.owners), 1, _MOST_TRACKED_BITS
        )
    table = np.unique(np.concatenate([each.points for each in listed]), axis=0)
    return _native.EstimatorChoice(csi, table)


class Frame:
    """What both ends of an OFDM link must agree on. A frame has all the training that it needs.

    symbols: the data symbols in it, on each antenna. By default they fill whole periods.
    combs: data symbols this far apart share a comb of carriers. Within that, each OFDM
        symbol's are shuffled.
    power: a data symbol's, over all antennas. Pilots and training match it.
    """

    def __init__(
        self,
        grid: GridLike = "11bd",
        tx_antennas: int = 1,
        symbols: int | None = None,
        combs: int = 1,
        power: float = 1.0,
    ) -> None:
        self.grid = grid_of(grid)
        self.tx_antennas = _checks.integer("tx_antennas", tx_antennas, 1, MAX_ANTENNAS)
        if symbols is None:
            symbols = usual_symbols(self.grid, self.tx_antennas)
        self.symbols = _checks.integer("an OFDM frame's symbols", symbols, 1, MAX_SYMBOLS)
        self.combs = _checks.integer("combs", combs, 1, MAX_COMBS)
        self.power = _checks.number("power", power, 1e-6, 1e6)

    @cached_property
    def _kernel(self) -> _native.Layout:
        return _native.Layout(
            self.grid._kernel, self.tx_antennas, self.symbols, self.combs, self.power
        )

    @property
    def samples(self) -> int:
        return self._kernel.samples

    def modulate(self, symbols: ArrayLike) -> Samples:
        """Turn (tx, symbols) into (tx, samples), of whole frames. The last is filled up."""
        rows = antenna_rows("symbols", symbols)
        if len(rows) != self.tx_antennas:
            raise ValueError(f"symbols must have a row for each of tx_antennas, not {len(rows)}")
        return _native.modulate_frames(self._kernel, rows)

    def demodulate(
        self,
        samples: ArrayLike,
        noise_power: float,
        csi: str = "lmmse",
        constellation: Constellations = None,
        truth: ArrayLike = (),
    ) -> tuple[Samples, Samples, float]:
        """Turn (rx, samples) into what a detector takes, as `noma.ofdm_demodulator` does.

        Return the symbols, (rx, symbols), their state, (symbols, rx, tx), and the noise power
        with the estimate's error added. "perfect" needs the `truth` from `propagate`.
        """
        rows = antenna_rows("samples", samples)
        if rows.shape[1] % self.samples:
            raise ValueError(f"samples must be whole frames of {self.samples}, not {rows.shape[1]}")
        return _native.demodulate_frames(
            self._kernel,
            len(rows),
            estimator_choice(csi, constellation, self.tx_antennas),
            rows,
            _checks.numeric("truth", truth if csi == "perfect" else (), "iufc"),
            _checks.number("noise_power", noise_power, 0, 1e30),
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Frame, (self.grid, self.tx_antennas, self.symbols, self.combs, self.power)

    def __str__(self) -> str:
        return f"{self.grid!s:.40}, {self.symbols} symbols"

    def __repr__(self) -> str:
        return f"<Frame on {self.grid!s:.40}: {self.symbols} symbols, {self.tx_antennas} antennas>"
