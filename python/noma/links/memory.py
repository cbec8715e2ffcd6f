# SPDX-License-Identifier: GPL-3.0-or-later
"""How long a link's errors stay together, which sets how far its counts can be trusted."""

import math
from typing import NamedTuple

# Jakes' correlation dies away so slowly that groups two periods long still share some. It
# is up to this much of the variance; benchmarks/intervals.py sets it.
DOPPLER_OVERLAP = 1.35
# The same where a draw of the channel can straddle two groups, and spoil a frame in each.
_STRADDLING_OVERLAP = 1.6


class Memory(NamedTuple):
    group_frames: int
    """How many frames outlast it."""
    event_frames: float
    """How many frames one draw of the channel, or one failed word, can reach."""
    doppler_frames: float
    """How many a fade can reach under Doppler, if fades are common. Rare ones are shorter."""
    overlap: float
    """The variance of a count, over what it would be if the groups were independent."""


class Coherence(NamedTuple):
    """What lasts in a link, in symbols."""

    hold: float = 1
    """A draw of the channel, or an estimate of it."""
    doppler: float = 0
    word: float = 0
    """The longest codeword that a user decodes or cancels."""

    def memory(self, frame_symbols: float) -> Memory:
        doppler_span = 2 / self.doppler if self.doppler else 0
        span = max(self.hold, doppler_span, self.word)
        frames = min(math.ceil(span / math.ceil(frame_symbols)), 1 << 30)
        group = frames * frame_symbols
        overlap = DOPPLER_OVERLAP if self.doppler else 1.0
        for length in (self.hold, self.word):
            if length > 1 and group % length:
                overlap = max(overlap, 1 + (_STRADDLING_OVERLAP - 1) * min(1, length / group))
        event = max(self.hold, self.word)
        return Memory(frames, event / frame_symbols, doppler_span / frame_symbols, overlap)
