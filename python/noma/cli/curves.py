# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that draw curves share."""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..studies.tallies import TRUSTED_ERRORS, Estimate
from ..sweep import Point, Results
from ..sweep.export import levels_of, output_names, shared_figures, user_figures
from ..sweep.ranges import parse_range
from . import common

RANGE = "FIRST:LAST:STEP"


def add_workers(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where it runs")
    group.add_argument(
        "--jobs", type=int, metavar="N", help="local processes (default: one a core)"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://127.0.0.1:8786"
    )


def add_axes(parser: argparse.ArgumentParser, has_ebn0: bool) -> None:
    common.add_scenario(parser)
    level = parser.add_mutually_exclusive_group()
    level.add_argument("--snr", metavar=RANGE, help="in dB, LAST included; or a list")
    if has_ebn0:
        level.add_argument("--ebn0", metavar=RANGE)
    level.add_argument("--power", metavar=RANGE, help="the transmit power, in dBm")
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
    parser.add_argument("--no-plots", action="store_true", help="write the CSV alone")


def _over(setting: str) -> tuple[str, list[Any]]:
    ((key, text),) = common.split_settings([setting], "--over").items()
    if ";" in text or (text[:1].isalpha() and ":" in text):
        return key, list(filter(None, text.split(";")))
    return key, parse_range("--over", text) if ":" in text else text.split(",")


def run_options(options: argparse.Namespace, command: str) -> dict[str, Any]:
    """Return the arguments that `run_sweep` and `run_rates` share."""
    flags = {"snr": "snr_db", "ebn0": "ebn0_db", "power": "power_dbm"}
    flags = {flag: name for flag, name in flags.items() if flag in options}
    levels = {
        name: parse_range(f"--{flag}", text)
        for flag, name in flags.items()
        if (text := getattr(options, flag)) is not None
    }
    if not levels and options.over is None:
        raise ValueError(f"{command} needs {', '.join(f'--{flag}' for flag in flags)} or --over")
    return {
        "scenario": common.scenario_of(options),
        "out": options.out,
        **levels,
        "over": _over(options.over) if options.over else None,
        "curves": {text: common.split_settings(text.split(), "--curve") for text in options.curve},
        "seed": options.seed,
        "rare": options.rare,
        "precision": options.precision,
        "jobs": options.jobs,
        "scheduler": options.scheduler,
        "plots": not options.no_plots,
    }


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
            frames = point.frames_before(point.next_index)
            if point is not shown[0]:
                shown[:] = point, time.monotonic(), frames
                bars.reset(current)
            speed = (frames - shown[2]) / (time.monotonic() - shown[1] + 1e-3)
            errors = min(map(point.method.errors, point.users))
            unit = "draws" if point.method.is_of_rates else "frames"
            text = f"{curve.label} {point.value}: {errors} of {frames} lost, {speed:.0f} {unit}/s"
            bars.update(current, completed=point.share_done, description=text.strip())

        yield show


def chance_text(estimate: Estimate | None) -> str:
    if estimate is None:
        return "-"
    return f"{estimate.value:.2e}" if estimate.value else "0"


def doubt_of(point: Point, limit: str) -> str | None:
    """Say why a point that was asked for a precision should not be taken at that."""
    if point.precision is None or point.is_precise:
        return None
    users = range(1, len(point.rates) + 1)
    fewest = min(
        user_figures(point, user).get("effective_errors", TRUSTED_ERRORS) for user in users
    )
    if 0 < fewest < TRUSTED_ERRORS:
        return f"rests on {fewest:.1f} effective errors, which are too few to trust: raise {limit}"
    return f"reached {limit} before its precision"


def warn_of_doubts(results: Results, limit: str) -> None:
    for curve in results.curves:
        for point in curve.points:
            if doubt := doubt_of(point, limit):
                place = ", ".join(filter(None, [curve.label, f"{results.axis} = {point.value}"]))
                warnings.warn(f"{place} {doubt}", stacklevel=1)


def user_json(point: Point, user: int) -> dict[str, Any]:
    is_plain = not point.method.is_rare and not point.method.is_of_rates
    counts = common.counts_json(point.users[user - 1]) if is_plain else {}
    return counts | user_figures(point, user)


def print_json(results: Results) -> None:
    points = [
        {"curve": curve.label, results.axis: point.value}
        | levels_of(point)
        | point.reading
        | shared_figures(point)
        | {"users": [user_json(point, user + 1) for user in range(len(point.rates))]}
        for curve in results.curves
        for point in curve.points
    ]
    common.print_json({"axis": results.axis, "seed": results.seed, "points": points})


def print_table(
    results: Results,
    options: argparse.Namespace,
    headings: list[str],
    rows_of: Callable[[Point], Iterator[list[object]]],
) -> None:
    labels = any(curve.label for curve in results.curves)
    rows = [
        [*[curve.label] * labels, point.value, *row]
        for curve in results.curves
        for point in curve.points
        for row in rows_of(point)
    ]
    common.print_table([*["Curve"] * labels, results.axis, *headings], rows, left=labels)
    names = output_names(results)
    print(f"\nIn {options.out}: {', '.join(names[:1] if options.no_plots else names)}")
