# SPDX-License-Identifier: GPL-3.0-or-later
"""Where bursts go, by name."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np

from ..links.graph import Graph, Port
from . import devices
from .bridges import BurstSink
from .modem import Modem
from .recordings import writing
from .recordings.samples import Samples
from .sample_blocks import SampleWriter
from .tuning import Tuning

FORMS = (
    "a file ending in .sigmf-meta, .wav, .cf32, .cs16, .cs8 or .cu8; "
    "soapy:ARGS, uhd:ARGS or zmq:tcp://HOST:PORT"
)


def is_recording(name: str) -> bool:
    kind, colon, _ = name.partition(":")
    return not colon or kind not in (*devices.KINDS, "zmq")


class Sink(ABC):
    """A burst transmitter, and what it sends to."""

    settings: devices.Settings | None = None
    """A radio's."""

    def __init__(self, graph: Graph, transmitter: Port, last: Port) -> None:
        self._graph = graph
        self._transmitter = transmitter.block
        self._last = last
        self._ending = BurstSink(graph, 1, lambda *_: None, np.complex64)

    def watch(self) -> None:
        """Make `has_taken_all` work, for a flowgraph that will not end by itself."""
        self._graph.add(self._ending, [self._last])

    @property
    def has_taken_all(self) -> bool:
        return self._ending.has_stopped and self._graph.is_drained(self._last)

    @property
    def bursts(self) -> int:
        """How many have gone to it so far."""
        return int(self._transmitter.bursts_sent())

    @property
    def burst_samples(self) -> int:
        return int(self._transmitter.length())

    @abstractmethod
    def finish(self) -> None:
        """Once it has taken all: return when the last burst has left, or is in its file."""


class _RadioSink(Sink):
    def __init__(
        self, graph: Graph, radio: devices.Radio, modem: Modem, messages: Sequence[Port]
    ) -> None:
        antennas = modem.transmitter(graph, messages, radio.idle_samples, radio.tail_samples)
        super().__init__(graph, antennas[0], radio.connect(graph, antennas))
        self._radio = radio
        self.settings = radio.settings

    def finish(self) -> None:
        self._radio.wait_until_sent()


class _ZeromqSink(Sink):
    def __init__(
        self, graph: Graph, stack: ExitStack, address: str, listeners: int, antennas: Sequence[Port]
    ) -> None:
        from .devices.zeromq import Publisher

        super().__init__(graph, antennas[0], antennas[0])
        self._address = address
        self._publisher = Publisher(stack, address, listeners)
        graph.add(SampleWriter(graph, self._publisher.write, len(antennas)), antennas)

    @property
    def bursts(self) -> int:
        return self._publisher.heard // self.burst_samples

    def finish(self) -> None:
        self._publisher.finish()
        if not self._publisher.unheard:
            return
        text = f"{self._transmitter.bursts_sent() - self.bursts} bursts went to {self._address}"
        if not self.bursts:
            raise ValueError(f"all {text} while nobody listened")
        warnings.warn(f"{text} while nobody listened", stacklevel=1)


class _RecordingSink(Sink):
    def __init__(self, graph: Graph, draft: writing.Draft, antennas: Sequence[Port]) -> None:
        super().__init__(graph, antennas[0], antennas[0])
        self._draft = draft
        graph.add(SampleWriter(graph, self._write, len(antennas)), antennas)

    def _write(self, samples: Samples) -> None:
        self._draft.file.write(self._draft.kind.write(samples))

    def finish(self) -> None:
        self._draft.finish(self.bursts, self.burst_samples)


def open_sink(
    graph: Graph,
    stack: ExitStack,
    name: str,
    tuning: Tuning,
    modem: Modem,
    messages: Sequence[Port],
) -> Sink:
    """Wire each user's message bits to a sink. A file takes its name when `stack` closes."""
    kind, _, address = name.partition(":")
    channels = modem.format.tx_antennas
    if is_recording(name):
        ratio = f"{modem.format.rate_ratio} samples per symbol"
        if modem.format.ofdm_frame:
            grid = modem.format.ofdm_frame.grid
            ratio = f"OFDM on {grid}, at {modem.format.rate_ratio} times its rate"
        description = f"gr-noma bursts of scenario {modem.scenario.system_name}, {ratio}"
        content = writing.Content(description, channels, tuning.sample_rate, tuning.frequency)
        draft = writing.start(stack, name, tuning.format, content)
        return _RecordingSink(graph, draft, modem.transmitter(graph, messages))
    if kind == "zmq":
        antennas = modem.transmitter(graph, messages)
        return _ZeromqSink(graph, stack, address, tuning.listeners, antennas)
    return _RadioSink(graph, devices.KINDS[kind](name, tuning, channels, True), modem, messages)


def deserted(name: str, sink: Sink) -> ValueError:
    """Return the error for `ListenersLeft`."""
    return ValueError(
        f"the last receiver left {name} before the end: at most {sink.bursts} bursts reached it"
    )
