# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import json
import pickle
from collections import Counter

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import assume, given
from hypothesis import strategies as st

from gnuradio.noma import ldpc

LIFTINGS = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384)


def rank(matrix):
    basis = {}
    for row in matrix:
        value = int("".join(map(str, row)), 2)
        while value and value.bit_length() in basis:
            value ^= basis[value.bit_length()]
        if value:
            basis[value.bit_length()] = value
    return len(basis)


def assert_encodes(code, rng):
    whole = code.sending(np.setdiff1d(np.arange(code.shape[1]), code.filler_positions))
    messages = rng.integers(0, 2, (3, code.k))
    words = np.zeros((3, code.shape[1]), int)
    words[:, whole.sent_positions] = whole.encode(messages)
    assert not (code.parity_check_matrix() @ words.T % 2).any()
    assert (words[:, code.message_positions] == messages).all()
    assert (words[:, code.sent_positions] == code.encode(messages)).all()


def test_5g_words_match_other_encoders(every_target):
    vectors = [
        json.loads(line) for line in (ROOT / "tests/data/nr_vectors.jsonl").read_text().splitlines()
    ]
    assert len(vectors) == 41
    for v in vectors:
        graph = v["base_graph"] if v["base_graph_forced"] else None
        code = ldpc.nr_code(v["k"], v["n"], graph, v["rv"], v["bits_per_symbol"])
        message, word = (
            np.unpackbits(np.frombuffer(bytes.fromhex(v[key]), np.uint8))
            for key in ("message", "codeword")
        )
        assert code.circulant_size == v["lifting"]
        assert (code.encode(message[: code.k]) == word[: code.n]).all()


@pytest.mark.parametrize("graph", [1, 2])
def test_all_51_liftings_encode_and_decode(graph, rng):
    used = set()
    for size in LIFTINGS:
        for columns in (22,) if graph == 1 else (10, 9, 8, 6):
            code = ldpc.nr_code(size * columns, size * columns * 2, graph)
            if code.circulant_size == size and size not in used:
                used.add(size)
                assert_encodes(code, rng)
                messages = rng.integers(0, 2, (3, code.k))
                result = ldpc.Decoder(code).decode(8.0 * code.encode(messages) - 4)
                assert result.ok.all() and (result.bits == messages).all()
    assert len(used) == 51


@pytest.mark.parametrize(
    ("k", "n", "size"),
    [
        (1, 20, 2),
        (192, 600, 32),
        (193, 600, 26),
        (560, 1700, 72),
        (561, 1700, 64),
        (640, 2000, 72),
        (641, 2000, 72),
        (292, 330, 40),
        (293, 330, 14),
        (3824, 6000, 384),
        (3825, 6000, 176),
        (3840, 15360, 384),
        (3841, 15364, 176),
        (8424, 9600, 384),
        (100, 5000, 18),
    ],
)
def test_boundary_sizes_and_repetition_round_trip(k, n, size, rng):
    code = ldpc.nr_code(k, n)
    messages = rng.integers(0, 2, (2, k))
    assert code.circulant_size == size
    assert (ldpc.Decoder(code).decode(20.0 * code.encode(messages) - 10).bits == messages).all()


@pytest.mark.parametrize(
    ("arguments", "n", "k", "girth"),
    [
        ((31, 3, 5, 2, 5), 155, 64, 8),
        ((61, 3, 5, 9, 13), 305, 124, 10),
        ((211, 3, 5, 55, 14), 1055, 424, 12),
        ((87, 4, 6, 2, 5), 522, 181, 6),
        ((87, 4, 6, 2, 17), 522, 181, 8),
        ((91, 4, 6, 5, 2), 546, 191, 4),
        ((91, 4, 6, 5, 5), 546, 185, 6),
        ((91, 4, 6, 5, 19), 546, 185, 8),
        ((87, 4, 6, 2, 28), 522, 351, 4),
    ],
)
def test_tanner_codes_have_their_size_and_girth(arguments, n, k, girth, rng):
    code = ldpc.tanner_code(*arguments)
    assert (code.n, code.k, min(ldpc.short_cycles(code))) == (n, k, girth)
    assert_encodes(code, rng)


@pytest.mark.parametrize(
    ("q", "rows", "columns", "girth"),
    [(31, 3, 5, 8), (61, 3, 5, 10), (211, 3, 5, 12), (87, 4, 6, 8)],
)
def test_the_search_finds_the_best_known_girth(q, rows, columns, girth):
    best = ldpc.search_tanner(q, rows, columns)
    assert (
        best.girth
        == min(ldpc.short_cycles(ldpc.tanner_code(q, rows, columns, best.a, best.b)))
        == girth
    )


def test_the_155_bit_tanner_code_has_distance_20():
    code = ldpc.tanner_code(31, 3, 5, 2, 5)
    words = ldpc.light_codewords(code)
    assert len(words[0]) == 20
    assert not any((code.parity_check_matrix()[:, word].sum(1) % 2).any() for word in words[:20])


@given(st.integers(1, 30), st.integers(2, 60), st.floats(0.05, 0.6), st.integers(0, 999))
def test_any_matrix_has_k_of_n_less_rank(rows, columns, density, seed):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((rows, columns)) < density).astype(int)
    assume(0 < rank(matrix) < columns)
    code = ldpc.Code.from_matrix(matrix)
    assert code.k == columns - rank(matrix)
    assert_encodes(code, rng)
    messages = rng.integers(0, 2, (5, code.k))
    for algorithm in ("min-sum", "sum-product"):
        result = ldpc.Decoder(code, algorithm).decode(40.0 * code.encode(messages) - 20)
        assert result.ok.all() and (result.bits == messages).all()


@given(st.integers(0, 999))
def test_cycle_counts_match_enumeration(seed):
    matrix = np.random.default_rng(seed).random((5, 7)) < 0.35
    assume(matrix.any())
    found = Counter()
    for size in range(2, 6):
        for rows in itertools.permutations(range(5), size):
            links = [
                np.flatnonzero(matrix[a] & matrix[b])
                for a, b in zip(rows, np.roll(rows, 1), strict=True)
            ]
            found[2 * size] += sum(
                len(set(columns)) == size for columns in itertools.product(*links)
            )
    girth = min(+found, default=0)
    expected = {length: found[length] // length for length in (girth, girth + 2) if girth}
    assert ldpc.short_cycles(ldpc.Code.from_matrix(matrix)) == expected


def test_a_pickled_code_is_the_same_code(rng):
    code = ldpc.nr_code(100, 300, rv=2)
    messages = rng.integers(0, 2, (2, 4, 100))
    assert (pickle.loads(pickle.dumps(code)).encode(messages) == code.encode(messages)).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ldpc.nr_code(9000, 20000), "k must be from 1 to 8448"),
        (lambda: ldpc.nr_code(500, 400), "n, for k = 500, must be from 500"),
        (lambda: ldpc.nr_code(4000, 9000, base_graph=2), "on base graph 2"),
        (lambda: ldpc.nr_code(100, 301, bits_per_symbol=2), "multiple of bits_per_symbol"),
        (lambda: ldpc.nr_code(100, 300).encode(np.zeros(99)), r"shape \(..., 100\)"),
        (lambda: ldpc.nr_code(100, 300).encode(np.full(100, 2)), "only 0 and 1"),
        (lambda: ldpc.Code.from_matrix(np.eye(4)), "no message bits"),
        (lambda: ldpc.parse_code("nr:100"), "nr:K,N"),
        (lambda: ldpc.parse_code("taner:31,3,5,2,5"), "Did you mean 'tanner:31"),
    ],
)
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
