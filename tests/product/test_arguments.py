# SPDX-License-Identifier: GPL-3.0-or-later
"""Every public constructor refuses absurd arguments quickly, within a memory cap."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).with_name("absurd_arguments.py")


def test_zero_negative_nan_and_enormous_arguments_are_refused():
    done = subprocess.run([sys.executable, SCRIPT], capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.returncode) == ("", 0), done.stderr
