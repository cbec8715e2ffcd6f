# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma rx"""

import argparse
import sys

from ..radio import Reception, receive
from ..radio.sources import FORMS
from . import common, rx_test, tuning

_MOST_GAPS_NAMED = 40


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument("--user", type=int, metavar="N", help="default: 1, or all with --test")
    parser.add_argument(
        "--from",
        dest="sources",
        action="append",
        required=True,
        metavar="SOURCE",
        help=FORMS + ". For sm-relay, give a second for the relay's bursts",
    )
    parser.add_argument("--out", metavar="FILE", help="- is standard output")
    parser.add_argument(
        "--timeout",
        type=float,
        default=10,
        metavar="SECONDS",
        help="give up this long after the last burst (default: 10)",
    )
    rx_test.configure(parser)
    tuning.configure(parser, sends=False, hears=True)


def _line(now: Reception) -> str:
    bursts = tuning.describe(now.status, now.sample_rate, is_inverted=now.is_inverted)
    return f"{bursts}, {now.damaged} damaged; {now.length - sum(map(len, now.gaps))} bytes"


def _missing(result: Reception) -> str:
    if result.seen:
        cause = "no burst decoded" if result.status.found else "no burst was found"
        return f"{cause}, so the whole file is missing. It saw {result.seen}"
    parts = [f"{gap[0]}-{gap[-1]}" for gap in result.gaps[:_MOST_GAPS_NAMED]]
    if len(result.gaps) > len(parts):
        parts.append(f"{len(result.gaps) - len(parts)} more runs")
    if not result.has_end:
        parts.append(f"{result.length} to the end of the file")
    more = ". A later transmission was ignored" * result.heard_another
    return f"lost frames leave missing bytes {', '.join(parts)}; the rest are in place{more}"


def run(options: argparse.Namespace) -> int:
    if options.test:
        return rx_test.run(options)
    rx_test.refuse_its_options(options)
    if options.out is None:
        raise ValueError("rx needs --out, or --test")
    with tuning.status_line() as show:
        result = receive(
            common.scenario_of(options),
            1 if options.user is None else options.user,
            options.sources,
            options.out,
            tuning.of(options),
            options.timeout,
            lambda now: show(_line(now)),
        )
    print(_line(result), file=sys.stderr)
    if not result.is_whole:
        tuning.say(_missing(result))
    return 0 if result.is_whole else 1
