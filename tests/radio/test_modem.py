# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import os
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from helpers import ROOT, command, gaussian, run_block, shared, tag
from impairments import impair, stock_channel

from gnuradio import blocks, gr, noma, pdu
from gnuradio.noma import radio
from gnuradio.noma.links import load_scenario

FORMAT = noma.BurstFormat(payload_symbols=1000)
CAPACITY = 344  # of a v2v burst


def record(scenario, size=3000, name="sent.cf32", **tuning):
    files = [Path(f"user{user}") for user in range(1, load_scenario(scenario).system.users + 1)]
    for user, path in enumerate(files):
        path.write_bytes(np.random.default_rng(user).bytes(size - 7 * user))
    bursts = radio.transmit(scenario, files, name, radio.Tuning(**tuning))
    return np.fromfile(name.replace("-meta", "-data"), np.complex64).reshape(bursts, -1)


def hear(scenario, user, samples, **tuning):
    samples.astype(np.complex64).tofile("heard.cf32")
    return radio.receive(scenario, user, "heard.cf32", "out", radio.Tuning(**tuning))


def assert_arrives(scenario, samples, users=(1, 2), **tuning):
    for user in users:
        assert hear(scenario, user, samples, **tuning).is_whole
        assert Path("out").read_bytes() == Path(f"user{user}").read_bytes()


