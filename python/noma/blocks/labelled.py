# SPDX-License-Identifier: GPL-3.0-or-later
"""The mapper and the detector of any labelled constellation."""

from typing import Any

from .. import _checks, _native
from ..channel import MAX_HOLD
from ..detection import detector_options
from ..mapping.constellation import MAX_ANTENNAS, Constellation, check_codes
from ._codes import Codes, parsed_codes


class mapper(_native.mapper):
    """A stream of code bits for each user in, a stream of symbols for each antenna out.

    `codes` (one for all users, or a list) only pad each word to whole symbols.
    `set_constellation` moves the points while it runs.
    """

    def __init__(self, constellation: Constellation, codes: Codes = None) -> None:
        users = _checks.instance("constellation", constellation, Constellation).users
        super().__init__(constellation, check_codes(parsed_codes(codes), users))


class detector(_native.detector):
    """A stream for each receive antenna and the channel state in, one user's LLRs out.

    With no state connected, every gain is 1. `set_constellation` and `set_noise_power`
    work while it runs; the order of cancellation stays as it was built.

    user: counted from 1.
    codes: as given to the mapper.
    rx_antennas, hold: as given to the channel.
    noise_power: used until a `noise_power` tag arrives.
    receiver: "codeword-sic" decodes and subtracts each stronger user, and marginalises
        over any frame that fails; with no `codes` it is "joint-ml", which cancels nothing.
        "symbol-sic" takes the stronger users' bits from the nearest point of the whole
        constellation. "classic-sic" decides each on its own constellation, and counts
        weaker users as Gaussian noise. "genie-sic" does so too, but cancels the true
        symbols: after the state, it has an input for each user's bits, as the mapper has.
    combining: "mrc", or "sum" for no weights.
    max_log: use the nearest points alone, not the exact sums.
    algorithm, max_iterations, list_size: for the decoders of "codeword-sic", and of a
        multilevel code's levels, each of whose LLRs are given the decoded levels before it.
    """

    def __init__(
        self, constellation: Constellation, user: int = 1, codes: Codes = None, **options: Any
    ) -> None:
        checked = detector_options(constellation, user, parsed_codes(codes), **options)
        super().__init__(constellation, checked)


class combiner(_native.combiner):
    """A detector's inputs in, each symbol's maximum-ratio estimate out, for plots.

    It is for one transmit antenna.
    """

    def __init__(self, rx_antennas: int = 1, hold: int = 1) -> None:
        super().__init__(
            _checks.integer("rx_antennas", rx_antennas, 1, MAX_ANTENNAS),
            _checks.integer("hold", hold, 1, MAX_HOLD),
        )
