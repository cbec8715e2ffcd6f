# SPDX-License-Identifier: GPL-3.0-or-later
"""The uplink receiver's iteration beside the tests' numpy version, and how it grows.

./run exec python3 benchmarks/uplink.py
"""

import importlib
import sys
from pathlib import Path

import numpy as np

from gnuradio import noma
from gnuradio.noma.bench.timing import best_seconds
from gnuradio.noma.bench.uplink import iteration_seconds

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    reference = importlib.import_module("reference")
    code, rng = noma.ldpc.MuIraCode("A", 4096), np.random.default_rng(0)
    orders = np.array([noma.uplink.interleaver(code, user) for user in range(1, 9)])
    steps = reference.uplink_iterations(
        code, orders, rng.normal(size=(code.n, 8, 8)), rng.normal(0, 5, (code.n, 8)), 20
    )
    slow, fast = best_seconds(lambda: next(steps)), iteration_seconds(code, 8, 250)
    print(
        f"code A, 8 users: {fast * 1e3:.2f} ms; numpy {slow * 1e3:.0f} ms, "
        f"{slow / fast:.0f} times as long"
    )
    for k, users in ((2048, 8), (8192, 8), (4096, 16), (4096, 32), (4096, 64)):
        seconds = iteration_seconds(noma.ldpc.MuIraCode("A", k), users, 60)
        print(
            f"k = {k}, {users} users: {seconds * 1e3:.2f} ms, "
            f"{seconds / k / users * 1e9:.0f} ns per message bit"
        )
