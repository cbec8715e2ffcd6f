# SPDX-License-Identifier: GPL-3.0-or-later
"""The link budget: from a transmit power and distances to each user's SNR."""

import math

from .settings import Settings

_THERMAL_NOISE_DBM_A_HERTZ = -174.0


def path_gains_db(scenario: Settings, users: int) -> list[float]:
    """Return each user's gain over the farthest's."""
    distances = scenario.values.get("distances")
    if distances is None:
        return [0.0] * users
    if len(distances) != users:
        raise ValueError(
            f"distances must have one entry for each of the {users} users, not {len(distances)}"
        )
    if distances != sorted(distances):
        raise ValueError(f"distances must be given nearest first, not as {distances}")
    return [10 * scenario["path_loss_exponent"] * math.log10(distances[-1] / d) for d in distances]


def snr_over_power_db(scenario: Settings, usual_bandwidth_hz: float) -> float:
    """Return the farthest user's SNR at 0 dBm."""
    loss_db = scenario["reference_loss_db"]
    loss_db += 10 * scenario["path_loss_exponent"] * math.log10(scenario["distances"][-1])
    noise_dbm = _THERMAL_NOISE_DBM_A_HERTZ + scenario["noise_figure_db"]
    noise_dbm += 10 * math.log10(scenario["bandwidth_hz"] or usual_bandwidth_hz)
    return float(-loss_db - noise_dbm)
