# SPDX-License-Identifier: GPL-3.0-or-later
"""Importance sampling: weighting what a run saw, and choosing the mixtures to draw from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..links.system import derive_seed
from ..theory.fading import Floats
from .sources import TRUE_LAW, Mixture, Part, Source
from .tallies import Mean
from .tilts import Matrices, log_sum

Indices = NDArray[np.int64]
Mixtures = Mapping[str, Mixture]
"""By the name of each source."""

SEARCH_ROUNDS = 3
# No weight can exceed one over the true law's share.
_TRUE_SHARE = 0.1
# This much goes to every fade that is no rarer than those which were seen to matter, for the
# heavy errors that a short search missed. benchmarks/rare.py sets both.
_GUARD_SHARE = 0.2
_LEAST_SHARE = 1e-3
_MOST_EVENTS_SEARCHED = 4000
_STEPS = 30


@dataclass(frozen=True)
class Events:
    """The errors of one kind that one user had in a run."""

    sources: Sequence[str]
    sizes: Floats
    first: Indices
    last: Indices
    """Each event depends on the draws from `first` to `last`, of each of the sources."""
    trials: int
    draws: int
    """How many the trials span."""
    draws_a_group: int = 1
    most_draws: int = 1
    """The most that an event can depend on."""

    def pairs(self) -> tuple[Indices, Indices]:
        """Return the event and the draw, for each draw that an event depends on."""
        counts = self.last - self.first + 1
        owners = np.repeat(np.arange(len(counts)), counts)
        return owners, np.arange(len(owners)) + (self.last + 1 - np.cumsum(counts))[owners]

    def thinned(self, most: int) -> "Events":
        step = -(-len(self.sizes) // most) or 1
        kept = self.sizes[::step] * step, self.first[::step], self.last[::step]
        return Events(self.sources, *kept, self.trials, self.draws)


class Run(NamedTuple):
    """Matrices for each source, drawn from these mixtures."""

    sources: Mapping[str, Source]
    mixtures: Mixtures
    matrices: dict[str, Matrices]

    @classmethod
    def drawn(
        cls, sources: Mapping[str, Source], mixtures: Mixtures, count: int, seed: int
    ) -> "Run":
        matrices = {
            name: source.draw(count, derive_seed(seed, "tilted", name), mixtures[name])
            for name, source in sources.items()
        }
        return cls(sources, mixtures, matrices)

    def weights(self, events: Events) -> Floats:
        owners, draws = events.pairs()
        distinct, places = np.unique(draws, return_inverse=True)
        logs = sum(
            self.sources[name].log_weights(self.matrices[name][distinct], self.mixtures[name])
            for name in events.sources
        )
        return np.exp(np.bincount(owners, np.asarray(logs)[places], len(events.sizes)))

    def mean(self, events: Events) -> Mean:
        totals = np.bincount(
            events.first // events.draws_a_group, events.sizes * self.weights(events)
        )
        groups = -(-events.draws // events.draws_a_group)
        least = np.prod([self.mixtures[name][0].share for name in events.sources])
        heaviest = events.trials / groups / float(least) ** events.most_draws
        return Mean.of(np.asarray(totals, float), events.trials, groups, heaviest)


class _Ladder:
    """Every part that a source's mixture may have."""

    def __init__(self, source: Source) -> None:
        rungs = [
            (name, rung) for name, tilt in source.tilts.items() for rung in tilt.ladder(source.snr)
        ]
        self.parts = [
            Part(TRUE_LAW, 0.0, 1.0),
            *(Part(name, rung.strength, 0.0) for name, rung in rungs),
        ]
        self._depths = np.array([0.0, *(rung.depth for _, rung in rungs)])
        self.even = np.full(len(self.parts), 1 / len(self.parts))

    def mixture(self, shares: Floats) -> Mixture:
        """Return the mixture that is mostly these shares, made safe."""
        order = np.argsort(self._depths, kind="stable")
        deepest = self._depths[order[np.searchsorted(np.cumsum(shares[order]), 0.9)]]
        guard = self._depths <= deepest + 1
        shares = np.where(shares < min(_LEAST_SHARE, shares.max()), 0, shares)
        shares = (1 - _TRUE_SHARE - _GUARD_SHARE) * shares / shares.sum()
        shares += _GUARD_SHARE * guard / guard.sum()
        shares[0] += _TRUE_SHARE
        return [
            part._replace(share=float(share))
            for part, share in zip(self.parts, shares, strict=True)
            if share
        ]


class _Evidence(NamedTuple):
    """Events of the search, and how likely every part of each ladder would have made them."""

    sizes: Floats
    weights: Floats
    owners: Indices
    log_ratios: dict[str, Floats]


def _evidence(run: Run, events: Events, ladders: Mapping[str, _Ladder]) -> _Evidence:
    events = events.thinned(_MOST_EVENTS_SEARCHED)
    owners, draws = events.pairs()
    ratios = {
        name: run.sources[name].log_ratios(run.matrices[name][draws], ladders[name].parts)
        for name in events.sources
    }
    return _Evidence(events.sizes, run.weights(events), owners, ratios)


def _best_shares(
    kinds: Sequence[Sequence[_Evidence]], ladders: Mapping[str, _Ladder]
) -> dict[str, Floats]:
    """Return the shares that would have given the least sum of the kinds' relative variances.

    At that least, each part's share is its share of the blame for the variance.
    """
    shares = {name: ladder.even for name, ladder in ladders.items()}
    for _ in range(_STEPS):
        blame = {name: np.zeros(len(own)) for name, own in shares.items()}
        for rounds in kinds:
            total = sum(seen.sizes @ seen.weights for seen in rounds)
            for seen in rounds if total else ():
                logs = {
                    name: ratios + np.log(shares[name]) for name, ratios in seen.log_ratios.items()
                }
                sums = {name: log_sum(parts) for name, parts in logs.items()}
                log_weights = -np.bincount(seen.owners, sum(sums.values()), len(seen.sizes))
                squares = (seen.sizes / total) ** 2 * seen.weights * np.exp(log_weights)
                for name, parts in logs.items():
                    blame[name] += squares[seen.owners] @ np.exp(parts - sums[name][:, None])
        for name, own in blame.items():
            if own.any():
                halfway = np.sqrt(shares[name] * own / own.sum()) + 1e-12
                shares[name] = halfway / halfway.sum()
    return shares


def search(
    sources: Mapping[str, Source],
    trial: Callable[[Mixtures, int], tuple[Run, Sequence[Events]]],
    seed: int,
) -> Mixtures:
    """Find where errors are by a few short runs, each of which `trial` makes from a seed.

    The first spreads over every depth of fade. Each later one follows all that has been seen.
    """
    ladders = {name: _Ladder(source) for name, source in sources.items()}
    shares = {name: ladder.even for name, ladder in ladders.items()}
    rounds: list[list[_Evidence]] = []
    for index in range(SEARCH_ROUNDS):
        mixtures = {name: ladder.mixture(shares[name]) for name, ladder in ladders.items()}
        run, kinds = trial(mixtures, derive_seed(seed, "search", index))
        rounds.append([_evidence(run, events, ladders) for events in kinds])
        shares = _best_shares(list(zip(*rounds, strict=True)), ladders)
    return {name: ladder.mixture(shares[name]) for name, ladder in ladders.items()}
