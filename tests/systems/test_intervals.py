"""A 95% bar holds the truth. benchmarks/intervals.py is the long version, on the real link."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from helpers import command
from scipy import special, stats

from gnuradio.noma.blocks.measure import Counts
from gnuradio.noma.channel import propagate
from gnuradio.noma.links import load_scenario
from gnuradio.noma.sweep import ber_interval, fer_interval

SEEDS = 400
ALONE = {
    "powers": [1],
    "distances": [1],
    "code": "none",
    "k_factor": 0,
    "rx_antennas": 1,
    "doppler": 0,
}


def rayleigh_ber(snr_db):
    return (1 - math.sqrt(1 / (1 + 10 ** (-snr_db / 10)))) / 2


def frame_errors(keys, snr_db, frames, rng):
    """Return (seeds, frames) bit errors of BPSK, drawn for each stretch of constant gain."""
    if not keys:
        return rng.binomial(1024, rayleigh_ber(snr_db), (SEEDS, frames))
    hold = keys.get("hold", 64)
    starts = np.union1d(np.arange(frames) * 1024, np.arange(0, frames * 1024, hold))
    draws = np.zeros(starts[-1] // hold + 1)
    errors = []
    for seed in range(SEEDS):
        state = propagate(draws, doppler=keys.get("doppler", 0) * hold, seed=seed)[1].ravel()
        chances = special.erfc(abs(state) * 10 ** (snr_db / 20))[starts // hold] / 2
        wrong = rng.binomial(np.diff(starts, append=frames * 1024), chances)
        errors.append(np.bincount(starts // 1024, wrong))
    return np.array(errors, int)


def counted(errors, group):
    starts = np.arange(0, len(errors), group)
    bits, frames = (np.add.reduceat(values, starts) for values in (errors, np.sign(errors)))
    sums = bits.sum(), frames.sum(), len(starts), bits @ bits, frames @ frames
    return Counts(len(errors), 1024 * len(errors), *map(int, sums))


@pytest.mark.parametrize(
    ("keys", "snr_db", "frames"),
    [
        ({}, 50, 100),
        ({}, 40, 120),
        ({}, 30, 4000),
        ({"hold": 1024}, 30, 100),
        ({"hold": 1024}, 30, 600),
        ({"hold": 1024}, 20, 600),
        ({"hold": 1024}, 10, 2400),
        ({"hold": 1000}, 20, 400),
        ({"hold": 20480}, 30, 1200),
        ({"hold": 20480}, 5, 60),
        ({"hold": 20480}, 10, 2400),
        ({"doppler": 1e-4}, 30, 150),
        ({"doppler": 1e-4}, 10, 600),
        ({"doppler": 1e-5}, 20, 600),
    ],
    ids=str,
)
def test_bars_hold_the_truth_nine_times_in_ten(keys, snr_db, frames, rng):
    memory = load_scenario("v2v", **ALONE | keys).system.memories[0]
    errors = frame_errors(keys, snr_db, frames, rng)
    runs = [counted(row, memory.group_frames) for row in errors]
    for interval, truth in (
        (ber_interval, rayleigh_ber(snr_db)),
        (fer_interval, np.mean(errors > 0)),
    ):
        low, high = np.transpose([interval(run, memory) for run in runs])
        assert np.mean((low <= truth) & (truth <= high)) >= 0.9


@pytest.mark.parametrize(
    ("keys", "snr_db", "frames"),
    [
        ({}, 40, 4200),
        ({"hold": 1024}, 20, 2200),
        ({"hold": 1000}, 20, 1300),
        ({"doppler": 1e-3}, 20, 400),
    ],
    ids=str,
)
def test_at_a_hundred_events_they_are_at_most_a_third_wider_than_by_the_bursts_alone(
    keys, snr_db, frames, rng
):
    memory = load_scenario("v2v", **ALONE | keys).system.memories[0]
    for row in frame_errors(keys, snr_db, frames, rng)[:50]:
        run = counted(row, memory.group_frames)
        burst = max(
            1,
            (run.bit_error_squares / run.bit_errors - run.bit_errors / run.groups) / (1 - run.ber),
        )
        plain = stats.chi2.ppf([0.025, 0.975], 2 * run.bit_errors / burst + np.array([0, 2])) / 2
        assert np.ptp(ber_interval(run, memory)) < 4 / 3 * np.ptp(plain) * burst / run.bits


def test_with_no_memory_a_bar_is_clopper_and_pearsons():
    memory = load_scenario("awgn", code="none").system.memories[0]
    for errors in (0, 3):
        counts = Counts(1000, 1024000, errors, errors, 1000, errors, errors)
        expected = stats.binomtest(errors, 1024000).proportion_ci()
        assert ber_interval(counts, memory) == pytest.approx(expected, rel=1e-2)


def test_frames_that_share_an_estimate_or_a_longer_word_are_one_group():
    steady = {"k_factor": math.inf, "hold": 5220}
    assert load_scenario("v2v", **steady).system.group_frames == [1, 1]
    assert load_scenario("v2v", **steady, csi_error=0.1).system.group_frames == [10, 10]
    assert load_scenario("v2v", k_factor=math.inf, code2="nr:1000,5220").system.group_frames == [
        10,
        1,
    ]


def test_a_sweep_with_few_deep_fades_still_holds_the_truth():
    keys = "--set code=none --set k_factor=0 --set rx_antennas=1 --set doppler=0 --set hold=frame"
    command(f"sweep v2v {keys} --snr 10,20,30 --max-frames 1200 --seed 3 --out out --no-plots")
    rows = csv.DictReader(Path("out/results.csv").read_text().splitlines())
    (row,) = (row for row in rows if (row["user"], row["snr_db"]) == ("1", "30"))
    assert float(row["ber_low"]) < 1.13e-4 < float(row["ber_high"])


def test_no_errors_allow_for_a_fade_that_straddles_two_frames():
    """3.69 events is the 97.5% limit when none was seen."""
    keys = {"powers": [1], "distances": [1], "code": "none", "doppler": 0, "hold": 1000}
    memory = load_scenario("v2v", **keys).system.memories[0]
    high = fer_interval(Counts(5000, 5000 * 1024, groups=5000), memory)[1]
    assert 5000 * high == pytest.approx(2 * 3.69, rel=0.02)
