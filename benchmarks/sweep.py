# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep beside one long link, on one core and on two; and a link beside its decoder.

./run exec python3 benchmarks/sweep.py
"""

import json
import resource
import subprocess
import tempfile
import time

from gnuradio import noma
from gnuradio.noma.bench.ldpc import decoder_rate

FRAMES = 200_000


def run(command: str) -> tuple[float, str]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as folder:
        output = subprocess.check_output(["gr-noma", *command.split()], cwd=folder, text=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, output


def clock_seconds(command: str) -> float:
    started = time.perf_counter()
    run(command)
    return time.perf_counter() - started


if __name__ == "__main__":
    link = f"link awgn --ebn0 1 --frames {FRAMES} --json"
    sweep = f"sweep awgn --ebn0 1 --max-frames {FRAMES} --errors {FRAMES} --out out"
    links, sweeps = zip(*((run(link), run(sweep)) for _ in range(3)), strict=True)
    print(
        f"sweep, with its plots: {min(sweeps)[0] / min(links)[0]:.2f} "
        f"times the link's {min(links)[0]:.1f} s"
    )
    one, two = (
        min(clock_seconds(f"{sweep} --jobs {jobs} --no-plots") for _ in range(2)) for jobs in (1, 2)
    )
    print(
        f"by the clock, two jobs are {one / two:.2f} times as fast as one, which takes {one:.1f} s"
    )
    whole = FRAMES * 4096 / min(json.loads(output)["cpu_seconds"] for _, output in links) / 1e6
    bare = decoder_rate(noma.ldpc.Decoder(noma.ldpc.nr_code(4096, 12288)), 1)
    print(f"link: {whole:.1f} Mbit/s, {whole / bare:.2f} of the bare decoder's {bare:.1f}")
