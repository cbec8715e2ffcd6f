# SPDX-License-Identifier: GPL-3.0-or-later
"""From a source's sample rate to a whole number of samples per symbol, by gr-filter's blocks."""

import math
from collections.abc import Sequence

from ..blocks.burst import MAX_CARRIER_OFFSET
from ..links.graph import Graph, Port
from .tuning import MAX_SAMPLES_PER_SYMBOL

MOST_RATIO = 10_000
"""The most samples per symbol that a source may have."""

# The receiver searches a share of its own rate, so it works near the source's rate, up to
# this. More would search a wider band than any two radios are apart, and cost time.
_MOST_WORKING = 8
_SEARCHED_OFFSET = 0.16
# Where nearly all of the signal is, in cycles per symbol from its carrier.
_HALF_WIDTH = 0.6
# The receiver follows a clock that is off by this much, with room for the radios' own error.
_HARMLESS = 2e-5
_PHASES = 32
_MOST_FACTOR = 8
_STOP_DB = 60
# In cycles for each of a grid's samples. A sharper edge would ring for longer than a prefix.
_GRID_CUTOFF = 0.55
_GRID_TRANSITION = 0.1
_ROOMY = 1.5


class Resampling:
    def __init__(self, sample_rate: float, symbol_rate: float) -> None:
        self._ratio = ratio = sample_rate / symbol_rate
        if not 1.99 <= ratio <= MOST_RATIO:  # a radio may round its rate a little under 2
            raise ValueError(
                f"a sample rate of {sample_rate:.10g} and a symbol rate of {symbol_rate:.10g} give "
                f"{ratio:.4g} samples per symbol, and the receiver needs from 2 to {MOST_RATIO}"
            )
        whole = round(ratio)
        self.is_needed = whole > MAX_SAMPLES_PER_SYMBOL or abs(ratio / whole - 1) > _HARMLESS
        self.samples_per_symbol = whole
        if self.is_needed:
            covering = math.ceil(ratio * MAX_CARRIER_OFFSET / _SEARCHED_OFFSET)
            self.samples_per_symbol = min(covering, _MOST_WORKING)

    @property
    def scale(self) -> float:
        """The samples out for each sample in."""
        return self.samples_per_symbol / self._ratio if self.is_needed else 1

    @property
    def flush_samples(self) -> int:
        """The zeros that push a recording's last burst through the filters."""
        return math.ceil(100 * self._ratio) if self.is_needed else 0

    def _factor(self, ratio: float) -> int:
        """Return by how much to decimate a stream at `ratio` samples per symbol."""
        return min(int(ratio / self.samples_per_symbol), _MOST_FACTOR)

    def _edges(self, least_rate: float) -> tuple[float, float]:
        """Return the cutoff and the transition, for a stream that has `least_rate`."""
        kept = MAX_CARRIER_OFFSET * min(self._ratio, _MOST_WORKING) + _HALF_WIDTH
        return least_rate / 2, max(least_rate - 2 * kept, 0.2)

    def _taps(self, rate: float, least_rate: float, gain: float) -> list[float]:
        """Return a filter at `rate` samples per symbol, for a stream that has `least_rate`."""
        from gnuradio.fft import window
        from gnuradio.filter import firdes

        taps: list[float] = firdes.low_pass_2(
            gain, rate, *self._edges(least_rate), _STOP_DB, window.WIN_HAMMING
        )
        return taps

    def _wire(self, graph: Graph, port: Port) -> Port:
        from gnuradio import filter as filters

        ratio, working = self._ratio, self.samples_per_symbol
        while (factor := self._factor(ratio)) > 1:
            taps = self._taps(ratio, ratio / factor, 1)
            (port,) = graph.add(filters.fir_filter_ccf(factor, taps), [port])
            ratio /= factor
        if abs(ratio / working - 1) > _HARMLESS:
            taps = self._taps(_PHASES * ratio, min(ratio, working), _PHASES)
            (port,) = graph.add(
                filters.pfb_arb_resampler_ccf(working / ratio, taps, _PHASES), [port]
            )
        return port

    def connect(self, graph: Graph, antennas: Sequence[Port]) -> list[Port]:
        return [self._wire(graph, port) if self.is_needed else port for port in antennas]


class GridResampling(Resampling):
    """To an OFDM grid's own rate, which is then the symbol rate."""

    def __init__(self, sample_rate: float, symbol_rate: float) -> None:
        self._ratio = ratio = sample_rate / symbol_rate
        if not 0.995 <= ratio <= MOST_RATIO:
            raise ValueError(
                f"a sample rate of {sample_rate:.10g} is {ratio:.4g} times the grid's, "
                f"{symbol_rate:.10g}, and the receiver needs from 1 to {MOST_RATIO} times"
            )
        self.is_needed = abs(ratio - 1) > _HARMLESS
        self.samples_per_symbol = 1

    def _factor(self, ratio: float) -> int:
        """Only the last step may leave no room beside the band."""
        if ratio <= _MOST_FACTOR and abs(ratio / round(ratio) - 1) <= _HARMLESS:
            return round(ratio)
        return min(int(ratio / _ROOMY), _MOST_FACTOR)

    def _edges(self, least_rate: float) -> tuple[float, float]:
        """The band is nearly full, so the transition lies past its edge, and some noise folds."""
        if least_rate >= _ROOMY:
            return least_rate / 2, least_rate - 1
        return min(_GRID_CUTOFF, max(self._ratio, 1) / 2), _GRID_TRANSITION
