# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's results, and the rule that makes them independent of the order of work.

A point's work is a fixed sequence of seeded pieces. Its counts are the sum of the shortest
start of that sequence that meets the stopping rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .. import _checks
from ..links.memory import Memory
from ..studies.sampling import Mixtures
from ..studies.tallies import Estimate
from .methods import COUNTS, Method, Tally

Value = float | str
LEVELS = ("snr_db", "ebn0_db", "power_dbm")
READINGS = ("gain_db", "bursts_found", "bursts_lost", "overflows", "evm")
# The first piece is this many halvings below the largest, so that easy points end soon.
_RAMP = 4


@dataclass
class Point:
    value: Value
    """Its place on the sweep's axis."""
    snr_db: float
    ebn0_db: float
    rates: list[float]
    """Each user's information bits per channel use."""
    errors: int
    max_frames: int
    piece_frames: int
    reported: bool = False
    """Whether a finished run has given it out. It then stays, whatever later runs ask for."""
    pieces: dict[tuple[int, int], list[Tally]] = field(default_factory=dict, repr=False)
    """By index and frames: a piece that the frame limit cut short is not the whole one."""
    memories: list[Memory] | None = field(default=None, repr=False, compare=False)
    """Each user's, if the scenario can be built here."""
    oldest_software: tuple[int, ...] | None = field(default=None, repr=False, compare=False)
    """The version that made the oldest of the pieces that were read from a folder."""
    reading: dict[str, float | None] = field(default_factory=dict, repr=False)
    """If it was measured on a device: the `setting` asked for, and READINGS."""
    method: Method = field(default=COUNTS, repr=False, compare=False)
    precision: float | None = None
    """If it is set, the point also goes on until its intervals are this share of its values."""
    power_dbm: float | None = None
    """If that is how its level was given."""
    mixtures: dict[tuple[int, int], Mixtures] = field(default_factory=dict, repr=False)
    """What a rare point's first piece found, by that piece."""
    least_frames: int = field(default=1, repr=False)

    def __post_init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        """Forget the sum so far, after a change of the stopping rule."""
        self._next = 0
        self._users = [self.method.blank] * len(self.rates)
        self._progress = 0.0

    @classmethod
    def in_one_piece(
        cls,
        value: float,
        snr_db: float,
        ebn0_db: float,
        rates: list[float],
        errors: int,
        frames: int,
    ) -> "Point":
        return cls(value, snr_db, ebn0_db, rates, errors, frames, frames << _RAMP, reported=True)

    def frames_before(self, index: int) -> int:
        ramp = sum(max(1, self.piece_frames >> (_RAMP - i)) for i in range(min(index, _RAMP)))
        return min(self.max_frames, ramp + max(0, index - _RAMP) * self.piece_frames)

    def piece(self, index: int) -> tuple[int, int]:
        return index, self.frames_before(index + 1) - self.frames_before(index)

    def add(self, piece: tuple[int, int], users: list[Tally], mixtures: Mixtures | None) -> None:
        self.pieces[piece] = users
        if mixtures:
            self.mixtures[piece] = mixtures

    def _has_stopped(self) -> bool:
        return self.piece(self._next)[1] == 0 or self._progress >= 1

    def _progress_of(self, user: int) -> float:
        tally = self._users[user]
        shares = [self.method.errors(tally) / self.errors] if self.errors else []
        if self.precision:
            memory = self.memories[user] if self.memories else None
            shares.append(self.method.progress(tally, memory, self.precision))
        return min(shares)

    @property
    def next_index(self) -> int:
        """The first piece that is not in the sum."""
        while not self._has_stopped() and (counts := self.pieces.get(self.piece(self._next))):
            self._users = [a + b for a, b in zip(self._users, counts, strict=True)]
            self._next += 1
            shares = map(self._progress_of, range(len(self._users)))
            self._progress = min(*shares, self.frames_before(self._next) / self.least_frames)
        return self._next

    @property
    def users(self) -> list[Tally]:
        _ = self.next_index
        return self._users

    def estimate(self, metric: str, users: Sequence[int]) -> Estimate | None:
        """Return a metric of these users together, with its 95% interval.

        It is "ber", "fer" or "throughput"; or from `run_rates`, "rate", "outage" or "fairness".
        """
        if _checks.choice("metric", metric, self.method.metrics) != "throughput":
            memories = self.memories and [self.memories[user - 1] for user in users]
            return self.method.estimate(metric, [self.users[user - 1] for user in users], memories)
        if (lost := self.estimate("fer", users)) is None:
            return None
        rate = sum(self.rates[user - 1] for user in users)
        passed = sum(self.rates[user - 1] * (1 - self.users[user - 1].fer) for user in users)
        return Estimate(passed, rate * (1 - lost.high), rate * (1 - lost.low))

    def interval(self, metric: str, users: Sequence[int]) -> tuple[float, float]:
        """Return the ends of `estimate`."""
        if (estimate := self.estimate(metric, users)) is None:
            raise ValueError(f"this point has no {metric}")
        return estimate.low, estimate.high

    @property
    def has_errors(self) -> bool:
        return any(map(self.method.errors, self.users))

    @property
    def is_precise(self) -> bool:
        """Whether it met its rule, and did not just run out of frames."""
        _ = self.next_index
        return self._progress >= 1

    @property
    def is_finished(self) -> bool:
        _ = self.next_index
        return self._has_stopped()

    @property
    def share_done(self) -> float:
        """An estimate, from whichever limit is nearer."""
        by_frames = self.frames_before(self.next_index) / self.max_frames
        return min(1, max(self._progress, by_frames))


@dataclass
class Curve:
    label: str
    scenario: dict[str, Any]
    """As it is stored: the system's name, every key's value, and any matrix files."""
    points: list[Point] = field(default_factory=list)


@dataclass
class Results:
    axis: str
    """One of LEVELS, or a scenario key."""
    level: dict[str, float]
    """The fixed SNR, Eb/N0 or power, when the axis is a scenario key."""
    seed: int
    curves: list[Curve]
    name: str = ""
    device: dict[str, Any] = field(default_factory=dict)
    """The radio and its settings, if the points were measured and not simulated."""
    method: Method = field(default=COUNTS, repr=False, compare=False)
    until_ber: float = field(default=0.0, repr=False, compare=False)
    """The run in hand takes no curve past the first point where every user's BER is this low."""

    def wanted(self, curve: Curve) -> list[Point]:
        """Return a curve's points, up to the first SNR at which a link had few enough errors."""
        if self.axis not in LEVELS or self.method.is_of_rates:
            return curve.points
        for count, point in enumerate(curve.points, 1):
            if point.is_finished and all(user.ber <= self.until_ber for user in point.users):
                return curve.points[:count]
        return curve.points

    def _shown(self, curve: Curve) -> list[Point]:
        wanted = len(self.wanted(curve))
        return [
            p
            for index, p in enumerate(curve.points)
            if p.next_index and (index < wanted or p.reported)
        ]

    def measured(self) -> "Results":
        """Return the points that have counts, less any that idle workers began in vain."""
        curves = [
            Curve(
                curve.label,
                curve.scenario,
                self._shown(curve),
            )
            for curve in self.curves
        ]
        return replace(self, curves=curves)
