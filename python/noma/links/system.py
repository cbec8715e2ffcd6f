# SPDX-License-Identifier: GPL-3.0-or-later
"""What every system offers to `link`, `sweep` and the radio."""

import copy
import hashlib
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._coding import Code
from ..blocks.coding import decoder, encoder
from . import budget
from .air import Signal
from .draws import Exposure
from .graph import Graph, Port
from .keys import Key
from .memory import Memory
from .settings import Settings
from .waveforms import waveform_of

UNCODED_FRAME_BITS = 1024
DECODER_KEYS = ("algorithm", "max_iterations", "list_size")
Analysis = dict[str, NDArray[np.float64]]


def derive_seed(seed: int, *labels: object) -> int:
    """Return an independent seed for each list of labels, alike on every platform."""
    return int.from_bytes(
        hashlib.blake2b(repr((seed, *labels)).encode(), digest_size=8).digest(), "little"
    )


class Plan(NamedTuple):
    """A run's length. Users whose frames are longer than others' need some beyond the count."""

    symbols: int
    counted_frames: list[int]
    sent_frames: list[int]


class Delivery(NamedTuple):
    """One user's streams. `message` is LLRs if the user has no code."""

    message: Port
    code_bits: Port | None = None
    llrs: Port | None = None
    raw_bits: int | None = None
    """The bits of a frame in `code_bits` and `llrs`, if they are not the whole word."""


class System(ABC):
    KEYS: ClassVar[dict[str, Key]]

    codes: list[Code | None]
    """One for each user."""
    rates: list[float]
    """Each user's information bits per channel use, counting pilots and every slot."""
    memories: list[Memory]
    frame_cost: float
    """The work in a frame of every user, in uncoded symbols. It sizes a sweep's pieces."""

    def __init__(self, scenario: Settings) -> None:
        self.scenario = scenario
        self.waveform = waveform_of(scenario)
        self._given: dict[str, NDArray[Any]] = {}

    @property
    def users(self) -> int:
        return len(self.codes)

    @property
    def message_bits(self) -> list[int]:
        return [code.k if code else UNCODED_FRAME_BITS for code in self.codes]

    @property
    def group_frames(self) -> list[int]:
        """How many of each user's frames outlast the link's memory."""
        return [memory.group_frames for memory in self.memories]

    @property
    def snr_over_ebn0_db(self) -> float:
        return 10 * math.log10(sum(self.rates))

    @property
    def snr_over_power_db(self) -> float | None:
        """The SNR at a transmit power of 0 dBm, if the scenario has distances."""
        if self.scenario.values.get("distances") is None:
            return None
        return budget.snr_over_power_db(self.scenario, self.waveform.bandwidth_hz)

    @property
    def target_rates(self) -> list[float]:
        """The bits per channel use below which each user is in outage."""
        targets = self.scenario.values.get("target_rates") or self.rates
        if len(targets) not in (1, self.users):
            raise ValueError(
                f"target_rates must have one entry, or one for each of the {self.users} users, "
                f"not {len(targets)}"
            )
        return list(targets) * (self.users // len(targets))

    def check_link(self) -> None:
        """Raise ValueError if it has rates and outage, but no blocks can carry it."""
        values = self.scenario.values
        if values.get("sic_residual"):
            raise ValueError(
                "sic_residual is for 'gr-noma rates': a link's wrong decisions leave their own"
            )
        if values.get("target_rates"):
            raise ValueError("target_rates is for 'gr-noma rates': a link's codes set its rates")
        law = self._fading()
        if law.get("fading", "rician") != "rician" and law["doppler"]:
            raise ValueError(
                f"fading = '{law['fading']}' is not built with Doppler: set doppler = 0"
            )

    def exposures(self, snr_db: float) -> list[Exposure]:
        """Return each user's, or raise ValueError if frames depend on more than a few draws."""
        raise ValueError(f"rare errors are not built for links of {self.scenario.system_name}")

    def connect_through(
        self,
        matrices: dict[str, NDArray[Any]],
        graph: Graph,
        messages: Sequence[Port],
        snr_db: float,
        seed: int,
    ) -> list[Delivery]:
        """As `connect`, with these matrices for each fade in `exposures`."""
        other = copy.copy(self)
        other._given = dict(matrices)
        deliveries = other.connect(graph, messages, snr_db, seed)
        if other._given:
            raise ValueError(
                f"rare errors are not built for {self.scenario.system_name}, "
                "which wires its own channels"
            )
        return deliveries

    def _take_matrices(self, fade: str) -> dict[str, Any]:
        """Return the channel's argument for a fade's given matrices, if there are any."""
        return {"matrices": self._given.pop(fade)} if fade in self._given else {}

    @abstractmethod
    def plan(self, frames: Sequence[int]) -> Plan:
        """Plan a run in which each user gets at least this many frames."""

    @abstractmethod
    def connect(
        self, graph: Graph, messages: Sequence[Port], snr_db: float, seed: int
    ) -> list[Delivery]:
        """Wire the transmitter, the channels and every receiver."""

    @abstractmethod
    def signal(self) -> Signal:
        """Describe what `modulate` gives, or raise ValueError if no radio can carry it."""

    @abstractmethod
    def modulate(self, graph: Graph, messages: Sequence[Port]) -> list[Port]:
        """Wire each user's message to each antenna's symbols, for a modem."""

    @abstractmethod
    def demodulate(
        self, graph: Graph, heard: Sequence[Port], hold: int, users: Sequence[int]
    ) -> dict[int, Port]:
        """Wire a modem's antennas and channel state to these users' `Delivery.message`."""

    def soft_bits(self, graph: Graph, heard: Sequence[Port], hold: int) -> Port:
        """Wire a modem's antennas and channel state to user 1's LLRs, before decoding."""
        raise ValueError(f"{self.scenario.system_name} does not detect apart from decoding")

    def with_codes(self, codes: Sequence[Code | None]) -> "System":
        """Return a copy that modulates and demodulates with these codes."""
        other = copy.copy(self)
        other.codes = list(codes)
        return other

    def analyse(self, metric: str, user: int, snr_db: NDArray[np.float64]) -> Analysis:
        """Return, by name, the theory that applies to a user at the scenario's `snr_db`.

        `metric` is "ber", "fer", "bound", "rate", "information", "capacity", "outage" or
        "estimation".
        """
        return {}

    def _fading(self) -> dict[str, Any]:
        """Return how a symbol fades, as the flat channel block's arguments, `hold` aside."""
        return self.waveform.law()

    def idle_keys(self) -> dict[str, str]:
        """Return the keys that play no part, each with the setting that is the reason."""
        idle = self.waveform.idle_keys()
        codes = list(filter(None, self.codes))
        for option in DECODER_KEYS:
            if not any(option in code.decoder_options for code in codes):
                idle[option] = f"code {codes[0].name}" if codes else "no code"
        values = self.scenario.values
        if values.get("distances") is None:
            own = ["path_loss_exponent", "reference_loss_db", "noise_figure_db", "bandwidth_hz"]
            idle |= dict.fromkeys(own, "no distances")
        if values.get("fading") != "nakagami":
            idle["nakagami_m"] = f"fading = '{values.get('fading')}'"
        return idle

    def _encode(self, graph: Graph, message: Port, code: Code | None) -> Port:
        return graph.add(encoder(code), [message])[0] if code else message

    def _decode(self, graph: Graph, llrs: Port, code: Code | None) -> Port:
        if code is None:
            return llrs
        options = {key: self.scenario[key] for key in DECODER_KEYS if key in self.scenario.values}
        return graph.add(decoder(code, tags=False, **options), [llrs])[0]
