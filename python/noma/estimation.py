# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel estimation on numpy arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _native
from .channel import antenna_rows
from .mapping.constellation import MAX_ANTENNAS, Constellation

__all__ = ["estimate", "insert_pilots"]

METHODS = ("pilots", "ijcedd", "ijcedd-vbl", "soft")
MAX_INTERVAL = 1 << 20
PILOTS_AN_ANTENNA = 8


def check_layout(tx_antennas: int, interval: int, pilots: int | None) -> tuple[int, int, int]:
    """Return the antennas, the pilots and the interval."""
    tx = _checks.integer("tx_antennas", tx_antennas, 1, MAX_ANTENNAS)
    count = (
        PILOTS_AN_ANTENNA * tx if pilots is None else _checks.integer("pilots", pilots, 0, 1 << 16)
    )
    if count == 0 or count % tx:
        raise ValueError(
            f"pilots must be a positive multiple of the {tx} transmit "
            f"antennas, so that each is sounded, not {count}"
        )
    return tx, count, _checks.integer("the symbols between pilots", interval, 1, MAX_INTERVAL)


def estimator_options(
    constellation: Constellation,
    interval: int,
    pilots: int | None = None,
    rx_antennas: int = 1,
    method: str = "soft",
    rounds: int | None = None,
    block: int = 4,
    doppler: float = 0.0,
    noise_power: float = 1.0,
) -> _native.EstimatorOptions:
    tx = _checks.instance("constellation", constellation, Constellation).tx_antennas
    if rounds is None:
        rounds = 10 if method == "soft" else 3
    return _native.EstimatorOptions(
        _checks.integer("rx_antennas", rx_antennas, 1, MAX_ANTENNAS),
        *check_layout(tx, interval, pilots)[1:],
        _checks.number("noise_power", noise_power, 0, 1e30),
        _checks.choice("method", method, METHODS),
        _checks.integer("rounds", rounds, 1, 1000),
        _checks.integer("block", block, 1, MAX_INTERVAL),
        _checks.number("doppler", doppler, 0, 0.5),
    )


def insert_pilots(symbols: ArrayLike, interval: int, pilots: int | None = None) -> NDArray[Any]:
    """Put pilots before each `interval` of (tx, symbols), as `noma.pilot_inserter` does."""
    rows = antenna_rows("symbols", symbols)
    tx, count, interval = check_layout(len(rows), interval, pilots)
    starts = np.arange(0, rows.shape[1], interval)
    return np.insert(
        rows, np.repeat(starts, count), np.tile(np.eye(tx), len(starts) * count // tx), 1
    )


def estimate(
    constellation: Constellation,
    samples: ArrayLike,
    noise_power: float,
    interval: int,
    **options: Any,
) -> NDArray[np.complex64]:
    """Return (intervals, rx, tx) from (rx, symbols), with `noma.channel_estimator`'s options."""
    rows = antenna_rows("samples", samples)
    settings = estimator_options(
        constellation, interval, rx_antennas=len(rows), noise_power=noise_power, **options
    )
    return _native.estimate(constellation, settings, rows)
