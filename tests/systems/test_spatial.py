# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from helpers import gaussian, run_block, tag

from gnuradio import noma
from gnuradio.noma import estimation, ldpc, mapping, theory
from gnuradio.noma.channel import propagate
from gnuradio.noma.links import load_scenario, run_link

CODE = ldpc.nr_code(4096, 12288)


def measure(name, snr_db, frames, **changes):
    return (
        run_link(load_scenario(name, **changes), snr_db, frames=frames, count_raw=False)
        .users[0]
        .decoded
    )


def test_the_mapper_gives_the_papers_table():
    antennas, _ = run_block(noma.sm_mapper(2, "4qam"), [[0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 1, 1]], "cc")
    assert np.allclose(
        np.array(antennas) * 2**0.5, [[-1 - 1j, -1 + 1j, 1 - 1j, 0], [0, 0, 0, 1 + 1j]]
    )
    assert mapping.spatial_modulation().map([np.zeros(12288)], CODE).shape == (8, 1756)


@pytest.mark.parametrize("changes", [{}, {"k_factor": 1, "correlation": 0.4}], ids=str)
def test_uncoded_ber_lies_under_the_union_bound_and_meets_it(changes):
    changes |= {
        "code": "none",
        "hold": 1,
        "tx_antennas": 4,
        "modulation": "qpsk",
        "llrs": "max-log",
    }
    system = load_scenario("sm", **changes).system
    low, high = (
        measure("sm", db, frames, **changes).ber
        / system.analyse("ber", 1, np.array(db))["union bound"]
        for db, frames in ((2, 200), (17, 20_000))
    )
    assert low < 0.8 < high < 1.15


def test_the_outage_is_the_computed_one_and_the_code_is_within_1_5_db():
    outage = theory.information_outage(
        mapping.spatial_modulation(), 1, 7 / 3, [0, 1, 2], theory.Fading(4)
    )
    assert outage == pytest.approx([0.81, 0.37, 0.09], abs=0.06)
    assert measure("sm", 1, 100).fer > 0.37
    assert measure("sm", 2.5, 300).fer < 0.37 and measure("sm", 3.5, 500).fer < 0.09


@pytest.mark.parametrize(
    ("csi", "limits"),
    [("pilots", (-13, -18.7)), ("ijcedd-vbl", (-19.5, -31.6)), ("soft", (-24, -32.6))],
)
def test_estimation_errors_are_the_computed_ones(csi, limits):
    errors = load_scenario("sm", csi=csi).system.analyse("estimation", 1, np.array([4, 10]))[
        "estimation error"
    ]
    assert errors == pytest.approx(limits, abs=1.5)


@pytest.mark.parametrize("method", ["soft", "ijcedd"])
@pytest.mark.parametrize(
    "points",
    [
        mapping.spatial_modulation(4, "8psk"),
        mapping.noma_sm(2, modulations="qpsk"),
        mapping.phase_rotated(),
    ],
    ids=repr,
)
def test_a_round_equals_the_formula(points, method, every_target, rng):
    tx = points.tx_antennas
    sent = estimation.insert_pilots(
        points.points[rng.integers(0, len(points.points), 101)].T, 101, tx
    )
    samples, _ = propagate(sent, rx_antennas=2, snr_db=10, hold=999)
    first = samples[:, :tx] / 1.1
    metrics = -(abs(samples[:, tx:, None] - (first @ points.points.T)[:, None]) ** 2).sum(0) / 0.1
    chances = np.exp((metrics - metrics.max(1, keepdims=True)) * (1 if method == "soft" else 1e9))
    chances /= chances.sum(1, keepdims=True)
    expected = (samples[:, :tx] + samples[:, tx:] @ (chances @ points.points).conj()) / (
        1.1 + (chances @ abs(points.points) ** 2).sum(0)
    )
    assert np.allclose(
        estimation.estimate(points, samples, 0.1, 101, pilots=tx, method=method, rounds=1)[0],
        expected,
        atol=1e-4,
    )


def test_soft_estimation_costs_under_0_3_db():
    assert (
        measure("sm", 3.3, 1000, csi="soft").fer
        < measure("sm", 3, 1000).fer
        < measure("sm", 3.3, 300, csi="pilots").fer
    )


