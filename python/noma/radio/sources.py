# SPDX-License-Identifier: GPL-3.0-or-later
"""Where samples come from, by name."""

import itertools
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from ..blocks.burst import BurstStatus, burst_receiver
from ..links.graph import Graph, Port
from . import devices, trial
from .modem import Modem
from .recordings.opening import readings
from .recordings.samples import Samples
from .recordings.stream import Recording
from .resampling import Resampling
from .sample_blocks import SampleReader, SampleWriter
from .survey import Survey
from .tuning import Tuning

FORMS = "a recording, - for standard input, soapy:ARGS, uhd:ARGS or zmq:tcp://HOST:PORT"

_log = logging.getLogger("gnuradio.noma")


class Source:
    """`antennas` are at the samples per symbol of `modem`. `sample_rate` is the source's own."""

    is_live = False
    endings: Callable[[], int]
    """How many transmissions are known to have ended."""

    def __init__(self, graph: Graph, sample_rate: float, tuning: Tuning, modem: Modem) -> None:
        self._graph = graph
        self._rate = modem.resampling(sample_rate, tuning)
        self.sample_rate = sample_rate
        self.modem = modem.at(self._rate.samples_per_symbol)
        self.antennas: Sequence[Port] = []
        self.survey = Survey(sample_rate)
        self.endings = lambda: 0

    def read(self, pieces: Iterator[Samples | None], channels: int) -> None:
        """Take its samples from Python."""

        def surveyed() -> Iterator[Samples | None]:
            for piece in pieces:
                if piece is not None:
                    self.survey.take(piece[:, 0])
                yield piece

        raw = self._graph.add(SampleReader(self._graph, surveyed(), channels), outputs=channels)
        self.antennas = self._rate.connect(self._graph, raw)

    def listen(self, raw: Sequence[Port]) -> None:
        """Take its samples from a block, such as a radio's."""
        self.antennas = self._rate.connect(self._graph, raw)
        watcher = SampleWriter(self._graph, lambda rows: self.survey.take(rows[:, 0]), 1)
        self._graph.add(watcher, raw[:1])

    def status(self, synchroniser: burst_receiver) -> BurstStatus:
        """Return its status, with the carrier offset in cycles for each of the source's samples."""
        status = synchroniser.status()
        return status._replace(carrier_offset=status.carrier_offset * self._rate.scale)

    def describe(self) -> str:
        """Say what has been seen."""
        working_rate = self.sample_rate * self._rate.scale
        bursts = self.modem.format
        return self.survey.describe(
            bursts.band_share * working_rate, bursts.max_carrier_offset * working_rate
        )


def _sample_rate_of(recording: Recording, tuning: Tuning) -> float:
    if recording.sample_rate is None or tuning.states_sample_rate:
        return float(tuning.sample_rate)
    return recording.sample_rate


def _flushed(recording: Recording, rate: Resampling) -> Iterator[Samples | None]:
    zeros = np.zeros((rate.flush_samples, recording.channels), np.complex64)
    return itertools.chain(recording.samples(), [zeros])


def _from_recording(
    graph: Graph, stack: ExitStack, name: str, tuning: Tuning, modem: Modem
) -> Source:
    def rate_of(recording: Recording) -> Resampling:
        return modem.resampling(_sample_rate_of(recording, tuning), tuning)

    recording = trial.choose(readings(stack, name, tuning.format), modem, rate_of)
    if recording.choice:
        _log.info("%s is read as %s", name, recording.choice)
    if tuning.channels not in (None, recording.channels):
        raise ValueError(f"{name} has {recording.channels} channels, not {tuning.channels}")
    sample_rate = _sample_rate_of(recording, tuning)
    if abs((recording.sample_rate or sample_rate) - sample_rate) >= 1:
        warnings.warn(
            f"{name} states a sample rate of {recording.sample_rate:.10g}, "
            f"and {sample_rate:.10g} is used as asked",
            stacklevel=1,
        )
    source = Source(graph, sample_rate, tuning, modem)
    source.read(_flushed(recording, rate_of(recording)), recording.channels)
    return source


def _from_zeromq(
    graph: Graph, stack: ExitStack, address: str, tuning: Tuning, modem: Modem, usual_channels: int
) -> Source:
    from .devices.zeromq import Subscriber

    ours = tuning.channels or modem.format.tx_antennas
    subscriber = Subscriber(stack, address, ours, tuning.channels or usual_channels)
    source = Source(graph, float(tuning.sample_rate), tuning, modem)
    source.read(subscriber.samples(), subscriber.channels)
    source.is_live = True
    source.endings = lambda: subscriber.endings
    return source


def open_source(
    graph: Graph,
    stack: ExitStack,
    name: str,
    tuning: Tuning,
    modem: Modem,
    usual_channels: int | None = None,
) -> Source:
    """A radio listens on `usual_channels`, or the modem's, unless `tuning` says otherwise."""
    kind, colon, rest = name.partition(":")
    tuning = modem.for_hearing(tuning)
    usual_channels = usual_channels or modem.usual_rx_antennas
    if colon and kind == "zmq":
        return _from_zeromq(graph, stack, rest, tuning, modem, usual_channels)
    if not colon or kind not in devices.KINDS:
        return _from_recording(graph, stack, name, tuning, modem)
    radio = devices.KINDS[kind](name, tuning, tuning.channels or usual_channels, False)
    raw = graph.add(radio.block, outputs=radio.channels)
    real_rate = radio.settings.sample_rate
    if tuning.symbol_rate is None:  # the transmitter is taken to have rounded its rate alike
        ratio = modem.usual_ratio(tuning.sample_rate, tuning)
        tuning = replace(tuning, symbol_rate=real_rate / ratio)
    source = Source(graph, real_rate, tuning, modem)
    source.listen(raw)
    source.is_live = True
    return source
