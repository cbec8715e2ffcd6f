# SPDX-License-Identifier: GPL-3.0-or-later
"""A downlink's rates and outage, for each draw of its channels."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import channel
from ..links import Downlink
from ..links.draws import Stack
from ..theory import allocate_power
from ..theory.fading import Floats
from ..theory.rates import least_gains, sinrs
from .antenna_rates import serve_by_antenna
from .receivers import TOLERANCE, Receivers, Served, as_known
from .sources import Source, antenna_tilts, rank_tilt
from .tilts import Matrices

_RANKED = "all users"


class DownlinkReceivers(Receivers):
    def __init__(self, system: Downlink, snr_db: float) -> None:
        values = system.scenario.values
        self._system = system
        self._stacks = system.stacks()
        self._targets = np.array(system.target_rates)
        self._residual = values.get("sic_residual", 0.0)
        self._combining = values.get("combining", "mrc")
        self._fades = [system.fade_of(user, snr_db) for user in range(1, system.users + 1)]
        law = self._fades[0].law
        self._is_ranked = "rank" in law
        self._has_antennas = law["tx_antennas"] > 1
        if self._has_antennas and self._residual:
            raise ValueError("sic_residual is not built for spatial modulation")
        self.cost = system.users * (0.1 + 0.02 * law["rx_antennas"] * law.get("ranked_users", 1))
        if self._has_antennas:
            self.cost = 5 * system.users**2 * law["tx_antennas"]

    def sources(self, is_tilted: bool) -> dict[str, Source]:
        users = range(self._system.users)
        if self._is_ranked:
            law = as_known(self._fades[0].law).law
            tilts = {
                f"rank {user + 1}": rank_tilt(law, user + 1, self._combining)
                for user in users
                if is_tilted
            }
            return {_RANKED: Source(law, tilts)}
        laws = {fade.name: as_known(fade.law).law for fade in self._fades}
        return {
            name: Source(law, antenna_tilts(law, self._combining) if is_tilted else {})
            for name, law in laws.items()
        }

    def sources_of(self, user: int) -> Sequence[str]:
        system = self._system
        if self._is_ranked:
            return [_RANKED]
        if not system.allocation:
            return [self._fades[user - 1].name]
        everyone = range(1, system.users + 1)
        sharing = everyone if system.is_paired_by_draw else system.place_of(user)[0].users
        return [self._fades[other - 1].name for other in sharing]

    def _heard(self, matrices: Mapping[str, Matrices], user: int) -> Matrices:
        """Return a user's channel after combining, over the root of its noise."""
        fade = self._fades[user]
        if self._is_ranked:
            count, rx, users = matrices[_RANKED].shape
            ranking = {"ranked_users": users, "rank": user + 1, "matrices": matrices[_RANKED]}
            own = channel.draw(count, rx_antennas=rx, **ranking).astype(complex)
        else:
            own = matrices[fade.name]
        if self._combining == "sum":
            own = own.sum(1, keepdims=True) / math.sqrt(own.shape[1])
        known = as_known(fade.law)
        sent = max(sum(stack.powers) for stack in self._stacks if user + 1 in stack.users)
        noise = 10 ** (-fade.law["snr_db"] / 10) + known.error * sent
        return np.asarray(own * math.sqrt(known.power / noise))

    def _members(
        self, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Stack, NDArray[Any]]]:
        """Yield each stack with its users, from 0, as (draws, users) or for all draws."""
        if not self._system.is_paired_by_draw:
            for stack in self._stacks:
                yield stack, np.array([stack.users]) - 1
            return
        order = np.argsort(rng.random((count, self._system.users)), 1, kind="stable")
        pairs = np.sort(order.reshape(count, -1, 2), 2)
        for index, stack in enumerate(self._stacks):
            yield stack, pairs[:, index, np.argsort(stack.users)]

    def _powers(self, stack: Stack, gains: Floats, targets: Floats) -> Floats:
        if self._system.allocation is None:
            return np.array(stack.powers)
        wanted = targets if self._system.allocation == "targets" else None
        return allocate_power(gains.clip(1e-30, 1e29), wanted, farthest_first=True)

    def serve(self, matrices: Mapping[str, Matrices], rng: np.random.Generator) -> Served:
        heard = [self._heard(matrices, user) for user in range(self._system.users)]
        if self._has_antennas:
            return serve_by_antenna(heard, self._stacks[0], self._targets, rng)
        all_gains = np.stack([(own.real**2 + own.imag**2).sum((1, 2)) for own in heard], 1)
        served = Served(np.empty(all_gains.shape), np.empty(all_gains.shape, bool))
        for stack, users in self._members(len(all_gains), rng):
            gains, targets = (
                np.take_along_axis(all_gains, users, 1),
                self._targets[users] / stack.share,
            )
            powers = self._powers(stack, gains, targets)
            rates = stack.share * np.log1p(sinrs(powers, gains, self._residual)) / math.log(2)
            is_lost = gains < least_gains(powers, targets * (1 - TOLERANCE), self._residual)
            np.put_along_axis(served.rates, users, rates, 1)
            np.put_along_axis(served.is_lost, users, is_lost, 1)
        return served
