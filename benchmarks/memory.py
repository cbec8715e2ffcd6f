# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak memory of each long-running command, at one size and at ten times it.

./run exec python3 benchmarks/memory.py
"""

import os
import subprocess
import tempfile
from pathlib import Path


def peak_megabytes(command: str, folder: str) -> float:
    process = subprocess.Popen(["gr-noma", *command.split()], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"gr-noma {command} failed")
    return usage.ru_maxrss / 1024


COMMANDS = [
    "link v2v --frames {scale}0000",
    "link v2v --snr 20 --send {scale}.bin --send {scale}.bin --out received",
    "sweep v2v --snr 12 --max-frames {scale}0000 --out sweep{scale}",
    "tx v2v {scale}.bin {scale}.bin --to {scale}.sigmf-meta",
    "rx v2v --from {scale}.sigmf-meta --out copy",
    "tx v2v {scale}.bin {scale}.bin --to {scale}.wav",
    "rx v2v --from {scale}.wav --out copy",
    "tx v2v --test --bursts {scale}000 --to {scale}.dat --format cu8",
    "rx v2v --test --from {scale}.dat",
    "link v2v-ofdm --set csi=lmmse --frames {scale}0000",
    "tx v2v-ofdm {scale}.bin {scale}.bin --to {scale}.cs16",
    "rx v2v-ofdm --from {scale}.cs16 --out copy",
    "link uplink --set users=64 --set code=mu-ira:F,4096 --ebn0 -3 --frames {scale}",
]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for scale in (1, 10):
            Path(folder, f"{scale}.bin").write_bytes(os.urandom(scale * 200_000))
        for command in COMMANDS:
            small, large = (
                peak_megabytes(command.format(scale=scale), folder) for scale in (1, 10)
            )
            print(f"{small:5.0f} MB, then {large:5.0f} MB: {command.format(scale='N')}")
