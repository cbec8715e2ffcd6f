# SPDX-License-Identifier: GPL-3.0-or-later
"""How a system describes itself to a study that draws its channels."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..mapping import Constellation


class Fade(NamedTuple):
    """A channel that a user's errors depend on, and whose matrices a study may choose."""

    name: str
    law: Mapping[str, Any]
    """As `mimo_channel`'s arguments, with its `snr_db`."""
    points: Constellation
    """What crosses it."""
    code_rate: float
    """The highest of any word that it carries; 1 with no code."""


class Exposure(NamedTuple):
    """Which draws one user's frames meet. Lengths are in data symbols."""

    fades: Sequence[Fade]
    hold: int
    frame: float
    bits_per_symbol: int
    cancelled_words: Sequence[float] = ()
    """The length of each word that it decodes to cancel, the first to be decoded first."""


class Stack(NamedTuple):
    """Users whose signals are added, from the last to be decoded to the first."""

    users: Sequence[int]
    powers: Sequence[float]
    """Over the nominal power in their part of the band."""
    share: float
    """Their part of the complex channel uses."""
    antenna_user: int | None = None
    """Whose message also chooses the transmit antenna."""
