# SPDX-License-Identifier: GPL-3.0-or-later
"""Turbo, polar, Wi-Fi and transport-block codes, against other encoders' words."""

import json
import pickle

import numpy as np
import pytest
from helpers import ROOT

from gnuradio.noma import codes
from gnuradio.noma.codes.turbo.spread import s_random

NAMES = {
    "lte_vectors": lambda v: "lte:{k}" if v["rv"] is None else "lte:{k},{n},{rv}",
    "polar_vectors": lambda v: "nr-polar:{link},{k},{n}" + ",{rnti}" * (v["rnti"] is not None),
    "wifi_vectors": lambda v: "wifi-payload:{k},{rate},{step}",
    "transport_blocks": lambda v: (
        "nr-tb:{k},{n},{target_rate_x1024},{bits_per_symbol},{layers},{rv}"
    ),
}
VECTORS = {
    name_of(vector).format(**vector): vector
    for file, name_of in NAMES.items()
    for vector in map(json.loads, (ROOT / f"tests/data/{file}.jsonl").read_text().splitlines())
}


def bits(text, count):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))[:count]


def test_all_the_vectors_are_here():
    assert len(VECTORS) == 13 + 15 + 15 + 14


@pytest.mark.parametrize("name", VECTORS)
def test_each_word_is_the_other_encoders_and_decodes(name):
    vector, code = VECTORS[name], codes.parse_code(name)
    message, word = bits(vector["message"], vector["k"]), bits(vector["codeword"], vector["n"])
    assert (code.k, code.n) == (vector["k"], vector["n"])
    np.testing.assert_array_equal(code.encode(message), word)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(code)).encode(message), word)
    if vector.get("rv") not in (1, 2):  # those may send no bit of the message
        result = codes.Decoder(code, max_iterations=50).decode(8.0 * word - 4)
        assert result.ok and np.array_equal(result.bits, message)


def convolved(block):
    """Return the inputs and parities of one terminated [1, 5/7] encoder, by polynomials."""
    fed = [0, 0]
    for bit in block:
        fed.append(bit ^ fed[-1] ^ fed[-2])
    fed = np.array([*fed[2:], 0, 0])
    return (np.convolve(fed, taps)[: len(fed)] % 2 for taps in ([1, 1, 1], [1, 0, 1]))


@pytest.mark.parametrize("k", [1, 5, 300, 1001, 4096])
def test_the_four_state_code_is_two_terminated_encoders(k, rng):
    code, message = codes.turbo_code(k), rng.integers(0, 2, k)
    (x, z), (y, w) = convolved(message), convolved(message[code.inner.interleaver])
    parts = [x[:k], z[:k], w[:k]], [x[k:], z[k:]], [y[k:], w[k:]]
    expected = np.concatenate([np.column_stack(part).ravel() for part in parts])
    np.testing.assert_array_equal(code.encode(message), expected[code.mother().positions])
    assert code.n == 3 * k + 8 and sorted(code.mother().positions) == list(range(code.n))


@pytest.mark.parametrize(("size", "spread"), [(100, 5), (1001, 15), (4096, 32)])
def test_an_s_random_interleaver_has_its_spread(size, spread):
    order = s_random(size, spread)
    assert sorted(order) == list(range(size))
    assert all(abs(order[gap:] - order[:-gap]).min() > spread for gap in range(1, spread + 1))


def long_division(message, polynomial):
    degree = polynomial.bit_length() - 1
    value = int("".join(map(str, message)), 2) << degree
    while value.bit_length() > degree:
        value ^= polynomial << (value.bit_length() - degree - 1)
    return [int(bit) for bit in f"{value:0{degree}b}"]


@pytest.mark.parametrize(
    ("n", "polynomial"),
    [(64, 0x61), (100, 0xE21), (128, 0x11021), (129, 0x1B2B117), (255, 0x104C11DB7)],
)
def test_a_plain_polar_word_is_the_kronecker_power_times_the_message_and_crc(n, polynomial, rng):
    code, message = codes.polar_code(30, n, polynomial.bit_length() - 1), rng.integers(0, 2, 30)
    matrix = np.ones((1, 1), int)
    while len(matrix) < n:
        matrix = np.kron(matrix, [[1, 0], [1, 1]])
    word = np.append(message, long_division(message, polynomial)) @ matrix[code.positions] % 2
    assert not word[n:].any()
    np.testing.assert_array_equal(code.encode(message), word[:n])


def test_the_gaussian_design_nearly_agrees_with_5gs_table():
    ours, theirs = (codes.polar_code(512, 1024, order=o).positions for o in ("gaussian", "5g"))
    assert 500 < len(np.intersect1d(ours, theirs)) < 512


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("turbo:0", "k must be from 1 to 65536"),
        ("turbo:1,2", "must be turbo:K in whole numbers"),
        ("lte:6145", "k must be from 1 to 6144"),
        ("lte:100,99", "n, for k = 100, must be from 100"),
        ("lte:100,300,4", "rv must be from 0 to 3"),
        ("polar:60,64,6", "k and its CRC must fit in n = 64"),
        ("polar:10,64,8", "crc must have 0, 6, 11, 16, 24, 32 bits"),
        ("polar:10,65537", "n must be from 1 to 65536"),
        ("polar:10,64,0,nan", "design Eb/N0 must be from"),
        ("nr-polar:sidelink,32,864", "link must be one of"),
        ("nr-polar:uplink,11,100", "on the uplink, must be from 12 to 1706"),
        ("nr-polar:uplink,12,20", "must send from 21 to 8192, not 20"),
        ("nr-polar:uplink,100,9000", "to 8192, not 9000"),
        ("nr-polar:uplink,100,300,7", "only the downlink has an RNTI"),
        ("nr-polar:downlink,141,500", "must be from 1 to 140"),
        ("nr-polar:downlink,40,216,65536", "RNTI must be from 0 to 65535"),
        ("nr-polar:broadcast,32,800", "k = 32 and n = 864"),
        ("wifi:2304,1/2", "length must be one of 648, 1296, 1944"),
        ("wifi:648,1/3", "rate must be one of 1/2, 2/3, 3/4, 5/6"),
        ("wifi-payload:900000,1/2,104", "bits sent must be from 1 to 1048576"),
        ("nr-tb:10001,30000,512", "must cut into 2 equal blocks: k = 10000 would"),
        ("nr-tb:1000,3001,512,2", "multiple of the bits per symbol times the layers"),
        ("nr-tb:1000,1000,512", "must send at least 1016 bits"),
        ("nr-tb:1000,3000,0.5", "rate times 1024 must be from 1 to 1024"),
        ("nr-tb:1000,3000", r"must be nr-tb:K,N,R\[,Q,LAYERS,RV\]"),
    ],
)
def test_an_impossible_size_is_refused_with_its_rule(name, rule):
    with pytest.raises(ValueError, match=rule):
        codes.parse_code(name)
