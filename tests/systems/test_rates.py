# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates and outage, against published figures, closed forms, and slow obvious versions."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from helpers import command, command_json, gaussian
from scipy import special

from gnuradio.noma import theory
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.studies.rates import Rates
from gnuradio.noma.sweep import run_rates

DRAWS = 100_000
UPLINK = {"users": 2, "rx_antennas": 1, "channel": "complex", "code": "none"}


def measured(scenario, snr_db, draws=DRAWS, is_rare=False):
    return Rates(scenario.system, snr_db, is_rare).piece(draws, 1, None)[0]


def assert_agree(users, rates, is_lost):
    """`rates` and `is_lost` are another sample of the same law, as (draws, users)."""
    reach = 4.5 * math.sqrt(1 / len(rates) + 1 / users[0].draws)
    for user, own, lost in zip(users, rates.T, is_lost.T, strict=True):
        assert user.rate == pytest.approx(own.mean(), abs=reach * own.std())
        assert user.outage == pytest.approx(lost.mean(), abs=reach * lost.std() + 1e-4)


def downlink(near, far, near_power):
    """Return the rates, and the outages at 1 bit per symbol, of two users with these SNRs."""

    def far_message(gain):
        return np.log2(1 + (1 - near_power) * gain / (near_power * gain + 1))

    rates = np.stack([np.log2(1 + near_power * near), far_message(far)], 1)
    is_lost = rates < 1 - 1e-6
    is_lost[:, 0] |= far_message(near) < 1 - 1e-6
    return rates, is_lost


@pytest.mark.parametrize(
    ("name", "keys", "rates", "outages"),
    [
        ("textbook", {}, [5.890, 1.641, 9.150, 1.928], [9.89e-3, 7.67e-2, 1.01e-3, 7.98e-3]),
        (
            "textbook",
            {"sic_residual": 0.01},
            [4.258, 1.641, 4.925, 1.928],
            [1.02e-2, 7.67e-2, 1.04e-3, 7.98e-3],
        ),
        (
            "textbook",
            {"access": "orthogonal"},
            [3.920, 2.016, 5.571, 3.587],
            [7.43e-3, 1.13e-1, 7.5e-4, 1.19e-2],
        ),
        (
            "uplink",
            UPLINK | {"distances": [500, 1000]},
            [4.063, 4.032, 4.233, 7.174],
            [6.12e-2, 1.00e-1, 5.91e-2, 6.31e-2],
        ),
    ],
)
def test_the_tutorials_figures_at_20_and_30_dbm(name, keys, rates, outages):
    results = run_rates(load_scenario(name, **keys), "out", power_dbm=[20, 30], plots=False)
    points = results.curves[0].points
    assert [point.snr_db for point in points] == pytest.approx([14, 24])
    users = [user for point in points for user in point.users]
    assert [user.rate for user in users] == pytest.approx(rates, rel=0.005)
    assert [user.outage for user in users] == pytest.approx(outages, rel=0.2)


def test_the_command_prints_and_stores_rates_their_sum_and_their_fairness():
    (point,) = command_json("rates textbook --power 20 --out out")["points"]
    near, far = (user["rate"] for user in point["users"])
    assert point["power_dbm"] == 20
    assert point["sum_rate"] == pytest.approx(5.890 + 1.641, rel=0.005)
    assert point["fairness"] == pytest.approx((near + far) ** 2 / 2 / (near**2 + far**2))
    rows = list(csv.DictReader(Path("out/results.csv").read_text().splitlines()))
    assert [float(row["rate"]) for row in rows] == pytest.approx([near, far], rel=1e-5)
    assert Path("out/outage.png").exists()


def test_the_link_budget_has_every_term():
    budget = {"reference_loss_db": 40, "noise_figure_db": 7, "bandwidth_hz": 1e7}
    scenario = load_scenario("textbook", **budget, path_loss_exponent=2)
    assert run_link(scenario, power_dbm=10).snr_db == pytest.approx(10 - 40 - 60 + 174 - 70 - 7)
    # 802.11p has 52 carriers, 156.25 kHz apart.
    on_ofdm = run_link(load_scenario("v2v", waveform="11p"), power_dbm=20)
    assert on_ofdm.snr_db == pytest.approx(20 - 120 + 174 - 10 * math.log10(52 * 156250))


