# SPDX-License-Identifier: GPL-3.0-or-later
"""What a wheel requires. pyproject.toml names this module, as numpy depends on GNU Radio."""

import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path


def _takes_numpy_2() -> bool:
    """Left to itself, pip would bring numpy 2 for the newest scipy, and break a GNU Radio
    whose pybind11 is older than 2.12."""
    name = "gnuradio-config-info"
    program = shutil.which(name, path=Path(sys.base_prefix, "bin")) or shutil.which(name)
    if program is None:
        return True  # CMake will say that GNU Radio is missing
    answer = subprocess.run([program, "--pybind"], capture_output=True, text=True)
    if answer.returncode:
        return False  # older than the option
    return [int(part) for part in answer.stdout.split(".")[:2]] >= [2, 12]


def dynamic_metadata(
    settings: Mapping[str, object], project: Mapping[str, object]
) -> dict[str, list[str]]:
    numpy = "numpy" if _takes_numpy_2() else "numpy<2"
    others = ["scipy", "matplotlib>=3.5", "rich", "pyzmq", "tomli; python_version < '3.11'"]
    return {"dependencies": [numpy, *others]}
