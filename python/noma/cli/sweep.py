# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma sweep"""

import argparse
import sys
from collections.abc import Iterator

from ..sweep import Point, Results, run_sweep
from ..sweep.plots import chosen_users
from ..sweep.results import LEVELS
from ..sweep.run import USUAL_MAX_FRAMES
from . import common, curves, sweep_device


def configure(parser: argparse.ArgumentParser) -> None:
    curves.add_axes(parser, has_ebn0=True)
    parser.add_argument(
        "--errors",
        type=int,
        metavar="N",
        help="frame errors for every user, to end a point (default with no precision: 100)",
    )
    parser.add_argument(
        "--max-frames",
        type=int,
        default=USUAL_MAX_FRAMES,
        metavar="N",
        help="the limit for a point (default: %(default)s)",
    )
    parser.add_argument(
        "--until-ber",
        type=float,
        metavar="BER",
        help="end a curve once every user's BER is this low (default: once it has no errors)",
    )
    common.add_rare(parser)
    curves.add_workers(parser)
    sweep_device.configure(parser)
    common.add_json(parser)


def _rows(point: Point) -> Iterator[list[object]]:
    for group in chosen_users(None, len(point.rates)):
        counts = sum((point.users[user - 1] for user in group), point.method.blank)
        errors = f"{counts.effective_errors:.0f}" if point.method.is_rare else counts.frame_errors
        rates = [curves.chance_text(point.estimate(metric, group)) for metric in ("ber", "fer")]
        yield [group[0] if len(group) == 1 else "all", counts.frames, errors, *rates]


def _simulate(options: argparse.Namespace) -> Results:
    sweep_device.refuse_its_options(options)
    arguments = curves.run_options(options, "sweep")
    with curves.live_progress() as progress:
        return run_sweep(
            **arguments,
            errors=options.errors,
            max_frames=options.max_frames,
            until_ber=options.until_ber or 0,
            progress=progress,
        )


def run(options: argparse.Namespace) -> int:
    results = _simulate(options) if options.device is None else sweep_device.run(options)
    curves.warn_of_doubts(results, "--max-frames")
    for curve in results.curves:
        last = curve.points[-1]
        if results.axis in LEVELS and not last.has_errors:
            unit = "dBm" if results.axis == "power_dbm" else "dB"
            print(
                f"{curve.label or 'The curve'} ends at {last.value:g} {unit}, with no errors.",
                file=sys.stderr,
            )
    if options.json:
        curves.print_json(results)
    else:
        errors = "Effective errors" if results.method.is_rare else "Frame errors"
        curves.print_table(results, options, ["User", "Frames", errors, "BER", "FER"], _rows)
    return 0
