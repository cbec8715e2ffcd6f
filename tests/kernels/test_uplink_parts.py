# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import itertools
from pathlib import Path

import numpy as np
import pytest
import reference
from helpers import gaussian, run_block, tag

from gnuradio import noma
from gnuradio.noma import ldpc, uplink
from gnuradio.noma.channel import propagate
from gnuradio.noma.ldpc.mu_ira import ENSEMBLES

RATES = {
    "A": 0.19916,
    "B": 0.14976,
    "C": 0.12986,
    "D": 0.09981,
    "E": 0.10070,
    "F": 0.09993,
    "SU20": 0.20015,
    "SU15": 0.14960,
    "SU13": 0.13032,
    "SU10": 0.09909,
    "A2": 0.2,
    "F2": 0.1,
    "MAC": 0.08015,
}
LENGTHS = {"A": 20564, "B": 27353, "C": 31534, "D": 41044, "E": 40677, "F": 40997}


def test_the_detector_gives_the_test_vector(every_target):
    llrs, variances = uplink.lmmse([[1, 0.5, -1], [0.5, -1, 2]], [1, -2], 1, [0, 0.5, -0.8])
    assert np.allclose(llrs, [0, 0.357143, -3.870968], atol=1e-5)
    assert np.allclose(variances, [0.8, 2.24, 0.3875], atol=1e-5)


@pytest.mark.parametrize(
    ("antennas", "users"), [(1, 1), (3, 5), (4, 32), (8, 8), (8, 64), (64, 64)]
)
def test_the_detector_equals_the_reference(antennas, users, every_target, rng):
    h, y, means = (
        rng.normal(size=(300, antennas, users)),
        rng.normal(size=(300, antennas)),
        rng.uniform(-1.2, 1.2, (300, users)).clip(-1, 1),
    )
    for found, expected in zip(
        uplink.lmmse(h, y, 20, means), reference.lmmse(h, y, 20, means), strict=True
    ):
        assert np.allclose(found, expected, rtol=1e-3, atol=1e-4)


def test_a_complex_channel_is_its_stacked_parts(rng):
    h, y = gaussian(rng, 50, 3, 7), gaussian(rng, 50, 3)
    expected = reference.lmmse(
        np.hstack([h.real, h.imag]), np.hstack([y.real, y.imag]), 0.5, np.zeros((50, 7))
    )[0]
    assert np.allclose(uplink.lmmse(h, y, 1)[0], expected, atol=1e-3)


@pytest.mark.parametrize("noise", [0, 1e-9, 1, 1e20])
def test_llrs_are_finite_for_any_channel(noise, rng):
    h = np.array(
        [
            np.zeros((4, 3)),
            np.ones((4, 3)),
            np.full((4, 3), np.nan),
            np.full((4, 3), np.inf),
            rng.normal(size=(4, 3)),
        ]
    )
    llrs = uplink.lmmse(h, np.nan_to_num(h, posinf=1) @ [1, -1, 1], noise)[0]
    assert np.isfinite(llrs).all() and not llrs[[0, 2, 3]].any()
    assert noise > 0.1 or (np.sign(llrs[4]) == [1, -1, 1]).all()


@pytest.mark.parametrize("name", ENSEMBLES)
def test_named_codes_have_their_rates_and_structure(name, rng):
    code = ldpc.MuIraCode(name, 4096)
    repeats, message = code.ensemble.repeats, rng.integers(0, 2, 4096)
    assert code.ensemble.rate == pytest.approx(RATES[name], abs=1.5e-5)
    assert code.n == LENGTHS.get(name, pytest.approx(4096 / RATES[name], rel=2e-3))
    word, groups = code.encode(message), code.parity_check_matrix()[:, :4096]
    assert (groups.getnnz(1) == code.ensemble.group).all()
    assert (
        word[: repeats * 4096].reshape(repeats, -1) == (message + np.arange(repeats)[:, None]) % 2
    ).all()
    assert (word[repeats * 4096 :] == np.cumsum(groups @ message) % 2).all()
    assert (
        ldpc.Decoder(code).decode(6.0 * word - 3, soft=True).codeword_llrs * (2.0 * word - 1) > 0
    ).all()


