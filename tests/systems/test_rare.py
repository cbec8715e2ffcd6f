# SPDX-License-Identifier: GPL-3.0-or-later
"""Importance sampling, against closed forms far down and plain runs where they overlap."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, command_json

from gnuradio.noma import mapping, theory
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.studies.rare_errors import RareErrors
from gnuradio.noma.studies.sources import TRUE_LAW, Part, Source, tilts_of
from gnuradio.noma.sweep import load_results, plot, run_rates, run_sweep

ALONE = {"powers": [1], "distances": [1]}
SHORT_SM = {"code": "nr:240,720", "tx_antennas": 4, "rx_antennas": 2, "modulation": "qpsk"}


def maximum_ratio_ber(antennas, snr_db):
    """Proakis, "Digital Communications": BPSK over independent Rayleigh branches."""
    snr = 10 ** (snr_db / 10)
    wrong = 0.5 / (1 + snr) / (1 + math.sqrt(snr / (1 + snr)))
    terms = (math.comb(antennas - 1 + k, k) * (1 - wrong) ** k for k in range(antennas))
    return wrong**antennas * sum(terms)


def sampled(scenario, snr_db, frames, seed=0):
    return RareErrors(scenario.system, snr_db).piece(frames, seed, None)[0]


def assert_near(mean, truth, doubt=0.0):
    """Within 4 deviations, of which `doubt` is the truth's own share."""
    assert mean.effective_events > 25
    assert mean.value == pytest.approx(
        truth, rel=4 * math.sqrt(1 / mean.effective_events + doubt**2)
    )


@pytest.mark.parametrize(("antennas", "snr_db"), [(1, 115), (2, 57), (4, 28)])
def test_the_command_reaches_1e_12(antennas, snr_db):
    alone = f"--set powers=1 --set distances=1 --set rx_antennas={antennas}"
    (user,) = command_json(f"link textbook {alone} --snr {snr_db} --rare")["users"]
    truth = maximum_ratio_ber(antennas, snr_db)
    assert truth < 1e-12
    assert user["ber"] == pytest.approx(truth, rel=0.2)
    assert 0.8 * user["ber"] <= user["ber_low"] < user["ber_high"] <= 1.2 * user["ber"]
    assert user["fer"] is None  # a frame meets a thousand draws


@pytest.mark.parametrize(
    ("keys", "snr_db"),
    [
        ({"k_factor": 5, "rx_antennas": 2}, 35),
        ({"correlation": 0.8, "rx_antennas": 3}, 40),
        ({"fading": "nakagami", "nakagami_m": 2.5}, 45),
        ({"fading": "double-rayleigh", "rx_antennas": 2}, 60),
        ({"combining": "sum", "rx_antennas": 2}, 90),
        ({"access": "orthogonal", "rx_antennas": 2}, 50),
        ({"pairing": "adjacent", "distances": [1, 2, 3, 4], "rx_antennas": 2}, 45),
    ],
    ids=str,
)
def test_every_user_matches_the_exact_ber_in_every_law(keys, snr_db):
    scenario = load_scenario("textbook", **keys)
    for number, user in enumerate(sampled(scenario, snr_db, 30), 1):
        (truth,) = scenario.system.analyse("ber", number, np.array([snr_db]))["exact"]
        assert truth < 1e-7
        assert_near(user.by_bit, truth)


def test_two_antennas_are_told_apart_as_two_points_are():
    scenario = load_scenario(
        "sm", code="none", tx_antennas=2, rx_antennas=3, modulation="none", hold=1
    )
    (user,) = sampled(scenario, 35, 30)
    assert_near(user.by_bit, maximum_ratio_ber(3, 35 - 10 * math.log10(2)))


