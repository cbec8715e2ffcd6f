# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel's law, through its moment-generating function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, channel
from .inversion import chance_below

Floats = NDArray[np.float64]

# Craig's form: Q(x) is the mean of exp(-x^2 / (2 sin^2 a)) / 2 over a quarter turn. The
# nodes crowd towards a = 0, where small x makes a sharp edge.
_nodes, _weights = np.polynomial.legendre.leggauss(96)
CRAIG_SCALES = 1 / np.sin(np.pi / 2 * ((_nodes + 1) / 2) ** 3) ** 2
CRAIG_WEIGHTS = _weights * 0.75 * ((_nodes + 1) / 2) ** 2
# Past this, the power strays by a thousandth of a decibel, and counts as constant.
_STEADY_K_FACTOR = 1e8


def over_snr(snr_db: ArrayLike, function: Callable[[float], Any]) -> Floats:
    """Apply `function` to each SNR, as a linear ratio."""
    levels = _checks.numeric("snr_db", snr_db)
    ratios = [
        10 ** (_checks.number("snr_db", level, -200, 300) / 10) for level in levels.ravel().tolist()
    ]
    return np.array([function(ratio) for ratio in ratios], float).reshape(levels.shape)[()]


def exponential(correlation: float, size: int) -> Floats:
    return np.asarray(
        float(correlation) ** abs(np.subtract.outer(np.arange(size), np.arange(size)))
    )


def _double_rayleigh_mgf(s: NDArray[Any]) -> NDArray[Any]:
    """Return E[1 / (1 + s x)] for an exponential x, which is z e^z E1(z) at z = 1 / s."""
    from scipy.special import exp1

    is_small = abs(s) < 0.01  # e^z would overflow, and the series in s has converged
    z = 1 / np.where(is_small, 1, s)
    terms = [(-1) ** order * float(math.factorial(order)) for order in range(16)]
    series = np.polynomial.polynomial.polyval(np.where(is_small, s, 0), terms)
    return np.where(is_small, series, z * np.exp(z) * exp1(z))


@dataclass(frozen=True)
class Fading:
    """The law of `noma.mimo_channel`, with an all-ones line of sight. The default is
    Rayleigh, and `k_factor=math.inf` is no fading. `correlation` is at both ends.

    `law` is the channel's `fading`. Nakagami and double Rayleigh ignore `k_factor`.
    """

    rx_antennas: int = 1
    k_factor: float = 0.0
    correlation: float = 0.0
    combining: str = "mrc"
    law: str = "rician"
    nakagami_m: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "rx_antennas", _checks.integer("rx_antennas", self.rx_antennas, 1, 64)
        )
        _checks.number("k_factor", self.k_factor, 0)
        _checks.number("correlation", self.correlation, -1, 1)
        _checks.choice("combining", self.combining, ("mrc", "sum"))
        _checks.number("nakagami_m", self.nakagami_m, 0.5, 1000)
        if _checks.choice("law", self.law, channel.FADINGS) != "rician" and self.correlation:
            raise ValueError(f"fading '{self.law}' is not built with correlation")
        if self.law != "nakagami" and self.nakagami_m != 1:
            raise ValueError("nakagami_m needs law = 'nakagami'")

    @property
    def has_mgf(self) -> bool:
        """Whether the power after combining has a closed form, for one transmit antenna."""
        return self.law == "rician" or self.combining == "mrc" or self.rx_antennas == 1

    def branches(self) -> tuple[Floats, Floats]:
        """Return the scattered and the direct power of each independent branch."""
        if self.law != "rician":
            raise ValueError(f"fading '{self.law}' has no scattered and direct parts")
        matrix = exponential(self.correlation, self.rx_antennas)
        if self.combining == "sum":
            spread, sight = (
                np.array([matrix.sum() / self.rx_antennas]),
                np.array([self.rx_antennas]),
            )
        else:
            spread, vectors = np.linalg.eigh(matrix)
            sight = vectors.sum(0) ** 2
        scatter = 1 / (self.k_factor + 1)
        return spread.clip(0) * scatter, sight * (1 - scatter)

    def mgf(self, spread: ArrayLike, sight: ArrayLike | None = None) -> Floats:
        """Return E[exp(-|H d|^2)], where d'Rt d is `spread` and |sum of d|^2 is `sight`.

        With one transmit antenna both are |d|^2.
        """
        spread = np.asarray(spread, float)
        sight = spread if sight is None else np.asarray(sight, float)
        return np.asarray(np.exp(self._log_mgf(spread, sight)))

    def _log_mgf(self, spread: NDArray[Any], sight: NDArray[Any]) -> NDArray[Any]:
        """The arguments may be complex."""
        if not self.has_mgf:
            raise ValueError(f"fading '{self.law}' has no closed form with combining = 'sum'")
        if self.law == "nakagami":
            order = self.rx_antennas * self.nakagami_m
            return np.asarray(-order * np.log1p(spread / self.nakagami_m))
        if self.law == "double-rayleigh":
            return np.asarray(self.rx_antennas * np.log(_double_rayleigh_mgf(spread)))
        exponent = np.zeros_like(spread)
        for scattered, direct in zip(*self.branches(), strict=True):
            exponent -= np.log1p(spread * scattered) + sight * direct / (1 + spread * scattered)
        return exponent

    def chance_below(self, power: float) -> float:
        """Return the chance that |h|^2, after combining, is below `power`."""
        if power <= 0 or math.isinf(power):
            return float(power > 0)
        if self.law == "rician" and self.k_factor > _STEADY_K_FACTOR:
            return float(self.rx_antennas < power)
        return chance_below(power, lambda s: self._log_mgf(s, s))

    def crossing(self, spread: ArrayLike, sight: ArrayLike | None = None) -> Floats:
        """Return E[Q(sqrt(2) |H d|)]: the chance that unit noise passes a boundary d away."""
        scaled = [
            None if v is None else np.multiply.outer(v, CRAIG_SCALES) for v in (spread, sight)
        ]
        return np.asarray(self.mgf(np.asarray(scaled[0]), scaled[1]) @ CRAIG_WEIGHTS)

    def draw(self, count: int, tx_antennas: int, rng: np.random.Generator) -> NDArray[Any]:
        """Return `count` matrices, as they are after combining."""

        def root(size: int) -> Floats:
            values, vectors = np.linalg.eigh(exponential(self.correlation, size))
            return np.asarray(vectors * np.sqrt(values.clip(0)) @ vectors.T)

        shape = count, self.rx_antennas, tx_antennas
        white = complex_normal(rng, *shape)
        if self.law == "nakagami":
            powers = rng.gamma(self.nakagami_m, 1 / self.nakagami_m, shape)
            matrices = white / abs(white) * np.sqrt(powers)
        elif self.law == "double-rayleigh":
            matrices = white * complex_normal(rng, *shape)
        else:
            scatter = 1 / (self.k_factor + 1)
            matrices = math.sqrt(scatter) * root(self.rx_antennas) @ white @ root(tx_antennas)
            matrices = math.sqrt(1 - scatter) + matrices
        if self.combining == "sum":
            matrices = matrices.sum(1, keepdims=True) / math.sqrt(self.rx_antennas)
        return np.asarray(matrices)


RAYLEIGH = Fading()


def complex_normal(rng: np.random.Generator, *shape: int) -> NDArray[Any]:
    return rng.normal(0, math.sqrt(0.5), (*shape, 2)).view(complex)[..., 0]
