# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders of every family: against slow obvious ones, and at the edges of their input."""

import itertools
import zlib

import numpy as np
import pytest
from helpers import assert_rate, noisy_frames

from gnuradio import noma
from gnuradio.noma import codes

NAMES = [
    "turbo:1024",
    "turbo:101",
    "lte:1000",
    "lte:40,400",
    "polar:200,400",
    "polar:100,256,6",
    "polar:100,512,32",
    "nr-polar:uplink,12,54",
    "nr-polar:uplink,200,360",
    "nr-polar:uplink,401,1301",
    "nr-polar:downlink,40,216,0xB62D",
    "nr-polar:broadcast,32,864",
    "wifi:648,2/3",
    "wifi-payload:3064,3/4,416",
    "nr-tb:24,240,120,2",
    "nr-tb:3848,16002,251,2",
]
every_code = pytest.mark.parametrize("code", list(map(codes.parse_code, NAMES)), ids=NAMES)
OPTIONS = [{}, {"algorithm": "sum-product", "list_size": 1}, {"early_stop": False, "list_size": 13}]


@every_code
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_no_errors_from_a_good_snr_to_infinite_llrs(code, options, rng):
    decoder = codes.Decoder(code, **options)
    for ebn0_db in (9, 20, 60):
        messages, llrs = noisy_frames(code, ebn0_db, 5, rng)
        for given in (llrs, np.inf * np.sign(llrs))[: 1 + (ebn0_db > 9)]:
            result = decoder.decode(given)
            assert result.ok.all() and np.array_equal(result.bits, messages)


@every_code
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_silence_is_never_ok_and_nan_is_an_erasure(code, options, rng):
    decoder = codes.Decoder(code, **options)
    assert not decoder.decode([np.zeros(code.n), np.full(code.n, np.nan)]).ok.any()
    _, llrs = noisy_frames(code, 4, 6, rng)
    is_erased = rng.random(llrs.shape) < 0.05
    with_nan, with_zeros = (decoder.decode(np.where(is_erased, x, llrs)) for x in (np.nan, 0))
    assert np.array_equal(with_nan.bits, with_zeros.bits) and all(with_nan.ok == with_zeros.ok)
    assert decoder.decode(np.full(code.n, -9.0)).ok == ("downlink" not in code.name)


@every_code
def test_a_frame_does_not_depend_on_its_batch_the_threads_or_the_instruction_set(code, rng):
    llrs = np.vstack([noisy_frames(code, level, 7, rng)[1] for level in (-1, 1, 2, 3, 4)])
    llrs = rng.permutation(llrs)

    def outcome(result):
        return result.bits.tolist(), result.ok.tolist(), result.iterations.tolist()

    whole = outcome(codes.Decoder(code).decode(llrs))
    assert 0 < sum(whole[1]) <= 35
    alone = map(outcome, map(codes.Decoder(code).decode, llrs))
    assert tuple(map(list, zip(*alone, strict=True))) == whole
    try:
        for target in noma.simd_targets():
            noma.set_simd_target(target)
            assert outcome(codes.Decoder(code, threads=3).decode(llrs)) == whole
    finally:
        noma.set_simd_target(noma.simd_targets()[0])


def slow_list(llrs, is_free, size):
    """Tal and Vardy's decoder, a bit at a time. Return each path's metric and u, best first."""

    def transform(u):
        half = len(u) // 2
        return u if half == 0 else np.append(transform(u[:half] ^ u[half:]), transform(u[half:]))

    def next_llr(values, u):
        if len(values) == 1:
            return values[0]
        a, b = np.split(values, 2)
        if len(u) < len(a):
            return next_llr(np.sign(a) * np.sign(b) * np.minimum(abs(a), abs(b)), u)
        return next_llr(b + (1 - 2 * transform(u[: len(a)])) * a, u[len(a) :])

    paths = [(0, np.zeros(0, int))]
    for free in is_free:
        longer = []
        for metric, u in paths:
            llr = next_llr(-llrs, u)
            longer += [
                (metric + max(0, llr if bit else -llr), np.append(u, bit))
                for bit in range(1 + free)
            ]
        paths = sorted(longer, key=lambda path: path[0])[:size]
    return paths


