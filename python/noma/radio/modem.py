# SPDX-License-Identifier: GPL-3.0-or-later
"""Fitting a system's transmitter and receiver to bursts."""

import copy
import math
import zlib
from collections.abc import Mapping, Sequence

import numpy as np

from gnuradio import digital

from .. import _checks, _files
from ..blocks.burst import (
    FORMAT_VERSION,
    BurstFormat,
    BurstStatus,
    burst_receiver,
    burst_transmitter,
)
from ..ldpc import Code
from ..links import Cluster, Downlink, Scenario, load_scenario
from ..links.graph import Graph, Port
from ..links.systems.spatial import SmRelay
from ..links.systems.uplink import Uplink
from ..mapping import Constellation
from . import packets

# A header's system number is its place here. 0 is for a user's own.
_SYSTEMS = ("", "awgn", "v2v", "phase-rotated", "sm", "sm-relay", "noma-sm", "uplink")
_LEAST_PAYLOAD = 8192
_LONGEST_PERIOD = 1 << 16
_LEAST_CAPACITY = 16


def _fingerprint(codes: Sequence[Code | None], points: Constellation | None) -> int:
    parts = [np.array([len(codes)])]
    for code in codes:
        parts += (
            [np.array([code.circulant_size, code.k]), code.circulants, code.sent_positions]
            if code
            else []
        )
    for layer in points.layers if points else ():
        # The odd offset keeps round numbers away from the edge of a step.
        parts += [
            np.floor(np.stack([layer.points.real, layer.points.imag]) * 1000 + 0.4137),
            np.array(layer.owners),
        ]
    return zlib.crc32(b"".join(part.astype(">i4").tobytes() for part in parts))


