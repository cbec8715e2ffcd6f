# SPDX-License-Identifier: GPL-3.0-or-later
import math

import numpy as np
import pytest
import reference
from helpers import noisy_frames, shared

from gnuradio import noma
from gnuradio.noma import ldpc

both = pytest.mark.parametrize("algorithm", ["min-sum", "sum-product"])


def shuffled(code):
    """The same code with its columns out of order, so that it has no circulants."""
    order = np.random.default_rng(0).permutation(code.n)
    return ldpc.Code.from_matrix(code.parity_check_matrix()[:, order])


TANNER = ldpc.tanner_code(31, 3, 5, 2, 5)
PLAIN = [
    TANNER,
    ldpc.tanner_code(87, 4, 6, 2, 17),
    shuffled(TANNER),
    ldpc.tanner_code(29, 2, 25, 2, 3),
]
VARIED = [
    *PLAIN,
    ldpc.nr_code(40, 120),
    ldpc.nr_code(520, 1560),
    ldpc.nr_code(4096, 4480),
    ldpc.nr_code(100, 2000),
]


@pytest.mark.parametrize("code", PLAIN, ids=repr)
def test_min_sum_equals_the_slow_reference(code, every_target, rng):
    _, llrs = noisy_frames(code, 2, 37, rng)
    result = ldpc.Decoder(code, max_iterations=7, early_stop=False).decode(llrs, soft=True)
    expected = reference.min_sum(code, llrs, 7)
    assert (result.codeword_llrs == expected).all()
    assert (result.bits == (expected[:, code.message_positions] > 0)).all()


def test_sum_product_soft_output_equals_the_tanh_rule(every_target, rng):
    _, llrs = noisy_frames(TANNER, 0, 9, rng)
    result = ldpc.Decoder(TANNER, "sum-product", 2, early_stop=False).decode(llrs, soft=True)
    assert np.allclose(result.codeword_llrs, reference.sum_product(TANNER, llrs, 2), atol=2e-3)


def test_soft_output_is_exact_on_a_tree_with_leaves(rng):
    code = ldpc.Code.from_matrix([[1, 1, 0, 1, 0], [0, 1, 1, 0, 1]])
    llrs = rng.normal(0, 2, 5)
    words = code.encode(np.arange(8)[:, None] >> np.arange(3) & 1)
    chances = np.exp(words @ llrs)
    result = ldpc.Decoder(code, "sum-product", 4, early_stop=False).decode(llrs, soft=True)
    assert np.allclose(
        result.codeword_llrs, np.log((chances @ words) / (chances @ (1 - words))), atol=1e-3
    )


@pytest.mark.parametrize("code", VARIED, ids=repr)
def test_results_do_not_depend_on_target_batch_or_threads(code, rng):
    _, llrs = noisy_frames(code, 1.5 if code.rate < 0.6 else 4, 70, rng)
    alone = [ldpc.Decoder(code).decode(frame) for frame in llrs]
    assert len({int(result.iterations) for result in alone}) > 1
    for target in reversed(noma.simd_targets()):
        noma.set_simd_target(target)
        for threads in (1, 3):
            batch = ldpc.Decoder(code, threads=threads).decode(llrs)
            for field in ("bits", "ok", "iterations"):
                assert (getattr(batch, field) == [getattr(result, field) for result in alone]).all()


@both
@pytest.mark.parametrize("early_stop", [True, False])
@pytest.mark.parametrize(
    "code", [PLAIN[1], ldpc.nr_code(1000, 3000), ldpc.nr_code(100, 2000)], ids=repr
)
def test_clean_signals_decode_however_strong(code, algorithm, early_stop, rng):
    decoder = ldpc.Decoder(code, algorithm, 50, early_stop)
    for ebn0_db in (5, 10, 20, 40, 60):
        messages, llrs = noisy_frames(code, ebn0_db, 8, rng)
        assert (decoder.decode(llrs).bits == messages).all()
    result = decoder.decode(llrs * np.inf)
    assert result.ok.all() and (result.bits == messages).all()


