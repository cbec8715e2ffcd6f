# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from helpers import assert_rate, command, run_block

from gnuradio import noma
from gnuradio.noma import mapping, theory
from gnuradio.noma.detection import plan_of
from gnuradio.noma.links import load_scenario, run_link

GAINS_DB = -40 * np.log10([0.2, 0.3, 0.8, 1])
TABLE = {
    0: [2.3737e-2, 9.7069e-2, 2.0919e-1, 2.7652e-1],
    10: [2.5089e-3, 1.2382e-2, 7.4578e-2, 1.1770e-1],
    20: [2.5233e-4, 1.2741e-3, 1.3757e-2, 2.9012e-2],
}


def exact(snr_db, **scheme):
    return [
        theory.exact_ber(mapping.phase_rotated(**scheme), user + 1, snr_db + GAINS_DB[user])
        for user in range(4)
    ]


def test_the_theory_gives_the_computed_table():
    for snr_db, row in TABLE.items():
        assert exact(snr_db) == pytest.approx(row, rel=5e-5)
    assert exact(10, labels="gray") == pytest.approx(
        [1.6702e-3, 8.2616e-3, *TABLE[10][2:]], rel=5e-5
    )


@pytest.mark.parametrize(
    "scheme",
    [
        {},
        {"labels": "gray"},
        {"near_modulation": "16qam"},
        {"angle_deg": 20, "near_power": 0.1, "normalize": True},
    ],
    ids=str,
)
def test_the_link_agrees_with_the_theory(scheme):
    users = run_link(load_scenario("phase-rotated", **scheme), 10, frames=1000).users
    for user, expected in zip(users, exact(10, **scheme), strict=True):
        assert_rate(user.decoded.bit_errors, user.decoded.bits, expected, burst=2)


def test_each_axis_is_uniform_8_pam():
    points = mapping.phase_rotated()
    for axis in (points.points.real, points.points.imag):
        assert np.allclose(np.unique(abs(axis).round(4)), [0.1387, 0.4160, 0.6934, 0.9707])
    assert points.mean_power == pytest.approx(0.808, abs=5e-4)
    assert mapping.phase_rotated(normalize=True).mean_power == pytest.approx(1)


@pytest.mark.filterwarnings("ignore:.*coincide")
@pytest.mark.parametrize("name", ["qpsk", "16qam"])
def test_a_search_finds_the_even_spacing_best(name):
    def distance(angle, power):
        points = mapping.phase_rotated(angle, power, "gray", True, name)
        return np.diff(np.sort(points.layers[0].points.real.ravel())).min()

    angles, powers = np.arange(0.5, 45, 0.5), np.arange(0.01, 0.36, 0.005)
    grid = np.array([[distance(angle, power) for power in powers] for angle in angles])
    row, column = np.unravel_index(grid.argmax(), grid.shape)
    best = mapping.optimal_angle_deg(name), mapping.optimal_near_power(name)
    assert abs(angles[row] - best[0]) <= 0.5 and abs(powers[column] - best[1]) <= 0.01
    assert grid.max() <= distance(*best)


def sum_of(metric, snr_db, **changes):
    system = load_scenario("phase-rotated", **changes).system
    return sum(
        next(iter(system.analyse(metric, user, np.array(snr_db, float)).values()))
        for user in range(1, 5)
    )


def test_sum_rates_at_20_db_are_the_computed_ones():
    rates = (
        sum_of("rate", 20),
        sum(
            theory.phase_rotated_rate_as_published(user, 20 + gain)
            for user, gain in enumerate(GAINS_DB, 1)
        ),
        theory.sum_capacity(GAINS_DB, 20),
        sum_of("rate", 20, access="orthogonal"),
    )
    assert rates[:3] == pytest.approx([13.9, 25.7, 15.4], abs=0.06)
    # Equal turns give 10.2. Turns in proportion to each user's bits favour the near users.
    assert np.mean([theory.ergodic_rate([1], 1, 20 + gain) for gain in GAINS_DB]) == pytest.approx(
        10.2, abs=0.06
    )
    assert 10.2 < rates[3] < rates[0]