@pytest.mark.parametrize("max_items", [7, None])
def test_the_pilot_blocks_equal_their_kernels_and_keep_tags_and_tail(max_items, rng):
    points = mapping.spatial_modulation(2, "qpsk")
    symbols = points.map([rng.integers(0, 2, 3 * 1030)])
    sent, tags = run_block(
        noma.pilot_inserter(2, 100, 4), symbols, "cc", max_items, [tag(100, "mark", 1)]
    )
    assert np.array_equal(sent, estimation.insert_pilots(symbols, 100, 4)) and tags == [
        (108, "mark", 1)
    ]
    samples = (gaussian(rng, 2, 2) @ sent + 0.1 * gaussian(rng, 2, 1074)).astype(np.complex64)
    block = noma.channel_estimator(points, 100, pilots=4, rx_antennas=2)
    (*data, state), tags = run_block(
        block, samples, "ccc", max_items, [tag(0, "noise_power", 0.01), tag(108, "mark", 1)]
    )
    assert np.array_equal(data, samples[:, np.arange(1074) % 104 >= 4]) and tags[1] == (
        100,
        "mark",
        1,
    )
    assert np.array_equal(
        state[:-4], estimation.estimate(points, samples[:, :1040], 0.01, 100, pilots=4).ravel()
    )


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("v2v", {}),
        ("noma-sm", {}),
        ("phase-rotated", {"speed_kmh": 120, "code": "nr:200,600", "k_factor": 5}),
    ],
)
@pytest.mark.parametrize("csi", estimation.METHODS)
def test_estimators_track_a_moving_channel_and_pilots_count(name, changes, csi):
    perfect, estimated = (load_scenario(name, csi=method, **changes) for method in ("perfect", csi))
    results = [run_link(scenario, 20, frames=100) for scenario in (perfect, estimated)]
    assert results[1].users[-1].decoded.fer <= results[0].users[-1].decoded.fer + 0.03
    overhead = results[1].symbols / results[0].symbols
    assert overhead > 1.03 and results[1].ebn0_db - results[0].ebn0_db == pytest.approx(
        10 * np.log10(overhead), abs=0.01
    )


def test_the_sources_bits_and_the_relays_are_the_codeword(rng):
    messages = rng.integers(0, 2, (3, 4096))
    (first,), _ = run_block(noma.ldpc_encoder(ldpc.split_code(CODE)[0]), [messages.ravel()], "b")
    (second,), _ = run_block(noma.relay(CODE), [8.0 * first - 4], "b")
    assert np.array_equal(first, ldpc.nr_code(4096, 4480).encode(messages).ravel())
    assert np.array_equal(
        np.hstack([first.reshape(3, 4480), second.reshape(3, 7808)]), CODE.encode(messages)
    )


def test_the_relay_gains_0_7_db():
    assert measure("sm-relay", 2.8, 2000).fer < measure("sm", 3.5, 2000).fer


def test_with_a_bad_first_hop_only_checked_forwarding_has_no_floor():
    assert measure("sm-relay", 8, 300, relay_snr_db=2, forward="always").fer > 0.05
    assert measure("sm-relay", 8, 300, relay_snr_db=2).fer == 0


def test_a_silent_relay_leaves_the_direct_link():
    assert measure("sm-relay", 2, 200, relay_snr_db=-20).frame_errors == pytest.approx(
        measure("sm", 2, 200).frame_errors, abs=8
    )


def test_the_coded_estimate_is_the_closed_form_for_a_repetition_code():
    code, bpsk = ldpc.Code.from_matrix([[1, 1, 0], [0, 1, 1]]), mapping.superposition([1])
    assert theory.coded_union_estimate(code, bpsk, 10, 1) == pytest.approx(
        (1 - (30 / 31) ** 0.5) / 2
    )
    direct, relayed = (
        theory.coded_union_estimate(
            ldpc.nr_code(100, 300), mapping.spatial_modulation(2, "qpsk"), 10, 2, gain
        )
        for gain in (None, 1)
    )
    assert 0 < relayed < direct


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("sm", {"tx_antennas": 6}, "power of two, not 6"),
        ("sm", {"csi": "soft", "pilots": 4}, "multiple of the 8 transmit antennas"),
        ("sm-relay", {"code": "tanner:87,4,6,2,17"}, "cannot be split"),
        ("sm-relay", {"code": "nr:4096,4400"}, "cannot be split"),
        ("sm-relay", {"code": "none"}, "cannot be split"),
        ("phase-rotated", {"csi": "pilots"}, "set hold"),
    ],
)
def test_impossible_links_are_refused(name, changes, cause):
    with pytest.raises(ValueError, match=cause):
        load_scenario(name, **changes)
