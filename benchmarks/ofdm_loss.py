# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that OFDM bursts cost at a frame error rate of 1e-2, against `link` with the same
estimator, for the far user of v2v.

The air has the greatest carrier and clock offsets, DC and an inverted spectrum. Where it fades,
both have the same profile, and different draws of it.

./run exec python3 benchmarks/ofdm_loss.py
"""

import importlib
import math
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from thresholds import needed_snr

from gnuradio import noma

BURSTS = 600
CARRIER = 0.05
CASES = [
    ("11bd", "flat", "lmmse"),
    ("11bd", "flat", "ls"),
    ("11p", "flat", "tracked"),
    ("nr30", "flat", "lmmse"),
    ("11bd", "highway-nlos", "lmmse"),
    ("11bd", "highway-nlos", "ls"),
    ("11p", "highway-nlos", "tracked"),
    ("nr30", "highway-nlos", "lmmse"),
]


class Air:
    def __init__(self, scenario: noma.links.Scenario, path: Path) -> None:
        sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
        impair = importlib.import_module("impairments").impair
        noma.radio.transmit_test(scenario, path, bursts=BURSTS)
        bursts = noma.radio.Modem(scenario).format
        level = noma.burst_transmitter(bursts).gain()
        samples = np.fromfile(path, np.complex64)
        if scenario["profile"] != "flat":
            rate = noma.ofdm.grid_of(scenario["waveform"]).sample_rate
            samples = noma.ofdm.propagate(
                samples, scenario["profile"], sample_rate=rate, snr_db=math.inf
            )[0][0]
        parts = [
            impair(part.conj(), np.random.default_rng(index), 200, CARRIER, echo=None)
            for index, part in enumerate(np.split(samples, 20))
        ]
        self._clean: Any = np.concatenate(parts)
        noise = np.random.default_rng(1).standard_normal(2 * len(self._clean), np.float32)
        self._noise = noise.view(np.complex64) * np.float32(
            level / math.sqrt(2 * bursts.band_share)
        )
        self._scenario = scenario
        self._path = path

    def error_rate(self, snr_db: float) -> float:
        """A burst that is missed counts all its frames as errors."""
        (self._clean + self._noise * np.float32(10 ** (-snr_db / 20))).tofile(self._path)
        result = noma.radio.receive_test(self._scenario, self._path)
        share_seen = (result.found + result.missed) / BURSTS
        return float(1 - share_seen * (1 - result.users[1].counts.fer))


def ideal(scenario: noma.links.Scenario, snr_db: float) -> float:
    return float(noma.links.run_link(scenario, snr_db, frames=32 * BURSTS).users[1].decoded.fer)


def main() -> None:
    for grid, profile, csi in CASES:
        fading = {"k_factor": math.inf} if profile == "flat" else {"profile": profile}
        scenario = noma.links.load_scenario("v2v", waveform=grid, csi=csi, rx_antennas=1, **fading)
        least = needed_snr(partial(ideal, scenario), 0, 16)
        with tempfile.TemporaryDirectory() as folder:
            ours = needed_snr(Air(scenario, Path(folder, "air.cf32")).error_rate, 0, 16)
        print(
            f"{grid}, {profile}, {csi}: link {least:.2f} dB, over the air {ours:.2f} dB, "
            f"loss {ours - least:.2f} dB",
            flush=True,
        )


if __name__ == "__main__":
    main()
