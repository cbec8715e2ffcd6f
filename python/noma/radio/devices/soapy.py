# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios through gr-soapy."""

import re
from collections.abc import Iterable
from typing import Any

from .radio import Radio, Ranges, Settings

DEEPEST_QUEUE = (4 << 20) + (1 << 18)
"""The samples that a Lime queues, which is the most of any radio, and a margin for its USB.

gr-soapy closes the stream as soon as its input ends, and drivers then drop their queues.
None tells how full its queue is, so only this many zeros are sure to push a burst out.
"""

# The drivers whose package in Debian and conda-forge has another name.
_PACKAGES = {"lime": "lms7", "miri": "mirisdr", "soapymiri": "mirisdr"}


def _ranges(ranges: Iterable[Any]) -> Ranges:
    return [(each.minimum(), each.maximum()) for each in ranges]


class SoapyRadio(Radio):
    @property
    def idle_samples(self) -> int:
        """gr-soapy's sink wants a stream that never pauses."""
        return max(4096, round(0.05 * self.settings.sample_rate))

    @property
    def tail_samples(self) -> int:
        return DEEPEST_QUEUE

    def _open(self, arguments: str) -> Any:
        from gnuradio import soapy

        kind = soapy.sink if self.is_sink else soapy.source
        return kind(arguments, "fc32", self.channels, "", "", [""], [""])

    def _advice(self, arguments: str, error: Exception) -> str:
        if isinstance(error, ImportError):
            return "GNU Radio needs gr-soapy, which in conda is the package gnuradio-soapy"
        finder = "SoapySDRUtil --find, from the package soapysdr-tools, lists radios"
        if "no match" not in str(error):
            return finder
        driver = re.search(r"\bdriver\s*=\s*(\w+)", arguments)
        name = driver[1].lower() if driver else "all"
        return (
            "Either it is not plugged in, or its driver is missing: that is the package "
            f"soapysdr-module-{_PACKAGES.get(name, name)}. {finder}"
        )

    def _antennas(self, channel: int) -> list[str]:
        return list(self.block.list_antennas(channel))

    def _sample_rates(self, channel: int) -> Ranges:
        return _ranges(self.block.get_sample_rate_range(channel))

    def _frequencies(self, channel: int) -> Ranges:
        return _ranges(self.block.get_frequency_range(channel))

    def _gains(self, channel: int) -> Ranges:
        return _ranges([self.block.get_gain_range(channel)])

    def _set_carrier(self, channel: int, sample_rate: float, frequency: float) -> None:
        self.block.set_sample_rate(channel, sample_rate)
        self.block.set_frequency(channel, frequency)

    def _set_antenna(self, channel: int, antenna: str) -> None:
        self.block.set_antenna(channel, antenna)

    def _set_gain(self, channel: int, gain: float) -> None:
        if not self.is_sink and self.block.has_gain_mode(channel):
            self.block.set_gain_mode(channel, False)
        self.block.set_gain(channel, gain)

    def _read_back(self) -> Settings:
        block = self.block
        return Settings(
            block.get_frequency(0),
            block.get_sample_rate(0),
            block.get_gain(0),
            block.get_antenna(0),
            not self.is_sink and block.has_gain_mode(0) and block.get_gain_mode(0),
        )
