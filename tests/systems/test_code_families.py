# SPDX-License-Identifier: GPL-3.0-or-later
"""Every family of codes in whole links, and multilevel coding."""

from pathlib import Path

import numpy as np
import pytest
from helpers import assert_rate, command, command_json, finish, logged, run_block
from scipy import special

from gnuradio import blocks, fec, gr, noma
from gnuradio.noma import codes, mapping, radio
from gnuradio.noma.channel import propagate
from gnuradio.noma.codes.levels import LevelInformation
from gnuradio.noma.detection import detect
from gnuradio.noma.links import load_scenario, run_link

NAMES = [
    "turbo:200",
    "lte:200,600",
    "polar:200,600,11",
    "nr-polar:uplink,200,600",
    "wifi:648,1/2",
    "wifi-payload:1640,1/2,104",
    "nr-tb:200,600,340",
]
every_family = pytest.mark.parametrize("name", NAMES)
SM = mapping.spatial_modulation(8, "16qam")


@every_family
def test_codeword_sic_cancels_with_any_family(name):
    """With these powers the near user is lost unless the far one is decoded and taken away."""
    keys = {"code": name, "powers": [0.45, 0.55], "distances": [1, 1], "k_factor": "inf"}
    keys |= {"code2": "polar:50,600,11" if "polar" in name else "lte:40,600"}
    scenarios = (load_scenario("v2v", receiver=r, **keys) for r in ("codeword-sic", "symbol-sic"))
    good, poor = (run_link(each, 1, frames=40).users[0].decoded.fer for each in scenarios)
    assert good < 0.1 < 0.4 < poor


@every_family
def test_a_file_crosses_the_air_in_any_family(name):
    Path("a").write_bytes(b"any family" * 200)
    scenario = load_scenario("v2v", code=name)
    radio.transmit(scenario, "aa", "x.cf32")
    assert radio.receive(scenario, 1, "x.cf32", "out").is_whole
    with pytest.raises(ValueError, match="other codes"):
        radio.receive(load_scenario("v2v", code="lte:200,600,1"), 1, "x.cf32", "out")


@every_family
def test_the_fec_api_the_uplink_and_code_info_take_any_family(name, rng):
    code = codes.parse_code(name)
    messages = rng.integers(0, 2, 3 * code.k)
    (words,), _ = run_block(fec.encoder(noma.fec_encoder(code), 1, 1), [messages], "b")
    (bits,), _ = run_block(fec.decoder(noma.fec_decoder(code), 4, 1), [8.0 * words - 4], "b")
    np.testing.assert_array_equal(bits, messages)
    uplink = load_scenario("uplink", code=name, receiver="lmmse-sic", users=3)
    assert not any(user.decoded.frame_errors for user in run_link(uplink, 3, frames=4).users)
    facts = command_json(f"code info {name} --trials 1")
    assert (facts["k"], facts["n"]) == (code.k, code.n)


def test_the_levels_information_is_the_published_estimate_and_sums_to_the_whole():
    found = LevelInformation(SM, 4, 0, 0).at(0)
    np.testing.assert_allclose(found, [0.31, 0.40, 0.50, 0.65, 0.40, 0.66, 0.40], atol=0.02)
    qpsk = LevelInformation(mapping.superposition([1], "qpsk"), 1, np.inf, 0)
    np.testing.assert_allclose(qpsk.at(0.187), 0.5, atol=0.01)  # BPSK's limit at rate 1/2


@pytest.mark.parametrize(
    "points",
    [SM, *(mapping.superposition([1], name) for name in ("8psk", "64qam", "1024qam"))],
    ids=repr,
)
def test_each_levels_llrs_count_the_labels_that_agree_with_the_levels_before(
    points, rng, every_target
):
    width = len(points.owners)
    code = codes.multilevel_code(noma.ldpc.nr_code(20 * width, 300 * width), points, 2, 0)
    words = code.encode(rng.integers(0, 2, (3, code.k)))
    samples, state = propagate(points.map([words], code), rx_antennas=2, snr_db=width + 8)
    noise_power = 10 ** (-(width + 8) / 10)
    llrs = detect(points, samples, state, noise_power, codes=code).reshape(-1, width)

    metrics = -(abs(samples.T[:, :, None] - state @ points.points.T) ** 2).sum(1) / noise_power
    sent = words.reshape(-1, width)
    for level in range(width):
        agrees = (points.labels[:, :level] == sent[:, None, :level]).all(2)
        zero, one = (
            special.logsumexp(
                np.where(agrees & (points.labels[:, level] == bit), metrics, -np.inf), 1
            )
            for bit in (0, 1)
        )
        np.testing.assert_allclose(llrs[:, level], one - zero, atol=0.05, rtol=0.03)


def fer(snr_db, frames, **keys):
    return run_link(load_scenario("sm", **keys), snr_db, frames=frames).users[0].decoded.fer


def test_the_order_of_the_codes_on_spatial_modulation():
    """The first two are a float decoder's figures, and 0.09 is the least that is promised."""
    assert_rate(400 * fer(2, 400, code="turbo:4096", max_iterations=8), 400, 0.30)
    polar = fer(1, 600, code="polar:4096,12288", coding="multilevel", list_size=1)
    assert_rate(600 * polar, 600, 0.18)
    assert fer(1, 600, coding="multilevel") < 0.06 < polar < fer(1, 200)


@pytest.mark.parametrize("name", ["nr:1000,2001", "lte:1000,2001", "polar:1000,2001,6"])
def test_a_multilevel_file_crosses_the_air(name):
    Path("a").write_bytes(b"levels" * 900)
    keys = f"awgn --set coding=multilevel --set modulation=8psk --set code={name}"
    command(f"tx {keys} a --to x.cs8")
    assert command(f"rx {keys} --from x.cs8 --out -").stdout == "levels" * 900


def test_a_detector_that_is_not_given_the_levels_says_so(capfd):
    points = mapping.superposition([1], "16qam")
    code, top = codes.multilevel_code(noma.ldpc.nr_code(200, 400), points), gr.top_block()
    sender = noma.random_bits(count=400), noma.encoder(code), noma.mapper(points, code)
    top.connect(*sender, noma.detector(points), blocks.null_sink(4))
    finish(top)
    (line,) = logged(capfd)
    assert "the code is multilevel" in line


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("v2v --set coding=multilevel --set code=nr:100,300", "one user on a signal, not 2"),
        ("sm --set coding=multilevel --set code=wifi:648,1/2", "and not wifi:648,1/2"),
        ("sm --set coding=multilevel --set code=none", "needs a code"),
        ("sm --set coding=multilevel --set code=nr:990,1001", "a rate of at most 0.92"),
        ("sm-relay --set coding=multilevel", "relay needs one parity-check matrix"),
        ("uplink --set coding=multilevel", "not built for the uplink"),
        ("uplink --set code=lte:40", "set receiver = 'lmmse-sic'"),
        ("awgn --set list_size=4", "list_size plays no part, with code nr:4096,12288"),
        ("awgn --set code=polar:10,32 --set list_size=33", "list_size must be from 1 to 32"),
    ],
)
def test_what_is_not_built_is_refused_by_name(line, cause):
    assert cause in command(f"link {line}", status=2).stderr
