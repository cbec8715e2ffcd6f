# SPDX-License-Identifier: GPL-3.0-or-later
"""A link's errors, on channels that are drawn badly more often, and weighted back.

The flowgraph is the plain link's. Only the channel blocks' matrices are chosen.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..blocks.measure import Counts, error_counter, random_bits
from ..links.draws import Exposure
from ..links.graph import Graph
from ..links.system import System
from .sampling import SEARCH_ROUNDS, Events, Indices, Mixtures, Run, search
from .sources import Source, tilts_of
from .tallies import Mean, WeightedCounts

# Frames that straddle draws depend on their neighbours'. Groups this long hardly do.
_DRAWS_A_STRADDLED_GROUP = 32
# A round of the search has this many draws, or symbols, for each hop.
_SEARCH_DRAWS = 512
_SEARCH_SYMBOLS = 1 << 16
_MOST_ENTRIES_A_PIECE = 1 << 21
# Past this, float samples cannot tell two antennas' faded difference from their sum's rounding.
_MOST_SNR_DB_FOR_ANTENNAS = 60


class _Seen(NamedTuple):
    """One user's part of a run."""

    counts: Counts
    by_bit: Events
    by_frame: Events | None


def _draws_met(exposure: Exposure, frames: Indices) -> tuple[Indices, Indices]:
    """Return the first and the last draw that each of these frames depends on."""
    start, end = frames * exposure.frame, (frames + 1) * exposure.frame
    for word in reversed(exposure.cancelled_words):
        start, end = np.floor(start / word + 1e-6) * word, np.ceil(end / word - 1e-6) * word
    first, stop = np.floor(start / exposure.hold + 1e-6), np.ceil(end / exposure.hold - 1e-6)
    return first.astype(np.int64), stop.astype(np.int64) - 1


