# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture of H."""

from .. import _files, _plotting
from .code import Code


def draw_matrix(code: Code, path: _files.PathLike) -> None:
    rows, columns = code.shape
    figure = _plotting.new_figure(7, min(max(7 * rows / columns + 0.7, 2), 9))
    axes = figure.subplots()
    ones = code.parity_check_matrix().tocoo()
    axes.plot(
        ones.col, ones.row, "s", ms=max(400 / columns, 0.6), mew=0, color="black", rasterized=True
    )
    axes.set(
        xlim=(-0.5, columns - 0.5),
        ylim=(rows - 0.5, -0.5),
        xlabel="Column",
        ylabel="Row",
        title=code.name,
        aspect="equal",
    )
    _plotting.save_figure(figure, path)
