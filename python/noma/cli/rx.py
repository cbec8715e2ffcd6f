# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma rx"""

import argparse
import sys

from ..radio import Reception, receive
from ..radio.endpoints import FORMS
from . import common, tuning

_MOST_GAPS_NAMED = 40


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument("--user", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument(
        "--from",
        dest="sources",
        action="append",
        required=True,
        metavar="SOURCE",
        help=FORMS + ". For sm-relay, give a second for the relay's bursts",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="- is standard output")
    parser.add_argument(
        "--timeout",
        type=float,
        default=10,
        metavar="SECONDS",
        help="give up this long after the last burst (default: 10)",
    )
    tuning.configure(parser, sends=False, hears=True)


def _line(now: Reception) -> str:
    return (
        f"{tuning.describe(now.status, now.sample_rate)}, {now.damaged} damaged; "
        f"{now.length - sum(map(len, now.gaps))} bytes"
    )


def _missing(result: Reception) -> str:
    if not result.length and not result.has_end:
        cause = (
            "no burst decoded"
            if result.status.found
            else "no burst was found (both ends need the same --samples-per-symbol)"
        )
        return f"{cause}, so the whole file is missing"
    parts = [f"{gap[0]}-{gap[-1]}" for gap in result.gaps[:_MOST_GAPS_NAMED]]
    if len(result.gaps) > len(parts):
        parts.append(f"{len(result.gaps) - len(parts)} more runs")
    if not result.has_end:
        parts.append(f"{result.length} to the end of the file")
    more = ". A later transmission was ignored" * result.heard_another
    return f"lost frames leave missing bytes {', '.join(parts)}; the rest are in place{more}"


def run(options: argparse.Namespace) -> int:
    with tuning.status_line() as show:
        result = receive(
            common.scenario_of(options),
            options.user,
            options.sources,
            options.out,
            tuning.of(options),
            options.timeout,
            lambda now: show(_line(now)),
        )
    print(_line(result), file=sys.stderr)
    if not result.is_whole:
        print(f"gr-noma: {_missing(result)}", file=sys.stderr)
    return 0 if result.is_whole else 1
