# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma sweep"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..sweep import Results, run_sweep
from ..sweep.intervals import pooled
from ..sweep.plots import chosen_users
from ..sweep.ranges import parse_range
from ..sweep.results import LEVELS
from ..sweep.store import OUTPUTS
from . import common, sweep_device


def add_workers(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where it runs")
    group.add_argument(
        "--jobs", type=int, metavar="N", help="local processes (default: one a core)"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://127.0.0.1:8786"
    )


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    level = parser.add_mutually_exclusive_group()
    level.add_argument("--snr", metavar="FIRST:LAST:STEP", help="in dB, LAST included; or a list")
    level.add_argument("--ebn0", metavar="FIRST:LAST:STEP")
    parser.add_argument(
        "--over",
        metavar="KEY=VALUES",
        help="sweep a key at one SNR: a range, A,B,C, or 'A;B;C' for values with commas",
    )
    parser.add_argument(
        "--curve",
        action="append",
        default=[],
        metavar="'KEY=VALUE ...'",
        help="add a curve with these changes",
    )
    parser.add_argument(
        "--out",
        required=True,
        metavar="DIR",
        help="run the same command again to resume or extend it",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument(
        "--errors",
        type=int,
        default=100,
        metavar="N",
        help="frame errors for every user, to end a point (default: 100)",
    )
    parser.add_argument(
        "--max-frames",
        type=int,
        default=100_000,
        metavar="N",
        help="the limit for a point (default: 100000)",
    )
    parser.add_argument("--no-plots", action="store_true", help="write the CSV alone")
    add_workers(parser)
    sweep_device.configure(parser)
    common.add_json(parser)


@contextmanager
def live_progress() -> Iterator[Callable[[Results], None]]:
    """Yield a callback that shows a bar for the sweep, and one for the point in hand."""
    with common.progress_bars() as bars:
        whole, current = bars.add_task("Points", total=1), bars.add_task("", total=1)
        shown: list[Any] = [None, 0.0, 0]  # the point, and the time and frames when it came up

        def show(results: Results) -> None:
            points = [(curve, point) for curve in results.curves for point in results.wanted(curve)]
            waiting = [pair for pair in points if not pair[1].is_finished]
            done = sum(point.share_done for _, point in points)
            bars.update(
                whole,
                completed=done,
                total=len(points),
                description=f"{len(points) - len(waiting)} of {len(points)} points",
            )
            curve, point = waiting[0]
            counts = min(point.users, key=lambda user: user.frame_errors)
            if point is not shown[0]:
                shown[:] = point, time.monotonic(), counts.frames
                bars.reset(current)
            speed = (counts.frames - shown[2]) / (time.monotonic() - shown[1] + 1e-3)
            text = (
                f"{curve.label} {point.value}: {counts.frame_errors}/{point.errors} "
                f"errors, FER {counts.fer:.1e}, {speed:.0f} frames/s"
            )
            bars.update(current, completed=point.share_done, description=text.strip())

        yield show


def _over(setting: str) -> tuple[str, list[Any]]:
    ((key, text),) = common.split_settings([setting], "--over").items()
    if ";" in text or (text[:1].isalpha() and ":" in text):
        return key, list(filter(None, text.split(";")))
    return key, parse_range("--over", text) if ":" in text else text.split(",")


def _print(results: Results, folder: str, has_plots: bool) -> None:
    is_labelled = any(curve.label for curve in results.curves)
    rows = []
    for curve in results.curves:
        for point in curve.points:
            for group in chosen_users(None, len(point.rates)):
                counts = pooled([point.users[user - 1] for user in group])
                rates = (
                    common.rate_text(counts.bit_errors, counts.bits),
                    common.rate_text(counts.frame_errors, counts.frames),
                )
                user = group[0] if len(group) == 1 else "all"
                rows.append(
                    [
                        *[curve.label] * is_labelled,
                        point.value,
                        user,
                        counts.frames,
                        counts.frame_errors,
                        *rates,
                    ]
                )
    common.print_table(
        [*["Curve"] * is_labelled, results.axis, "User", "Frames", "Frame errors", "BER", "FER"],
        rows,
        left=is_labelled,
    )
    print(f"\nIn {folder}: {', '.join(OUTPUTS if has_plots else OUTPUTS[:1])}")


def _simulate(options: argparse.Namespace) -> Results:
    sweep_device.refuse_its_options(options)
    if options.snr is None and options.ebn0 is None and options.over is None:
        raise ValueError("sweep needs --snr, --ebn0 or --over")
    with live_progress() as progress:
        return run_sweep(
            common.scenario_of(options),
            options.out,
            None if options.snr is None else parse_range("--snr", options.snr),
            None if options.ebn0 is None else parse_range("--ebn0", options.ebn0),
            over=_over(options.over) if options.over else None,
            curves={text: common.split_settings(text.split(), "--curve") for text in options.curve},
            seed=options.seed,
            errors=options.errors,
            max_frames=options.max_frames,
            jobs=options.jobs,
            scheduler=options.scheduler,
            plots=not options.no_plots,
            progress=progress,
        )


def run(options: argparse.Namespace) -> int:
    results = _simulate(options) if options.device is None else sweep_device.run(options)
    for curve in results.curves:
        last = curve.points[-1]
        if results.axis in LEVELS and not any(user.frame_errors for user in last.users):
            print(
                f"{curve.label or 'The curve'} ends at {last.value:g} dB, with no errors.",
                file=sys.stderr,
            )
    if not options.json:
        _print(results, options.out, not options.no_plots)
        return 0
    points = [
        {
            "curve": curve.label,
            results.axis: point.value,
            "snr_db": point.snr_db,
            "ebn0_db": point.ebn0_db,
        }
        | point.reading
        | {"users": [common.counts_json(user) for user in point.users]}
        for curve in results.curves
        for point in curve.points
    ]
    common.print_json({"axis": results.axis, "seed": results.seed, "points": points})
    return 0
