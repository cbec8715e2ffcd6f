"""Limits that must hold by reasoning, and keys that must matter."""

import math
import warnings

import numpy as np
import pytest
from helpers import assert_rate, command, gaussian, logged

from gnuradio.noma import mapping, theory
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.links.scenario import BUILT_IN

SMALL_SM = {"code": "nr:200,600", "tx_antennas": 2, "rx_antennas": 2, "modulation": "qpsk"}
ALONE = {"powers": [1], "distances": [1]}


def counts(name, snr_db, frames, **keys):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* plays no part")
        scenario = load_scenario(name, **keys)
    return [user.decoded for user in run_link(scenario, snr_db, frames=frames).users]


def q(x):
    return math.erfc(x / math.sqrt(2)) / 2


@pytest.mark.parametrize(
    "fading",
    [
        {"hold": 2000},
        {"hold": 1},
        {"hold": 1, "doppler": 1e-4},
        {"doppler": 1e-4},
        {"hold": 900, "csi": "soft"},
    ],
    ids=str,
)
def test_a_dead_relay_leaves_the_direct_link(fading):
    snr_db = 0 if fading == {"hold": 1} else 1
    direct = counts("sm", snr_db, 1000, **SMALL_SM, **fading)[0]
    relayed = counts("sm-relay", snr_db, 1000, **SMALL_SM, **fading, relay_snr_db=-50)[0]
    assert 30 < direct.frame_errors < 900
    assert (relayed.frame_errors, relayed.bit_errors) == (direct.frame_errors, direct.bit_errors)


def test_so_it_does_with_one_draw_a_frame():
    direct = counts("sm", 1, 4000, **SMALL_SM)[0]
    relayed = counts("sm-relay", 1, 4000, **SMALL_SM, relay_snr_db=-50)[0]
    assert_rate(relayed.frame_errors, 4000, direct.fer, burst=0.2)  # the fades are the same


@pytest.mark.parametrize("fading", [{}, {"hold": 700}])
def test_a_relay_that_always_hears_is_the_ideal_one(fading):
    ideal, heard = (
        counts("sm-relay", 0, 4000, **SMALL_SM, **fading, relay_snr_db=level)[0]
        for level in (math.inf, 60)
    )
    assert_rate(heard.frame_errors, 4000, ideal.fer, burst=8 if fading else 1)


def test_one_user_with_no_fading_is_awgn():
    keys = {"code": "nr:200,600"}
    expected = counts("awgn", -4, 500, **keys)
    assert expected[0].frame_errors > 30
    assert counts("v2v", -4, 500, **keys, **ALONE, k_factor=math.inf, rx_antennas=1) == expected


@pytest.mark.parametrize("k_factor", [1e6, math.inf])
@pytest.mark.parametrize(
    ("name", "keys", "ber"),
    [
        ("v2v", ALONE, q(2)),
        ("uplink", {"users": 1, "channel": "complex"}, q(2)),
        ("v2v", {"receiver": "genie-sic", "distances": [1, 1]}, q(1)),
    ],
)
def test_a_huge_k_factor_is_no_fading(name, keys, ber, k_factor):
    found = counts(name, 0, 100, code="none", rx_antennas=2, k_factor=k_factor, **keys)[0]
    assert_rate(found.bit_errors, found.bits, ber)


@pytest.mark.parametrize("csi", ["pilots", "ijcedd", "ijcedd-vbl", "soft"])
@pytest.mark.parametrize("name", ["v2v", "phase-rotated", "sm", "noma-sm"])
def test_endless_pilots_are_perfect_knowledge(name, csi):
    keys = {"code": "none", "hold": 64, "doppler": 0}
    perfect = counts(name, 3, 50, **keys)[-1]
    found = counts(name, 3, 50, **keys, csi=csi, pilots=4096)[-1]
    assert_rate(found.bit_errors, found.bits, perfect.ber, burst=0.2 if name != "sm" else 6)


def test_a_user_with_no_power_leaves_the_other_alone():
    keys = {"code": "none", "doppler": 0, "distances": [1, 1], "powers": [0, 1]}
    expected = theory.exact_ber(mapping.superposition([1]), 1, 0, theory.Fading(2, 3))
    for receiver in ("codeword-sic", "classic-sic", "genie-sic", "joint-ml"):
        found = counts("v2v", 0, 100, **keys, receiver=receiver)[1]
        assert_rate(found.bit_errors, found.bits, expected)


