# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a finished sweep leaves for people."""

import csv
import io
from pathlib import Path

from .. import _files
from .intervals import along_curve
from .plots import plot
from .results import LEVELS, Results


def csv_text(results: Results) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    axes = [] if results.axis in LEVELS else [results.axis]
    counted = ["frames", "bits", "bit_errors", "frame_errors"]
    rates = [f"{metric}{part}" for metric in ("ber", "fer") for part in ("", "_low", "_high")]
    writer.writerow(["curve", *axes, *LEVELS, "user", *counted, *rates, "throughput"])
    for curve in results.curves:
        for user in range(max((len(point.rates) for point in curve.points), default=0)):
            points = [point for point in curve.points if user < len(point.rates)]
            series = [point.users[user] for point in points]
            for point, counts, ber, fer in zip(
                points, series, along_curve(series, "ber"), along_curve(series, "fer"), strict=True
            ):
                figures = counts.ber, *ber, counts.fer, *fer, point.rates[user] * (1 - counts.fer)
                place = (
                    curve.label,
                    *[point.value] * len(axes),
                    f"{point.snr_db:.6g}",
                    f"{point.ebn0_db:.6g}",
                    user + 1,
                )
                writer.writerow(
                    [
                        *place,
                        *(getattr(counts, name) for name in counted),
                        *(f"{x:.6g}" for x in figures),
                    ]
                )
    return text.getvalue()


def write_outputs(results: Results, folder: Path, plots: bool) -> None:
    _files.write_text(folder / "results.csv", csv_text(results))
    for metric in ("ber", "fer") if plots else ():
        from .._plotting import save_figure

        figure = plot([results], metric)
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / f"{metric}.{suffix}")
