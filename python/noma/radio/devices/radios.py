# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR and UHD radios."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ... import _checks

KINDS = ("soapy", "uhd")
# Time for every channel's stream to be ready before a timed start.
_START_DELAY_SECONDS = 0.5


@dataclass(frozen=True)
class Tuning:
    """A radio's settings. There is no default frequency, so nothing radiates by accident.

    `channels` is how many antennas to receive on. `listeners` is how many ZeroMQ receivers
    a transmitter waits for.
    """

    frequency: float | None = None
    sample_rate: float = 1e6
    gain: float | None = None
    antenna: str | None = None
    channels: int | None = None
    listeners: int = 1
    samples_per_symbol: int = 2

    def __post_init__(self) -> None:
        _checks.number("sample_rate", self.sample_rate, 1, 1e10)
        _checks.integer("samples_per_symbol", self.samples_per_symbol, 2, 16)
        _checks.integer("listeners", self.listeners, 0, 64)
        for name, low, high in (("frequency", 1, 1e12), ("gain", -200, 200)):
            if getattr(self, name) is not None:
                _checks.number(name, getattr(self, name), low, high)
        if self.channels is not None:
            _checks.integer("channels", self.channels, 1, 64)


@contextmanager
def _opening(name: str, tuning: Tuning) -> Iterator[None]:
    if tuning.frequency is None:
        raise ValueError(f"{name} is a radio, so it needs a frequency")
    try:
        yield
    except (RuntimeError, ValueError, KeyError, IndexError, ImportError) as error:
        finder = "SoapySDRUtil --find" if name.startswith("soapy") else "uhd_find_devices"
        raise ValueError(
            f"cannot use the radio {name}: {' '.join(str(error).split())} ({finder} lists radios)"
        ) from None


def _soapy(arguments: str, tuning: Tuning, channels: int, is_sink: bool) -> Any:
    from gnuradio import soapy

    block = (soapy.sink if is_sink else soapy.source)(
        arguments, "fc32", channels, "", "", [""], [""]
    )
    for channel in range(channels):
        block.set_sample_rate(channel, tuning.sample_rate)
        block.set_frequency(channel, tuning.frequency)
        if tuning.gain is not None:
            block.set_gain(channel, tuning.gain)
        if tuning.antenna:
            block.set_antenna(channel, tuning.antenna)
    return block


def _uhd(arguments: str, tuning: Tuning, channels: int, is_sink: bool) -> Any:
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)))
    block = (
        uhd.usrp_sink(arguments, stream, "packet_len")
        if is_sink
        else uhd.usrp_source(arguments, stream)
    )
    block.set_samp_rate(tuning.sample_rate)
    for channel in range(channels):
        block.set_center_freq(tuning.frequency, channel)
        if tuning.gain is not None:
            block.set_gain(tuning.gain, channel)
        if tuning.antenna:
            block.set_antenna(tuning.antenna, channel)
    if channels > 1:  # a sink starts later than a source on the same radio
        block.set_start_time(
            block.get_time_now() + uhd.time_spec(_START_DELAY_SECONDS * (1 + is_sink))
        )
    return block


def open_radio(name: str, tuning: Tuning, channels: int, is_sink: bool) -> Any:
    """Return the stock source or sink for `soapy:ARGS` or `uhd:ARGS`."""
    kind, _, arguments = name.partition(":")
    with _opening(name, tuning):
        return (_soapy if kind == "soapy" else _uhd)(arguments, tuning, channels, is_sink)


def idle_samples(name: str, tuning: Tuning) -> int:
    """gr-soapy's sink wants a stream that never pauses, and UHD's wants tagged bursts."""
    return max(4096, round(0.05 * tuning.sample_rate)) if name.startswith("soapy:") else 0
