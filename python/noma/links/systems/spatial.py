# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios `sm`, `sm-relay` and `noma-sm`."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from gnuradio import blocks, gr

from ... import ldpc, theory
from ..._coding import Code
from ...blocks.labelled import mapper
from ...blocks.relay import FORWARDING, joint_stages, relay_stages
from ...ldpc import split_code
from ...mapping import noma_sm, spatial_modulation
from ...theory.fading import Floats
from .. import keys
from ..air import Relayed
from ..analysis import fading_of
from ..cluster import Cluster
from ..downlink import Downlink
from ..draws import Exposure, Fade, Stack
from ..graph import Graph, Port
from ..keys import Key
from ..settings import Settings
from ..system import Analysis, Delivery, Plan, derive_seed
from .power_domain import SUPERPOSITION

_ANTENNAS = Key(keys.whole(2, 64), 2)


def _modulation_or_none(name: str, value: Any) -> str:
    return "none" if str(value).lower() == "none" else keys.modulation(name, value)


class NomaSm(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **Downlink.KEYS,
        **SUPERPOSITION,
        "tx_antennas": _ANTENNAS,
        "antenna_user": Key(keys.whole(1, 8), 1),
    }

    def make_clusters(self) -> list[Cluster]:
        points = noma_sm(
            *(
                self.scenario[key]
                for key in ("tx_antennas", "powers", "modulations", "antenna_user")
            )
        )
        return [Cluster(tuple(range(1, points.users + 1)), points)]

    def stacks(self) -> list[Stack]:
        powers = self.scenario["powers"]
        users = sorted(range(1, self.users + 1), key=lambda user: powers[user - 1])
        return [Stack(users, sorted(powers), 1.0, self.scenario["antenna_user"])]


class Sm(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **keys.CODING,
        **keys.FADING,
        **keys.DETECTION,
        "tx_antennas": _ANTENNAS,
        "modulation": Key(_modulation_or_none, "bpsk"),
    }

    def make_clusters(self) -> list[Cluster]:
        return [
            Cluster(
                (1,), spatial_modulation(self.scenario["tx_antennas"], self.scenario["modulation"])
            )
        ]

    def stacks(self) -> list[Stack]:
        if self.scenario["modulation"] == "none":
            raise ValueError(
                "rates are for Gaussian signals, and modulation = 'none' has no signal"
            )
        return [Stack([1], [1.0], 1.0, 1)]

    def _relay_slot(self) -> tuple[float, float] | None:
        """Return the share of the symbols that a relay sends, and its gain."""
        return None

    def analyse(self, metric: str, user: int, snr_db: Floats) -> Analysis:
        code = self.codes[0]
        points = self.clusters[0].constellation
        slot = self._relay_slot()
        if code is None or metric not in ("fer", "bound"):
            return super().analyse(metric, user, snr_db) if slot is None else {}
        fading = fading_of(self.scenario, self.fading)
        # Both are for bits that are detected apart.
        if self.scenario["hold"] != "frame" or self.scenario["coding"] == "multilevel":
            return {}
        if not self.hop.is_flat:
            return {}
        if metric == "fer" and len(points.owners) <= 9:
            rate = code.k / self.frame_symbols[0]
            outage = theory.information_outage(points, 1, rate, snr_db, fading, relay=slot)
            return {"outage": np.where(outage > 0.005, outage, np.nan)}  # below, too few draws
        if (
            metric == "bound"
            and isinstance(code, ldpc.Code)
            and fading == theory.Fading(fading.rx_antennas)
        ):
            return {
                "union estimate": theory.coded_union_estimate(
                    code, points, snr_db, fading.rx_antennas, slot and slot[1]
                )
            }
        return {}


