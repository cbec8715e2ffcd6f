# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole transmitter and a whole receiver, each as one block with PDUs."""

import secrets
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import gr, pdu

from .. import _checks, _files
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.graph import Graph, Port
from .bridges import BurstSink
from .modem import Modem
from .packets import IDLE, Kind, Packet, PacketCodec

MAX_PDU_BYTES = 1 << 20
_IDLE_SAMPLES = 4096


def _names(prefix: str, count: int) -> list[str]:
    """As GRC names a block's message ports."""
    return [prefix] if count == 1 else [f"{prefix}{index}" for index in range(count)]


class _Packer(gr.basic_block):
    """Cuts each user's PDUs into packets. PDUs that wait together share bursts."""

    def __init__(self, codecs: Sequence[PacketCodec]) -> None:
        super().__init__("packer", None, None)
        self._codecs = codecs
        self._queues: list[deque[Packet]] = [deque() for _ in codecs]
        self._inputs, self._outputs = (
            [pmt.intern(name) for name in _names(side, len(codecs))] for side in ("in", "out")
        )
        # The gateway finds a handler by its name.
        for index, (inward, outward) in enumerate(zip(self._inputs, self._outputs, strict=True)):
            self.message_port_register_in(inward)
            self.message_port_register_out(outward)
            handler: Any = partial(self._take, index)
            handler.__name__ = f"take_{index}"
            setattr(self, handler.__name__, handler)
            self.set_msg_handler(inward, handler)

    def _take(self, index: int, message: Any) -> None:
        if (
            pmt.is_pair(message)
            and pmt.is_u8vector(pmt.cdr(message))
            and pmt.length(pmt.cdr(message)) <= MAX_PDU_BYTES
        ):
            data, stream, size = (
                bytes(pmt.u8vector_elements(pmt.cdr(message))),
                secrets.randbits(32),
                self._codecs[index].capacity,
            )
            for at in range(0, max(1, len(data)), size):
                self._queues[index].append(
                    Packet(
                        stream,
                        at,
                        data[at : at + size],
                        Kind.DATA if at + size < len(data) else Kind.LAST,
                    )
                )
        else:
            self.logger.error(
                f"dropped a message that is not a PDU of at most {MAX_PDU_BYTES} bytes"
            )
        more_are_coming = any(self.to_basic_block().nmsgs(port) for port in self._inputs)
        while all(self._queues) or (
            any(self._queues) and (not more_are_coming or max(map(len, self._queues)) > 64)
        ):
            for codec, waiting, port in zip(self._codecs, self._queues, self._outputs, strict=True):
                self.message_port_pub(
                    port,
                    pmt.cons(
                        pmt.PMT_NIL,
                        pmt.to_pmt(codec.encode(waiting.popleft() if waiting else IDLE)),
                    ),
                )


class pdu_transmitter(gr.hier_block2):
    """PDUs of bytes in, on `in0` for user 1 and so on; each antenna's samples out.

    A PDU may span bursts, up to a mebibyte. Set `continuous` for a SoapySDR sink. A UHD sink
    takes the bursts by their length tag, `packet_len`.
    """

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "v2v",
        samples_per_symbol: int = 2,
        continuous: bool = False,
    ) -> None:
        modem = Modem(scenario, samples_per_symbol)
        tx = modem.format.tx_antennas
        super().__init__(
            "pdu_transmitter",
            gr.io_signature(0, 0, 0),
            gr.io_signature(tx, tx, gr.sizeof_gr_complex),
        )
        self._graph = graph = Graph(self)
        graph.add(
            packer := _Packer(
                [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
            )
        )
        messages = []
        for inward, outward in zip(
            _names("in", modem.users), _names("out", modem.users), strict=True
        ):
            messages += graph.add(stream := pdu.pdu_to_tagged_stream(gr.types.byte_t, "packet_len"))
            self.message_port_register_hier_in(inward)
            self.msg_connect(self, inward, packer, inward)
            self.msg_connect(packer, outward, stream, "pdus")
        for number, port in enumerate(
            modem.transmitter(graph, messages, _IDLE_SAMPLES * bool(continuous))
        ):
            self.connect(tuple(port), (self, number))


def _joiner(publish: Callable[[bytes], None]) -> Callable[[Packet | None], None]:
    """Return a function that takes packets, and publishes each PDU that arrives whole."""
    stream, parts = None, bytearray()

    def take(packet: Packet | None) -> None:
        nonlocal stream
        if packet is None or packet.kind == Kind.IDLE:
            return
        if packet.offset == 0:
            stream = packet.stream
            parts.clear()
        if packet.stream == stream and packet.offset == len(parts) <= MAX_PDU_BYTES:
            parts.extend(packet.data)
            if packet.kind == Kind.LAST:
                stream = None
                publish(bytes(parts))

    return take


class pdu_receiver(gr.hier_block2):
    """Each antenna's samples in; one user's PDUs out, on `out`, if every CRC holds.

    A PDU's metadata has the user, and the latest burst's `snr_db` and `carrier_offset`.
    """

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "v2v",
        user: int = 1,
        rx_antennas: int = 1,
        samples_per_symbol: int = 2,
    ) -> None:
        modem, rx = (
            Modem(scenario, samples_per_symbol),
            _checks.integer("rx_antennas", rx_antennas, 1, 64),
        )
        user = _checks.integer("user", user, 1, modem.users)
        super().__init__(
            "pdu_receiver", gr.io_signature(rx, rx, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        )
        self._graph = graph = Graph(self)
        self._synchroniser, messages = modem.receiver(
            graph, [Port(self, number) for number in range(rx)], [user]
        )
        codec, port = PacketCodec(user, modem.message_bits[user - 1]), pmt.intern("out")

        def publish(data: bytes) -> None:
            status = self.status()
            facts = {"user": user, "snr_db": status.snr_db, "carrier_offset": status.carrier_offset}
            sink.message_port_pub(
                port, pmt.cons(pmt.to_pmt(facts), pmt.to_pmt(np.frombuffer(data, np.uint8)))
            )

        join = _joiner(publish)

        def take(rows: NDArray[Any], _: object) -> None:
            for packet in codec.decode(rows):
                join(packet)

        sink = BurstSink(graph, modem.message_bits[user - 1], take)
        sink.message_port_register_out(port)
        graph.add(sink, [messages[user]])
        self.message_port_register_hier_out("out")
        self.msg_connect(sink, "out", self, "out")

    def status(self) -> BurstStatus:
        return self._synchroniser.status()
