# SPDX-License-Identifier: GPL-3.0-or-later
"""The power split at which both users reach a frame error rate of 1e-2 soonest, for each curve
of `gr-noma figure ofdm-access`, and the SNR that they then need.

./run exec python3 benchmarks/ofdm_powers.py
"""

from functools import partial

from thresholds import TARGET, needed_snr

from gnuradio.noma import links
from gnuradio.noma.sweep.figures import curves_of, experiments

FRAMES = 8000
NEAR_SHARES = (0.06, 0.02, 0.05, 0.07, 0.04, 0.08, 0.03, 0.1, 0.015, 0.01, 0.005, 0.15, 0.25)


def worst_rate(scenario: links.Scenario, snr_db: float) -> float:
    users = links.run_link(scenario, snr_db, frames=FRAMES, count_raw=False).users
    return max(float(user.decoded.fer) for user in users)


def tune(scenario: links.Scenario) -> tuple[float, float]:
    """Return the least SNR, and the near user's share of the power."""
    key = "orthogonal_powers" if scenario.values.get("access") == "orthogonal" else "powers"
    least, best = 20.0, NEAR_SHARES[0]
    for share in NEAR_SHARES:
        rate = partial(worst_rate, scenario.changed({key: [share, 1 - share]}))
        if rate(least - 0.05) <= TARGET:
            least, best = needed_snr(rate, -10, least), share
    return least, best


def main() -> None:
    for panel in experiments()["ofdm-access"]["panel"]:
        for label, scenario in curves_of(panel).items():
            least, share = tune(scenario)
            print(f"{panel['title']}, {label}: {least:.1f} dB at {share}", flush=True)


if __name__ == "__main__":
    main()
