"""OFDM on the air, with impairments made by scipy and stock GNU Radio."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, command, command_json, gaussian, shared
from impairments import impair, stock_channel
from scipy import signal

from gnuradio.noma import ofdm, radio
from gnuradio.noma.links import load_scenario

DATA = np.random.default_rng(0).bytes(3000)
WIDE = {"powers": [1], "distances": [1], "modulations": "64qam", "code": "nr:1500,1800"}


def send(scenario, data=DATA, name="air.cf32", **tuning):
    Path("data").write_bytes(data)
    radio.transmit(scenario, ["data"] * scenario.system.users, name, radio.Tuning(**tuning))
    return np.fromfile(name, np.complex64) if name.endswith(".cf32") else None


def hear(scenario, samples, user=1, **tuning):
    np.asarray(samples, np.complex64).tofile("heard.cf32")
    return radio.receive(scenario, user, "heard.cf32", "copy", radio.Tuning(**tuning))


def arrives(scenario, samples, user=1, data=DATA, **tuning):
    return hear(scenario, samples, user, **tuning).is_whole and Path("copy").read_bytes() == data


def used_share(scenario):
    grid = ofdm.grid_of(scenario["waveform"])
    return len(grid.carriers) / grid.points


def spoiled(scenario, samples, rng, snr_db, **options):
    """The SNR is that of a used carrier."""
    return impair(samples, rng, snr_db, sps=1 / used_share(scenario), power=0.096, **options)


@cache
def on(grid, **keys):
    return load_scenario("v2v", waveform=grid, **keys)


@pytest.mark.parametrize("grid", ofdm.GRIDS)
@pytest.mark.parametrize(
    ("carrier", "ppm", "level"), [(0.05, 50, 1e-6), (-0.05, -50, 1e6), (0.031, 0, 1)]
)
@pytest.mark.parametrize("is_inverted", [False, True])
def test_it_withstands_everything_at_once(rng, grid, carrier, ppm, level, is_inverted):
    samples = spoiled(
        on(grid), send(on(grid)), rng, 14, carrier=carrier, ppm=ppm, level=level, echo=9.3
    )
    heard = hear(on(grid), samples.conj() if is_inverted else samples)
    assert heard.is_whole and Path("copy").read_bytes() == DATA and heard.is_inverted == is_inverted
    assert heard.status.carrier_offset == pytest.approx(
        -carrier if is_inverted else carrier, abs=1e-5
    )
    assert heard.status.snr_db == pytest.approx(14.3, abs=0.8)


@pytest.mark.parametrize("grid", ["11p", "11bd", "nr30"])
@pytest.mark.parametrize("share", [0.3, 0.77, 0.9, 1])
@pytest.mark.parametrize("echo_db", [-20, -9, 0, 9])
def test_an_echo_may_be_anywhere_in_the_prefix(rng, grid, share, echo_db):
    scenario = load_scenario(
        "v2v", waveform=grid, **WIDE | {"modulations": "16qam", "code": "nr:900,1800"}
    )
    taps = np.zeros(round(share * ofdm.GRIDS[grid].prefix) + 1, complex)
    taps[[0, -1]] = 1, 10 ** (echo_db / 20) * np.exp(2j * np.pi * rng.random())
    samples = np.convolve(send(scenario), taps / np.linalg.norm(taps))
    assert arrives(scenario, spoiled(scenario, samples, rng, 24, carrier=0.04, echo=None))


@pytest.mark.parametrize("grid", ["11bd", "nr30"])
@pytest.mark.parametrize("echo", [-1, -0.7, -1.4, -0.9 + 0.4j, 1j, 1])
def test_an_echo_one_word_late_does_not_hide_the_preamble(rng, grid, echo):
    samples = np.convolve(send(on(grid)), [1, *[0] * 15, echo]) / np.hypot(1, abs(echo))
    assert arrives(on(grid), spoiled(on(grid), samples, rng, 12, carrier=0.04, echo=None), 2)


@pytest.mark.parametrize("grid", ["11p", "11bd", "nr30"])
@pytest.mark.parametrize("profile", ["highway-nlos", "tdl-c"])
def test_it_follows_a_channel_that_moves(rng, grid, profile):
    rate = ofdm.GRIDS[grid].sample_rate
    options = {"sample_rate": rate, "doppler_hz": 650, "snr_db": 300}
    samples = ofdm.propagate(send(on(grid)), profile, **options)[0][0]
    assert arrives(on(grid), spoiled(on(grid), samples, rng, 26, echo=None), 2)


@pytest.mark.parametrize("csi", ofdm.ESTIMATORS)
def test_stock_gnu_radios_channel_is_withstood_by_each_estimator(csi):
    scenario = on("11bd", csi=csi)
    assert arrives(scenario, stock_channel(send(scenario), 20, 0.045, 0))


@pytest.mark.parametrize("grid", ["11p", "11bd", "nr60"])
@pytest.mark.parametrize("ppm", [-50, 50])
def test_a_long_burst_is_followed_as_its_clock_slips(rng, grid, ppm):
    scenario = load_scenario("awgn", waveform=grid, code="nr-tb:200016,400000,512", csi="lmmse")
    assert arrives(scenario, spoiled(scenario, send(scenario), rng, 8, ppm=ppm))


@pytest.mark.parametrize("grid", ["11bd", "nr30"])
def test_a_wandering_phase_is_followed(rng, grid):
    scenario = load_scenario("v2v", waveform=grid, **WIDE | {"modulations": "16qam"})
    samples = send(scenario)
    # A walk of 0.25 radians in 720 samples; or with no pilots between its training, of 0.03.
    walk = np.cumsum(rng.normal(0, 0.0093 if grid == "11bd" else 0.001, len(samples)))
    assert arrives(scenario, spoiled(scenario, samples * np.exp(1j * walk), rng, 30))


@pytest.mark.parametrize("grid", ofdm.GRIDS)
def test_every_burst_is_found_at_minus_two_db(rng, grid):
    bursts = radio.transmit_test(on(grid), "air.cf32", bursts=60)
    samples = spoiled(on(grid), np.fromfile("air.cf32", np.complex64), rng, -2, carrier=0.05)
    samples.tofile("heard.cf32")
    result = radio.receive_test(on(grid), "heard.cf32")
    assert result.found == bursts and result.snr_db == pytest.approx(-1.7, abs=0.4)


@pytest.mark.parametrize("lost", [1, 80, 720, 3000, 9000])
@pytest.mark.parametrize("place", [0.05, 0.1, 0.3])
def test_lost_samples_cost_only_their_burst(rng, lost, place):
    bursts = send(on("11bd")).reshape(9, -1)
    first = bursts.shape[1] * 3 + round(place * bursts.shape[1])
    samples = np.delete(bursts.ravel(), np.s_[first : first + lost])
    heard = hear(on("11bd"), spoiled(on("11bd"), samples, rng, 20))
    assert heard.has_end and sum(map(len, heard.gaps)) < len(DATA) / 8


def test_tones_noise_and_nan_between_bursts_do_no_harm(rng):
    bursts = send(on("11bd")).reshape(9, -1)
    gaps = [np.exp(0.3j * np.arange(9000)), 5 * gaussian(rng, 7001), [np.nan] * 900, [np.inf], []]
    pieces = [np.append(burst, gaps[index % 5]) for index, burst in enumerate(bursts)]
    assert arrives(on("11bd"), np.concatenate(pieces))


def test_nothing_is_found_in_noise_or_in_other_peoples_signals(rng):
    others = ofdm.Frame("11bd").modulate(gaussian(rng, 10**6))[0]
    status = hear(on("11bd"), np.concatenate([gaussian(rng, 4 * 10**6), others])).status
    assert (status.found, status.foreign) == (0, 0)
    status = radio.receive(on("11p"), 1, shared("iq/adsb_2msps.cu8"), "copy").status
    assert (status.found, status.foreign) == (0, 0)


@pytest.mark.parametrize(("up", "down"), [(128, 125), (5, 4), (2, 1), (384, 125), (20, 1)])
@pytest.mark.parametrize("carrier", [0, -0.05])
def test_any_higher_sample_rate_is_resampled(rng, up, down, carrier):
    scenario = load_scenario("v2v", waveform="11bd", **WIDE | {"modulations": "16qam"})
    samples = signal.resample_poly(
        np.pad(send(scenario), 500), up, down, window=signal.firwin(40 * up + 1, 1 / up)
    )
    samples *= np.exp(2j * np.pi * carrier * down / up * np.arange(len(samples)))
    samples += 0.01 * gaussian(rng, len(samples))
    assert arrives(scenario, samples, sample_rate=10e6 * up / down)
    assert arrives(scenario, samples, sample_rate=1e6 * up / down, symbol_rate=1e6)


@pytest.mark.parametrize(
    ("given", "stated"), [({}, 10e6), ({"sample_rate": 2e6}, 2e6), ({"sample_rate": 30e6}, 30e6)]
)
def test_a_recording_states_its_rate_and_needs_no_option(given, stated):
    scenario = load_scenario("v2v", waveform="11bd", **WIDE)
    send(scenario, name="air.sigmf-meta", **given)
    assert json.loads(Path("air.sigmf-meta").read_text())["global"]["core:sample_rate"] == stated
    assert radio.receive(scenario, 1, "air.sigmf-meta", "copy").is_whole
    with pytest.raises(ValueError, match="try a sample rate of 20000000"):
        send(scenario, sample_rate=17e6)


def test_it_is_backed_off_by_ten_db_and_clipped():
    samples = send(on("11p"), DATA * 10)
    assert abs(samples).max() == pytest.approx(0.98, abs=1e-5)
    assert 10 * np.log10(np.mean(abs(samples) ** 2) / 0.98**2) == pytest.approx(-10, abs=0.15)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("awgn", {"code": "none", "waveform": "nr60"}),
        ("v2v", {"access": "orthogonal", "modulations": "qpsk,bpsk", "code1": "lte:500"}),
        ("phase-rotated", {"code": "nr:400,1200", "waveform": "11p"}),
        ("phase-rotated", {"code": "polar:200,512", "access": "two-cluster"}),
        ("phase-rotated", {"code": "nr:401,1201", "code2": "nr:500,1303", "access": "orthogonal"}),
        ("sm", {}),
        ("sm", {"waveform": "11p", "coding": "multilevel"}),
        ("noma-sm", {"waveform": "nr30"}),
        ("uplink", {"channel": "complex", "users": 3, "code": "mu-ira:A,1024"}),
        ("v2v", {"waveform": {"sample_rate": 2e6, "points": 100, "prefix": 25, "carriers": 40}}),
    ],
    ids=str,
)
def test_every_system_sends_each_user_its_own_file(name, keys):
    scenario = load_scenario(name, **{"waveform": "11bd"} | keys)
    files = [Path(f"for{user}") for user in range(1, scenario.system.users + 1)]
    for index, file in enumerate(files):
        file.write_bytes(DATA[index : 900 + 100 * index])
    radio.transmit(scenario, files, "air.sigmf-meta")
    for user, file in enumerate(files, 1):
        assert radio.receive(scenario, user, "air.sigmf-meta", "copy").is_whole
        assert Path("copy").read_bytes() == file.read_bytes()


@pytest.mark.parametrize("grid", ["11p", "11bd"])
def test_a_relay_sends_its_part(grid):
    Path("data").write_bytes(DATA)
    scenario = f"sm-relay --set waveform={grid}"
    command(f"tx sm-relay data --set waveform={grid} --to source.sigmf-meta")
    assert (
        "2 forwarded"
        in command(f"relay {scenario} --from source.sigmf-meta --to relay.sigmf-meta").stderr
    )
    command(f"rx {scenario} --from source.sigmf-meta --from relay.sigmf-meta --out copy")
    assert Path("copy").read_bytes() == DATA


@pytest.mark.parametrize("options", ["", "--sample-rate 20e6", "--set access=orthogonal"])
def test_a_simulated_loopback_measures_its_own_snr(options):
    result = command_json(f"loopback v2v-ofdm --device sim --snr 12 --bursts 20 {options}")
    assert result["found"] == 20 and result["snr_db"] == pytest.approx(12, abs=0.6)
    assert [user["bit_errors"] for user in result["users"]] == [0, 0]


@pytest.mark.parametrize(
    ("sent", "heard", "cause"),
    [
        ("11bd", "single-carrier", "the bursts are OFDM, and this scenario's waveform is single"),
        (
            "single-carrier",
            "11bd",
            "the bursts are single-carrier, and this scenario's waveform is",
        ),
        ("11bd", "11p", "another grid"),
        ("nr30", "11bd", "another grid"),
        ("11bd", '{like="11bd",period=5}', "another grid"),
    ],
)
def test_a_receiver_names_another_waveform(rng, sent, heard, cause):
    samples = impair(send(on(sent)), rng, 15, carrier=0.03, echo=None)
    with pytest.raises(ValueError, match=cause):
        hear(on(heard), samples)


def test_a_stored_burst_of_format_two_still_decodes():
    stored = ROOT / "tests/data/burst-2.cs8"
    assert radio.receive("v2v-ofdm", 2, stored, "copy").is_whole
    assert Path("copy").read_bytes() == b"format 2"
