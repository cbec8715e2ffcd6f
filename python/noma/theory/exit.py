# SPDX-License-Identifier: GPL-3.0-or-later
"""The uplink's limit, and EXIT analysis of MU-IRA codes with the LMMSE detector.

Everything is for the real channel, where Eb/N0 = 1 / (2 R s) with s the noise's variance.
A complex channel is the real one with twice the antennas, at 3.01 dB more Eb/N0.

An LLR is taken to be N(m, 2m). J(m) is its information, and V(m) the variance that it
leaves in its bit.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..ldpc.mu_ira import Ensemble, named_ensemble
from .fading import Floats

_ROUNDS = 6000
_DECODED_MEAN = 25


@cache
def _tables() -> tuple[Floats, Floats, Floats]:
    """Return ln m, and at each the log-odds of J and ln V. Both are smooth, even at the ends."""
    log_means = np.linspace(math.log(1e-14), math.log(140), 3000)
    means = np.exp(log_means)[:, None]
    x = np.linspace(-14, 8, 1101)
    weights = np.exp(-(x**2) / 2) / np.exp(-(x**2) / 2).sum()
    llrs = means + np.sqrt(2 * means) * x
    lost = np.logaddexp(0, -llrs) @ weights / math.log(2)
    gained = np.where(means[:, 0] < 1e-5, means[:, 0] / 4 / math.log(2), 1 - lost)
    return log_means, np.log(gained / lost), np.log(np.cosh(llrs / 2) ** -2.0 @ weights)


def _odds(mean: Any) -> Any:
    return np.interp(np.log(mean + 1e-300), *_tables()[:2])


def _mean(odds: Any) -> Any:
    return np.exp(np.interp(odds, _tables()[1], _tables()[0]))


def _dual(mean: Any) -> Any:
    """Return the mean whose information is 1 - J(mean)."""
    return _mean(-_odds(mean))


def _variance(mean: Any) -> Any:
    return np.exp(np.interp(np.log(mean + 1e-300), _tables()[0], _tables()[2]))


def _load(users: int, antennas: int) -> tuple[int, int]:
    return _checks.integer("users", users, 1, 1024), _checks.integer("antennas", antennas, 1, 1024)


def detector_variance(variance: ArrayLike, noise: ArrayLike, users: int, antennas: int) -> Floats:
    """Return the LMMSE detector's extrinsic variance, in a large system, for a prior one."""
    prior, floor = np.asarray(variance, float), np.asarray(noise, float)
    b = floor + (users - antennas) * prior
    return np.asarray((b + np.sqrt(b**2 + 4 * antennas * floor * prior)) / (2 * antennas))


