# SPDX-License-Identifier: GPL-3.0-or-later
"""The points that a sweep is asked for."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from ..links import Scenario
from ..links.run import MAX_FRAMES, resolve_snr
from ..links.scenario import warn_of_idle_keys
from .methods import COUNTS, USUAL_PRECISION, Method
from .packing import pack_scenario, storable
from .results import LEVELS, Curve, Point, Results, Value

MAX_POINTS = 1000
USUAL_ERRORS = 100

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


class Rule(NamedTuple):
    """How a point is measured, and when it ends."""

    method: Method
    errors: int
    precision: float | None
    max_frames: int

    @classmethod
    def checked(
        cls, method: Method, errors: int | None, precision: float | None, max_frames: int
    ) -> "Rule":
        """Plain counts end at a number of errors, and the rest at a precision, unless told."""
        if precision is not None:
            precision = _checks.number("precision (a share, such as 0.2)", precision, 1e-4, 1)
        elif method is not COUNTS:
            precision = USUAL_PRECISION
        if errors is not None:
            errors = _checks.integer("errors", errors, 1, MAX_FRAMES)
        else:
            errors = 0 if precision else USUAL_ERRORS
        limit = "max_draws" if method.is_of_rates else "max_frames"
        return cls(method, errors, precision, _checks.integer(limit, max_frames, 1, MAX_FRAMES))

    def point(self, scenario: Scenario, value: Value, level: Mapping[str, float]) -> Point:
        """`level` has one of LEVELS."""
        system, snr_db = scenario.system, resolve_snr(scenario, **level)
        return Point(
            value,
            snr_db,
            level.get("ebn0_db", snr_db - system.snr_over_ebn0_db),
            system.rates,
            self.errors,
            self.max_frames,
            self.method.piece_frames(scenario, snr_db),
            memories=system.memories,
            method=self.method,
            precision=self.precision,
            power_dbm=level.get("power_dbm"),
        )


class Plan:
    """The points that are asked for, and each one's scenario."""

    def __init__(
        self,
        base: Scenario,
        levels: Mapping[str, Levels],
        over: tuple[str, Iterable[Any]] | None,
        curves: Curves | None,
        seed: int,
        rule: Rule,
    ) -> None:
        given = {
            name: [_checks.number(name, v) for v in _listed(name, values)]
            for name, values in levels.items()
            if values is not None
        }
        if len(given) > 1 or not (given or over):
            raise ValueError("a sweep needs one of snr_db, ebn0_db and power_dbm")
        name, values = next(iter(given.items()), ("snr_db", [base["snr_db"]]))
        if over and (len(values) > 1 or over[0] in LEVELS):
            raise ValueError(
                "a sweep over a scenario key needs one SNR, and a key that is not the SNR"
            )
        self.results = Results(
            over[0] if over else name,
            {name: values[0]} if over else {},
            _checks.integer("seed", seed, 0, _checks.MAX_SEED),
            [],
            method=rule.method,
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
                    level = {name: values[0] if over else float(value)}
                    curve.points.append(rule.point(here, value, level))
