# SPDX-License-Identifier: GPL-3.0-or-later
"""One carrier through flat fading: pilots, the channel and the estimator. Clusters take turns."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ... import estimation
from ...blocks.burst import BurstFormat
from ...blocks.channel import mimo_channel
from ...blocks.estimation import channel_estimator, pilot_inserter
from ...channel import doppler_of, propagate
from ..graph import Graph, Port
from ..memory import Coherence
from ..settings import Settings
from .base import Hop, Law, Traffic, Waveform

# Under Doppler, pilots come this often, in Doppler periods: the channel then strays from
# its mean by about -28 dB. Fewer are needed each time, as the estimator remembers.
_PERIODS_AN_INTERVAL = 0.03
_TRACKING_PILOTS_AN_ANTENNA = 2
# A channel that never changes need not repeat its state for each symbol.
_HOLD_IF_CONSTANT = 4096


class SingleCarrier(Waveform):
    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        needs = "needs an OFDM waveform, such as waveform = '11bd'"
        if (profile := self.values.get("profile", "flat")) != "flat":
            raise ValueError(f"profile = '{profile}' {needs}: a single carrier has no equaliser")
        if (csi := self.values.get("csi", "perfect")) not in ("perfect", *estimation.METHODS):
            raise ValueError(f"csi = '{csi}' {needs}")

    @property
    def bandwidth_hz(self) -> float:
        return float(self.values["symbol_rate"])

    def check_flat(self, study: str) -> None:
        """It always is."""

    def law(self) -> dict[str, Any]:
        values = self.values
        doppler = values["doppler"]
        if doppler is None:
            doppler = doppler_of(values["speed_kmh"], values["carrier_hz"], values["symbol_rate"])
        if doppler > 0.5:
            raise ValueError(
                f"speed_kmh, carrier_hz and symbol_rate give a Doppler of {doppler:.3g} "
                "cycles per symbol, and the limit is 0.5"
            )
        law = self._antennas_law() | {"k_factor": values["k_factor"], "doppler": doppler}
        fading = values.get("fading", "rician")
        if fading == "rician":
            return law
        if values["correlation"]:
            raise ValueError(f"fading = '{fading}' is not built with correlation")
        shape = values["nakagami_m"] if fading == "nakagami" else 1.0
        return law | {"k_factor": 0.0, "fading": fading, "nakagami_m": shape}

    def hop(self, law: Law, traffic: Traffic, hold: int) -> Hop:
        return _FlatHop(self.values, law, traffic, hold)

    def idle_keys(self) -> dict[str, str]:
        values, idle = self.values, {"delay_spread_ns": "profile = 'flat'"}
        if values.get("doppler") is not None:
            idle |= dict.fromkeys(["speed_kmh", "carrier_hz", "symbol_rate"], "doppler set")
        elif not values.get("speed_kmh"):
            idle |= dict.fromkeys(["carrier_hz", "symbol_rate"], "speed_kmh = 0")
        if values.get("distances") and values.get("bandwidth_hz") is None:
            idle.pop("symbol_rate", None)  # it sets the noise at each transmit power
        if values.get("fading", "rician") != "rician":
            idle["k_factor"] = f"fading = '{values['fading']}'"
        elif math.isinf(values.get("k_factor", 0)):
            idle |= dict.fromkeys(["correlation", "user_order"], "k_factor = inf")
        if values.get("csi") == "perfect":
            idle |= dict.fromkeys(["pilots", "pilot_interval", "csi_rounds"], "csi = 'perfect'")
        if values.get("csi") == "pilots":
            idle["csi_rounds"] = "csi = 'pilots'"
        return idle

    def check_for_air(self, traffic: Traffic) -> None:
        if len(traffic.shares) != 1:
            raise ValueError(
                f"a radio carries one cluster of users, and this scenario has "
                f"{len(traffic.shares)}: several need an OFDM waveform"
            )

    def burst_format(self, plain: BurstFormat, traffic: Traffic) -> BurstFormat:
        return plain

    def join(
        self, graph: Graph, traffic: Traffic, clusters: Sequence[Sequence[Port]]
    ) -> list[Port]:
        (antennas,) = clusters
        return list(antennas)

    def pick(
        self, graph: Graph, traffic: Traffic, heard: Sequence[Port], cluster: int
    ) -> list[Port]:
        return list(heard)


class _FlatHop(Hop):
    def __init__(self, values: Mapping[str, Any], law: Law, traffic: Traffic, hold: int) -> None:
        self._traffic = traffic
        self._channel = {**law, "hold": hold}
        self._estimator: dict[str, Any] = {}
        self.hold, self.pilots = hold, 0
        self.is_estimated = values.get("csi", "perfect") != "perfect"
        if self.is_estimated:
            self._plan_pilots(values)
        elif hold == 1 and math.isinf(law["k_factor"]) and not law["csi_error"]:
            self.hold = self._channel["hold"] = _HOLD_IF_CONSTANT
        self.overhead = 1 + self.pilots / self.hold
        self.cost = 4 if self.is_estimated else 1

    def _plan_pilots(self, values: Mapping[str, Any]) -> None:
        doppler = self._channel["doppler"]
        tx = self._traffic.tx_antennas
        hold = self.hold
        is_fixed = math.isinf(self._channel["k_factor"])
        if self._channel["csi_error"]:
            raise ValueError(f"csi_error needs csi = 'perfect', not '{values['csi']}'")
        if not self._traffic.constellations:
            raise ValueError(
                f"csi = '{values['csi']}' needs antennas that share a constellation. "
                "With an OFDM waveform, 'ls' and 'lmmse' do not"
            )
        if hold == 1 and not doppler and not is_fixed:
            raise ValueError(
                f"csi = '{values['csi']}' needs a channel that lasts from the pilots to the "
                "data: set hold, or a speed or Doppler"
            )
        pilots = values.get("pilots")
        if hold == 1:
            tracked = min(max(_PERIODS_AN_INTERVAL / doppler, 4 * tx), 4096) if doppler else 4096
            self.hold = values.get("pilot_interval") or round(tracked)
            pilots = _TRACKING_PILOTS_AN_ANTENNA * tx if pilots is None else pilots
        elif values.get("pilot_interval") not in (None, hold):
            raise ValueError(
                f"pilot_interval needs hold = 1; here pilots start each hold of {hold}"
            )
        _, self.pilots, _ = estimation.check_layout(tx, self.hold, pilots)
        if hold > 1:
            self._channel["hold"] = hold + self.pilots
        self._estimator = {
            "pilots": self.pilots,
            "method": values["csi"],
            "rounds": values.get("csi_rounds"),
            "doppler": doppler,
        }

    def coherence(self, cluster: int = 0) -> Coherence:
        law = self._channel
        if not math.isinf(law["k_factor"]):
            return Coherence(self.hold, law["doppler"])
        return Coherence(self.hold if self.is_estimated or law["csi_error"] else 1)

    def uses(self, symbols: int) -> int:
        return symbols + -(-symbols // self.hold) * self.pilots

    def lengths(self, symbols: Sequence[int]) -> list[int]:
        step = self.hold if self.pilots else 1
        return [-(-count // step) * step for count in symbols]

    def send_clusters(self, graph: Graph, clusters: Sequence[Sequence[Port]]) -> list[list[Port]]:
        if not self.pilots:
            return list(map(list, clusters))
        tx = self._traffic.tx_antennas
        return [
            graph.add(pilot_inserter(tx, self.hold, self.pilots), antennas, tx)
            for antennas in clusters
        ]

    def hear(
        self, graph: Graph, antennas: Sequence[Port], cluster: int = 0, **channel: Any
    ) -> list[Port]:
        options = self._channel | channel
        rx = options["rx_antennas"]
        heard = graph.add(mimo_channel(len(antennas), **options), antennas, rx + 1)
        if not self.pilots:
            return heard
        points = self._traffic.constellations[0]
        estimator = channel_estimator(points, self.hold, rx_antennas=rx, **self._estimator)
        return graph.add(estimator, heard[:rx], rx + 1)

    def estimation_error(self, snr_db: float, intervals: int = 60) -> float:
        points = self._traffic.constellations[0]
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
