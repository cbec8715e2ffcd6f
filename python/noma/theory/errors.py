# SPDX-License-Identifier: GPL-3.0-or-later
"""Uncoded bit error rates, for hard decisions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from ..mapping import Constellation
from .cancellation import cancelling_on_axis
from .fading import RAYLEIGH, Fading, Floats, exponential, over_snr

_MAX_LEVELS = 1024
_MAX_PLANE_POINTS = 256
_MAX_UNION_BITS = 10
_DIGITS = 10

TEXTBOOK_RECEIVERS = ("classic-sic", "genie-sic")


def _places(values: NDArray[Any], bits: NDArray[Any]) -> tuple[NDArray[Any], Floats, Floats]:
    """Merge points that coincide. Return the places, the errors of deciding j for i, weighted
    by i's share of the points, and those that are left with no noise."""
    places, which, counts = np.unique(
        values.round(_DIGITS), return_inverse=True, return_counts=True
    )
    ones = np.stack([np.bincount(which.ravel(), column) for column in bits.T], 1) / counts[:, None]
    decided = (ones == 1).astype(float)  # a tie gives an LLR of 0, and so a zero
    errors = (ones @ (1 - decided).T + (1 - ones) @ decided.T) * (counts / len(values))[:, None]
    return places, errors, np.diag(errors)


def _merged(keys: NDArray[Any], weights: NDArray[Any]) -> tuple[NDArray[Any], Floats]:
    unique, which = np.unique(keys.round(_DIGITS + 2), return_inverse=True)
    return unique, np.asarray(np.bincount(which.ravel(), weights.ravel()), float)


def _on_axis(levels: Floats, bits: NDArray[Any]) -> tuple[float, Floats, Floats]:
    """Return the errors with no noise, each boundary's squared distance, and what it adds."""
    _checks.integer("the levels on an axis", len(np.unique(levels.round(_DIGITS))), 1, _MAX_LEVELS)
    places, errors, floor = _places(levels, bits)
    offsets = (places[1:] + places[:-1]) / 2 - places[:, None]
    return floor.sum(), *_merged(offsets**2, np.diff(errors) * np.sign(offsets))


