# SPDX-License-Identifier: GPL-3.0-or-later
"""The ways to measure a point: what its pieces do, what they give, and when that is enough."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from ..blocks.measure import Counts
from ..links import Scenario, run_link
from ..links.memory import Memory
from ..studies.rare_errors import RareErrors
from ..studies.rates import Rates
from ..studies.sampling import Mixtures
from ..studies.tallies import Estimate, Mean, RateCounts, WeightedCounts
from .intervals import interval, pooled, pooled_memory

Tally = Any
"""One user's Counts, WeightedCounts or RateCounts, as the method has it."""

USUAL_PRECISION = 0.2
# In System.frame_cost's units: about half a second. Smaller pieces lose less to a crash,
# and spend more on starting flowgraphs; benchmarks/sweep.py sets it.
_PIECE_COST = 4e7
# Draws are cheap, so rates aim well inside the precision that is asked for.
_RATES_MARGIN = 0.7
_RATE_OVER_OUTAGE_PRECISION = 0.005 / USUAL_PRECISION
_LEAST_PLAIN_OUTAGE = 1e-3


def _progress(estimate: Estimate | None, precision: float) -> float:
    """Return the share of the work to reach a precision that has been done, or 1 or more."""
    if estimate is None or not estimate.precision:
        return 1.0
    return (precision / estimate.precision) ** 2


class Method(ABC):
    name: str
    metrics: ClassVar[tuple[str, ...]]
    blank: ClassVar[Tally]
    is_rare = False
    is_of_rates = False

    @abstractmethod
    def piece_frames(self, scenario: Scenario, snr_db: float) -> int:
        """Return the size of a whole piece, or raise ValueError if it cannot be measured so."""

    @abstractmethod
    def run(
        self, scenario: Scenario, snr_db: float, frames: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[Tally], Mixtures | None]:
        """Run a piece. A point's first has no mixtures, and may give some for the rest."""

    @abstractmethod
    def estimate(
        self, metric: str, tallies: Sequence[Tally], memories: Sequence[Memory] | None
    ) -> Estimate | None:
        """Return a metric of these users together, if it has one."""

    def errors(self, tally: Tally) -> int:
        """Return the failures that were seen."""
        return int(tally.frame_errors)

    def progress(self, tally: Tally, memory: Memory | None, precision: float) -> float:
        """Return the share of the work for this precision that is done; 1 or more is enough."""
        memories = [memory] if memory else None
        return min(
            _progress(self.estimate(name, [tally], memories), precision) for name in ("ber", "fer")
        )

    def read(self, entry: dict[str, Any]) -> Tally:
        return type(self.blank)(
            **{
                name: Mean.read(value)
                if isinstance(getattr(self.blank, name), Mean)
                else int(value)
                for name, value in entry.items()
            }
        )


class _Counting(Method):
    name = "counts"
    metrics = ("ber", "fer", "throughput")
    blank: ClassVar[Tally] = Counts()

    def piece_frames(self, scenario: Scenario, snr_db: float) -> int:
        scenario.system.check_link()
        return max(1, int(_PIECE_COST / scenario.system.frame_cost))

    def run(
        self, scenario: Scenario, snr_db: float, frames: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[Tally], Mixtures | None]:
        result = run_link(scenario, snr_db, frames=frames, seed=seed, count_raw=False)
        return [user.decoded for user in result.users], None

    def estimate(
        self, metric: str, tallies: Sequence[Tally], memories: Sequence[Memory] | None
    ) -> Estimate | None:
        counts = pooled(tallies)
        ends = interval(counts, metric, pooled_memory(memories) if memories else None)
        return Estimate(getattr(counts, metric), *ends)


class _RareCounting(_Counting):
    name = "rare counts"
    blank = WeightedCounts()
    is_rare = True

    def piece_frames(self, scenario: Scenario, snr_db: float) -> int:
        usual = super().piece_frames(scenario, snr_db)
        return RareErrors(scenario.system, snr_db).piece_frames(usual)

    def run(
        self, scenario: Scenario, snr_db: float, frames: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[Tally], Mixtures | None]:
        return RareErrors(scenario.system, snr_db).piece(frames, seed, mixtures)

    def estimate(
        self, metric: str, tallies: Sequence[Tally], memories: Sequence[Memory] | None
    ) -> Estimate | None:
        counts = sum(tallies, WeightedCounts())
        if metric == "fer" and counts.frames and not counts.by_frame.trials:
            return None
        return (counts.by_bit if metric == "ber" else counts.by_frame).as_chance()


class _Rates(Method):
    metrics = ("rate", "outage", "fairness")
    blank = RateCounts()
    is_of_rates = True

    def __init__(self, is_rare: bool) -> None:
        self.name = "rare rates" if is_rare else "rates"
        self.is_rare = is_rare

    def piece_frames(self, scenario: Scenario, snr_db: float) -> int:
        return Rates(scenario.system, snr_db, self.is_rare).piece_draws

    def run(
        self, scenario: Scenario, snr_db: float, frames: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[Tally], Mixtures | None]:
        return Rates(scenario.system, snr_db, self.is_rare).piece(frames, seed, mixtures)

    def estimate(
        self, metric: str, tallies: Sequence[Tally], memories: Sequence[Memory] | None
    ) -> Estimate | None:
        """Users' rates add, and their outages are averaged. The ends are taken likewise, on the
        cautious view that their errors come together."""
        if metric == "outage":
            each = [tally.by_outage.as_chance() for tally in tallies]
            return Estimate(*(sum(part) / len(each) for part in zip(*each, strict=True)))
        each = [tally.by_rate.as_mean() for tally in tallies]
        if metric == "rate":
            return Estimate(*map(sum, zip(*each, strict=True)))
        # Jain's index, and to first order the most that the rates' errors could move it.
        total, squares = sum(own.value for own in each), sum(own.value**2 for own in each)
        if total <= 0:
            return None
        index = total**2 / (len(each) * squares)
        slopes = [2 * index * abs(1 / total - own.value / squares) for own in each]
        reach = sum(slope * (own.high - own.value) for slope, own in zip(slopes, each, strict=True))
        return Estimate(index, index - reach, min(1.0, index + reach))

    def errors(self, tally: Tally) -> int:
        return int(tally.outages)

    def progress(self, tally: Tally, memory: Memory | None, precision: float) -> float:
        if not tally.draws:
            return 0.0
        aim, outage = _RATES_MARGIN * precision, tally.by_outage.as_chance()
        by_outage = _progress(outage, aim)
        if not self.is_rare and outage.high < _LEAST_PLAIN_OUTAGE:
            by_outage = 1.0
        return min(by_outage, _progress(tally.by_rate.as_mean(), aim * _RATE_OVER_OUTAGE_PRECISION))


COUNTS, RARE_COUNTS = _Counting(), _RareCounting()
RATES, RARE_RATES = _Rates(is_rare=False), _Rates(is_rare=True)
METHODS = {method.name: method for method in (COUNTS, RARE_COUNTS, RATES, RARE_RATES)}
