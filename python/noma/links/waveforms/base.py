# SPDX-License-Identifier: GPL-3.0-or-later
"""What every waveform offers a system."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...blocks.burst import BurstFormat
from ...mapping import Constellation
from ..graph import Graph, Port
from ..memory import Coherence
from ..settings import Settings

Law = Mapping[str, Any]
"""How one symbol fades, as `mimo_channel`'s arguments."""


class Traffic(NamedTuple):
    """The symbols that a system has to send. The lists have an entry for each cluster."""

    tx_antennas: int
    constellations: Sequence[Constellation]
    """Empty if each antenna is a user of its own."""
    frame_symbols: Sequence[float]
    """The longest frame of any of the cluster's users."""
    shares: Sequence[float] = (1.0,)

    @property
    def power(self) -> float:
        """A symbol's nominal power, over all antennas."""
        return 1.0 if self.constellations else float(self.tx_antennas)

    @property
    def turns(self) -> list[int]:
        """The fewest whole numbers that are in the proportion of the shares."""
        parts = [Fraction(share / min(self.shares)).limit_denominator(64) for share in self.shares]
        common = math.lcm(*(part.denominator for part in parts))
        return [int(part * common) for part in parts]


class Hop(ABC):
    """From the mappers' antennas, through a channel, to a detector's antennas and state."""

    hold: int
    """The detector's."""
    overhead: float
    """The channel uses for each data symbol."""
    is_estimated: bool
    """Whether the state is an estimate."""
    cost: float
    """The work for a symbol, over that of a bare flat channel."""
    is_flat = True
    """Whether the symbols of a `hold` meet one fade, as the theory of outage assumes."""
    interference: float | None = 0.0
    """The share of a symbol's power that reaches others, or None if the law does not hold."""

    @abstractmethod
    def coherence(self, cluster: int = 0) -> Coherence:
        """Return what lasts in it, in this cluster's symbols."""

    @abstractmethod
    def uses(self, symbols: int) -> int:
        """Return the channel uses that this many data symbols take."""

    @abstractmethod
    def lengths(self, symbols: Sequence[int]) -> list[int]:
        """Return how many symbols each cluster must send, for these to arrive."""

    @abstractmethod
    def send_clusters(self, graph: Graph, clusters: Sequence[Sequence[Port]]) -> list[list[Port]]:
        """Wire each cluster's antennas to the signal that its users hear."""

    def send(self, graph: Graph, antennas: Sequence[Port]) -> list[Port]:
        """As `send_clusters`, for the only one."""
        return self.send_clusters(graph, [antennas])[0]

    @abstractmethod
    def hear(
        self, graph: Graph, antennas: Sequence[Port], cluster: int = 0, **channel: Any
    ) -> list[Port]:
        """Wire one receiver's channel. Return its antennas, then the state.

        `channel` has `snr_db`, `seed`, and any changes to the law.
        """

    @abstractmethod
    def estimation_error(self, snr_db: float) -> float:
        """Measure the estimate's squared error, relative to the channel's squared norm."""


class Waveform(ABC):
    def __init__(self, scenario: Settings) -> None:
        self.values = scenario.values

    @property
    @abstractmethod
    def bandwidth_hz(self) -> float:
        """The band whose noise a symbol meets."""

    @abstractmethod
    def check_flat(self, study: str) -> None:
        """Raise ValueError, naming the study, unless one matrix is the whole channel."""

    @abstractmethod
    def law(self) -> dict[str, Any]:
        """Return the law that the scenario's keys give, `hold` aside."""

    @abstractmethod
    def hop(self, law: Law, traffic: Traffic, hold: int) -> Hop:
        """`hold` is the scenario's, with "frame" as that many symbols."""

    @abstractmethod
    def idle_keys(self) -> dict[str, str]:
        """As `System.idle_keys`."""

    def warn(self) -> None:  # noqa: B027
        """Warn of whatever is allowed, but may not be meant."""

    @abstractmethod
    def check_for_air(self, traffic: Traffic) -> None:
        """Raise ValueError if no radio can carry it."""

    @abstractmethod
    def burst_format(self, plain: BurstFormat, traffic: Traffic) -> BurstFormat:
        """Return these bursts on this waveform."""

    @abstractmethod
    def join(
        self, graph: Graph, traffic: Traffic, clusters: Sequence[Sequence[Port]]
    ) -> list[Port]:
        """Wire each cluster's antennas to one stream of symbols, in their `turns`."""

    @abstractmethod
    def pick(
        self, graph: Graph, traffic: Traffic, heard: Sequence[Port], cluster: int
    ) -> list[Port]:
        """Wire that stream's antennas and state, as received, to one cluster's."""

    def _antennas_law(self) -> dict[str, Any]:
        values = self.values
        return {
            "rx_antennas": values["rx_antennas"],
            "tx_correlation": values["correlation"],
            "rx_correlation": values["correlation"],
            "csi_error": values["csi_error"],
        }
