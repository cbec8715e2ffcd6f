# SPDX-License-Identifier: GPL-3.0-or-later
"""Weighted sums that add from piece to piece, and their 95% intervals."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..theory.fading import Floats

TRUSTED_ERRORS = 10
"""With fewer effective errors than this, a few weights may hide how wide the spread is."""


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    @property
    def precision(self) -> float:
        """The farther end's distance, as a share of the value."""
        reach = max(self.high - self.value, self.value - self.low)
        if self.value == 0:
            return math.inf if reach else 0.0
        return reach / abs(self.value)


@dataclass(frozen=True)
class Mean:
    """A total over some trials, which fall into independent groups."""

    trials: int = 0
    groups: int = 0
    total: float = 0.0
    squares: float = 0.0
    """The sum of each group's total squared."""
    largest: float = 0.0
    """The largest total of a group."""
    heaviest: float = 0.0
    """The largest that a group could have had."""

    @classmethod
    def of(cls, totals: Floats, trials: int, groups: int, heaviest: float = 0.0) -> "Mean":
        """`totals` may leave out the groups that had nothing."""
        sums = float(totals.sum()), float(np.square(totals).sum()), float(totals.max(initial=0))
        return cls(trials, groups, *sums, heaviest)

    @classmethod
    def read(cls, entry: dict[str, Any]) -> "Mean":
        sums = [float(entry[name]) for name in ("total", "squares", "largest", "heaviest")]
        if not all(map(math.isfinite, sums)):
            raise ValueError("its sums must be finite")
        return cls(int(entry["trials"]), int(entry["groups"]), *sums)

    def __add__(self, other: "Mean") -> "Mean":
        return Mean(
            self.trials + other.trials,
            self.groups + other.groups,
            self.total + other.total,
            self.squares + other.squares,
            max(self.largest, other.largest),
            max(self.heaviest, other.heaviest),
        )

    @property
    def value(self) -> float:
        return self.total / max(self.trials, 1)

    @property
    def effective_events(self) -> float:
        """How many events of one size would give the same relative spread."""
        return self.total**2 / self.squares if self.squares else 0.0

    @property
    def _variance(self) -> float:
        """That of the total."""
        return max(0.0, self.squares - self.total**2 / max(self.groups, 1))

    def as_mean(self) -> Estimate:
        """Return the normal interval, for a quantity that most trials add to."""
        reach = 1.96 * math.sqrt(self._variance) / max(self.trials, 1)
        if reach < 1e-7 * abs(self.value):  # rounding, where nothing fades
            reach = 0
        return Estimate(self.value, self.value - reach, self.value + reach)

    def as_chance(self) -> Estimate:
        """Return the gamma interval of Fay and Feuer, "Confidence Intervals for Directly
        Standardized Rates", whose upper end allows for one more event.

        That event is the largest seen. While events are few, it is larger still.
        """
        from scipy.special import gammaincinv

        def quantile(total: float, variance: float, share: float) -> float:
            return float(gammaincinv(total**2 / variance, share) * variance / total / self.trials)

        if not self.trials:
            return Estimate(0.0, 0.0, 1.0)
        if not self.squares:
            return Estimate(0.0, 0.0, min(1.0, quantile(self.heaviest, self.heaviest**2, 0.975)))
        doubt = 1 + (TRUSTED_ERRORS / self.effective_events) ** 2
        extra = min(self.heaviest, self.largest * doubt)
        variance = max(self._variance, self.largest**2)
        low = quantile(self.total, variance, 0.025)
        high = quantile(self.total + extra, variance + extra**2, 0.975)
        return Estimate(min(1.0, self.value), min(1.0, low), min(1.0, high))


@dataclass(frozen=True)
class WeightedCounts:
    """One user's errors on channels that were drawn badly on purpose.

    The counts are as they were seen. `ber` and `fer` are weighted back to the true channel.
    """

    frames: int = 0
    bits: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    search_frames: int = 0
    """Those spent first, to find where errors are. They are in no other count."""
    by_bit: Mean = Mean()
    by_frame: Mean = Mean()
    """It has no trials if a frame meets too many draws."""

    @property
    def ber(self) -> float:
        return self.by_bit.as_chance().value

    @property
    def fer(self) -> float | None:
        return self.by_frame.as_chance().value if self.by_frame.trials else None

    @property
    def effective_errors(self) -> float:
        """How many errors of equal weight would say as much about the BER."""
        return self.by_bit.effective_events

    def __add__(self, other: "WeightedCounts") -> "WeightedCounts":
        return WeightedCounts(*(own + vars(other)[name] for name, own in vars(self).items()))


@dataclass(frozen=True)
class RateCounts:
    """One user's rate, in bits per channel use, and outage, over some draws of the channel."""

    draws: int = 0
    outages: int = 0
    """As they were seen, with no weights."""
    by_rate: Mean = Mean()
    by_outage: Mean = Mean()

    @property
    def rate(self) -> float:
        return self.by_rate.value

    @property
    def outage(self) -> float:
        return self.by_outage.as_chance().value

    def __add__(self, other: "RateCounts") -> "RateCounts":
        return RateCounts(*(own + vars(other)[name] for name, own in vars(self).items()))
