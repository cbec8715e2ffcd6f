# SPDX-License-Identifier: GPL-3.0-or-later
"""Planning a sweep, and handing out its pieces."""

import itertools
import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Future,
    wait,
)
from contextlib import ExitStack
from typing import Any

import numpy as np

from .. import _checks, _files
from ..links import Scenario, load_scenario
from ..links.run import MAX_FRAMES, resolve_snr
from ..links.scenario import warn_of_idle_keys
from ..links.system import derive_seed
from . import pieces
from .cluster import cluster
from .export import write_outputs
from .results import LEVELS, Curve, Point, Results, Value
from .store import Store, pack_scenario, storable

MAX_POINTS = 1000
# In System.frame_cost's units: about half a second. Smaller pieces lose less to a crash,
# and spend more on starting flowgraphs; benchmarks/sweep.py sets it.
_PIECE_COST = 4e7
_POOL_RESTARTS = 3

Levels = float | Iterable[float] | None
Curves = Mapping[str, Mapping[str, Any] | Scenario]


def axis_value(value: Any) -> Value:
    """Return a value as it names a point: a number, or the text that `--set` would take."""
    if isinstance(value, list):
        return ",".join(map(str, value))
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return (
        storable(round(float(value), 10) + 0.0)
        if is_number
        else str(value).replace("True", "true").replace("False", "false")
    )


def _listed(name: str, values: Any) -> list[Any]:
    several = (
        itertools.islice(values, MAX_POINTS + 1)
        if np.iterable(values) and not isinstance(values, str)
        else [values]
    )
    listed = list(several)
    if not 1 <= len(listed) <= MAX_POINTS:
        raise ValueError(f"{name} must have from 1 to {MAX_POINTS} values")
    return listed


def _refuse_clashes(changes: Mapping[str, Any], axis: str) -> None:
    """The sweep would overrule these, and the curve's label would then be false."""
    if "snr_db" in changes:
        raise ValueError("a curve cannot set snr_db; make the SNR the sweep's axis")
    if axis in changes:
        raise ValueError(f"a curve cannot set {axis}, as the sweep is over that key")


class Plan:
    """The points that are asked for, and each one's scenario."""

    def __init__(
        self,
        base: Scenario,
        levels: Mapping[str, Levels],
        over: tuple[str, Iterable[Any]] | None,
        curves: Curves | None,
        seed: int,
        errors: int,
        max_frames: int,
    ) -> None:
        given = {
            name: [_checks.number(name, v) for v in _listed(name, values)]
            for name, values in levels.items()
            if values is not None
        }
        if len(given) > 1 or not (given or over):
            raise ValueError("a sweep needs one of snr_db and ebn0_db")
        name, values = next(iter(given.items()), ("snr_db", [base["snr_db"]]))
        if over and (len(values) > 1 or over[0] in LEVELS):
            raise ValueError(
                "a sweep over a scenario key needs one SNR, and a key that is not the SNR"
            )
        self.results = Results(
            over[0] if over else name, {name: values[0]} if over else {}, seed, []
        )
        self.scenarios: dict[tuple[str, Value], Scenario] = {}
        steps = _listed(*over) if over else sorted(values)
        for label, changes in (curves or {"": {}}).items():
            changed = [over[0]] if over else []
            if isinstance(changes, Scenario):
                scenario = changes
            else:
                changed += changes
                _refuse_clashes(changes, self.results.axis)
                scenario = base.changed(changes) if changes else base
            curve = Curve(str(label), pack_scenario(scenario))
            self.results.curves.append(curve)
            for step in steps:
                here = scenario.changed({over[0]: step}) if over else scenario
                warn_of_idle_keys(here, changed)
                value = axis_value(here[over[0]] if over else step)
                if (curve.label, value) not in self.scenarios:
                    self.scenarios[curve.label, value] = here
                    curve.scenario["files"] |= pack_scenario(here)["files"] if over else {}
                    curve.points.append(
                        self._point(
                            here,
                            value,
                            name,
                            values[0] if over else float(value),
                            errors,
                            max_frames,
                        )
                    )

    @staticmethod
    def _point(
        scenario: Scenario, value: Value, name: str, level: float, errors: int, max_frames: int
    ) -> Point:
        system = scenario.system
        snr_db = resolve_snr(scenario, *((level, None) if name == "snr_db" else (None, level)))
        ebn0_db = snr_db - system.snr_over_ebn0_db if name == "snr_db" else level
        return Point(
            value,
            snr_db,
            ebn0_db,
            system.rates,
            errors,
            max_frames,
            max(1, int(_PIECE_COST / system.frame_cost)),
            memories=system.memories,
        )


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


def _drain(
    plan: Plan, store: Store, workers: pieces.Workers, progress: Callable[[Results], None]
) -> None:
    running: dict[Future[pieces.Outcome], _Task] = {}
    while next(_likely_needed(plan.results), None):
        busy = {(id(point), piece) for _, point, piece in running.values()}
        fresh = (
            task for task in _likely_needed(plan.results) if (id(task[1]), task[2]) not in busy
        )
        for curve, point, (index, frames) in itertools.islice(fresh, workers.width - len(running)):
            scenario = pickle.dumps(plan.scenarios[curve.label, point.value])
            seed = derive_seed(plan.results.seed, point.value, index)
            running[workers.submit(scenario, point.snr_db, frames, seed)] = (
                curve,
                point,
                (index, frames),
            )
        progress(plan.results)
        workers.watch()
        for future in wait(running, 0.5, FIRST_COMPLETED).done:
            store.add(*running.pop(future), future.result())


def run_sweep(
    scenario: Scenario | _files.PathLike,
    out: _files.PathLike,
    snr_db: Levels = None,
    ebn0_db: Levels = None,
    *,
    over: tuple[str, Iterable[Any]] | None = None,
    curves: Curves | None = None,
    seed: int = 0,
    errors: int = 100,
    max_frames: int = 100_000,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    progress: Callable[[Results], None] = lambda results: None,
) -> Results:
    """Measure curves into the folder `out`, resuming or extending what it holds.

    The axis is `snr_db` or `ebn0_db`, or with `over=(key, values)` a scenario key at one
    such level. `curves` maps labels to changes of the scenario, or to whole scenarios.

    A point stops when every user has `errors` frame errors, or at `max_frames`. A curve
    stops at the first SNR with no errors. Pieces run in `jobs` local processes (by
    default one a core), or on the Dask `scheduler` at that address.
    """
    plan = Plan(
        load_scenario(scenario),
        {"snr_db": snr_db, "ebn0_db": ebn0_db},
        over,
        curves,
        _checks.integer("seed", seed, 0, _checks.MAX_SEED),
        _checks.integer("errors", errors, 1, MAX_FRAMES),
        _checks.integer("max_frames", max_frames, 1, MAX_FRAMES),
    )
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