@pytest.mark.parametrize(
    "keys",
    [
        {"k_factor": 3, "rx_antennas": 2},
        {"correlation": 0.7, "rx_antennas": 3},
        {"combining": "sum", "rx_antennas": 2, "k_factor": 1},
        {"fading": "nakagami", "nakagami_m": 0.7, "rx_antennas": 2},
        {"fading": "double-rayleigh", "rx_antennas": 2},
        {"powers": [0.05, 0.2, 0.75], "distances": [1, 1.5, 2], "sic_residual": 0.02},
        {"pairing": "near-far", "distances": [1, 1.2, 1.5, 2]},
    ],
    ids=str,
)
def test_the_closed_forms_lie_on_the_draws(keys):
    scenario = load_scenario("textbook", **keys)
    for number, user in enumerate(measured(scenario, 3), 1):
        (rate,), (outage,) = (
            scenario.system.analyse(metric, number, np.array([3.0])).popitem()[1]
            for metric in ("rate", "outage")
        )
        assert user.rate == pytest.approx(rate, rel=0.01)
        assert user.outage == pytest.approx(outage, abs=4.5 * math.sqrt(outage / DRAWS))


def test_ranked_users_get_the_better_and_the_worse_of_two_draws():
    gains = 4 * np.sort(np.random.default_rng(0).exponential(size=(DRAWS, 2)))
    scenario = load_scenario("textbook", user_order="ranked", distances=[1, 1])
    users = measured(scenario, 10 * math.log10(4))
    assert_agree(users, *downlink(gains[:, 1], gains[:, 0], 0.25))


def test_a_channel_error_counts_as_noise_on_what_is_known():
    error = 0.1 / 1.1
    gains = np.random.default_rng(0).exponential(1 - error, (2, DRAWS)) / (0.01 + error)
    users = measured(load_scenario("textbook", csi_error=0.1, distances=[1, 1]), 20)
    assert_agree(users, *downlink(*gains, 0.25))


def test_fair_powers_give_the_most_to_the_worst_off():
    near, far = np.random.default_rng(0).exponential([[160], [10]], (2, DRAWS))
    least = np.minimum(near, far)
    # The near user's share, at which both messages have one SINR.
    share = (np.sqrt((near + least) ** 2 + 4 * near * least**2) - near - least) / (2 * near * least)
    assert_agree(
        measured(load_scenario("textbook", powers="fair"), 10), *downlink(near, far, share)
    )


def test_powers_for_targets_serve_the_far_user_first():
    near, far = np.random.default_rng(0).exponential([[160], [10]], (2, DRAWS))
    needed = 2 / near + 1 / np.minimum(near, far)
    share = np.where(needed <= 1, 1 / near / needed, ((1 - 1 / far) / 2).clip(0))
    users = measured(load_scenario("textbook", powers="targets"), 10)
    assert_agree(users, *downlink(near, far, share))
    assert users[1].outage == pytest.approx(-math.expm1(-0.1), rel=0.05)  # as if it were alone


@pytest.mark.parametrize(
    ("pairing", "near_shares"),
    [("near-far", [1, 1, 0, 0]), ("adjacent", [1, 0, 1, 0]), ("random", [1, 2 / 3, 1 / 3, 0])],
)
def test_pairs_have_half_the_band_each(pairing, near_shares):
    distances = [400, 600, 800, 1000]
    users = measured(load_scenario("textbook", pairing=pairing, distances=distances), 10)
    for user, distance, share in zip(users, distances, near_shares, strict=True):
        snr_db = 10 + 40 * math.log10(1000 / distance)
        near, far = (theory.ergodic_rate([0.25, 0.75], place, snr_db) for place in (1, 2))
        assert user.rate == pytest.approx((share * near + (1 - share) * far) / 2, rel=0.012)


