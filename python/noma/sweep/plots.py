# SPDX-License-Identifier: GPL-3.0-or-later
"""Curves, with their intervals and the theory beside them."""

import copy
from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from ..links import Scenario
from ..links.system import Analysis
from .packing import unpack_scenario
from .results import LEVELS, Curve, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

METRICS = ("ber", "fer", "throughput", "rate", "outage", "fairness")
_CHANCES = ("ber", "fer", "outage")
NAMES = {
    "power_dbm": "Transmit power (dBm)",
    "sic_residual": "Share left by cancellation",
    "nakagami_m": "Nakagami m",
    "csi_error": "Variance of the channel's error",
    "snr_db": "SNR (dB)",
    "ebn0_db": "$E_b/N_0$ (dB)",
    "speed_kmh": "Speed (km/h)",
    "angle_deg": "Angle (degrees)",
    "near_power": "Near user's power",
    "csi_rounds": "Rounds",
    "ber": "Bit error rate",
    "fer": "Frame error rate",
    "throughput": "Throughput (bits per symbol)",
    "rate": "Mean rate (bits per symbol)",
    "outage": "Outage probability",
    "fairness": "Jain's fairness index",
}
_MOST_USERS_APART = 4
_DASHES = ("--", ":", "-.")

Users = Sequence[int] | str | None
"""Users' numbers, or "all" for one curve of them together."""


def chosen_users(users: Users, count: int) -> list[list[int]]:
    if users == "all" or (users is None and count > _MOST_USERS_APART):
        return [list(range(1, count + 1))]
    if isinstance(users, str):
        raise ValueError(f"users must be numbers or 'all', not {users!r}")
    return [[user] for user in range(1, count + 1) if users is None or user in users]


def _groups(users: Users, count: int, metric: str) -> list[list[int]]:
    """Fairness is of all the users, and their rates are also drawn added up."""
    everyone = list(range(1, count + 1))
    if metric == "fairness":
        return [everyone]
    groups = chosen_users(users, count)
    return [*groups, everyone] if metric == "rate" and users is None and len(groups) > 1 else groups


def series_label(curve: str, group: Sequence[int], is_alone: bool, metric: str = "") -> str:
    if is_alone and curve:
        return curve
    together = "sum" if metric == "rate" else "all users"
    return ", ".join(filter(None, [curve, f"user {group[0]}" if len(group) == 1 else together]))


def analysis_of(scenario: Scenario, metric: str, group: Sequence[int], snr_db: Any) -> Analysis:
    """Return the theory for some users together: rates add, and chances are averaged."""
    system = scenario.system
    parts = [system.analyse(metric, user, np.asarray(snr_db, float)) for user in group]
    weights = None if metric not in ("ber", "bound") else [system.rates[user - 1] for user in group]
    scale = len(group) if metric.endswith(("rate", "rates", "information")) else 1
    return {
        name: scale * np.average([part[name] for part in parts], 0, weights)
        for name in parts[0]
        if all(name in part for part in parts)
    }


def _theory(
    results: Results, curve: Curve, metric: str, group: Sequence[int]
) -> tuple[Any, Analysis]:
    points = curve.points
    with suppress(ValueError):  # too large for a closed form, or a system that is not here
        scenario = unpack_scenario(curve.scenario)
        if results.axis in LEVELS:
            grid = np.linspace(
                points[0].snr_db, points[-1].snr_db, len(points) if metric == "fer" else 41
            )
            return grid + float(points[0].value) - points[0].snr_db, analysis_of(
                scenario, metric, group, grid
            )
        each = [
            analysis_of(scenario.changed({results.axis: p.value}), metric, group, [p.snr_db])
            for p in points
        ]
        names = [name for name in each[0] if all(name in part for part in each)]
        return [p.value for p in points], {
            name: np.concatenate([part[name] for part in each]) for name in names
        }
    return [], {}


def _draw_series(
    axes: Any, curve: Curve, metric: str, group: Sequence[int], is_text: bool, style: dict[str, Any]
) -> tuple[float, bool]:
    """Draw one series. Return its least value, and whether any point is only a bound."""
    from .._plotting import as_text

    known = [(p.value, estimate) for p in curve.points if (estimate := p.estimate(metric, group))]
    if not known:
        return np.inf, False
    x = np.array([as_text(str(value)) if is_text else value for value, _ in known])
    y, low, high = np.transpose([estimate for _, estimate in known])
    seen = y > 0 if metric in _CHANCES else np.full(len(y), True)
    bars = np.array([y - low, high - y]).clip(0)
    axes.errorbar(
        x[seen], y[seen], bars[:, seen], ms=4, lw=1.1, elinewidth=0.7, capsize=1.5, **style
    )
    bounds = np.flatnonzero(~seen)
    if metric == "outage":  # its curves go on past their last outage, where one bound says all
        bounds = bounds[:1]
    axes.plot(x[bounds], high[bounds], "v", ms=5, mfc="none", color=style["color"])
    return float(np.where(seen, y, high).min()), len(bounds) > 0


