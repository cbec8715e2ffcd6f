# SPDX-License-Identifier: GPL-3.0-or-later
import time

import numpy as np
import pmt
import pytest
from helpers import noisy_frames, run_block, tag

from gnuradio import blocks, fec, gr, noma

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
