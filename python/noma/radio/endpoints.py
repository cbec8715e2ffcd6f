# SPDX-License-Identifier: GPL-3.0-or-later
"""Sources and sinks, by name."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from .. import _checks, _files
from ..links.graph import Graph, Port
from .devices import radios as devices
from .devices.radios import Tuning
from .modem import Modem
from .recordings import sigmf
from .recordings.samples import RAW_TYPES, SampleReader, SampleType, SampleWriter

FORMS = f"a file ending in .sigmf-meta, {', '.join(RAW_TYPES)}; soapy:ARGS, uhd:ARGS or zmq:tcp://HOST:PORT"


class Source(NamedTuple):
    antennas: list[Port]
    is_live: bool
    sample_rate: float


def _kind(name: str) -> str:
    scheme, colon, _ = name.partition(":")
    if colon and scheme in (*devices.KINDS, "zmq"):
        return scheme
    suffix = Path(name).suffix.lower()
    if suffix not in (*RAW_TYPES, *sigmf.SUFFIXES):
        hint = _checks.suggestion(suffix, [*RAW_TYPES, *sigmf.SUFFIXES]) if suffix else ""
        raise ValueError(f"the sample type of '{name}' is unknown: it must be {FORMS}.{hint}")
    return suffix


def open_source(
    graph: Graph, stack: ExitStack, name: str, tuning: Tuning, usual_channels: int
) -> Source:
    kind, channels = _kind(name), tuning.channels or usual_channels
    if kind in devices.KINDS:
        return Source(
            graph.add(devices.open_radio(name, tuning, channels, False), outputs=channels),
            True,
            tuning.sample_rate,
        )
    if kind == "zmq":
        from .devices.zeromq import subscribe

        return Source(
            subscribe(graph, name.removeprefix("zmq:"), channels), True, tuning.sample_rate
        )
    if kind in RAW_TYPES:
        recording = sigmf.Recording(Path(name), 0, 2**63, SampleType(RAW_TYPES[kind]), 1, None)
    else:
        recording = sigmf.read(name)
    if tuning.channels not in (None, recording.channels):
        raise ValueError(f"{name} has {recording.channels} channels, not {tuning.channels}")
    with _files.explained("read", recording.path):
        descriptor = os.open(recording.path, os.O_RDONLY)
    stack.callback(os.close, descriptor)
    if recording.size and recording.start:
        os.lseek(descriptor, recording.start, os.SEEK_SET)
    reader = SampleReader(
        graph, descriptor, recording.path, recording.kind, recording.channels, recording.size
    )
    return Source(
        graph.add(reader, outputs=recording.channels),
        False,
        recording.sample_rate or tuning.sample_rate,
    )


def send_to(
    graph: Graph,
    stack: ExitStack,
    name: str,
    tuning: Tuning,
    modem: Modem,
    messages: Sequence[Port],
) -> Port:
    """Wire the transmitter to a sink, and return its first antenna. Files are complete when
    `stack` closes."""
    kind, channels = _kind(name), modem.format.tx_antennas
    antennas = modem.transmitter(graph, messages, devices.idle_samples(name, tuning))
    if kind in devices.KINDS:
        graph.add(devices.open_radio(name, tuning, channels, True), antennas)
    elif kind == "zmq":
        from .devices.zeromq import Publisher

        publisher = Publisher(stack, name.removeprefix("zmq:"), tuning.listeners)
        graph.add(SampleWriter(graph, publisher.write, SampleType("cf32_le"), channels), antennas)
    elif kind == ".sigmf" or (kind in RAW_TYPES and channels > 1):
        raise ValueError(
            f"{channels} antennas cannot be written to a {kind} file; name a .sigmf-meta file"
        )
    elif kind in RAW_TYPES:
        graph.add(
            SampleWriter(
                graph,
                stack.enter_context(_files.replacing(name)).write,
                SampleType(RAW_TYPES[kind]),
                1,
            ),
            antennas,
        )
    else:
        meta, data = (
            stack.enter_context(_files.replacing(Path(name).with_suffix(suffix)))
            for suffix in sigmf.SUFFIXES[:2]
        )
        graph.add(
            writer := SampleWriter(graph, data.write, SampleType("cf32_le"), channels), antennas
        )
        length = antennas[0].block.length()
        text = (
            f"gr-noma bursts of scenario {modem.scenario.system_name}, "
            f"{tuning.samples_per_symbol} samples a symbol"
        )
        stack.callback(
            lambda: sigmf.write_metadata(
                meta,
                text,
                channels,
                tuning.sample_rate,
                tuning.frequency,
                writer.count // length,
                length,
            )
        )
    return antennas[0]
