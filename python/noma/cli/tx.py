# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma tx"""

import argparse
import sys

from .. import _checks
from ..radio import transmit, transmit_test
from ..radio.sinks import FORMS, is_recording
from . import common, tuning

_TEST_BURSTS = 100
_NO_COUNT = -1


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="one for each user; - is standard input"
    )
    parser.add_argument("--to", required=True, metavar="SINK", help=FORMS)
    parser.add_argument(
        "--repeat",
        nargs="?",
        type=int,
        const=_NO_COUNT,
        default=1,
        metavar="N",
        help="send it N times in all, so that rx can fill its gaps. "
        "With no N: until Ctrl-C, or twice into a recording",
    )
    parser.add_argument("--test", action="store_true", help="send known data, for rx --test")
    parser.add_argument(
        "--bursts", type=int, metavar="N", help=f"of the known data (default: {_TEST_BURSTS})"
    )
    tuning.configure(parser, sends=True, hears=False)


def _passes(options: argparse.Namespace) -> int:
    if options.repeat == _NO_COUNT:
        return 2 if is_recording(options.to) else 0
    return _checks.integer("--repeat", options.repeat, 0)


def run(options: argparse.Namespace) -> int:
    if options.test and options.files:
        raise ValueError("--test sends known data, so it takes no files")
    if options.bursts is not None and not options.test:
        raise ValueError("--bursts needs --test")
    scenario = common.scenario_of(options)
    settings = tuning.of(options)
    passes = _passes(options)
    aside = {
        "zmq": " (it waits for its receivers)",
        "soapy": " (the radio's queue then takes a few seconds to empty)",
    }.get(options.to.partition(":")[0], "")
    with tuning.status_line() as show:

        def progress(bursts: int) -> None:
            show(f"{bursts} bursts{aside}")

        if options.test:
            each = _TEST_BURSTS if options.bursts is None else options.bursts
            bursts = _checks.integer("--bursts", each) * passes
            sent = transmit_test(scenario, options.to, settings, bursts, progress)
        else:
            sent = transmit(scenario, options.files, options.to, settings, progress, passes)
    print(f"{sent} bursts sent to {options.to}", file=sys.stderr)
    return 0
