# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending test data through one radio to itself, and counting errors."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import gr

from .. import _checks
from ..blocks.burst import BurstStatus
from ..blocks.channel import mimo_channel
from ..blocks.measure import Counts
from ..channel import MAX_HOLD
from ..links import Scenario
from ..links.graph import Graph, Port
from . import devices
from .known import known_messages
from .measuring import Measurement, Meter
from .modem import Modem
from .sending import MAX_BURSTS
from .sinks import Sink, open_sink
from .sources import Source, open_source
from .tally import Limits
from .tuning import Tuning

SIMULATED = "sim"
# After the radio has sent its last burst, how long that may take to come back.
_SETTLE_SECONDS = 2
# With a limit on errors, it gives up once this many have left and none has been found.
_HOPELESS_BURSTS = 100

Progress = Callable[[BurstStatus, float], None]
"""Takes the status and the sample rate."""


@dataclass(frozen=True)
class Bench:
    """`device` is `soapy:ARGS`, `uhd:ARGS`, or `sim` for a simulated one at `snr_db`."""

    device: str
    sending: Tuning
    hearing: Tuning
    snr_db: float = 17
    seed: int = 0

    def __post_init__(self) -> None:
        kind = self.device.partition(":")[0]
        _checks.choice("the kind of device", kind, (*devices.KINDS, SIMULATED))

    @property
    def is_simulated(self) -> bool:
        return self.device.startswith(SIMULATED)


@dataclass(frozen=True)
class LoopbackResult:
    measurement: Measurement
    users: list[Counts]
    """Of the bursts that were found, each counted as one frame."""
    gain_db: float | None
    """The transmitter's, as it was read back."""


class _CarrierOffset(gr.sync_block):
    """The stock rotator's rounding depends on the scheduler, and would change a seed's counts."""

    _PERIOD = 628
    _TURNS = np.exp(2j * np.pi * np.arange(_PERIOD) / _PERIOD)

    def __init__(self) -> None:
        super().__init__("carrier_offset", [np.complex64], [np.complex64])

    def work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        count = len(outputs[0])
        turns = np.resize(np.roll(self._TURNS, -(self.nitems_read(0) % self._PERIOD)), count)
        outputs[0][:] = inputs[0][:count] * turns  # in doubles, and rounded once
        return count


def _simulate(graph: Graph, antennas: Sequence[Port], modem: Modem, bench: Bench) -> list[Port]:
    """A fixed channel and a carrier offset, with `snr_db` after the matched filter."""
    rx = bench.hearing.channels or modem.usual_rx_antennas
    sight = np.exp(2j * np.pi * np.random.default_rng(0).random((rx, len(antennas))))
    signal_db = 10 * math.log10(antennas[0].block.gain() ** 2 / modem.format.band_share)
    channel = mimo_channel(
        len(antennas),
        rx,
        bench.snr_db - signal_db,
        math.inf,
        hold=MAX_HOLD,
        seed=bench.seed,
        line_of_sight=sight,
    )
    heard = graph.add(channel, antennas, rx)
    return [graph.add(_CarrierOffset(), [port])[0] for port in heard]


class _Run:
    def __init__(self, stack: ExitStack, scenario: Scenario, bench: Bench, limits: Limits) -> None:
        # One radio rounds both rates alike, so only their ratio to the symbols matters.
        modem, sending = Modem(scenario).for_sending(bench.sending)
        sending = replace(sending, symbol_rate=None)
        hearing = replace(
            bench.hearing,
            samples_per_symbol=sending.samples_per_symbol,
            oversampling=sending.oversampling,
            symbol_rate=None,
        )
        if not hearing.states_sample_rate and sending.oversampling:
            hearing = replace(hearing, sample_rate=float(sending.sample_rate))
        first = limits.first or 0
        self.graph = graph = Graph()
        self._limits = limits
        messages = known_messages(graph, modem, range(first, first + limits.bursts))
        self.sink: Sink | None = None
        if bench.is_simulated:
            antennas = modem.transmitter(graph, messages)
            self._transmitter = antennas[0].block
            heard = _simulate(graph, antennas, modem, bench)
            self._source = Source(graph, float(hearing.sample_rate), hearing, modem)
            self._source.listen(heard)
        else:
            self._source = open_source(graph, stack, bench.device, hearing, modem)
            self.sink = open_sink(graph, stack, bench.device, sending, modem, messages)
            self.sink.watch()
        self.meter = Meter(graph, self._source, limits)
        self._has_left = False
        self._last_news = time.monotonic()
        self.has_given_up = False

    def _bursts_on_the_air(self) -> int:
        if self.sink is None:
            return int(self._transmitter.bursts_sent())
        return self.sink.bursts - devices.DEEPEST_QUEUE // self.sink.burst_samples

    def tick(self, progress: Progress) -> bool:
        status, tally = self.meter.status(), self.meter.tally
        progress(status, self._source.sample_rate)
        if self._limits.errors and not status.found:
            self.has_given_up = self._bursts_on_the_air() > _HOPELESS_BURSTS
        if tally.is_finished or self.has_given_up:
            return True
        if self.sink and self.sink.has_taken_all and not self._has_left:
            self.sink.finish()
            self._has_left = True
            self._last_news = time.monotonic()
        if not self._has_left or tally.seen < status.found:
            self._last_news = time.monotonic()
        return time.monotonic() - self._last_news > _SETTLE_SECONDS


def loopback(
    scenario: Scenario, bench: Bench, limits: Limits, progress: Progress
) -> LoopbackResult:
    """Send bursts until the limits are met by those that have come back, or been missed."""
    bursts = _checks.integer("bursts", limits.bursts, 1, MAX_BURSTS)
    limits = Limits(bursts, limits.errors, limits.first or 0)
    with ExitStack() as stack:
        run = _Run(stack, scenario, bench, limits)
        run.graph.run(lambda: run.tick(progress))
    tally = run.meter.tally
    tally.miss(_HOPELESS_BURSTS if run.has_given_up else bursts)
    gain_db = run.sink.settings.gain if run.sink and run.sink.settings else None
    return LoopbackResult(run.meter.result(), tally.found_users, gain_db)
