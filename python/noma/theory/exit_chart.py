# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture of EXIT analysis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .. import _plotting
from ..ldpc.mu_ira import Ensemble
from .exit import exit_curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def exit_chart(
    ensemble: Ensemble, users: int, antennas: int, levels: Sequence[float], shift_db: float = 0
) -> "Figure":
    """Draw the transfer curve at each real-channel Eb/N0, and beside it the tunnel's width."""
    figure = _plotting.new_figure(9, 3.9)
    chart, tunnel = figure.subplots(1, 2)
    for ebn0_db, colour in zip(levels, _plotting.COLOURS, strict=False):
        before, after = exit_curves(ensemble, users, antennas, ebn0_db)
        chart.plot(
            before, after, color=colour, lw=1.1, label=f"$E_b/N_0$ = {ebn0_db + shift_db:.2f} dB"
        )
        tunnel.plot(before, after - before, color=colour, lw=1.1)
    chart.plot([0, 1], [0, 1], "k:", lw=0.8)
    tunnel.axhline(0, color="k", ls=":", lw=0.8)
    chart.legend(fontsize=8)
    for axes, name in ((chart, "An iteration later"), (tunnel, "Gain in an iteration")):
        axes.set(xlabel="Information from the message bits to the checks", ylabel=name, xlim=(0, 1))
        axes.grid(lw=0.5, alpha=0.6)
    return figure
