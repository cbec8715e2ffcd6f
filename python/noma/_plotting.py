# SPDX-License-Identifier: GPL-3.0-or-later
"""What all plots share. Importing it imports matplotlib."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from . import _checks, _files

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS = "osD^PX*h"


def as_text(label: str) -> str:
    """Return a user's label so that matplotlib draws it: as math only where that is valid."""
    lines = []
    for line in label.split("\n"):
        try:
            if line.count("$") > 1:
                MathTextParser("path").parse(line)
        except (ValueError, RecursionError):
            line = line.replace("$", r"\$")
        lines.append(line)
    # A legend leaves out any label that starts with an underscore.
    return ("\N{ZERO WIDTH SPACE}" if label.startswith("_") else "") + "\n".join(lines)


def new_figure(width: float = 5.6, height: float = 4.0) -> Figure:
    return Figure((width, height), layout="constrained")


def picture_kind(path: _files.PathLike) -> str:
    suffix = Path(path).suffix.lower()[1:]
    return _checks.choice("a picture's extension", suffix, ("png", "pdf", "svg"))


def save_figure(figure: Figure, path: _files.PathLike) -> None:
    from matplotlib import rc_context

    kind = picture_kind(path)
    with _files.replacing(path) as file, rc_context({"pdf.fonttype": 42}):  # journals refuse Type 3
        figure.savefig(file, format=kind, dpi=150)
