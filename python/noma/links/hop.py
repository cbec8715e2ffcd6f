# SPDX-License-Identifier: GPL-3.0-or-later
"""From a mapper's antennas to a detector's inputs: pilots, the channel and the estimator."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import estimation
from ..blocks.channel import mimo_channel
from ..blocks.estimation import channel_estimator, pilot_inserter
from ..channel import propagate
from ..mapping import Constellation
from .graph import Graph, Port

# Under Doppler, pilots come this often, in Doppler periods: the channel then strays from
# its mean by about -28 dB. Fewer are needed each time, as the estimator remembers.
_PERIODS_AN_INTERVAL = 0.03
_TRACKING_PILOTS_AN_ANTENNA = 2


class Hop:
    """`hold` is the detector's, and `overhead` the channel uses for each data symbol."""

    def __init__(
        self, values: Mapping[str, Any], fading: Mapping[str, Any], points: Constellation, hold: int
    ) -> None:
        self._points = points
        self._channel = {**fading, "hold": hold}
        self._estimator: dict[str, Any] = {}
        self.hold, self.pilots = hold, 0
        if values.get("csi", "perfect") != "perfect":
            self._plan_pilots(values)
        self.overhead = 1 + self.pilots / self.hold

    def _plan_pilots(self, values: Mapping[str, Any]) -> None:
        doppler, tx, hold = self._channel["doppler"], self._points.tx_antennas, self.hold
        is_fixed = math.isinf(self._channel["k_factor"])
        if self._channel["csi_error"]:
            raise ValueError(f"csi_error needs csi = 'perfect', not '{values['csi']}'")
        if hold == 1 and not doppler and not is_fixed:
            raise ValueError(
                f"csi = '{values['csi']}' needs a channel that lasts from the pilots to the "
                "data: set hold, or a speed or Doppler"
            )
        pilots = values["pilots"]
        if hold == 1:
            tracked = min(max(_PERIODS_AN_INTERVAL / doppler, 4 * tx), 4096) if doppler else 4096
            self.hold = values["pilot_interval"] or round(tracked)
            pilots = _TRACKING_PILOTS_AN_ANTENNA * tx if pilots is None else pilots
        elif values["pilot_interval"] not in (None, hold):
            raise ValueError(
                f"pilot_interval needs hold = 1; here pilots start each hold of {hold}"
            )
        _, self.pilots, _ = estimation.check_layout(tx, self.hold, pilots)
        if hold > 1:
            self._channel["hold"] = hold + self.pilots
        self._estimator = {
            "pilots": self.pilots,
            "method": values["csi"],
            "rounds": values["csi_rounds"],
            "doppler": doppler,
        }

    def uses(self, symbols: int) -> int:
        """Return the channel uses that this many data symbols take."""
        return symbols + -(-symbols // self.hold) * self.pilots

    def send(self, graph: Graph, antennas: Sequence[Port]) -> list[Port]:
        if not self.pilots:
            return list(antennas)
        return graph.add(
            pilot_inserter(len(antennas), self.hold, self.pilots), antennas, len(antennas)
        )

    def hear(self, graph: Graph, antennas: Sequence[Port], **channel: Any) -> list[Port]:
        """Wire one receiver's channel. Return its antennas, then the state."""
        options = self._channel | channel
        rx = options["rx_antennas"]
        heard = graph.add(mimo_channel(len(antennas), **options), antennas, rx + 1)
        if not self.pilots:
            return heard
        return graph.add(
            channel_estimator(self._points, self.hold, rx_antennas=rx, **self._estimator),
            heard[:rx],
            rx + 1,
        )

    def estimation_error(self, snr_db: float, intervals: int = 60) -> float:
        """Measure the estimate's squared error, relative to the channel's squared norm."""
        points = self._points
        rng = np.random.default_rng(0)
        bits = [
            rng.integers(0, 2, intervals * self.hold * len(points.bits_of(u + 1)))
            for u in range(points.users)
        ]
        sent = estimation.insert_pilots(points.map(bits), self.hold, self.pilots)
        samples, truth = propagate(sent, snr_db=snr_db, **self._channel)
        found = estimation.estimate(
            points, samples, 10 ** (-snr_db / 10), self.hold, **self._estimator
        )
        truth = truth.reshape(intervals, -1, *found.shape[1:])
        return float(np.mean(abs(truth - found[:, None]) ** 2) / np.mean(abs(truth) ** 2))
