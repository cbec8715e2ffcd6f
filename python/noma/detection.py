# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft detection on numpy arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _native
from ._coding import Code, decoder_options
from .channel import MAX_HOLD, antenna_rows
from .mapping.constellation import MAX_ANTENNAS, Constellation, check_codes

__all__ = ["detect"]

RECEIVERS = ("codeword-sic", "symbol-sic", "classic-sic", "genie-sic", "joint-ml")
COMBININGS = ("mrc", "sum")


def detector_options(
    constellation: Constellation,
    user: int = 1,
    codes: Code | Sequence[Code | None] | None = None,
    rx_antennas: int = 1,
    noise_power: float = 1.0,
    hold: int = 1,
    receiver: str = "codeword-sic",
    combining: str = "mrc",
    max_log: bool = False,
    algorithm: str = "min-sum",
    max_iterations: int = 20,
    list_size: int = 8,
) -> _native.DetectorOptions:
    users = _checks.instance("constellation", constellation, Constellation).users
    return _native.DetectorOptions(
        _checks.integer("user", user, 1, users),
        _checks.integer("rx_antennas", rx_antennas, 1, MAX_ANTENNAS),
        _checks.integer("hold", hold, 1, MAX_HOLD),
        _checks.number("noise_power", noise_power, 0, 1e30),
        _checks.choice("receiver", receiver, RECEIVERS),
        _checks.choice("combining", combining, COMBININGS),
        bool(max_log),
        [] if codes is None else check_codes(codes, users),
        decoder_options(algorithm, max_iterations, list_size=list_size),
    )


def plan_of(constellation: Constellation, user: int) -> tuple[str, list[int]]:
    """Return the path that a user's SIC detector takes, and the users that it cancels."""
    options = detector_options(constellation, user, receiver="symbol-sic")
    return _native.detector_plan(constellation, options)


def detect(
    constellation: Constellation,
    samples: ArrayLike,
    state: ArrayLike,
    noise_power: float,
    *,
    sent: Sequence[ArrayLike] = (),
    **options: Any,
) -> NDArray[np.float32]:
    """Return one user's LLRs, as `noma.detector` does with the same options.

    `samples` is (rx, symbols), and `state` is (holds, rx, tx). For "genie-sic", `sent` has
    each user's bits, as `Constellation.map` took them.

    >>> detect(superposition([0.2, 0.8]), received, state, 0.1, user=2)
    """
    rows = antenna_rows("samples", samples)
    settings = detector_options(
        constellation, rx_antennas=len(rows), noise_power=noise_power, **options
    )
    matrices = _checks.numeric("state", state, "iufc")
    if matrices.ndim == 3 and matrices.shape[1:] != (len(rows), constellation.tx_antennas):
        raise ValueError(
            f"state must have the shape (holds, {len(rows)}, "
            f"{constellation.tx_antennas}), not {matrices.shape}"
        )
    truth = [_checks.bits("sent", bits).ravel() for bits in sent]
    return _native.detect(constellation, settings, rows, matrices, truth)
