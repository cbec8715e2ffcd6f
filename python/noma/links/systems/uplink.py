# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario `uplink`."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from ... import _checks, ldpc
from ..._coding import Code
from ...blocks.superposition import superposition_mapper
from ...blocks.uplink import lmmse_detector, uplink_receiver
from ...ldpc.names import least_length
from ...uplink import MAX_USERS, RECEIVERS, UNCODED_ROUNDS, check_frame, interleaver
from .. import keys
from ..air import Signal
from ..graph import Graph, Port
from ..keys import Key
from ..settings import Settings
from ..system import UNCODED_FRAME_BITS, Delivery, Plan, System, derive_seed
from ..waveforms import Traffic

# The least that a user's encoder and decoder hold for each circulant of H.
_BYTES_A_CIRCULANT = 40


class Uplink(System):
    """The paper's real channel is the complex one with half the antennas: the stacked parts
    of H and of the noise are those of y = H x + z with s = N0, all scaled by sqrt(1/2)."""

    KEYS: ClassVar[dict[str, Key]] = {
        **keys.CODING,
        **keys.FADING,
        "users": Key(keys.whole(1, MAX_USERS), 1),
        "receiver": Key(keys.one_of(RECEIVERS), "iterative"),
        "channel": Key(keys.one_of(("real", "complex")), "real"),
    }

    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        self.is_real = scenario["channel"] == "real"
        self._real_antennas = scenario["rx_antennas"] * (1 if self.is_real else 2)
        if self.is_real and (scenario["k_factor"] or scenario["correlation"]):
            raise ValueError("k_factor and correlation need channel = 'complex'")
        if self.is_real and scenario["waveform"] != keys.SINGLE_CARRIER:
            raise ValueError(f"waveform = '{scenario['waveform']:.40}' needs channel = 'complex'")
        if scenario["coding"] == "multilevel":
            raise ValueError("coding = 'multilevel' needs several bits a symbol, and BPSK has one")
        check_frame(least_length(scenario["code"]), scenario["users"], self._real_antennas)
        self.code = scenario.code_of(1)
        self.codes = [self.code] * scenario["users"]
        self.frame_symbols = self.code.n if self.code else UNCODED_FRAME_BITS
        self.hold = self.frame_symbols if scenario["hold"] == "frame" else scenario["hold"]
        law = self._fading() | {"rx_antennas": -(-self._real_antennas // 2), "tx_correlation": 0.0}
        self._traffic = Traffic(self.users, [], [self.frame_symbols])
        self.hop = self.waveform.hop(law, self._traffic, self.hold)
        self.rates = [size / self.frame_symbols / self.hop.overhead for size in self.message_bits]
        coherence = self.hop.coherence()._replace(word=self.code.n if self.code else 0)
        self.memories = [coherence.memory(self.frame_symbols)] * self.users
        self.frame_cost = self.frame_symbols * self.users * (20 if self.code else 2) * self.hop.cost
        if self.code is None:
            self.frame_cost *= self.users  # the detector runs again for each that is cancelled
        elif scenario["receiver"] == "iterative" and not isinstance(self.code, ldpc.Code):
            raise ValueError(
                f"the iterative receiver needs one parity-check matrix, and {self.code.name} has "
                "none: set receiver = 'lmmse-sic'"
            )
        elif scenario["receiver"] == "iterative" and scenario["algorithm"] != "sum-product":
            raise ValueError("the iterative receiver needs algorithm = 'sum-product'")

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if self.code is None and self.scenario["receiver"] == "iterative":
            del idle["max_iterations"]
        return idle

    @property
    def snr_over_ebn0_db(self) -> float:
        return 10 * math.log10(self.rates[0] * (2 if self.is_real else 1))

    def plan(self, frames: Sequence[int]) -> Plan:
        counts = [max(frames)] * self.users
        return Plan(self.hop.uses(max(frames) * self.frame_symbols), counts, counts)

    @cached_property
    def _interleaved(self) -> list[Code | None]:
        if self.code is None:
            return self.codes
        check_frame(self.code.n, self.users, self._real_antennas)
        if isinstance(self.code, ldpc.Code):
            each = _BYTES_A_CIRCULANT * len(self.code.circulants)
            _checks.memory(f"{self.users} users of {self.code.name}", each * self.users)
        return [self.code.select(interleaver(self.code, user + 1)) for user in range(self.users)]

    def transmitter(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        """Wire each user's message to its antenna."""
        bits = [
            self._encode(graph, message, code)
            for message, code in zip(messages, self._interleaved, strict=True)
        ]
        return [graph.add(superposition_mapper([1]), [stream])[0] for stream in bits]

    def receiver(
        self, graph: Graph, inputs: Sequence[Port], hold: int, real_antennas: int | None = None
    ) -> list[Port]:
        """Wire the antennas and the channel state to each user's message."""
        shape, values = (self.users, len(inputs) - 1, hold), self.scenario
        if self.code is None:
            detector = lmmse_detector(
                *shape,
                real_antennas=real_antennas,
                receiver=values["receiver"],
                rounds=min(values["max_iterations"], UNCODED_ROUNDS),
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
        )
        return graph.add(block, inputs, self.users)

    def signal(self) -> Signal:
        return Signal(
            tx_antennas=self.users,
            bits_per_symbol=[1] * self.users,
            power=float(self.users),
            peak=1.0,
            points=None,
            rx_antennas=-(-self._real_antennas // 2),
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
        heard = self.hop.hear(graph, antennas, snr_db=snr_db, seed=derive_seed(seed, "channel"))
        return list(map(Delivery, self.receiver(graph, heard, self.hop.hold, self._real_antennas)))
