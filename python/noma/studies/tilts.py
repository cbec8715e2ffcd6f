# SPDX-License-Identifier: GPL-3.0-or-later
"""Laws under which a channel is bad more often than it really is.

A tilt shrinks one aspect of the matrix H, by a strength t. For a Gaussian channel its law is
q(H) = p(H) exp(-t X) / E[exp(-t X)], where X is the power in that aspect. That is the law
behind Chernoff's bound, so its weights stay even however deep the fade.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..theory.fading import Floats, exponential

Matrices = NDArray[Any]
"""(draws, rx, tx)"""

# A ladder ends at fades as rare as e^-this, or 1e-20,
_MOST_DEPTH = 46.0
# or when the SNR that is left is so low that nothing gets through.
_LEAST_SNR = 1e-4
_ENTRIES_AT_ONCE = 1 << 20


class Rung(NamedTuple):
    strength: float
    depth: float
    """Its divergence from the true law, in nats: its draws are about as rare as e^-depth."""


class Moments(NamedTuple):
    """Of the power X under a tilt."""

    mean: float
    deviation: float
    depth: float


def log_sum(logs: Floats) -> Floats:
    """Return the logarithm of the sum along the last axis."""
    most = logs.max(-1)
    return np.asarray(most + np.log(np.exp(logs - most[..., None]).sum(-1)))


class Tilt(ABC):
    @abstractmethod
    def move(self, matrices: Matrices, strength: float, rng: np.random.Generator) -> Matrices:
        """Turn draws of the true law into draws of this one."""

    @abstractmethod
    def log_ratios(self, matrices: Matrices, strengths: Sequence[float]) -> Floats:
        """Return ln q(H)/p(H), as (draws, strengths)."""

    @abstractmethod
    def _moments(self, strength: float) -> Moments: ...

    def ladder(self, snr: float) -> Iterator[Rung]:
        """Yield strengths that are a standard deviation apart, so that neighbours overlap."""
        strength, now = 0.0, self._moments(0.0)
        while now.deviation and now.depth < _MOST_DEPTH and snr * now.mean > _LEAST_SNR:
            strength += 1 / now.deviation
            now = self._moments(strength)
            yield Rung(strength, now.depth)


def _gamma_moments(order: float, mean: float, strength: float) -> Moments:
    """For an X of the gamma law, whose scale the tilt divides by 1 + strength."""
    shrink = 1 / (1 + strength)
    depth = order * (shrink - 1 - math.log(shrink))
    return Moments(mean * shrink, math.sqrt(order) * shrink, depth)


def _over(values: Floats, divisors: Floats) -> Floats:
    """Divide, with 0 where the antennas are so alike that nothing is left to vary."""
    return np.where(divisors > 1e-12, values / divisors.clip(1e-12), 0)


class GaussianTilt(Tilt):
    """Shrinks X = |B H D|^2 of a Rician channel, for one of the probes D in each draw.

    B combines the receive antennas. Each probe is taken as often as it is likely to be small.
    """

    def __init__(self, law: Mapping[str, Any], combiner: Floats, probes: NDArray[Any]) -> None:
        """`combiner` is (outputs, rx), and `probes` is (probes, tx, columns)."""
        receive = exponential(law["rx_correlation"], combiner.shape[1])
        transmit = exponential(law["tx_correlation"], probes.shape[1])
        # In these bases the entries of B H D are independent.
        heard, rows = np.linalg.eigh(combiner @ receive @ combiner.T)
        sent, columns = np.linalg.eigh(probes.conj().transpose(0, 2, 1) @ transmit @ probes)
        self._left = rows.T @ combiner
        self._right = probes @ columns
        # How the mean of H follows them.
        self._left_back = _over(receive @ self._left.T, heard)
        self._right_back = _over(self._right.conj().transpose(0, 2, 1) @ transmit, sent[..., None])
        scatter = 1 / (law["k_factor"] + 1)
        self._variances = scatter * (heard[:, None] * sent[:, None]).clip(0)
        sight = self._left.sum(1)[:, None] * self._right.sum(1)[:, None]
        self._means = math.sqrt(1 - scatter) * sight

    def _log_mgfs(self, strength: float) -> Floats:
        spread = strength * self._variances
        terms = np.log1p(spread) + strength * abs(self._means) ** 2 / (1 + spread)
        return np.asarray(-terms.sum((1, 2)))

    def _moments(self, strength: float) -> Moments:
        logs = self._log_mgfs(strength)
        weakest = logs.argmax() if strength else self._variances.sum((1, 2)).argmin()
        shrink = 1 / (1 + strength * self._variances[weakest])
        scattered = self._variances[weakest] * shrink
        direct = abs(self._means[weakest] * shrink) ** 2
        mean = float((scattered + direct).sum())
        deviation = math.sqrt((scattered * (scattered + 2 * direct)).sum())
        return Moments(mean, deviation, -strength * mean - logs[weakest])

    def move(self, matrices: Matrices, strength: float, rng: np.random.Generator) -> Matrices:
        logs = self._log_mgfs(strength)
        steps = np.cumsum(np.exp(logs - logs.max()))
        chosen = np.searchsorted(steps, rng.random(len(matrices)) * steps[-1])
        seen = self._left @ matrices @ self._right[chosen]
        shrink, means = 1 / (1 + strength * self._variances[chosen]), self._means[chosen]
        wanted = means * shrink + (seen - means) * np.sqrt(shrink)
        return np.asarray(matrices + self._left_back @ (wanted - seen) @ self._right_back[chosen])

    def log_ratios(self, matrices: Matrices, strengths: Sequence[float]) -> Floats:
        probes, tx, columns = self._right.shape
        side_by_side = self._right.transpose(1, 0, 2).reshape(tx, -1)
        totals = [log_sum(self._log_mgfs(strength)) for strength in strengths]
        ratios = np.empty((len(matrices), len(strengths)))
        step = 1 + _ENTRIES_AT_ONCE // self._means.size
        for first in range(0, len(matrices), step):
            heard = np.tensordot(self._left, matrices[first : first + step], (1, 1))
            seen = (heard.reshape(-1, tx) @ side_by_side).reshape(len(heard), -1, probes, columns)
            powers = (seen.real**2 + seen.imag**2).sum((0, 3))
            for index, strength in enumerate(strengths):
                ratios[first : first + step, index] = log_sum(-strength * powers) - totals[index]
        return ratios


class UnevenTilt(GaussianTilt):
    """Shrinks the whole of a Rician channel, and each transmit antenna by a scale of its own.

    One strong antenna adds much power and little information, so the likeliest way to lose a
    frame is uneven. Each antenna's whitened draw follows Student's law in place of Gauss's.
    """

    def __init__(self, law: Mapping[str, Any], combiner: Floats) -> None:
        super().__init__(law, combiner, np.eye(law["tx_antennas"])[None])
        # Fewer degrees make it more uneven. This gave the least variance on `sm` and its relay.
        self._degrees = max(4, 2 * len(combiner))

    def _tilted(self, strength: float) -> tuple[Floats, Floats]:
        """Return each entry's mean and deviation under the even tilt."""
        shrink = 1 / (1 + strength * self._variances[0])
        return self._means[0] * shrink, np.sqrt(self._variances[0] * shrink)

    def _seen(self, matrices: Matrices) -> Matrices:
        return np.asarray(self._left @ np.tensordot(matrices, self._right[0], 1))

    def _whitened(self, matrices: Matrices, strength: float) -> Matrices:
        means, deviations = self._tilted(strength)
        white = (self._seen(matrices) - means) / deviations
        return np.asarray(np.tensordot(white, self._right[0], (2, 1)))

    def move(self, matrices: Matrices, strength: float, rng: np.random.Generator) -> Matrices:
        count, _, tx = matrices.shape
        gammas = -np.log1p(-rng.random((count, 1, tx, self._degrees + 1))).sum(3)
        white = self._whitened(matrices, 0) * np.sqrt(self._degrees / gammas)
        means, deviations = self._tilted(strength)
        change = means + deviations * (white @ self._right[0]) - self._seen(matrices)
        return np.asarray(matrices + self._left_back @ change @ self._right_back[0])

    def log_ratios(self, matrices: Matrices, strengths: Sequence[float]) -> Floats:
        ratios = super().log_ratios(matrices, strengths)
        rows = len(self._left)
        degrees = self._degrees
        scale = (
            math.lgamma(degrees + 1 + rows) - math.lgamma(degrees + 1) - rows * math.log(degrees)
        )
        for index, strength in enumerate(strengths):
            powers = (abs(self._whitened(matrices, strength)) ** 2).sum(1)
            ratios[:, index] += (
                scale + powers - (degrees + 1 + rows) * np.log1p(powers / degrees)
            ).sum(1)
        return ratios


