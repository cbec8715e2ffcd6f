# SPDX-License-Identifier: GPL-3.0-or-later
"""Named experiments. Each is a TOML file in `experiments`, with a table for each panel.

A panel has a `scenario`, changes to it in `set`, and `curves` of further changes, which may
name another `scenario`. Its axis is one of LEVELS, or `over = [key, values]`. `metric` is one of
plots.METRICS, and `rare`, `precision` and `until_ber` are a sweep's. With `frames` it is a sweep,
and with `draws` a run of rates. With neither, it is the analyses in `theory` alone. Panels with the
same `data` share their runs.
"""

from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from .. import _checks, _files
from .._toml import tomllib
from ..links import Scenario, load_scenario
from . import plots
from .ranges import parse_range
from .results import LEVELS, Results
from .run import run_rates, run_sweep

_FOLDER = Path(__file__).with_name("experiments")
QUICK_SHARE = 1 / 20


def experiments() -> dict[str, dict[str, Any]]:
    return {path.stem: tomllib.loads(path.read_text()) for path in sorted(_FOLDER.glob("*.toml"))}


def curves_of(panel: dict[str, Any]) -> dict[str, Scenario]:
    curves = {}
    for label, own in panel.get("curves", {"": {}}).items():
        changes = {"scenario": panel["scenario"], **panel.get("set", {}), **own}
        curves[label] = load_scenario(changes.pop("scenario"), **changes)
    return curves


def _draw_analysis(axes: Any, panel: dict[str, Any]) -> None:
    from .._plotting import COLOURS, MARKERS

    levels = np.array(parse_range("snr_db", panel["snr_db"]))
    for (label, scenario), colour in zip(curves_of(panel).items(), cycle(COLOURS)):
        groups = plots.chosen_users(panel.get("users"), scenario.system.users)
        lines = [
            (group, *line)
            for group in groups
            for kind in panel["theory"]
            for line in plots.analysis_of(scenario, kind, group, levels).items()
        ]
        for index, (group, title, values) in enumerate(lines):
            name = plots.series_label(label, group, len(groups) == 1) + (
                f": {title}" if len(panel["theory"]) > 1 else ""
            )
            style = {
                "ls": ("-", "--", ":", "-.")[index % 4],
                "marker": MARKERS[index % 8],
                "ms": 3,
                "lw": 1.1,
            }
            axes.plot(levels, values, color=colour, label=name, markevery=2, **style)
    plots.finish_axes(axes, "snr_db", panel["label"], "floor" in panel, {})
    if "floor" in panel:
        axes.set_ylim(panel["floor"], 1.3)


def _measure(panel: dict[str, Any], folder: Path, share: float, **options: Any) -> Results:
    curves = curves_of(panel)
    options |= {
        key: parse_range(key, panel[key])[:: 1 if share >= 1 else 2]
        for key in LEVELS
        if key in panel
    }
    options |= {"over": panel.get("over"), "curves": curves, "rare": panel.get("rare", False)}
    if "precision" in panel:
        options["precision"] = min(1, panel["precision"] / share**0.25)
    elif "frames" in panel:
        options["errors"] = max(1, round(panel.get("errors", 200) * share**0.5))
    limit = max(1, round(panel["draws" if "draws" in panel else "frames"] * share))
    first = next(iter(curves.values()))
    if "draws" in panel:
        return run_rates(first, folder, max_draws=limit, plots=False, **options)
    options["until_ber"] = panel.get("until_ber", 0)
    return run_sweep(first, folder, max_frames=limit, plots=False, **options)


def make_figure(name: str, out: _files.PathLike, frame_share: float, **options: Any) -> Path:
    """Run an experiment into `out`, with this share of its frames, and return its picture."""
    from .._plotting import new_figure, save_figure

    panels = experiments()[_checks.choice("the figure", name, experiments())]["panel"]
    columns = min(len(panels), 2 if len(panels) in (2, 4) else 3)
    rows = -(-len(panels) // columns)
    figure = new_figure(5 * columns, 3.9 * rows)
    with _files.explained("make the folder", out):
        Path(out).mkdir(parents=True, exist_ok=True)
    for index, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, index)
        axes.set_title(panel["title"], fontsize=10)
        if "frames" not in panel and "draws" not in panel:
            _draw_analysis(axes, panel)
            continue
        folder = Path(out, f"{name}-{panel.get('data', index)}")
        results = _measure(panel, folder, frame_share, **options)
        plots.draw(
            axes, [results], panel.get("metric", "ber"), panel.get("users"), panel.get("theory")
        )
        axes.set(**panel.get("axes", {}))
    for suffix in ("pdf", "png"):
        path = Path(out, f"{name}.{suffix}")
        save_figure(figure, path)
    return path
