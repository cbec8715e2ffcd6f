# SPDX-License-Identifier: GPL-3.0-or-later
"""How often the intervals of --rare hold the truth, and how many frames it saves."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from gnuradio.noma.links import Scenario, load_scenario
from gnuradio.noma.studies.tallies import Estimate
from gnuradio.noma.sweep import Point, measure_point

# Changes to the scenario `textbook`, and an SNR. Each has an exact BER.
EXACT: dict[str, tuple[dict[str, Any], float]] = {
    "Rayleigh, 2 antennas": ({"rx_antennas": 2}, 60),
    "the same, by frames": ({"rx_antennas": 2, "hold": "frame"}, 60),
    "Rician, correlated": ({"rx_antennas": 3, "k_factor": 3, "correlation": 0.6}, 35),
    "Nakagami 3.5": ({"fading": "nakagami", "nakagami_m": 3.5, "hold": 128}, 40),
    "double Rayleigh": ({"fading": "double-rayleigh", "rx_antennas": 2, "hold": 16}, 70),
}


def measure(scenario: Scenario, snr_db: float, seed: int) -> Point:
    return measure_point(scenario, snr_db, rare=True, seed=seed, max_frames=1_000_000)


def over_seeds(scenario: Scenario, snr_db: float, seeds: int) -> list[Point]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(partial(measure, scenario, snr_db), range(seeds)))


def report(name: str, points: list[Point], metric: str, truth: float) -> None:
    estimates: list[Estimate] = [
        own for point in points if (own := point.estimate(metric, [len(point.users)]))
    ]
    held = np.mean([own.low <= truth <= own.high for own in estimates])
    bias = np.mean([own.value for own in estimates]) / truth - 1
    frames = [point.users[-1].frames + point.users[-1].search_frames for point in points]
    print(
        f"{name:22} {metric} {truth:9.2e} {held:7.1%} {bias:+7.1%} "
        f"{np.median(frames):8.0f} {max(frames):8}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--sm-seeds", type=int, default=20)
    options = parser.parse_args()
    print("Case                           Truth    Held    Bias   Frames  At most")
    for name, (keys, snr_db) in EXACT.items():
        scenario = load_scenario("textbook", **keys)
        (truth,) = scenario.system.analyse("ber", 2, np.array([snr_db]))["exact"]
        report(name, over_seeds(scenario, snr_db, options.seeds), "ber", truth)

    # There is no closed form here, so all the seeds' frames together stand for the truth.
    points = over_seeds(load_scenario("sm"), 6, options.sm_seeds)
    together = sum((point.users[0] for point in points), points[0].method.blank)
    report("sm, 6 dB", points, "ber", together.ber)
    report("sm, 6 dB", points, "fer", together.fer)
    print(f"A plain run needs {(1.96 / 0.2) ** 2 / together.fer:.1e} frames for its FER to 20%.")


if __name__ == "__main__":
    main()
