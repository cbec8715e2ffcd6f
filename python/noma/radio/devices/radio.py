# SPDX-License-Identifier: GPL-3.0-or-later
"""Tuning a radio. Drivers round a setting, or ignore it, so each is checked and read back."""

import logging
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...links.graph import Graph, Port
from ..tuning import Tuning

Ranges = list[tuple[float, float]]

_log = logging.getLogger("gnuradio.noma")
# A rate that is further off than this was not rounded, but out of range.
_MOST_ROUNDING = 0.2
# Two radios whose rates differ by less need not be told of each other's.
_HARMLESS_ROUNDING = 2e-5
# Some gains come in steps of several decibels.
_HARMLESS_GAIN_DB = 1.0


class Settings(NamedTuple):
    """What a radio says that it is doing."""

    frequency: float
    sample_rate: float
    gain: float
    antenna: str
    has_automatic_gain: bool = False


def _check_range(name: str, value: float, ranges: Ranges, unit: str) -> None:
    """A driver that states no range is not held to one."""
    if ranges and not any(low <= value <= high for low, high in ranges):
        listed = ", ".join(
            f"{low:.10g}" if low == high else f"{low:.10g} to {high:.10g}" for low, high in ranges
        )
        raise ValueError(f"a {name} of {value:.10g} is out of its range, which is {listed} {unit}")


class Radio(ABC):
    """One direction of `soapy:ARGS` or `uhd:ARGS`, tuned. `block` is GNU Radio's own."""

    def __init__(self, name: str, tuning: Tuning, channels: int, is_sink: bool) -> None:
        if tuning.frequency is None:
            raise ValueError(f"{name} is a radio, so it needs a frequency")
        self.name = name
        self.channels = channels
        self.is_sink = is_sink
        arguments = name.partition(":")[2]
        try:
            self.block = self._open(arguments)
        except (RuntimeError, ValueError, KeyError, IndexError, ImportError) as error:
            cause = " ".join(str(error).split())
            advice = self._advice(arguments, error)
            raise ValueError(f"cannot use the radio {name}: {cause}. {advice}") from None
        try:
            for channel in range(channels):
                self._tune(channel, tuning, tuning.frequency)
            self.settings = self._read_back()
            self._check_rate(tuning.sample_rate)
        except (RuntimeError, ValueError, KeyError, IndexError) as error:
            raise ValueError(
                f"cannot use the radio {name}: {' '.join(str(error).split())}"
            ) from None
        self._report(tuning, tuning.frequency)

    def _tune(self, channel: int, tuning: Tuning, frequency: float) -> None:
        if tuning.antenna:
            antennas = self._antennas(channel)
            if antennas and tuning.antenna not in antennas:
                raise ValueError(f"its antennas are {', '.join(antennas)}, not {tuning.antenna}")
        _check_range("sample rate", tuning.sample_rate, self._sample_rates(channel), "a second")
        _check_range("frequency", frequency, self._frequencies(channel), "Hz")
        self._set_carrier(channel, tuning.sample_rate, frequency)
        if tuning.antenna:
            self._set_antenna(channel, tuning.antenna)
        if tuning.gain is not None:  # whose range may depend on the frequency
            _check_range("gain", tuning.gain, self._gains(channel), "dB")
            self._set_gain(channel, tuning.gain)

    def _check_rate(self, asked: float) -> None:
        real = self.settings.sample_rate
        if not abs(real / asked - 1) < _MOST_ROUNDING:
            raise ValueError(
                f"a sample rate of {asked:.10g} is out of its range: the nearest is {real:.10g}"
            )

    def _report(self, tuning: Tuning, frequency: float) -> None:
        real = self.settings
        gain = "automatic gain" if real.has_automatic_gain else f"gain {real.gain:g} dB"
        parts = [f"{real.frequency:.12g} Hz", f"{real.sample_rate:.10g} samples per second", gain]
        parts += [f"antenna {real.antenna}"] if real.antenna else []
        _log.info(
            "%s %s at %s", self.name, "sends" if self.is_sink else "listens", ", ".join(parts)
        )

        doubts = []
        if tuning.gain is None and self.is_sink:
            doubts.append(
                f"has no --gain, so it sends with the gain that it kept: {real.gain:g} dB"
            )
        if tuning.gain is not None and abs(real.gain - tuning.gain) > _HARMLESS_GAIN_DB:
            doubts.append(f"has a gain of {real.gain:g} dB, not {tuning.gain:g}")
        if abs(real.frequency - frequency) > 0.01 * real.sample_rate:
            doubts.append(f"is at {real.frequency:.12g} Hz, not {frequency:.12g}")
        if abs(real.sample_rate / tuning.sample_rate - 1) > _HARMLESS_ROUNDING:
            rounded = f"has rounded the sample rate to {real.sample_rate:.10g}"
            if self.is_sink:
                symbol_rate = real.sample_rate / (tuning.oversampling or tuning.samples_per_symbol)
                doubts.append(f"{rounded}: give the receiver --symbol-rate {symbol_rate:.10g}")
            elif tuning.symbol_rate is None:
                doubts.append(f"{rounded}: unless the transmitter has too, give its --symbol-rate")
        for doubt in doubts:
            warnings.warn(f"{self.name} {doubt}", stacklevel=1)

    @property
    def idle_samples(self) -> int:
        """The burst transmitter's, as this kind of sink needs them."""
        return 0

    @property
    def tail_samples(self) -> int:
        return 0

    def connect(self, graph: Graph, antennas: Sequence[Port]) -> Port:
        """Wire a burst transmitter to the sink. Return the port that its first input reads."""
        graph.add(self.block, antennas)
        return antennas[0]

    def wait_until_sent(self) -> None:  # noqa: B027
        """Called once the sink has taken its last sample."""

    @abstractmethod
    def _open(self, arguments: str) -> Any: ...

    @abstractmethod
    def _advice(self, arguments: str, error: Exception) -> str:
        """Say what to install or to try, when it cannot be opened."""

    @abstractmethod
    def _antennas(self, channel: int) -> list[str]: ...

    @abstractmethod
    def _sample_rates(self, channel: int) -> Ranges: ...

    @abstractmethod
    def _frequencies(self, channel: int) -> Ranges: ...

    @abstractmethod
    def _gains(self, channel: int) -> Ranges: ...

    @abstractmethod
    def _set_carrier(self, channel: int, sample_rate: float, frequency: float) -> None: ...

    @abstractmethod
    def _set_antenna(self, channel: int, antenna: str) -> None: ...

    @abstractmethod
    def _set_gain(self, channel: int, gain: float) -> None:
        """Set it, with automatic gain off."""

    @abstractmethod
    def _read_back(self) -> Settings:
        """Return the first channel's."""
