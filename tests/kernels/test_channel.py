# SPDX-License-Identifier: GPL-3.0-or-later
import math

import numpy as np
import pytest
from helpers import assert_rate, gaussian
from scipy import special, stats

from gnuradio import noma
from gnuradio.noma.channel import doppler_of, linear_array, propagate


def states(count, tx=1, **options):
    return propagate(np.zeros((tx, count * options.get("hold", 1)), np.complex64), **options)[
        1
    ].astype(complex)


def autocorrelation(values, lags):
    return np.array(
        [np.vdot(values[: len(values) - lag], values[lag:]) / (len(values) - lag) for lag in lags]
    )


@pytest.mark.parametrize("hold", [1, 7, 300])
def test_the_output_is_the_state_times_the_input(hold, every_target, rng):
    sent = gaussian(rng, 3, 1000)
    received, state = propagate(
        sent, rx_antennas=2, snr_db=math.inf, hold=hold, k_factor=1, doppler=1e-3
    )
    assert np.allclose(
        received, np.einsum("srt,ts->rs", state.repeat(hold, 0)[:1000], sent), atol=1e-5
    )


def test_draws_do_not_depend_on_the_instruction_set(every_target, rng):
    sent = gaussian(rng, 2, 5000)
    results = [propagate(sent, doppler=doppler, snr_db=0)[0] for doppler in (0, 0.01)]
    noma.set_simd_target(noma.simd_targets()[-1])
    assert np.allclose(
        results, [propagate(sent, doppler=doppler, snr_db=0)[0] for doppler in (0, 0.01)], atol=1e-3
    )


@pytest.mark.parametrize("k_factor", [0, 3, math.inf])
@pytest.mark.parametrize("correlation", [0, 0.8, 1])
@pytest.mark.parametrize("doppler", [0, 0.2])
def test_every_link_has_unit_power(k_factor, correlation, doppler):
    h = states(
        100_000,
        2,
        rx_antennas=2,
        k_factor=k_factor,
        doppler=doppler,
        tx_correlation=correlation,
        rx_correlation=correlation,
    )
    assert np.allclose(np.mean(abs(h) ** 2, 0), 1, atol=0.025)


@pytest.mark.parametrize(("k", "options"), [(0, {}), (3, {}), (3, {"doppler": 0.013, "hold": 100})])
def test_the_magnitude_is_rician(k, options):
    size = abs(states(20_000, k_factor=k, **options)).ravel()
    assert (
        stats.kstest(
            size, stats.rice(math.sqrt(2 * k), scale=math.sqrt(0.5 / (k + 1))).cdf
        ).statistic
        < 0.017
    )


@pytest.mark.parametrize("seed", range(4))
def test_each_seeds_autocorrelation_is_j0(seed):
    lags = np.arange(0, 150, 5)
    measured = autocorrelation(states(1_000_000, doppler=0.02, seed=seed).ravel(), lags)
    assert abs(measured - special.j0(2 * np.pi * 0.02 * lags)).max() < 0.03


def test_correlation_is_kronecker():
    receive = np.array([[1, 0.3 + 0.4j], [0.3 - 0.4j, 1]])
    h = states(200_000, 3, rx_antennas=2, tx_correlation=0.7, rx_correlation=receive)
    assert np.allclose(np.einsum("srt,sqt->rq", h, h.conj()) / 600_000, receive, atol=0.01)
    assert np.allclose(
        np.einsum("srt,sru->tu", h.conj(), h) / 400_000,
        0.7 ** abs(np.subtract.outer(range(3), range(3))),
        atol=0.01,
    )


@pytest.mark.parametrize("doppler", [0, 0.3])
def test_links_and_seeds_are_independent_and_a_seed_repeats(doppler):
    runs = [
        states(100_000, 2, rx_antennas=2, doppler=doppler, seed=seed).reshape(-1, 4)
        for seed in (0, 1, 0)
    ]
    links = np.hstack(runs[:2])
    assert (runs[0] == runs[2]).all()
    assert np.allclose(links.T @ links.conj() / len(links), np.eye(8), atol=0.025)


def test_noise_has_its_power_and_tails_out_to_1e_7():
    tails = {1e-1: 0, 1e-4: 0, 1e-6: 0, 1e-7: 0}
    silence = np.zeros((1, 1 << 18), np.complex64)
    runs = 400
    for seed in range(runs):
        noise = propagate(
            silence, rx_antennas=2, snr_db=10, k_factor=math.inf, hold=1 << 18, seed=seed
        )[0]
        parts = abs(noise.view(np.float32))
        for chance in tails:
            parts = (
                parts[parts > np.float32(stats.norm.isf(chance / 2) * math.sqrt(0.05))]
                if chance < 0.1
                else parts
            )
            tails[chance] += (
                parts.size
                if chance < 0.1
                else np.count_nonzero(parts > 1.6448536 * math.sqrt(0.05))
            )
    for chance, count in tails.items():
        assert_rate(count, runs << 20, chance)
    assert (
        abs(autocorrelation(noise[0].astype(complex), [0, 1, 16, 32]) - [0.1, 0, 0, 0]).max() < 1e-3
    )


def test_the_line_of_sight_is_as_given_and_turns():
    sight = linear_array(2, 2, 30)
    assert np.allclose(sight, [[1, 1], [-1j, -1j]])
    h = states(
        1000, 2, rx_antennas=2, k_factor=math.inf, line_of_sight=sight, line_of_sight_doppler=0.01
    )
    assert np.allclose(
        h, np.exp(2j * np.pi * 0.01 * np.arange(1000))[:, None, None] * sight, atol=1e-5
    )


def test_ranked_users_take_one_matrixs_columns_by_falling_norm():
    whole = states(999, 3, rx_antennas=2)
    ranked = np.concatenate(
        [states(999, rx_antennas=2, ranked_users=3, rank=rank) for rank in (1, 2, 3)], 2
    )
    assert np.allclose(
        ranked, np.take_along_axis(whole, np.argsort(-abs(whole).sum(1))[:, None], 2)
    )


def test_the_state_error_has_its_variance():
    error = states(50_000, rx_antennas=2, csi_error=0.04) - states(50_000, rx_antennas=2)
    assert np.var(error) == pytest.approx(0.04, rel=0.02)


def test_120_kmh_is_656_hz_at_5_9_ghz():
    assert doppler_of(120, 5.9e9, 1) == pytest.approx(656, abs=0.1)
