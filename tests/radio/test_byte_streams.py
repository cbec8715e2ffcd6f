# SPDX-License-Identifier: GPL-3.0-or-later
"""A stream of bytes crosses whole, or its gaps are marked and reported."""

from pathlib import Path

import numpy as np
import pytest
from helpers import command, finish, logged, run_block

from gnuradio import blocks, channels, gr, noma
from gnuradio.noma import radio
from gnuradio.noma.radio.packets import PacketCodec

CAPACITY = PacketCodec(1, radio.Modem("awgn").message_bits[0]).capacity


def cross(data, *between, scenario="awgn"):
    top, sink, receiver = gr.top_block(), blocks.vector_sink_b(), radio.receiver(scenario)
    source = blocks.vector_source_b(list(data))
    top.connect(source, radio.transmitter(scenario), *between, receiver, sink)
    finish(top)
    return bytes(sink.data()), receiver.counts()


def on_air(data):
    return run_block(radio.transmitter(), [np.frombuffer(data, np.uint8)], "c")[0][0]


@pytest.mark.parametrize(
    "size", [0, 1, CAPACITY - 1, CAPACITY, CAPACITY + 1, 2 * CAPACITY, 300_001]
)
def test_any_length_crosses_the_default_channel(size, rng, capfd):
    data = rng.bytes(size)
    assert cross(data, noma.mimo_channel()) == (data, (1, 0, 0))
    assert logged(capfd) == []


@pytest.mark.parametrize("scenario", ["awgn", "v2v-ofdm"])
def test_the_tail_crosses_the_stock_channel_whose_filters_hold_samples_back(scenario, rng):
    scenario = noma.links.load_scenario(
        scenario, **{"powers": [1], "distances": [1]} if "ofdm" in scenario else {}
    )
    data = rng.bytes(2000)
    air = channels.channel_model(0.02, 0.01, 1.00005, [1, 0, 0.1j])
    assert cross(data, air, scenario=scenario)[0] == data


def test_the_channel_fades_once_it_has_a_doppler(rng):
    def levels(**law):
        top, sink = gr.top_block(), blocks.vector_sink_c()
        channel = noma.mimo_channel(**law)
        top.connect(blocks.vector_source_b([0] * 2000), radio.transmitter(), channel)
        top.connect(channel, blocks.null_sink(8))
        top.connect((channel, 1), sink)
        finish(top)
        return abs(np.array(sink.data()))

    assert levels() == pytest.approx(1)
    assert levels(doppler=1e-3).std() > 0.3


def test_zeros_a_tag_and_a_line_stand_for_a_lost_burst(rng, capfd):
    data = rng.bytes(5 * CAPACITY)
    bursts = on_air(data).reshape(5, -1)
    receiver = radio.receiver()
    (copy,), tags = run_block(receiver, [bursts[[0, 1, 3, 4]].ravel()], "b")
    assert copy.tobytes() == data[: 2 * CAPACITY] + bytes(CAPACITY) + data[3 * CAPACITY :]
    assert tags == [(2 * CAPACITY, "lost_bytes", CAPACITY)]
    assert receiver.counts() == (0, 1, 0)
    assert f"lost bytes {2 * CAPACITY} to {3 * CAPACITY - 1}" in logged(capfd)[0]


def test_a_missing_end_is_reported(rng, capfd):
    data = rng.bytes(3 * CAPACITY)
    (copy,), _ = run_block(radio.receiver(), [on_air(data).reshape(3, -1)[:2].ravel()], "b")
    (line,) = logged(capfd)
    assert copy.tobytes() == data[: 2 * CAPACITY] and "1 came only in part" in line


def test_the_blocks_and_the_commands_understand_each_other(rng):
    Path("sent").write_bytes(data := rng.bytes(3000))
    on_air(data).tofile("blocks.cf32")
    command("rx awgn --from blocks.cf32 --out copy")
    command("tx awgn sent --repeat 2 --to command.cf32")
    (copy,), _ = run_block(radio.receiver(), [np.fromfile("command.cf32", np.complex64)], "b")
    assert Path("copy").read_bytes() == copy.tobytes() == data
