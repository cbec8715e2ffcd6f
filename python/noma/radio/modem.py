# SPDX-License-Identifier: GPL-3.0-or-later
"""Fitting a system's transmitter and receiver to bursts."""

import copy
import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gnuradio import digital

from .. import _checks, _files
from .._coding import Code
from ..blocks.burst import (
    FORMAT_VERSION,
    OFDM_VERSION,
    BurstFormat,
    BurstStatus,
    burst_receiver,
    burst_transmitter,
)
from ..links import Scenario, load_scenario
from ..links.air import Relayed
from ..links.graph import Graph, Port
from ..links.scenario import BUILT_IN, system_number
from ..mapping import Constellation
from ..ofdm import Frame
from . import packets
from .resampling import GridResampling, Resampling
from .tuning import Tuning

_LEAST_PAYLOAD = 8192
_LONGEST_PERIOD = 1 << 16
_LEAST_CAPACITY = 16


def _fingerprint(
    codes: Sequence[Code | None], constellations: Sequence[Constellation], frame: Frame | None
) -> int:
    parts = [np.array([len(codes)])]
    for code in filter(None, codes):
        parts += code.identity()
    for layer in (layer for points in constellations for layer in points.layers):
        # The odd offset keeps round numbers away from the edge of a step.
        parts += [
            np.floor(np.stack([layer.points.real, layer.points.imag]) * 1000 + 0.4137),
            np.array(layer.owners),
        ]
    if frame:
        grid = frame.grid
        parts.append(
            np.array([grid.points, grid.prefix, grid.period, grid.training_step, frame.combs])
        )
        parts += map(np.array, (grid.carriers, grid.pilots, grid.training))
    return zlib.crc32(b"".join(part.astype(">i4").tobytes() for part in parts))


