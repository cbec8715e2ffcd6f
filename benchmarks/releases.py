# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time of whole jobs here and in another checkout, such as an earlier release's, in turn.

./run exec python3 benchmarks/releases.py OTHER_CHECKOUT
"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from gnuradio import noma
from gnuradio.noma.bench.timing import best_seconds, noise
from gnuradio.noma.links import load_scenario, run_link
from gnuradio.noma.radio import receive, transmit

RUNS = 3


def link(name: str, keys: dict[str, Any], **options: Any) -> float:
    scenario = load_scenario(name, **keys)
    return float(min(run_link(scenario, **options).cpu_seconds for _ in range(RUNS)))


def receiver() -> float:
    """Bursts with no gaps, at 17 dB and off their frequency."""
    with tempfile.TemporaryDirectory() as folder:
        data, air = Path(folder, "data"), Path(folder, "air.cf32")
        data.write_bytes(os.urandom(400_000))
        transmit("v2v", [data, data], air)
        clean = np.fromfile(air, np.complex64)
        hiss = noise(len(clean)) * np.float32(clean.std() * (2 / 10**1.7) ** 0.5)
        (clean * np.exp(0.03j * np.arange(len(clean))) + hiss).astype(np.complex64).tofile(air)
        times = []
        for _ in range(RUNS):
            started = time.process_time()
            if not receive("v2v", 1, air, os.devnull).is_whole:
                raise SystemExit("the recording did not decode")
            times.append(time.process_time() - started)
    return min(times)


def decoder(k: int, n: int) -> float:
    mean = 4 * k / n * 10**0.2
    llrs = np.random.default_rng(0).normal(-mean, (2 * mean) ** 0.5, (2**17 // n * 8, n))
    own = noma.ldpc.Decoder(noma.ldpc.nr_code(k, n), max_iterations=6, early_stop=False)
    return float(best_seconds(partial(own.decode, llrs.astype(np.float32)), 0.1))


CODE_F = {"code": "mu-ira:F,4096", "users": 64}
JOBS: dict[str, Callable[[], float]] = {
    "awgn": partial(link, "awgn", {}, ebn0_db=1, frames=6000),
    "v2v": partial(link, "v2v", {}, snr_db=6, frames=40_000),
    "sm": partial(link, "sm", {}, snr_db=4, frames=3000),
    "sm, soft": partial(link, "sm", {"csi": "soft"}, snr_db=4, frames=600),
    "sm, ijcedd-vbl": partial(link, "sm", {"csi": "ijcedd-vbl"}, snr_db=4, frames=600),
    "uplink, A": partial(link, "uplink", {}, ebn0_db=-8.5, frames=10),
    "uplink, F": partial(link, "uplink", CODE_F, ebn0_db=-6.3, frames=2),
    "rx v2v": receiver,
    **{
        f"nr:{k},{n}": partial(decoder, k, n)
        for k, n in ((8448, 25344), (4096, 12288), (8448, 9504), (520, 1560), (160, 480))
    },
}


def measure(checkout: Path, job: str, simd: str) -> tuple[float, float]:
    """Return the job's CPU seconds and its process's peak megabytes."""
    command = [str(checkout / "run"), "exec", "python3", __file__, "--job", job, "--simd", simd]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    seconds, megabytes = json.loads(subprocess.check_output(command, env=environment))
    return seconds, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, nargs="?")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--simd", default=noma.simd_target())
    parser.add_argument("--job", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        noma.set_simd_target(options.simd)
        seconds = JOBS[options.job]()
        print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))
        return
    if options.other is None:
        parser.error("name the other checkout")
    checkouts = options.other, Path(__file__).resolve().parents[1]
    for job in JOBS:
        turns = [
            [measure(own, job, options.simd) for own in checkouts] for _ in range(options.turns)
        ]
        there, here = np.min(turns, 0)
        print(
            f"{job:16} {there[0] / here[0]:5.2f} times as fast, in {here[0]:.4f} s; "
            f"{here[1]:.0f} MB against {there[1]:.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
