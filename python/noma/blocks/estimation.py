# SPDX-License-Identifier: GPL-3.0-or-later
"""Pilots and channel estimation."""

from typing import Any

from .. import _native
from ..estimation import check_layout, estimator_options
from ..mapping import Constellation


class pilot_inserter(_native.pilot_inserter):
    """Puts `pilots` pilots (8 for each antenna by default) before each `interval` symbols.

    Pilot i is a 1 on antenna i mod `tx_antennas`.
    """

    def __init__(
        self, tx_antennas: int = 1, interval: int = 1024, pilots: int | None = None
    ) -> None:
        super().__init__(*check_layout(tx_antennas, interval, pilots))


class channel_estimator(_native.channel_estimator):
    """Antennas with pilots in. Antennas without them, then the channel state, out.

    The state has one matrix for each `interval`, which is the detector's `hold`.

    pilots: as given to `pilot_inserter`.
    rx_antennas: the number of inputs.
    method: "pilots" uses them alone. "ijcedd" estimates again from the interval's
        decisions, and "ijcedd-vbl" does so `block` symbols at a time. "soft" uses each
        symbol's probabilities.
    rounds: of estimating again; 10 for "soft" and 3 for the others by default.
    doppler: above 0, earlier intervals count too, fading at the rate that suits it.
    noise_power: used until a `noise_power` tag arrives.
    """

    def __init__(self, constellation: Constellation, interval: int = 1024, **options: Any) -> None:
        super().__init__(constellation, estimator_options(constellation, interval, **options))