def _symbols_of(code: Code | None, bits_per_symbol: int) -> int:
    """Return the symbols in a word. Without a code, any symbol may be the last."""
    return -(-code.n // bits_per_symbol) if code else 1


def _aligned(
    codes: Sequence[Code | None], bits: Sequence[int], turns: Sequence[int], longest: int
) -> tuple[list[Code | None], int]:
    """Return codes whose frames all end together, and after how many rounds they do. A user
    has `turns` symbols in a round.

    If that would be more than `longest`, words are lengthened by repeating their first bits.
    """
    symbols = list(map(_symbols_of, codes, bits))
    sizes = [-(-size // own) for size, own in zip(symbols, turns, strict=True)]
    period = math.lcm(
        *(math.lcm(size, own) // own for size, own in zip(symbols, turns, strict=True))
    )
    if period <= max(longest, *sizes):
        return list(codes), period
    counts = [
        2 ** int(math.log2(max(sizes) / size)) if code else 1
        for code, size in zip(codes, sizes, strict=True)
    ]
    period = -(-max(sizes) // max(counts)) * max(counts)
    return [
        code.select(np.arange(period // count * width * own) % code.n) if code else None
        for code, count, width, own in zip(codes, counts, bits, turns, strict=True)
    ], period


class Modem:
    """A scenario over the air. Its channel keys play no part, and `csi` does only with OFDM.

    `slot` 1 is the relay's half of a relayed system. `message_bits` is each user's share of
    a burst.
    """

    def __init__(
        self, scenario: Scenario | _files.PathLike, samples_per_symbol: int = 2, slot: int = 0
    ) -> None:
        self.scenario = load_scenario(scenario)
        system = self.scenario.system
        system.check_link()
        self.signal = system.signal()
        self.users = system.users
        self.relayed = system if isinstance(system, Relayed) else None
        slot = _checks.integer("slot", slot, 0, 1 if self.relayed else 0)

        widths, traffic = self.signal.bits_per_symbol, self.signal.traffic
        turns = [traffic.turns[cluster] for cluster in self.signal.clusters]
        round_symbols = sum(traffic.turns)
        self.codes, rounds = _aligned(system.codes, widths, turns, _LONGEST_PERIOD // round_symbols)
        bits_a_period = [
            rounds * own // _symbols_of(code, width) * (code.k if code else width)
            for code, width, own in zip(self.codes, widths, turns, strict=True)
        ]
        period = rounds * round_symbols
        least_bits = 8 * (packets.OVERHEAD + _LEAST_CAPACITY)
        periods = max(-(-_LEAST_PAYLOAD // period), -(-least_bits // min(bits_a_period)))
        self.message_bits = [periods * bits for bits in bits_a_period]
        if self.relayed:
            self.codes = [self.relayed.parts[slot]]
            period = _symbols_of(self.codes[0], widths[0])
            traffic = traffic._replace(frame_symbols=[period])

        self._system = system.with_codes(self.codes)
        plain = BurstFormat(
            tx_antennas=self.signal.tx_antennas,
            payload_symbols=periods * period,
            samples_per_symbol=samples_per_symbol,
            power=self.signal.power,
            peak=self.signal.peak,
            system=system_number(self.scenario.system_name),
            slot=slot,
        )
        bursts = system.waveform.burst_format(plain, traffic)
        fingerprint = _fingerprint(system.codes, traffic.constellations, bursts.ofdm_frame)
        self.format = replace(bursts, fingerprint=fingerprint)

    def at(self, samples_per_symbol: int) -> "Modem":
        """Return the same modem, for a stream of another sample rate."""
        other = copy.copy(self)
        if self.format.ofdm_frame:
            other.format = replace(self.format, oversampling=samples_per_symbol)
        else:
            other.format = replace(self.format, samples_per_symbol=samples_per_symbol)
        return other

    @property
    def _grid_rate(self) -> float | None:
        return self.format.ofdm_frame.grid.sample_rate if self.format.ofdm_frame else None

    def for_sending(self, tuning: Tuning) -> tuple["Modem", Tuning]:
        """Return both, at the whole number of samples per symbol that the rates stand for."""
        tuning = tuning.for_sending(self._grid_rate)
        return self.at(tuning.oversampling or tuning.samples_per_symbol), tuning

    def for_hearing(self, tuning: Tuning) -> Tuning:
        """Return it with this waveform's usual sample rate, if it states none."""
        return tuning.on_grid(self._grid_rate)

    def usual_ratio(self, sample_rate: float, tuning: Tuning) -> float:
        """Return the samples per symbol of a source whose symbol rate is not given."""
        if self._grid_rate is None:
            return tuning.samples_per_symbol
        return tuning.oversampling or max(1.0, sample_rate / self._grid_rate)

    def resampling(self, sample_rate: float, tuning: Tuning) -> Resampling:
        symbol_rate = tuning.symbol_rate or sample_rate / self.usual_ratio(sample_rate, tuning)
        kind = GridResampling if self.format.ofdm_frame else Resampling
        return kind(sample_rate, symbol_rate)

    @property
    def usual_rx_antennas(self) -> int:
        """For a radio, unless told otherwise: one, or the scenario's if several transmit."""
        return 1 if self.signal.tx_antennas == 1 else self.signal.rx_antennas

    def symbols(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        """Wire each user's message bits to each antenna's payload symbols."""
        return self._system.modulate(graph, messages)

    def transmitter(
        self, graph: Graph, messages: Sequence[Port], idle_samples: int = 0, tail_samples: int = 0
    ) -> list[Port]:
        """Wire each user's message bits to each antenna's samples."""
        symbols = self.symbols(graph, messages)
        block = burst_transmitter(self.format, idle_samples, tail_samples)
        return graph.add(block, symbols, len(symbols))

    def synchroniser(
        self, graph: Graph, antennas: Sequence[Port]
    ) -> tuple[burst_receiver, list[Port]]:
        block = burst_receiver(self.format, len(antennas))
        return block, graph.add(block, antennas, len(antennas) + 1)

    def llrs(self, graph: Graph, heard: Sequence[Port]) -> Port:
        """Wire a single-user system's detector alone."""
        return self._system.soft_bits(graph, heard, self.format.hold)

    def receiver(
        self, graph: Graph, antennas: Sequence[Port], users: Sequence[int]
    ) -> tuple[burst_receiver, Mapping[int, Port]]:
        """Wire each antenna's samples to these users' message bits."""
        users = [_checks.integer("user", user, 1, self.users) for user in users]
        block, heard = self.synchroniser(graph, antennas)
        messages = self._system.demodulate(graph, heard, self.format.hold, users)
        for user in users:
            if self.codes[user - 1] is None:
                (messages[user],) = graph.add(digital.binary_slicer_fb(), [messages[user]])
        return block, messages

    def mismatch(self, status: BurstStatus) -> str | None:
        """Say what is wrong, if only another scenario's bursts have been heard."""
        if status.found or status.last_foreign is None:
            return None
        version, system, antennas, _ = status.last_foreign
        ours = self.scenario.system_name
        if not 1 <= version <= FORMAT_VERSION:
            return (
                f"the bursts have format {version}, and this release reads up to {FORMAT_VERSION}"
            )
        if version != self.format.version:
            if version == OFDM_VERSION:
                return "the bursts are OFDM, and this scenario's waveform is single-carrier"
            return "the bursts are single-carrier, and this scenario's waveform is OFDM"
        if antennas == 0:
            return "the bursts are OFDM on another grid than this scenario's waveform"
        if system != self.format.system:
            names = {system_number(name): f"scenario {name}" for name in BUILT_IN}
            theirs = names.get(system, "another system")
            return f"the bursts are from {theirs}, not {ours}"
        if antennas != self.format.tx_antennas:
            return (
                f"the bursts are from {antennas} antennas, and this "
                f"{ours} scenario has {self.format.tx_antennas}"
            )
        return (
            f"the bursts are from a {ours} scenario with other codes, "
            f"powers or modulations{', or another grid,' * (version == OFDM_VERSION)} than this one"
        )
