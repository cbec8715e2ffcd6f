# SPDX-License-Identifier: GPL-3.0-or-later
"""95% confidence intervals for error rates whose errors come in bursts.

The spread between groups of frames says how many errors make one independent event. The
counts are divided by that, and given Clopper and Pearson's interval.

That interval allows for one more event than was seen. Where events differ in size, as fades
do, the few that were seen are seldom the large ones that carry the mean. So, after Fay and
Feuer, "Confidence Intervals for Directly Standardized Rates", the extra event is the largest
that could be. It shrinks towards the size that was seen as events accumulate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..blocks.measure import Counts
from ..links.memory import DOPPLER_OVERLAP, Memory

# After this many events, the extra one is halfway in ratio from the largest to the size seen.
# More would widen the bars at a hundred events, and fewer would miss the truth at ten;
# benchmarks/intervals.py sets it.
_TELLING_EVENTS = 22


def _unknown_memory(counts: Counts) -> Memory:
    """Assume the worst that the groups allow."""
    frames = -(-counts.frames // max(1, counts.groups))
    return Memory(frames, frames, 0, DOPPLER_OVERLAP if frames > 1 else 1)


@dataclass(frozen=True)
class _Tally:
    """Bits or frames of one outcome: wrong ones, or right ones."""

    hits: int
    trials: int
    burst: float | None
    """The variance of the count over a binomial's, if the groups can tell it."""
    events: float

    def beta_shape(self, largest: float) -> tuple[float, float]:
        """Return the hits, with one more event, and the misses, both counted in events."""
        burst = self.burst or largest
        doubt = 1 / (1 + (self.events / _TELLING_EVENTS) ** 3)
        extra = burst * max(1, largest / burst) ** doubt
        size = (burst * self.hits + extra**2) / (self.hits + extra)
        return (self.hits + extra) / size, (self.trials - self.hits) / size

    def upper_shape(self, event: float, fade: float) -> tuple[float, float]:
        """Return the beta law whose 97.5% point is the upper end of the hits' share.

        Under Doppler, fades that fill a share p of the time last about sqrt(p) of a period.
        So each upper end bounds the largest event, which gives a lower upper end.
        """
        from scipy.special import betaincinv

        shape = self.beta_shape(max(event, fade))
        for _ in range(4 if fade > event else 0):
            share = betaincinv(*shape, 0.975)
            shape = self.beta_shape(max(event, fade * math.sqrt(share)))
        return shape


def interval(counts: Counts, metric: str, memory: Memory | None = None) -> tuple[float, float]:
    from scipy.special import betaincinv

    if counts.frames == 0:
        return 0.0, 1.0
    memory = memory or _unknown_memory(counts)
    if metric == "ber":
        errors = counts.bit_errors
        trials = counts.bits
        squares = counts.bit_error_squares
        a_frame = counts.bits / counts.frames / 2  # a dead channel leaves half the bits right
        event = max(1, a_frame * min(memory.event_frames, counts.frames))
    else:
        errors = counts.frame_errors
        trials = counts.frames
        squares = counts.frame_error_squares
        a_frame = 1
        straddled = 1 if memory.overlap > 1 else 0  # one more, where it starts inside a frame
        event = min(math.ceil(memory.event_frames) + straddled, counts.frames)
    fade = a_frame * min(memory.doppler_frames, counts.frames)
    rights, groups = trials - errors, max(1, counts.groups)

    burst = None
    if errors and rights and groups > 1:
        variance = (squares - errors**2 / groups) * groups / (groups - 1)
        widest = trials / counts.frames * memory.group_frames
        burst = min(max(1, variance * trials / (errors * rights)), widest) * memory.overlap
    # The groups that had any of each outcome, counted by their weights.
    wrong_events = counts.frame_errors**2 / max(1, counts.frame_error_squares)
    right_events = rights**2 / max(1, (trials - 2 * errors) * trials / groups + squares)

    low, high = 0.0, 1.0
    if errors:
        more, others = _Tally(rights, trials, burst, right_events).upper_shape(event, fade)
        low = betaincinv(others, more, 0.025)
    if rights:
        high = betaincinv(
            *_Tally(errors, trials, burst, wrong_events).upper_shape(event, fade), 0.975
        )
    return float(low), float(high)


def ber_interval(counts: Counts, memory: Memory | None = None) -> tuple[float, float]:
    """Return the ends of the interval. A user's entry in `scenario.system.memories`, or in a
    point's, makes it narrower where errors are few and the link has little memory."""
    return interval(counts, "ber", memory)


def fer_interval(counts: Counts, memory: Memory | None = None) -> tuple[float, float]:
    """As `ber_interval`, for frames."""
    return interval(counts, "fer", memory)


def pooled(users: Sequence[Counts]) -> Counts:
    """Add up users, on the cautious view that their errors come together."""
    total = sum(users, Counts())
    squares = (len(users) * value for value in (total.bit_error_squares, total.frame_error_squares))
    return Counts(
        total.frames,
        total.bits,
        total.bit_errors,
        total.frame_errors,
        min(user.groups for user in users),
        *squares,
    )


def pooled_memory(memories: Sequence[Memory]) -> Memory:
    groups, events, fades, overlaps = zip(*memories, strict=True)
    return Memory(sum(groups), sum(events), sum(fades), max(overlaps))
