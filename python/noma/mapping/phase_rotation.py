# SPDX-License-Identifier: GPL-3.0-or-later
"""Phase-rotated NOMA, after Lee and Shin, "A Novel User Grouping in Phase Rotation Based
Downlink NOMA".

Users 1 and 4 share the in-phase axis, and users 2 and 3 the quadrature axis. A near user's
square QAM is rotated, so that its projection on one axis still tells every point apart.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .constellation import Constellation
from .modulations import bits_of, gray_positions, modulation_name, modulation_points

LABELS = ("rotated-qpsk", "gray")
NEAR_MODULATIONS = ("qpsk", "4qam", "16qam", "64qam", "256qam")


def _order(near_modulation: str) -> int:
    name = modulation_name(_checks.instance("near_modulation", near_modulation, str))
    return len(modulation_points(_checks.choice("near_modulation", name, NEAR_MODULATIONS)))


def optimal_angle_deg(near_modulation: str = "qpsk") -> float:
    """Return the rotation that spaces the projections evenly: atan(1 / sqrt(M))."""
    return math.degrees(math.atan(_order(near_modulation) ** -0.5))


def optimal_near_power(near_modulation: str = "qpsk") -> float:
    """Return the near user's power, of its subgroup's 1/2, that spaces the axis evenly."""
    order = _order(near_modulation)
    return 0.5 / (1 + 1.5 * order**2 / (order**2 - 1))


def phase_rotated(
    angle_deg: float | None = None,
    near_power: float | None = None,
    labels: str = "rotated-qpsk",
    normalize: bool = False,
    near_modulation: str = "qpsk",
) -> Constellation:
    """Return the constellation of four users. The angle and the power default to the best.

    Half of a near user's power is never sent, so the mean power is 1 - near_power unless
    `normalize` is set. "gray" labels keep the points, and put each axis in one Gray code.
    """
    angle = (
        optimal_angle_deg(near_modulation)
        if angle_deg is None
        else _checks.number("angle_deg", angle_deg, -360, 360)
    )
    near = (
        optimal_near_power(near_modulation)
        if near_power is None
        else _checks.number("near_power", near_power, 0, 0.5)
    )
    order, is_gray = _order(near_modulation), _checks.choice("labels", labels, LABELS) == "gray"
    scale = (1 - near) ** -0.5 if normalize else 1
    rotated = (
        scale
        * math.sqrt(near)
        * modulation_points(near_modulation)
        * np.exp(1j * math.radians(angle))
    )
    far = scale * math.sqrt(0.5 - near) * np.array([-1, 1])
    bits = bits_of(rotated)

    levels = np.add.outer(far, np.sort(rotated.real)).ravel()
    if np.diff(np.sort(levels)).min() < 2e-3 / order:
        warnings.warn(
            f"at angle_deg = {angle:.5g} and near_power = {near:.5g} some points coincide, "
            "so errors remain at any SNR",
            stacklevel=2,
        )
    if is_gray:
        axis = levels[gray_positions(bits + 1)]
        return Constellation((axis, [4] + [1] * bits), (1j * axis, [3] + [2] * bits))
    return Constellation(
        (rotated.real, [1] * bits), (1j * rotated.imag, [2] * bits), (1j * far, [3]), (far, [4])
    )


def group_users(gains: ArrayLike) -> list[tuple[int, int, int, int]]:
    """Group 4n users, numbered from 1, into n clusters, pairing strongest with weakest.

    Each cluster lists the users that take places 1 to 4 of `phase_rotated`.

    >>> group_users([8, 7, 6, 5, 4, 3, 2, 1])
    [(1, 2, 7, 8), (3, 4, 5, 6)]
    """
    values = np.atleast_1d(_checks.numeric("gains", gains, "iufc"))
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("gains must be one finite number for each user")
    if not values.size or values.size % 4:
        raise ValueError(f"phase-rotated NOMA needs a multiple of four users, not {values.size}")
    order = (
        1
        + np.argsort(
            -(abs(values) if np.iscomplexobj(values) else values.astype(float)), kind="stable"
        )
    ).tolist()
    return [
        (order[i], order[i + 1], order[-2 - i], order[-1 - i]) for i in range(0, len(order) // 2, 2)
    ]
