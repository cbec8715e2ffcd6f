# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture of the received constellation. Importing it imports matplotlib."""

import numpy as np
from matplotlib.figure import Figure

from .._plotting import COLOURS, new_figure
from .quality import Quality

_MOST_POINTS = 20_000


def constellation(quality: Quality, snr_db: float) -> Figure:
    shown = np.random.default_rng(0).permutation(len(quality.symbols))[:_MOST_POINTS]
    symbols, ideal = quality.symbols[shown], np.unique(quality.ideal.round(4))
    figure = new_figure(4.6, 4.9)
    axes = figure.subplots()
    axes.plot(
        symbols.real, symbols.imag, ".", ms=1.5, mew=0, alpha=0.4, color=COLOURS[0], rasterized=True
    )
    axes.plot([], [], ".", color=COLOURS[0], label="received")
    axes.plot(ideal.real, ideal.imag, "+", ms=6, color=COLOURS[1], label="sent")
    parts = abs(np.concatenate([symbols.real, symbols.imag]))
    reach = 1.3 * np.quantile(parts, 0.999)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel="In phase", ylabel="Quadrature")
    axes.set_title(f"SNR {snr_db:.1f} dB, EVM {quality.evm:.1%}")
    axes.grid(lw=0.5, alpha=0.6)
    axes.legend(fontsize=7, loc="upper right")
    return figure
