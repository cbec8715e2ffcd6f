# SPDX-License-Identifier: GPL-3.0-or-later
"""Which closed forms apply to a downlink scenario."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .. import theory
from ..theory.errors import TEXTBOOK_RECEIVERS, has_one_bit_an_axis, has_separate_axes
from ..theory.fading import Floats
from .system import Analysis

if TYPE_CHECKING:
    from .downlink import Downlink


def fading_of(system: "Downlink") -> theory.Fading:
    law = system.fading
    return theory.Fading(
        law["rx_antennas"],
        law["k_factor"],
        law["rx_correlation"],
        system.scenario.values.get("combining", "mrc"),
    )


def _gaussian(system: "Downlink", metric: str, user: int, snr_db: Floats) -> Floats:
    cluster, place = system.place_of(user)
    points = cluster.constellation
    powers = np.array([points.power_of(own + 1) for own in range(points.users)])
    level = snr_db + 10 * math.log10(powers.sum())
    # The receivers cancel by power, whichever user is nearer.
    order = sorted(range(1, len(powers) + 1), key=lambda own: -len(points.stronger_than(own)))
    shares, rank = powers[np.array(order) - 1] / powers.sum(), order.index(place) + 1
    if metric == "rate":
        return cluster.share * theory.ergodic_rate(shares, rank, level, fading_of(system))
    targets = [system.rates[cluster.users[own - 1] - 1] / cluster.share for own in order]
    return theory.outage(shares, targets, rank, level, fading_of(system))


def analyse(system: "Downlink", metric: str, user: int, snr_db: Floats) -> Analysis:
    values = system.scenario.values
    if metric == "estimation" and system.hop.pilots:
        errors = [
            system.hop.estimation_error(level + system.gains_db[user - 1]) for level in snr_db
        ]
        return {"estimation error": 10 * np.log10(errors)}
    if values.get("user_order") == "ranked" or system.fading["csi_error"] or system.hop.pilots:
        return {}
    cluster, place = system.place_of(user)
    points, fading = cluster.constellation, fading_of(system)
    heard_db = snr_db + system.gains_db[user - 1]
    is_single, is_coded = points.tx_antennas == 1, system.codes[user - 1] is not None
    cancels_words = values.get("receiver") == "codeword-sic" and any(
        system.codes[cluster.users[other - 1] - 1] for other in points.stronger_than(place)
    )
    if metric in ("ber", "bound") and cancels_words:
        return {}
    receiver = values.get("receiver") if points.users > 1 else None
    if receiver in TEXTBOOK_RECEIVERS and metric in ("ber", "bound"):
        if metric == "bound" or is_coded or not is_single or not has_separate_axes(points):
            return {}
        is_nearest = values["llrs"] == "max-log" or has_one_bit_an_axis(points, place)
        ber = theory.exact_ber(points, place, heard_db, fading, receiver)
        return {"exact" if is_nearest else "nearest point": ber}
    if metric == "ber" and not is_coded and is_single:
        is_nearest = values.get("llrs") == "max-log" or points.owners in ([1], [1, 1])
        return {
            "exact" if is_nearest else "nearest point": theory.exact_ber(
                points, place, heard_db, fading
            )
        }
    if metric in ("ber", "bound") and not is_coded:
        return {"union bound": theory.union_bound(points, place, heard_db, fading)}
    if metric == "information":
        return {
            "mutual information": cluster.share
            * theory.mutual_information(points, place, heard_db, fading, draws=20_000)
        }
    if metric == "capacity" and is_single:
        return {"sum capacity": theory.sum_capacity(system.gains_db, snr_db, fading)}
    if metric in ("rate", "outage") and is_single:
        return {f"Gaussian {metric}": _gaussian(system, metric, user, heard_db)}
    return {}
