# SPDX-License-Identifier: GPL-3.0-or-later
"""The wiring of an OFDM link: the modulator, the multipath channel and the demodulator."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gnuradio import blocks

from ... import ofdm
from ...blocks.ofdm import multipath_channel, ofdm_demodulator, ofdm_modulator
from ...ofdm.frames import estimator_choice
from ..graph import Graph, Port
from ..memory import Coherence
from .base import Hop, Law, Traffic, Waveform

# A tap with less of the power than this does not set how long a fade lasts.
_LEAST_TELLING_POWER = 0.05
_COSTS = {"perfect": 2, "ls": 2, "lmmse": 2, "tracked": 6}


class Setting(NamedTuple):
    profile: ofdm.Profile
    doppler_hz: float
    is_frozen: bool
    """Whether the taps are drawn anew for each frame."""
    csi: str


def longest_frame(traffic: Traffic) -> int:
    """Return the symbols, of all clusters together, in which each user's frame fits."""
    turns = traffic.turns
    rounds = max(size / own for size, own in zip(traffic.frame_symbols, turns, strict=True))
    return math.ceil(rounds) * sum(turns)


class OfdmHop(Hop):
    hold = 1

    def __init__(
        self, waveform: Waveform, frame: ofdm.Frame, setting: Setting, law: Law, traffic: Traffic
    ) -> None:
        self._waveform = waveform
        self._frame = frame
        self._setting = setting
        self._traffic = traffic
        self.is_estimated = setting.csi != "perfect"
        self.overhead = frame.grid.overhead(frame.tx_antennas)
        self.cost = _COSTS[setting.csi] * (1 + len(setting.profile.taps) // 8)
        self.is_flat = setting.profile.last_delay_ns == 0
        if self.is_estimated and law["csi_error"]:
            raise ValueError(f"csi_error needs csi = 'perfect', not '{setting.csi}'")
        estimator_choice(setting.csi, traffic.constellations, frame.tx_antennas)
        self._channel = {
            **{key: value for key, value in law.items() if key not in ("k_factor", "doppler")},
            "profile": setting.profile,
            "grid": frame.grid,
            "tx_antennas": frame.tx_antennas,
            "doppler_hz": setting.doppler_hz,
            "hold": self._held_samples(),
            "signal_power": frame.power,
        }
        leaked = self._make_channel(tx_antennas=1, rx_antennas=1, signal_power=1).interference()
        is_rician = sum(not tap.fades for tap in setting.profile.taps) <= 1
        self.interference = leaked if is_rician else None

    def _make_channel(self, **changes: Any) -> multipath_channel:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the scenario has said it once
            return multipath_channel(**self._channel | changes)

    def _held_samples(self) -> int:
        """Return the channel's `hold`."""
        profile, doppler_hz, is_frozen, csi = self._setting
        spectra = {tap.spectrum for tap in profile.taps}
        if is_frozen:
            return self._frame.samples
        if doppler_hz or "jakes" not in spectra:
            return 1
        if "half-bathtub" in spectra:
            raise ValueError(f"only some taps of {profile.name} would move: set hold, or a speed")
        if self.is_estimated:
            raise ValueError(
                f"csi = '{csi}' needs a channel that lasts from the training to the data: "
                "set hold, or a speed or Doppler"
            )
        return self._frame.grid.symbol_samples

    def _slowest_doppler_hz(self) -> float:
        profile = self._setting.profile
        fading = [pair for pair in zip(profile.powers, profile.taps, strict=True) if pair[1].fades]
        least = _LEAST_TELLING_POWER * sum(power for power, _ in fading)
        telling = [tap for power, tap in fading if power >= least] or [tap for _, tap in fading]
        return min((abs(tap.doppler_hz) or self._setting.doppler_hz for tap in telling), default=0)

    def coherence(self, cluster: int = 0) -> Coherence:
        frame = self._frame
        grid = self._frame.grid
        turns = self._traffic.turns
        share = turns[cluster] / sum(turns)
        if self._setting.is_frozen or (self.is_estimated and not grid.training):
            held = float(frame.symbols)
        elif self.is_estimated:
            held = grid.cells_a_period(frame.tx_antennas)
        else:
            held = len(grid.carriers) if self._channel["hold"] > 1 else 1
        seconds_a_symbol = frame.samples / grid.sample_rate / (frame.symbols * share)
        moving_hz = self._slowest_doppler_hz() if self._channel["hold"] == 1 else 0
        return Coherence(max(1, round(held * share)), moving_hz * seconds_a_symbol)

    def uses(self, symbols: int) -> int:
        return round(symbols * self.overhead)

    def lengths(self, symbols: Sequence[int]) -> list[int]:
        turns = self._traffic.turns
        rounds = max(-(-count // own) for count, own in zip(symbols, turns, strict=True))
        return [rounds * own for own in turns]

    def send_clusters(self, graph: Graph, clusters: Sequence[Sequence[Port]]) -> list[list[Port]]:
        symbols = self._waveform.join(graph, self._traffic, clusters)
        return [graph.add(ofdm_modulator(self._frame), symbols, len(symbols))] * len(clusters)

    def hear(
        self, graph: Graph, antennas: Sequence[Port], cluster: int = 0, **channel: Any
    ) -> list[Port]:
        if "tx_gains_db" in channel:
            return self._hear_unequal(graph, antennas, **channel)
        rx = (self._channel | channel)["rx_antennas"]
        ports = rx if self.is_estimated else rx + 1
        samples = graph.add(self._make_channel(**channel), antennas, ports)
        demodulator = ofdm_demodulator(
            self._frame, rx, self._setting.csi, self._traffic.constellations
        )
        heard = graph.add(demodulator, samples, rx + 1)
        return self._waveform.pick(graph, self._traffic, heard, cluster)

    def _hear_unequal(
        self,
        graph: Graph,
        antennas: Sequence[Port],
        tx_gains_db: Sequence[float],
        snr_db: float,
        **channel: Any,
    ) -> list[Port]:
        """The estimators expect unit power, so the strongest antenna has that."""
        most = max(tx_gains_db)
        amplitudes = [10 ** ((gain - most) / 20) for gain in tx_gains_db]
        scaled = [
            graph.add(blocks.multiply_const_cc(amplitude), [antenna])[0]
            for amplitude, antenna in zip(amplitudes, antennas, strict=True)
        ]
        power = sum(amplitude**2 for amplitude in amplitudes)
        *heard, state = self.hear(
            graph, scaled, snr_db=snr_db + most, signal_power=power, **channel
        )
        if not self.is_estimated:
            (state,) = graph.add(blocks.multiply_const_vcc(amplitudes * len(heard)), [state])
        return [*heard, state]

    def estimation_error(self, snr_db: float, frames: int = 60) -> float:
        frame, listed = self._frame, self._traffic.constellations
        points = np.concatenate([each.points for each in listed])
        symbols = np.random.default_rng(0).choice(points, frames * frame.symbols).T
        samples, truth = ofdm.propagate(frame.modulate(symbols), snr_db=snr_db, **self._channel)
        noise_power = 10 ** (-snr_db / 10) + self._make_channel().interference()
        real = frame.demodulate(samples, noise_power, "perfect", truth=truth)
        found = frame.demodulate(samples, noise_power, self._setting.csi, listed)
        weights = abs(found[0][0] / real[0][0])[:, None, None]  # of symbols that have gone stale
        return float(np.mean(abs(found[1] / weights - real[1]) ** 2) / np.mean(abs(real[1]) ** 2))
