# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst modem, from a recording to checked bytes and back."""

import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from gnuradio import digital

from ..links import load_scenario
from ..radio import receive, transmit
from .timing import Row, best_seconds, block_rate, noise


def rows() -> Iterator[Row]:
    def synchroniser() -> object:
        return digital.symbol_sync_cc(digital.TED_GARDNER, 2, 0.045, 1.0, 1.0, 1.5, 1)

    rate = block_rate(synchroniser, noise(4096), 4 * 10**6)
    stock = Row("stock digital.symbol_sync_cc", rate, "samples")
    yield stock
    scenario = load_scenario("v2v")
    with tempfile.TemporaryDirectory() as folder:
        data, air, nowhere = (Path(folder, name) for name in ("data", "air.cf32", "nowhere.cf32"))
        data.write_bytes(os.urandom(200_000))
        nowhere.symlink_to(os.devnull)
        transmit(scenario, [data, data], air)
        clean = np.fromfile(air, np.complex64)
        hiss = noise(len(clean)) * np.float32(clean.std() * (2 / 10**1.7) ** 0.5)
        millions = len(clean) / 1e6

        def timed(name: str, job: Callable[[], object]) -> Row:
            return Row(name, millions / best_seconds(job), "samples", stock)

        def hear(user: int, is_whole: bool) -> None:
            if receive(scenario, user, air, os.devnull).is_whole != is_whole:
                raise RuntimeError("the benchmark's recording did not decode as it should")

        yield timed("tx v2v", lambda: transmit(scenario, [data, data], nowhere))
        (clean * np.exp(0.03j * np.arange(len(clean))) + hiss).astype(np.complex64).tofile(air)
        yield timed("rx v2v, near user, 17 dB, no gaps", lambda: hear(1, True))
        yield timed("rx v2v, far user, 17 dB, no gaps", lambda: hear(2, True))
        hiss.tofile(air)
        yield timed("rx v2v, searching noise", lambda: hear(1, False))