def finish_axes(
    axes: Any, axis: str, quantity: str, is_log: bool, notes: dict[str, dict[str, Any]]
) -> None:
    from matplotlib.lines import Line2D

    axes.set(xlabel=NAMES.get(axis, axis), ylabel=NAMES.get(quantity, quantity))
    if is_log:
        axes.set_yscale("log")
    axes.grid(which="major", lw=0.5, alpha=0.6)
    axes.grid(which="minor", lw=0.3, alpha=0.25)
    handles = axes.get_legend_handles_labels()[0]
    handles += [Line2D([], [], color="0.3", label=name, **style) for name, style in notes.items()]
    axes.legend(handles=handles, fontsize=7, framealpha=0.85, ncol=1 + (len(handles) > 9))


def _on_one_axis(runs: Sequence[Results]) -> list[Results]:
    """A device's points lie wherever they were measured, so they suit either level."""
    axes = {results.axis for results in [r for r in runs if not r.device] or runs[:1]}
    has_device = any(results.device for results in runs)
    if len(axes) != 1 or (has_device and not axes <= {"snr_db", "ebn0_db"}):
        raise ValueError("runs can be overlaid only if they have the same axis")
    (axis,) = axes
    moved = [copy.deepcopy(results) if results.axis != axis else results for results in runs]
    for results in [results for results in moved if results.axis != axis]:
        results.axis = axis
        for point in [point for curve in results.curves for point in curve.points]:
            point.value = getattr(point, axis)
    return moved


def draw(
    axes: Any,
    runs: Sequence[Results],
    metric: str,
    users: Users = None,
    theory: Sequence[str] | None = None,
) -> None:
    """Draw on matplotlib axes. `theory` names the analyses; by default the metric's own."""
    from .._plotting import COLOURS, MARKERS, as_text

    for results in runs:
        _checks.choice(f"the metric of {results.method.name}", metric, results.method.metrics)
    runs = _on_one_axis(runs)
    curves = [(results, curve) for results in runs for curve in results.curves if curve.points]
    is_text = any(isinstance(point.value, str) for _, curve in curves for point in curve.points)
    notes: dict[str, dict[str, Any]] = {}
    dashes: dict[str, str] = {}
    least = np.inf
    for (results, curve), colour in zip(curves, cycle(COLOURS)):
        name = ", ".join(filter(None, [results.name * (len(runs) > 1), curve.label]))
        groups = _groups(users, min(len(point.rates) for point in curve.points), metric)
        for index, group in enumerate(groups):
            shade = colour if len(curves) > 1 else COLOURS[index % 8]
            lines = [
                _theory(results, curve, kind, group)
                for kind in ([metric] if theory is None else theory)
                if not is_text and not results.device
            ]
            if results.method.is_of_rates:  # which has the same Gaussian signals
                lines = [(x, {"exact": y}) for x, analysis in lines for y in analysis.values()]
            for x, analysis in lines:
                for title, y in analysis.items():
                    dash = (
                        "-"
                        if title == "exact"
                        else dashes.setdefault(title, _DASHES[len(dashes) % 3])
                    )
                    notes[f"theory: {title}"] = {"ls": dash, "lw": 0.9}
                    axes.plot(x, np.where(y > 0, y, np.nan), color=shade, ls=dash, lw=0.9)
            is_exact = any("exact" in analysis for _, analysis in lines)
            is_overlay = bool(results.device) and not all(run.device for run in runs)
            style = {
                "color": shade,
                "marker": MARKERS[index % 8],
                "ls": "none" if is_exact or is_text or is_overlay else "-",
            }
            style |= {"label": as_text(series_label(name, group, len(groups) == 1, metric))} | (
                {"mfc": "white"} if index % 2 else {}
            )
            lowest, has_bounds = _draw_series(axes, curve, metric, group, is_text, style)
            least = min(least, lowest)
            if has_bounds:
                notes["no errors: upper bound"] = {
                    "marker": "v",
                    "mfc": "none",
                    "ls": "none",
                    "ms": 5,
                }
    if least == np.inf:
        raise ValueError(f"there are no measured points to draw for these users' {metric}")
    finish_axes(axes, runs[0].axis, metric, metric in _CHANCES, notes)
    if metric in _CHANCES:
        axes.set_ylim(least / 3, min(1.3, axes.get_ylim()[1]))


def plot(
    runs: Sequence[Results], metric: str | None = None, users: Users = None, theory: bool = True
) -> "Figure":
    """Return a matplotlib figure of one or more sweeps' "ber", "fer" or "throughput", or of
    runs of rates' "rate", "outage" or "fairness". The default is the first of each.

    Bars are 95% intervals. More than four users are drawn together, unless `users` names some.
    """
    from .._plotting import new_figure

    if metric is None:
        metric = runs[0].method.metrics[0] if runs else "ber"
    figure = new_figure()
    draw(
        figure.subplots(),
        runs,
        _checks.choice("metric", metric, METRICS),
        users,
        None if theory else (),
    )
    return figure
