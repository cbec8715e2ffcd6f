# SPDX-License-Identifier: GPL-3.0-or-later
"""95% confidence intervals for error rates whose errors come in bursts.

The spread between groups of frames says how many errors make one independent event. The
counts are divided by that, and then given Clopper and Pearson's interval.
"""

from collections.abc import Sequence

from ..blocks.measure import Counts


def _parts(counts: Counts, metric: str) -> tuple[int, int, int]:
    if metric == "ber":
        return counts.bit_errors, counts.bits, counts.bit_error_squares
    return counts.frame_errors, counts.frames, counts.frame_error_squares


def burst_size(counts: Counts, metric: str) -> float:
    """Return the variance of the count over a binomial's. With nothing to tell it from, a
    whole group is taken to fail at once."""
    errors, trials, squares = _parts(counts, metric)
    whole_group = max(1, trials / max(1, counts.groups))
    if errors in (0, trials) or counts.groups < 2:
        return whole_group
    variance = (squares - errors**2 / counts.groups) * counts.groups / (counts.groups - 1)
    return min(max(1, variance / (errors * (1 - errors / trials))), whole_group)


def interval(counts: Counts, metric: str, burst: float | None = None) -> tuple[float, float]:
    from scipy.special import betaincinv

    errors, trials, _ = _parts(counts, metric)
    size = burst or burst_size(counts, metric)
    wrong, right = errors / size, (trials - errors) / size
    return float(betaincinv(wrong, right + 1, 0.025)) if wrong else 0.0, float(
        betaincinv(wrong + 1, right, 0.975)
    ) if right else 1.0


def ber_interval(counts: Counts) -> tuple[float, float]:
    return interval(counts, "ber")


def fer_interval(counts: Counts) -> tuple[float, float]:
    return interval(counts, "fer")


def along_curve(points: Sequence[Counts], metric: str) -> list[tuple[float, float]]:
    """Return each point's interval. One with no errors borrows the nearest's burst size."""
    seen = [index for index, counts in enumerate(points) if counts.frame_errors]
    return [
        interval(
            counts,
            metric,
            burst_size(points[min(seen, key=lambda i: abs(i - index), default=index)], metric),
        )
        for index, counts in enumerate(points)
    ]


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