@pytest.mark.parametrize("residual", [0, 0.05])
def test_uplink_rates_are_those_of_lmmse_sic_with_the_strongest_first(residual):
    powers = np.array([1, 4, 2.0])
    keys = UPLINK | {"users": 3, "rx_antennas": 2, "powers": list(powers), "sic_residual": residual}
    channels = gaussian(np.random.default_rng(0), 20_000, 2, 3) * np.sqrt(powers)
    left, rates, is_lost = np.ones(3), np.empty((20_000, 3)), np.empty((20_000, 3), bool)
    has_failed = np.zeros(20_000, bool)
    for user in (1, 2, 0):
        left[user] = 0
        others = np.eye(2) + (channels * left) @ channels.conj().transpose(0, 2, 1)
        own = channels[..., [user]]
        rates[:, user] = np.log2(1 + (own.conj() * np.linalg.solve(others, own)).real.sum((1, 2)))
        is_lost[:, user] = has_failed = has_failed | (rates[:, user] < 1)
        left[user] = residual
    assert_agree(measured(load_scenario("uplink", **keys), 0), rates, is_lost)


def test_spatial_modulations_rate_is_the_information_in_a_gaussian_mixture():
    rng, count = np.random.default_rng(0), 200_000
    channels = 2 * gaussian(rng, count, 2, 4)
    heard = channels[..., 0] * gaussian(rng, count, 1) + gaussian(rng, count, 2)
    gains = 1 + (abs(channels) ** 2).sum(1)
    matched = abs(np.einsum("nr,nrt->nt", heard.conj(), channels)) ** 2
    logs = matched / gains - np.log(gains) - (abs(heard) ** 2).sum(1, keepdims=True)
    information = (math.log(4) - special.logsumexp(logs, 1).mean() - 2) / math.log(2)
    scenario = load_scenario("sm", tx_antennas=4, rx_antennas=2)
    (user,) = measured(scenario, 10 * math.log10(4), 10_000)
    assert user.rate == pytest.approx(information, rel=0.015)


@pytest.mark.parametrize(
    ("name", "keys", "snr_db", "outage"),
    [
        ("textbook", {"rx_antennas": 4}, 30, special.gammainc(4, 2e-3)),
        ("textbook", {"fading": "nakagami", "nakagami_m": 3}, 45, special.gammainc(3, 6 / 10**4.5)),
        ("textbook", {"user_order": "ranked"}, 120, 4e-12),
        ("textbook", {"powers": "targets", "rx_antennas": 2}, 55, special.gammainc(2, 10**-5.5)),
        ("uplink", UPLINK | {"users": 1, "rx_antennas": 3}, 38, special.gammainc(3, 10**-3.8)),
        # The second fails with the first, whose SINR is SNR x Gamma(2) + Z, with a chance
        # (1 + z)^-3 of Z > z. That is under 1 with the chance E[(1 - Z)+^2] / 2 SNR^2.
        ("uplink", UPLINK | {"rx_antennas": 3}, 55, 0.25 / 10**11),
    ],
    ids=str,
)
def test_rare_outage_matches_closed_forms_far_down(name, keys, snr_db, outage):
    last = measured(load_scenario(name, **keys), snr_db, 30_000, is_rare=True)[-1]
    assert last.by_outage.as_chance().precision < 0.2
    assert last.outage == pytest.approx(outage, rel=0.15)


def test_rare_outages_intervals_hold_the_truth():
    study = Rates(load_scenario("textbook", rx_antennas=2).system, 50, is_rare=True)
    truth = special.gammainc(2, 2e-5)
    ends = [study.piece(100, seed, None)[0][1].by_outage.as_chance() for seed in range(60)]
    assert sum(own.low < truth < own.high for own in ends) >= 54
    assert np.median([own.precision for own in ends]) < 1


def test_rates_resume_and_do_not_depend_on_the_jobs():
    def run(out, levels, jobs):
        results = run_rates("textbook", out, levels, rare=True, jobs=jobs, plots=False)
        return [point.users for point in results.curves[0].points]

    run("parts", [30], 1)
    assert run("parts", [10, 30], 1) == run("whole", [10, 30], 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("link sm --power 10", "distances"),
        ("link textbook --set powers=fair", "is for 'gr-noma rates'"),
        ("link textbook --set sic_residual=0.1", "sic_residual"),
        ("link v2v --set fading=nakagami", "Doppler"),
        ("link textbook --set pairing=near-far --set distances=1,2,3", "even"),
        ("rates v2v-ofdm --snr 3 --out out", "OFDM"),
        ("rates sm-relay --snr 3 --out out", "sm-relay"),
        ("rates sm --snr 3 --set csi=soft --out out", "csi"),
    ],
)
def test_what_is_not_built_is_refused_by_name(line, cause):
    assert cause in command(line, status=2).stderr
    assert not Path("out").exists()