def capacity_limit(users: int, antennas: int, rate: float) -> float:
    """Return the Eb/N0 in dB at which the ergodic sum capacity is `users` times `rate`."""
    from scipy import optimize

    users, antennas = _load(users, antennas)
    rate = _checks.number("rate", rate, 1e-3, 1)
    draws = max(8, 2_000_000 // (users * antennas))
    h = np.random.default_rng(0).normal(size=(draws, min(users, antennas), max(users, antennas)))
    gains = np.linalg.eigvalsh(h @ h.transpose(0, 2, 1)).clip(0)

    def surplus(ebn0_db: float) -> float:
        return float(
            np.log2(1 + gains * 2 * rate * 10 ** (ebn0_db / 10)).sum() / draws / 2 - users * rate
        )

    if surplus(100) < 0:
        raise ValueError(f"rate {rate:g} is out of reach for {users} users on {antennas} antennas")
    return float(optimize.brentq(surplus, -60, 100))


class Recursion(NamedTuple):
    """The decoder's and the detector's steps, for many states at once."""

    repeats: int
    group: int
    degrees: Floats
    shares: Floats
    load: tuple[int, int] | None
    """Users and antennas, or None for one user in AWGN."""

    @staticmethod
    def of(
        repeats: int, group: int, degrees: Mapping[int, float], load: tuple[int, int] | None
    ) -> "Recursion":
        return Recursion(
            repeats, group, np.array(list(degrees), float), np.array(list(degrees.values())), load
        )

    @property
    def rate(self) -> float:
        return float(1 / (self.repeats + 1 / (self.group * (self.shares / self.degrees).sum())))

    def heard(self, variance: Any, ebn0_db: Any) -> Any:
        noise = 10 ** (-ebn0_db / 10) / (2 * self.rate)
        return 2 / (
            detector_variance(variance, noise, *self.load) if self.load else noise + 0 * variance
        )

    def missing(self, heard: Any, check: Any) -> Any:
        """Return 1 - I of the messages from the message bits to the checks."""
        means = self.repeats * heard[:, None] + (self.degrees - 1) * check[:, None]
        return 1 / (1 + np.exp(_odds(means))) @ self.shares

    def respond(self, heard: Any, missing: Any, parity: Any) -> tuple[Any, Any, Any]:
        """Return the new means along the accumulator and to the bits, and the variance fed back."""
        from_bits, from_parity = _mean(np.log(missing / (1 - missing))), _dual(heard + parity)
        parity = _dual(self.group * from_bits + from_parity)
        check = _dual((self.group - 1) * from_bits + 2 * from_parity)
        # By bits, not by edges: each bit is sent as often, whatever its degree.
        bits = self.shares / self.degrees / (self.shares / self.degrees).sum()
        copies = (
            _variance((self.repeats - 1) * heard[:, None] + self.degrees * check[:, None]) @ bits
        )
        return (
            parity,
            check,
            self.repeats * self.rate * copies
            + (1 - self.repeats * self.rate) * _variance(2 * parity),
        )

    def transfer(self, information: Floats, ebn0_db: float) -> Floats:
        """Return what each information to the checks becomes, once all else has settled."""
        parity, variance = np.zeros(len(information)), np.ones(len(information))
        for _ in range(40):
            heard = self.heard(variance, ebn0_db)
            parity, check, variance = self.respond(heard, 1 - information, parity)
        return np.asarray(1 - self.missing(heard, check))

    def decodes(self, ebn0_db: Floats) -> Any:
        parity = np.zeros(len(ebn0_db))
        check = np.zeros(len(ebn0_db))
        variance = np.ones(len(ebn0_db))
        for _ in range(_ROUNDS):
            heard, before = self.heard(variance, ebn0_db), check
            parity, check, variance = self.respond(heard, self.missing(heard, check), parity)
            if np.all(abs(check - before) <= 1e-9 * check):
                break
        # The checks' mean levels off where the parity bits' own LLRs limit it.
        return self.degrees.min() * check + self.repeats * heard > _DECODED_MEAN


def recursion_for(ensemble: Ensemble | str, users: int | None, antennas: int | None) -> Recursion:
    chosen = named_ensemble(ensemble)
    load = None if users is None and antennas is None else _load(users, antennas)  # type: ignore[arg-type]
    shares = {
        degree: share / sum(chosen.degrees.values()) for degree, share in chosen.degrees.items()
    }
    return Recursion.of(chosen.repeats, chosen.group, shares, load)


def exit_threshold(
    ensemble: Ensemble | str, users: int | None = None, antennas: int | None = None
) -> float:
    """Return the least Eb/N0 in dB at which a very long code decodes, to 0.005 dB.

    With no users and antennas, it is for one user in AWGN.
    """
    recursion = recursion_for(ensemble, users, antennas)
    low, high = -35.0, 45.0
    for _ in range(3):
        levels = np.linspace(low, high, 28)
        succeeds = recursion.decodes(levels)
        if not succeeds[-1]:
            return math.inf
        first = max(1, int(succeeds.argmax()))
        low, high = levels[first - 1], levels[first]
    return float(high)


def exit_curves(
    ensemble: Ensemble | str, users: int, antennas: int, ebn0_db: float
) -> tuple[Floats, Floats]:
    """Return the information on its way to the checks, and what it is an iteration later.

    The code decodes if the second is above the first throughout.
    """
    information = np.linspace(0.02, 0.997, 200)
    return information, recursion_for(ensemble, users, antennas).transfer(
        information, _checks.number("ebn0_db", ebn0_db, -100, 100)
    )
