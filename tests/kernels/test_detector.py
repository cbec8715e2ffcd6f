# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
import reference
from helpers import gaussian

from gnuradio import digital
from gnuradio.noma import ldpc, mapping
from gnuradio.noma.channel import propagate
from gnuradio.noma.detection import detect
from gnuradio.noma.mapping import MODULATIONS, Constellation, modulation_points, superposition

_RNG = np.random.default_rng(0)
SCHEMES = {
    "bpsk": superposition([0.25, 0.75]),
    "qam": superposition([0.1, 0.9], ["16qam", "qpsk"]),
    "64qam": superposition([1], "64qam"),
    "mixed": superposition([0.05, 0.2, 0.75], ["8psk", "bpsk", "qpsk"]),
    "cross": superposition([0.8, 0.2], ["32qam", "bpsk"]),
    "eight": superposition(3.0 ** np.arange(8) / 3280),
    "phase-rotated": mapping.phase_rotated(),
    "phase-rotated gray": mapping.phase_rotated(labels="gray", near_modulation="16qam"),
    "sm": mapping.spatial_modulation(8, "16qam"),
    "sm 64qam": mapping.spatial_modulation(2, "64qam"),
    "sm bpsk": mapping.spatial_modulation(4, "bpsk"),
    "sm cross": mapping.spatial_modulation(4, "32qam"),
    "antennas alone": mapping.spatial_modulation(64, "none"),
    "noma-sm": mapping.noma_sm(4, [0.2, 0.8], "qpsk"),
    "noma-sm, far antenna": mapping.noma_sm(2, antenna_user=2),
    "one table": Constellation((gaussian(_RNG, 16) + 1, [2, 1, 2, 1])),
    "three antennas at once": Constellation((gaussian(_RNG, 32, 3), [1, 2, 2, 1, 2])),
}


def send(points, rng, count=301, codes=None, **channel):
    bits = [
        rng.integers(0, 2, count * len(points.bits_of(user + 1))) for user in range(points.users)
    ]
    return propagate(points.map(bits, codes), **channel)


def check_against_brute_force(points, rng):
    for rx, snr_db, hold in ((1, 5, 1), (2, 15, 1), (3, 25, 1), (2, 10, 19)):
        samples, state = send(points, rng, rx_antennas=rx, snr_db=snr_db, hold=hold)
        noise_power = 10 ** (-snr_db / 10)
        for user in {1, points.users}:
            for receiver, max_log in (
                ("joint-ml", False),
                ("joint-ml", True),
                ("symbol-sic", False),
            ):
                decided = points.stronger_than(user) if receiver == "symbol-sic" else ()
                expected = reference.llrs(
                    points,
                    user,
                    samples,
                    state.repeat(hold, 0)[:301],
                    noise_power,
                    max_log,
                    decided,
                )
                found = detect(
                    points,
                    samples,
                    state,
                    noise_power,
                    user=user,
                    receiver=receiver,
                    max_log=max_log,
                    hold=hold,
                )
                reference.assert_llrs(found, expected)


@pytest.mark.parametrize("name", SCHEMES)
def test_llrs_equal_brute_force(name, every_target, rng):
    check_against_brute_force(SCHEMES[name], rng)


def test_sum_combining_adds_the_antennas(rng):
    points = SCHEMES["qam"]
    samples, state = send(points, rng, rx_antennas=3, snr_db=10)
    expected = reference.llrs(
        points, 2, samples.sum(0, keepdims=True), state.sum(1, keepdims=True), 0.3
    )
    reference.assert_llrs(detect(points, samples, state, 0.1, user=2, combining="sum"), expected)


def test_past_4096_points_the_weakest_users_are_gaussian(rng):
    points = superposition([0.01, 0.09, 0.9], "64psk")
    samples, state = send(points, rng, 20, snr_db=20, k_factor=np.inf)
    expected = reference.llrs(
        Constellation((points.layers[1].points, [1] * 6), (points.layers[2].points, [2] * 6)),
        2,
        samples,
        state,
        0.02,
    )
    reference.assert_llrs(detect(points, samples, state, 0.01, user=3), expected)


def test_codeword_sic_subtracts_good_frames_and_marginalises_the_rest(rng):
    points = superposition([0.3, 0.7], ["bpsk", "qpsk"])
    code = ldpc.tanner_code(31, 3, 5, 2, 5)  # 155 bits, so its last symbol is padded
    words = code.encode(rng.integers(0, 2, (4, 64)))
    words[1] = rng.integers(0, 2, 155)
    symbols = points.map([rng.integers(0, 2, 312), words], [None, code])[:, :-5]
    samples, state = propagate(symbols, snr_db=12, rx_antennas=2)
    found = detect(points, samples, state, 10**-1.2, codes=[None, code])

    strong = Constellation((points.layers[1].points, [1, 1])).map([words], code)[:, :-5]
    cleaned = samples - state[:, :, 0].T * strong
    expected = reference.llrs(Constellation(points.layers[0]), 1, cleaned, state, 10**-1.2)
    unknown = np.isin(np.arange(307) // 78, (1, 3))  # no codeword, and cut short
    expected[unknown] = reference.llrs(points, 1, samples, state, 10**-1.2)[unknown]
    reference.assert_llrs(found, expected)


@pytest.mark.parametrize("name", SCHEMES)
def test_llrs_stay_finite_with_no_noise_no_gain_or_nan(name, rng):
    points = SCHEMES[name]
    samples, state = send(points, rng, rx_antennas=2, snr_db=np.inf)
    samples[0, 1], samples[1, 2], state[3], state[4] = np.nan, np.inf, 0, np.nan
    for noise_power in (0, 1e-30, 1, 1e30):
        llrs = detect(points, samples, state, noise_power).reshape(301, -1)
        assert np.isfinite(llrs).all()
        assert abs(llrs[1:5]).max() < 1e-3


@pytest.mark.parametrize("name", MODULATIONS[:-3])
def test_modulations_have_unit_power_and_gray_labels(name):
    points = modulation_points(name)
    distances = abs(points[:, None] - points) + 9 * np.eye(len(points))
    flips = [int(a ^ b).bit_count() for a, b in np.argwhere(distances < distances.min() * 1.001)]
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    assert np.mean(flips) < 1.2 if name == "32qam" else max(flips) == 1


def test_stock_constellations_are_normalised_and_bpsk_sends_zero_as_minus_one():
    assert np.allclose(abs(modulation_points(digital.constellation_qpsk())), 1)
    assert np.allclose(superposition([1]).map([[0, 1]]), [[-1, 1]])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_mapper_sends_each_labels_point(name, every_target):
    points = SCHEMES[name]
    labels = np.tile(points.labels, (20, 1))
    sent = points.map([labels[:, points.bits_of(user + 1)] for user in range(points.users)])
    assert np.allclose(sent.T, np.tile(points.points, (20, 1)), atol=1e-6)
