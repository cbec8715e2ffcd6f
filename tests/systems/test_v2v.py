# SPDX-License-Identifier: GPL-3.0-or-later
import math
import os
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_rate, command, command_json
from scipy import stats

from gnuradio.noma.links import load_scenario, run_link


def counts(name, snr_db, frames, seed=0, **changes):
    return [
        user.decoded
        for user in run_link(load_scenario(name, **changes), snr_db, frames=frames, seed=seed).users
    ]


def rayleigh_mrc(snr, branches):
    mu = math.sqrt(snr / (1 + snr))
    return ((1 - mu) / 2) ** branches * sum(
        math.comb(branches - 1 + i, i) * ((1 + mu) / 2) ** i for i in range(branches)
    )


UNCODED = {"code": "none", "k_factor": 0, "doppler": 0}


def test_uncoded_awgn_follows_the_q_function():
    (user,) = command_json("link awgn --set code=none --ebn0 4 --frames 1000")["users"]
    assert_rate(user["bit_errors"], user["bits"], stats.norm.sf(math.sqrt(2 * 10**0.4)))


@pytest.mark.parametrize(
    ("antennas", "combining", "branches"),
    [(1, "mrc", 1), (2, "mrc", 2), (4, "mrc", 4), (4, "sum", 1)],
)
def test_one_user_follows_the_diversity_formula(antennas, combining, branches):
    (user,) = counts(
        "v2v", 2, 1000, powers=1, distances=1, rx_antennas=antennas, combining=combining, **UNCODED
    )
    assert_rate(user.bit_errors, user.bits, rayleigh_mrc(10**0.2, branches))


def test_two_users_follow_the_closed_form_of_symbol_sic():
    near, far = counts("v2v", 3, 2000, receiver="symbol-sic", llrs="max-log", **UNCODED)
    a, b = 0.5, math.sqrt(0.75)

    def past(distance, gain):
        return rayleigh_mrc(distance**2 * gain * 10**0.3, 2)

    assert_rate(far.bit_errors, far.bits, (past(b - a, 1) + past(b + a, 1)) / 2)
    crossings = (
        2 * past(a, 16)
        + past(b - a, 16)
        - past(b + a, 16)
        - past(2 * b - a, 16)
        + past(2 * b + a, 16)
    )
    assert_rate(near.bit_errors, near.bits, crossings / 2)


def test_codeword_sic_beats_joint_ml_which_beats_symbol_sic():
    rates = [
        counts("v2v", 3, 1500, receiver=receiver, distances="1,1", doppler=0, k_factor=0)[0].fer
        for receiver in ("codeword-sic", "joint-ml", "symbol-sic")
    ]
    assert rates[0] * 1.2 < rates[1] < rates[2]


def test_eight_users_with_their_own_codes_and_modulations_are_error_free():
    powers = 5.0 ** np.arange(8)
    users = counts(
        "v2v",
        80,
        5,
        powers=powers / powers.sum(),
        distances=list(range(1, 9)),
        user_order="ranked",
        hold="frame",
        modulations="16qam,qpsk,bpsk,qpsk,bpsk,bpsk,qpsk,bpsk",
        code1="nr:8448,25344",
        code3="none",
        code8="nr:100,333",
    )
    assert all(user.frames >= 5 and user.bit_errors == 0 for user in users)


def test_counts_depend_on_the_seed_alone():
    runs = [counts("v2v", 2, 300, seed, code1="nr:300,700") for seed in (5, 5, 6)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize("sizes", [(0, 0), (0, 1), (20_000, 181)])
@pytest.mark.parametrize("code", ["none", "tanner:87,4,6,2,17"])
def test_files_arrive_exactly(sizes, code):
    for name, size in zip("ab", sizes, strict=True):
        Path(name).write_bytes(os.urandom(size))
    command(f"link v2v --snr 50 --set code={code} --send a --send b --out out")
    assert [Path(f"out/user{i}.bin").read_bytes() for i in (1, 2)] == [
        Path(name).read_bytes() for name in "ab"
    ]


def test_lost_frames_are_named_and_the_rest_is_kept():
    Path("a").write_bytes(data := os.urandom(5000))
    done = command("link v2v --snr 3 --send a --send a --out out", status=1)
    wrong = np.unpackbits(np.frombuffer(data, np.uint8) ^ np.fromfile("out/user2.bin", np.uint8))
    assert 0 < wrong.mean() < 0.1
    assert f"user 2 lost frames {wrong.argmax() // 181}" in done.stderr


def test_the_main_job_delivers_both_files():
    assert command("demo").stdout.count("bytes match") == 2
