# SPDX-License-Identifier: GPL-3.0-or-later
"""What every block owes a flowgraph: all its output, whatever the buffers, with its tags."""

import numpy as np
import pytest
from helpers import finish, gaussian, noisy_frames, run_block, tag

from gnuradio import blocks, gr, noma
from gnuradio.noma import ldpc
from gnuradio.noma.channel import propagate
from gnuradio.noma.detection import detect

SMALL = ldpc.tanner_code(31, 3, 5, 2, 5)
LARGE = ldpc.nr_code(8448, 25344)
any_buffers = pytest.mark.parametrize("max_items", [1, 7, 1001, None])


@pytest.mark.parametrize("max_items", [7, None])
@pytest.mark.parametrize(
    ("code", "frames"), [(SMALL, 1), (SMALL, 1003), (LARGE, 1), (LARGE, 13)], ids=repr
)
def test_n_frames_in_give_n_frames_out(code, frames, max_items, rng):
    messages, llrs = noisy_frames(code, 1.5, frames, rng)
    (words,), _ = run_block(noma.ldpc_encoder(code), [messages.ravel()], "b", max_items)
    (bits,), tags = run_block(noma.ldpc_decoder(code), [llrs.ravel()], "b", max_items)
    result = ldpc.Decoder(code).decode(llrs)
    assert np.array_equal(words, code.encode(messages).ravel())
    assert np.array_equal(bits, result.bits.ravel())
    for key, values in (("decode_ok", result.ok), ("decode_iterations", result.iterations)):
        assert [(o, v) for o, k, v in tags if k == key] == list(
            zip(range(0, bits.size, code.k), values, strict=True)
        )


def test_a_lone_frame_comes_out_while_the_source_stays_open():
    import time

    import pmt

    from gnuradio import pdu

    top, source, sink = (
        gr.top_block(),
        pdu.pdu_to_tagged_stream(gr.types.byte_t, "length"),
        blocks.vector_sink_b(),
    )
    top.connect(
        source,
        noma.ldpc_encoder(SMALL),
        noma.superposition_mapper([1]),
        noma.superposition_detector([1]),
        noma.ldpc_decoder(SMALL),
        sink,
    )
    top.start()
    source.to_basic_block()._post(
        pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(64, [1] * 64))
    )
    deadline = time.monotonic() + 30
    while len(sink.data()) < 64 and time.monotonic() < deadline:
        time.sleep(0.01)
    top.stop()
    top.wait()
    assert sink.data() == [1] * 64


@any_buffers
@pytest.mark.parametrize(("hold", "doppler"), [(1, 0), (1, 0.01), (100, 0), (3, 0.01)])
def test_the_channel_block_equals_the_kernel(max_items, hold, doppler, rng):
    sent = gaussian(rng, 2, 3000)
    options = {
        "rx_antennas": 2,
        "hold": hold,
        "doppler": doppler,
        "k_factor": 1,
        "snr_db": 10,
        "csi_error": 0.1,
    }
    (*received, state), tags = run_block(
        noma.mimo_channel(2, **options), sent, "ccc", max_items, [tag(5, "mark", 1)]
    )
    expected = propagate(sent, **options)
    assert np.array_equal(received, expected[0])
    assert np.array_equal(state, expected[1].ravel())
    assert tags == [(0, "noise_power", pytest.approx(0.1)), (5, "mark", 1)]


@any_buffers
@pytest.mark.parametrize("hold", [1, 50])
def test_mapper_and_detector_equal_their_kernels_with_unequal_frames(max_items, hold, rng):
    codes = [SMALL, ldpc.nr_code(100, 701), ldpc.nr_code(40, 200)]
    scheme = [0.02, 0.18, 0.8], ["16qam", "qpsk", "bpsk"]
    points = noma.mapping.superposition(*scheme)
    words = [
        code.encode(rng.integers(0, 2, (count, code.k))).ravel()
        for code, count in zip(codes, (50, 9, 20), strict=True)
    ]
    (symbols,), tags = run_block(
        noma.superposition_mapper(*scheme, codes), words, "c", max_items, [tag(310, "mark", 1)]
    )
    assert np.array_equal(
        symbols, points.map([words[0], words[1][: 5 * 701 + 390], words[2][:1950]], codes)[0]
    )
    assert tags == [(78, "mark", 1)]

    samples, state = propagate(symbols, rx_antennas=2, snr_db=10, hold=hold)
    block = noma.superposition_detector(*scheme, 1, codes, rx_antennas=2, hold=hold)
    (llrs,), tags = run_block(
        block, [*samples, state], "f", max_items, [tag(0, "noise_power", 0.1), tag(78, "mark", 1)]
    )
    assert np.array_equal(llrs, detect(points, samples, state, 0.1, codes=codes, hold=hold))
    assert tags == [(310, "mark", 1)]


