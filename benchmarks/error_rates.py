# SPDX-License-Identifier: GPL-3.0-or-later
"""Block error rates beside published decoders': BPSK over AWGN.

./run exec python3 benchmarks/error_rates.py [FOLDER OF MATRIX FILES]
"""

import sys
from pathlib import Path

import numpy as np

from gnuradio import noma

# The code, our algorithm, iterations, the peer, and its block error rate by Eb/N0.
# The AFF3CT rows are from aff3ct/error_rate_references.
ROWS = [
    ("nr:8448,25344", "min-sum", 6, "srsRAN", {1.75: 1e-2}),
    ("nr:8448,25344", "min-sum", 10, "srsRAN", {1.08: 1e-2}),
    ("nr:8448,25344", "min-sum", 20, "srsRAN", {0.74: 1e-2}),
    ("nr:520,1560", "sum-product", 20, "Sionna", {1.0: 5.0e-2, 1.25: 9.5e-3}),
    ("nr:1000,2000", "sum-product", 20, "Sionna", {1.25: 1.5e-1, 1.5: 2.4e-2}),
    ("WIMAX_288_576.alist", "sum-product", 100, "AFF3CT", {1.5: 1.05e-1, 2: 1.16e-2, 2.5: 4.4e-4}),
    ("WIMAX_288_576.alist", "min-sum", 100, "AFF3CT", {1.5: 1.34e-1, 2: 1.41e-2, 2.5: 6.4e-4}),
    ("WIFI_540_648.alist", "sum-product", 10, "AFF3CT", {3.5: 8.6e-2, 4.0: 9.0e-3}),
    ("CCSDS_64_128.alist", "sum-product", 50, "AFF3CT", {3.0: 5.0e-2, 4.0: 1.5e-3}),
    ("AR4JA_4096_8192.qc", "sum-product", 100, "AFF3CT", {1.0: 9.6e-2, 1.1: 1.07e-2}),
]


def measure(code: str, algorithm: str, iterations: int, ebn0_db: float, frames: int) -> float:
    scenario = noma.links.load_scenario(
        "awgn", code=code, algorithm=algorithm, max_iterations=iterations
    )
    result = noma.links.run_link(scenario, ebn0_db=ebn0_db, frames=frames, count_raw=False)
    return float(result.users[0].decoded.fer)


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
    for name, algorithm, iterations, peer, rates in ROWS:
        code = name if ":" in name else str(folder / name)
        if code != name and not Path(code).exists():
            print(f"{name}: not in {folder}")
            continue
        for ebn0_db, theirs in rates.items():
            frames = int(200 / theirs) if peer != "srsRAN" else 3000
            ours = measure(code, algorithm, iterations, ebn0_db, frames)
            line = (
                f"{name}, {algorithm}, {iterations}, {ebn0_db} dB: "
                f"{ours:.2e} in {frames} frames; {peer} {theirs:.2e}"
            )
            if peer == "srsRAN":
                steps = np.arange(ebn0_db, 0, -0.02)
                last = next(
                    db
                    for db in steps
                    if measure(code, algorithm, iterations, db - 0.02, 500) > theirs
                )
                line += f"; ours is under 1e-2 from {last:.2f} dB"
            print(line, flush=True)


if __name__ == "__main__":
    main()
