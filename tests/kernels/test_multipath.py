"""The multipath channel, against closed forms and the profiles' published figures."""

import math

import numpy as np
import pytest
from helpers import gaussian, run_block, tag
from scipy import special

from gnuradio import noma
from gnuradio.noma import ofdm
from gnuradio.noma.ofdm import Frame, Grid, Profile, Tap, propagate

QUIET = {"snr_db": math.inf}
ALL_64 = Grid(10e6, 64, 16, range(-32, 32), early=0)


def decibels(error, signal):
    return 10 * np.log10(np.mean(abs(error) ** 2) / np.mean(abs(signal) ** 2))


def qpsk(rng, *shape):
    return (rng.choice([-1, 1], shape) + 1j * rng.choice([-1, 1], shape)) / math.sqrt(2)


def bit_error_rate(sent, heard, state):
    matched = heard * state.conj()
    return np.mean([matched.real * sent.real <= 0, matched.imag * sent.imag <= 0])


def through(rng, grid, profile, symbols, **options):
    """Plain OFDM by numpy, round the channel. Return the cells sent, heard, and the state."""
    grid = ofdm.grid_of(grid)
    sent = qpsk(rng, symbols, len(grid.carriers))
    cells = np.zeros((symbols, grid.points), complex)
    cells[:, grid.carriers] = sent
    bodies = np.fft.ifft(cells, norm="ortho")
    samples = np.hstack([bodies[:, grid.points - grid.prefix :], bodies]).ravel()
    heard, state = propagate(samples, profile, grid=grid, **QUIET | options)
    first = grid.prefix - grid.early
    windows = heard.reshape(symbols, -1)[:, first : first + grid.points]
    return sent, np.fft.fft(windows, norm="ortho")[:, grid.carriers], state[..., 0, 0]


@pytest.mark.parametrize(
    ("name", "listed_db", "last_ns", "spread_ns", "correlations"),
    [
        ("rural-los", 0.25, 183, 29.1, (0.977, 0.928)),
        ("urban-approaching-los", 1.11, 333, 75.1, (0.859, 0.734)),
        ("street-crossing-nlos", 2.83, 533, 181.9, (0.269, 0.557)),
        ("highway-los", 0.58, 500, 59.4, (0.942, 0.794)),
        ("highway-nlos", 3.32, 700, 223.0, (0.433, 0.753)),
        ("tdl-a", 5.40, 966, 100.0, (0.809, 0.788)),
        ("tdl-b", 8.51, 478, 100.0, (0.791, 0.564)),
        ("tdl-c", 7.69, 865, 100.0, (0.890, 0.560)),
        ("tdl-d", 0.32, 1252, 99.4, (0.960, 0.947)),
        ("tdl-e", 0.46, 2065, 100.0, (0.944, 0.915)),
        ("epa", 4.93, 410, 43.1, (0.949, 0.434)),
        ("eva", 6.18, 2510, 356.7, (0.402, 0.371)),
        ("etu", 8.06, 5000, 990.9, (0.441, 0.250)),
    ],
)
def test_each_profile_has_its_figures(name, listed_db, last_ns, spread_ns, correlations):
    profile = ofdm.load_profile(name)
    listed = sum(10 ** (tap.power_db / 10) for tap in profile.taps)
    assert 10 * math.log10(listed) == pytest.approx(listed_db, abs=0.006)
    assert profile.last_delay_ns == pytest.approx(last_ns, abs=0.6)
    assert profile.rms_spread_ns == pytest.approx(spread_ns, abs=0.06)

    grid = Grid(10e6, 64, 64, [0, 8, 31, -1], early=0)
    state = propagate(np.zeros(128 * 20_000), name, grid=grid, hold=128, **QUIET)[1][..., 0, 0]
    assert np.mean(abs(state) ** 2) == pytest.approx(1, abs=0.02)
    measured = [abs(np.mean(state[:, a] * state[:, b].conj())) for a, b in ((1, 2), (0, 3))]
    assert measured == pytest.approx(correlations, abs=0.025)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("tap", "correlation"),
    [
        (Tap(0), special.j0),
        (Tap(0, 0, "half-bathtub", 2e4), lambda x: special.j0(x) + 1j * special.struve(0, x)),
        (Tap(0, 0, "half-bathtub", -2e4), lambda x: special.j0(x) - 1j * special.struve(0, x)),
        (Tap(0, 0, "static"), np.ones_like),
        (Tap(0, 0, "los"), lambda x: np.exp(0.7j * x)),
    ],
    ids=["jakes", "above", "below", "static", "los"],
)
def test_every_seed_has_each_spectrum_over_time(tap, correlation, seed):
    ones = np.ones(10**7, np.complex64)
    gains = propagate(ones, Profile([tap]), doppler_hz=2e4, seed=seed, **QUIET)[0][0, ::25]
    lags = np.arange(0, 100, 3)
    measured = [np.mean(gains[lag:] * gains[: len(gains) - lag].conj()) for lag in lags]
    assert np.abs(measured - correlation(2 * np.pi * 0.05 * lags)).max() < 0.045