@pytest.mark.parametrize(
    ("name", "keys", "snr_db"),
    [
        ("v2v", {"hold": "frame", "speed_kmh": 0, "k_factor": 0, "distances": [1, 1]}, 7),
        ("textbook", {"user_order": "ranked", "hold": "frame", "distances": [1, 1]}, 18),
        ("phase-rotated", {"hold": "frame", "code": "none"}, 19),
        ("noma-sm", {"hold": "frame", "speed_kmh": 0, "distances": [1, 1], "k_factor": 0}, 6),
        ("sm", SHORT_SM | {"csi": "pilots"}, 4),
        ("sm-relay", SHORT_SM | {"relay_snr_db": 9}, 3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_agrees_with_a_plain_run(name, keys, snr_db):
    scenario = load_scenario(name, **keys)
    plain = run_link(scenario, snr_db, frames=6000, seed=1).users
    for own, other in zip(sampled(scenario, snr_db, 2000), plain, strict=True):
        assert other.decoded.frame_errors > 25
        assert_near(own.by_frame, other.decoded.fer, other.decoded.frame_errors**-0.5)
        assert_near(own.by_bit, other.decoded.ber, 2 * other.decoded.frame_errors**-0.5)


@pytest.mark.parametrize(
    "keys",
    [{}, {"k_factor": 2, "correlation": 0.6}, {"fading": "nakagami", "nakagami_m": 1.5}],
    ids=str,
)
def test_the_weights_undo_every_tilt(keys):
    """Weighted back, a tilted channel has the true one's unit power and total chance."""
    system = load_scenario("sm", **SHORT_SM, **keys).system
    (fade,) = system.exposures(10)[0].fades
    source = Source(fade.law, tilts_of(fade._replace(code_rate=0.9), "mrc"))
    assert len(source.tilts) > 1
    for name in source.tilts:
        mixture = [Part(TRUE_LAW, 0, 0.3), Part(name, 2.0, 0.7)]
        matrices = source.draw(40_000, 0, mixture)
        weights = np.exp(source.log_weights(matrices, mixture))
        powers = (abs(matrices) ** 2).mean((1, 2))
        assert powers.mean() < 0.97
        assert [weights.mean(), (weights * powers).mean()] == pytest.approx([1, 1], abs=0.03)


def test_the_intervals_hold_the_truth():
    scenario = load_scenario("textbook", **ALONE, rx_antennas=2, hold=64)
    truth = theory.exact_ber(mapping.superposition([1]), 1, 45, theory.Fading(2))
    ends = [sampled(scenario, 45, 8, seed)[0].by_bit.as_chance() for seed in range(40)]
    assert sum(own.low < truth < own.high for own in ends) >= 36
    assert np.median([own.precision for own in ends]) < 1


def test_a_rare_sweep_resumes_ends_at_its_ber_and_does_not_depend_on_the_jobs():
    scenario = load_scenario("textbook", **ALONE, rx_antennas=2)

    def run(out, precision, jobs):
        rule = {"rare": True, "precision": precision, "until_ber": 1e-8}
        results = run_sweep(scenario, out, [20, 40, 60], **rule, jobs=jobs, plots=False)
        return [point.users for point in results.curves[0].points]

    rough = run("parts", 0.2, 1)
    assert len(rough) == 2
    assert rough != run("parts", 0.015, 1) == run("whole", 0.015, 2)


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("v2v", {}, "Doppler"),
        ("v2v", {"speed_kmh": 0}, "hold"),
        ("v2v-ofdm", {}, "OFDM"),
        ("awgn", {}, "fading"),
        ("uplink", {}, "uplink"),
    ],
)
def test_what_cannot_be_sampled_is_refused_by_name(name, keys, cause):
    with pytest.raises(ValueError, match=cause):
        run_sweep(load_scenario(name, **keys), "out", 10, rare=True)
    assert not Path("out").exists()


@pytest.mark.parametrize(("name", "run"), [("rare", run_sweep), ("rates", run_rates)])
def test_format_3_opens_plots_and_extends(name, run):
    shutil.copytree(ROOT / f"tests/data/sweep-3-{name}", "old")
    first = json.loads(Path("old/pieces.jsonl").read_text().splitlines()[0])
    (point,) = load_results("old").curves[0].points
    assert point.mixtures
    assert len(point.users) == len(first["users"])
    assert plot([load_results("old")]).axes[0].get_xlabel() == "Transmit power (dBm)"
    extended = run("textbook", "old", power_dbm=[40, 50], rare=True, plots=False)
    assert extended.curves[0].points[0].users == point.users
    with pytest.raises(ValueError, match="holds a different sweep, with rare"):
        run("textbook", "old", power_dbm=40)
