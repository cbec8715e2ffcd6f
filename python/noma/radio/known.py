# SPDX-License-Identifier: GPL-3.0-or-later
"""Test data, which a receiver knows from a burst's number alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from ..links.graph import Graph, Port
from .bridges import Burst, BurstSource
from .modem import Modem


def known_bits(user: int, sequence: int, bits: int) -> NDArray[np.uint8]:
    return _native.draw_bits(0, user - 1, sequence * bits, bits)


def wrong_bits(user: int, sequence: int, heard: NDArray[Any]) -> NDArray[np.bool_]:
    return np.not_equal(heard, known_bits(user, sequence, len(heard)))


def known_messages(graph: Graph, modem: Modem, sequences: range | list[int]) -> list[Port]:
    """Wire a source of each user's bits, for the bursts with these numbers."""
    remaining = iter(sequences)

    def fetch() -> Burst:
        sequence = next(remaining)
        sizes = enumerate(modem.message_bits, 1)
        return Burst([known_bits(user, sequence, bits) for user, bits in sizes], sequence)

    return graph.add(BurstSource(graph, modem.message_bits, fetch), outputs=modem.users)
