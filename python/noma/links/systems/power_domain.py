# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios `v2v` and `awgn`."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from ...mapping import superposition
from .. import keys
from ..cluster import PAIRINGS, Cluster, orthogonal, pairs
from ..downlink import Downlink
from ..keys import Key

SUPERPOSITION = {
    "powers": Key(keys.list_of(keys.real(0, 1))),
    "modulations": Key(keys.list_of(keys.modulation), ["bpsk"]),
}
_ALLOCATIONS = ("fair", "targets")


def _powers(name: str, value: Any) -> str | list[float]:
    if isinstance(value, str) and value[:1].isalpha():
        return str(keys.one_of(_ALLOCATIONS)(f"{name}, if not a list of shares,", value))
    return list(SUPERPOSITION["powers"].parse(name, value))


class V2v(Downlink):
    KEYS: ClassVar[dict[str, Key]] = {
        **Downlink.KEYS,
        "powers": Key(_powers),
        "modulations": Key(keys.list_of(keys.modulation, 64), ["bpsk"]),
        "access": Key(keys.one_of(("noma", "orthogonal")), "noma"),
        "orthogonal_powers": Key(keys.list_of(keys.real(0, 1)), must_matter=True),
        "pairing": Key(keys.one_of(("none", *PAIRINGS)), "none", must_matter=True),
        "pairing_seed": Key(keys.whole(0, 2**31 - 1), must_matter=True),
    }

    def _groups(self) -> Sequence[tuple[int, ...]]:
        """Return the users of each cluster, nearest first."""
        values = self.scenario
        is_paired, is_by_rule = values["pairing"] != "none", isinstance(values["powers"], str)
        if (is_paired or is_by_rule) and values["distances"] is None:
            raise ValueError("pairing, and powers by a rule, need distances: one for each user")
        if is_paired:
            if not is_by_rule and len(values["powers"]) != 2:
                raise ValueError(
                    "with pairing, powers must be two shares: each pair's near and far user's"
                )
            return pairs(values["pairing"], len(values["distances"]), values["pairing_seed"] or 0)
        return [tuple(range(1, len(values["distances" if is_by_rule else "powers"]) + 1))]

    def _cluster(self, users: tuple[int, ...], clusters: int) -> Cluster:
        powers, names = self.scenario["powers"], self.scenario["modulations"]
        if isinstance(powers, str):  # any that rise will do: they only set the order
            steps = [4.0**place for place in range(len(users))]
            powers = [step / sum(steps) for step in steps]
        if len(names) == len(users) * clusters:
            names = [names[user - 1] for user in users]
        return Cluster(users, superposition(powers, names), 1 / clusters)

    def make_clusters(self) -> list[Cluster]:
        groups = self._groups()
        clusters = [self._cluster(users, len(groups)) for users in groups]
        if self.scenario["access"] == "noma":
            return clusters
        bits = {
            user: len(cluster.constellation.bits_of(place))
            for cluster in clusters
            for place, user in enumerate(cluster.users, 1)
        }
        return orthogonal([bits[user] for user in sorted(bits)], self.scenario["orthogonal_powers"])

    @property
    def allocation(self) -> str | None:
        powers = self.scenario["powers"]
        return powers if isinstance(powers, str) and self.scenario["access"] == "noma" else None

    @property
    def is_paired_by_draw(self) -> bool:
        values = self.scenario
        is_random = values["pairing"] == "random" and values["pairing_seed"] is None
        return is_random and values["access"] == "noma" and self.users > 2

    def check_link(self) -> None:
        super().check_link()
        if self.allocation:
            raise ValueError(
                f"powers = '{self.allocation}' is for 'gr-noma rates': a link's transmitter does "
                "not know the channel, and needs a list of shares"
            )

    def idle_keys(self) -> dict[str, str]:
        idle = super().idle_keys()
        if self.scenario["access"] != "orthogonal":
            idle["orthogonal_powers"] = "access = 'noma'"
        if self.scenario["pairing"] != "random":
            idle["pairing_seed"] = f"pairing = '{self.scenario['pairing']}'"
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
            "tx_correlation": 0.0,
            "rx_correlation": 0.0,
            "csi_error": 0.0,
        }

    def _hold(self) -> int:
        return 1 << 16  # the gain is always 1, so it is seldom worth repeating