def _in_plane(points: NDArray[Any], bits: NDArray[Any]) -> tuple[float, Floats, Floats]:
    """The same for any points, by following rays from each through the others' regions."""
    _checks.integer(
        "the points, where the axes are not separate,", len(points), 1, _MAX_PLANE_POINTS
    )
    places, errors, floor = _places(points, bits)
    rays = min(2048, 2**16 // len(places))
    squares, steps = [], []
    for sent, place in enumerate(places):
        # At r along a ray, point j's squared distance is r^2 + size_j - r slope_j.
        turns = (np.arange(rays) + (sent * 0.618034 + 0.5) % 1) / rays
        sizes = abs(places - place) ** 2
        slopes = 2 * np.outer(np.exp(-2j * np.pi * turns), places - place).real
        region = np.full(rays, sent)
        while len(region):
            gain = slopes - np.take_along_axis(slopes, region[:, None], 1)
            with np.errstate(divide="ignore", invalid="ignore"):
                reach = np.where(gain > 1e-12, (sizes - sizes[region, None]) / gain, np.inf)
            goes_on = np.isfinite(reach.min(1))
            following = reach.argmin(1)[goes_on]
            squares.append(reach.min(1)[goes_on] ** 2)
            steps.append((errors[sent, following] - errors[sent, region[goes_on]]) / rays)
            region, slopes = following, slopes[goes_on]
    return floor.sum(), np.concatenate(squares), np.concatenate(steps)


def _moves(constellation: Constellation) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return whether each bit of the label moves the point along I, and along Q."""
    real, imag = [], []
    for layer in constellation.layers:
        points = layer.points[:, 0]
        for shift in reversed(range(len(layer.owners))):
            steps = points - points[np.arange(len(points)) ^ (1 << shift)]
            real.append(abs(steps.real).max() > 1e-9)
            imag.append(abs(steps.imag).max() > 1e-9)
    return np.array(real), np.array(imag)


def has_separate_axes(constellation: Constellation) -> bool:
    real, imag = _moves(constellation)
    return not (real & imag).any()


def has_one_bit_an_axis(constellation: Constellation, user: int) -> bool:
    """Whether the signs of exact LLRs are then the nearest point's bits."""
    return all(moves[constellation.bits_of(user)].sum() <= 1 for moves in _moves(constellation))


def exact_ber(
    constellation: Constellation,
    user: int,
    snr_db: ArrayLike,
    fading: Fading = RAYLEIGH,
    receiver: str = "symbol-sic",
) -> Floats:
    """Return a user's uncoded BER with one transmit antenna, from the signs of max-log LLRs.

    Under `symbol-sic` and `joint-ml` those are the nearest point's bits. Separate axes give
    a finite sum, and other constellations, of up to 256 points, are integrated over the
    angle, to about three digits. `classic-sic` and `genie-sic` need separate axes.
    """
    _checks.choice("receiver", receiver, ("symbol-sic", "joint-ml", *TEXTBOOK_RECEIVERS))
    if constellation.tx_antennas != 1:
        raise ValueError("exact_ber is for one transmit antenna; union_bound takes several")
    points, own = constellation.points[:, 0], constellation.bits_of(user)
    is_textbook = receiver in TEXTBOOK_RECEIVERS and constellation.users > 1
    if not has_separate_axes(constellation):
        if is_textbook:
            raise ValueError(
                f"exact_ber for {receiver} needs each bit to move the point along I or Q alone, "
                "as BPSK, QPSK and square QAM do"
            )
        floor, squares, steps = _in_plane(points, constellation.labels[:, own])
        return over_snr(snr_db, lambda snr: (floor + steps @ fading.mgf(snr * squares)) / len(own))

    imag = _moves(constellation)[1]
    axes = []
    for levels, is_imag in ((points.real, False), (points.imag, True)):
        on_axis = np.flatnonzero(imag == is_imag)
        bits = [bit for bit in own if bit in on_axis]
        if bits and is_textbook:
            floor, squares, steps = cancelling_on_axis(
                constellation, levels, on_axis, user, is_genie=receiver == "genie-sic"
            )
            axes.append((floor, *_merged(squares, steps)))
        elif bits:
            axes.append(_on_axis(levels, constellation.labels[:, bits]))
    return over_snr(
        snr_db,
        lambda snr: (
            sum(floor + steps @ fading.crossing(snr * squares) for floor, squares, steps in axes)
            / len(own)
        ),
    )


def union_bound(
    constellation: Constellation, user: int, snr_db: ArrayLike, fading: Fading = RAYLEIGH
) -> Floats:
    """Return the sum over pairs of points of the pairwise error probability, weighted by
    the user's wrong bits. It bounds the BER of `exact_ber`, for any number of antennas."""
    _checks.integer(
        "the label's bits, for a union bound,", len(constellation.owners), 1, _MAX_UNION_BITS
    )
    if fading.law != "rician" and constellation.tx_antennas > 1:
        raise ValueError(f"union_bound needs one transmit antenna for fading '{fading.law}'")
    points, bits = (
        constellation.points,
        constellation.labels[:, constellation.bits_of(user)].astype(float),
    )
    wrong = (bits @ (1 - bits).T + (1 - bits) @ bits.T) / bits.size
    inner = (points @ exponential(fading.correlation, points.shape[1]) @ points.conj().T).real
    spread = (np.add.outer(np.diag(inner), np.diag(inner)) - 2 * inner).clip(0)
    sight = abs(np.subtract.outer(points.sum(1), points.sum(1))) ** 2
    pairs, weights = _merged(spread + 1j * sight, wrong)
    return over_snr(
        snr_db,
        lambda snr: float(weights @ fading.crossing(snr * pairs.real / 4, snr * pairs.imag / 4)),
    )
