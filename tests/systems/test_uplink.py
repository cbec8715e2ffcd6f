# SPDX-License-Identifier: GPL-3.0-or-later
import math
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_rate, command_json
from scipy import stats

from gnuradio.noma import theory
from gnuradio.noma.ldpc.mu_ira import ENSEMBLES
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.sweep.intervals import pooled


def measure(ebn0_db, frames, **changes):
    return pooled(
        [
            user.decoded
            for user in run_link(
                load_scenario("uplink", **changes), ebn0_db=ebn0_db, frames=frames
            ).users
        ]
    )


@pytest.mark.parametrize(
    ("name", "users", "antennas", "limit", "threshold"),
    [
        ("A", 8, 8, -9.39, -9.14),
        ("B", 16, 8, -9.26, -9.04),
        ("C", 24, 8, -9.05, -8.82),
        ("D", 32, 8, -9.10, -8.79),
        ("E", 32, 4, -4.75, -3.57),
        ("F", 64, 8, -7.79, -6.65),
    ],
)
def test_limits_and_thresholds_are_the_computed_ones(name, users, antennas, limit, threshold):
    assert theory.capacity_limit(users, antennas, round(ENSEMBLES[name].rate, 2)) == pytest.approx(
        limit, abs=0.03
    )
    assert theory.exit_threshold(name, users, antennas) == pytest.approx(threshold, abs=0.05)


def test_single_user_thresholds_and_the_detectors_transfer():
    assert [theory.exit_threshold(name) for name in ("SU20", "SU10")] == pytest.approx(
        [-0.78, -1.23], abs=0.05
    )
    assert theory.detector_variance(1, 4.58**2, 8, 8) == pytest.approx(3.3945, abs=1e-4)


def test_the_real_channel_has_the_papers_scale():
    """One uncoded user on 3 real antennas errs with Q(sqrt(2 Eb/N0 chi-square))."""
    counts = measure(0, 300, code="none", users=1, rx_antennas=3)
    assert_rate(
        counts.bit_errors,
        counts.bits,
        stats.chi2(3).expect(lambda gain: stats.norm.sf(math.sqrt(2 * gain))),
    )


def test_code_a_has_its_waterfall_where_computed():
    assert measure(-8.5, 8).ber < 1e-4
    assert measure(-9.2, 1, max_iterations=60).ber > 0.03


def test_iterating_beats_lmmse_sic():
    iterative, successive = (
        measure(-7.3, 2, code="mu-ira:SU20,1024", users=12, receiver=name, max_iterations=100)
        for name in ("iterative", "lmmse-sic")
    )
    assert iterative.frame_errors < successive.frame_errors


@pytest.mark.parametrize(
    ("ebn0_db", "changes"),
    [
        (-5, {"users": 64, "code": "mu-ira:F,1024"}),
        (-12, {"users": 64, "rx_antennas": 64, "code": "nr:100,500"}),
        (
            -4,
            {
                "channel": "complex",
                "rx_antennas": 4,
                "code": "mu-ira:A,512",
                "hold": 50,
                "csi_error": 0.02,
            },
        ),
        (
            0,
            {
                "channel": "complex",
                "rx_antennas": 4,
                "k_factor": 1,
                "correlation": 0.3,
                "code": "tanner:87,4,6,2,17",
            },
        ),
        (60, {"code": "nr:300,900", "users": 3}),
    ],
    ids=str,
)
def test_other_uplinks_decode(ebn0_db, changes):
    assert measure(ebn0_db, 1, **changes).bit_errors == 0


def test_a_designed_code_beats_the_papers_and_link_takes_it():
    design = command_json(
        "code design --users 8 --antennas 8 --rate 0.2 --out mine.toml --chart exit.png"
    )
    assert design["rate"] == pytest.approx(0.2, abs=1e-3) and design["threshold_db"] < -9.35
    assert Path("exit.png").exists()
    assert (
        np.mean(
            [
                user["ber"]
                for user in command_json("link uplink --set code=mine.toml --ebn0 -8.7 --frames 3")[
                    "users"
                ]
            ]
        )
        < 1e-3
    )


def test_an_unreachable_rate_is_refused():
    with pytest.raises(ValueError, match="out of reach"):
        theory.design_code(64, 1, 0.9)
