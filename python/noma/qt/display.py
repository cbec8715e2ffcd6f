# SPDX-License-Identifier: GPL-3.0-or-later
"""The link monitor's widget: two plots that scroll, over a table of totals.

The stock time sink shows one block of samples at a time, and cannot scroll.
"""

import math
import time
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from PyQt5 import QtCore, QtWidgets

from .._plotting import COLOURS, as_text
from .tallies import Reading, Tally

# Matplotlib takes whichever Qt has been imported.
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg  # isort: skip
from matplotlib.figure import Figure  # isort: skip

_SHOWN_SECONDS = 30
_STEP_MS = 400
_SILENCE_SECONDS = 2


class _Moment(NamedTuple):
    time: float
    tallies: list[Tally]
    snrs_db: list[float]


class _RatePlot:
    """A log axis, whose lowest line stands for no errors."""

    def __init__(self, axes: Any, title: str, names: Sequence[str], decades: int) -> None:
        self._lines = _lines_on(axes, title, names)
        self._floor = 10.0 ** -(decades + 1)
        axes.set(yscale="log", ylim=(self._floor / 1.6, 1.4))
        axes.minorticks_off()
        powers = range(decades, 0, -1)
        axes.set_yticks([self._floor, *(10.0**-power for power in powers), 1])
        axes.set_yticklabels(["none", *(f"1e-{power}" for power in powers), "1"])

    def show(self, user: int, ages: Any, rates: Sequence[float]) -> None:
        values = np.array(rates)
        self._lines[user].set_data(
            ages, np.where(values == 0, self._floor, values.clip(3 * self._floor))
        )


class _SnrPlot:
    def __init__(self, axes: Any, names: Sequence[str]) -> None:
        self._lines = _lines_on(axes, "SNR (dB)", names)
        axes.set_ylim(-5, 45)

    def show(self, user: int, ages: Any, snrs_db: Sequence[float]) -> None:
        self._lines[user].set_data(ages, np.clip(snrs_db, -4.5, 44.5))


def _lines_on(axes: Any, title: str, names: Sequence[str]) -> list[Any]:
    axes.set(xlim=(-_SHOWN_SECONDS, 0), xlabel="Seconds")
    axes.set_title(title, fontsize=10)
    axes.grid(alpha=0.3)
    # Earlier users' lines are wider, so that lines which coincide all show.
    widths = np.linspace(1.4 + 0.7 * min(len(names) - 1, 4), 1.4, len(names))
    return [
        axes.plot([], [], color=colour, lw=width, label=as_text(name))[0]
        for name, colour, width in zip(names, COLOURS, widths, strict=False)
    ]


def _text(value: float, form: str) -> str:
    return "-" if math.isnan(value) else format(value, form if value else "g")


class Display(QtWidgets.QWidget):
    def __init__(
        self, readings: Sequence[Reading], names: Sequence[str], has_bits: bool, seconds: float
    ) -> None:
        super().__init__()
        self._readings = readings
        self._has_bits = has_bits
        self._steps = max(1, round(seconds * 1000 / _STEP_MS))
        self._history: deque[_Moment] = deque(
            maxlen=self._steps + 1000 * _SHOWN_SECONDS // _STEP_MS
        )
        self._at_reset = [Tally()] * len(readings)

        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._make_plots(names), 1)
        layout.addLayout(self._make_table(names))
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(_STEP_MS)
        self.refresh()

    def _make_plots(self, names: Sequence[str]) -> Any:
        figure = Figure(dpi=90)
        figure.subplots_adjust(left=0.09, right=0.98, top=0.9, bottom=0.17, wspace=0.22)
        left, right = figure.subplots(1, 2)
        self._left = (
            _RatePlot(left, "Bit error rate", names, 6) if self._has_bits else _SnrPlot(left, names)
        )
        title = "Frame error rate" if self._has_bits else "Share of packets lost"
        self._right = _RatePlot(right, title, names, 3)
        right.legend(loc="upper left", fontsize=8)
        self._canvas = FigureCanvasQTAgg(figure)
        self._canvas.setMinimumSize(600, 270)
        return self._canvas

    def _make_table(self, names: Sequence[str]) -> Any:
        titles = ["SNR (dB)", "Packets", "Lost", "Share lost"]
        if self._has_bits:
            titles = ["SNR (dB)", "Frames", "With errors", "FER", "BER"]
        table = QtWidgets.QGridLayout()
        reset = QtWidgets.QPushButton("Count anew")
        reset.clicked.connect(self.count_anew)
        table.addWidget(reset, 0, 0)
        for column, title in enumerate(titles, 1):
            table.addWidget(
                QtWidgets.QLabel(f"<b>{title}</b>"), 0, column, QtCore.Qt.AlignmentFlag.AlignRight
            )
            table.setColumnStretch(column, 1)
        self._cells = [[QtWidgets.QLabel() for _ in titles] for _ in names]
        for row, (name, cells) in enumerate(zip(names, self._cells, strict=True), 1):
            label = QtWidgets.QLabel(name)
            label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
            label.setStyleSheet(f"color: {COLOURS[row - 1]}; font-weight: bold")
            table.addWidget(label, row, 0)
            for column, cell in enumerate(cells, 1):
                table.addWidget(cell, row, column, QtCore.Qt.AlignmentFlag.AlignRight)
        return table

    def count_anew(self) -> None:
        self._at_reset = [reading.tally for reading in self._readings]
        self.refresh()

    def rows(self) -> list[list[str]]:
        """Return the table's text, with a row for each user."""
        return [[cell.text() for cell in cells] for cells in self._cells]

    def _snr_db(self, reading: Reading, now: float) -> float:
        is_silent = not self._has_bits and now - reading.heard_at > _SILENCE_SECONDS
        return math.nan if is_silent else reading.snr_db

    def refresh(self) -> None:
        now = time.monotonic()
        tallies = [reading.tally for reading in self._readings]
        self._history.append(
            _Moment(now, tallies, [self._snr_db(own, now) for own in self._readings])
        )
        for user in range(len(self._readings)):
            self._draw_curves(user)
            self._fill_row(user)
        self._canvas.draw_idle()

    def _draw_curves(self, user: int) -> None:
        moments = list(self._history)
        ages = [moment.time - moments[-1].time for moment in moments]
        recent = [
            moment.tallies[user].since(moments[max(0, index - self._steps)].tallies[user])
            for index, moment in enumerate(moments)
        ]
        if self._has_bits:
            self._left.show(user, ages, [tally.ber for tally in recent])
        else:
            self._left.show(user, ages, [moment.snrs_db[user] for moment in moments])
        self._right.show(user, ages, [tally.fer for tally in recent])

    def _fill_row(self, user: int) -> None:
        reading = self._readings[user]
        total = reading.tally.since(self._at_reset[user])
        texts = [
            _text(reading.snr_db, ".1f"),
            f"{total.frames:,}",
            f"{total.frame_errors:,}",
            _text(total.fer, ".2e"),
            _text(total.ber, ".2e"),
        ]
        for cell, text in zip(self._cells[user], texts, strict=False):
            cell.setText(text)
