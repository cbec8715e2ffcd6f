"""Every system on OFDM, against closed forms and an independent simulation's figures."""

import math
import warnings

import numpy as np
import pytest
from helpers import assert_rate, command, command_json, logged

from gnuradio.noma import sweep
from gnuradio.noma.links import load_scenario, run_link

ONE_USER = {"powers": [1], "distances": [1], "modulations": "qpsk", "rx_antennas": 1}
FROZEN_11P = {"waveform": "11p", "hold": "frame"}


def counts(name, snr_db, frames, **keys):
    result = run_link(load_scenario(name, **keys), snr_db, frames=frames, count_raw=False)
    return [user.decoded for user in result.users]


@pytest.mark.parametrize("snr_db", [10, 20])
@pytest.mark.parametrize(
    "keys",
    [
        {"waveform": "11p", "profile": "tdl-b", "doppler": 0},
        {"waveform": "nr30", "profile": "epa", "doppler": 0},
        {"waveform": "11bd", "profile": "flat", "k_factor": 0, "doppler": 0},
        {"waveform": "11bd", "profile": "tdl-c", "hold": 52},
    ],
    ids=str,
)
def test_uncoded_qpsk_on_rayleigh_taps_is_as_in_flat_fading(keys, snr_db):
    snr = 10 ** (snr_db / 10)
    expected = (1 - math.sqrt(snr / (2 + snr))) / 2
    (user,) = counts("v2v", snr_db, 20_000, code="none", **ONE_USER, **keys)
    assert_rate(user.bit_errors, user.bits, expected, burst=60)


@pytest.mark.parametrize("keys", [{}, {"access": "orthogonal", "orthogonal_powers": [0.2, 0.8]}])
def test_the_theory_drawn_for_a_profile_is_what_is_measured(keys):
    scenario = load_scenario(
        "v2v-ofdm", code="none", hold=520, llrs="max-log", receiver="joint-ml", **keys
    )
    for user, result in enumerate(run_link(scenario, -4, frames=10_000).users, 1):
        (expected,) = scenario.system.analyse("ber", user, np.array([-4.0]))["exact"]
        assert_rate(result.decoded.bit_errors, result.decoded.bits, expected, burst=15)
    assert scenario.system.analyse("outage", 1, np.array([-4.0])) == {}


def test_no_theory_is_drawn_where_interference_would_belie_it():
    scenario = load_scenario("v2v-ofdm", code="none", profile="epa", doppler=0.1)
    assert scenario.system.analyse("ber", 1, np.array([30.0])) == {}


@pytest.mark.parametrize(
    ("keys", "snr_db", "expected"),
    [
        ({"profile": "flat", "k_factor": 0}, 6, 0.268),
        ({"profile": "flat", "k_factor": 0}, 10, 0.112),
        ({"profile": "epa"}, 6, 0.215),
        ({"profile": "epa"}, 10, 0.049),
        ({"profile": "tdl-a"}, 6, 0.228),
        ({"profile": "tdl-a"}, 10, 0.037),
        ({"profile": "tdl-b"}, 6, 0.187),
        ({"profile": "tdl-b"}, 10, 0.024),
        ({"profile": "highway-nlos"}, 4, 0.125),
    ],
    ids=str,
)
def test_coded_frames_fail_as_often_as_they_should(keys, snr_db, expected):
    (user,) = counts("v2v", snr_db, 5000, code="nr:960,1920", **ONE_USER, **FROZEN_11P, **keys)
    # The reference's min-sum is not ours, and a tenth of a dB moves the steep one by a third.
    share = 0.35 if keys["profile"] == "highway-nlos" else 0.05
    assert abs(user.fer - expected) < share * expected + 4 * math.sqrt(expected / 5000)


def assert_threshold(name, user, snr_db, fer, frames, slack_db, **keys):
    below, above = (
        counts(name, snr_db + step, frames, **keys)[user - 1].fer for step in (-slack_db, slack_db)
    )
    assert above < fer < below