def test_running_on_does_not_undo_a_decode(rng):
    code = ldpc.nr_code(8448, 25344)
    messages, llrs = noisy_frames(code, 0.75, 24, rng)
    for iterations in (20, 50):
        assert (
            ldpc.Decoder(code, "min-sum", iterations, False).decode(llrs).bits == messages
        ).all()


@both
@pytest.mark.parametrize("code", VARIED[1:], ids=repr)
def test_nan_is_an_erasure_and_silence_is_no_success(code, algorithm, rng):
    decoder = ldpc.Decoder(code, algorithm)
    _, llrs = noisy_frames(code, 3, 4, rng)
    lost = rng.random(llrs.shape) < 0.05
    erased, zeroed = (
        decoder.decode(np.where(lost, value, llrs), soft=True) for value in (np.nan, 0)
    )
    assert (erased.codeword_llrs == zeroed.codeword_llrs).all()
    assert not decoder.decode(np.zeros(code.n)).ok
    assert not decoder.decode(np.full(code.n, np.nan)).ok


def test_shapes_follow_the_input():
    decoder = ldpc.Decoder(TANNER)
    for shape in ((), (0,), (2, 3)):
        result = decoder.decode(-np.ones((*shape, 155)))
        assert (result.bits.shape, result.ok.shape, result.iterations.shape) == (
            (*shape, 64),
            shape,
            shape,
        )
    with pytest.raises(ValueError, match=r"\(..., 155\)"):
        decoder.decode(np.zeros((155, 2)))


def test_harq_decodes_what_neither_transmission_can(rng):
    first, second = ldpc.nr_code(1000, 1500), ldpc.nr_code(1000, 900, base_graph=2, rv=2)
    messages = rng.integers(0, 2, (20, 1000))
    buffer = ldpc.SoftBuffer(first)
    for code, succeeds in ((first, False), (second, True)):
        buffer.add(code, rng.normal(3.2 * (2.0 * code.encode(messages) - 1), math.sqrt(6.4)))
        assert (buffer.decode().ok == succeeds).all()
    assert (buffer.decode().bits == messages).all()
    with pytest.raises(ValueError, match="same k and base_graph"):
        buffer.add(ldpc.nr_code(1000, 1100), np.zeros((20, 1100)))


@pytest.mark.parametrize(
    ("name", "algorithm", "iterations", "ebn0_db", "theirs"),
    [
        ("nr:8448,25344", "min-sum", 6, 1.65, 1e-2),  # 0.1 dB ahead of srsRAN
        ("nr:8448,25344", "min-sum", 20, 0.64, 1e-2),
        ("nr:520,1560", "sum-product", 20, 1.0, 5.0e-2),
        ("nr:1000,2000", "sum-product", 20, 1.25, 1.5e-1),
        ("WIMAX_288_576.alist", "sum-product", 100, 1.5, 1.05e-1),
        ("WIMAX_288_576.alist", "min-sum", 100, 1.5, 1.34e-1),
        ("WIFI_540_648.alist", "sum-product", 10, 3.5, 8.6e-2),
        ("CCSDS_64_128.alist", "sum-product", 50, 3.0, 5.0e-2),
        ("AR4JA_4096_8192.qc", "sum-product", 100, 1.0, 9.6e-2),
    ],
)
def test_error_rates_meet_published_decoders(name, algorithm, iterations, ebn0_db, theirs, rng):
    code = ldpc.parse_code(name if ":" in name else str(shared(f"matrices/{name}")))
    messages, llrs = noisy_frames(code, ebn0_db, min(1500, 4_000_000 // code.n // 2), rng)
    errors = (ldpc.Decoder(code, algorithm, iterations).decode(llrs).bits != messages).any(1).sum()
    expected = theirs * len(messages)
    assert errors <= expected + 3 * math.sqrt(expected)
