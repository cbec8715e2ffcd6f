# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios `sm`, `sm-relay` and `noma-sm`."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from ... import theory
from ...blocks.labelled import mapper
from ...blocks.relay import FORWARDING, joint_decoder, relay
from ...ldpc import Code, split_code
from ...mapping import noma_sm, spatial_modulation
from ...theory.fading import Floats
from .. import keys
from ..analysis import fading_of
from ..downlink import Cluster, Downlink
from ..graph import Graph, Port
from ..hop import Hop
from ..keys import Key
from ..scenario import Scenario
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

    def _relay_slot(self) -> tuple[float, float] | None:
        """Return the share of the symbols that a relay sends, and its gain."""
        return None

    def analyse(self, metric: str, user: int, snr_db: Floats) -> Analysis:
        code, points, slot = self.codes[0], self.clusters[0].constellation, self._relay_slot()
        if code is None or metric not in ("fer", "bound"):
            return super().analyse(metric, user, snr_db) if slot is None else {}
        fading = fading_of(self)
        if self.scenario["hold"] != "frame":
            return {}
        if metric == "fer" and len(points.owners) <= 9:
            rate = code.k / self.frame_symbols[0]
            outage = theory.information_outage(points, 1, rate, snr_db, fading, relay=slot)
            return {"outage": np.where(outage > 0.005, outage, np.nan)}  # below, too few draws
        if metric == "bound" and fading == theory.Fading(fading.rx_antennas):
            return {
                "union estimate": theory.coded_union_estimate(
                    code, points, snr_db, fading.rx_antennas, slot and slot[1]
                )
            }
        return {}


class SmRelay(Sm):
    KEYS: ClassVar[dict[str, Key]] = {
        **Sm.KEYS,
        "relay_snr_db": Key(keys.real(-100), math.inf),
        "relay_gain_db": Key(keys.real(-100, 100), 1.0),
        "forward": Key(keys.one_of(FORWARDING), "checked"),
    }

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        if self.codes[0] is None:
            raise ValueError("code = 'none' cannot be split for a relay")
        self.code: Code = self.codes[0]
        self.points = self.clusters[0].constellation
        self.parts = split_code(self.code)
        self._symbols = [-(-part.n // self.bits_per_symbol[0]) for part in self.parts]
        holds = self._symbols if scenario["hold"] == "frame" else [scenario["hold"]] * 2
        self._slots = [Hop(scenario.values, self.fading, self.points, hold) for hold in holds]
        self.rates = [
            self.code.k
            / sum(size * hop.overhead for size, hop in zip(self._symbols, self._slots, strict=True))
        ]

    def _relay_slot(self) -> tuple[float, float]:
        return self._symbols[1] / sum(self._symbols), self.scenario["relay_gain_db"]

    def plan(self, frames: Sequence[int]) -> Plan:
        symbols = sum(
            hop.uses(frames[0] * size) for size, hop in zip(self._symbols, self._slots, strict=True)
        )
        return Plan(symbols, list(frames), list(frames))

    def _send(self, graph: Graph, slot: int, bits: Port) -> list[Port]:
        antennas = graph.add(mapper(self.points, self.parts[slot]), [bits], self.points.tx_antennas)
        return self._slots[slot].send(graph, antennas)

    def _hear(self, graph: Graph, slot: int, antennas: Sequence[Port], **channel: Any) -> Port:
        hop = self._slots[slot]
        return self.detect(
            graph,
            self.points,
            1,
            [self.parts[slot]],
            hop.hear(graph, antennas, **channel),
            hop.hold,
        )

    def connect(
        self, graph: Graph, messages: Sequence[Port], snr_db: float, seed: int
    ) -> list[Delivery]:
        values = self.scenario
        decoding = values["max_iterations"], values["algorithm"]
        direct = {"snr_db": snr_db, "seed": derive_seed(seed, "channel", 1)}
        first_bits = self._encode(graph, messages[0], self.parts[0])
        broadcast = self._send(graph, 0, first_bits)
        slots = [self._hear(graph, 0, broadcast, **direct)]

        is_ideal = math.isinf(values["relay_snr_db"])
        if is_ideal:
            forwarded = self._encode(graph, messages[0], self.parts[1])
        else:
            overheard = self._hear(
                graph,
                0,
                broadcast,
                snr_db=values["relay_snr_db"],
                seed=derive_seed(seed, "to relay"),
                rx_antennas=self.points.tx_antennas,
            )
            (forwarded,) = graph.add(relay(self.code, values["forward"], *decoding), [overheard])
        onward = {
            "snr_db": snr_db + values["relay_gain_db"],
            "seed": derive_seed(seed, "from relay"),
        }
        slots.append(self._hear(graph, 1, self._send(graph, 1, forwarded), **onward))

        if not is_ideal and values["forward"] == "checked":
            # The source's own second part meets the fade that its first part met.
            rest = self._send(graph, 1, self._encode(graph, messages[0], self.parts[1]))
            slots.append(self._hear(graph, 1, rest, **direct, noise_stream=1))
        (message,) = graph.add(joint_decoder(self.code, *decoding, fallback=len(slots) == 3), slots)
        return [Delivery(message, first_bits, slots[0], self.parts[0].n)]
