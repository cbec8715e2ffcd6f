"""classic-sic and genie-sic, against the textbook's steps, its figures and the closed form."""

import numpy as np
import pytest
from helpers import assert_rate, run_block
from scipy.special import logsumexp

from gnuradio import noma
from gnuradio.noma import ldpc, mapping, radio, theory
from gnuradio.noma.channel import propagate
from gnuradio.noma.detection import detect
from gnuradio.noma.links import load_scenario, run_link

PLAIN = {"code": "none", "k_factor": 0, "rx_antennas": 1, "doppler": 0}
OVERLAPPING = PLAIN | {
    "powers": [0.1, 0.3, 0.6],
    "modulations": "qpsk",
    "distances": [70, 200, 500],
}


def bit_llrs(metrics):
    width = metrics.shape[1].bit_length() - 1
    ones = [np.arange(1 << width) >> shift & 1 == 1 for shift in reversed(range(width))]
    return np.stack([logsumexp(metrics[:, o], 1) - logsumexp(metrics[:, ~o], 1) for o in ones], 1)


def textbook(powers, names, user, y, h, noise, truth=None):
    """Decide, subtract, and go on. `y` and `h` are (symbols, antennas)."""
    tables = [
        p**0.5 * mapping.modulation_points(name) for p, name in zip(powers, names, strict=True)
    ]
    gain = (abs(h) ** 2).sum(1)
    z = (h.conj() * y).sum(1) / gain
    for other in range(len(powers), user, -1):
        table = tables[other - 1]
        z = z - (truth[other - 1] if truth else table[abs(z[:, None] - table).argmin(1)])
    variance = noise / gain + sum(powers[: user - 1])
    return bit_llrs(-(abs(z[:, None] - tables[user - 1]) ** 2) / variance[:, None]).ravel()


@pytest.mark.usefixtures("every_target")
@pytest.mark.parametrize("receiver", ["classic-sic", "genie-sic"])
@pytest.mark.parametrize(
    "names",
    [["bpsk"] * 3, ["qpsk"] * 3, ["16qam", "bpsk", "qpsk"], ["8psk", "16qam", "8psk"]],
    ids=str,
)
def test_llrs_are_the_textbooks(receiver, names, rng):
    powers = [0.1, 0.3, 0.6]
    points = mapping.superposition(powers, names)
    bits = [rng.integers(0, 2, 600 * len(points.bits_of(user))) for user in (1, 2, 3)]
    own = [
        power**0.5 * mapping.superposition([1], name).map([sent])[0]
        for power, name, sent in zip(powers, names, bits, strict=True)
    ]
    y, h = propagate(points.map(bits), rx_antennas=2, snr_db=10)
    for user in (1, 2, 3):
        truth = own if receiver == "genie-sic" else None
        expected = textbook(powers, names, user, y.T, h[..., 0], 0.1, truth)
        found = detect(points, y, h, 0.1, user=user, receiver=receiver, sent=bits)
        assert (
            np.mean(~np.isclose(found, expected, 1e-3, 1e-3)) < 0.004
        )  # a tie may fall either way


@pytest.mark.usefixtures("every_target")
def test_on_several_antennas_the_weaker_user_is_noise_through_the_active_one(rng):
    points = mapping.noma_sm(4, [0.2, 0.8], "qpsk", antenna_user=2)
    y, h = propagate(
        points.map([rng.integers(0, 2, n) for n in (400, 800)]), rx_antennas=2, snr_db=7
    )
    metrics = []
    for antenna in range(4):
        column = h[:, :, antenna]
        spread = 0.2 * column[:, :, None] * column[:, None].conj() + 0.2 * np.eye(2)
        for point in 0.8**0.5 * mapping.modulation_points("qpsk"):
            rest = y.T - column * point
            form = np.einsum("ni,nij,nj->n", rest.conj(), np.linalg.inv(spread), rest)
            metrics.append(-form.real - np.linalg.slogdet(spread)[1])
    found = detect(points, y, h, 0.2, user=2, receiver="classic-sic")
    assert found == pytest.approx(bit_llrs(np.transpose(metrics)).ravel(), rel=1e-3, abs=1e-3)


