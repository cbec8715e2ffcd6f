# SPDX-License-Identifier: GPL-3.0-or-later
"""Multi-user irregular repeat-accumulate codes, after Chi, Liu, Song, Yuen, Guan and Li,
"Practical MIMO-NOMA: Low Complexity & Capacity-Approaching Solution".

A word is `repeats` copies of the message, every second one inverted, and then the running
parity of groups of `group` message bits. All random choices come from SHAKE-128, so a
graph depends on its arguments alone: docs/formats.md holds this module to that.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._coding.draws import draws, shuffled
from .code import MAX_LENGTH, Code

_MAX_EDGES = 1 << 22
_ROUNDS = 300
# Only bits of so few edges can make light codewords.
_LOW_DEGREE = 4


@dataclass(frozen=True)
class Ensemble:
    """`degrees` maps a message bit's degree to the share of the edges that such bits have."""

    repeats: int
    group: int
    degrees: Mapping[int, float]

    def __post_init__(self) -> None:
        if not isinstance(self.degrees, Mapping):
            raise ValueError(
                f"degrees must map each degree to its share, not be {self.degrees!r:.40}"
            )
        shares = {
            _checks.integer("a degree", degree, 1, 1000): _checks.number(
                "a degree's share", share, 0, 1
            )
            for degree, share in self.degrees.items()
        }
        if abs(sum(shares.values()) - 1) > 1e-3:
            raise ValueError(f"the degrees' shares must sum to 1, not {sum(shares.values()):.6g}")
        object.__setattr__(self, "repeats", _checks.integer("repeats", self.repeats, 1, 16))
        object.__setattr__(self, "group", _checks.integer("group", self.group, 1, 64))
        object.__setattr__(self, "degrees", {d: shares[d] for d in sorted(shares) if shares[d]})

    @property
    def bits_an_edge(self) -> float:
        return sum(share / degree for degree, share in self.degrees.items())

    @property
    def rate(self) -> float:
        return 1 / (self.repeats + 1 / (self.group * self.bits_an_edge))


def _published(repeats: int, group: int, *shares: float) -> Ensemble:
    return Ensemble(repeats, group, dict(zip((3, 10, 30, 50, 80, 100), shares, strict=True)))


ENSEMBLES = {
    "A": _published(2, 4, 0.14619, 0.212715, 0.223699, 0.112159, 0, 0.305237),
    "B": _published(2, 3, 0.129157, 0.173591, 0.125162, 0, 0.384998, 0.187092),
    "C": _published(2, 2, 0.174135, 0.153139, 0.254471, 0.085083, 0.333171, 0),
    "D": _published(2, 2, 0.121532, 0.113888, 0.103885, 0, 0.152555, 0.50814),
    "E": _published(4, 2, 0.207197, 0.036035, 0.139163, 0.048337, 0.136988, 0.43228),
    "F": _published(4, 2, 0.204955, 0.044794, 0.0638, 0.066099, 0.313755, 0.306596),
    "SU20": _published(1, 4, 0.099822, 0.214201, 0.023108, 0, 0.186412, 0.476457),
    "SU15": _published(1, 3, 0.091575, 0.171829, 0.122928, 0, 0.278914, 0.334754),
    "SU13": _published(1, 2, 0.118814, 0.204525, 0.196695, 0.346954, 0.016878, 0.116134),
    "SU10": _published(1, 2, 0.085867, 0.132226, 0.198883, 0, 0.276011, 0.307013),
    "MAC": Ensemble(5, 1, {2: 0.063021, 3: 0.228288, 10: 0.111951, 30: 0.226877, 50: 0.369864}),
    # These two are not the paper's: they were designed with the corrected EXIT analysis.
    "A2": _published(1, 3, 0.1495, 0.1953, 0.3084, 0, 0.0905, 0.2563),
    "F2": _published(1, 1, 0.2665, 0.0579, 0.4, 0, 0.1598, 0.1158),
}


def named_ensemble(ensemble: Ensemble | str) -> Ensemble:
    if isinstance(ensemble, Ensemble):
        return ensemble
    return ENSEMBLES[
        _checks.choice("the MU-IRA code", str(ensemble).upper().removesuffix("-IRA"), ENSEMBLES)
    ]


