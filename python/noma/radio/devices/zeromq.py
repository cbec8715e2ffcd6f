# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples over ZeroMQ, to any number of receivers. docs/formats.md has the messages.

gr-zeromq's SUB source can listen, and its PUB sink can be listened to. That sink drops what
a slow or late receiver misses, so ours uses the socket's lossless mode.
"""

import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import Any

import numpy as np
import zmq

from ..recordings.samples import Samples
from .errors import ListenersLeft

_QUEUED_MESSAGES = 8
_WAIT_MS = 100
_SUBSCRIBE, _UNSUBSCRIBE = b"\1", b"\0"
_WILL_CONFIRM = b"gr-noma confirms"
_CONFIRMATION = b"\2received"
_SAMPLE_BYTES = 8
# A receiver whose file is whole takes this much more, so that a sender which has nearly
# finished can do so.
_COURTESY_BYTES = 1 << 24
_COURTESY_SECONDS = 1
_LINGER_MS = 250


def _open(stack: ExitStack, kind: int, options: dict[int, int]) -> Any:
    context: Any = zmq.Context()
    stack.callback(context.term)
    made = context.socket(kind)
    stack.callback(made.close, linger=_LINGER_MS)
    for option, value in options.items():
        made.setsockopt(option, value)
    return made


def _numeric(address: str) -> str:
    """ZeroMQ binds to an interface or a number, but not to a name such as localhost."""
    host, _, port = address.removeprefix("tcp://").rpartition(":")
    if address.startswith("tcp://") and host not in ("*", *dict(socket.if_nameindex()).values()):
        with suppress(OSError, UnicodeError):
            return f"tcp://{socket.gethostbyname(host)}:{port}"
    return address


class Publisher:
    """Waits for `listeners`, and then keeps to the slowest. If that is 0 it waits for none,
    and `unheard` counts the samples that went to nobody."""

    def __init__(self, stack: ExitStack, address: str, listeners: int) -> None:
        options = {
            zmq.XPUB_NODROP: 1,
            zmq.XPUB_VERBOSER: 1,
            zmq.SNDHWM: _QUEUED_MESSAGES,
            zmq.SNDTIMEO: _WAIT_MS,
        }
        self._socket = _open(stack, zmq.XPUB, options)
        try:
            self._socket.bind(_numeric(address))
        except zmq.ZMQError as error:
            raise ValueError(f"cannot send on {address}: {error}") from None
        self._awaited = listeners
        self._may_be_alone = listeners == 0
        self._listeners = self._confirmers = self._confirmations = 0
        self._last_message: Any = None
        self.heard = self.unheard = 0

    def _take_news(self, wait_ms: int = 0) -> None:
        while self._socket.poll(wait_ms):
            news, wait_ms = self._socket.recv(), 0
            change = {_SUBSCRIBE: 1, _UNSUBSCRIBE: -1}.get(news[:1], 0)
            if news == _CONFIRMATION:
                self._confirmations += 1
            elif news[1:] == _WILL_CONFIRM:
                self._confirmers += change
            elif len(news) == 1:  # any other topic matches no samples
                self._listeners += change

    def write(self, samples: Samples) -> bool:
        """Return False if it must be offered them again."""
        self._take_news(_WAIT_MS if self._listeners < self._awaited else 0)
        if self._listeners < self._awaited:
            return False
        self._awaited = 0
        if not self._listeners and not self._may_be_alone:
            raise ListenersLeft
        if not self._listeners:
            self.unheard += len(samples)
            return True
        try:
            self._socket.send(samples[:1].tobytes(), zmq.SNDMORE)
        except zmq.Again:
            return False
        rest = zmq.Frame(samples[1:].tobytes(), track=True, copy=False)
        self._socket.send(rest, copy=False)
        self._last_message = rest.tracker
        self.heard += len(samples)
        return True

    def _mark_end(self) -> None:
        while True:
            with suppress(zmq.Again):
                self._socket.send(b"")
                return

    def finish(self) -> None:
        """Return once a receiver has everything. Our own say so, and for others it is enough
        that the last message has left."""
        if self._last_message is None:
            return
        self._mark_end()
        while not self._last_message.done:
            self._take_news(1)
        self._take_news()
        while self._confirmers > self._confirmations and not self._all_left():
            self._take_news(_WAIT_MS)
        if self._all_left() and not self._confirmations:
            raise ListenersLeft

    def _all_left(self) -> bool:
        return self._listeners == 0


class Subscriber:
    """`channels` is what it gives out. A sender may have fewer, and the rest are then zeros.

    Our own sender must have `ours`. Any other is taken to have `others`.
    """

    def __init__(self, stack: ExitStack, address: str, ours: int, others: int) -> None:
        self._socket = _open(stack, zmq.XSUB, {zmq.RCVHWM: _QUEUED_MESSAGES})
        try:
            self._socket.connect(address)
        except zmq.ZMQError as error:
            raise ValueError(f"cannot listen to {address}: {error}") from None
        for topic in (_WILL_CONFIRM, b""):
            self._socket.send(_SUBSCRIBE + topic)
        stack.push(self._take_leave)
        self._address = address
        self._ours, self._others = ours, others
        self._is_in_transmission = False
        self.channels = max(ours, others)
        self.endings = 0
        """How many transmissions have ended."""

    def _receive(self, wait_ms: int) -> list[bytes]:
        parts: list[bytes] = self._socket.recv_multipart() if self._socket.poll(wait_ms) else []
        if parts == [b""]:
            self._socket.send(_CONFIRMATION)
            self._is_in_transmission = False
            self.endings += 1
            return []
        self._is_in_transmission |= len(parts) == 2
        return parts

    def _samples_of(self, parts: list[bytes]) -> Samples:
        channels = self._others
        if len(parts) == 2:
            channels = len(parts[0]) // _SAMPLE_BYTES
            if channels != self._ours:
                raise ValueError(
                    f"{self._address} carries {channels} antennas, not {self._ours}: "
                    "both ends need the same scenario, and no other --channels"
                )
        data = b"".join(parts)
        if len(data) % (channels * _SAMPLE_BYTES):
            raise ValueError(
                f"{self._address} gave {len(data)} bytes, which are not complex floats for "
                f"{channels} antennas: set --channels, and have the sender pass no tags"
            )
        samples = np.frombuffer(data, np.complex64).reshape(-1, channels)
        if channels == self.channels:
            return samples
        return np.pad(samples, ((0, 0), (0, self.channels - channels)))

    def samples(self) -> Iterator[Samples | None]:
        while True:
            parts = self._receive(_WAIT_MS)
            yield self._samples_of(parts) if parts else None

    def _take_leave(self, failure: object, *_: object) -> None:
        taken, deadline = 0, time.monotonic() + _COURTESY_SECONDS
        while self._is_in_transmission and not failure:
            taken += sum(map(len, self._receive(_WAIT_MS)))
            if taken > _COURTESY_BYTES or time.monotonic() > deadline:
                return
