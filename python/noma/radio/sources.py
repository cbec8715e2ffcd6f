# SPDX-License-Identifier: GPL-3.0-or-later
"""Where samples come from, by name."""

import itertools
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

import numpy as np

from ..blocks.burst import MAX_CARRIER_OFFSET, BurstStatus, burst_receiver
from ..links.graph import Graph, Port
from . import devices, trial
from .modem import Modem
from .recordings.opening import readings
from .recordings.samples import Samples
from .recordings.stream import Recording
from .resampling import Resampling
from .sample_blocks import SampleReader
from .survey import Survey
from .tuning import Tuning

FORMS = "a recording, - for standard input, soapy:ARGS, uhd:ARGS or zmq:tcp://HOST:PORT"

_log = logging.getLogger("gnuradio.noma")


def _resampling(sample_rate: float, tuning: Tuning) -> Resampling:
    return Resampling(sample_rate, tuning.symbol_rate or sample_rate / tuning.samples_per_symbol)


class Source:
    """`antennas` are at the samples a symbol of `modem`, and `sample_rate` is the source's own."""

    is_live = False
    endings: Callable[[], int]
    """How many transmissions are known to have ended."""

    def __init__(
        self, graph: Graph, raw: Sequence[Port], sample_rate: float, tuning: Tuning, modem: Modem
    ) -> None:
        self._rate = _resampling(sample_rate, tuning)
        self.sample_rate = sample_rate
        self.modem = modem.at(self._rate.samples_per_symbol)
        self.antennas = self._rate.connect(graph, raw)
        self.survey = Survey(graph, sample_rate)
        graph.add(self.survey, raw[:1])
        self.endings = lambda: 0

    def status(self, synchroniser: burst_receiver) -> BurstStatus:
        """Return its status, with the carrier offset in cycles for each of the source's samples."""
        status = synchroniser.status()
        return status._replace(carrier_offset=status.carrier_offset * self._rate.scale)

    def describe(self) -> str:
        """Say what has been seen."""
        working_rate = self.sample_rate * self._rate.scale
        symbol_rate = working_rate / self._rate.samples_per_symbol
        return self.survey.describe(symbol_rate, MAX_CARRIER_OFFSET * working_rate)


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
        return _resampling(_sample_rate_of(recording, tuning), tuning)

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
    reader = SampleReader(graph, _flushed(recording, rate_of(recording)), recording.channels)
    return Source(graph, graph.add(reader, outputs=recording.channels), sample_rate, tuning, modem)


def _from_zeromq(
    graph: Graph, stack: ExitStack, address: str, tuning: Tuning, modem: Modem, usual_channels: int
) -> Source:
    from .devices.zeromq import Subscriber

    ours = tuning.channels or modem.format.tx_antennas
    subscriber = Subscriber(stack, address, ours, tuning.channels or usual_channels)
    reader = SampleReader(graph, subscriber.samples(), subscriber.channels)
    raw = graph.add(reader, outputs=subscriber.channels)
    source = Source(graph, raw, float(tuning.sample_rate), tuning, modem)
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
    usual_channels = usual_channels or modem.usual_rx_antennas
    if colon and kind == "zmq":
        return _from_zeromq(graph, stack, rest, tuning, modem, usual_channels)
    if not colon or kind not in devices.KINDS:
        return _from_recording(graph, stack, name, tuning, modem)
    radio = devices.KINDS[kind](name, tuning, tuning.channels or usual_channels, False)
    raw = graph.add(radio.block, outputs=radio.channels)
    source = Source(graph, raw, radio.settings.sample_rate, tuning, modem)
    source.is_live = True
    return source
