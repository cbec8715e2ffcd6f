# SPDX-License-Identifier: GPL-3.0-or-later
"""From a source's sample rate to a whole number of samples a symbol, by gr-filter's blocks."""

import math
from collections.abc import Sequence

from ..blocks.burst import MAX_CARRIER_OFFSET
from ..links.graph import Graph, Port
from .tuning import MAX_SAMPLES_PER_SYMBOL

MOST_RATIO = 10_000
"""The most samples a symbol that a source may have."""

# The receiver searches a share of its own rate, so it works near the source's rate, up to
# this. More would search a wider band than any two radios are apart, and cost time.
_MOST_WORKING = 8
_SEARCHED_OFFSET = 0.16
# Where nearly all of the signal is, in cycles a symbol from its carrier.
_HALF_WIDTH = 0.6
# The receiver follows a clock that is off by this much, with room for the radios' own error.
_HARMLESS = 2e-5
_PHASES = 32
_STOP_DB = 60


class Resampling:
    def __init__(self, sample_rate: float, symbol_rate: float) -> None:
        self._ratio = ratio = sample_rate / symbol_rate
        if not 1.99 <= ratio <= MOST_RATIO:  # a radio may round its rate a little under 2
            raise ValueError(
                f"a sample rate of {sample_rate:.10g} and a symbol rate of {symbol_rate:.10g} give "
                f"{ratio:.4g} samples a symbol, and the receiver needs from 2 to {MOST_RATIO}"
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

    def _taps(self, rate: float, least_rate: float, gain: float) -> list[float]:
        """Return a filter at `rate` samples a symbol, for a stream that has `least_rate`."""
        from gnuradio.fft import window
        from gnuradio.filter import firdes

        kept = MAX_CARRIER_OFFSET * min(self._ratio, _MOST_WORKING) + _HALF_WIDTH
        transition = max(least_rate - 2 * kept, 0.2)
        taps: list[float] = firdes.low_pass_2(
            gain, rate, least_rate / 2, transition, _STOP_DB, window.WIN_HAMMING
        )
        return taps

    def _wire(self, graph: Graph, port: Port) -> Port:
        from gnuradio import filter as filters

        ratio, working = self._ratio, self.samples_per_symbol
        while (factor := min(int(ratio / working), 8)) > 1:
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
