# SPDX-License-Identifier: GPL-3.0-or-later
"""Curves over the air, against closed forms."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, assert_rate, command, command_json, gaussian
from scipy import special

from gnuradio import noma
from gnuradio.noma import radio
from gnuradio.noma.links import load_scenario

UNCODED = "awgn --set code=none"


def bpsk_ber(snr_db):
    return special.erfc(10 ** (snr_db / 20)) / 2


def noisy(scenario, snr_db, rng, bursts=20, mixing=((1,),)):
    """Record test data through a known matrix and known noise. Return a row for each burst."""
    radio.transmit_test(scenario, "x.sigmf-meta", bursts=bursts)
    gain = noma.burst_transmitter(radio.Modem(scenario).format).gain()
    heard = np.fromfile("x.sigmf-data", np.complex64).reshape(-1, len(mixing)) @ mixing
    heard = heard * np.exp(0.7j * np.arange(len(heard)))[:, None]
    heard += gaussian(rng, *heard.shape) * gain * np.sqrt(2 / 10 ** (snr_db / 10))
    np.save("x.npy", heard)
    return heard.reshape(bursts, -1)


def test_ber_snr_and_evm_are_those_of_the_noise(rng):
    noisy(load_scenario("awgn", code="none"), 5, rng)
    result = command_json(f"rx {UNCODED} --test --from x.npy --constellation points.png")
    (user,) = result["users"]
    assert (result["found"], user["frames"], user["bits"]) == (20, 160, 160 * 1024)
    assert_rate(user["bit_errors"], user["bits"], bpsk_ber(4.95))
    assert user["snr_db"] == pytest.approx(5, abs=0.2)
    assert user["evm"] == pytest.approx(10 ** (-5 / 20), rel=0.02)
    assert result["carrier_offset_hz"] == pytest.approx(0.7e6 / 2 / np.pi, abs=20)
    assert Path("points.png").read_bytes().startswith(b"\x89PNG")


def test_a_lost_burst_counts_as_a_guess_and_the_limit_is_exact(rng):
    np.save("x.npy", np.delete(noisy("v2v", 15, rng), [0, 5, 6], 0).ravel())
    result = radio.receive_test("v2v", "x.npy", bursts=10)
    assert (result.found, result.missed) == (8, 2)
    for user in result.users:
        assert (user.counts.fer, user.counts.ber) == pytest.approx((0.2, 0.1), abs=1e-4)


def test_users_with_their_own_antennas_have_their_own_snr_and_evm(rng):
    scenario = load_scenario("uplink", users=2, code="nr:500,1500")
    noisy(scenario, 10, rng, 4, np.array([[1, 1], [0.5, -0.5j]]))
    strong, weak = radio.receive_test(scenario, "x.npy").users
    assert (strong.snr_db, weak.snr_db) == pytest.approx((10, 4), abs=0.4)
    assert (strong.evm, weak.evm) == pytest.approx((10**-0.5, 10**-0.2), rel=0.05)


def test_the_received_constellation_of_spatial_modulation(rng):
    noisy("sm", 25, rng, 2, gaussian(rng, 8, 4))
    quality = radio.receive_test("sm", "x.npy").quality
    assert len(np.unique(quality.ideal.round(3))) == 16
    assert 0.01 < np.std(quality.symbols - quality.ideal) < 0.06


def test_files_and_test_data_are_not_taken_for_each_other():
    command("tx v2v --test --bursts 3 --to test.cf32")
    command("tx v2v a b --to file.cf32")
    assert "use rx --test" in command("rx v2v --from test.cf32 --out out", status=2).stderr
    assert "carry a file" in command("rx v2v --test --from file.cf32", status=2).stderr
    assert (
        "not phase-rotated" in command("rx phase-rotated --test --from test.cf32", status=2).stderr
    )


def test_the_simulated_device_has_its_snr():
    result = command_json("loopback v2v --device sim --snr 12 --bursts 5")
    assert result["snr_db"] == pytest.approx(12, abs=0.7) and result["found"] == 5


def test_a_radios_gain_is_stepped_and_its_points_lie_on_the_closed_form(driver):
    line = (
        f"sweep {UNCODED} --device {driver},noise_db=-30,seed=1,offset=0.1 --frequency 1e9 "
        "--rx-gain 0 --errors 150 --out measured --gain"
    )
    done = command(f"{line} -50,-26,-24,-22 --json")
    assert "at -50 dB no burst was found" in done.stderr
    points = json.loads(done.stdout)["points"]
    assert [point["gain_db"] for point in points] == [-26, -24, -22]
    np.testing.assert_allclose(np.diff([point["snr_db"] for point in points]), 2, atol=0.25)
    for point in points:
        low, high = bpsk_ber(point["snr_db"] + np.array([0.3, -0.4]))
        assert low < point["users"][0]["ber"] < high

    more = command_json(f"{line} -26:-23:1")["points"]
    assert len(more) == 5 and all(point in more for point in points)
    with open("measured/results.csv") as file:
        assert [float(row["gain_db"]) for row in csv.DictReader(file)] == [-26, -25, -24, -23, -22]
    error = command(line.replace("1e9", "2e9") + " -26", status=2).stderr
    assert "frequency 1000000000.0, not 2000000000.0" in error


def test_the_simulated_device_repeats_exactly_and_overlays_a_simulation():
    line = "sweep v2v --device sim --snr 3:30:1.5 --max-frames 320 --no-plots --json --out"
    first, second = (command(f"{line} {folder}") for folder in ("measured", "again"))
    assert first.stdout == second.stdout
    points = json.loads(first.stdout)["points"]
    assert len(points) < 9 and not any(user["frame_errors"] for user in points[-1]["users"])
    assert all(abs(point["snr_db"] - point["setting"]) < 0.4 for point in points)

    cable = first.stderr.split("A cable is simulated by ")[1].splitlines()[0]
    simulated = command_json(
        f"sweep v2v {cable} --snr 3 --max-frames 999 --no-plots --out simulated"
    )
    near = [run["users"][0]["fer"] for run in (simulated["points"][0], points[0])]
    assert 0.05 < near[0] == pytest.approx(near[1], rel=0.3)
    command("plot simulated measured --out both.png")
    assert "measured points" in command("sweep v2v --snr 0 --out measured", status=2).stderr
    assert "simulated points" in command(f"{line} simulated", status=2).stderr


def test_a_stored_sweep_of_format_2_opens_and_takes_either_axis():
    shutil.copytree(ROOT / "tests/data/sweep-2", "old")
    results = noma.sweep.load_results("old")
    assert results.device["name"] == "sim"
    assert [point.reading["setting"] for point in results.curves[0].points] == [2, 4]
    simulated = noma.sweep.run_sweep("awgn", "new", ebn0_db=0, max_frames=2, plots=False)
    lines = noma.sweep.plot([simulated, results]).axes[0].containers
    expected = [point.ebn0_db for point in results.curves[0].points]
    assert list(lines[-1][0].get_xdata()) == expected != [2, 4]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sweep v2v --device sim --gain 1:2:1 --out o", "--gain is for a radio"),
        ("sweep v2v --device soapy: --snr 1 --out o", "--snr is measured on a radio"),
        ("sweep v2v --snr 1 --frequency 1e9 --out o", "--frequency needs --device"),
        ("sweep v2v --device sim --snr 1 --curve hold=2 --out o", "--curve cannot be used"),
        ("sweep sm-relay --device sim --snr 1 --out o", "both a source and its relay"),
        ("sweep awgn --device sim --snr -30 --out o", "no burst was found at any setting"),
        ("tx v2v a b --test --to o", "it takes no files"),
        ("tx v2v a b --repeat 0 --to o.cf32", "must have an end"),
        ("rx v2v --from a --out o --json", "--json needs --test"),
        ("rx v2v --from a", "needs --out, or --test"),
    ],
)
def test_mistakes_name_their_cause(line, cause):
    assert cause in command(line, status=2).stderr
    assert not Path("o/sweep.json").exists()