def test_graphs_and_interleavers_never_change():
    """Recordings and published curves depend on these. The values pin the first release."""
    code = ldpc.MuIraCode("A", 1024, seed=3)
    parts = (
        code.circulants,
        ldpc.MuIraCode("F", 512, spread=False).circulants,
        uplink.interleaver(code, 2),
    )
    assert [hashlib.sha256(part.astype("<i4").tobytes()).hexdigest()[:12] for part in parts] == [
        "d1b092895f63",
        "0d21f992bafb",
        "e27480af8ef0",
    ]


def test_a_code_file_round_trips_and_is_checked():
    code = ldpc.MuIraCode(ldpc.Ensemble(3, 2, {2: 0.25, 7: 0.75}), 300, seed=5)
    ldpc.save_code(code, path := Path("code.toml"))
    assert (ldpc.load_code(path).circulants == code.circulants).all()
    text = path.read_text()
    for old, new, cause in (
        ("0.75", "0.7", "sum to 1"),
        ("version = 1", "version = 2", "version 2"),
        ("k = 300", "k = 3", "k must"),
        ("group", "grup", "'group'"),
    ):
        path.write_text(text.replace(old, new))
        with pytest.raises(ValueError, match=cause):
            ldpc.load_code(path)


def transmit(code, users, frames, rng, **channel):
    messages = rng.integers(0, 2, (users, frames * code.k))
    bits = [
        run_block(noma.uplink_encoder(code, user + 1), [messages[user]], "b")[0][0]
        for user in range(users)
    ]
    return messages, *propagate(2.0 * np.array(bits) - 1, **channel)


def test_the_receiver_decodes_what_the_reference_does_in_no_more_iterations(every_target, rng):
    code = ldpc.MuIraCode("A", 512)
    messages, samples, state = transmit(code, 9, 1, rng, rx_antennas=4, snr_db=-10)
    decoded, tags = run_block(
        noma.uplink_receiver(code, 9, noise_power=10), [*samples, state], "b" * 9
    )
    orders = np.array([uplink.interleaver(code, user + 1) for user in range(9)])
    steps = reference.uplink_iterations(
        code,
        orders,
        np.hstack([state.real, state.imag]),
        np.hstack([samples.T.real, samples.T.imag]),
        5,
    )
    needed = next(
        count
        for count, bits in enumerate(itertools.islice(steps, 100), 1)
        if (bits == messages).all()
    )
    assert np.array_equal(decoded, messages)
    assert tags[0] == (0, "decode_ok", True) and tags[1][2] <= needed


@pytest.mark.parametrize("receiver", uplink.RECEIVERS)
@pytest.mark.parametrize("max_items", [7, None])
def test_a_nan_or_singular_channel_fails_only_its_frame(receiver, max_items, rng):
    code = ldpc.nr_code(100, 403)
    messages, samples, state = transmit(code, 3, 4, rng, rx_antennas=2, snr_db=5, hold=31)
    state[13:26], state[26:39] = np.nan, 0
    block = noma.uplink_receiver(code, 3, 2, 31, receiver, 30)
    decoded, tags = run_block(
        block,
        [*samples, state],
        "bbb",
        max_items,
        [tag(0, "noise_power", 0.3), tag(403, "mark", 1)],
    )
    assert [value for _, key, value in tags if key == "decode_ok"] == [True, False, False, True]
    assert (100, "mark", 1) in tags
    assert (np.array(decoded) == messages).reshape(3, 4, 100)[:, [0, 3]].all()


@pytest.mark.parametrize("max_items", [7, None])
def test_the_detector_block_equals_the_function(max_items, rng):
    samples, state = propagate(gaussian(rng, 3, 700), rx_antennas=2, hold=7)
    llrs, _ = run_block(
        noma.lmmse_detector(3, 2, 7),
        [*samples, state],
        "fff",
        max_items,
        [tag(0, "noise_power", 0.5)],
    )
    assert np.array_equal(np.transpose(llrs), uplink.lmmse(state.repeat(7, 0), samples.T, 0.5)[0])