@pytest.mark.parametrize(
    ("carrier", "ppm", "echo", "level"),
    [
        (0.01, 50, 4, 1e-3),
        (-0.01, -50, 3.3, 1e3),
        (0.01, -50, 1, 1e-6),
        (-0.01, 50, 0.5, 1e6),
        (0, 0, 2, 1),
    ],
)
def test_files_arrive_under_every_impairment_at_once(carrier, ppm, echo, level, rng):
    bursts = record("v2v")
    spaced = np.concatenate(
        [np.pad(burst, (0, gap)) for burst, gap in zip(bursts, itertools.cycle([0, 1, 777]))]
    )
    assert_arrives("v2v", impair(spaced, rng, 17, carrier, ppm, echo, level))
    status = hear("v2v", 1, impair(spaced, rng, 17, carrier, ppm, None, level)).status
    assert status.snr_db == pytest.approx(17, abs=0.8) and status.carrier_offset == pytest.approx(
        carrier, abs=1e-5
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_files_arrive_through_the_stock_channel_model(sign, every_target):
    assert_arrives("v2v", stock_channel(record("v2v").ravel(), 17, sign * 0.01, sign * 50))


@pytest.mark.parametrize(
    ("name", "changes", "snr_db", "sps"),
    [
        ("phase-rotated", {}, 32, 2),
        ("phase-rotated", {"code": "nr:500,1501", "labels": "gray"}, 17, 4),
        (
            "v2v",
            {"code1": "nr:1000,3001", "code2": "nr:400,1303", "modulations": "qpsk,bpsk"},
            17,
            3,
        ),
        ("awgn", {"code": "nr:8448,12000", "modulation": "64qam"}, 22, 2),
        ("awgn", {"code": "nr:8448,100000"}, 0, 2),
    ],
    ids=str,
)
def test_other_single_antenna_links(name, changes, snr_db, sps, rng):
    scenario = load_scenario(name, **changes)
    samples = impair(record(scenario, samples_per_symbol=sps).ravel(), rng, snr_db, sps=sps)
    assert_arrives(scenario, samples, range(1, scenario.system.users + 1), samples_per_symbol=sps)


def through_antennas(name, rx, snr_db, rng, out):
    """Mix a recording's antennas by a random matrix, and impair the result."""
    recording = radio.sigmf.read(name)
    sent = np.fromfile(recording.path, np.complex64).reshape(-1, recording.channels)
    power = np.mean(abs(sent) ** 2) * recording.channels
    rows = [
        impair(row, np.random.default_rng(0), 99, power=power)
        for row in gaussian(rng, rx, recording.channels) @ sent.T
    ]
    heard = np.transpose(rows) + gaussian(rng, len(rows[0]), rx) * np.sqrt(
        2 * power / 10 ** (snr_db / 10)
    )
    heard.astype(np.complex64).tofile(f"{out}.sigmf-data")
    Path(f"{out}.sigmf-meta").write_text(
        f'{{"global": {{"core:datatype": "cf32_le", "core:num_channels": {rx}}}}}'
    )
    return f"{out}.sigmf-meta"


@pytest.mark.parametrize(
    ("name", "rx", "snr_db"), [("sm", 4, 7), ("noma-sm", 2, 15), ("uplink", 4, 3)]
)
def test_several_antennas(name, rx, snr_db, rng):
    record(name, 1000 if name == "uplink" else 6000, "sent.sigmf-meta")
    heard = through_antennas("sent.sigmf-meta", rx, snr_db, rng, "heard")
    for user in {1, load_scenario(name).system.users}:
        assert radio.receive(name, user, heard, "out").is_whole
        assert Path("out").read_bytes() == Path(f"user{user}").read_bytes()


def test_the_relays_burst_rescues_what_the_sources_alone_cannot_deliver(rng):

    record("sm-relay", 8000, "source.sigmf-meta")
    near, far = (
        through_antennas("source.sigmf-meta", rx, db, rng, out)
        for rx, db, out in ((8, 14, "near"), (4, 6, "far"))
    )
    command(f"relay sm-relay --from {near} --to relay.sigmf-meta")
    assert not radio.receive("sm-relay", 1, far, "out").is_whole
    assert radio.receive(
        "sm-relay", 1, [far, through_antennas("relay.sigmf-meta", 4, 7, rng, "onward")], "out"
    ).is_whole
    assert Path("out").read_bytes() == Path("user1").read_bytes()


def test_a_moving_channel_is_tracked(rng):
    samples = record("v2v").ravel()
    fading = 1 + 0.6 * np.exp(2j * np.pi * 1e-4 * np.arange(len(samples)))
    assert_arrives("v2v", impair(samples * fading, rng, 20))


def interference(kind, rng):
    if kind == "adsb":
        return (
            np.fromfile(shared("iq/adsb_2msps.cu8"), np.uint8).astype(np.float32) / 127.5 - 1
        ).view(np.complex64)
    steps = np.arange(300_000)
    return {
        "noise": gaussian(rng, 2_000_000),
        "tones": np.exp(0.02j * steps) + 30 * np.exp(-1.1j * steps) * (steps % 50_000 < 9000),
        "nan": rng.choice([np.nan, np.inf, 1e38, 0, 1e-40], 50_000) + 0j,
    }[kind]


@pytest.mark.parametrize("kind", ["noise", "tones", "nan", "adsb"])
def test_other_signals_deliver_nothing_and_hide_no_burst(kind, rng):
    other = interference(kind, rng)
    Path("out").write_text("precious")
    result = hear("v2v", 2, other)
    assert (result.status.found, result.status.foreign, result.length) == (0, 0, 0)
    assert Path("out").read_text() == "precious"
    bursts = record("v2v", 1500)
    pieces = np.array_split(other, len(bursts))
    assert_arrives(
        "v2v", np.concatenate([part for pair in zip(pieces, bursts, strict=True) for part in pair])
    )


@pytest.mark.parametrize(
    ("start", "count"), [(0, 900), (300, 5), (1500, 1000), (9000, 3), (9000, 10_000), (19_000, 400)]
)
def test_lost_samples_cost_only_the_burst_that_they_cut(start, count, rng):
    bursts = record("v2v")
    first = 3 * bursts.shape[1] + start
    result = hear("v2v", 1, impair(np.delete(bursts.ravel(), slice(first, first + count)), rng, 17))
    assert result.has_end and result.gaps in ([], [range(3 * CAPACITY, 4 * CAPACITY)])
    expected = bytearray(Path("user1").read_bytes())
    for gap in result.gaps:
        expected[gap.start : gap.stop] = bytes(CAPACITY)
    assert Path("out").read_bytes() == expected
    assert result.status.lost + result.damaged == len(result.gaps)


def test_a_stream_may_start_and_end_inside_bursts():
    result = hear("v2v", 1, record("v2v").ravel()[5000:-5000])
    assert (result.gaps, result.has_end, result.length) == ([range(CAPACITY)], False, 8 * CAPACITY)


@pytest.mark.parametrize("max_items", [7, 1001])
def test_the_blocks_do_not_depend_on_buffers_and_tag_their_bursts(max_items, rng):
    symbols = np.exp(2j * np.pi * rng.random(3000)) * 1.5
    runs = [
        run_block(noma.burst_transmitter(FORMAT), [symbols], "c", items, [tag(1000, "mark", 1)])
        for items in (None, max_items)
    ]
    (samples,), tags = runs[0]
    length = len(samples) // 3
    assert np.array_equal(samples, runs[1][0][0]) and abs(samples).max() < 1
    assert sorted(tags) == sorted(
        [(length, "mark", 1)] + [(i * length, "packet_len", length) for i in range(3)]
    )
    heard = impair(samples, rng, 25, echo=None)
    (found, state), tags = run_block(noma.burst_receiver(FORMAT), [heard], "cc")
    assert all(
        map(
            np.array_equal,
            (found, state),
            run_block(noma.burst_receiver(FORMAT), [heard], "cc", max_items)[0],
        )
    )
    assert np.mean(abs(found / state.repeat(FORMAT.hold) - symbols) ** 2) < 0.02
    assert [(offset, value) for offset, key, value in tags if key == "burst_sequence"] == [
        (0, 0),
        (1000, 1),
        (2000, 2),
    ]


def test_a_continuous_stream_has_zeros_round_its_bursts():
    (plain,), _ = run_block(noma.burst_transmitter(FORMAT), [np.ones(1000, complex)], "c")
    (padded,), tags = run_block(noma.burst_transmitter(FORMAT, 5000), [np.ones(1000, complex)], "c")
    start = tags[0][0]
    assert start >= 5000 <= len(padded) - start - len(plain)
    assert np.array_equal(padded, np.pad(plain, (start, len(padded) - start - len(plain))))


@pytest.mark.parametrize("continuous", [False, True])
def test_pdus_cross_one_at_a_time_with_no_later_input(continuous):
    top, store = gr.top_block(), blocks.message_debug()
    sender, receiver, feed = (
        radio.pdu_transmitter("v2v", continuous=continuous),
        radio.pdu_receiver("v2v", 2),
        pdu.pdu_set(pmt.intern("a"), pmt.PMT_T),
    )
    top.connect(sender, receiver)
    top.msg_connect(feed, "pdus", sender, "in1")
    top.msg_connect(receiver, "out", store, "store")
    top.start()
    sent = [os.urandom(size) for size in (1, CAPACITY, 2000)]
    try:
        for count, data in enumerate(sent, 1):
            feed.message_port_pub(
                pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(np.frombuffer(data, np.uint8)))
            )
            deadline = time.monotonic() + 30
            while store.num_messages() < count:
                assert time.monotonic() < deadline
                time.sleep(0.01)
    finally:
        top.stop()
        top.wait()
    assert [bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(i)))) for i in range(3)] == sent


def test_a_format_1_recording_still_decodes():
    for user, text in ((1, b"near"), (2, b"far")):
        assert radio.receive("v2v", user, ROOT / "tests/data/burst-1.cs8", "out").is_whole
        assert Path("out").read_bytes() == text
