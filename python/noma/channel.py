# SPDX-License-Identifier: GPL-3.0-or-later
"""The MIMO channel on numpy arrays, and helpers for its arguments."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _native
from .mapping.constellation import MAX_ANTENNAS, MAX_USERS

__all__ = ["doppler_of", "draw", "linear_array", "propagate"]

MAX_HOLD = 1 << 30
FADINGS = ("rician", "nakagami", "double-rayleigh")
_SPEED_OF_LIGHT = 299_792_458.0


def doppler_of(speed_kmh: float, carrier_hz: float = 5.9e9, symbol_rate: float = 1e6) -> float:
    """Return the largest Doppler shift, in cycles per symbol."""
    speed = _checks.number("speed_kmh", speed_kmh, 0, 1e6) / 3.6
    carrier = _checks.number("carrier_hz", carrier_hz, 1, 1e15)
    return speed * carrier / _SPEED_OF_LIGHT / _checks.number("symbol_rate", symbol_rate, 1, 1e15)


def linear_array(
    rx_antennas: int,
    tx_antennas: int,
    arrival_deg: float,
    departure_deg: float = 0,
    spacing: float = 0.5,
) -> NDArray[np.complex128]:
    """Return the line of sight between two linear arrays, (rx, tx).

    Angles are from broadside, and `spacing` is in wavelengths.
    """

    def steering(name: str, antennas: int, angle: float) -> NDArray[np.complex128]:
        places = np.arange(_checks.integer(name, antennas, 1, MAX_ANTENNAS))
        turns = _checks.number("spacing", spacing, 0, 1e6) * math.sin(
            math.radians(_checks.number("an angle", angle, -360, 360))
        )
        return np.asarray(np.exp(-2j * np.pi * turns * places))

    return np.outer(
        steering("rx_antennas", rx_antennas, arrival_deg),
        steering("tx_antennas", tx_antennas, departure_deg).conj(),
    )


def _matrix(
    name: str, values: ArrayLike, shape: tuple[int, int], may_be_number: bool
) -> list[complex]:
    array = _checks.numeric(name, values, "iufc")
    is_column = shape[1] == 1 and array.shape == shape[:1]
    if array.shape != shape and not is_column and not (may_be_number and array.ndim == 0):
        either = "a number or " if may_be_number else ""
        raise ValueError(
            f"{name} must be {either}a {shape[0]} x {shape[1]} matrix, not of shape {array.shape}"
        )
    return [complex(value) for value in array.ravel()]


def channel_options(
    tx_antennas: int = 1,
    rx_antennas: int = 1,
    snr_db: float = 20.0,
    k_factor: float = 0.0,
    doppler: float = 0.0,
    tx_correlation: ArrayLike = 0.0,
    rx_correlation: ArrayLike = 0.0,
    hold: int = 1,
    seed: int = 0,
    line_of_sight: ArrayLike | None = None,
    line_of_sight_doppler: float = 0.0,
    ranked_users: int = 1,
    rank: int = 1,
    csi_error: float = 0.0,
    noise_stream: int = 0,
    fading: str = "rician",
    nakagami_m: float = 1.0,
    tx_gains_db: ArrayLike | None = None,
    matrices: ArrayLike | None = None,
) -> _native.ChannelOptions:
    tx = _checks.integer("tx_antennas", tx_antennas, 1, MAX_ANTENNAS)
    rx = _checks.integer("rx_antennas", rx_antennas, 1, MAX_ANTENNAS)
    ranked = _checks.integer("ranked_users", ranked_users, 1, MAX_USERS)
    columns = max(tx, ranked)
    if fading != "nakagami" and _checks.number("nakagami_m", nakagami_m) != 1:
        raise ValueError("nakagami_m needs fading = 'nakagami'")
    options = _native.ChannelOptions(
        tx,
        rx,
        _checks.number("snr_db", snr_db),
        _checks.number("k_factor", k_factor),
        _checks.number("doppler", doppler),
        _matrix("tx_correlation", tx_correlation, (columns, columns), True),
        _matrix("rx_correlation", rx_correlation, (rx, rx), True),
        _checks.integer("hold", hold, 1, MAX_HOLD),
        _checks.integer("seed", seed, 0, _checks.MAX_SEED),
        []
        if line_of_sight is None
        else _matrix("line_of_sight", line_of_sight, (rx, columns), False),
        _checks.number("line_of_sight_doppler", line_of_sight_doppler),
        ranked,
        _checks.integer("rank", rank, 1, ranked),
        _checks.number("csi_error", csi_error),
        _checks.integer("noise_stream", noise_stream, 0, 65535),
        _checks.choice("fading", fading, FADINGS),
        _checks.number("nakagami_m", nakagami_m),
        listed_gains("tx_gains_db", tx_gains_db),
    )
    if matrices is not None:
        given = _checks.numeric("matrices", matrices, "iufc")
        if given.shape[1:] != (rx, columns) or not given.size:
            raise ValueError(
                f"matrices must have the shape (holds, {rx}, {columns}), not {given.shape}"
            )
        options.give(given)
    return options


def listed_gains(name: str, gains_db: ArrayLike | None) -> list[float]:
    if gains_db is None:
        return []
    return [float(gain) for gain in _checks.numeric(name, gains_db).ravel()]


def antenna_rows(name: str, samples: ArrayLike) -> NDArray[Any]:
    array: NDArray[Any] = np.atleast_2d(_checks.numeric(name, samples, "biufc"))
    if array.ndim != 2 or not 1 <= len(array) <= MAX_ANTENNAS:
        raise ValueError(
            f"{name} must have the shape (antennas, symbols), "
            f"with 1 to {MAX_ANTENNAS} antennas, not {array.shape}"
        )
    return array


def propagate(
    samples: ArrayLike, **options: Any
) -> tuple[NDArray[np.complex64], NDArray[np.complex64]]:
    """Pass (tx, symbols) through the channel of `noma.mimo_channel`, with its options.

    Return the samples received, (rx, symbols), and the state, (holds, rx, tx).

    >>> received, state = propagate(symbols, rx_antennas=2, snr_db=10, k_factor=3)
    """
    rows = antenna_rows("samples", samples)
    if options.setdefault("tx_antennas", len(rows)) != len(rows):
        raise ValueError(f"samples must have a row for each of tx_antennas, not {len(rows)}")
    return _native.propagate(channel_options(**options), rows)


def draw(count: int, **options: Any) -> NDArray[np.complex64]:
    """Return the first `count` matrices of `noma.mimo_channel`, as (count, rx, tx).

    >>> draw(1000, rx_antennas=2, fading="nakagami", nakagami_m=3).shape
    (1000, 2, 1)
    """
    checked, count = channel_options(**options), _checks.integer("count", count, 0)
    links = int(options.get("rx_antennas", 1)) * int(options.get("tx_antennas", 1))
    _checks.memory(f"{count} matrices", 8 * count * links)
    return _native.draw_states(checked, count)
