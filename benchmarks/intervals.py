# SPDX-License-Identifier: GPL-3.0-or-later
"""How often the 95% intervals hold the truth, and how wide they are.

Each case is one user of uncoded BPSK in Rayleigh fading, through the real link. The true BER
is (1 - sqrt(g / (1 + g))) / 2 for a mean SNR of g. The true FER is an integral, or where no
closed form is known, the mean over all the seeds.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate, special

from gnuradio.noma.blocks.measure import Counts
from gnuradio.noma.links import Scenario, load_scenario, run_link
from gnuradio.noma.sweep import ber_interval, fer_interval

BITS = 1024
OFDM = {"waveform": "11bd", "profile": "epa"}
# The keys, and the SNR and the frames of each point.
CASES: dict[str, tuple[dict[str, Any], list[tuple[float, int]]]] = {
    "fast": ({}, [(50, 100), (45, 400), (40, 1200), (30, 500), (20, 1100)]),
    "block": ({"hold": "frame"}, [(40, 300), (30, 500), (30, 1800), (20, 1900), (10, 2200)]),
    "block, 1000": ({"hold": 1000}, [(30, 500), (20, 400), (20, 1900), (10, 1500)]),
    "block, 20480": ({"hold": 20480}, [(30, 1200), (20, 1200), (10, 200), (10, 2200), (10, 5000)]),
    "Doppler 1e-3": ({"doppler": 1e-3}, [(50, 200), (40, 300), (30, 1500), (10, 100), (10, 1000)]),
    "Doppler 1e-5": (
        {"doppler": 1e-5},
        [(40, 1200), (30, 1200), (20, 5000), (10, 200), (10, 2500)],
    ),
    "OFDM, frozen": (OFDM | {"hold": "frame"}, [(35, 100), (30, 500), (20, 300), (10, 1000)]),
    "OFDM, moving": (OFDM | {"doppler": 2e-3}, [(30, 100), (30, 1000), (20, 300), (10, 1000)]),
}


def true_fer(keys: dict[str, Any], snr: float, ber: float) -> float | None:
    if "doppler" in keys or "waveform" in keys or keys.get("hold") == 1000:
        return None
    if "hold" not in keys:
        return 1 - (1 - ber) ** BITS

    def fails(gain: float) -> float:
        chance = special.erfc(math.sqrt(gain)) / 2
        return -math.expm1(BITS * math.log1p(-chance)) * math.exp(-gain / snr) / snr

    return float(integrate.quad(fails, 0, 40)[0])


def plain_width(counts: Counts) -> float:
    """Return the width of Clopper and Pearson's interval for the BER, by the bursts seen."""
    errors, rights, groups = counts.bit_errors, counts.bits - counts.bit_errors, counts.groups
    variance = (counts.bit_error_squares - errors**2 / groups) * groups / (groups - 1)
    burst = max(1, variance * counts.bits / errors / rights)
    high = special.betaincinv(errors / burst + 1, rights / burst, 0.975)
    return float(high - special.betaincinv(errors / burst, rights / burst + 1, 0.025))


def count(scenario: Scenario, snr_db: float, frames: int, seed: int) -> Counts:
    return run_link(scenario, snr_db, frames=frames, seed=seed).users[0].decoded


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=300)
    seeds = range(parser.parse_args().seeds)
    print("Fading         SNR  Frames  Frame errors  Events  BER held  FER held  Width over plain")
    for name, (keys, points) in CASES.items():
        alone = {"powers": [1], "distances": [1], "code": "none", "rx_antennas": 1}
        flat = {} if "waveform" in keys else {"k_factor": 0, "doppler": 0}
        scenario = load_scenario("v2v", **alone | flat | keys)
        memory = scenario.system.memories[0]
        for snr_db, frames in points:
            with ProcessPoolExecutor() as pool:
                runs = list(pool.map(partial(count, scenario, snr_db, frames), seeds, chunksize=25))
            total, snr = sum(runs, Counts()), 10 ** (snr_db / 10)
            ber = (1 - math.sqrt(snr / (1 + snr))) / 2
            fer = true_fer(keys, snr, ber) or total.fer
            bers = np.array([ber_interval(run, memory) for run in runs])
            fers = np.array([fer_interval(run, memory) for run in runs])
            events = total.frame_errors**2 / total.frame_error_squares / len(runs)
            width = ""
            if events >= 90:
                width = (
                    f"{np.median(np.diff(bers).ravel() / [plain_width(run) for run in runs]):.2f}"
                )
            print(
                f"{name:13} {snr_db:4} {frames:7}"
                f"{total.frame_errors / len(runs):14.1f} {events:7.1f}"
                f"{np.mean((bers[:, 0] <= ber) & (ber <= bers[:, 1])):10.1%}"
                f"{np.mean((fers[:, 0] <= fer) & (fer <= fers[:, 1])):10.1%}{width:>18}",
                flush=True,
            )


if __name__ == "__main__":
    main()
