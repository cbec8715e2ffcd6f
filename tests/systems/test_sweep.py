# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, command, command_json, wait_until

from gnuradio.noma import ldpc
from gnuradio.noma.blocks.measure import Counts
from gnuradio.noma.links import load_scenario
from gnuradio.noma.sweep import ber_interval, load_results, plot, run_sweep
from gnuradio.noma.sweep.ranges import parse_range

LONG = "sweep v2v --snr -2:4:2 --errors 300 --max-frames 15000 --no-plots --out"
SMALL = {"errors": 20, "max_frames": 500, "plots": False, "jobs": 2}


def counts(results):
    return [
        (curve.label, point.value, point.users)
        for curve in results.curves
        for point in curve.points
    ]


def saved_pieces(folder):
    path = Path(folder, "pieces.jsonl")
    return path.read_text().count("\n") if path.exists() else 0


@contextmanager
def started(arguments, **options):
    with subprocess.Popen(
        arguments, text=True, **{"stderr": subprocess.DEVNULL, **options}
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def one_job(tmp_path_factory):
    return command_json(f"{LONG} {tmp_path_factory.mktemp('one')} --jobs 1")


def test_two_jobs_give_one_jobs_counts(one_job):
    assert command_json(f"{LONG} out --jobs 2") == one_job
    assert [point["snr_db"] for point in one_job["points"]] == [-2, 0, 2, 4]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_counts(one_job, stop):
    with started(["gr-noma", *LONG.split(), "out"], stderr=subprocess.PIPE) as process:
        wait_until(lambda: saved_pieces("out") >= 2)
        process.send_signal(signal.SIGSTOP)
        assert "another sweep is running" in command(f"{LONG} out", status=2).stderr
        process.send_signal(stop)
        process.send_signal(signal.SIGCONT)
        assert process.communicate(timeout=30)[1] == (
            "gr-noma: interrupted\n" if stop == signal.SIGINT else ""
        )
    kept = Path("out/pieces.jsonl").read_text()
    assert command_json(f"{LONG} out") == one_job
    assert Path("out/pieces.jsonl").read_text().startswith(kept)


def test_a_lost_local_worker_is_replaced(one_job):
    with started(["gr-noma", *LONG.split(), "out", "--json"], stdout=subprocess.PIPE) as process:
        wait_until(lambda: saved_pieces("out") >= 2)
        worker = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()[0]
        subprocess.run(["bash", "-c", f"kill -9 {worker}"], check=True)
        assert json.loads(process.communicate(timeout=120)[0]) == one_job


def test_a_full_disk_loses_only_the_piece_in_flight(one_job):
    # The scheduler's buffers count as files, so the limit is set on the parent alone.
    with started(["gr-noma", *LONG.split(), "out"], stderr=subprocess.PIPE) as process:
        wait_until(lambda: saved_pieces("out") >= 1)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (2500, 2500))
        assert "will resume" in process.communicate(timeout=120)[1]
    assert command_json(f"{LONG} out") == one_job


def test_a_cluster_that_loses_a_worker_gives_the_same_counts(one_job):
    pytest.importorskip("distributed")
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        str(Path("s.json").resolve()),
    ]
    worker = [
        sys.executable,
        "-m",
        "distributed.cli.dask_worker",
        *local,
        "--no-nanny",
        "--nthreads",
        "1",
    ]
    Path("elsewhere").mkdir()
    with started([sys.executable, "-m", "distributed.cli.dask_scheduler", *local, "--port", "0"]):
        wait_until(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        address = json.loads(Path("s.json").read_text())["address"]
        with started(worker, cwd="elsewhere") as doomed, started(worker, cwd="elsewhere"):
            with started(
                ["gr-noma", *LONG.split(), "out", "--json", "--scheduler", address],
                stdout=subprocess.PIPE,
            ) as sweep:
                wait_until(lambda: saved_pieces("out") >= 4)
                doomed.kill()
                assert json.loads(sweep.communicate(timeout=200)[0]) == one_job
            ldpc.save_code(ldpc.tanner_code(31, 3, 5, 2, 5), "h.alist")
            travelling = "sweep awgn --set code=h.alist --ebn0 1 --no-plots --out"
            assert command_json(f"{travelling} far --scheduler {address}") == command_json(
                f"{travelling} near"
            )


def test_an_extended_run_equals_a_fresh_one():
    run_sweep("v2v", "a", [0, 2], **SMALL)
    more = SMALL | {"errors": 60, "max_frames": 3000}
    assert (
        counts(run_sweep("v2v", "a", [0, 1, 2], **more))
        == counts(run_sweep("v2v", "b", [0, 1, 2], **more))
        == counts(load_results("a"))
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("--set rx_antennas=3", "rx_antennas = 2, not 3"),
        ("--seed 1", "seed 0, not 1"),
        ("--curve rx_antennas=3", "none of which"),
    ],
)
def test_a_different_sweep_is_refused_with_nothing_changed(change, cause):
    run_sweep("v2v", "out", 0, **SMALL)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    assert cause in command(f"sweep v2v --snr 0 --out out {change}", status=2).stderr
    assert before == {path: path.read_bytes() for path in Path("out").iterdir()}


def test_points_stop_at_their_errors_and_curves_when_none_are_left():
    points = run_sweep("awgn", "out", ebn0_db=[-1, 3, 4, 5], **SMALL).curves[0].points
    assert [point.value for point in points] == [-1, 3]
    assert 20 <= points[0].users[0].frame_errors < 500 == points[1].users[0].frames


