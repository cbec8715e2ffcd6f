# SPDX-License-Identifier: GPL-3.0-or-later
"""How a system describes itself to a modem."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from .._coding import Code
from ..mapping import Constellation
from .graph import Graph, Port
from .waveforms import Traffic


class Signal(NamedTuple):
    """The symbols that a system sends."""

    tx_antennas: int
    bits_per_symbol: list[int]
    """Each user's."""
    power: float
    """A symbol's nominal power, over all antennas."""
    peak: float
    """Its largest magnitude on one antenna."""
    points: Constellation | None
    """The first cluster's constellation, or None if each has an antenna of its own."""
    rx_antennas: int
    """How many a receiver is expected to have."""
    traffic: Traffic
    clusters: list[int]
    """Each user's, from 0."""


class Relayed(ABC):
    """The ability of a single-user system to send each word in two slots."""

    parts: tuple[Code, Code]
    """The code of the source's slot, and of the relay's."""

    @property
    @abstractmethod
    def forwards_errors(self) -> bool:
        """Whether the relay sends on what it failed to decode."""

    @abstractmethod
    def decode_slots(self, graph: Graph, llrs: Sequence[Port]) -> Port:
        """Wire the slots' LLRs to the message, as `joint_decoder` takes them."""
