# SPDX-License-Identifier: GPL-3.0-or-later
import time

import numpy as np
import pmt
import pytest
from helpers import finish, logged, noisy_frames, run_block, tag

from gnuradio import blocks, digital, fec, gr, noma

CODES = [
    noma.ldpc.nr_code(520, 1560),
    noma.ldpc.nr_code(56, 392),
    noma.ldpc.tanner_code(87, 4, 6, 2, 17),
]
each_code = pytest.mark.parametrize("code", CODES, ids=repr)


@each_code
def test_extended_blocks(code, rng):
    messages, llrs = noisy_frames(code, 6, 5, rng)
    encoder = fec.extended_encoder(noma.fec_encoder(code), None, "11")
    decoder = fec.extended_decoder(noma.fec_decoder(code), None, puncpat="11")
    assert np.array_equal(
        run_block(encoder, [messages.ravel()], "b")[0][0], code.encode(messages).ravel()
    )
    assert np.array_equal(run_block(decoder, [llrs.ravel()], "b")[0][0], messages.ravel())


@each_code
def test_tagged_blocks_take_packets_of_one_or_more_frames(code, rng):
    messages, llrs = noisy_frames(code, 6, 3, rng)
    for block, data, size, expected in (
        (
            fec.extended_tagged_encoder(noma.fec_encoder(code), "11", "length"),
            messages,
            code.k,
            code.encode(messages),
        ),
        (
            fec.extended_tagged_decoder(noma.fec_decoder(code), puncpat="11", lentagname="length"),
            llrs,
            code.n,
            messages,
        ),
    ):
        tags = [tag(0, "length", size), tag(size, "length", 2 * size)]
        assert np.array_equal(
            run_block(block, [data.ravel()], "b", tags=tags)[0][0], expected.ravel()
        )


def through(block, vector):
    top, store = gr.top_block(), blocks.message_debug()
    top.msg_connect(block, "out", store, "store")
    top.start()
    block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.make_dict(), pmt.to_pmt(vector)))
    deadline = time.monotonic() + 30
    while not store.num_messages() and time.monotonic() < deadline:
        time.sleep(0.005)
    top.stop()
    top.wait()
    return pmt.to_python(pmt.cdr(store.get_message(0)))


@pytest.mark.parametrize(
    ("code", "packed"), [(CODES[0], True), (CODES[1], True), *((code, False) for code in CODES)]
)
@pytest.mark.parametrize("frames", [1, 3])
def test_async_blocks(code, packed, frames, rng):
    messages, llrs = noisy_frames(code, 6, frames, rng)
    form = np.packbits if packed else np.ravel
    assert np.array_equal(
        through(fec.async_encoder(noma.fec_encoder(code), packed, False, False), form(messages)),
        form(code.encode(messages)),
    )
    assert np.array_equal(
        through(fec.async_decoder(noma.fec_decoder(code), packed, False), llrs.ravel()),
        form(messages),
    )


@pytest.mark.parametrize(
    "code", [noma.ldpc.nr_code(8448, 25344), noma.ldpc.nr_code(4000, 60000)], ids=repr
)
def test_tagged_blocks_take_long_words_through_the_usual_buffers(code, rng):
    messages = rng.integers(0, 2, 2 * code.k)
    top, sink = gr.top_block(), blocks.vector_sink_b()
    top.connect(
        blocks.vector_source_b(messages.tolist()),
        blocks.stream_to_tagged_stream(1, 1, code.k, "length"),
        fec.extended_tagged_encoder(noma.fec_encoder(code), "11", "length"),
        digital.chunks_to_symbols_bf([-4, 4]),
        fec.extended_tagged_decoder(noma.fec_decoder(code), puncpat="11", lentagname="length"),
        sink,
    )
    finish(top)
    assert sink.data() == messages.tolist()


@pytest.mark.parametrize("level", [1e-3, 1, 300])
@pytest.mark.parametrize(
    ("code", "ebn0_db"), [(CODES[0], 0.6), (noma.ldpc.nr_code(1000, 1200), 3.2)], ids=str
)
def test_find_scale_decodes_samples_about_as_well_as_llrs(code, ebn0_db, level, rng):
    messages, llrs = noisy_frames(code, ebn0_db, 400, rng)
    samples = level * llrs / (4 * code.rate * 10 ** (ebn0_db / 10))
    decoder = fec.extended_decoder(noma.fec_decoder(code, find_scale=True), None, puncpat="11")
    bits = run_block(decoder, [samples.ravel()], "b")[0][0].reshape(messages.shape)
    best = np.count_nonzero((noma.ldpc.Decoder(code).decode(llrs).bits != messages).any(1))
    assert 10 < best < 200 and np.count_nonzero((bits != messages).any(1)) < 1.3 * best


@pytest.mark.parametrize(("scale", "lines"), [(1, 0), (0.1, 1)])
def test_samples_in_place_of_llrs_are_named(scale, lines, rng, capfd):
    code = noma.ldpc.nr_code(1000, 1200)
    decoder = fec.extended_decoder(noma.fec_decoder(code), None, puncpat="11")
    run_block(decoder, [scale * noisy_frames(code, 2.5, 30, rng)[1].ravel()], "b")
    assert ["set find_scale" in line for line in logged(capfd)] == [True] * lines
