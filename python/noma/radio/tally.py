# SPDX-License-Identifier: GPL-3.0-or-later
"""Counting the errors in bursts of test data."""

import threading
from collections import deque
from collections.abc import Mapping
from dataclasses import astuple
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..blocks.burst import burst_receiver
from ..blocks.measure import Counts
from ..links.graph import Graph, Port
from .bridges import BurstSink
from .known import wrong_bits
from .modem import Modem
from .packets import PacketCodec


class Limits(NamedTuple):
    """When to stop counting. Missed bursts count too."""

    bursts: int
    errors: int | None = None
    """Frame errors, for every user."""
    first: int | None = None
    """The number of the first burst sent, if that is known. Others' bursts are then ignored."""


def _as_a_group(frames: int, bits: int, bit_errors: int, frame_errors: int) -> Counts:
    """A burst's frames share its fade and its synchronisation, so their errors come together."""
    return Counts(frames, bits, bit_errors, frame_errors, 1, bit_errors**2, frame_errors**2)


class Tally:
    """Counts whole bursts in order, so that where it stops depends on the samples alone.

    A missed burst counts in `users` as a guess would: every frame wrong, and half the bits.
    """

    def __init__(
        self,
        graph: Graph,
        modem: Modem,
        synchroniser: burst_receiver,
        messages: Mapping[int, Port],
        limits: Limits,
    ) -> None:
        self._modem = modem
        self._limits = limits
        self._frame_bits = modem.scenario.system.message_bits
        self._codecs = [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
        self._lock = threading.Lock()
        self._errors: list[deque[Counts]] = [deque() for _ in range(modem.users)]
        self._heard: deque[tuple[int, float]] = deque()  # each burst's number and SNR
        self._next = limits.first
        self._snr_sum = 0.0
        self.users = [Counts()] * modem.users
        self.found_users = [Counts()] * modem.users
        """Of the bursts that were found, each as one frame."""
        self.found = self.missed = self.seen = 0

        for user, bits in enumerate(modem.message_bits, 1):
            sink = BurstSink(graph, bits, partial(self._take_bits, user), is_numbered=True)
            graph.add(sink, [messages[user]])
        self._symbols = BurstSink(
            graph, modem.format.payload_symbols, self._take_symbols, np.complex64, is_numbered=True
        )
        graph.add(self._symbols, [Port(synchroniser)])

    @property
    def snr_db(self) -> float | None:
        """The mean of the SNRs, as ratios, of the bursts that were found."""
        return float(10 * np.log10(self._snr_sum / self.found)) if self.found else None

    @property
    def is_finished(self) -> bool:
        errors = self._limits.errors
        if errors and self.found and all(user.frame_errors >= errors for user in self.users):
            return True
        return self.found + self.missed >= self._limits.bursts

    def _take_bits(self, user: int, rows: NDArray[Any], sequences: list[int]) -> None:
        size = self._frame_bits[user - 1]
        for row, sequence in zip(rows, sequences, strict=True):
            wrong = wrong_bits(user, sequence, row)
            frames = wrong[: len(row) // size * size].reshape(-1, size).sum(1)
            if frames.all() and self._codecs[user - 1].decode(row[None])[0]:
                raise ValueError("the bursts carry a file, and not the known data of tx --test")
            counts = (
                len(frames),
                frames.size * size,
                int(frames.sum()),
                int(np.count_nonzero(frames)),
            )
            self._errors[user - 1].append(_as_a_group(*counts))
        self._count()

    def _take_symbols(self, rows: NDArray[Any], sequences: list[int]) -> None:
        noise_powers = self._symbols.tag_values("noise_power", rows.size)
        errors = self._symbols.tag_values("estimate_error", rows.size) or [0] * len(rows)
        snrs = (1 / (power - error) for power, error in zip(noise_powers, errors, strict=True))
        self._heard.extend(zip(sequences, snrs, strict=True))
        self._count()

    def _count(self) -> None:
        with self._lock:
            while self._heard and all(self._errors):
                sequence, snr = self._heard.popleft()
                self._add(sequence, snr, [errors.popleft() for errors in self._errors])
                self.seen += 1

    def _add(self, sequence: int, snr: float, users: list[Counts]) -> None:
        first = self._limits.first
        if first is not None and not first <= sequence < first + self._limits.bursts:
            return
        self.miss(0 if self._next is None else sequence - self._next)
        self._next = sequence + 1
        if self.is_finished:
            return
        self.found += 1
        self._snr_sum += snr
        for index, counts in enumerate(users):
            self.users[index] += counts
            is_wrong = int(counts.bit_errors > 0)
            self.found_users[index] += _as_a_group(1, counts.bits, counts.bit_errors, is_wrong)

    def miss(self, bursts: int) -> None:
        """Count bursts that were sent and not found, as far as the limit."""
        bursts = (
            0 if self.is_finished else min(bursts, self._limits.bursts - self.found - self.missed)
        )
        if bursts <= 0:
            return
        self.missed += bursts
        for index, size in enumerate(self._frame_bits):
            frames = self._modem.message_bits[index] // size
            one = _as_a_group(frames, frames * size, frames * size // 2, frames)
            self.users[index] += Counts(*(bursts * count for count in astuple(one)))