def test_the_uncoded_uplink_cancels(rng):
    keys = {"code": "none", "users": 2, "rx_antennas": 1, "channel": "complex"}
    h, x = gaussian(rng, 2, 10**6), rng.choice([-1, 1], (2, 10**6))
    y = (h * x).sum(0) + 0.1 * gaussian(rng, 10**6)
    # The widely linear MMSE estimate of user 1, and then user 2's matched filter.
    overlap, match = (h[0].conj() * h[1]).real, (h.conj() * y).real
    first = np.sign((abs(h[1]) ** 2 + 0.005) * match[0] - overlap * match[1])
    expected = np.mean(np.sign(match[1] - overlap * first) != x[1])
    assert expected == pytest.approx(9.7e-3, rel=0.05)
    successive = counts("uplink", 20, 300, **keys, receiver="lmmse-sic")
    assert_rate(successive[1].bit_errors, successive[1].bits, expected, burst=1.3)
    iterative = counts("uplink", 20, 300, **keys)
    assert all(a.bit_errors <= b.bit_errors for a, b in zip(iterative, successive, strict=True))


# For each key, another value, and what else must be set for it to play a part.
PILOTS = {"csi": "soft", "hold": 200}
MOVING = {"speed_kmh": 120, "hold": 1}
POLAR = {"code": "polar:150,600,11", "receiver": "lmmse-sic"}
OFDM = {"waveform": "11bd", "channel": "complex"}
STILL = {"doppler": 0, "channel": "complex"}
FOUR = {"distances": [1, 1.1, 1.2, 1.3]}
CHANGES = {
    "code": ("nr:150,600", {}),
    "algorithm": ("min-sum", {"algorithm": "sum-product", "receiver": "lmmse-sic"}),
    "max_iterations": (1, {}),
    "list_size": (1, POLAR),
    "coding": ("multilevel", {"modulation": "16qam"}),
    "modulation": ("8psk", {}),
    "rx_antennas": (3, {}),
    "k_factor": (9, {"channel": "complex"}),
    "hold": (17, {}),
    "correlation": (0.8, {"rx_antennas": 2, "channel": "complex"}),
    "speed_kmh": (900, {}),
    "carrier_hz": (6e10, MOVING),
    "symbol_rate": (1e5, MOVING),
    "doppler": (0.01, {}),
    "csi_error": (0.3, {}),
    "csi": ("pilots", PILOTS),
    "pilots": (2, PILOTS),
    "pilot_interval": (300, MOVING | {"csi": "pilots"}),
    "csi_rounds": (1, PILOTS),
    "combining": ("sum", {"rx_antennas": 2}),
    "llrs": ("max-log", {"llrs": "exact"}),
    "receiver": ("classic-sic", {}),
    "distances": (None, {}),
    "path_loss_exponent": (0, {}),
    "user_order": ("ranked", {}),
    "code1": ("nr:150,600", {}),
    "code2": ("nr:150,600", {}),
    "powers": ([0.4, 0.6], {}),
    "modulations": ("qpsk", {}),
    "access": ("orthogonal", {}),
    "angle_deg": (10, {}),
    "near_power": (0.05, {}),
    "labels": ("gray", {}),
    "normalize": (True, {}),
    "near_modulation": ("16qam", {}),
    "tx_antennas": (4, {}),
    "antenna_user": (2, {}),
    "relay_snr_db": (-5, {}),
    "relay_gain_db": (-9, {}),
    "forward": ("always", {"relay_snr_db": -5}),
    "users": (3, {}),
    "channel": ("complex", {}),
    "waveform": ("11p", {"channel": "complex", "csi": "perfect"}),
    "profile": ("epa", OFDM),
    "delay_spread_ns": (20, OFDM | {"profile": "tdl-a"}),
    "orthogonal_powers": (None, {"access": "orthogonal"}),
    "fading": ("double-rayleigh", STILL),
    "nakagami_m": (4, STILL | {"fading": "nakagami"}),
    "pairing": ("adjacent", FOUR | {"pairing": "near-far"}),
    "pairing_seed": (2, FOUR | {"pairing": "random"}),
}
# The uplink's users are alike, and its channel real, until they are made otherwise.
APART = {"users": 2, "distances": [1, 2], "channel": "complex"}
UPLINK_CHANGES = {
    "receiver": ("lmmse-sic", {}),
    "modulation": ("16qam", APART),
    "powers": ([0.4, 0.6], APART),
    "distances": ([1, 1], APART),
    "path_loss_exponent": (0, APART),
}
# These play no part in a link at a given SNR. test_rates.py has them.
STUDIES_KEYS = [
    "target_rates",
    "sic_residual",
    "reference_loss_db",
    "noise_figure_db",
    "bandwidth_hz",
]


