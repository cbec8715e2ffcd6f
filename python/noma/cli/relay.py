# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma relay"""

import argparse
import sys
from dataclasses import replace

from ..radio.relaying import Relaying, relay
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
    parser.add_argument(
        "--rx-frequency", type=float, metavar="HZ", help="where it listens (default: --frequency)"
    )
    parser.add_argument("--tx-sample-rate", type=float, metavar="HZ", help="default: --sample-rate")
    tuning.configure(parser, sends=True, hears=True)


def _line(now: Relaying) -> str:
    return f"{tuning.describe(now.status, now.sample_rate)}; {now.forwarded} forwarded"


def run(options: argparse.Namespace) -> int:
    both = tuning.of(options)
    own = {
        "gain": options.rx_gain,
        "antenna": options.rx_antenna,
        "frequency": options.rx_frequency,
    }
    hearing = replace(both, **{name: value for name, value in own.items() if value is not None})
    sending = both
    if options.tx_sample_rate is not None:
        sending = replace(both, sample_rate=options.tx_sample_rate)
    with tuning.status_line() as show:
        result = relay(
            common.scenario_of(options),
            options.source,
            options.to,
            hearing,
            sending,
            options.timeout,
            lambda now: show(_line(now)),
        )
    print(_line(result), file=sys.stderr)
    if result.seen:
        tuning.say(f"nothing was forwarded. It saw {result.seen}")
    return 0 if result.forwarded else 1
