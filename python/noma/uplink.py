# SPDX-License-Identifier: GPL-3.0-or-later
"""The uplink's detector and interleavers, on numpy arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _native
from ._coding import Code
from ._coding.draws import shuffled
from .channel import MAX_HOLD, listed_gains
from .mapping.modulations import bits_of, modulation_name, modulation_points

__all__ = ["interleaver", "lmmse"]

MAX_USERS = 64
RECEIVERS = ("iterative", "lmmse-sic")
# Each round costs as much as the first. With no code, more of them hardly lower the BER.
UNCODED_ROUNDS = 4
_MAX_FRAME_MIB = 2048


def interleaver(code: Code, user: int, seed: int = 0) -> NDArray[np.int64]:
    """Return the order in which a user sends a word's bits."""
    labels = (
        _checks.integer("seed", seed, 0, _checks.MAX_SEED),
        _checks.integer("user", user, 1, MAX_USERS),
    )
    return shuffled(_checks.instance("code", code, Code).n, "interleaver", *labels)


def interleaved(code: Code, user: int, seed: int = 0) -> Code:
    """Return the code that a user sends. All users' share one encoder's tables."""
    return Code.select(code, interleaver(code, user, seed))


def check_frame(symbols: int, users: int, real_antennas: int) -> None:
    """Refuse what the receiver would, before the time goes into building its parts."""
    mebibytes = int(4 * symbols * (users + 1) * real_antennas) >> 20
    if mebibytes > _MAX_FRAME_MIB:
        raise ValueError(
            f"a frame of {symbols} symbols or more from {users} users on {real_antennas} real "
            f"antennas needs {mebibytes} MiB, and the limit is {_MAX_FRAME_MIB}"
        )


def bits_per_symbol(modulation: str) -> int:
    name = modulation_name(_checks.instance("modulation", modulation, str))
    bits = bits_of(modulation_points(name))
    if bits > 2 and (bits % 2 or name.endswith("psk")):
        raise ValueError(f"the uplink's modulation must be bpsk, qpsk or square QAM, not {name}")
    return bits


def uplink_shape(
    users: int,
    rx_antennas: int,
    hold: int,
    real_antennas: int | None,
    modulation: str = "bpsk",
    gains_db: ArrayLike | None = None,
) -> _native.UplinkShape:
    rx = _checks.integer("rx_antennas", rx_antennas, 1, 64)
    return _native.UplinkShape(
        _checks.integer("users", users, 1, MAX_USERS),
        rx,
        2 * rx
        if real_antennas is None
        else _checks.integer("real_antennas", real_antennas, 2 * rx - 1, 2 * rx),
        _checks.integer("hold", hold, 1, MAX_HOLD),
        bits_per_symbol(modulation),
        listed_gains("gains_db", gains_db),
    )


def lmmse(
    matrices: ArrayLike, samples: ArrayLike, noise_power: float, means: ArrayLike = 0
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Return the extrinsic LLRs and variances, (..., users), of BPSK users in y = H x + z.

    `matrices` is (..., antennas, users) and `samples` is (..., antennas). `means` are the
    prior means of x, from -1 to 1, where bit 1 is +1. If the arrays are real,
    `noise_power` is the variance of real noise; otherwise of complex noise.

    >>> lmmse([[1, 0.5, -1], [0.5, -1, 2]], [1, -2], 1, [0, 0.5, -0.8])[0].round(3)
    array([ 0.   ,  0.357, -3.871], dtype=float32)
    """
    h, y = (
        _checks.numeric("matrices", matrices, "iufc"),
        _checks.numeric("samples", samples, "iufc"),
    )
    if h.ndim < 2 or y.shape[-1:] != h.shape[-2:-1] or h.shape[:-2] not in ((), y.shape[:-1]):
        raise ValueError(
            "matrices must be (..., antennas, users) and samples (..., "
            f"antennas), not {h.shape} and {y.shape}"
        )
    (rows, users), symbols = h.shape[-2:], y.shape[:-1]
    noise = _checks.number("noise_power", noise_power, 0, 1e29)
    priors = _checks.numeric("means", means)
    if priors.shape not in ((), (users,), (*symbols, users)) or not np.all(abs(priors) <= 1):
        raise ValueError(f"means must be from -1 to 1, with the shape {(*symbols, users)}")
    is_real = not np.iscomplexobj(h) and not np.iscomplexobj(y)
    shape = uplink_shape(
        users,
        -(-rows // 2) if is_real else rows,
        MAX_HOLD if h.ndim == 2 else 1,
        rows if is_real else None,
    )
    h, y = h.reshape(-1, rows, users), y.reshape(-1, rows)
    if is_real:  # two real antennas make a complex one
        h, y = (np.concatenate([x, x[:, : rows % 2]], 1).astype(complex) for x in (h, y))
        with np.errstate(invalid="ignore"):
            h = h[:, ::2] + 1j * h[:, 1::2]
            y = y[:, ::2] + 1j * y[:, 1::2]
            noise = 2 * noise
    llrs, variances = _native.lmmse(
        shape, y.T, h, noise, np.broadcast_to(priors, (*symbols, users))
    )
    return llrs[: len(y)].reshape(*symbols, users), variances[: len(y)].reshape(*symbols, users)
