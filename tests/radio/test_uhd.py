# SPDX-License-Identifier: GPL-3.0-or-later
"""No test may look for a USRP, as that broadcasts on the network. So a stand-in takes the place
of gr-uhd's sink, with that block's own methods and types."""

import time
from unittest import mock

import numpy as np
import pmt
import pytest

from gnuradio import blocks, gr
from gnuradio.noma import radio

uhd = pytest.importorskip("gnuradio.uhd")
TUNING = radio.Tuning(frequency=2.4e9, gain=10)
RATE = 1e6


@pytest.fixture
def made(monkeypatch):
    sinks, real = [], uhd.usrp_sink

    class Sink(gr.hier_block2):
        def __init__(self, arguments, stream, length_tag):
            count = len(stream.channels)
            super().__init__("usrp", gr.io_signature(count, count, 8), gr.io_signature(0, 0, 0))
            self.arguments = arguments, length_tag
            self.antennas = [blocks.vector_sink_c() for _ in range(count)]
            for port, antenna in enumerate(self.antennas):
                self.connect((self, port), antenna)
            self.born = time.monotonic()
            self.usrp = usrp = mock.create_autospec(real, instance=True)
            usrp.get_time_now = lambda: uhd.time_spec(self.clock())
            usrp.get_freq_range.return_value = uhd.meta_range_t(70e6, 6e9)
            usrp.get_gain_range.return_value = uhd.meta_range_t(0, 89.75, 0.25)
            usrp.get_center_freq.return_value = 2.4e9
            usrp.get_samp_rate.return_value = RATE
            usrp.get_gain.return_value = 10.0
            usrp.get_antenna.return_value = "TX/RX"
            sinks.append(self)

        def clock(self):
            return 500 + time.monotonic() - self.born

        def __getattr__(self, name):
            is_usrps = hasattr(real, name) and name.startswith(("get_", "set_"))
            return getattr(self.usrp, name) if is_usrps else super().__getattr__(name)

    monkeypatch.setattr(uhd, "usrp_sink", Sink)
    return sinks


def tags_of(sink, key):
    return {tag.offset: tag.value for tag in sink.antennas[0].tags() if str(tag.key) == key}


def test_bursts_on_several_antennas_carry_their_time_and_are_waited_for(made):
    bursts = radio.transmit("noma-sm", "ab", "uhd:serial=1", TUNING)
    (sink,) = made
    returned = sink.clock()
    assert sink.arguments == ("serial=1", "packet_len")
    sink.usrp.set_center_freq.assert_called_with(2.4e9, 1)
    lengths, times = tags_of(sink, "packet_len"), tags_of(sink, "tx_time")
    assert sorted(times) == sorted(lengths) and len(times) == bursts
    starts = [
        pmt.to_uint64(pmt.tuple_ref(value, 0)) + pmt.to_double(pmt.tuple_ref(value, 1))
        for _, value in sorted(times.items())
    ]
    seconds = pmt.to_long(lengths[0]) / RATE
    assert starts[0] > 500.1 and min(np.diff(starts)) > seconds
    assert returned > starts[-1] + seconds


def test_one_antenna_needs_no_time(made):
    bursts = radio.transmit("v2v", "ab", "uhd:", TUNING)
    assert len(tags_of(made[0], "packet_len")) == bursts and not tags_of(made[0], "tx_time")
    assert made[0].clock() > 500 + len(made[0].antennas[0].data()) / RATE


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"gain": 95}, "which is 0 to 89.75 dB"),
        ({"frequency": 1e6}, "which is 70000000 to 6000000000 Hz"),
        ({"sample_rate": 1e3}, "out of its range: the nearest is 1000000"),
    ],
)
def test_what_uhd_would_clip_is_refused(changes, cause, made):
    with pytest.raises(ValueError, match=cause):
        radio.transmit("v2v", "ab", "uhd:", radio.Tuning(**{"frequency": 2.4e9} | changes))
