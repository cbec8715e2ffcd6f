# SPDX-License-Identifier: GPL-3.0-or-later
"""The error-vector magnitude and the received constellation, from bursts of test data.

Both compare with what was sent, so they hold at any SNR, however many decisions are wrong.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks

from ..blocks.burst import burst_receiver
from ..links.graph import Graph, Port
from .bridges import BurstSink
from .known import known_messages
from .modem import Modem

# It keeps the first bursts, then ever fewer, so that a long run takes no more memory.
_THINNING = 16
_MOST_BURSTS = 128
_MOST_VALUES_A_BURST = 1 << 15

Complexes = NDArray[np.complex64]


class Quality(NamedTuple):
    evm: float
    """The root-mean-square error, over that of the signal."""
    user_evms: list[float]
    user_gains_db: list[float]
    """Over the mean. Users differ only if each has an antenna of its own."""
    symbols: Complexes
    """As received, with the channel and the other antennas' symbols taken out."""
    ideal: Complexes
    """What each of those was sent as."""


def _kept_bursts() -> set[int]:
    kept = [0]
    while len(kept) < _MOST_BURSTS:
        kept.append(kept[-1] + 1 + kept[-1] // _THINNING)
    return set(kept)


class QualityMeter:
    """Keeps the start of some bursts, as the synchroniser gives them out."""

    def __init__(self, graph: Graph, modem: Modem, synchroniser: burst_receiver, rx: int) -> None:
        self._modem = modem
        self._rx = rx
        burst, hold = modem.format, modem.format.hold
        links = rx * burst.tx_antennas
        holds = max(1, _MOST_VALUES_A_BURST // (hold * max(rx, burst.tx_antennas) + links))
        self._holds = min(holds, burst.payload_symbols // hold)
        self._wanted = _kept_bursts()
        self._counts = [0] * (rx + 1)
        self._kept: list[list[Complexes]] = [[] for _ in range(rx + 1)]
        self._sequences: list[int] = []

        ports = [Port(synchroniser, number) for number in range(rx + 1)]
        (ports[rx],) = graph.add(blocks.vector_to_stream(8, links), ports[rx:])
        for number, port in enumerate(ports):
            each = links if number == rx else hold
            take = partial(self._take, number, self._holds * each)
            size = burst.payload_symbols // hold * each
            graph.add(BurstSink(graph, size, take, np.complex64, is_numbered=number == 0), [port])

    def _take(self, port: int, size: int, rows: NDArray[Any], sequences: list[int]) -> None:
        for index, row in enumerate(rows):
            if self._counts[port] + index in self._wanted:
                self._kept[port].append(row[:size].copy())
                self._sequences += sequences[index : index + 1]
        self._counts[port] += len(rows)

    def _sent(self, sequences: list[int]) -> Complexes:
        """Return the transmitter's symbols, as (burst, symbol, antenna)."""
        graph, burst = Graph(), self._modem.format
        size = self._holds * burst.hold
        kept: list[list[Complexes]] = [[] for _ in range(burst.tx_antennas)]

        def take(antenna: int, rows: NDArray[Any], _: object) -> None:
            kept[antenna].extend(rows[:, :size].copy())

        antennas = self._modem.symbols(graph, known_messages(graph, self._modem, sequences))
        for antenna, port in enumerate(antennas):
            sink = BurstSink(graph, burst.payload_symbols, partial(take, antenna), np.complex64)
            graph.add(sink, [port])
        graph.run()
        return np.stack(kept, -1)

    def quality(self, counted: int, sequences: range | None = None) -> Quality | None:
        """Measure the first `counted` bursts, or those of them whose numbers are in `sequences`."""
        whole = min(sum(index < counted for index in self._wanted), *map(len, self._kept))
        chosen = [i for i in range(whole) if sequences is None or self._sequences[i] in sequences]
        if not chosen:
            return None
        tx, hold = self._modem.format.tx_antennas, self._modem.format.hold
        *antennas, states = (np.array([kept[i] for i in chosen]) for kept in self._kept)
        # The axes: holds, the symbols of a hold, and antennas.
        heard = np.stack(antennas, -1).reshape(-1, hold, self._rx)
        sent = self._sent([self._sequences[i] for i in chosen]).reshape(-1, hold, tx)
        gains = states.reshape(-1, self._rx, tx)
        error = heard - sent @ gains.transpose(0, 2, 1)

        paths = np.sum(abs(gains) ** 2, 1, keepdims=True)
        powers = np.mean(paths * abs(sent) ** 2, (0, 1))
        error_power = self._rx * np.mean(abs(error) ** 2)
        evm = float(np.sqrt(error_power / powers.sum()))
        users = self._modem.users
        user_evms, user_gains_db = [evm] * users, [0.0] * users
        if self._modem.signal.points is None:
            powers = np.maximum(powers, 1e-12 * powers.max())
            user_evms = np.sqrt(error_power / powers).tolist()
            user_gains_db = (10 * np.log10(powers / powers.mean())).tolist()
        symbols = sent + error @ gains.conj() / np.maximum(paths, 1e-12)
        return Quality(evm, user_evms, user_gains_db, symbols[sent != 0], sent[sent != 0])
