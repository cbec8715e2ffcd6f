# SPDX-License-Identifier: GPL-3.0-or-later
"""A link on one thread gives what it gives under GNU Radio's own scheduler."""

import time

import pytest
from helpers import command_json, logged

from gnuradio import blocks, noma
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.links.graph import Graph

LONG = {"code": "nr:8448,25344", "tx_antennas": 2, "rx_antennas": 2, "modulation": "qpsk"}


@pytest.mark.parametrize(
    ("name", "snr_db", "frames", "keys"),
    [
        ("awgn", -4, 200, {"code": "polar:200,1000,11"}),
        ("awgn", 0, 3, {"code": "nr-tb:99984,400000,256"}),
        ("v2v", 0, 300, {"code2": "nr:8448,25344", "csi": "soft"}),
        ("v2v", 0, 300, {"receiver": "genie-sic", "access": "noma", "hold": 30_000}),
        ("v2v", 0, 100, {"pairing": "near-far", "distances": [1, 2, 3, 4], "code": "none"}),
        ("v2v-ofdm", 0, 100, {"access": "orthogonal"}),
        ("v2v-ofdm", 0, 10, {"csi": "lmmse", "code": "nr:8448,25344"}),
        ("phase-rotated", 5, 100, {}),
        ("noma-sm", 0, 100, {}),
        ("sm", 0, 10, {"coding": "multilevel"}),
        ("sm-relay", 0, 20, LONG | {"relay_snr_db": 9, "csi": "pilots"}),
        ("sm-relay", 0, 20, LONG | {"relay_snr_db": 9, "waveform": "11bd"}),
        ("uplink", -13, 3, {"code": "mu-ira:A,512", "max_iterations": 10}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_both_schedulers_count_the_same(name, snr_db, frames, keys, capfd, monkeypatch):
    scenario = load_scenario(name, **keys)
    expected = run_link(scenario, snr_db, frames=frames, threads=True).users
    assert any((user.raw or user.decoded).bit_errors for user in expected)
    monkeypatch.delattr("gnuradio.noma.links.graph._ThreadForEachBlock")
    assert run_link(scenario, snr_db, frames=frames).users == expected
    assert logged(capfd) == []


def test_the_command_offers_both():
    line = "link v2v --snr 0 --frames 50"
    assert command_json(line)["users"] == command_json(f"{line} --threads")["users"]


@pytest.mark.parametrize("is_wired_by_hand", [False, True])
def test_other_peoples_blocks_still_run(is_wired_by_hand):
    graph, sink, counter = Graph(), blocks.vector_sink_b(), noma.error_counter(100)
    (bits,) = graph.add(noma.random_bits(0, 0, 1000))
    graph.add(counter, [bits, bits])
    if is_wired_by_hand:
        graph.top.connect(bits.block, sink)
    else:
        graph.add(sink, [bits])
    graph.run(threads=False)
    assert (len(sink.data()), counter.counts().frames) == (1000, 10)


def test_an_endless_flowgraph_stops_when_asked():
    graph, counter = Graph(), noma.error_counter(100)
    (bits,) = graph.add(noma.random_bits())
    graph.add(counter, [bits, bits])
    graph.run(lambda: counter.counts().frames > 0, threads=False)
    frames = counter.counts().frames
    time.sleep(0.05)
    assert counter.counts().frames == frames > 0


def test_a_loose_port_is_named():
    graph = Graph()
    graph.add(noma.error_counter(100), graph.add(noma.random_bits()))
    with pytest.raises(ValueError, match="error_counter has a port that is not connected"):
        graph.run(threads=False)
