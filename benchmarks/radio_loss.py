# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that the burst modem costs at a frame error rate of 1e-2, against the ideal link.

The air has the greatest carrier and clock offsets, DC and an inverted spectrum, but no echo.
It is heard at 2 samples per symbol, and again at 4.096 through the resampler.

./run exec python3 benchmarks/radio_loss.py
"""

import importlib
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal
from thresholds import needed_snr

from gnuradio import noma

BURSTS = 400
SYMBOL_RATE = 500e3
CARRIER = 0.15
SCENARIO = noma.links.load_scenario("v2v", rx_antennas=1, k_factor="inf", distances=[1, 1])


class Air:
    def __init__(self, path: Path, sample_rate: int) -> None:
        sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
        impair = importlib.import_module("impairments").impair
        noma.radio.transmit_test(SCENARIO, path, bursts=BURSTS)
        parts = []
        for index, part in enumerate(np.split(np.fromfile(path, np.complex64).conj(), 20)):
            part = impair(part, np.random.default_rng(index), 200, 0, echo=None, dc_db=-200)
            part = signal.resample_poly(part, sample_rate, 10**6, window=("kaiser", 9))
            parts.append(part * np.exp(2j * np.pi * CARRIER * np.arange(len(part))))
        level = noma.burst_transmitter(noma.radio.Modem(SCENARIO).format).gain()
        self._clean: Any = (np.concatenate(parts) + 0.1 * level).astype(np.complex64)
        noise = np.random.default_rng(1).standard_normal(2 * len(self._clean), np.float32)
        scale = level * np.sqrt(sample_rate / SYMBOL_RATE / 2)
        self._noise = noise.view(np.complex64) * np.float32(scale)
        self._path = path
        self._tuning = noma.radio.Tuning(sample_rate=sample_rate, symbol_rate=SYMBOL_RATE)

    def error_rate(self, user: int, snr_db: float) -> float:
        """A burst that is missed counts all its frames as errors."""
        (self._clean + self._noise * np.float32(10 ** (-snr_db / 20))).tofile(self._path)
        result = noma.radio.receive_test(SCENARIO, self._path, self._tuning)
        share_seen = (result.found + result.missed) / BURSTS
        return float(1 - share_seen * (1 - result.users[user - 1].counts.fer))


def ideal(user: int, snr_db: float) -> float:
    result = noma.links.run_link(SCENARIO, snr_db, frames=64 * BURSTS)
    return float(result.users[user - 1].decoded.fer)


def main() -> None:
    best = {user: needed_snr(partial(ideal, user), -2, 6) for user in (1, 2)}
    for sample_rate in (1_000_000, 2_048_000):
        with tempfile.TemporaryDirectory() as folder:
            air = Air(Path(folder, "air.cf32"), sample_rate)
            for user, least in best.items():
                ours = needed_snr(partial(air.error_rate, user), -2, 6)
                print(
                    f"{sample_rate / SYMBOL_RATE:g} samples per symbol, user {user}: "
                    f"ideal {least:.2f} dB, over the air {ours:.2f} dB, loss {ours - least:.2f} dB"
                )


if __name__ == "__main__":
    main()