def test_taps_links_and_seeds_are_independent_but_for_the_correlation_given():
    two = Profile([Tap(0), Tap(800)])
    grid = Grid(10e6, 64, 16, [0, 4], early=0)  # the taps' sum, and their difference
    options = {"grid": grid, "hold": 80, "rx_antennas": 2, "rx_correlation": 0.6, **QUIET}
    states = [
        propagate(np.zeros((2, 80 * 20_000)), two, seed=seed, **options)[1] for seed in (0, 1)
    ]
    draws = np.stack(states, 1).reshape(20_000, -1)
    expected = np.kron(np.eye(4), np.kron([[1, 0.6], [0.6, 1]], np.eye(2)))
    assert np.abs(draws.T @ draws.conj() / 20_000 - expected).max() < 0.035


@pytest.mark.parametrize("delay", [0, 0.01, 0.5, 3, 4.33, 11.99, 300.25])
def test_a_delay_is_not_rounded_and_the_filter_adds_none(delay):
    times = np.arange(2000)
    for cycles in (-0.4, 0.03, 0.3):
        tone = np.exp(2j * np.pi * cycles * times)
        heard = propagate(tone, Profile([Tap(100 * delay, 0, "static")]), **QUIET)[0][0]
        assert np.abs(heard - tone * np.exp(-2j * np.pi * cycles * delay))[400:-20].max() < 1e-3


@pytest.mark.parametrize(
    ("grid", "profile", "expected_db"),
    [
        ("11p", "highway-nlos", -70),
        ("11p", "tdl-a", -49),
        ({"like": "11p", "early": 0}, "highway-nlos", -57),
        ({"like": "11p", "early": 0}, "tdl-a", -33),
        ("11bd", "highway-nlos", -48),
        ("11bd", "tdl-a", -39),
    ],
)
def test_the_true_state_explains_each_carrier(rng, grid, profile, expected_db):
    sent, heard, state = through(rng, grid, profile, 4000, hold=80)
    assert decibels(heard - state * sent, heard) == pytest.approx(expected_db, abs=1.5)


@pytest.mark.parametrize(
    ("spacings", "all_db", "used_db", "floor"),
    [
        (0.0042, -45.4, -45.7, None),
        (0.05, -23.9, -24.2, 1.82e-3),
        (0.1, -17.9, -18.2, 7.64e-3),
        (0.142, -14.9, -15.2, 1.45e-2),
    ],
)
def test_doppler_spreads_carriers_into_each_other(rng, spacings, all_db, used_db, floor):
    doppler = {"doppler_hz": spacings * 156_250}
    for grid, expected_db in ((ALL_64, all_db), ("11p", used_db)):
        sent, heard, state = through(rng, grid, "flat", 60_000, **doppler)
        assert decibels(heard - state * sent, 1) == pytest.approx(
            expected_db, abs=0.2 if floor else 0.7
        )
    expected = noma.multipath_channel("flat", grid="11p", **doppler).interference()
    assert 10 * math.log10(expected) == pytest.approx(all_db, abs=0.06)
    if floor:
        assert bit_error_rate(sent, heard, state) == pytest.approx(floor, rel=0.1)


