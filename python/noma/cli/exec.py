# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma exec: GRC starts the system's Python, which knows no venv and no other prefix."""

import argparse
import os
import signal
from pathlib import Path

from .. import _files


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", metavar="PROGRAM", help="such as gnuradio-companion or grcc")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGUMENT")


def _put_first(variable: str, folder: object) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def run(options: argparse.Namespace) -> int:
    _put_first("PYTHONPATH", Path(__file__).parents[3])
    if blocks := os.environ.get("GR_NOMA_BLOCKS"):  # from the launcher, apps/gr-noma.in
        _put_first("GRC_BLOCKS_PATH", blocks)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that is inherited
    with _files.explained("run", options.program):
        os.execvp(options.program, [options.program, *options.arguments])