@pytest.mark.parametrize(("csi", "snr_db"), [("perfect", 3.8), ("lmmse", 4.8), ("ls", 6.3)])
def test_each_estimator_costs_what_it_should(csi, snr_db):
    keys = {"code": "nr:2912,5824", "csi": csi, **ONE_USER}
    assert_threshold("v2v-ofdm", 1, snr_db, 0.1, 1500, 0.3, **keys)


def test_a_long_packet_on_11p_needs_tracking():
    keys = {"code": "nr:2912,5824", "waveform": "11p", **ONE_USER}
    assert counts("v2v-ofdm", 10, 300, csi="ls", **keys)[0].fer > 0.3
    assert counts("v2v-ofdm", 10, 300, csi="tracked", **keys)[0].fer < 0.02


@pytest.mark.parametrize(
    ("keys", "near_db", "far_db"),
    [
        ({"receiver": "joint-ml"}, -6.1, 1.1),
        ({"receiver": "joint-ml", "powers": [0.06, 0.94]}, -2.5, -2.1),
        ({"access": "orthogonal"}, -11.8, 0.3),
        ({"access": "orthogonal", "orthogonal_powers": [1 / 17, 16 / 17]}, -2.5, -2.5),
    ],
    ids=str,
)
def test_noma_and_ofdma_need_the_snrs_that_they_should(keys, near_db, far_db):
    for user, snr_db in ((1, near_db), (2, far_db)):
        assert_threshold("v2v-ofdm", user, snr_db, 1e-2, 6000, 0.35, **FROZEN_11P, **keys)


SMALL = {"code": "nr:400,1200"}
SYSTEMS = {
    "awgn": ("awgn", {"modulation": "16qam"}),
    "v2v": ("v2v", {}),
    "OFDMA": ("v2v", {"access": "orthogonal", "modulations": "qpsk,bpsk"}),
    "phase-rotated": ("phase-rotated", SMALL),
    "two clusters": ("phase-rotated", SMALL | {"access": "two-cluster"}),
    "four users in turn": ("phase-rotated", SMALL | {"access": "orthogonal"}),
    "sm": ("sm", SMALL),
    "multilevel sm": ("sm", {"code": "nr:1000,3000", "coding": "multilevel"}),
    "noma-sm": ("noma-sm", {}),
    "relay": ("sm-relay", SMALL | {"relay_snr_db": 25}),
    "moving relay": ("sm-relay", SMALL | {"relay_snr_db": 5, "hold": 1}),
    "uplink": ("uplink", {"code": "mu-ira:A,256", "channel": "complex", "users": 3}),
}


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("grid", "csi"), [("11p", "tracked"), ("11bd", "perfect"), ("11bd", "ls"), ("nr30", "lmmse")]
)
def test_every_system_runs_on_every_grid(system, grid, csi, capfd):
    name, keys = SYSTEMS[system]
    keys = keys | {"waveform": grid, "csi": csi}
    if name != "awgn":
        keys["profile"] = "urban-approaching-los" if name in ("v2v", "phase-rotated") else "tdl-b"
        keys |= {"speed_kmh": 30} if keys.get("hold") == 1 or name == "uplink" else {}
    if (name, csi) == ("uplink", "tracked"):
        with pytest.raises(ValueError, match="needs the one constellation"):
            load_scenario(name, **keys)
        return
    good, bad = (counts(name, snr_db, 12, **keys) for snr_db in (32, -35))
    assert all(user.frames >= 12 and user.frame_errors == 0 for user in good)
    assert all(user.fer > 0.5 for user in bad) and logged(capfd) == []


@pytest.mark.parametrize(
    "code",
    [
        "none",
        "turbo:200",
        "lte:200,500",
        "polar:100,256,11",
        "nr-polar:uplink,100,420",
        "wifi:648,1/2",
        "wifi-payload:500,1/2,52",
        "nr-tb:4000,9000,450",
    ],
)
def test_every_family_of_codes_runs_on_it(code):
    users = counts("v2v-ofdm", 25, 20, code=code, csi="lmmse", rx_antennas=4)
    assert [user.frame_errors for user in users] == [0, 0]


