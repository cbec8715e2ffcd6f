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


def test_a_rate_is_capped_by_the_users_who_must_cancel_it():
    assert theory.rates([0.25, 0.75], [10, 100]) == pytest.approx(np.log2([3.5, 1 + 7.5 / 3.5]))
    assert theory.rates([0.25, 0.75], [10, 100], uncapped=True)[1] == pytest.approx(1.958, abs=1e-3)
    fair = theory.rates(theory.allocate_power([10, 100]), [10, 100])
    assert fair == pytest.approx([np.log2(11) / 2] * 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: theory.outage([0.75, 0.25], [1, 1], 1, 10),
        lambda: theory.ergodic_rate([0.75, 0.25], 1, 10),
        lambda: theory.sinr([0.75, 0.25], 10, 1),
        lambda: theory.rates([0.75, 0.25], [10, 100]),
    ],
)
def test_the_far_user_first_is_named(call):
    with pytest.warns(UserWarning, match="order of users must be nearest first"):
        call()


def test_a_batch_of_gains_equals_each_draw_alone(rng):
    gains = rng.exponential([100, 30, 10], (4, 5, 3)) + 5
    powers = theory.allocate_power(gains)
    rates = theory.rates(powers, gains)
    assert np.ptp(rates, axis=-1).max() < 1e-9 and powers.sum(-1) == pytest.approx(1)
    for draw in np.ndindex(4, 5):
        assert powers[draw] == pytest.approx(theory.allocate_power(gains[draw]))
        assert rates[draw] == pytest.approx(theory.rates(powers[draw], gains[draw]))
    assert theory.sinr(powers, gains[..., 0], 1) == pytest.approx(powers[..., 0] * gains[..., 0])
    assert (theory.rates(theory.allocate_power(gains, [0.5] * 3), gains) >= 0.5).all()
    paths = [[0, 10], [3, 0]]
    each = [theory.sum_capacity(path, [0, 5]) for path in paths]
    assert theory.sum_capacity(paths, [0, 5]) == pytest.approx(np.array(each))


def test_a_scenario_whose_near_user_is_the_stronger_gets_its_own_order():
    level, keys = np.array([10.0]), {"distances": [1, 1], "code": "nr:100,300"}
    usual, swapped = (
        load_scenario("v2v", powers=powers, **keys).system for powers in ([0.2, 0.8], [0.8, 0.2])
    )
    for metric in ("rate", "outage"):
        name = f"Gaussian {metric}"
        assert swapped.analyse(metric, 1, level)[name] == usual.analyse(metric, 2, level)[name]
