"""Each mistake in a link gives one line, and the flowgraph still ends."""

import math

import numpy as np
import pytest
from helpers import finish, logged, run_block, wait_until

from gnuradio import analog, blocks, gr, noma
from gnuradio.noma import ldpc, mapping, ofdm

CODE, OTHER = ldpc.nr_code(520, 1560), ldpc.nr_code(400, 1561)
SAME_SIZE = ldpc.nr_code(520, 1560, rv=2)
FRAMES = 300


def link(
    data=None,
    mapper=None,
    channel=None,
    detector=None,
    decoder=CODE,
    has_state=True,
    between=(),
):
    """Wire one user's coded link, with these changes. Return the flowgraph and the counter."""
    top, counter = gr.top_block(), noma.error_counter(CODE.k)
    if data is None:
        data = np.random.default_rng(0).integers(0, 2, FRAMES * CODE.k)
    source = blocks.vector_source_b(list(data))
    fading = noma.mimo_channel(**{"snr_db": 25} | (channel or {}))
    ends = {"powers": [1], "modulations": "qpsk", "codes": CODE}
    llrs = noma.superposition_detector(**ends | (detector or {}))
    top.connect(source, counter)
    top.connect(
        source, noma.ldpc_encoder(CODE), noma.superposition_mapper(**ends | (mapper or {})), fading
    )
    top.connect(fading, *between, llrs, noma.ldpc_decoder(decoder), (counter, 1))
    if has_state:
        top.connect((fading, 1), (llrs, 1))
    return top, counter


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"channel": {"hold": 10}, "detector": {"hold": 10}},
        {"channel": {"k_factor": math.inf}, "has_state": False},
        {"mapper": {"codes": None}, "detector": {"codes": None}},
        {"decoder": ldpc.nr_code(520, 1560)},
    ],
    ids=str,
)
def test_a_sound_link_says_nothing(changes, capfd):
    top, counter = link(**changes)
    finish(top)
    assert (counter.counts().frames, counter.counts().bit_errors, logged(capfd)) == (FRAMES, 0, [])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"channel": {"hold": 10}},
            "its hold is 1, but the channel state has a matrix for each 10",
        ),
        ({"detector": {"hold": 10}}, "its hold is 10, but"),
        ({"has_state": False}, "the state input is not connected"),
        ({"decoder": SAME_SIZE}, "the same size, but other checks or another order"),
        ({"detector": {"codes": OTHER}, "decoder": SAME_SIZE}, "(k = 400, n = 1561) differs"),
        ({"mapper": {"codes": SAME_SIZE}}, "user 1's code"),
        ({"detector": {"modulations": "16qam"}}, "constellation differs"),
        ({"data": [0] * 5000 + [77] * (10 * CODE.k - 5000)}, "packed bytes"),
        ({"data": [1] * (3 * CODE.k + 37)}, "part of a frame, 37 items of 520"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("has_stock_blocks", [False, True])
def test_a_mistake_gives_one_line(changes, cause, has_stock_blocks, capfd):
    between = [blocks.throttle(8, 1e9), blocks.copy(8)] if has_stock_blocks else []
    finish(link(**changes, between=between)[0], seconds=60)
    (line,) = logged(capfd)
    assert cause in line


def test_another_code_is_seen_through_stock_modulation_and_noise(capfd):
    top, noisy = gr.top_block(), blocks.add_ff()
    top.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.1), noisy)
    top.connect(
        noma.random_bits(count=CODE.k), noma.ldpc_encoder(CODE), blocks.char_to_float(), (noisy, 1)
    )
    top.connect(noisy, noma.ldpc_decoder(SAME_SIZE), blocks.null_sink(1))
    finish(top)
    (line,) = logged(capfd)
    assert "differs from the one that was sent" in line


def test_a_channel_on_samples_may_have_a_longer_hold_than_its_detector():
    top, channel, sink = gr.top_block(), noma.mimo_channel(hold=4), blocks.vector_sink_f()
    detector = noma.superposition_detector([1], hold=2)
    top.connect(
        blocks.vector_source_c([1] * 400), channel, blocks.keep_one_in_n(8, 2), detector, sink
    )
    top.connect((channel, 1), (detector, 1))
    finish(top)
    assert len(sink.data()) == 200


def test_padding_at_one_end_only_is_named(capfd):
    top = gr.top_block()
    top.connect(
        noma.random_bits(count=3 * OTHER.k),
        noma.ldpc_encoder(OTHER),
        noma.superposition_mapper([1], "qpsk", OTHER),
        noma.superposition_detector([1], "qpsk"),
        blocks.null_sink(4),
    )
    finish(top)
    (line,) = logged(capfd)
    assert "padded to whole symbols at one end only" in line


@pytest.mark.parametrize(
    ("sent", "expected", "hold", "cause"),
    [
        (100, 100, 100, None),
        (100, 200, 200, "8 pilots for each 200 symbols, but 8 are sent for each 100"),
        (None, 100, 100, "has no pilots"),
        (100, None, 1, "still has pilots"),
        (100, 100, 1, "its hold is 1"),
    ],
)
def test_pilots_must_agree(sent, expected, hold, cause, capfd):
    top, points = gr.top_block(), mapping.superposition([1])
    inserter = [noma.pilot_inserter(1, sent)] if sent else []
    estimator = [noma.channel_estimator(points, expected)] if expected else []
    channel, detector = noma.mimo_channel(), noma.detector(points, hold=hold)
    chain = [noma.random_bits(count=200_000), noma.mapper(points), *inserter, channel, *estimator]
    top.connect(*chain, detector, blocks.null_sink(4))
    top.connect((chain[-1], 1), (detector, 1))
    finish(top)
    assert [cause in line for line in logged(capfd)] == ([True] if cause else [])


