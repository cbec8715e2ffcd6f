"""A cluster that is not as it should be gets one line. Its workers are real ones."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from helpers import command, wait_until

from gnuradio.noma.sweep import cluster, run_sweep

pytest.importorskip("distributed")
OLDER_DASK = """
from distributed import versions
real = versions.get_package_info
versions.get_package_info = lambda packages: real(packages) | {"dask": "2021.1.0"}
"""
SWEEP = "sweep awgn --ebn0 1 --max-frames 10 --out out --no-plots --scheduler"


@contextmanager
def dask(part, *options, first=""):
    """Run a scheduler or a worker, after the Python statements `first`."""
    start = f"{first}\nfrom distributed.cli.dask_{part} import main; main()"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    arguments = [*local, "--scheduler-file", "s.json", *options]
    with subprocess.Popen(
        [sys.executable, "-c", start, *arguments], stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(first=""):
    return dask("worker", "--no-nanny", "--nthreads", "1", first=first)


@pytest.fixture
def address():
    without = "import sys; sys.modules['gnuradio'] = None"  # a scheduler needs no gr-noma
    with dask("scheduler", "--port", "0", first=without):
        wait_until(lambda: os.path.exists("s.json") and Path("s.json").read_text().endswith("}"))
        yield json.loads(Path("s.json").read_text())["address"]


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        ("import sys; sys.modules['gnuradio'] = None", "has no gr-noma"),
        ("from gnuradio import noma; noma.__version__ = '0.1.0'", "has gr-noma 0.1.0, and this is"),
        (OLDER_DASK, "has Dask 2021.1.0, and this machine has"),
    ],
)
def test_an_unsuitable_worker_is_named(first, cause, address):
    with worker(first):
        (line,) = command(f"{SWEEP} {address}", status=2).stderr.splitlines()
    assert cause in line
    assert not Path("out/pieces.jsonl").read_text()


def test_losing_the_last_worker_ends_the_sweep(address, monkeypatch):
    with ExitStack() as stack:
        stack.enter_context(worker())

        def lose_it(results):
            if results.curves[0].points[0].pieces:
                monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 1)
                stack.close()

        with pytest.raises(ValueError, match="has no workers left; the same command resumes"):
            run_sweep(
                "awgn", "out", ebn0_db=3, max_frames=10**9, scheduler=address, progress=lose_it
            )


@pytest.mark.parametrize("study", ["sweep", "rates"])
def test_rare_points_are_the_same_on_a_cluster(study, address):
    line = f"{study} textbook --snr 50 --rare --precision 0.03 --no-plots --out"
    with worker():
        command(f"{line} far --scheduler {address}")
    command(f"{line} near --jobs 1")
    assert len(Path("far/pieces.jsonl").read_text().splitlines()) > 1
    assert Path("far/results.csv").read_text() == Path("near/results.csv").read_text()
