# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel's draws, from its true law or from a mixture of tilts, and their weights."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import channel
from ..links.draws import Fade
from ..mapping import Constellation
from ..theory.fading import Floats
from .tilts import GaussianTilt, Matrices, ScaleTilt, Tilt, UnevenTilt, log_sum

TRUE_LAW = "true"
_MOST_DIFFERENCES = 4096
# With a code, a pair of points matters only if it is a large share of all the pairs.
_MOST_DIFFERENCES_IF_CODED = 64
_DRAWN_BY_THE_KERNEL = (
    "rx_antennas",
    "k_factor",
    "tx_correlation",
    "rx_correlation",
    "fading",
    "nakagami_m",
)


class Part(NamedTuple):
    """Of a mixture, whose first part is always the true law."""

    tilt: str
    strength: float
    share: float


Mixture = Sequence[Part]


def columns_of(law: Mapping[str, Any]) -> int:
    return int(max(law["tx_antennas"], law.get("ranked_users", 1)))


class Source:
    def __init__(
        self, law: Mapping[str, Any], tilts: Mapping[str, Tilt] | None = None, is_real: bool = False
    ) -> None:
        """`law` is `mimo_channel`'s arguments. The matrices are those before any ranking."""
        self.snr = 10 ** (law["snr_db"] / 10)
        self.tilts = tilts or {}
        self.entries = law["rx_antennas"] * columns_of(law)
        self._options = {key: law[key] for key in _DRAWN_BY_THE_KERNEL if key in law}
        self._options["tx_antennas"] = columns_of(law)
        self._is_real = is_real

    def draw(self, count: int, seed: int, mixture: Mixture | None = None) -> Matrices:
        matrices = channel.draw(count, seed=seed, **self._options).astype(complex)
        if self._is_real:
            matrices = np.sqrt(2) * matrices.real
        if mixture is None:
            return matrices
        rng = np.random.default_rng(seed)
        steps = np.cumsum([part.share for part in mixture])
        chosen = np.searchsorted(steps, rng.random(count) * steps[-1])
        for index, part in enumerate(mixture[1:], 1):
            own = chosen == index
            matrices[own] = self.tilts[part.tilt].move(matrices[own], part.strength, rng)
        return matrices

    def log_ratios(self, matrices: Matrices, mixture: Mixture) -> Floats:
        """Return ln q(H)/p(H), as (draws, parts)."""
        columns = [np.zeros((len(matrices), 1))]
        for name, parts in itertools.groupby(mixture[1:], lambda part: part.tilt):
            columns.append(self.tilts[name].log_ratios(matrices, [part.strength for part in parts]))
        return np.hstack(columns)

    def log_weights(self, matrices: Matrices, mixture: Mixture) -> Floats:
        shares = np.log([part.share for part in mixture])
        return -log_sum(self.log_ratios(matrices, mixture) + shares)


def _combiner(rx_antennas: int, combining: str) -> Floats:
    if combining == "sum":
        return np.full((1, rx_antennas), rx_antennas**-0.5)
    return np.eye(rx_antennas)


def column_tilt(law: Mapping[str, Any], sets: Sequence[Sequence[int]], combining: str) -> Tilt:
    """Return the tilt that weakens one of these sets of columns, as the receiver combines them."""
    if math.isinf(law["k_factor"]):
        raise ValueError("rare errors need fading, and this channel has none")
    rx, identity = law["rx_antennas"], np.eye(columns_of(law))
    if law.get("fading", "rician") == "rician":
        probes = np.array([identity[:, list(own)] for own in sets])
        return GaussianTilt(law, _combiner(rx, combining), probes)
    if combining == "sum" and rx > 1:
        raise ValueError(
            f"rare errors are not built for fading = '{law['fading']}' with combining = 'sum'"
        )
    return ScaleTilt(law, np.array([identity[list(own)].any(0) for own in sets]))


def antenna_tilts(law: Mapping[str, Any], combining: str) -> dict[str, Tilt]:
    """Return tilts that weaken the whole channel, and any one of several transmit antennas."""
    antennas = range(law["tx_antennas"])
    tilts = {"all": column_tilt(law, [antennas], combining)}
    if len(antennas) == 1:
        return tilts
    if law.get("fading", "rician") == "rician" and abs(law["rx_correlation"]) < 0.999:
        tilts = {"all, unevenly": UnevenTilt(law, _combiner(law["rx_antennas"], combining))}
    return tilts | {"one antenna": column_tilt(law, [[own] for own in antennas], combining)}


def rank_tilt(law: Mapping[str, Any], rank: int, combining: str) -> Tilt:
    """A ranked user's channel is weak only if all those after it are weak too."""
    users = law["ranked_users"]
    if combining == "sum" and law["rx_antennas"] > 1:  # which the ranking does not see
        return column_tilt(law, [[column] for column in range(users)], combining)
    return column_tilt(law, list(itertools.combinations(range(users), users - rank + 1)), combining)


def _differences(points: Constellation, most: int) -> Matrices | None:
    """Return half of each difference between two points, up to its phase, as probes."""
    if len(points.owners) > 9:
        return None
    first, second = np.triu_indices(len(points.points), 1)
    halves = (points.points[first] - points.points[second]) / 2
    halves = halves[abs(halves).max(1) > 1e-9]
    leading = np.take_along_axis(halves, (abs(halves) > 1e-9).argmax(1)[:, None], 1)
    distinct = np.unique((halves * abs(leading) / leading).round(7) + 0.0, axis=0)
    return distinct[..., None] if len(distinct) <= most else None


def tilts_of(fade: Fade, combining: str) -> dict[str, Tilt]:
    """Return a tilt for each way in which this channel can lose a frame."""
    law, tx = fade.law, fade.law["tx_antennas"]
    if "rank" in law:
        return {"rank": rank_tilt(law, law["rank"], combining)}
    tilts = antenna_tilts(law, combining)
    if tx == 1:
        return tilts
    if fade.code_rate < 1 - 3 / tx:  # the code makes up for one antenna, with room to spare
        del tilts["one antenna"]
    fading, is_coded = law.get("fading", "rician"), fade.code_rate < 1
    probes = _differences(
        fade.points, _MOST_DIFFERENCES_IF_CODED if is_coded else _MOST_DIFFERENCES
    )
    if probes is not None and fading == "rician":
        tilts["two points"] = GaussianTilt(law, _combiner(law["rx_antennas"], combining), probes)
    elif not is_coded:
        cause = "so many points" if fading == "rician" else f"fading = '{fading}'"
        raise ValueError(f"rare errors with no code are not built for several antennas and {cause}")
    return tilts