@any_buffers
def test_a_noise_power_tag_acts_from_its_own_item(max_items):
    block = noma.superposition_detector([1], noise_power=2)
    tags = [tag(3, "noise_power", 0.5), tag(4, "noise_power", 4)]
    (llrs,), _ = run_block(block, [np.ones(6, complex)], "f", max_items, tags)
    assert llrs.tolist() == [2, 2, 2, 8, 1, 1]


def test_tags_move_to_their_frames_first_item():
    _, tags = run_block(
        noma.ldpc_encoder(SMALL),
        [np.zeros(192, int)],
        "b",
        tags=[tag(64, "a", 1), tag(130, "b", 2)],
    )
    assert tags == [(155, "a", 1), (310, "b", 2)]


@any_buffers
def test_the_combiner_undoes_the_channel(max_items, rng):
    sent = gaussian(rng, 1, 2000)
    samples, state = propagate(sent, rx_antennas=2, snr_db=np.inf, hold=3)
    assert np.allclose(
        run_block(noma.combiner(2, 3), [*samples, state], "c", max_items)[0], sent, atol=1e-4
    )


@any_buffers
@pytest.mark.parametrize("soft", [False, True])
def test_the_counter_counts_whole_frames(max_items, soft, rng):
    sent, flips = rng.integers(0, 2, 5050), rng.random(5050) < 0.01
    received = (sent ^ flips) - 0.5 if soft else sent ^ flips
    counter = noma.error_counter(100, soft, group_frames=2)
    (rates,), _ = run_block(counter, [sent, received], "f", max_items)
    errors = flips[:5000].reshape(50, 100).sum(1)
    counts = counter.counts()
    assert np.allclose(rates, errors / 100)
    assert (counts.frames, counts.bit_errors, counts.frame_errors) == (
        50,
        errors.sum(),
        np.count_nonzero(errors),
    )
    assert counts.bit_error_squares == (errors.reshape(25, 2).sum(1) ** 2).sum()


def test_the_counter_survives_a_delay_longer_than_any_buffer():
    top, source, counter = (
        gr.top_block(),
        noma.random_bits(count=4_000_000),
        noma.error_counter(1000),
    )
    top.connect(source, counter)
    top.connect(
        source,
        blocks.stream_to_vector(1, 4000),
        blocks.stream_to_vector(4000, 250),
        blocks.vector_to_stream(1, 10**6),
        (counter, 1),
    )
    finish(top)
    assert (counter.counts().frames, counter.counts().bit_errors) == (4000, 0)


def test_random_bits_are_fair_and_do_not_depend_on_buffers():
    runs = [
        run_block(noma.random_bits(3, stream, 50_000), [], "b", items)[0][0]
        for stream, items in ((0, 77), (0, None), (1, None))
    ]
    assert np.array_equal(runs[0], runs[1])
    assert abs(runs[0].mean() - 0.5) < 0.01 and abs((runs[0] ^ runs[2]).mean() - 0.5) < 0.01


def test_setters_change_the_output_and_refuse_bad_values():
    channel, mapper = noma.mimo_channel(), noma.superposition_mapper()
    channel.set_k_factor(np.inf)
    channel.set_snr_db(np.inf)
    mapper.set_powers([0.36, 0.64])
    assert np.allclose(run_block(channel, [np.ones(9, complex)], "c")[0], 1)
    assert np.allclose(run_block(mapper, [[1], [0]], "c")[0], -0.2)
    for call in (
        lambda: channel.set_doppler(-1),
        lambda: channel.set_snr_db(np.nan),
        lambda: mapper.set_powers([1]),
    ):
        with pytest.raises(ValueError):
            call()
