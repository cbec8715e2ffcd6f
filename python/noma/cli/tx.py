# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma tx"""

import argparse
import sys

from ..radio import transmit
from ..radio.endpoints import FORMS
from . import common, tuning


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="one for each user; - is standard input"
    )
    parser.add_argument("--to", required=True, metavar="SINK", help=FORMS)
    tuning.configure(parser, sends=True, hears=False)


def run(options: argparse.Namespace) -> int:
    waiting = " (it waits for its receivers)" * options.to.startswith("zmq:")
    with tuning.status_line() as show:
        bursts = transmit(
            common.scenario_of(options),
            options.files,
            options.to,
            tuning.of(options),
            lambda n: show(f"{n} bursts{waiting}"),
        )
    print(f"{bursts} bursts sent to {options.to}", file=sys.stderr)
    return 0
