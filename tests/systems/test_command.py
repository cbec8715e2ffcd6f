# SPDX-License-Identifier: GPL-3.0-or-later
from pathlib import Path

import pytest
from helpers import command_json

from gnuradio.noma.cli.main import main
from gnuradio.noma.links import load_scenario
from gnuradio.noma.links.scenario import SCENARIOS


def refusal(line, capsys):
    assert main(line.split()) == 2
    error = capsys.readouterr().err
    assert error.count("\n") == 1
    return error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("lnk v2v", "Did you mean 'link'"),
        ("link v2", "Did you mean 'v2v'"),
        ("link v2v --frame 3", "Did you mean '--frames'"),
        ("link v2v --set rx_antenas=2", "Did you mean 'rx_antennas'"),
        ("link v2v --set receiver=joint", "Did you mean 'joint-ml'"),
        ("link v2v --set modulations=16qm", "Did you mean '16qam'"),
        ("link v2v --set powers=-0.25,1.25", "powers must be from 0 to 1"),
        ("link v2v --set powers=0.3,0.3", "powers must sum to 1"),
        ("link v2v --set powers=0.1,0.2,0.7", "distances must have one entry for each of the 3"),
        ("link v2v --set distances=9,1", "nearest first"),
        ("link v2v --set code=nr:600,500", "must be from 600"),
        ("link v2v --set code=absent.alist", "no file 'absent.alist'"),
        ("link v2v --set code3=none", "only 2 users"),
        ("link v2v --set k_factor", "KEY=VALUE"),
        ("link v2v --snr nan", "snr_db must be"),
        ("link v2v --snr 1 --ebn0 1", "not allowed with"),
        ("link v2v --frames 0", "frames must be from 1"),
        ("link v2v --send file", "one file for each of the 2 users"),
        ("link v2v --send file --send absent", "cannot read absent: No such file"),
        ("link v2v --send file --send .", "Is a directory"),
        ("link v2v --send file --send file --out file/out", "cannot make the folder file/out"),
        ("code info none", "no matrix"),
    ],
)
def test_bad_input_gets_one_clear_line(line, cause, capsys):
    Path("file").write_text("data")
    assert cause in refusal(line, capsys)


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_printed_scenario_loads_as_windows_saves_it(name, encoding, capsys):
    main(["scenario", name])
    Path("mine.toml").write_bytes(capsys.readouterr().out.replace("\n", "\r\n").encode(encoding))
    assert load_scenario("mine.toml") == load_scenario(name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('system = "v2v"\nrx_antennas = 0', "rx_antennas must be from 1 to 64"),
        ('system = "v2v"\nreceiver = joint-ml', "line 2"),
        ("rx_antennas = 2", "needs the key system"),
        ('version = 2\nsystem = "v2v"', "has version 2"),
    ],
)
def test_a_mistake_in_a_scenario_names_the_file(text, cause, capsys):
    Path("mine.toml").write_text(text)
    error = refusal("link mine.toml", capsys)
    assert "mine.toml: " in error and cause in error


def test_a_matrix_is_found_beside_its_scenario(capsys):
    Path("study").mkdir()
    main(["code", "tanner", "31", "3", "5", "--out", "study/h.qc"])
    main(["code", "convert", "study/h.qc", "study/h.alist"])
    Path("study/s.toml").write_text('system = "awgn"\ncode = "h.alist"')
    assert "girth 8" in capsys.readouterr().out
    assert load_scenario("study/s.toml").system.codes[0].circulant_size == 31


def test_code_info_gives_the_known_facts():
    facts = command_json("code info tanner:31,3,5,2,5 --picture h.png")
    assert [
        facts[key] for key in ("n", "k", "rank", "girth", "circulant", "distance_upper_bound")
    ] == [155, 64, 91, 8, 31, 20]
    assert facts["degrees"] == {"column": {"3": 155}, "row": {"5": 93}}
    assert Path("h.png").read_bytes().startswith(b"\x89PNG")
