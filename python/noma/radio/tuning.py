# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user says about a radio or a recording."""

from dataclasses import dataclass, replace

from .. import _checks
from .recordings.samples import check_format

MAX_SAMPLES_PER_SYMBOL = 16


class _Unstated(float):
    """A default, which a recording's own value overrules."""


_USUAL_RATE = _Unstated(1e6)


def _whole_ratio(sample_rate: float, symbol_rate: float, least: int) -> int:
    ratio = sample_rate / symbol_rate
    whole = min(max(round(ratio), least), MAX_SAMPLES_PER_SYMBOL)
    if abs(ratio / whole - 1) > 1e-5:
        raise ValueError(
            f"a transmitter sends a whole number of samples per symbol, from {least} to "
            f"{MAX_SAMPLES_PER_SYMBOL}, and these rates give {ratio:.6g}: "
            f"try a sample rate of {whole * symbol_rate:.10g}"
        )
    return whole


@dataclass(frozen=True)
class Tuning:
    """A radio's settings. There is no default frequency, so nothing radiates by accident.

    `channels` is how many antennas to receive on. `listeners` is how many ZeroMQ receivers
    a transmitter waits for. `symbol_rate` is the transmitter's, and takes the place of
    `samples_per_symbol`. `format` is a file's sample type, such as "cs16", or "wav".

    With OFDM, the symbol rate is that of the grid's own samples. Unless it is given, it is the
    grid's, or the sample rate if that is lower. `oversampling` is the ratio of the two.
    """

    frequency: float | None = None
    sample_rate: float = _USUAL_RATE
    gain: float | None = None
    antenna: str | None = None
    channels: int | None = None
    listeners: int = 1
    samples_per_symbol: int = 2
    symbol_rate: float | None = None
    format: str | None = None
    oversampling: int | None = None

    def __post_init__(self) -> None:
        _checks.number("sample_rate", self.sample_rate, 1, 1e10)
        _checks.integer("samples_per_symbol", self.samples_per_symbol, 2, MAX_SAMPLES_PER_SYMBOL)
        _checks.integer("listeners", self.listeners, 0, 64)
        limits = {"frequency": (1, 1e12), "gain": (-200, 200), "symbol_rate": (1e-3, 1e10)}
        for name, (low, high) in limits.items():
            if getattr(self, name) is not None:
                _checks.number(name, getattr(self, name), low, high)
        if self.channels is not None:
            _checks.integer("channels", self.channels, 1, 64)
        if self.oversampling is not None:
            _checks.integer("oversampling", self.oversampling, 1, MAX_SAMPLES_PER_SYMBOL)
        if self.format is not None:
            check_format(self.format)

    @property
    def states_sample_rate(self) -> bool:
        return not isinstance(self.sample_rate, _Unstated)

    def on_grid(self, grid_rate: float | None) -> "Tuning":
        """Return it with the sample rate that an OFDM grid has by default."""
        if grid_rate is None or self.states_sample_rate:
            return self
        rate = (self.symbol_rate or grid_rate) * (self.oversampling or 1)
        return replace(self, sample_rate=_Unstated(rate))

    def for_sending(self, grid_rate: float | None = None) -> "Tuning":
        """Return it with the samples per symbol, or the oversampling, that its rates stand for."""
        if grid_rate is not None:
            tuning = self.on_grid(grid_rate)
            if self.oversampling and not self.symbol_rate:
                return tuning
            symbol_rate = self.symbol_rate or min(tuning.sample_rate, grid_rate)
            return replace(tuning, oversampling=_whole_ratio(tuning.sample_rate, symbol_rate, 1))
        if self.symbol_rate is None:
            return self
        return replace(self, samples_per_symbol=_whole_ratio(self.sample_rate, self.symbol_rate, 2))