def test_eb_n0_counts_pilots_midambles_and_prefix():
    flat, own = (command_json(f"link {name} --snr 0 --frames 2") for name in ("v2v", "v2v-ofdm"))
    assert own["ebn0_db"] - flat["ebn0_db"] == pytest.approx(1.80, abs=0.005)


def test_a_sweep_keeps_its_grid_and_its_profile_and_resumes(tmp_path):
    (tmp_path / "own.csv").write_text("delay_ns,power_db\n0,0\n250,-3\n")
    line = (
        "sweep v2v-ofdm --snr 0:2:2 --max-frames 200 --no-plots --out curve --set profile=own.csv "
        '--set waveform={like="11bd",period=5} --set csi=ls'
    )
    first = command_json(line)
    assert first == command_json(line) and first["points"][0]["users"][1]["frame_errors"] > 0
    (tmp_path / "own.csv").write_text("delay_ns,power_db\n0,0\n250,-4\n")
    assert "an earlier own.csv" in command(line, 2).stderr
    (tmp_path / "own.csv").unlink()
    assert sweep.load_results("curve").curves[0].points[0].memories[0].group_frames > 10


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("v2v", {"profile": "epa"}, "needs an OFDM waveform"),
        ("v2v", {"csi": "lmmse"}, "needs an OFDM waveform"),
        ("v2v", {"delay_spread_ns": 30}, "delay_spread_ns plays no part"),
        ("v2v", {"orthogonal_powers": [0.5, 0.5]}, "orthogonal_powers plays no part"),
        ("v2v", {"waveform": "11b"}, "Did you mean '11bd'"),
        ("v2v-ofdm", {"profile": "highway_nlos"}, "Did you mean 'highway-nlos'"),
        ("v2v-ofdm", {"delay_spread_ns": 30}, "plays no part, with profile = 'highway-nlos'"),
        ("v2v-ofdm", {"csi": "soft"}, "is for a single carrier"),
        ("v2v-ofdm", {"csi": "ls", "csi_error": 0.1}, "csi_error needs csi = 'perfect'"),
        ("v2v-ofdm", {"csi": "ls", "profile": "epa", "doppler": 0}, "needs a channel that lasts"),
        ("v2v-ofdm", {"profile": "epa", "carrier_hz": 1e13}, "the Doppler is .* Hz"),
        ("v2v-ofdm", {"profile": "tdl-a", "delay_spread_ns": 1e6}, "the limit is 4096 samples"),
        ("v2v-ofdm", {"user_order": "ranked"}, "needs waveform = 'single-carrier'"),
        ("v2v-ofdm", {"hold": 10**8}, "an OFDM frame's symbols must be"),
        ("v2v-ofdm", {"access": "orthogonal", "orthogonal_powers": [1]}, "must be 2 shares"),
        ("uplink", {"waveform": "11bd"}, "needs channel = 'complex'"),
        ("uplink", {"csi": "pilots", "hold": 100}, "share a constellation"),
    ],
    ids=str,
)
def test_what_cannot_be_is_refused_by_name(name, keys, cause):
    with pytest.raises(ValueError, match=cause):
        load_scenario(name, **keys)


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"k_factor": 0}, "k_factor plays no part, with profile = 'highway-nlos'"),
        ({"speed_kmh": 30}, "speed_kmh plays no part, with profile = 'highway-nlos'"),
        ({"profile": "eva"}, "2510 ns, past the prefix of 1600 ns"),
    ],
)
def test_what_may_not_be_meant_gets_one_warning(keys, warning):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        counts("v2v-ofdm", 0, 2, **keys)
    assert len(caught) == 1 and warning in str(caught[0].message)