def test_a_point_that_was_reported_stays_in_the_folder():
    run_sweep("awgn", "out", ebn0_db=[3, 4], **SMALL)
    run_sweep("awgn", "out", ebn0_db=5, **SMALL)
    assert [point.value for point in load_results("out").curves[0].points] == [3, 5]


@pytest.mark.parametrize(
    "options", [{"over": ("code", ["h.qc", "none"])}, {"curves": {"": {"code": "h.qc"}}}]
)
def test_a_changed_matrix_file_is_refused(options):
    ldpc.save_code(ldpc.tanner_code(31, 3, 5, 2, 5), "h.qc")
    run_sweep("awgn", "out", 0, **options, **SMALL)
    ldpc.save_code(ldpc.tanner_code(61, 3, 5, 9, 13), "h.qc")
    with pytest.raises(ValueError, match=r"an earlier h\.qc"):
        run_sweep("awgn", "out", 0, **options, **SMALL)


def test_curves_over_a_key_reach_the_csv_and_the_plots():
    command(
        "sweep v2v --snr 0 --over rx_antennas=1:3:1 --curve code=none "
        "--curve access=orthogonal --max-frames 200 --out out"
    )
    rows = list(csv.DictReader(Path("out/results.csv").read_text().splitlines()))
    assert len(rows) == 2 * 3 * 2
    assert all(
        float(row["ber_low"]) <= int(row["bit_errors"]) / int(row["bits"]) <= float(row["ber_high"])
        for row in rows
    )
    assert Path("out/ber.pdf").read_bytes().startswith(b"%PDF")
    command("plot out out --metric throughput --users 2 --out both.png")
    assert Path("both.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_has_theory_and_bounds():
    results = run_sweep(
        "awgn", "out", ebn0_db=[4, 16], curves={"uncoded": {"code": "none"}}, **SMALL
    )
    axes = plot([results]).axes[0]
    assert [text.get_text() for text in axes.get_legend().texts] == [
        "uncoded",
        "theory: exact",
        "no errors: upper bound",
    ]
    assert axes.get_yscale() == "log"


def test_intervals_cover_the_truth_when_errors_come_in_bursts(rng):
    covered = 0
    for _ in range(300):
        errors = (rng.random(2000) < 0.02) * rng.integers(1, 200, 2000)
        wrong = np.count_nonzero(errors)
        low, high = ber_interval(
            Counts(2000, 2_000_000, errors.sum(), wrong, 2000, (errors**2).sum(), wrong)
        )
        covered += low < 0.002 < high
    assert 276 <= covered < 300


def test_format_1_still_opens_and_resumes():
    shutil.copytree(ROOT / "tests/data/sweep-1", "old")
    stored = [
        json.loads(line)["users"] for line in Path("old/pieces.jsonl").read_text().splitlines()
    ]
    assert [
        [vars(user) for user in point.users] for point in load_results("old").curves[0].points
    ] == stored
    assert len(run_sweep("v2v", "old", [0, 1, 2], **SMALL).curves[0].points) == 3


def test_ranges_include_their_end_exactly():
    assert parse_range("x", "-0.3:0:0.1") == [-0.3, -0.2, -0.1, 0]
    for text in ("0:1:0", "1:0:1", "0:1", "0:1e9:1", "a", "nan"):
        with pytest.raises(ValueError, match="x must"):
            parse_range("x", text)


@pytest.mark.parametrize(
    ("name", "keys", "fault"),
    [
        ("relay", {"relay_snr_db": 5, "hold": 5000}, "met another fade"),
        ("uplink", {"code": "none"}, "cancelled nothing"),
        ("relay-by-frame", {"relay_snr_db": 5}, None),
    ],
)
def test_a_corrected_sweep_opens_and_plots_but_is_not_extended(name, keys, fault):
    """The folders were made by release 0.1.0."""
    shutil.copytree(ROOT / f"tests/data/sweep-1-{name}", "old")
    stored = {path: path.read_bytes() for path in Path("old").iterdir()}
    scenario = load_scenario("uplink" if name == "uplink" else "sm-relay", **keys)
    if fault is None:
        fresh, extended = (
            run_sweep(scenario, out, [0, 1], max_frames=40) for out in ("new", "old")
        )
        assert [p.users[0].frame_errors for p in extended.curves[0].points] == [
            p.users[0].frame_errors for p in fresh.curves[0].points
        ]
        return
    with pytest.raises(ValueError, match=f"{fault}.*choose a new folder"):
        run_sweep(scenario, "old", [0, 1], max_frames=40)
    assert {path: path.read_bytes() for path in Path("old").iterdir()} == stored
    assert fault in command("plot old --out old.png").stderr and Path("old.png").exists()
    for frames in (20, 40):
        run_sweep(scenario, "new", [0], max_frames=frames, plots=False)


def test_a_curve_cannot_set_the_key_that_is_swept():
    line = "sweep v2v --snr 0 --over rx_antennas=1,2 --curve rx_antennas=4 --out out"
    assert "a curve cannot set rx_antennas" in command(line, status=2).stderr


def test_labels_stay_text():
    labels = ["=1+1", "@x", "-3", "cost $x^$", "_first", "$E_b$", "a\rb"]
    results = run_sweep("awgn", "out", [-6], curves={label: {} for label in labels}, max_frames=1)
    with open("out/results.csv", newline="") as file:
        cells = [row["curve"] for row in csv.DictReader(file)]
    assert cells == ["'=1+1", "'@x", *labels[2:-1], "a\nb"]
    shown = [text.get_text() for text in plot([results]).axes[0].get_legend().get_texts()]
    assert shown[:6] == [*labels[:3], r"cost \$x^\$", "\N{ZERO WIDTH SPACE}_first", "$E_b$"]
