# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario `phase-rotated`, with its baselines."""

from typing import ClassVar

from ... import theory
from ...mapping import (
    group_users,
    modulation_points,
    optimal_near_power,
    phase_rotated,
    superposition,
)
from ...mapping.modulations import bits_of
from ...mapping.phase_rotation import LABELS
from ...theory.fading import Floats
from .. import keys
from ..analysis import fading_of
from ..cluster import Cluster, orthogonal
from ..downlink import Downlink
from ..draws import Stack
from ..keys import Key
from ..system import Analysis

# Lee and Shin's powers for the baselines, nearest first.
_ONE_CLUSTER = [share / 45 for share in (1, 4, 8, 32)]
_TWO_CLUSTERS = [0.2, 0.8]


class PhaseRotated(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **Downlink.KEYS,
        "angle_deg": Key(keys.real(-360, 360)),
        "near_power": Key(keys.real(0, 0.5)),
        "labels": Key(keys.one_of(LABELS), "rotated-qpsk"),
        "normalize": Key(keys.flag, False),
        "near_modulation": Key(keys.modulation, "qpsk"),
        "access": Key(
            keys.one_of(("phase-rotated", "one-cluster", "two-cluster", "orthogonal")),
            "phase-rotated",
        ),
    }

    def _subchannel(self) -> list[Cluster]:
        """Return the clusters of four users on the whole band."""
        values = self.scenario
        near = values["near_modulation"]
        if values["access"] == "one-cluster":
            return [
                Cluster((1, 2, 3, 4), superposition(_ONE_CLUSTER, [near, near, "bpsk", "bpsk"]))
            ]
        if values["access"] == "two-cluster":
            return [
                Cluster(pair, superposition(_TWO_CLUSTERS, [near, "bpsk"]), 0.5)
                for pair in ((1, 4), (2, 3))
            ]
        if values["access"] == "orthogonal":
            return orthogonal([bits_of(modulation_points(near))] * 2 + [1, 1])
        points = phase_rotated(
            values["angle_deg"], values["near_power"], values["labels"], values["normalize"], near
        )
        return [Cluster((1, 2, 3, 4), points)]

    def make_clusters(self) -> list[Cluster]:
        groups = group_users([-distance for distance in self.scenario["distances"]])
        return [
            Cluster(tuple(group[place - 1] for place in places), points, share / len(groups))
            for places, points, share in self._subchannel()
            for group in groups
        ]

    def idle_keys(self) -> dict[str, str]:
        idle, access = super().idle_keys(), self.scenario["access"]
        if access != "phase-rotated":
            own = ["angle_deg", "near_power", "labels", "normalize"]
            idle |= dict.fromkeys(own, f"access = '{access}'")
        return idle

    @property
    def _near_power(self) -> float:
        given = self.scenario["near_power"]
        return (
            optimal_near_power(self.scenario["near_modulation"]) if given is None else float(given)
        )

    def stacks(self) -> list[Stack]:
        """A subgroup has one real dimension, and so half the noise."""
        if self.scenario["access"] != "phase-rotated":
            return super().stacks()
        powers = [2 * self._near_power, 1 - 2 * self._near_power]
        return [
            Stack([cluster.users[near], cluster.users[far]], powers, cluster.share / 2)
            for cluster in self.clusters
            for near, far in ((0, 3), (1, 2))
        ]

    def analyse(self, metric: str, user: int, snr_db: Floats) -> Analysis:
        values = self.scenario
        if metric not in ("rate", "other rates", "outage") or values["access"] != "phase-rotated":
            return super().analyse(metric, user, snr_db)
        if (
            metric == "outage"
            or values["sic_residual"]
            or not super().analyse("rate", user, snr_db)
        ):
            return {}
        cluster, place = self.place_of(user)
        arguments = (
            place,
            snr_db + self.gains_db[user - 1],
            self._near_power,
            fading_of(self.scenario, self.fading),
        )
        if metric == "rate":
            return {"Gaussian rate": cluster.share * theory.phase_rotated_rate(*arguments)}
        return {
            "with the power that is sent": cluster.share
            * theory.phase_rotated_rate(*arguments, as_sent=True),
            "as published (wrong)": cluster.share
            * theory.phase_rotated_rate_as_published(*arguments),
        }