def _bit_degrees(ensemble: Ensemble, k: int) -> NDArray[np.int64]:
    shares = [share / degree / ensemble.bits_an_edge for degree, share in ensemble.degrees.items()]
    ends = np.floor(k * np.cumsum(shares) + 0.5).astype(np.int64)
    degrees = np.repeat(list(ensemble.degrees), np.diff(ends, prepend=0))
    np.add.at(degrees, np.arange(-degrees.sum() % ensemble.group) % k, 1)
    return degrees


def _later_twins(keys: NDArray[Any]) -> NDArray[np.int64]:
    order = np.argsort(keys, kind="stable")
    return np.asarray(order[1:][np.diff(keys[order]) == 0])


def _on_short_cycles(bits: NDArray[Any], low: NDArray[Any], group: int) -> NDArray[np.int64]:
    """Return edges, among `low`, that close a short cycle with the accumulator: a bit that
    is near itself, or two bits that are near each other twice."""
    checks, owners = low // group, bits[low]
    length = len(bits) // group
    by_bit = np.argsort(owners, kind="stable")
    found = [by_bit[1:][(np.diff(owners[by_bit]) == 0) & (np.diff(checks[by_bit]) < length // 64)]]
    # A wider reach would leave too few pairs of bits to choose from.
    reach = min(length // 600, 32 * length // len(low))
    pairs = [np.zeros((2, 0), np.int64)]
    while (near := np.flatnonzero(checks[len(pairs) :] - checks[: -len(pairs)] <= reach)).size:
        pairs.append(np.stack([near, near + len(pairs)]))
    ends = np.hstack(pairs)
    found.append(ends[1, _later_twins(owners[ends].min(0) * MAX_LENGTH + owners[ends].max(0))])
    return np.asarray(low[np.concatenate(found)])


def _edge_order(degrees: NDArray[Any], group: int, seed: int, spread: bool) -> NDArray[np.int64]:
    """Return the message bit of each edge, in the accumulator's order."""
    bits = np.repeat(np.arange(len(degrees)), degrees)[shuffled(int(degrees.sum()), "edges", seed)]
    for attempt in range(2 * _ROUNDS):
        wrong = _later_twins(np.arange(len(bits)) // group * MAX_LENGTH + bits)
        low = np.flatnonzero(degrees[bits] <= _LOW_DEGREE)
        if spread and attempt < _ROUNDS and low.size:
            wrong = np.union1d(wrong, _on_short_cycles(bits, low, group))
        if not wrong.size:
            return bits
        others = draws(len(wrong), "swaps", seed, attempt) % np.uint64(len(bits))
        for edge, other in zip(wrong.tolist(), others.tolist(), strict=True):
            bits[edge], bits[other] = bits[other], bits[edge]
    raise ValueError(f"k = {len(degrees)} is too small for bits of degree {degrees.max()}")


class MuIraCode(Code):
    """A code of `k` message bits from an ensemble, or from a name in ENSEMBLES.

    With `spread`, bits of low degree are kept off short cycles, which lowers the error floor.

    >>> MuIraCode("A", 4096).n
    20564
    """

    def __init__(
        self, ensemble: Ensemble | str, k: int, seed: int = 0, spread: bool = True
    ) -> None:
        self.ensemble = chosen = named_ensemble(ensemble)
        self.seed, self.spread = _checks.integer("seed", seed, 0, 2**63 - 1), bool(spread)
        k = _checks.integer(
            "k", k, 8, int(min(MAX_LENGTH * chosen.rate * 0.99, _MAX_EDGES * chosen.bits_an_edge))
        )
        degrees = _bit_degrees(chosen, k)
        if degrees.max() > degrees.sum() // chosen.group:
            raise ValueError(f"k = {k} is too small for bits of degree {degrees.max()}")
        bits = _edge_order(degrees, chosen.group, self.seed, self.spread)
        checks = np.arange(len(bits) // chosen.group)
        rows = np.concatenate([np.repeat(checks, chosen.group), checks, checks[1:]])
        columns = np.concatenate([bits, k + checks, k + checks[:-1]])
        copies = np.arange(chosen.repeats * k)
        super().__init__(
            1,
            (len(checks), k + len(checks)),
            np.column_stack([rows, columns, np.zeros_like(rows)]),
            np.concatenate([copies % k, k + checks]),
            name=f"mu-ira:{ensemble if isinstance(ensemble, str) else 'custom'},{k}",
            inverted=copies[copies // k % 2 == 1],
        )