@pytest.mark.parametrize("size", [1, 2, 5, 8, 16, 32])
def test_the_polar_decoders_give_what_a_slow_list_gives(size, rng):
    code, frames = codes.polar_code(36, 64), max(12, 80 // size)
    messages, llrs = noisy_frames(code, 0, frames, rng)
    llrs = np.round(llrs * 16 * 32) / 32  # what 16 bits hold exactly, with few ties
    is_free = np.isin(np.arange(64), code.positions)
    expected = [slow_list(frame, is_free, size)[0][1][is_free] for frame in llrs]
    assert np.any(expected != messages, 1).sum() > 2
    np.testing.assert_array_equal(codes.Decoder(code, list_size=size).decode(llrs).bits, expected)


def test_a_list_that_holds_every_word_is_maximum_likelihood(rng):
    code = codes.polar_code(5, 24)
    _, llrs = noisy_frames(code, -1, 300, rng)
    llrs = np.round(llrs * 8 * 32) / 32
    messages = np.array(list(itertools.product((0, 1), repeat=5)))
    found = codes.Decoder(code, list_size=32).decode(llrs).bits
    best = (llrs @ code.encode(messages).T).max(1)
    np.testing.assert_array_equal((llrs * code.encode(found)).sum(1), best)


@pytest.mark.parametrize(
    ("name", "options", "ebn0_db", "expected", "frames"),
    [
        ("lte:6144", {"max_iterations": 6}, 0.5, 0.22, 500),
        ("lte:6144", {"max_iterations": 6, "algorithm": "sum-product"}, 0.4, 0.14, 400),
        ("turbo:4096", {"max_iterations": 8}, 0.6, 0.21, 500),
        ("polar:2048,4096,0,1.5", {"list_size": 1}, 1.5, 0.22, 800),
        ("polar:1024,2048,32,1.3", {}, 1.3, 0.105, 1000),
        ("nr-polar:broadcast,32,864", {}, 2.3, 0.12, 1500),
        ("nr-polar:uplink,100,420", {}, 1, 0.082, 2000),
        ("nr-polar:uplink,200,360", {}, 2, 0.063, 2000),
        ("wifi:1944,1/2", {"algorithm": "sum-product"}, 1.25, 0.052, 1000),
    ],
)
def test_the_error_rates_of_other_decoders(name, options, ebn0_db, expected, frames, rng):
    """benchmarks/code_rates.py names them."""
    code = codes.parse_code(name)
    messages, llrs = noisy_frames(code, ebn0_db, frames, rng)
    result = codes.Decoder(code, **options).decode(llrs)
    is_wrong = (result.bits != messages).any(1)
    assert_rate(is_wrong.sum(), frames, expected)
    if name != "polar:2048,4096,0,1.5":  # which has nothing to check by
        assert (is_wrong & result.ok).sum() <= 0.1 * is_wrong.sum()


def test_5gs_parity_bits_steer_the_list(rng):
    """The same words, decoded with those bits checked only at the end, fail more often."""
    code = codes.nr_polar_code("uplink", 19, 64)
    whole = code.inner
    late = type(whole)(whole.n, whole.message_positions, whole.checks._replace(steering=0))
    messages, llrs = noisy_frames(code, 2, 6000, rng)
    errors = [
        (codes.Decoder(each, list_size=2).decode(llrs).bits != messages).any(1).sum()
        for each in (code, late.select(code.mother().positions))
    ]
    assert 100 < errors[0] < 0.9 * errors[1]


def test_a_transport_blocks_ok_comes_from_its_crcs(rng):
    code = codes.transport_block_code(8456, 13204, 658, 4)
    messages = rng.integers(0, 2, (2, code.k))
    words = 8.0 * code.encode(messages) - 4
    # Each block is a good word with a good CRC, but they are of different messages.
    mixed = np.append(words[0, :6600], words[1, 6600:])
    half_silent = np.append(np.zeros(6600), np.full(6604, -4.0))
    assert codes.Decoder(code).decode([words[0], mixed, half_silent]).ok.tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("nr-tb:8456,10000,870,4", "nr-tb:8456,12004,870,2,1,2"),
        ("lte:1000,1200", "lte:1000,1400,2"),
        ("polar:300,400", "polar:300,400"),
    ],
)
def test_harq_decodes_what_neither_transmission_can(first, second, rng):
    both = [codes.parse_code(name) for name in (first, second)]
    messages, buffer = rng.integers(0, 2, (4, both[0].k)), codes.SoftBuffer(both[0])
    for code in both:
        llrs = rng.normal(4 * (2.0 * code.encode(messages) - 1), 8**0.5)
        assert (codes.Decoder(code).decode(llrs).bits != messages).any(1).sum() >= 3
        buffer.add(code, llrs)
    result = buffer.decode()
    assert result.ok.all() and np.array_equal(result.bits, messages)
    with pytest.raises(ValueError, match="does not share"):
        buffer.add(codes.parse_code("lte:1008,1200"), np.zeros((4, 1200)))


def test_what_needs_more_than_a_code_refuses_by_name():
    code = codes.lte_code(40)
    with pytest.raises(ValueError, match="lte:40 gives no soft output"):
        codes.Decoder(code).decode(np.zeros(code.n), soft=True)
    with pytest.raises(
        ValueError, match="relay needs one parity-check matrix, and lte:40 has none"
    ):
        noma.relay(code)
    with pytest.raises(ValueError, match="use receiver 'lmmse-sic'"):
        noma.uplink_receiver(code)


def test_the_codes_that_we_construct_never_change():
    """Stored sweeps and recordings name them, so each release must build the same ones."""
    points = noma.mapping.spatial_modulation(8, "16qam")
    made = [codes.parse_code(name) for name in ("turbo:4096", "turbo:101", "polar:700,1756,11")]
    made += [
        codes.multilevel_code(codes.parse_code(name), points, 4, 0)
        for name in ("nr:4096,12288", "polar:4096,12288")
    ]
    assert [zlib.crc32(code.identity()[1]) for code in made] == [
        775049446,
        1702533213,
        2947817559,
        3234340606,
        340457603,
    ]
