# SPDX-License-Identifier: GPL-3.0-or-later
"""OFDM through a multipath channel. Clusters share one grid, a comb of carriers each."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ... import _native, ofdm
from ...blocks.burst import BurstFormat
from ...channel import doppler_of
from ...ofdm.channel import MAX_DOPPLER, warn_of_late_taps
from ...ofdm.frames import usual_symbols
from ..graph import Graph, Port
from ..settings import Settings
from .base import Hop, Law, Traffic, Waveform
from .ofdm_hop import OfdmHop, Setting, longest_frame


class Ofdm(Waveform):
    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        values = self.values
        self.grid = ofdm.grid_of(values["waveform"])
        self.profile = scenario.profile() or ofdm.Profile.flat(values.get("k_factor", math.inf))
        self.csi = values.get("csi", "perfect")
        self._is_frozen = values.get("hold", 1) != 1
        if self.csi not in ("perfect", *ofdm.ESTIMATORS):
            raise ValueError(
                f"csi = '{self.csi}' is for a single carrier. With OFDM it must be perfect, "
                f"{', '.join(ofdm.ESTIMATORS)}"
            )
        if values.get("user_order") == "ranked":
            raise ValueError("user_order = 'ranked' needs waveform = 'single-carrier'")
        if values.get("fading", "rician") != "rician":
            raise ValueError(f"fading = '{values['fading']}' needs waveform = 'single-carrier'")

    @property
    def bandwidth_hz(self) -> float:
        return len(self.grid.carriers) * self.grid.spacing_hz

    def check_flat(self, study: str) -> None:
        raise ValueError(f"{study} are not built for OFDM: they need waveform = 'single-carrier'")

    @property
    def _follows_speed(self) -> bool:
        return not self._is_frozen and any(tap.follows_speed for tap in self.profile.taps)

    def _doppler_hz(self) -> float:
        if not self._follows_speed:
            return 0.0
        values, grid = self.values, self.grid
        if values["doppler"] is None:
            hertz = doppler_of(values["speed_kmh"], values["carrier_hz"], 1)
        else:
            hertz = float(values["doppler"]) * grid.sample_rate / grid.symbol_samples
        if hertz > MAX_DOPPLER * grid.sample_rate:
            raise ValueError(
                f"the Doppler is {hertz:.4g} Hz, and the limit is {MAX_DOPPLER:.0%} of the grid's "
                "sample rate: lower doppler, speed_kmh or carrier_hz"
            )
        return hertz

    def law(self) -> dict[str, Any]:
        doppler = self._doppler_hz() * self.grid.symbol_samples / self.grid.sample_rate
        return self._antennas_law() | {"k_factor": self.profile.k_factor, "doppler": doppler}

    def hop(self, law: Law, traffic: Traffic, hold: int) -> Hop:
        symbols = None
        if self.values.get("hold") == "frame":
            symbols = longest_frame(traffic)
        elif self._is_frozen:
            symbols = -(-hold // sum(traffic.turns)) * sum(traffic.turns)
        elif not self.grid.training:  # the training goes stale, as in a packet of one word
            symbols = longest_frame(traffic)
        setting = Setting(self.profile, self._doppler_hz(), self._is_frozen, self.csi)
        return OfdmHop(self, self._frame(traffic, symbols), setting, law, traffic)

    def _frame(self, traffic: Traffic, symbols: int | None) -> ofdm.Frame:
        return ofdm.Frame(
            self.grid, traffic.tx_antennas, symbols, sum(traffic.turns), traffic.power
        )

    def idle_keys(self) -> dict[str, str]:
        values, named = self.values, f"profile = '{self.profile.name}'"
        own = ["symbol_rate", "pilots", "pilot_interval", "csi_rounds"]
        idle = dict.fromkeys(own, "an OFDM waveform")
        motion = ["speed_kmh", "carrier_hz", "doppler"]
        if self._is_frozen:
            idle |= dict.fromkeys(motion, f"hold = {values['hold']!r}, which freezes the taps")
        elif not self._follows_speed:
            idle |= dict.fromkeys(motion, f"{named}, none of whose taps follows it")
        elif values["doppler"] is not None:
            idle |= dict.fromkeys(motion[:2], "doppler set")
        elif not values["speed_kmh"]:
            idle["carrier_hz"] = "speed_kmh = 0"
        if values.get("profile", "flat") != "flat":
            idle["k_factor"] = named
        if not self.profile.is_scaled:
            idle["delay_spread_ns"] = named
        if math.isinf(self.profile.k_factor):
            idle["correlation"] = "no tap that fades"
        return idle

    def warn(self) -> None:
        warn_of_late_taps(self.profile, self.grid)

    def check_for_air(self, traffic: Traffic) -> None:
        """Any can go."""

    def burst_format(self, plain: BurstFormat, traffic: Traffic) -> BurstFormat:
        symbols = longest_frame(traffic)
        if self.grid.training:  # frames of one size, so that the last is not mostly filler
            frames = -(-plain.payload_symbols // usual_symbols(self.grid, traffic.tx_antennas))
            symbols = -(-plain.payload_symbols // frames)
        csi = self.csi
        if csi == "perfect":
            can_track = all(len(points.owners) <= 8 for points in traffic.constellations)
            is_stale = not self.grid.training and traffic.constellations and can_track
            csi = "tracked" if is_stale else "lmmse"
        return replace(
            plain,
            ofdm_frame=self._frame(traffic, symbols),
            csi=csi,
            constellation=tuple(traffic.constellations),
        )

    def join(
        self, graph: Graph, traffic: Traffic, clusters: Sequence[Sequence[Port]]
    ) -> list[Port]:
        antennas = [port for cluster in clusters for port in cluster]
        if len(clusters) == 1:
            return antennas
        joiner = _native.cluster_joiner(traffic.turns, traffic.tx_antennas)
        return graph.add(joiner, antennas, traffic.tx_antennas)

    def pick(
        self, graph: Graph, traffic: Traffic, heard: Sequence[Port], cluster: int
    ) -> list[Port]:
        if len(traffic.shares) == 1:
            return list(heard)
        picker = _native.cluster_picker(traffic.turns, cluster, len(heard) - 1, traffic.tx_antennas)
        return graph.add(picker, heard, len(heard))