class ScaleTilt(Tilt):
    """Divides the power of some columns by 1 + t, in Nakagami or double Rayleigh fading.

    Each draw takes one of the sets of columns, which are all of one size.
    """

    def __init__(self, law: Mapping[str, Any], sets: NDArray[np.bool_]) -> None:
        """`sets` is (sets, tx)."""
        self._sets = sets
        self._entries = int(law["rx_antennas"] * sets[0].sum())
        self._is_double = law["fading"] == "double-rayleigh"
        self._shape = law["nakagami_m"]

    def _moments(self, strength: float) -> Moments:
        # Near 0, double Rayleigh's density falls only a little slower than Rayleigh's.
        order = self._entries * (0.7 if self._is_double else self._shape)
        return _gamma_moments(order, self._entries, strength)

    def move(self, matrices: Matrices, strength: float, rng: np.random.Generator) -> Matrices:
        chosen = self._sets[(rng.random(len(matrices)) * len(self._sets)).astype(int)]
        return np.asarray(matrices * np.where(chosen, (1 + strength) ** -0.5, 1)[:, None])

    def _log_density(self, powers: Floats) -> Floats:
        """That of an entry's power, but for a constant."""
        if not self._is_double:
            return np.asarray((self._shape - 1) * np.log(powers) - self._shape * powers)
        from scipy.special import k0e

        twice = 2 * np.sqrt(powers)
        return np.asarray(np.log(k0e(twice)) - twice)

    def log_ratios(self, matrices: Matrices, strengths: Sequence[float]) -> Floats:
        powers = (abs(matrices) ** 2).clip(1e-100)
        truth = self._log_density(powers)
        ratios = np.empty((len(matrices), len(strengths)))
        for index, strength in enumerate(strengths):
            entries = self._log_density(powers * (1 + strength)) + math.log1p(strength) - truth
            ratios[:, index] = log_sum(entries.sum(1) @ self._sets.T) - math.log(len(self._sets))
        return ratios


