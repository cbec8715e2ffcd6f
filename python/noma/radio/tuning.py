# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user says about a radio or a recording."""

from dataclasses import dataclass, replace

from .. import _checks
from .recordings.samples import check_format

MAX_SAMPLES_PER_SYMBOL = 16


class _Unstated(float):
    """A default, which a recording's own value overrules."""


_USUAL_RATE = _Unstated(1e6)


@dataclass(frozen=True)
class Tuning:
    """A radio's settings. There is no default frequency, so nothing radiates by accident.

    `channels` is how many antennas to receive on. `listeners` is how many ZeroMQ receivers
    a transmitter waits for. `symbol_rate` is the transmitter's, and takes the place of
    `samples_per_symbol`. `format` is a file's sample type, such as "cs16", or "wav".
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
        if self.format is not None:
            check_format(self.format)

    @property
    def states_sample_rate(self) -> bool:
        return not isinstance(self.sample_rate, _Unstated)

    def for_sending(self) -> "Tuning":
        """Return it with the samples a symbol that its symbol rate stands for."""
        if self.symbol_rate is None:
            return self
        ratio = self.sample_rate / self.symbol_rate
        whole = min(max(round(ratio), 2), MAX_SAMPLES_PER_SYMBOL)
        if abs(ratio / whole - 1) > 1e-5:
            raise ValueError(
                f"a transmitter sends a whole number of samples a symbol, from 2 to "
                f"{MAX_SAMPLES_PER_SYMBOL}, and these rates give {ratio:.6g}: "
                f"try a sample rate of {whole * self.symbol_rate:.10g}"
            )
        return replace(self, samples_per_symbol=whole)
