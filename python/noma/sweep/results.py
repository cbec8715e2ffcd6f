# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's results, and the rule that makes them independent of the order of work.

A point's work is a fixed sequence of seeded pieces. Its counts are the sum of the shortest
start of that sequence that meets the stopping rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..blocks.measure import Counts
from ..links.memory import Memory
from .intervals import interval, pooled, pooled_memory

Value = float | str
LEVELS = ("snr_db", "ebn0_db")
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
    """Each user's information bits a channel use."""
    errors: int
    max_frames: int
    piece_frames: int
    reported: bool = False
    """Whether a finished run has given it out. It then stays, whatever later runs ask for."""
    pieces: dict[tuple[int, int], list[Counts]] = field(default_factory=dict, repr=False)
    """By index and frames: a piece that the frame limit cut short is not the whole one."""
    memories: list[Memory] | None = field(default=None, repr=False, compare=False)
    """Each user's, if the scenario can be built here."""
    oldest_software: tuple[int, ...] | None = field(default=None, repr=False, compare=False)
    """The version that made the oldest of the pieces that were read from a folder."""
    reading: dict[str, float | None] = field(default_factory=dict, repr=False)
    """If it was measured on a device: the `setting` asked for, and READINGS."""

    def __post_init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        """Forget the sum so far, after a change of the stopping rule."""
        self._next = 0
        self._users = [Counts()] * len(self.rates)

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

    def _has_stopped(self) -> bool:
        return self.piece(self._next)[1] == 0 or all(
            user.frame_errors >= self.errors for user in self._users
        )

    @property
    def next_index(self) -> int:
        """The first piece that is not in the sum."""
        while not self._has_stopped() and (counts := self.pieces.get(self.piece(self._next))):
            self._users = [a + b for a, b in zip(self._users, counts, strict=True)]
            self._next += 1
        return self._next

    @property
    def users(self) -> list[Counts]:
        _ = self.next_index
        return self._users

    def interval(self, metric: str, users: Sequence[int]) -> tuple[float, float]:
        """Return the 95% interval of the "ber" or "fer" of these users together."""
        counts = pooled([self.users[user - 1] for user in users])
        if self.memories is None:
            return interval(counts, metric)
        return interval(counts, metric, pooled_memory([self.memories[user - 1] for user in users]))

    @property
    def is_finished(self) -> bool:
        _ = self.next_index
        return self._has_stopped()

    @property
    def share_done(self) -> float:
        """An estimate, from whichever limit is nearer."""
        by_errors = min(user.frame_errors for user in self.users) / self.errors
        return min(1, max(by_errors, self.frames_before(self.next_index) / self.max_frames))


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
    """The fixed SNR or Eb/N0, when the axis is a scenario key."""
    seed: int
    curves: list[Curve]
    name: str = ""
    device: dict[str, Any] = field(default_factory=dict)
    """The radio and its settings, if the points were measured and not simulated."""

    def wanted(self, curve: Curve) -> list[Point]:
        """Return a curve's points, up to the first SNR at which no errors were found."""
        for count, point in enumerate(curve.points, 1):
            if (
                self.axis in LEVELS
                and point.is_finished
                and not any(user.frame_errors for user in point.users)
            ):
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
