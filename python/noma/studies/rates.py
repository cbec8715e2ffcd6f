# SPDX-License-Identifier: GPL-3.0-or-later
"""Each user's mean rate and outage with Gaussian signals, over draws of a system's channels."""

from collections.abc import Sequence

import numpy as np

from ..links import Downlink
from ..links.system import System, derive_seed
from ..links.systems.uplink import Uplink
from .downlink_rates import DownlinkReceivers
from .receivers import Receivers, Served
from .sampling import Events, Mixtures, Run, search
from .tallies import Mean, RateCounts
from .uplink_rates import UplinkReceivers

# In the units of Receivers.cost. A piece is long beside handing it out, and short beside the
# 200,000 draws that an outage of 1e-3 needs, unless draws are very cheap.
_PIECE_COST = 3e5
_MOST_ENTRIES_A_PIECE = 1 << 21
_SEARCH_DRAWS = 2000


def _receivers_of(system: System, snr_db: float) -> Receivers:
    system.waveform.check_flat("rates")
    if (csi := system.scenario.values.get("csi", "perfect")) != "perfect":
        raise ValueError(f"rates are not built for csi = '{csi}': give its error as csi_error")
    if isinstance(system, Uplink):
        return UplinkReceivers(system, snr_db)
    if isinstance(system, Downlink):
        return DownlinkReceivers(system, snr_db)
    raise ValueError(f"rates are not built for {system.scenario.system_name}")


class Rates:
    """One system at one SNR. Making it raises ValueError if it has no such rates."""

    def __init__(self, system: System, snr_db: float, is_rare: bool) -> None:
        self._users = range(system.users)
        self._receivers = _receivers_of(system, snr_db)
        self._is_rare = is_rare
        self._sources = self._receivers.sources(is_rare)

    @property
    def piece_draws(self) -> int:
        entries = sum(source.entries for source in self._sources.values())
        draws = max(_PIECE_COST / self._receivers.cost, 2 * _SEARCH_DRAWS)
        return max(1, int(min(draws, _MOST_ENTRIES_A_PIECE / entries)))

    def _plain(self, draws: int, seed: int) -> Served:
        matrices = {
            name: source.draw(draws, derive_seed(seed, name))
            for name, source in self._sources.items()
        }
        return self._receivers.serve(matrices, np.random.default_rng(seed))

    def _tilted(self, mixtures: Mixtures, draws: int, seed: int) -> tuple[Run, Sequence[Events]]:
        run = Run.drawn(self._sources, mixtures, draws, seed)
        served = self._receivers.serve(run.matrices, np.random.default_rng(seed))
        outages = []
        for user in self._users:
            lost = np.flatnonzero(served.is_lost[:, user]).astype(np.int64)
            names = self._receivers.sources_of(user + 1)
            outages.append(Events(names, np.ones(len(lost)), lost, lost, draws, draws))
        return run, outages

    def piece(
        self, draws: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[RateCounts], Mixtures | None]:
        """Make this many draws. Rates are always from the true law, which suits a mean best."""
        served = self._plain(draws, seed)
        if self._is_rare:
            searched = min(_SEARCH_DRAWS, 8 * draws)
            mixtures = mixtures or search(
                self._sources, lambda own, seed: self._tilted(own, searched, seed), seed
            )
            run, kinds = self._tilted(mixtures, draws, seed)
            outages = [(len(events.sizes), run.mean(events)) for events in kinds]
        else:
            counts = served.is_lost.sum(0).tolist()
            outages = [(count, Mean.of(np.ones(count), draws, draws, 1.0)) for count in counts]
        return [
            RateCounts(draws, count, Mean.of(served.rates[:, user], draws, draws), outage)
            for user, (count, outage) in enumerate(outages)
        ], mixtures
