# SPDX-License-Identifier: GPL-3.0-or-later
"""Handing out a sweep's pieces."""

import itertools
import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Future,
    wait,
)
from contextlib import ExitStack
from typing import Any

from .. import _checks, _files
from ..links import Scenario, load_scenario
from ..links.run import MAX_FRAMES
from ..links.system import derive_seed
from . import methods, pieces
from .cluster import cluster
from .export import write_outputs
from .plan import Curves, Levels, Plan, Rule
from .results import Curve, Point, Results
from .store import Store

USUAL_MAX_FRAMES = 100_000
USUAL_MAX_DRAWS = 10_000_000
_POOL_RESTARTS = 3

Progress = Callable[[Results], None]
_Task = tuple[Curve, Point, tuple[int, int]]


def _likely_needed(results: Results) -> Iterator[_Task]:
    """Yield the missing pieces that each point will need if its error rate stays as it is."""
    for curve in results.curves:
        for point in results.wanted(curve):
            if point.is_finished:
                continue
            first = point.next_index
            expected = point.frames_before(first) / point.share_done if first else 0
            for index in itertools.count(first):
                if point.piece(index)[1] == 0 or (
                    index > first and point.frames_before(index) >= expected
                ):
                    break
                if point.piece(index) not in point.pieces:
                    yield curve, point, point.piece(index)


def _drain(plan: Plan, store: Store, workers: pieces.Workers, progress: Progress) -> None:
    running: dict[Future[pieces.Outcome], _Task] = {}
    while next(_likely_needed(plan.results), None):
        busy = {(id(point), piece) for _, point, piece in running.values()}
        fresh = (
            task for task in _likely_needed(plan.results) if (id(task[1]), task[2]) not in busy
        )
        for curve, point, (index, frames) in itertools.islice(fresh, workers.width - len(running)):
            scenario = pickle.dumps(plan.scenarios[curve.label, point.value])
            seed = derive_seed(plan.results.seed, point.value, index)
            mixtures = point.mixtures.get(point.piece(0)) if index else None
            future = workers.submit(
                scenario, point.snr_db, frames, seed, point.method.name, mixtures
            )
            running[future] = curve, point, (index, frames)
        progress(plan.results)
        workers.watch()
        for future in wait(running, 0.5, FIRST_COMPLETED).done:
            store.add(*running.pop(future), future.result())


def _carry_out(
    plan: Plan,
    out: _files.PathLike,
    jobs: int | None,
    scheduler: str | None,
    plots: bool,
    progress: Progress,
) -> Results:
    jobs = _checks.integer("jobs", len(os.sched_getaffinity(0)) if jobs is None else jobs, 1, 1024)
    with ExitStack() as stack:
        store = Store(stack, out, plan.results)
        for attempt in range(_POOL_RESTARTS + 1):
            try:
                with (
                    cluster(scheduler)
                    if scheduler
                    else pieces.local_processes(jobs, store.lock) as workers
                ):
                    _drain(plan, store, workers, progress)
                break
            except (BrokenExecutor, CancelledError):
                if attempt == _POOL_RESTARTS:
                    raise ValueError(
                        "workers keep being lost; the same command resumes the sweep"
                    ) from None
        store.report(plan.results)
        write_outputs(store.results.measured(), store.folder, plots)
    plan.results.name = store.folder.resolve().name
    return plan.results.measured()


def run_sweep(
    scenario: Scenario | _files.PathLike,
    out: _files.PathLike,
    snr_db: Levels = None,
    ebn0_db: Levels = None,
    *,
    power_dbm: Levels = None,
    over: tuple[str, Iterable[Any]] | None = None,
    curves: Curves | None = None,
    seed: int = 0,
    errors: int | None = None,
    max_frames: int = USUAL_MAX_FRAMES,
    rare: bool = False,
    precision: float | None = None,
    until_ber: float = 0.0,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    progress: Progress = lambda results: None,
) -> Results:
    """Measure curves into the folder `out`, resuming or extending what it holds.

    The axis is `snr_db`, `ebn0_db` or `power_dbm`, or with `over=(key, values)` a scenario key at
    one such level. `curves` maps labels to changes of the scenario, or to whole scenarios.

    A point stops when every user has `errors` frame errors, 100 by default, or at `max_frames`.
    With `precision`, it stops when every 95% interval is within that share of its value. A curve
    stops at the first SNR with no errors, or with no BER above `until_ber`. Pieces run in `jobs`
    local processes (by default one a core), or on the Dask `scheduler` at that address.

    `rare` draws bad channels more often and weights their errors, to a precision of 0.2 by default.
    """
    rule = Rule.checked(
        methods.RARE_COUNTS if rare else methods.COUNTS, errors, precision, max_frames
    )
    levels = {"snr_db": snr_db, "ebn0_db": ebn0_db, "power_dbm": power_dbm}
    if until_ber and over:
        raise ValueError("until_ber needs an axis of SNR or power, along which errors fall")
    plan = Plan(load_scenario(scenario), levels, over, curves, seed, rule)
    plan.results.until_ber = _checks.number("until_ber", until_ber, 0, 1)
    return _carry_out(plan, out, jobs, scheduler, plots, progress)


def run_rates(
    scenario: Scenario | _files.PathLike,
    out: _files.PathLike,
    snr_db: Levels = None,
    *,
    power_dbm: Levels = None,
    over: tuple[str, Iterable[Any]] | None = None,
    curves: Curves | None = None,
    seed: int = 0,
    max_draws: int = USUAL_MAX_DRAWS,
    rare: bool = False,
    precision: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    progress: Progress = lambda results: None,
) -> Results:
    """Measure each user's mean rate and outage with Gaussian signals. The rest is as `run_sweep`.

    `precision`, 0.2 by default, is that of any outage above 1e-3, or with `rare` of any at all.
    A rate's is 40 times finer.

    >>> point = run_rates("v2v", "runs/rates", power_dbm=20).curves[0].points[0]
    >>> point.users[0].rate, point.users[0].outage, point.estimate("fairness", [1, 2])
    """
    rule = Rule.checked(methods.RARE_RATES if rare else methods.RATES, None, precision, max_draws)
    levels = {"snr_db": snr_db, "power_dbm": power_dbm}
    plan = Plan(load_scenario(scenario), levels, over, curves, seed, rule)
    return _carry_out(plan, out, jobs, scheduler, plots, progress)


def measure_point(
    scenario: Scenario,
    snr_db: float,
    *,
    frames: int = 1,
    max_frames: int = USUAL_MAX_FRAMES,
    rare: bool = False,
    precision: float = methods.USUAL_PRECISION,
    seed: int = 0,
    progress: Callable[[float], None] = lambda share: None,
) -> Point:
    """Measure a link to a precision, with at least `frames` frames, in this process and with no
    folder. The pieces are those that a sweep with this seed has at this SNR."""
    method = methods.RARE_COUNTS if rare else methods.COUNTS
    frames = _checks.integer("frames", frames, 1, MAX_FRAMES)
    rule = Rule.checked(method, None, precision, max_frames)
    rule = rule._replace(max_frames=max(frames, rule.max_frames))
    plan = Plan(load_scenario(scenario), {"snr_db": snr_db}, None, None, seed, rule)
    point = plan.results.curves[0].points[0]
    point.least_frames = frames
    while not point.is_finished:
        index, size = piece = point.piece(point.next_index)
        mixtures = point.mixtures.get(point.piece(0))
        own_seed = derive_seed(plan.results.seed, point.value, index)
        point.add(piece, *method.run(scenario, point.snr_db, size, own_seed, mixtures))
        progress(point.share_done)
    return point
