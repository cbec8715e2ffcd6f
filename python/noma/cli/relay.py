# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma relay"""

import argparse
import sys

from ..blocks.burst import BurstStatus
from ..radio.files import Patience
from ..radio.relaying import relay
from . import common, tuning


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument(
        "--from", dest="source", required=True, metavar="SOURCE", help="where it hears the source"
    )
    parser.add_argument("--to", required=True, metavar="SINK")
    parser.add_argument(
        "--timeout",
        type=float,
        default=10,
        metavar="SECONDS",
        help="end this long after the last burst (default: 10)",
    )
    tuning.configure(parser, sends=True, hears=True)


def run(options: argparse.Namespace) -> int:
    settings, patience = tuning.of(options), Patience(options.timeout)

    def line(status: BurstStatus, forwarded: int) -> str:
        return f"{tuning.describe(status, settings.sample_rate)}; {forwarded} forwarded"

    with tuning.status_line() as show:

        def watch(status: BurstStatus, forwarded: int, is_live: bool) -> bool:
            show(line(status, forwarded))
            return is_live and patience.has_run_out(status.found + forwarded)

        status, forwarded = relay(
            common.scenario_of(options), options.source, options.to, settings, watch
        )
    print(line(status, forwarded), file=sys.stderr)
    return 0 if forwarded else 1
