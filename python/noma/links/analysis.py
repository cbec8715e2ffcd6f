# SPDX-License-Identifier: GPL-3.0-or-later
"""Which closed forms apply to a user of a downlink."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .. import theory
from ..theory.errors import TEXTBOOK_RECEIVERS, has_one_bit_an_axis, has_separate_axes
from ..theory.fading import Floats
from .cluster import Cluster
from .settings import Settings
from .system import Analysis, System
from .waveforms import Hop

# Interference between carriers counts as Gaussian noise, which it is not quite. Past this share
# of the power, no closed form is drawn.
_MOST_INTERFERENCE = 1e-4


def fading_of(scenario: Settings, law: Mapping[str, Any]) -> theory.Fading:
    """`law` is the channel block's arguments."""
    return theory.Fading(
        law["rx_antennas"],
        law["k_factor"],
        law["rx_correlation"],
        scenario.values.get("combining", "mrc"),
        law.get("fading", "rician"),
        law.get("nakagami_m", 1.0),
    )


class UserTheory:
    """The user at `place` in its cluster. Each metric gives the curves that apply, by name."""

    def __init__(
        self,
        system: System,
        cluster: Cluster,
        place: int,
        hop: Hop,
        law: Mapping[str, Any],
        gains_db: Sequence[float],
    ) -> None:
        self._system = system
        self._values = system.scenario.values
        self._cluster = cluster
        self._points = cluster.constellation
        self._place = place
        self._hop = hop
        self._knows_channel = not (law["csi_error"] or hop.is_estimated)
        self._fading = fading_of(system.scenario, law)
        self._gains_db = gains_db
        self._gain_db = gains_db[cluster.users[place - 1] - 1]

    def analyse(self, metric: str, snr_db: Floats) -> Analysis:
        if metric == "estimation":
            return self._estimation(snr_db)
        if self._values.get("user_order") == "ranked" or not self._knows_channel:
            return {}
        leaked = self._hop.interference
        if leaked is None or leaked > _MOST_INTERFERENCE:
            return {}
        if metric == "outage" and not self._hop.is_flat:
            return {}
        if leaked:
            snr_db = snr_db - 10 * np.log10(1 + leaked * 10 ** ((snr_db + self._gain_db) / 10))
        metrics: dict[str, Callable[[Floats], Analysis]] = {
            "ber": self._bound,
            "bound": self._bound,
            "information": self._information,
        }
        is_rician = self._fading.law == "rician"
        if not self._fading.has_mgf or not (is_rician or self._points.tx_antennas == 1):
            metrics = {"information": self._information}
        elif self._points.tx_antennas == 1:
            metrics |= {
                "ber": self._exact_ber,
                "capacity": self._capacity,
                "rate": self._rate,
                "outage": self._outage,
            }
        return metrics[metric](snr_db) if metric in metrics else {}

    def _is_coded(self, place: int) -> bool:
        return self._system.codes[self._cluster.users[place - 1] - 1] is not None

    @property
    def _uses_codes(self) -> bool:
        """Whether its errors depend on a decoder: its own, or one that it cancels by."""
        places = [self._place]
        if self._values.get("receiver") == "codeword-sic":
            places += self._points.stronger_than(self._place)
        return any(map(self._is_coded, places))

    @property
    def _is_textbook(self) -> bool:
        return self._points.users > 1 and self._values.get("receiver") in TEXTBOOK_RECEIVERS

    def _estimation(self, snr_db: Floats) -> Analysis:
        if not self._hop.is_estimated:
            return {}
        errors = [self._hop.estimation_error(level + self._gain_db) for level in snr_db]
        return {"estimation error": 10 * np.log10(errors)}

    def _exact_ber(self, snr_db: Floats) -> Analysis:
        points = self._points
        place = self._place
        heard_db = snr_db + self._gain_db
        if self._uses_codes or (self._is_textbook and not has_separate_axes(points)):
            return {}
        if self._is_textbook:
            ber = theory.exact_ber(points, place, heard_db, self._fading, self._values["receiver"])
            is_nearest = has_one_bit_an_axis(points, place)
        else:
            ber = theory.exact_ber(points, place, heard_db, self._fading)
            is_nearest = points.owners in ([1], [1, 1])
        is_nearest = is_nearest or self._values.get("llrs") == "max-log"
        return {"exact" if is_nearest else "nearest point": ber}

    def _bound(self, snr_db: Floats) -> Analysis:
        if self._uses_codes or self._is_textbook:
            return {}
        bound = theory.union_bound(self._points, self._place, snr_db + self._gain_db, self._fading)
        return {"union bound": bound}

    def _information(self, snr_db: Floats) -> Analysis:
        bits = theory.mutual_information(
            self._points, self._place, snr_db + self._gain_db, self._fading, draws=20_000
        )
        return {"mutual information": self._cluster.share * bits}

    def _capacity(self, snr_db: Floats) -> Analysis:
        return {"sum capacity": theory.sum_capacity(self._gains_db, snr_db, self._fading)}

    def _stacked(self, snr_db: Floats) -> tuple[Floats, int, Floats]:
        """Return the shares from the weakest up, the user's rank, and the SNR of their sum."""
        stack = self._cluster.stack()
        total = sum(stack.powers)
        rank = stack.users.index(self._cluster.users[self._place - 1]) + 1
        return np.array(stack.powers) / total, rank, snr_db + self._gain_db + 10 * math.log10(total)

    def _rate(self, snr_db: Floats) -> Analysis:
        shares, rank, level = self._stacked(snr_db)
        residual = self._values.get("sic_residual", 0)
        rate = theory.ergodic_rate(shares, rank, level, self._fading, residual)
        return {"Gaussian rate": self._cluster.share * rate}

    def _outage(self, snr_db: Floats) -> Analysis:
        shares, rank, level = self._stacked(snr_db)
        stack, residual = self._cluster.stack(), self._values.get("sic_residual", 0)
        targets = [self._system.target_rates[user - 1] / stack.share for user in stack.users]
        chance = theory.outage(shares, targets, rank, level, self._fading, residual)
        return {"Gaussian outage": chance}
