# SPDX-License-Identifier: GPL-3.0-or-later
"""Multilevel coding's frame error rate, for each margin that could choose its levels' rates.

./run exec python3 benchmarks/multilevel.py
"""

from typing import Any

from gnuradio.noma.codes import multilevel
from gnuradio.noma.links import load_scenario, run_link

FRAMES = 4000
# The constant, its values, and the scenario, SNR and keys to try them on.
CASES: list[tuple[str, list[float], str, float, dict[str, Any]]] = [
    ("GAP_DB", [0, 0.5, 1], "awgn", 11, {"modulation": "64qam", "code": "nr:6144,12288"}),
    ("FADING_GAP_DB", [-1, 0, 1], "sm", 1, {}),
    ("FADING_GAP_DB", [-1, 0, 1], "sm", -0.6, {"hold": 1}),
    ("FADING_POLAR_DB", [-2, -1, 0], "sm", 1, {"code": "polar:4096,12288", "list_size": 1}),
]

if __name__ == "__main__":
    for constant, values, name, snr_db, keys in CASES:
        usual = getattr(multilevel, constant)
        for value in values:
            setattr(multilevel, constant, value)
            scenario = load_scenario(name, coding="multilevel", **keys)
            fer = run_link(scenario, snr_db, frames=FRAMES).users[0].decoded.fer
            print(f"{name} {keys} at {snr_db} dB, {constant} = {value}: {fer:.3f}")
        setattr(multilevel, constant, usual)
