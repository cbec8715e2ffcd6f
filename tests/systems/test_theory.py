# SPDX-License-Identifier: GPL-3.0-or-later
import math

import numpy as np
import pytest
from helpers import assert_rate
from scipy import special, stats

from gnuradio.noma import theory
from gnuradio.noma.channel import propagate
from gnuradio.noma.detection import detect
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.mapping import superposition
from gnuradio.noma.theory import Fading

POWERS = [0.1, 0.3, 0.6]


def gains(fading, count=200_000):
    state = propagate(
        np.zeros(count),
        rx_antennas=fading.rx_antennas,
        k_factor=fading.k_factor,
        rx_correlation=fading.correlation,
    )[1]
    return (
        (abs(state) ** 2).sum((1, 2))
        if fading.combining == "mrc"
        else abs(state.sum((1, 2))) ** 2 / fading.rx_antennas
    )


def test_bpsk_gives_the_textbook_rates():
    bpsk, levels = superposition([1]), np.array([-30, 0, 9, 40])
    snr = 10 ** (levels / 10)
    assert np.allclose(
        theory.exact_ber(bpsk, 1, levels), (1 - np.sqrt(snr / (1 + snr))) / 2, rtol=1e-6, atol=0
    )
    assert np.allclose(
        theory.union_bound(bpsk, 1, levels, Fading(k_factor=math.inf)),
        stats.norm.sf(np.sqrt(2 * snr)),
        rtol=1e-6,
        atol=0,
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rx_antennas": 3, "correlation": 0.7, "modulations": "16qam,qpsk", "powers": "0.1,0.9"},
        {"combining": "sum", "correlation": 0.3, "modulations": "8psk,qpsk"},
        {"modulations": "32qam", "powers": 1, "distances": 1, "k_factor": "inf"},
        {"powers": "0.5,0.5", "receiver": "joint-ml"},
        {"access": "orthogonal", "modulations": "qpsk,bpsk"},
    ],
    ids=str,
)
def test_exact_ber_matches_the_link_and_lies_under_the_union_bound(changes):
    scenario = load_scenario(
        "v2v", code="none", doppler=0, llrs="max-log", path_loss_exponent=2, **changes
    )
    for user, result in enumerate(run_link(scenario, 0, frames=1000).users, 1):
        exact = scenario.system.analyse("ber", user, np.array(0.0))["exact"]
        assert_rate(result.decoded.bit_errors, result.decoded.bits, exact, burst=2)
        assert (
            scenario.system.analyse("bound", user, np.array(0.0))["union bound"] >= exact * 0.9999
        )


def test_no_nearest_point_theory_is_offered_where_words_are_cancelled():
    assert load_scenario("v2v", code1="none").system.analyse("ber", 1, np.array(0.0)) == {}


def test_the_union_bound_meets_the_exact_rate_at_high_snr():
    arguments = superposition([0.2, 0.8], "qpsk"), 1, 22, Fading(2, math.inf)
    assert theory.union_bound(*arguments) == pytest.approx(theory.exact_ber(*arguments), rel=0.01)


@pytest.mark.parametrize("fading", [Fading(), Fading(2, 3), Fading(4, 1, 0.5, "sum")], ids=str)
@pytest.mark.parametrize("user", [1, 2, 3])
def test_rate_and_outage_match_the_channel_block(fading, user):
    gain = gains(fading) * 10**0.5
    targets = [0.5, 0.6, 0.9]
    capacity = [np.log2(1 + POWERS[j] * gain / (gain * sum(POWERS[:j]) + 1)) for j in range(3)]
    assert np.allclose(np.log2(1 + theory.sinr(POWERS, gain, user)), capacity[user - 1])
    assert theory.ergodic_rate(POWERS, user, 5, fading) == pytest.approx(
        capacity[user - 1].mean(), rel=0.01
    )
    failures = np.any([capacity[j] < targets[j] for j in range(user - 1, 3)], 0)
    assert_rate(failures.sum(), len(gain), theory.outage(POWERS, targets, user, 5, fading))


def test_a_rate_that_interference_forbids_is_always_in_outage():
    assert theory.outage([0.25, 0.75], [1, 2], 1, 100) == 1


def test_mutual_information_matches_the_detectors_llrs(rng):
    points = superposition([0.2, 0.8], ["16qam", "qpsk"])
    bits = [rng.integers(0, 2, 100_000 * width) for width in (4, 2)]
    received, state = propagate(points.map(bits), rx_antennas=2, k_factor=2, snr_db=8)
    llrs = detect(points, received, state, 10**-0.8, receiver="joint-ml")
    measured = 4 * np.mean(1 + special.log_expit(llrs * (2.0 * bits[0] - 1)) / math.log(2))
    assert theory.mutual_information(points, 1, 8, Fading(2, 2), cancel=False) == pytest.approx(
        measured, abs=0.025
    )
    alone = theory.mutual_information(
        superposition([1], "16qam"), 1, 8 + 10 * math.log10(0.2), Fading(2, 2)
    )
    assert theory.mutual_information(points, 1, 8, Fading(2, 2)) == pytest.approx(alone, abs=0.025)


def test_bpsk_reaches_rate_one_half_at_0_19_db():
    assert theory.mutual_information(
        superposition([1]), 1, 0.187 - 3.01, Fading(k_factor=math.inf)
    ) == pytest.approx(0.5, abs=0.01)


def test_the_fair_allocation_cannot_be_bettered(rng):
    snrs = [300, 40, 5]
    fair = theory.rates(theory.allocate_power(snrs), snrs)
    assert np.ptp(fair) < 1e-6
    assert all(
        theory.rates(powers, snrs).min() < fair[0] for powers in rng.dirichlet([1, 2, 8], 500)
    )


def test_target_rates_are_met_or_refused():
    assert (theory.rates(theory.allocate_power([100, 10], [3, 1]), [100, 10]) >= [3, 1]).all()
    with pytest.raises(ValueError, match="cannot be met"):
        theory.allocate_power([100, 10], [5, 3])
