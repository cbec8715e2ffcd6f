# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing among the ways to read a file, by decoding a little of each.

Headers alone can pass under a wrong type: unsigned bytes that are read as signed are a
hard-limited copy of the signal. So the payloads' CRCs decide, and then the SNR.
"""

import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..links.graph import Graph
from .bridges import BurstSink
from .modem import Modem
from .packets import PacketCodec
from .recordings.samples import Samples
from .recordings.stream import Recording
from .resampling import Resampling
from .sample_blocks import SampleReader

_LEAST_PIECES = 4
# A few bursts settle it.
_ENOUGH_BURSTS = 8


class Score(NamedTuple):
    """Greater is better, field by field."""

    passed: int = 0
    has_found: bool = False
    snr_db: float = 0
    foreign: int = 0


def _score(
    pieces: Iterator[Samples | None], channels: int, rate: Resampling, modem: Modem
) -> Score:
    graph, codec = Graph(), PacketCodec(1, modem.message_bits[0])
    passed: list[bool] = []
    antennas = graph.add(SampleReader(graph, pieces, channels), outputs=channels)
    synchroniser, messages = modem.receiver(graph, rate.connect(graph, antennas), [1])
    sink = BurstSink(
        graph, modem.message_bits[0], lambda rows, _: passed.extend(map(bool, codec.decode(rows)))
    )
    graph.add(sink, [messages[1]])
    graph.run(lambda: len(passed) >= _ENOUGH_BURSTS)
    status = synchroniser.status()
    return Score(sum(passed[:_ENOUGH_BURSTS]), status.found > 0, status.snr_db, status.foreign)


class _Window:
    """The start of a recording, as far as some number of pieces."""

    def __init__(self, recording: Recording, pieces: int) -> None:
        self._recording = recording
        self._pieces = pieces
        self.has_ended = False

    def __iter__(self) -> Iterator[Samples | None]:
        samples = self._recording.samples()
        yield from itertools.islice(samples, self._pieces)
        self.has_ended = next(samples, self) is self


def choose(
    readings: Sequence[Recording], modem: Modem, rate_of: Callable[[Recording], Resampling]
) -> Recording:
    """Return the best, or the first if none has a burst. Each is read for longer and longer."""
    if len(readings) == 1:
        return readings[0]
    pieces = _LEAST_PIECES
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the one that is chosen will warn again
        while True:
            scores, windows = [], [_Window(reading, pieces) for reading in readings]
            for reading, window in zip(readings, windows, strict=True):
                rate = rate_of(reading)
                working = modem.at(rate.samples_per_symbol)
                scores.append(_score(iter(window), reading.channels, rate, working))
            best = max(range(len(readings)), key=scores.__getitem__)
            if scores[best] != Score() or all(window.has_ended for window in windows):
                return readings[best]
            pieces *= 4
