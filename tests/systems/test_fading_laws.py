# SPDX-License-Identifier: GPL-3.0-or-later
"""Nakagami and double Rayleigh fading, pairing, and the uplink in the power domain, as links."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_rate, command, gaussian
from scipy import special, stats

from gnuradio.noma import channel, mapping, theory
from gnuradio.noma.links import load_scenario, run_link

UPLINK = {"users": 2, "channel": "complex", "distances": [1, 3]}


@pytest.mark.parametrize(
    ("law", "m", "bers"),
    [
        ("nakagami", 0.5, [7.002e-2, 2.247e-2]),
        ("nakagami", 2, [5.528e-3, 7.256e-5]),
        ("nakagami", 3.5, [1.447e-3, 1.049e-6]),
        ("double-rayleigh", None, [5.859e-2, 1.113e-2]),
    ],
)
def test_bpsk_has_its_known_ber_at_10_and_20_db(law, m, bers):
    fading = theory.Fading(law=law, nakagami_m=m or 1)
    exact = theory.exact_ber(mapping.superposition([1]), 1, [10, 20], fading)
    assert exact == pytest.approx(bers, rel=1e-3)
    keys = {"fading": law} | ({"nakagami_m": m} if m else {})
    scenario = load_scenario("textbook", powers=[1], distances=[1], **keys)
    counts = run_link(scenario, 10, frames=1000).users[0].decoded
    assert_rate(counts.bit_errors, counts.bits, bers[0])


@pytest.mark.parametrize(
    ("keys", "chance_below"),
    [
        ({"fading": "nakagami", "nakagami_m": 0.5}, stats.gamma(0.5, scale=2).cdf),
        ({"fading": "nakagami", "nakagami_m": 7.3}, stats.gamma(7.3, scale=1 / 7.3).cdf),
        ({"fading": "double-rayleigh"}, lambda x: 1 - 2 * x**0.5 * special.k1(2 * x**0.5)),
    ],
)
def test_each_law_has_its_power_a_uniform_phase_and_independent_entries(keys, chance_below):
    gains = channel.draw(50_000, rx_antennas=2, **keys)[..., 0].astype(complex)
    assert stats.kstest(abs(gains.ravel()) ** 2, chance_below).pvalue > 1e-3
    assert stats.kstest(np.angle(gains.ravel()), stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3
    assert abs(np.corrcoef(abs(gains.T))[0, 1]) < 4.5 / math.sqrt(len(gains))


@pytest.mark.parametrize(
    ("pairing", "places"), [("near-far", [1, 1, 2, 2]), ("adjacent", [1, 2, 1, 2])]
)
def test_a_paired_user_has_the_ber_of_its_place_in_its_pair(pairing, places):
    distances = [700, 800, 900, 1000]
    scenario = load_scenario("textbook", pairing=pairing, distances=distances)
    users = run_link(scenario, 10, frames=100).users
    for user, distance, place in zip(users, distances, places, strict=True):
        snr_db = 10 + 40 * math.log10(1000 / distance)
        ber = theory.exact_ber(
            mapping.superposition([0.25, 0.75]), place, snr_db, theory.Fading(), "classic-sic"
        )
        assert_rate(user.decoded.bit_errors, user.decoded.bits, ber)


def test_uncoded_qpsk_on_the_uplink_cancels_the_stronger_user_first():
    rng, count = np.random.default_rng(0), 200_000
    sent = np.sign(rng.normal(size=(2, count))) + 1j * np.sign(rng.normal(size=(2, count)))
    gains = gaussian(rng, 2, count) * np.sqrt([[10], [300]]) / math.sqrt(2)
    heard, bers = (gains * sent).sum(0) + gaussian(rng, count), {}
    for user in (1, 0):
        matched = heard * gains[user].conj()
        decided = np.sign(matched.real) + 1j * np.sign(matched.imag)
        bers[user] = np.mean(decided.view(float) != sent[user].view(float))
        heard = heard - gains[user] * decided
    keys = {"users": 2, "channel": "complex", "code": "none", "rx_antennas": 1, "powers": [1, 30]}
    scenario = load_scenario("uplink", **keys, modulation="qpsk", receiver="lmmse-sic")
    for index, user in enumerate(run_link(scenario, 10, frames=400).users):
        assert_rate(user.decoded.bit_errors, user.decoded.bits, bers[index], burst=4)


@pytest.mark.parametrize("modulation", ["16qam", "64qam"])
def test_a_lone_qam_user_on_the_uplink_has_the_exact_ber(modulation):
    keys = {"users": 1, "channel": "complex", "code": "none", "rx_antennas": 2}
    scenario = load_scenario("uplink", **keys, modulation=modulation)
    counts = run_link(scenario, 18, frames=500).users[0].decoded
    ber = theory.exact_ber(mapping.superposition([1], modulation), 1, 18, theory.Fading(2))
    assert_rate(counts.bit_errors, counts.bits, ber, burst=3)


@pytest.mark.parametrize(
    ("receiver", "waveform"),
    list(itertools.product(["iterative", "lmmse-sic"], ["single-carrier", "11bd"])),
)
def test_coded_16qam_from_near_and_far_decodes_only_above_capacity(receiver, waveform):
    keys = {"code": "nr:1000,2001", "rx_antennas": 1, "modulation": "16qam", "max_iterations": 30}
    scenario = load_scenario("uplink", **UPLINK, **keys, receiver=receiver, waveform=waveform)
    good, poor = (run_link(scenario, snr_db, frames=10).users for snr_db in (13, 4))
    assert [user.decoded.frame_errors for user in good] == [0, 0]
    assert [user.decoded.frame_errors for user in poor] == [0, 10]


def test_a_qam_uplink_goes_through_a_recording():
    keys = "--set users=2 --set channel=complex --set modulation=16qam --set rx_antennas=2"
    uplink = f"uplink {keys} --set code=nr:1000,2001"
    for name in "ab":
        Path(name).write_bytes(np.random.default_rng(ord(name)).bytes(3000))
    command(f"tx {uplink} a b --to air.sigmf-meta")
    command(f"rx {uplink} --user 2 --from air.sigmf-meta --out copy")
    assert Path("copy").read_bytes() == Path("b").read_bytes()


@pytest.mark.filterwarnings("error")
def test_only_the_users_own_keys_get_a_warning():
    assert load_scenario("textbook", fading="nakagami")["k_factor"] == 0
    with pytest.warns(UserWarning, match="k_factor plays no part"):
        load_scenario("textbook", fading="nakagami", k_factor=5)