@pytest.mark.parametrize(("users", "is_sound"), [((1, 2), True), ((1, 1), False)])
def test_uplink_interleavers_must_agree(users, is_sound, capfd):
    top, channel = gr.top_block(), noma.mimo_channel(2)
    receiver = noma.uplink_receiver(CODE, 2, 1, max_iterations=2)
    for port, user in enumerate(users):
        bits = noma.random_bits(0, port, CODE.k)
        top.connect(
            bits, noma.uplink_encoder(CODE, user), noma.superposition_mapper([1]), (channel, port)
        )
        top.connect((channel, port), (receiver, port))
        top.connect((receiver, port), blocks.null_sink(1))
    finish(top)
    assert ["user 2's code or interleaver" in line for line in logged(capfd)] == [True] * (
        not is_sound
    )


def test_a_shorter_file_that_cuts_another_is_named_once(capfd):
    top, mapper = gr.top_block(), noma.superposition_mapper(codes=[CODE, OTHER])
    for port, (code, frames) in enumerate([(CODE, 9), (OTHER, 2)]):
        top.connect(
            noma.random_bits(count=frames * code.k), noma.ldpc_encoder(code), (mapper, port)
        )
    detector = noma.superposition_detector(codes=[CODE, OTHER])
    top.connect(mapper, detector, noma.ldpc_decoder(CODE), blocks.null_sink(1))
    finish(top)
    (line,) = logged(capfd)
    assert "input 1 ended before input 0" in line


def test_part_of_a_burst_is_named(capfd):
    run_block(noma.burst_transmitter(noma.BurstFormat()), [np.ones(9000, complex)], "c")
    (line,) = logged(capfd)
    assert "808 items of 8192" in line


def test_a_whole_link_stays_in_step_through_many_unlocks(capfd):
    data = np.random.default_rng(0).integers(0, 2, 997)
    top, counter = gr.top_block(), noma.error_counter(CODE.k)
    source, channel = blocks.vector_source_b(list(data), True), noma.mimo_channel(snr_db=30, hold=7)
    detector = noma.superposition_detector([1], hold=7)
    top.connect(source, counter)
    top.connect(source, noma.ldpc_encoder(CODE), noma.superposition_mapper([1]), channel, detector)
    top.connect(detector, noma.ldpc_decoder(CODE), (counter, 1))
    top.connect((channel, 1), (detector, 1))
    top.start()
    try:
        for _ in range(5):
            top.lock()
            top.unlock()
            goal = counter.counts().frames + 500
            wait_until(lambda goal=goal: counter.counts().frames > goal)
    finally:
        top.stop()
        top.wait()
    (line,) = logged(capfd)
    assert counter.counts().bit_errors == 0 and "discarded what its buffers held" in line


def ofdm_link(sent="11bd", state_grid="11bd", heard="11bd", csi="perfect", hold=1, channel=None):
    top, counter = gr.top_block(), noma.error_counter(CODE.k)
    source = noma.random_bits(count=50 * CODE.k)
    channel = channel or noma.multipath_channel(snr_db=30, grid=state_grid)
    demodulator = noma.ofdm_demodulator(ofdm.Frame(heard), csi=csi)
    llrs = noma.superposition_detector([1], "qpsk", codes=CODE, hold=hold)
    modulator = [noma.ofdm_modulator(ofdm.Frame(sent))] if sent else []
    mapper = noma.superposition_mapper([1], "qpsk", CODE)
    top.connect(source, counter)
    top.connect(source, noma.encoder(CODE), mapper, *modulator, channel, demodulator, llrs)
    top.connect(llrs, noma.decoder(CODE), (counter, 1))
    top.connect((demodulator, 1), (llrs, 1))
    if csi == "perfect":
        top.connect((channel, 1), (demodulator, 1))
    finish(top, seconds=60)
    return counter.counts()


@pytest.mark.parametrize("csi", ["perfect", "lmmse"])
def test_a_sound_ofdm_link_says_nothing(csi, capfd):
    counts = ofdm_link(csi=csi)
    assert (counts.frames, counts.bit_errors, logged(capfd)) == (50, 0, [])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"heard": "11p", "csi": "ls"}, "frames differ from the OFDM modulator's"),
        ({"state_grid": "11p", "csi": "ls"}, "grid differs from the OFDM modulator's"),
        ({"state_grid": "nr30"}, "grid"),
        ({"sent": None, "csi": "ls"}, "Put an OFDM modulator after the mapper"),
        ({"hold": 10}, "its hold is 10"),
    ],
    ids=str,
)
def test_a_mistake_in_an_ofdm_link_gives_one_line(changes, cause, capfd):
    ofdm_link(**changes)
    (line,) = logged(capfd)
    assert cause in line


def test_a_flat_channels_state_is_not_taken_for_the_carriers(capfd):
    ofdm_link(channel=noma.mimo_channel(hold=80))
    (line,) = logged(capfd)
    assert "must come from a multipath channel" in line
