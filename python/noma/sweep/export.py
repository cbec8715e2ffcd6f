# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a finished sweep leaves for people."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import _checks, _files
from .plots import plot
from .results import LEVELS, READINGS, Point, Results, Value

_COUNTED = ("frames", "bits", "bit_errors", "frame_errors")
_ENDS = ("", "_low", "_high")


def _cell(value: Value) -> Value:
    """Return text so that a spreadsheet shows it, and does not run it as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula and isinstance(_checks.typed(value), str) else value


def _estimates(point: Point, metrics: Sequence[str], users: Sequence[int]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for metric in metrics:
        values = point.estimate(metric, users) or [None] * len(_ENDS)
        found |= {metric + end: value for end, value in zip(_ENDS, values, strict=True)}
    return found


def user_figures(point: Point, user: int) -> dict[str, Any]:
    """Return what is known of one user at a point, by the names in `results.csv`."""
    tally = point.users[user - 1]
    if point.method.is_of_rates:
        figures = {"draws": tally.draws, **_estimates(point, ("rate", "outage"), [user])}
        if point.method.is_rare:
            figures["effective_errors"] = tally.by_outage.effective_events
        return figures
    figures = {name: getattr(tally, name) for name in _COUNTED}
    figures |= _estimates(point, ("ber", "fer"), [user])
    figures["throughput"] = _estimates(point, ["throughput"], [user])["throughput"]
    if point.method.is_rare:
        figures |= {
            "effective_errors": tally.effective_errors,
            "search_frames": tally.search_frames,
        }
    return figures


def shared_figures(point: Point) -> dict[str, Any]:
    """Return what is known of all its users together."""
    if not point.method.is_of_rates:
        return {}
    found = _estimates(point, ("rate", "fairness"), range(1, len(point.rates) + 1))
    return {"sum_rate": found["rate"], "fairness": found["fairness"]}


def levels_of(point: Point) -> dict[str, float]:
    levels = {} if point.power_dbm is None else {"power_dbm": point.power_dbm}
    levels["snr_db"] = point.snr_db
    return levels if point.method.is_of_rates else levels | {"ebn0_db": point.ebn0_db}


def _row(results: Results, label: str, point: Point, user: int) -> dict[str, Any]:
    figures = levels_of(point) | {"user": user} | user_figures(point, user) | shared_figures(point)
    row: dict[str, Any] = {"curve": _cell(label.replace("\r", "\n"))}  # a bare return would end it
    if results.axis not in LEVELS:
        row[results.axis] = _cell(point.value)
    row |= {name: f"{x:.6g}" if isinstance(x, float) else x for name, x in figures.items()}
    return row | {name: point.reading.get(name) for name in READINGS if results.device}


def csv_text(results: Results) -> str:
    rows = [
        _row(results, curve.label, point, user)
        for curve in results.curves
        for user in range(1, 1 + max((len(point.rates) for point in curve.points), default=0))
        for point in curve.points
        if user <= len(point.rates)
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0] if rows else ["curve"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _plotted(results: Results) -> list[str]:
    points = [point for curve in results.curves for point in curve.points]
    metrics = results.method.metrics[:2]
    return [name for name in metrics if not points or any(p.estimate(name, [1]) for p in points)]


def output_names(results: Results) -> list[str]:
    pictures = [f"{metric}.{suffix}" for metric in _plotted(results) for suffix in ("png", "pdf")]
    return ["results.csv", *pictures]


def write_outputs(results: Results, folder: Path, plots: bool) -> None:
    _files.write_text(folder / "results.csv", csv_text(results))
    for metric in _plotted(results) if plots else ():
        from .._plotting import save_figure

        figure = plot([results], metric)
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / f"{metric}.{suffix}")
