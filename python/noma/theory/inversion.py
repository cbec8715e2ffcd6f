# SPDX-License-Identifier: GPL-3.0-or-later
"""A distribution from its moment-generating function.

This is Abate and Whitt's Euler algorithm ("Numerical Inversion of Laplace Transforms of
Probability Distributions"), on a line just past the saddle point. Its error is then
relative to the result, however far down the tail that lies.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

# How far past the saddle. The aliasing is e^(-2 x this), and rounding grows by e^this.
_MARGIN = 10.0
_AVERAGED_SUMS = 16


def chance_below(level: float, log_mgf: Callable[[NDArray[Any]], NDArray[Any]]) -> float:
    """Return P(X < level) for a positive X, where `log_mgf(s)` is ln E[exp(-s X)]."""
    trials = np.geomspace(1e-3, 1e7, 4000)  # of s times the level
    chernoff = trials + log_mgf(trials / level)
    if chernoff.min() < -700:
        return 0.0
    real = trials[chernoff.argmin()] + _MARGIN
    # A narrow law has a wide transform.
    width = trials[np.argmax(abs(np.exp(log_mgf(1j * trials / level + 1e-9 / level))) < 0.1)]
    steps = np.arange(200 + 4 * math.ceil(width + math.sqrt(real)))
    points = real + 1j * np.pi * steps
    terms = np.exp(points + log_mgf(points / level)) / points
    sums = np.cumsum(terms.real) - terms[0].real / 2
    last = sums[-_AVERAGED_SUMS:]
    while len(last) > 1:
        last = (last[1:] + last[:-1]) / 2
    return float(np.clip(last[0], 0, 1))