class SpanTilt(Tilt):
    """Moves one column of a white Gaussian matrix, real or complex, towards the span of others.

    An uplink user is lost when it looks like those who are still to be cancelled.
    """

    def __init__(self, rows: int, column: int, others: Sequence[int], is_real: bool) -> None:
        self._column = column
        self._others = list(others)
        self._free = rows - len(others)
        self._order_a_row = 0.5 if is_real else 1.0

    def _moments(self, strength: float) -> Moments:
        return _gamma_moments(self._free * self._order_a_row, self._free, strength)

    def _apart(self, matrices: Matrices) -> NDArray[Any]:
        """Return the part of the column that is outside the span."""
        own, others = matrices[..., [self._column]], matrices[..., self._others]
        if self._others:
            adjoint = others.conj().transpose(0, 2, 1)
            own = own - others @ np.linalg.solve(adjoint @ others, adjoint @ own)
        return np.asarray(own[..., 0])

    def move(self, matrices: Matrices, strength: float, rng: np.random.Generator) -> Matrices:
        moved = matrices.copy()
        moved[..., self._column] += self._apart(matrices) * ((1 + strength) ** -0.5 - 1)
        return moved

    def log_ratios(self, matrices: Matrices, strengths: Sequence[float]) -> Floats:
        powers = (abs(self._apart(matrices)) ** 2).sum(1)
        each = self._free * np.log1p(strengths) - np.outer(powers, strengths)
        return np.asarray(self._order_a_row * each)