class RareErrors:
    """One system at one SNR. Making it raises ValueError if its errors cannot be sampled so."""

    def __init__(self, system: System, snr_db: float) -> None:
        system.check_link()
        self._system = system
        self._snr_db = snr_db
        self._exposures = system.exposures(snr_db)
        self._is_coded = any(system.codes)
        combining = system.scenario.values.get("combining", "mrc")
        fades = [fade for exposure in self._exposures for fade in exposure.fades]
        for fade in fades:
            if fade.law["tx_antennas"] > 1 and fade.law["snr_db"] > _MOST_SNR_DB_FOR_ANTENNAS:
                raise ValueError(
                    "rare errors on several transmit antennas need an SNR of at most "
                    f"{_MOST_SNR_DB_FOR_ANTENNAS} dB, and {fade.name} has {fade.law['snr_db']:.4g}"
                )
        self._sources = {fade.name: Source(fade.law, tilts_of(fade, combining)) for fade in fades}
        self._hold = self._exposures[0].hold
        self._draws_a_frame = max(exposure.frame for exposure in self._exposures) / self._hold

    def piece_frames(self, usual: int) -> int:
        """Return a piece's frames: enough for a search, and few enough to hold their draws."""
        entries = sum(source.entries for source in self._sources.values())
        least, most = 4 * _SEARCH_DRAWS, _MOST_ENTRIES_A_PIECE / entries
        draws = min(max(usual * self._draws_a_frame, least), most)
        return max(1, round(draws / self._draws_a_frame))

    def _draws_for(self, frames: int) -> int:
        sent = self._system.plan([frames] * self._system.users).sent_frames
        lasts = (
            _draws_met(own, np.array([count]))[1]
            for own, count in zip(self._exposures, sent, strict=True)
        )
        return 1 + int(max(last[0] for last in lasts))

    def _cell_bits(self, user: int) -> int:
        """Return the most bits that lie in one frame and, with no code, in one draw."""
        frame_bits, exposure = self._system.message_bits[user], self._exposures[user]
        if self._is_coded:
            return frame_bits
        return math.gcd(frame_bits, exposure.hold * exposure.bits_per_symbol)

    def _seen(self, user: int, frames: int, cells: Indices, errors: Indices) -> _Seen:
        exposure, frame_bits = self._exposures[user], self._system.message_bits[user]
        names, bits = [fade.name for fade in exposure.fades], frames * frame_bits
        failed, places = np.unique(cells * self._cell_bits(user) // frame_bits, return_inverse=True)
        counts = Counts(frames, bits, int(errors.sum()), len(failed))

        first, last = _draws_met(exposure, np.arange(frames))
        draws, most = int(last[-1]) + 1, int((last - first).max()) + 1
        group = 1 if most == 1 else _DRAWS_A_STRADDLED_GROUP
        by_frame = Events(
            names, np.ones(len(failed)), first[failed], last[failed], frames, draws, group, most
        )
        if self._is_coded:
            sizes = np.bincount(places, errors, len(failed)).astype(float)
            return _Seen(counts, replace(by_frame, sizes=sizes, trials=bits), by_frame)

        own = cells * self._cell_bits(user) // (exposure.hold * exposure.bits_per_symbol)
        met, places = np.unique(own, return_inverse=True)
        by_bit = Events(
            names, np.bincount(places, errors, len(met)).astype(float), met, met, bits, draws
        )
        return _Seen(counts, by_bit, by_frame if self._system.scenario["hold"] == "frame" else None)

    def _run(self, mixtures: Mixtures, frames: int, seed: int) -> tuple[Run, list[_Seen]]:
        system, graph = self._system, Graph()
        plan = system.plan([frames] * system.users)
        run = Run.drawn(self._sources, mixtures, self._draws_for(frames), seed)
        messages = [
            graph.add(random_bits(seed, user + 1, plan.sent_frames[user] * size))[0]
            for user, size in enumerate(system.message_bits)
        ]
        deliveries = system.connect_through(run.matrices, graph, messages, self._snr_db, seed)
        counters, wanted = [], []
        for user, delivery in enumerate(deliveries):
            cell = self._cell_bits(user)
            wanted.append(plan.counted_frames[user] * system.message_bits[user] // cell)
            counters.append(error_counter(cell, system.codes[user] is None, wanted[-1], 1 << 30))
            counters[-1]._keep_failures()
            graph.add(counters[-1], [messages[user], delivery.message])
        graph.allow_leftovers()  # the plan sends more than it counts
        graph.run(threads=False)
        if [counter.counts().frames for counter in counters] != wanted:
            raise RuntimeError("the flowgraph ended before its last frame")
        return run, [
            self._seen(
                user,
                plan.counted_frames[user],
                *counter._failures().astype(np.int64).reshape(-1, 2).T,
            )
            for user, counter in enumerate(counters)
        ]

    def _search_frames(self, first_frames: int) -> int:
        draws = max(_SEARCH_DRAWS, _SEARCH_SYMBOLS // self._hold)
        frames = min(math.ceil(draws / self._draws_a_frame), 4 * first_frames)
        return frames * len(self._exposures[0].fades)

    def _search(self, frames: int, seed: int) -> Mixtures:
        def trial(mixtures: Mixtures, seed: int) -> tuple[Run, Sequence[Events]]:
            run, users = self._run(mixtures, frames, seed)
            return run, [kind for seen in users for kind in (seen.by_bit, seen.by_frame) if kind]

        return search(self._sources, trial, seed)

    def piece(
        self, frames: int, seed: int, mixtures: Mixtures | None
    ) -> tuple[list[WeightedCounts], Mixtures]:
        """Run `frames` frames. With no `mixtures`, search for them first."""
        searched = 0
        if mixtures is None:
            mixtures = self._search(self._search_frames(frames), seed)
            searched = SEARCH_ROUNDS * self._search_frames(frames)
        run, users = self._run(mixtures, frames, seed)
        tallies = []
        for counts, by_bit, by_frame in users:
            means = run.mean(by_bit), run.mean(by_frame) if by_frame else Mean()
            plain = counts.frames, counts.bits, counts.bit_errors, counts.frame_errors
            tallies.append(WeightedCounts(*plain, searched, *means))
        return tallies, mixtures
