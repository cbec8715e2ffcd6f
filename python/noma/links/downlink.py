# SPDX-License-Identifier: GPL-3.0-or-later
"""The downlink, wired once for every labelled constellation."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._coding import Code
from ..blocks.labelled import detector, mapper
from ..codes import multilevel_code
from ..mapping import Constellation
from . import keys
from .air import Signal
from .analysis import UserTheory
from .budget import path_gains_db
from .cluster import Cluster
from .draws import Exposure, Fade, Stack
from .graph import Graph, Port
from .keys import Key
from .memory import Memory
from .settings import Settings
from .system import DECODER_KEYS, UNCODED_FRAME_BITS, Analysis, Delivery, Plan, System, derive_seed
from .waveforms import Traffic


class Downlink(System):
    """One transmitter and a receiver for each user. A scheme only supplies `make_clusters`."""

    KEYS: ClassVar[dict[str, Key]] = {
        **keys.CODING,
        **keys.FADING,
        **keys.DETECTION,
        **keys.SHARING,
    }

    @abstractmethod
    def make_clusters(self) -> list[Cluster]:
        """Build the constellations from `self.scenario`."""

    def __init__(self, scenario: Settings) -> None:
        super().__init__(scenario)
        self.clusters = self.make_clusters()
        self._places = {
            user: (cluster, place)
            for cluster in self.clusters
            for place, user in enumerate(cluster.users, 1)
        }
        users = range(1, len(self._places) + 1)
        for user in range(len(users) + 1, 9):
            if scenario.values.get(f"code{user}"):
                raise ValueError(f"code{user} is set, but there are only {len(users)} users")
        self.fading = self._fading()
        self.codes = [self._code_of(user) for user in users]
        self.gains_db = path_gains_db(scenario, self.users)
        self.bits_per_symbol = [
            len(cluster.constellation.bits_of(place))
            for cluster, place in map(self.place_of, users)
        ]
        self.frame_symbols = [
            -(-code.n // bits) if code else UNCODED_FRAME_BITS / bits
            for code, bits in zip(self.codes, self.bits_per_symbol, strict=True)
        ]
        self.hop = self.waveform.hop(self.fading, self._traffic(), self._hold())
        self.rates = [
            self.message_bits[user - 1]
            / self.frame_symbols[user - 1]
            * self.place_of(user)[0].share
            / self.hop.overhead
            for user in users
        ]
        self.memories = [self._memory_of(user) for user in users]
        work = sum(self.bits_per_symbol) * (3 if any(self.codes) else 1) * self.hop.cost
        self.frame_cost = max(self.frame_symbols) * work
        if self._is_ranked and (len(users) > 8 or self.clusters[0].constellation.tx_antennas > 1):
            raise ValueError("user_order = 'ranked' needs one transmit antenna and at most 8 users")

    def place_of(self, user: int) -> tuple[Cluster, int]:
        """Return a user's cluster, and its number in that cluster's constellation."""
        return self._places[user]

    def _cluster_index(self, user: int) -> int:
        return self.clusters.index(self.place_of(user)[0])

    def _code_of(self, user: int) -> Code | None:
        code, law = self.scenario.code_of(user), self.fading
        if self.scenario.values.get("coding") != "multilevel":
            return code
        if code is None:
            raise ValueError("coding = 'multilevel' needs a code, not 'none'")
        points = self.place_of(user)[0].constellation
        return multilevel_code(
            code, points, law["rx_antennas"], law["k_factor"], law["rx_correlation"]
        )

    @property
    def _is_ranked(self) -> bool:
        return self.scenario.values.get("user_order") == "ranked"

    def _traffic(self) -> Traffic:
        return Traffic(
            self.clusters[0].constellation.tx_antennas,
            [cluster.constellation for cluster in self.clusters],
            [
                max(self.frame_symbols[user - 1] for user in cluster.users)
                for cluster in self.clusters
            ],
            [cluster.share for cluster in self.clusters],
        )

    def _hold(self) -> int:
        hold = self.scenario["hold"]
        return math.ceil(max(self.frame_symbols)) if hold == "frame" else int(hold)

    def _codes_in(self, cluster: Cluster) -> list[Code | None]:
        return [self.codes[user - 1] for user in cluster.users]

    def _cancelled_words(self, user: int) -> list[float]:
        """Return the symbols in each word that a user decodes, in order to cancel it."""
        if self.scenario.values.get("receiver") != "codeword-sic":
            return []
        cluster, place = self.place_of(user)
        others = [cluster.users[other - 1] for other in cluster.constellation.stronger_than(place)]
        return [self.frame_symbols[other - 1] for other in others if self.codes[other - 1]]

    def _memory_of(self, user: int) -> Memory:
        words = self._cancelled_words(user)
        if self.codes[user - 1]:
            words.append(self.frame_symbols[user - 1])
        coherence = self.hop.coherence(self._cluster_index(user))
        return coherence._replace(word=max(words, default=0)).memory(self.frame_symbols[user - 1])

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if self.fading["rx_antennas"] == 1:
            idle["combining"] = "one receive antenna"
            if self.clusters[0].constellation.tx_antennas == 1 and not self._is_ranked:
                idle["correlation"] = "one antenna at each end"
        if all(len(cluster.users) == 1 for cluster in self.clusters):
            idle["receiver"] = idle["sic_residual"] = "users who share no signal"
            if self.users > 1:
                idle["powers"] = idle["receiver"]
        return idle

    def analyse(self, metric: str, user: int, snr_db: NDArray[np.float64]) -> Analysis:
        if self.allocation or (self.is_paired_by_draw and metric in ("rate", "outage")):
            return {}
        cluster, place = self.place_of(user)
        return UserTheory(self, cluster, place, self.hop, self.fading, self.gains_db).analyse(
            metric, snr_db
        )

    @property
    def allocation(self) -> str | None:
        """The rule that shares out the power anew for each draw: "fair", "targets" or none."""
        return None

    @property
    def is_paired_by_draw(self) -> bool:
        """Whether its rates are the mean over all ways to pair the users."""
        return False

    def stacks(self) -> list[Stack]:
        """Return who shares a signal, for rates with Gaussian signals."""
        return [cluster.stack() for cluster in self.clusters]

    def fade_of(self, user: int, snr_db: float) -> Fade:
        cluster = self.place_of(user)[0]
        points = cluster.constellation
        rate = max(code.k / code.n if code else 1 for code in self._codes_in(cluster))
        law = {**self.fading, "tx_antennas": points.tx_antennas, **self._ranking(user)}
        return Fade(
            f"user {user}", law | {"snr_db": snr_db + self.gains_db[user - 1]}, points, rate
        )

    def exposures(self, snr_db: float) -> list[Exposure]:
        self.waveform.check_flat("rare errors")
        if math.isinf(self.fading["k_factor"]):
            raise ValueError("rare errors need fading, and this channel has none")
        if self.fading["doppler"]:
            raise ValueError("rare errors need independent draws, with no Doppler: set doppler = 0")
        if any(self.codes) and self.scenario["hold"] != "frame":
            raise ValueError("rare errors with a code need one draw per frame: set hold = 'frame'")
        return [
            Exposure(
                [self.fade_of(user, snr_db)],
                self.hop.hold,
                self.frame_symbols[user - 1],
                self.bits_per_symbol[user - 1],
                self._cancelled_words(user),
            )
            for user in range(1, self.users + 1)
        ]

    def plan(self, frames: Sequence[int]) -> Plan:
        counted, sent = list(frames), list(frames)
        total = 0
        duration = max(
            frames[user - 1] * self.frame_symbols[user - 1] / cluster.share
            for cluster in self.clusters
            for user in cluster.users
        )
        lengths = []
        for cluster in self.clusters:
            sizes = {user - 1: self.frame_symbols[user - 1] for user in cluster.users}
            symbols = math.ceil(duration * cluster.share * (1 - 1e-14))
            for index, size in sizes.items():
                counted[index] = math.floor(symbols / size + 1e-6)
            total += self.hop.uses(symbols)
            # A frame that is counted must not overlap one that is cut short.
            coded = {size for index, size in sizes.items() if self.codes[index]}
            is_cut = any(symbols % size for size in coded)
            lengths.append(symbols + (int(sum(coded)) if is_cut else 0))
        for cluster, length in zip(self.clusters, self.hop.lengths(lengths), strict=True):
            for user in cluster.users:
                sent[user - 1] = math.ceil(length / self.frame_symbols[user - 1] - 1e-6)
        return Plan(total, counted, sent)

    def transmitter(
        self, graph: Graph, cluster: Cluster, messages: Sequence[Port]
    ) -> tuple[list[Port], list[Port]]:
        """Wire a cluster's messages to symbols. Return the code bits and the antennas."""
        codes, points = self._codes_in(cluster), cluster.constellation
        bits = [
            self._encode(graph, message, code)
            for message, code in zip(messages, codes, strict=True)
        ]
        return bits, graph.add(mapper(points, codes), bits, points.tx_antennas)

    def _transmitters(
        self, graph: Graph, messages: Sequence[Port]
    ) -> list[tuple[list[Port], list[Port]]]:
        return [
            self.transmitter(graph, cluster, [messages[user - 1] for user in cluster.users])
            for cluster in self.clusters
        ]

    def detect(
        self,
        graph: Graph,
        points: Constellation,
        place: int,
        codes: Sequence[Code | None],
        inputs: Sequence[Port],
        hold: int,
        sent: Sequence[Port] = (),
    ) -> Port:
        """Wire a detector. `sent` is each user's code bits, which only `genie-sic` is told."""
        values = self.scenario.values
        options = {
            key: values[key] for key in ("receiver", "combining", *DECODER_KEYS) if key in values
        }
        options |= {
            "max_log": values.get("llrs") == "max-log",
            "rx_antennas": len(inputs) - 1,
            "hold": hold,
        }
        return graph.add(detector(points, place, list(codes), **options), [*inputs, *sent])[0]

    def receiver(
        self, graph: Graph, user: int, inputs: Sequence[Port], hold: int, sent: Sequence[Port] = ()
    ) -> Delivery:
        """Wire a user's antennas and channel state to its message."""
        cluster, place = self.place_of(user)
        llrs = self.detect(
            graph, cluster.constellation, place, self._codes_in(cluster), inputs, hold, sent
        )
        return Delivery(self._decode(graph, llrs, self.codes[user - 1]), llrs=llrs)

    def signal(self) -> Signal:
        if self.scenario.values.get("receiver") == "genie-sic":
            raise ValueError(
                "receiver = 'genie-sic' is told what was sent, so it works only in simulation"
            )
        self.waveform.check_for_air(self._traffic())
        points = self.clusters[0].constellation
        return Signal(
            tx_antennas=points.tx_antennas,
            bits_per_symbol=self.bits_per_symbol,
            power=1.0,
            peak=float(sum(abs(layer.points).max() for layer in points.layers)),
            points=points,
            rx_antennas=self.fading["rx_antennas"],
            traffic=self._traffic(),
            clusters=[self._cluster_index(user) for user in range(1, self.users + 1)],
        )

    def modulate(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        clusters = [antennas for _, antennas in self._transmitters(graph, messages)]
        return self.waveform.join(graph, self._traffic(), clusters)

    def demodulate(
        self, graph: Graph, heard: Sequence[Port], hold: int, users: Sequence[int]
    ) -> dict[int, Port]:
        messages = {}
        for user in users:
            own = self.waveform.pick(graph, self._traffic(), heard, self._cluster_index(user))
            messages[user] = self.receiver(graph, user, own, hold).message
        return messages

    def soft_bits(self, graph: Graph, heard: Sequence[Port], hold: int) -> Port:
        cluster, place = self.place_of(1)
        return self.detect(
            graph, cluster.constellation, place, self._codes_in(cluster), heard, hold
        )

    def _ranking(self, user: int) -> dict[str, int]:
        return {"ranked_users": self.users, "rank": user} if self._is_ranked else {}

    def _channel_of(self, user: int, snr_db: float, seed: int) -> dict[str, Any]:
        return {
            "snr_db": snr_db + self.gains_db[user - 1],
            "seed": derive_seed(seed, "channel", 0 if self._is_ranked else user),
            **self._ranking(user),
            **self._take_matrices(f"user {user}"),
        }

    def connect(
        self, graph: Graph, messages: Sequence[Port], snr_db: float, seed: int
    ) -> list[Delivery]:
        deliveries = {}
        transmitters = self._transmitters(graph, messages)
        signals = self.hop.send_clusters(graph, [antennas for _, antennas in transmitters])
        for index, cluster in enumerate(self.clusters):
            bits = transmitters[index][0]
            for user, sent in zip(cluster.users, bits, strict=True):
                channel = self._channel_of(user, snr_db, seed)
                heard = self.hop.hear(graph, signals[index], index, **channel)
                if self.scenario.values.get("receiver") == "genie-sic":
                    delivery = self.receiver(graph, user, heard, self.hop.hold, bits)
                else:  # a subclass's receiver need not take the bits
                    delivery = self.receiver(graph, user, heard, self.hop.hold)
                deliveries[user] = delivery._replace(code_bits=sent)
        return [deliveries[user] for user in sorted(deliveries)]