def _aligned(codes: Sequence[Code | None], bits: Sequence[int]) -> tuple[list[Code | None], int]:
    """Return codes whose frames all end together, and after how many symbols they do.

    If that would take too long, words are lengthened by repeating their first bits.
    """
    sizes = [-(-code.n // width) if code else 1 for code, width in zip(codes, bits, strict=True)]
    if (period := math.lcm(*sizes)) <= max(_LONGEST_PERIOD, *sizes):
        return list(codes), period
    counts = [
        2 ** int(math.log2(max(sizes) / size)) if code else 1
        for code, size in zip(codes, sizes, strict=True)
    ]
    period = -(-max(sizes) // max(counts)) * max(counts)
    return [
        code and code.select(np.arange(period // count * width) % code.n)
        for code, count, width in zip(codes, counts, bits, strict=True)
    ], period


class Modem:
    """A scenario over the air. Its channel keys, and `csi`, play no part.

    `slot` 1 is the relay's half of `sm-relay`. `message_bits` is each user's share of a burst.
    """

    def __init__(
        self, scenario: Scenario | _files.PathLike, samples_per_symbol: int = 2, slot: int = 0
    ) -> None:
        self.scenario = load_scenario(scenario)
        if self.scenario.values.get("receiver") == "genie-sic":
            raise ValueError(
                "receiver = 'genie-sic' is told what was sent, so it works only in simulation"
            )
        self._system = system = copy.copy(self.scenario.system)
        self.users = system.users
        _checks.integer("slot", slot, 0, int(isinstance(system, SmRelay)))
        if isinstance(system, Uplink):
            points, bits, tx, power, peak = (
                None,
                [1] * self.users,
                self.users,
                float(self.users),
                1.0,
            )
        else:
            points, bits = self._cluster.constellation, self._downlink.bits_per_symbol
            tx, power, peak = (
                points.tx_antennas,
                1.0,
                sum(abs(layer.points).max() for layer in points.layers),
            )
        fingerprint = _fingerprint(system.codes, points)

        system.codes, period = _aligned(system.codes, bits)
        each = [
            code.k * period // -(-code.n // width) if code else period * width
            for code, width in zip(system.codes, bits, strict=True)
        ]
        periods = max(
            -(-_LEAST_PAYLOAD // period), -(-8 * (packets.OVERHEAD + _LEAST_CAPACITY) // min(each))
        )
        if isinstance(system, SmRelay):
            system.codes, period = [system.parts[slot]], -(-system.parts[slot].n // bits[0])
        self.codes = system.codes
        self.message_bits = [periods * size for size in each]
        name = self.scenario.system_name
        number = _SYSTEMS.index(name) if name in _SYSTEMS else 0
        self.format = BurstFormat(
            tx, periods * period, samples_per_symbol, power, float(peak), number, slot, fingerprint
        )

    @property
    def _downlink(self) -> Downlink:
        return _checks.instance("the system", self._system, Downlink)  # type: ignore[type-abstract]

    @property
    def _cluster(self) -> Cluster:
        clusters = self._downlink.clusters
        if len(clusters) != 1:
            raise ValueError(
                f"a radio carries one cluster of users, and this scenario has {len(clusters)}"
            )
        return clusters[0]

    @property
    def usual_rx_antennas(self) -> int:
        """For a radio, unless told otherwise: one, or the scenario's if several transmit."""
        if self.format.tx_antennas == 1:
            return 1
        is_real = isinstance(self._system, Uplink) and self._system.is_real
        return -(-int(self.scenario["rx_antennas"]) // (2 if is_real else 1))

    def transmitter(
        self, graph: Graph, messages: Sequence[Port], idle_samples: int = 0
    ) -> list[Port]:
        """Wire each user's message bits to each antenna's samples."""
        if isinstance(self._system, Uplink):
            symbols = self._system.transmitter(graph, messages)
        else:
            ordered = [messages[user - 1] for user in self._cluster.users]
            symbols = self._downlink.transmitter(graph, self._cluster, ordered)[1]
        return graph.add(burst_transmitter(self.format, idle_samples), symbols, len(symbols))

    def synchroniser(
        self, graph: Graph, antennas: Sequence[Port]
    ) -> tuple[burst_receiver, list[Port]]:
        block = burst_receiver(self.format, len(antennas))
        return block, graph.add(block, antennas, len(antennas) + 1)

    def llrs(self, graph: Graph, heard: Sequence[Port]) -> Port:
        """Wire a single-user downlink's detector alone."""
        return self._downlink.detect(
            graph, self._cluster.constellation, 1, self.codes, heard, self.format.hold
        )

    def receiver(
        self, graph: Graph, antennas: Sequence[Port], users: Sequence[int]
    ) -> tuple[burst_receiver, Mapping[int, Port]]:
        """Wire each antenna's samples to these users' message bits."""
        users = [_checks.integer("user", user, 1, self.users) for user in users]
        block, heard = self.synchroniser(graph, antennas)
        if isinstance(self._system, Uplink):
            messages = dict(enumerate(self._system.receiver(graph, heard, self.format.hold), 1))
            for user in messages.keys() - users:
                graph.discard(messages[user])
        else:
            messages = {
                user: self._downlink.receiver(graph, user, heard, self.format.hold).message
                for user in users
            }
        return block, {
            user: messages[user]
            if self.codes[user - 1]
            else graph.add(digital.binary_slicer_fb(), [messages[user]])[0]
            for user in users
        }

    def mismatch(self, status: BurstStatus) -> str | None:
        """Say what is wrong, if only another scenario's bursts have been heard."""
        if status.found or status.last_foreign is None:
            return None
        version, system, antennas, _ = status.last_foreign
        ours = self.scenario.system_name
        if version != FORMAT_VERSION:
            return f"the bursts have format {version}, and this release reads {FORMAT_VERSION}"
        if system != self.format.system:
            theirs = (
                f"scenario {_SYSTEMS[system]}" if 0 < system < len(_SYSTEMS) else "another system"
            )
            return f"the bursts are from {theirs}, not {ours}"
        if antennas != self.format.tx_antennas:
            return (
                f"the bursts are from {antennas} antennas, and this "
                f"{ours} scenario has {self.format.tx_antennas}"
            )
        return (
            f"the bursts are from a {ours} scenario with other codes, "
            "powers or modulations than this one"
        )
