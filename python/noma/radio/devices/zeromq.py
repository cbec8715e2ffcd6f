# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples over ZeroMQ, to any number of receivers.

The messages are those of gr-zeromq's PUB sink, and its SUB source reads them. That sink
drops what a slow or late receiver misses, so this one uses the socket's lossless mode.
"""

from contextlib import ExitStack
from typing import Any

import zmq

from gnuradio import blocks, gr, zeromq

from ...links.graph import Graph, Port

_QUEUED_MESSAGES = 8
_WAIT_MS = 100


class Publisher:
    def __init__(self, stack: ExitStack, address: str, listeners: int) -> None:
        self._context: Any = zmq.Context()
        self._socket = self._context.socket(zmq.XPUB)
        self._awaited = listeners
        stack.push(self._close)
        options = {
            zmq.XPUB_NODROP: 1,
            zmq.XPUB_VERBOSE: 1,
            zmq.SNDHWM: _QUEUED_MESSAGES,
            zmq.SNDTIMEO: _WAIT_MS,
        }
        for option, value in options.items():
            self._socket.setsockopt(option, value)
        try:
            self._socket.bind(address)
        except zmq.ZMQError as error:
            raise ValueError(f"cannot send on {address}: {error}") from None

    def _close(self, failure: object, *_: object) -> None:
        self._socket.close(linger=0 if failure else -1)
        self._context.term()

    def write(self, data: bytes) -> bool:
        while self._awaited > 0 and self._socket.poll(_WAIT_MS):
            self._awaited -= 1 if self._socket.recv()[:1] == b"\1" else -1
        if self._awaited > 0:
            return False
        try:
            self._socket.send(data)
        except zmq.Again:
            return False
        return True


def subscribe(graph: Graph, address: str, channels: int) -> list[Port]:
    try:
        source = zeromq.sub_source(
            gr.sizeof_gr_complex, channels, address, _WAIT_MS, False, _QUEUED_MESSAGES
        )
    except RuntimeError as error:
        raise ValueError(f"cannot listen to {address}: {error}") from None
    return graph.add(
        blocks.vector_to_streams(gr.sizeof_gr_complex, channels), graph.add(source), channels
    )