class SmRelay(Sm, Relayed):
    KEYS: ClassVar[dict[str, Key]] = {
        **Sm.KEYS,
        "relay_snr_db": Key(keys.real(-100), math.inf),
        "relay_gain_db": Key(keys.real(-100, 100), 1.0),
        "forward": Key(keys.one_of(FORWARDING), "checked"),
    }

    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        if self.codes[0] is None:
            raise ValueError("code = 'none' cannot be split for a relay")
        self.code: Code = self.codes[0]
        self.points = self.clusters[0].constellation
        self.parts = split_code(self.code)
        self._symbols = [-(-part.n // self.bits_per_symbol[0]) for part in self.parts]
        holds = self._symbols if scenario["hold"] == "frame" else [scenario["hold"]] * 2
        self._slots = [
            self.waveform.hop(self.fading, self._traffic()._replace(frame_symbols=[size]), hold)
            for size, hold in zip(self._symbols, holds, strict=True)
        ]
        self.rates = [
            self.code.k
            / sum(size * hop.overhead for size, hop in zip(self._symbols, self._slots, strict=True))
        ]
        # A slot's channel moves on by that slot's symbols alone, so it lasts more frames.
        if scenario["hold"] == "frame" and not self.fading["doppler"]:
            return
        size, hop = min(zip(self._symbols, self._slots, strict=True), key=lambda slot: slot[0])
        self.memories = [hop.coherence()._replace(word=size).memory(size)]

    @property
    def falls_back(self) -> bool:
        """Whether the source sends the second part when the relay stays silent."""
        return self.scenario["forward"] == "checked" and math.isfinite(
            self.scenario["relay_snr_db"]
        )

    @property
    def fades_across_frames(self) -> bool:
        """Whether the fading depends on the time, and not only on the frame."""
        is_by_frame = self.scenario["hold"] == "frame" and not self.fading["doppler"]
        return not is_by_frame and math.isfinite(self.fading["k_factor"])

    @property
    def forwards_errors(self) -> bool:
        return bool(self.scenario["forward"] == "always")

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if math.isinf(self.scenario["relay_snr_db"]):
            idle["forward"] = "relay_snr_db = inf"
        return idle

    def _relay_slot(self) -> tuple[float, float]:
        return self._symbols[1] / sum(self._symbols), self.scenario["relay_gain_db"]

    def stacks(self) -> list[Stack]:
        raise ValueError("rates are not built for sm-relay; a sweep's plot of FER has its outage")

    def exposures(self, snr_db: float) -> list[Exposure]:
        """Each hop has one draw for each frame."""
        direct = super().exposures(snr_db)[0].fades[0]
        onward = {**direct.law, "snr_db": snr_db + self.scenario["relay_gain_db"]}
        others = [direct._replace(name="from relay", law=onward)]
        if math.isfinite(overheard := self.scenario["relay_snr_db"]):
            law = {**direct.law, "snr_db": overheard, "rx_antennas": self.points.tx_antennas}
            others.append(Fade("to relay", law, self.points, self.code.k / self.parts[0].n))
        return [Exposure([direct, *others], self.hop.hold, self.hop.hold, self.bits_per_symbol[0])]

    def plan(self, frames: Sequence[int]) -> Plan:
        symbols = sum(
            hop.uses(frames[0] * size) for size, hop in zip(self._symbols, self._slots, strict=True)
        )
        return Plan(symbols, list(frames), list(frames))

    def _send(self, graph: Graph, slot: int, bits: Port) -> list[Port]:
        antennas = graph.add(mapper(self.points, self.parts[slot]), [bits], self.points.tx_antennas)
        return self._slots[slot].send(graph, antennas)

    def decode_slots(self, graph: Graph, llrs: Sequence[Port]) -> Port:
        values = self.scenario
        joiner, decoder = joint_stages(self.code, values["max_iterations"], values["algorithm"])
        return graph.add(decoder, graph.add(joiner, llrs))[0]

    def _hear(self, graph: Graph, slot: int, antennas: Sequence[Port], **channel: Any) -> Port:
        hop = self._slots[slot]
        heard = hop.hear(graph, antennas, **channel)
        return self.detect(graph, self.points, 1, [self.parts[slot]], heard, hop.hold)

    def _hear_whole_word(self, graph: Graph, message: Port, **channel: Any) -> list[Port]:
        """Wire the link of `sm`, and return the LLRs of the word's two parts."""
        _, antennas = self.transmitter(graph, self.clusters[0], [message])
        heard = self.hop.hear(graph, self.hop.send(graph, antennas), **channel)
        llrs = self.detect(graph, self.points, 1, self.codes, heard, self.hop.hold)
        parts = blocks.stream_demux(gr.sizeof_float, [part.n for part in self.parts])
        for port, part in enumerate(self.parts):  # the joiner takes one part at a time
            parts.set_min_output_buffer(port, 4 * part.n)
        return graph.add(parts, [llrs], 2)

    def _forwarded(self, graph: Graph, message: Port, broadcast: Sequence[Port], seed: int) -> Port:
        """Wire the relay, and return the bits of the second part as it sends them."""
        values = self.scenario
        if math.isinf(values["relay_snr_db"]):
            return self._encode(graph, message, self.parts[1])
        overheard = self._hear(
            graph,
            0,
            broadcast,
            snr_db=values["relay_snr_db"],
            seed=derive_seed(seed, "to relay"),
            rx_antennas=self.points.tx_antennas,
            **self._take_matrices("to relay"),
        )
        decoder, encoder = relay_stages(
            self.code, values["forward"], values["max_iterations"], values["algorithm"]
        )
        return graph.add(encoder, graph.add(decoder, [overheard]))[0]

    def connect(
        self, graph: Graph, messages: Sequence[Port], snr_db: float, seed: int
    ) -> list[Delivery]:
        values = self.scenario
        first_bits = self._encode(graph, messages[0], self.parts[0])
        broadcast = self._send(graph, 0, first_bits)

        # The source's own second part meets the fade that its first part met.
        direct = self._channel_of(1, snr_db, seed)
        if self.falls_back and self.fades_across_frames:
            from_source = self._hear_whole_word(graph, messages[0], **direct)
        elif self.falls_back:
            rest = self._send(graph, 1, self._encode(graph, messages[0], self.parts[1]))
            from_source = [
                self._hear(graph, 0, broadcast, **direct),
                self._hear(graph, 1, rest, **direct, noise_stream=1),
            ]
        else:
            from_source = [self._hear(graph, 0, broadcast, **direct)]

        from_relay = self._hear(
            graph,
            1,
            self._send(graph, 1, self._forwarded(graph, messages[0], broadcast, seed)),
            snr_db=snr_db + values["relay_gain_db"],
            seed=derive_seed(seed, "from relay"),
            **self._take_matrices("from relay"),
        )
        message = self.decode_slots(graph, [from_source[0], from_relay, *from_source[1:]])
        return [Delivery(message, first_bits, from_source[0], self.parts[0].n)]
