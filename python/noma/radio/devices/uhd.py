# SPDX-License-Identifier: GPL-3.0-or-later
"""USRPs, through gr-uhd."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import gr

from ...links.graph import Graph, Port
from ..tuning import Tuning
from .radio import Radio, Ranges, Settings

_LENGTH, _TIME = pmt.intern("packet_len"), pmt.intern("tx_time")
# Time for every channel's stream to be ready before a timed start.
_START_SECONDS = 0.5
# A burst whose time has passed is dropped. One that cannot follow the last by the first of
# these margins is put off by the second.
_LEAST_LEAD_SECONDS = 0.01
_LEAD_SECONDS = 0.1
# A burst may not begin on the tick on which the last one ends.
_GAP_SECONDS = 1e-4
# The host's clock stands in for the radio's, which is slow to ask, for this long.
_TRUSTED_SECONDS = 1.0
# More than any USRP holds of a burst that has no time: an X310's memory buffer.
_DEEPEST_QUEUE = 1 << 23


class _Timetable(gr.sync_block):
    """Follows the bursts on their way to the sink. If `is_timed`, each gets a `tx_time` tag."""

    def __init__(
        self, graph: Graph, ask_time: Callable[[], float], sample_rate: float, is_timed: bool
    ) -> None:
        super().__init__("burst_timetable", [np.complex64], [np.complex64])
        self._graph = graph
        self._ask_time = ask_time
        self._sample_rate = sample_rate
        self._is_timed = is_timed
        self._asked_at = -math.inf
        self._clock_offset = 0.0
        self._free_at: float | None = None

    def _now(self) -> float:
        if time.monotonic() - self._asked_at > _TRUSTED_SECONDS:
            self._asked_at = time.monotonic()
            self._clock_offset = self._ask_time() - self._asked_at
        return time.monotonic() + self._clock_offset

    def _schedule(self, samples: int) -> float:
        now = self._now()
        if self._free_at is None:  # later than a source on the same radio
            start = now + (2 * _START_SECONDS if self._is_timed else 0)
        elif self._free_at > now + _LEAST_LEAD_SECONDS * self._is_timed:
            start = self._free_at
        else:
            start = now + _LEAD_SECONDS * self._is_timed
        self._free_at = start + samples / self._sample_rate + _GAP_SECONDS * self._is_timed
        return start

    def work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        def pass_on() -> int:
            count = len(outputs[0])
            outputs[0][:] = inputs[0][:count]
            for tag in self.get_tags_in_window(0, 0, count, _LENGTH):
                seconds, fraction = divmod(self._schedule(pmt.to_long(tag.value)), 1)
                if self._is_timed:
                    value = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(fraction))
                    self.add_item_tag(0, tag.offset, _TIME, value)
            return count

        return self._graph.guarded(pass_on)

    def seconds_left(self) -> float:
        """Return how long the radio may still be sending."""
        if self._free_at is None:
            return 0
        left = self._free_at - time.monotonic() - self._clock_offset + _LEAD_SECONDS
        return min(max(0, left), 2 * _START_SECONDS + _DEEPEST_QUEUE / self._sample_rate)


class UhdRadio(Radio):
    def __init__(self, name: str, tuning: Tuning, channels: int, is_sink: bool) -> None:
        super().__init__(name, tuning, channels, is_sink)
        self._timetable: _Timetable | None = None
        if channels > 1 and not is_sink:
            from gnuradio import uhd

            self.block.set_start_time(self.block.get_time_now() + uhd.time_spec(_START_SECONDS))

    def connect(self, graph: Graph, antennas: Sequence[Port]) -> Port:
        """With a length tag the sink ignores its start time, and reads tags on port 0 only.
        So several antennas start together only if each burst carries its time."""
        self._timetable = _Timetable(
            graph,
            lambda: self.block.get_time_now().get_real_secs(),
            self.settings.sample_rate,
            is_timed=self.channels > 1,
        )
        (first,) = graph.add(self._timetable, antennas[:1])
        graph.add(self.block, [first, *antennas[1:]])
        return first

    def wait_until_sent(self) -> None:
        if self._timetable:
            time.sleep(self._timetable.seconds_left())

    def _open(self, arguments: str) -> Any:
        from gnuradio import uhd

        stream = uhd.stream_args(cpu_format="fc32", channels=list(range(self.channels)))
        if self.is_sink:
            return uhd.usrp_sink(arguments, stream, "packet_len")
        return uhd.usrp_source(arguments, stream)

    def _advice(self, arguments: str, error: Exception) -> str:
        if isinstance(error, ImportError):
            return "GNU Radio needs gr-uhd, which in conda is the package gnuradio-uhd"
        return "The package uhd-host has uhd_find_devices, and uhd_images_downloader for firmware"

    def _antennas(self, channel: int) -> list[str]:
        return list(self.block.get_antennas(channel))

    def _sample_rates(self, channel: int) -> Ranges:
        """Those that it lists are for its present clock, which a B200 changes to suit."""
        return []

    def _frequencies(self, channel: int) -> Ranges:
        known = self.block.get_freq_range(channel)
        return [(known.start(), known.stop())]

    def _gains(self, channel: int) -> Ranges:
        known = self.block.get_gain_range(channel)
        return [(known.start(), known.stop())]

    def _set_carrier(self, channel: int, sample_rate: float, frequency: float) -> None:
        self.block.set_samp_rate(sample_rate)
        self.block.set_center_freq(frequency, channel)

    def _set_antenna(self, channel: int, antenna: str) -> None:
        self.block.set_antenna(antenna, channel)

    def _set_gain(self, channel: int, gain: float) -> None:
        if not self.is_sink:
            with suppress(RuntimeError):  # most USRPs have no automatic gain
                self.block.set_rx_agc(False, channel)
        self.block.set_gain(gain, channel)

    def _read_back(self) -> Settings:
        block = self.block
        return Settings(
            block.get_center_freq(0), block.get_samp_rate(), block.get_gain(0), block.get_antenna(0)
        )
