# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios `v2v` and `awgn`."""

import math
from typing import Any, ClassVar

from ...mapping import superposition
from .. import keys
from ..cluster import Cluster, orthogonal
from ..downlink import Downlink
from ..keys import Key

SUPERPOSITION = {
    "powers": Key(keys.list_of(keys.real(0, 1))),
    "modulations": Key(keys.list_of(keys.modulation), ["bpsk"]),
}


class V2v(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **Downlink.KEYS,
        **SUPERPOSITION,
        "access": Key(keys.one_of(("noma", "orthogonal")), "noma"),
        "orthogonal_powers": Key(keys.list_of(keys.real(0, 1)), must_matter=True),
    }

    def make_clusters(self) -> list[Cluster]:
        points = superposition(self.scenario["powers"], self.scenario["modulations"])
        users = tuple(range(1, points.users + 1))
        if self.scenario["access"] == "orthogonal":
            bits = [len(points.bits_of(user)) for user in users]
            return orthogonal(bits, self.scenario["orthogonal_powers"])
        return [Cluster(users, points)]

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if self.scenario["access"] != "orthogonal":
            idle["orthogonal_powers"] = "access = 'noma'"
        return idle


class Awgn(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **keys.CODING,
        **keys.WAVEFORM,
        "modulation": Key(keys.modulation, "bpsk"),
    }

    def make_clusters(self) -> list[Cluster]:
        return [Cluster((1,), superposition([1], self.scenario["modulation"]))]

    def _fading(self) -> dict[str, Any]:
        return {
            "rx_antennas": 1,
            "k_factor": math.inf,
            "doppler": 0.0,
            "rx_correlation": 0.0,
            "csi_error": 0.0,
        }

    def _hold(self) -> int:
        return 1 << 16  # the gain is always 1, so it is seldom worth repeating
