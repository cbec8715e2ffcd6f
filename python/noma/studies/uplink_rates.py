# SPDX-License-Identifier: GPL-3.0-or-later
"""An uplink's rates and outage under LMMSE-SIC, for each draw of its channel."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..links.systems.uplink import Uplink
from .receivers import TOLERANCE, Receivers, Served, as_known
from .sources import Source, column_tilt
from .tilts import Matrices, SpanTilt, Tilt

_CHANNEL = "all users"
# Past this, a Cholesky factor of doubles loses the noise.
_MOST_SNR_DB = 135


class UplinkReceivers(Receivers):
    def __init__(self, system: Uplink, snr_db: float) -> None:
        if (most := snr_db + max(system.gains_db)) > _MOST_SNR_DB:
            raise ValueError(
                f"the uplink's rates need an SNR of at most {_MOST_SNR_DB} dB, "
                f"and a user has {most:.4g}"
            )
        self._system = system
        self._residual = min(system.scenario["sic_residual"], 1 - 1e-6)
        self._dimension = 0.5 if system.is_real else 1.0
        # From the last to be decoded to the first.
        self._order = np.argsort(-np.array(system.gains_db), kind="stable")[::-1]
        self._targets = np.array(system.target_rates)
        self._rows = system.scenario["rx_antennas"]
        known = as_known(system.fading)
        self._law = {
            **known.law,
            "tx_antennas": system.users,
            "rx_antennas": self._rows,
            "snr_db": most,
        }
        gains = 10 ** (np.array(system.gains_db) / 10)
        noise = 10 ** (-snr_db / 10) + known.error * gains.sum()
        self._amplitudes = np.sqrt(gains * known.power / noise)
        self.cost = 0.5 + 0.02 * system.users * (system.users + self._rows)

    def _tilts(self) -> dict[str, Tilt]:
        law, system = self._law, self._system
        if not system.is_real and 1 in (self._rows, system.users):
            return {
                f"user {user + 1}": column_tilt(law, [[user]], "mrc")
                for user in range(system.users)
            }
        if law["k_factor"] or law["rx_correlation"] or law.get("fading", "rician") != "rician":
            raise ValueError(
                "rare outage for several uplink users on several antennas is built only for "
                "uncorrelated Rayleigh fading"
            )
        tilts: dict[str, Tilt] = {}
        for place, user in enumerate(self._order):
            # The strongest of those that it must be told from, as many as leave it any room.
            rivals = [
                *self._order[:place][::-1],
                *(self._order[:place:-1] if self._residual else []),
            ]
            for others in {(), tuple(rivals[: self._rows - 1])}:
                name = f"user {user + 1} among {len(others)}"
                tilts[name] = SpanTilt(self._rows, user, others, system.is_real)
        return dict(sorted(tilts.items()))

    def sources(self, is_tilted: bool) -> dict[str, Source]:
        return {
            _CHANNEL: Source(self._law, self._tilts() if is_tilted else {}, self._system.is_real)
        }

    def sources_of(self, user: int) -> Sequence[str]:
        return [_CHANNEL]

    def serve(self, matrices: Mapping[str, Matrices], rng: np.random.Generator) -> Served:
        """With G = H'H, the squared pivots of I + G are 1 + each user's SINR among those before
        it. A residue whitens H first, and each user's own part of it is then taken back."""
        heard, left = (matrices[_CHANNEL] * self._amplitudes)[..., self._order], self._residual
        adjoint = heard.conj().transpose(0, 2, 1)
        if left:
            heard = np.linalg.solve(np.eye(self._rows) + left * heard @ adjoint, heard)
        factors = np.linalg.cholesky(np.eye(len(self._order)) + (1 - left) * adjoint @ heard)
        gains = (np.diagonal(factors, 0, 1, 2).real ** 2 - 1).clip(0) / (1 - left)
        rates = self._dimension * np.log1p(gains / (1 - left * gains).clip(1e-15)) / math.log(2)
        is_short = rates < self._targets[self._order] * (1 - TOLERANCE)
        is_lost = np.logical_or.accumulate(is_short[:, ::-1], 1)[:, ::-1]
        places = np.argsort(self._order)
        return Served(rates[:, places], is_lost[:, places])