REFUSALS = {
    ("noma-sm", "user_order"): "needs one transmit antenna",
    ("sm-relay", "list_size"): "polar:150,600,11",
    ("sm-relay", "coding"): "levels",
    ("uplink", "coding"): "not built for the uplink",
    **{(name, "coding"): "one user" for name in ("v2v", "phase-rotated", "noma-sm")},
}


def every_key():
    for name in BUILT_IN:
        for key in load_scenario(name).values:
            if key not in ("snr_db", *STUDIES_KEYS) and not (key[:4] == "code" and key[4:] > "2"):
                yield name, key


@pytest.mark.parametrize(("name", "key"), every_key())
def test_every_key_changes_the_result(name, key, capfd):
    known = load_scenario(name).values
    value, context = CHANGES[key]
    if name == "uplink" and key in UPLINK_CHANGES:
        value, context = UPLINK_CHANGES[key]
    elif key == "distances":
        value = [1] * len(known[key])
    if key == "orthogonal_powers":
        value = [0.1, 0.9] if len(known["distances"]) == 2 else [0.1, 0.1, 0.1, 0.7]
    if key == "csi" and "pilots" not in known:
        value, context = "ls", OFDM | {"hold": "frame"}
    if name != "uplink":
        context = {other: own for other, own in context.items() if other != "receiver"}
    keys = SMALL_SM if name.startswith("sm") else {"code": "nr:200,600", "rx_antennas": 2}
    keys = {other: own for other, own in (keys | context).items() if other in known}
    if (name, key) == ("uplink", "coding"):
        keys["channel"] = "complex"
    if (name, key) in REFUSALS:
        with pytest.raises(ValueError, match=REFUSALS[name, key]):
            load_scenario(name, **keys | {key: value})
        return
    before, after = (
        [user.ber for user in counts(name, -7, 12, **keys | change)]
        for change in ({}, {key: value})
    )
    assert before != after
    assert logged(capfd) == []


@pytest.mark.parametrize(
    ("name", "keys", "warning"),
    [
        ("v2v", {"doppler": 0.001, "speed_kmh": 30}, "speed_kmh plays no part, with doppler set"),
        ("v2v", {"pilots": 16}, "pilots plays no part, with csi = 'perfect'"),
        ("v2v", {"access": "orthogonal", "powers": [0.1, 0.9]}, "powers plays no part"),
        ("awgn", {"code": "none", "max_iterations": 5}, "max_iterations plays no part"),
        ("phase-rotated", {"access": "one-cluster", "angle_deg": 10}, "angle_deg plays no part"),
        ("sm-relay", {"forward": "always"}, "forward plays no part"),
    ],
)
def test_a_key_that_plays_no_part_is_named(name, keys, warning):
    *reason, idle = keys
    with pytest.warns(UserWarning, match=warning):
        load_scenario(name, **keys)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        without = {key: keys[key] for key in reason}
        load_scenario(name, **without)
    assert counts(name, -3, 10, **without) == counts(name, -3, 10, **without, **{idle: keys[idle]})


@pytest.mark.parametrize(
    ("setting", "hint"),
    [
        ("sic_error=0.1", None),
        ("channel=rayleigh", None),
        ("nakagami_m=2", None),
        ("tx_antennas=2", None),
        ("access=oma", "orthogonal"),
        ("rx_antenas=2", "rx_antennas"),
        ("speed=2", "speed_kmh"),
        ("receiver=clasic-sic", "classic-sic"),
    ],
)
def test_a_hint_is_near_in_meaning(setting, hint):
    with pytest.raises(ValueError) as refusal:
        load_scenario("v2v", **dict([setting.split("=")]))
    assert (
        f"Did you mean '{hint}'" in str(refusal.value)
        if hint
        else "Did you" not in str(refusal.value)
    )


def test_a_version_may_be_text(tmp_path):
    (tmp_path / "s.toml").write_text('version = "1"\nsystem = "awgn"')
    assert load_scenario("s.toml") == load_scenario("awgn")


def test_a_frame_that_is_too_large_is_refused_before_its_code_is_built(monkeypatch):
    monkeypatch.setattr("gnuradio.noma.links.Scenario.code_of", None)
    with pytest.raises(ValueError, match="MiB, and the limit is 2048"):
        load_scenario("uplink", users=64, rx_antennas=64, code="mu-ira:F,100000")
    command("link uplink --set users=64 --set rx_antennas=64 --set code=mu-ira:F,100000", status=2)
