# SPDX-License-Identifier: GPL-3.0-or-later
"""Measuring a link by bursts of test data."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

from .. import _checks, _files
from ..blocks.burst import BurstStatus
from ..blocks.measure import Counts
from ..links import Scenario
from ..links.graph import Graph
from .modem import Modem
from .patience import Patience
from .quality import Quality, QualityMeter
from .sending import MAX_BURSTS
from .sources import Source, open_source
from .tally import Limits, Tally
from .tuning import Tuning

_DEFAULT = Tuning()


@dataclass(frozen=True)
class UserMeasurement:
    counts: Counts
    """A missed burst counts as a guess would: every frame wrong, and half the bits."""
    snr_db: float | None
    evm: float | None


@dataclass(frozen=True)
class Measurement:
    status: BurstStatus
    found: int
    missed: int
    """These two are the bursts that are counted."""
    snr_db: float | None
    """At one antenna, as `link` takes it. None if no burst was found."""
    users: list[UserMeasurement]
    sample_rate: float
    is_inverted: bool
    seen: str
    """What the source held, in words, if no burst was found, or if it was clipped."""
    quality: Quality | None = field(repr=False)


class Meter:
    """Every user's receiver on a source, with the counting behind them."""

    def __init__(self, graph: Graph, source: Source, limits: Limits) -> None:
        modem = source.modem
        self._source = source
        self._limits = limits
        users = range(1, modem.users + 1)
        self._synchroniser, messages = modem.receiver(graph, source.antennas, users)
        self.tally = Tally(graph, modem, self._synchroniser, messages, limits)
        self._quality = QualityMeter(graph, modem, self._synchroniser, len(source.antennas))

    def status(self) -> BurstStatus:
        return self._source.status(self._synchroniser)

    def result(self) -> Measurement:
        tally, first = self.tally, self._limits.first
        if first is None:
            quality = self._quality.quality(tally.found)
        else:
            counted = range(first, first + tally.found + tally.missed)
            quality = self._quality.quality(tally.seen, counted)
        users = []
        for index, counts in enumerate(tally.users):
            if quality and tally.snr_db is not None:
                snr_db = tally.snr_db + quality.user_gains_db[index]
                users.append(UserMeasurement(counts, snr_db, quality.user_evms[index]))
            else:
                users.append(UserMeasurement(counts, tally.snr_db, None))
        return Measurement(
            status=self.status(),
            found=tally.found,
            missed=tally.missed,
            snr_db=tally.snr_db,
            users=users,
            sample_rate=self._source.sample_rate,
            is_inverted=self._synchroniser.is_inverted(),
            seen=self._source.survey.clipping() if tally.found else self._source.describe(),
            quality=quality,
        )


def receive_test(
    scenario: Scenario | _files.PathLike,
    source: _files.PathLike,
    tuning: Tuning = _DEFAULT,
    bursts: int | None = None,
    timeout: float = 10,
    progress: Callable[[BurstStatus, float], None] = lambda status, sample_rate: None,
) -> Measurement:
    """Count every user's errors in what `transmit_test` sent, from the first burst found.

    It stops after `bursts`, at a recording's end, `timeout` seconds after a radio's last
    burst, or at Ctrl-C.
    """
    modem, graph = Modem(scenario, tuning.samples_per_symbol), Graph()
    limit = MAX_BURSTS if bursts is None else _checks.integer("bursts", bursts, 1, MAX_BURSTS)
    patience = Patience(timeout)
    with ExitStack() as stack:
        opened = open_source(graph, stack, os.fspath(source), tuning, modem)
        meter = Meter(graph, opened, Limits(limit))

        def tick() -> bool:
            status = meter.status()
            progress(status, opened.sample_rate)
            if not opened.is_live:
                return meter.tally.is_finished
            is_quiet = patience.has_run_out(opened, status, meter.tally.seen)
            return meter.tally.is_finished or is_quiet or modem.mismatch(status) is not None

        with suppress(KeyboardInterrupt):
            graph.run(tick)
    if cause := modem.mismatch(meter.status()):
        raise ValueError(cause)
    return meter.result()