@pytest.mark.parametrize("access", ["phase-rotated", "one-cluster", "two-cluster", "orthogonal"])
def test_no_rate_exceeds_the_capacity(access):
    levels = [-40, -20, 0, 20, 60]
    for metric in ("rate", "information"):
        assert (
            sum_of(metric, levels, access=access, normalize=True)
            < theory.sum_capacity(GAINS_DB, levels)
        ).all()


@pytest.mark.parametrize(
    ("access", "bits", "cancellations"),
    [("phase-rotated", 6, 2), ("one-cluster", 6, 6), ("two-cluster", 3, 2), ("orthogonal", 6, 0)],
)
def test_baselines_have_unit_power_and_their_stated_bits(access, bits, cancellations):
    system = load_scenario("phase-rotated", access=access, normalize=True).system
    assert sum(system.rates) == pytest.approx(bits)
    assert all(cluster.constellation.mean_power == pytest.approx(1) for cluster in system.clusters)
    assert (
        sum(theory.cancellations(cluster.constellation) for cluster in system.clusters)
        == cancellations
    )


@pytest.mark.parametrize("labels", ["rotated-qpsk", "gray"])
def test_every_user_keeps_to_one_axis(labels):
    plans = [plan_of(mapping.phase_rotated(labels=labels), user) for user in (1, 2, 3, 4)]
    assert plans == [("one axis", [4]), ("one axis", [3]), ("one axis", []), ("one axis", [])]


@pytest.mark.parametrize("receiver", ["symbol-sic", "codeword-sic", "joint-ml"])
def test_eight_coded_users_in_two_clusters_decode(receiver):
    scenario = load_scenario(
        "phase-rotated",
        distances=np.linspace(0.3, 1, 8),
        code="nr:200,601",
        labels="gray",
        receiver=receiver,
    )
    assert sorted(cluster.users for cluster in scenario.system.clusters) == [
        (1, 2, 7, 8),
        (3, 4, 5, 6),
    ]
    assert not any(user.decoded.bit_errors for user in run_link(scenario, 16, frames=20).users)


def test_users_are_grouped_by_gain():
    assert mapping.group_users([0.1, 9, 3, 0.5]) == [(2, 3, 4, 1)]
    assert (
        "multiple of four users, not 6"
        in command("link phase-rotated --set distances=1,2,3,4,5,6", status=2).stderr
    )


@pytest.mark.parametrize(
    "setting", ["angle_deg=45", "angle_deg=0", "near_power=0.2632", "near_power=0.5"]
)
def test_coinciding_points_get_a_warning(setting):
    assert "points coincide" in command(f"link phase-rotated --frames 1 --set {setting}").stderr


@pytest.mark.parametrize("name", ["v2v", "phase-rotated", "sm", "noma-sm"])
def test_a_channel_error_leaves_a_floor_in_every_scheme(name):
    errors = [
        run_link(load_scenario(name, code="none", csi_error=e, hold=1), 90, frames=20)
        .users[0]
        .decoded.bit_errors
        for e in (0, 0.2)
    ]
    assert errors[0] == 0 and errors[1] > 20


def test_the_blocks_follow_their_setters(rng):
    bits = [rng.integers(0, 2, 100 * width) for width in (2, 2, 1, 1)]
    mapper, detector = noma.phase_rotated_mapper(), noma.phase_rotated_detector(2, noise_power=1e-4)
    for block in (mapper, detector):
        block.set_angle_deg(60)
        block.set_near_power(0.1)
    (symbols,), _ = run_block(mapper, bits, "c")
    assert np.array_equal(symbols, mapping.phase_rotated(60, 0.1).map(bits)[0])
    assert np.array_equal(run_block(detector, [symbols], "f")[0][0] > 0, bits[1])
