# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a finished sweep leaves for people."""

import csv
import io
from pathlib import Path

from .. import _checks, _files
from .plots import plot
from .results import LEVELS, READINGS, Point, Results, Value

_COUNTED = ("frames", "bits", "bit_errors", "frame_errors")


def _cell(value: Value) -> Value:
    """Return text so that a spreadsheet shows it, and does not run it as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula and isinstance(_checks.typed(value), str) else value


def _figures(point: Point, user: int) -> list[object]:
    counts = point.users[user - 1]
    rates = [
        counts.ber,
        *point.interval("ber", [user]),
        counts.fer,
        *point.interval("fer", [user]),
        point.rates[user - 1] * (1 - counts.fer),
    ]
    levels = [f"{point.snr_db:.6g}", f"{point.ebn0_db:.6g}"]
    return [
        *levels,
        user,
        *(getattr(counts, name) for name in _COUNTED),
        *(f"{x:.6g}" for x in rates),
    ]


def csv_text(results: Results) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    axes = [] if results.axis in LEVELS else [results.axis]
    readings = READINGS if results.device else ()
    rates = [f"{metric}{part}" for metric in ("ber", "fer") for part in ("", "_low", "_high")]
    writer.writerow(["curve", *axes, *LEVELS, "user", *_COUNTED, *rates, "throughput", *readings])
    for curve in results.curves:
        label = _cell(curve.label.replace("\r", "\n"))  # a bare return would end the row
        for user in range(1, 1 + max((len(point.rates) for point in curve.points), default=0)):
            for point in curve.points:
                if user <= len(point.rates):
                    place = [_cell(point.value)] if axes else []
                    read = [point.reading.get(name) for name in readings]
                    writer.writerow([label, *place, *_figures(point, user), *read])
    return text.getvalue()


def write_outputs(results: Results, folder: Path, plots: bool) -> None:
    _files.write_text(folder / "results.csv", csv_text(results))
    for metric in ("ber", "fer") if plots else ():
        from .._plotting import save_figure

        figure = plot([results], metric)
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / f"{metric}.{suffix}")
