# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario `uplink`."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from ... import ldpc
from ..._coding import Code
from ...blocks.superposition import superposition_mapper
from ...blocks.uplink import lmmse_detector, uplink_receiver
from ...ldpc.names import least_length
from ...mapping import modulation_points
from ...uplink import (
    MAX_USERS,
    RECEIVERS,
    UNCODED_ROUNDS,
    bits_per_symbol,
    check_frame,
    interleaved,
)
from .. import keys
from ..air import Signal
from ..budget import path_gains_db
from ..graph import Graph, Port
from ..keys import Key
from ..settings import Settings
from ..system import UNCODED_FRAME_BITS, Delivery, Plan, System, derive_seed
from ..waveforms import Traffic

# Float samples lose a user who is much further under the strongest.
_MOST_SPREAD_DB = 80


class Uplink(System):
    """The paper's real channel is the complex one with half the antennas: the stacked parts
    of H and of the noise are those of y = H x + z with s = N0, all scaled by sqrt(1/2)."""

    KEYS: ClassVar[dict[str, Key]] = {
        **keys.CODING,
        **keys.FADING,
        "users": Key(keys.whole(1, MAX_USERS), 1),
        "receiver": Key(keys.one_of(RECEIVERS), "iterative"),
        "channel": Key(keys.one_of(("real", "complex")), "real"),
        "modulation": Key(keys.modulation, "bpsk"),
        "powers": Key(keys.list_of(keys.real(1e-9, 1e9), MAX_USERS)),
        "sic_residual": keys.SIC_RESIDUAL,
        **keys.BUDGET,
        "path_loss_exponent": replace(keys.BUDGET["path_loss_exponent"], must_matter=True),
    }

    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        self.is_real = scenario["channel"] == "real"
        self.real_antennas = scenario["rx_antennas"] * (1 if self.is_real else 2)
        self._bits = bits_per_symbol(scenario["modulation"])
        if self.is_real:
            self._refuse_complex_keys()
        if scenario["coding"] == "multilevel":
            raise ValueError("coding = 'multilevel' is not built for the uplink")
        check_frame(least_length(scenario["code"]), scenario["users"], self.real_antennas)
        self.code = scenario.code_of(1)
        self.codes = [self.code] * scenario["users"]
        self.gains_db = self._gains_db()
        self.frame_symbols = (
            -(-self.code.n // self._bits) if self.code else UNCODED_FRAME_BITS / self._bits
        )
        self.hold = (
            math.ceil(self.frame_symbols) if scenario["hold"] == "frame" else scenario["hold"]
        )
        self.fading = self._fading() | {
            "rx_antennas": -(-self.real_antennas // 2),
            "tx_correlation": 0.0,
        }
        self._traffic = Traffic(self.users, [], [self.frame_symbols])
        self.hop = self.waveform.hop(self.fading, self._traffic, self.hold)
        self.rates = [size / self.frame_symbols / self.hop.overhead for size in self.message_bits]
        coherence = self.hop.coherence()._replace(word=self.frame_symbols if self.code else 0)
        self.memories = [coherence.memory(self.frame_symbols)] * self.users
        self.frame_cost = (
            self.frame_symbols * self._bits * self.users * (20 if self.code else 2) * self.hop.cost
        )
        if self.code is None:
            self.frame_cost *= self.users  # the detector runs again for each that is cancelled
        elif scenario["receiver"] == "iterative" and not isinstance(self.code, ldpc.Code):
            raise ValueError(
                f"the iterative receiver needs one parity-check matrix, and {self.code.name} has "
                "none: set receiver = 'lmmse-sic'"
            )
        elif scenario["receiver"] == "iterative" and scenario["algorithm"] != "sum-product":
            raise ValueError("the iterative receiver needs algorithm = 'sum-product'")

    def _refuse_complex_keys(self) -> None:
        values = self.scenario
        if values["k_factor"] or values["correlation"]:
            raise ValueError("k_factor and correlation need channel = 'complex'")
        usual = {"waveform": keys.SINGLE_CARRIER, "modulation": "bpsk", "fading": "rician"}
        for key, value in usual.items():
            if values[key] != value:
                raise ValueError(f"{key} = '{values[key]:.40}' needs channel = 'complex'")

    def _gains_db(self) -> list[float]:
        """Return each user's mean power at the receiver."""
        powers = self.scenario["powers"] or [1.0]
        if len(powers) not in (1, self.users):
            raise ValueError(
                f"powers must have one entry, or one for each of the {self.users} users, "
                f"not {len(powers)}"
            )
        gains = [
            path + 10 * math.log10(power)
            for path, power in zip(
                path_gains_db(self.scenario, self.users), itertools.cycle(powers)
            )
        ]
        if (spread := max(gains) - min(gains)) > _MOST_SPREAD_DB:
            raise ValueError(
                f"powers and distances put users {spread:.0f} dB apart, "
                f"and the limit is {_MOST_SPREAD_DB}"
            )
        return [round(gain, 9) for gain in gains]  # so that equals stay equal

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if self.code is None and self.scenario["receiver"] == "iterative":
            del idle["max_iterations"]
        if self.users == 1:
            idle["sic_residual"] = "one user"
        return idle

    @property
    def snr_over_ebn0_db(self) -> float:
        return 10 * math.log10(self.rates[0] * (2 if self.is_real else 1))

    def plan(self, frames: Sequence[int]) -> Plan:
        symbols = math.ceil(max(frames) * self.frame_symbols - 1e-6)
        sent = math.ceil(symbols / self.frame_symbols - 1e-6)  # uncoded frames share symbols
        return Plan(self.hop.uses(symbols), [max(frames)] * self.users, [sent] * self.users)

    @cached_property
    def _interleaved(self) -> list[Code | None]:
        if self.code is None:
            return self.codes
        check_frame(self.code.n, self.users, self.real_antennas)
        return [interleaved(self.code, user + 1) for user in range(self.users)]

    def transmitter(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        """Wire each user's message to its antenna."""
        bits = [
            self._encode(graph, message, code)
            for message, code in zip(messages, self._interleaved, strict=True)
        ]
        return [
            graph.add(superposition_mapper([1], self.scenario["modulation"], code), [stream])[0]
            for stream, code in zip(bits, self._interleaved, strict=True)
        ]

    def receiver(
        self, graph: Graph, inputs: Sequence[Port], hold: int, real_antennas: int | None = None
    ) -> list[Port]:
        """Wire the antennas and the channel state to each user's message."""
        shape, values = (self.users, len(inputs) - 1, hold), self.scenario
        users: dict[str, Any] = {"modulation": values["modulation"], "gains_db": self.gains_db}
        if self.code is None:
            detector = lmmse_detector(
                *shape,
                real_antennas=real_antennas,
                receiver=values["receiver"],
                rounds=min(values["max_iterations"], UNCODED_ROUNDS),
                **users,
            )
            return graph.add(detector, inputs, self.users)
        block = uplink_receiver(
            self.code,
            *shape,
            values["receiver"],
            values["max_iterations"],
            algorithm=values["algorithm"],
            list_size=values["list_size"],
            real_antennas=real_antennas,
            **users,
        )
        return graph.add(block, inputs, self.users)

    def signal(self) -> Signal:
        if set(self.scenario["powers"] or [1]) != {1}:
            raise ValueError(
                "powers is for simulation: on the air, each user's radio has its own gain"
            )
        return Signal(
            tx_antennas=self.users,
            bits_per_symbol=[self._bits] * self.users,
            power=float(self.users),
            peak=float(abs(modulation_points(self.scenario["modulation"])).max()),
            points=None,
            rx_antennas=-(-self.real_antennas // 2),
            traffic=self._traffic,
            clusters=[0] * self.users,
        )

    def modulate(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        return self.transmitter(graph, messages)

    def demodulate(
        self, graph: Graph, heard: Sequence[Port], hold: int, users: Sequence[int]
    ) -> dict[int, Port]:
        messages = dict(enumerate(self.receiver(graph, heard, hold), 1))
        for user in messages.keys() - users:
            graph.discard(messages.pop(user))
        return messages

    def connect(
        self, graph: Graph, messages: Sequence[Port], snr_db: float, seed: int
    ) -> list[Delivery]:
        antennas = self.hop.send(graph, self.transmitter(graph, messages))
        gains: dict[str, Any] = {"tx_gains_db": self.gains_db} if any(self.gains_db) else {}
        heard = self.hop.hear(
            graph, antennas, snr_db=snr_db, seed=derive_seed(seed, "channel"), **gains
        )
        return list(map(Delivery, self.receiver(graph, heard, self.hop.hold, self.real_antennas)))