def test_where_points_overlap_classic_sic_fails_and_symbol_sic_does_not():
    system = load_scenario("v2v", **OVERLAPPING, receiver="classic-sic").system
    found = [system.analyse("ber", user, np.array([20.0]))["exact"][0] for user in (1, 2, 3)]
    assert found == pytest.approx([0.250, 0.247, 0.197], abs=6e-4)
    users = run_link(
        load_scenario("v2v", **OVERLAPPING, receiver="symbol-sic"), 20, frames=2000
    ).users
    assert users[0].decoded.ber == pytest.approx(9.5e-5, rel=0.3)
    assert [user.decoded.ber for user in users[1:]] == pytest.approx([6.0e-3, 8.6e-2], rel=0.05)


@pytest.mark.parametrize("receiver", ["classic-sic", "genie-sic"])
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("v2v", OVERLAPPING | {"distances": [400, 450, 500]}),
        (
            "v2v",
            PLAIN
            | {
                "modulations": ["16qam", "bpsk"],
                "rx_antennas": 2,
                "k_factor": 2,
                "distances": [1, 1],
            },
        ),
        ("v2v", PLAIN | {"powers": [0.8, 0.2], "modulations": "16qam"}),
        ("phase-rotated", {"distances": [1] * 4}),
        ("phase-rotated", {"distances": [1] * 4, "labels": "gray"}),
    ],
)
def test_the_link_meets_the_closed_form(name, keys, receiver):
    scenario = load_scenario(name, **keys, receiver=receiver, llrs="max-log")
    for user, result in enumerate(run_link(scenario, 10, frames=200).users, 1):
        expected = scenario.system.analyse("ber", user, np.array([10.0]))["exact"][0]
        assert_rate(result.decoded.bit_errors, result.decoded.bits, expected, burst=2)


def test_a_genie_leaves_the_weakest_user_alone_on_its_channel():
    alone = theory.exact_ber(mapping.superposition([1], "qpsk"), 1, 20 + 10 * np.log10(0.1))
    shared = mapping.superposition([0.1, 0.3, 0.6], "qpsk")
    assert theory.exact_ber(shared, 1, 20, receiver="genie-sic") == pytest.approx(alone)
    with pytest.raises(ValueError, match="along I or Q alone"):
        theory.exact_ber(mapping.superposition([0.2, 0.8], "8psk"), 1, 20, receiver="classic-sic")


def test_a_genie_follows_padded_words_and_outlasts_an_estimators_delay():
    keys = {"code2": "nr:100,301", "modulations": "qpsk", "csi": "pilots", "hold": 400_000}
    scenario = load_scenario("v2v", **keys, receiver="genie-sic", k_factor=100, doppler=0)
    assert [user.decoded.bit_errors for user in run_link(scenario, 25, frames=3000).users] == [0, 0]
    with pytest.raises(ValueError, match="only in simulation"):
        radio.Modem(scenario)


def test_codeword_sic_with_no_codes_is_joint_ml(rng):
    points = mapping.superposition([0.25, 0.75])
    y, h = propagate(points.map(rng.integers(0, 2, (2, 2000))), snr_db=5)
    (llrs,), _ = run_block(noma.superposition_detector(noise_power=0.3), [*y, h], "f")
    assert np.array_equal(llrs, detect(points, y, h, 0.3, receiver="joint-ml"))
    assert not np.allclose(llrs, detect(points, y, h, 0.3, receiver="symbol-sic"))


def test_an_uncoded_scenario_still_decides_symbols():
    default, symbols = (
        run_link(load_scenario("v2v", **OVERLAPPING, receiver=receiver), 5, frames=50).users
        for receiver in ("codeword-sic", "symbol-sic")
    )
    assert default == symbols


def test_light_codewords_leave_out_the_inversions():
    code = ldpc.tanner_code(31, 3, 5, 2, 5)
    inverted = code.sending(code.sent_positions, np.arange(0, code.n, 2))
    assert len(ldpc.light_codewords(inverted)[0]) == 20  # Tanner's (155, 64, 20) code
