# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma link --rare, and --precision"""

import argparse
import time
import warnings

from .. import simd_target
from ..links import Scenario
from ..studies.tallies import Estimate
from ..sweep import Point, measure_point
from . import common, curves


def _with_ends(estimate: Estimate | None) -> list[str]:
    ends = f"{estimate.low:.2e} to {estimate.high:.2e}" if estimate else "-"
    return [curves.chance_text(estimate), ends]


def _print(point: Point, seconds: float) -> None:
    is_rare = point.method.is_rare
    errors = "Effective errors" if is_rare else "Frame errors"
    common.print_table(
        ["User", "Frames", errors, "BER", "95% interval", "FER", "95% interval"],
        (
            [
                user,
                tally.frames,
                f"{tally.effective_errors:.0f}" if is_rare else tally.frame_errors,
                *_with_ends(point.estimate("ber", [user])),
                *_with_ends(point.estimate("fer", [user])),
            ]
            for user, tally in enumerate(point.users, 1)
        ),
    )
    search = f", after a search of {point.users[0].search_frames} frames" if is_rare else ""
    print(f"\nIn {seconds:.2f} s{search}, on {simd_target()}")


def run(scenario: Scenario, snr_db: float, options: argparse.Namespace) -> int:
    if options.send or options.out or options.threads:
        raise ValueError("--send, --out and --threads cannot be used with --rare or --precision")
    given = {name: getattr(options, name) for name in ("frames", "max_frames", "precision")}
    started, cpu_started = time.perf_counter(), time.process_time()
    with common.progress_bars() as bars:
        task = bars.add_task(scenario.system_name, total=1)
        point = measure_point(
            scenario,
            snr_db,
            rare=options.rare,
            seed=options.seed,
            progress=lambda share: bars.update(task, completed=share),
            **{name: value for name, value in given.items() if value is not None},
        )
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    if doubt := curves.doubt_of(point, "--max-frames"):
        warnings.warn(f"this {doubt}", stacklevel=1)
    if not options.json:
        common.print_level(scenario, snr_db)
        _print(point, seconds)
        return 0
    common.print_json(
        {
            **common.levels_at(scenario, snr_db),
            "symbols": scenario.system.plan([user.frames for user in point.users]).symbols,
            "seconds": seconds,
            "cpu_seconds": cpu_seconds,
            "users": [curves.user_json(point, user + 1) for user in range(len(point.users))],
            "seed": options.seed,
            "simd": simd_target(),
        }
    )
    return 0