@pytest.mark.parametrize(
    ("past", "all_db", "used_db", "floor"),
    [(1, -18.1, -19.0, 3.3e-3), (4, -12.2, -12.7, 1.6e-2), (8, -9.3, -9.6, 3.5e-2)],
)
def test_an_echo_past_the_prefix_spreads_symbols_into_each_other(rng, past, all_db, used_db, floor):
    profile = Profile([Tap(0), Tap(100 * (16 + past))])
    for grid, expected_db in ((ALL_64, all_db), ({"like": "11p", "early": 0}, used_db)):
        sent, heard, state = through(rng, grid, profile, 20_000, hold=80)
        assert decibels(heard - state * sent, 1) == pytest.approx(expected_db, abs=0.2)
    assert bit_error_rate(sent, heard, state) == pytest.approx(floor, rel=0.1)
    with pytest.warns(UserWarning, match="past the prefix of 1600 ns"):
        block = noma.multipath_channel(profile, grid=ALL_64, hold=80)
    assert 10 * math.log10(block.interference()) == pytest.approx(all_db, abs=0.06)


@pytest.mark.parametrize("count", [1, 5, 12, 13, 9000])
@pytest.mark.parametrize("max_items", [None, 7])
def test_the_block_gives_every_sample_as_the_kernel_does(rng, count, max_items):
    samples = gaussian(rng, 2, count)
    options = {
        "tx_antennas": 2,
        "rx_antennas": 3,
        "doppler_hz": 5e3,
        "grid": "11p",
        "csi_error": 0.1,
    }
    block = noma.multipath_channel("tdl-d", **options)
    (*heard, state), tags = run_block(block, samples, "cccc", max_items, [tag(0, "mark", 1)])
    expected = propagate(samples, "tdl-d", **options)
    assert np.array_equal(heard, expected[0]) and np.array_equal(state, expected[1].ravel())
    assert set(tags) == {(0, "mark", 1), (0, "noise_power", 0.01 + block.interference())}


def test_the_noise_has_its_power_and_nan_spoils_nothing():
    samples = np.zeros(10**6, complex)
    samples[100] = np.nan
    heard = propagate(samples, "eva", rx_antennas=2, snr_db=7)[0]
    assert np.abs(heard @ heard.T.conj() / 1e6 / 10**-0.7 - np.eye(2)).max() < 0.005


def test_a_new_doppler_takes_hold():
    block = noma.multipath_channel("flat", snr_db=math.inf)
    assert np.ptp(abs(run_block(block, [np.ones(50_000, complex)], "c")[0][0])) < 1e-5
    block.set_doppler_hz(1e4)
    assert np.ptp(abs(run_block(block, [np.ones(50_000, complex)], "c")[0][0])) > 1


def test_every_instruction_set_agrees(rng):
    frame, points = Frame("11bd", 2, 900), noma.mapping.spatial_modulation(2, "qpsk")
    symbols, usual, results = points.map([rng.integers(0, 2, 2700)]), noma.simd_target(), []
    try:
        for target in noma.simd_targets():
            noma.set_simd_target(target)
            samples, _ = propagate(frame.modulate(symbols), "highway-nlos", rx_antennas=2)
            states = [frame.demodulate(samples, 0.01, csi, points)[1] for csi in ofdm.ESTIMATORS]
            results.append(np.concatenate([samples, *states], None))
    finally:
        noma.set_simd_target(usual)
    assert np.abs(np.array(results) - results[0]).max() < 1e-3
