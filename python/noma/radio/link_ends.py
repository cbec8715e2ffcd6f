# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole transmitter and a whole receiver, each as one block.

No block inside them is written in Python, as GNU Radio does not keep those alive.
"""

from typing import NamedTuple

from gnuradio import gr

from .. import _checks, _files, _native
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.graph import Graph, Port
from .devices import DEEPEST_QUEUE
from .modem import Modem
from .packets import PacketCodec

DATA = ("bytes", "pdus", "text")
_IDLE_SAMPLES = 4096


class Sending(NamedTuple):
    """Of PDUs or texts; or of bytes, if it takes streams."""

    sent: int
    waiting: int
    dropped: int
    """Messages that were not PDUs of bytes, or that passed a limit. The log names the first."""


class Receiving(NamedTuple):
    """Of PDUs, texts or whole streams."""

    received: int
    incomplete: int
    """Those of which only some bursts have arrived."""
    damaged: int
    """Bursts that were found, and gave no packet. `status()` has those that were not found."""


class transmitter(gr.hier_block2):
    """Each user's data in; each antenna's samples out, as bursts.

    data: "bytes" takes a stream for each user, of any lengths. "pdus" and "text" take PDUs of
        bytes, or symbols, on the message ports `user1` and so on. A PDU may span bursts, up to
        256 MiB, and up to 2 GiB of them may wait.
    continuous: set it for a SoapySDR sink. Zeros then fill the gaps, and at the end push the
        last burst through the radio's queue. A UHD sink takes the bursts by their length tag,
        `packet_len`.

    It ends once all the blocks that feed it have, and all is sent.
    """

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "awgn",
        data: str = "bytes",
        samples_per_symbol: int = 2,
        continuous: bool = False,
    ) -> None:
        modem = Modem(scenario, samples_per_symbol)
        streams = modem.users if _checks.choice("data", data, DATA) == "bytes" else 0
        tx = modem.format.tx_antennas
        super().__init__(
            type(self).__name__,
            gr.io_signature(streams, streams, gr.sizeof_char),
            gr.io_signature(tx, tx, gr.sizeof_gr_complex),
        )
        codecs = [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
        self._source = _native.byte_cutter(codecs) if streams else self._pdu_source(codecs)

        graph = Graph(self)
        inputs = [Port(self, number) for number in range(streams)]
        messages = graph.add(self._source, inputs, modem.users)
        zeros = (_IDLE_SAMPLES, DEEPEST_QUEUE) if continuous else (0, 0)
        antennas = modem.transmitter(graph, messages, *zeros)
        if isinstance(self._source, _native.pdu_source):
            self._source.follow(antennas[0].block)
        for number, port in enumerate(antennas):
            self.connect(tuple(port), (self, number))

    @staticmethod
    def _port_names(users: int) -> list[str]:
        return [f"user{index + 1}" for index in range(users)]

    def _pdu_source(self, codecs: list[PacketCodec]) -> _native.pdu_source:
        names = self._port_names(len(codecs))
        source = _native.pdu_source(codecs, names)
        for name in names:
            self.message_port_register_hier_in(name)
            self.msg_connect(self, name, source, name)
        return source

    def counts(self) -> Sending:
        """Return how much has gone each way, over all users."""
        return Sending(*self._source.counts())


class receiver(gr.hier_block2):
    """Each antenna's samples in; one user's data out. Nothing whose CRC fails is given.

    data: "bytes" gives a stream, in which zeros and the tag `lost_bytes` stand for what was
        lost. "pdus" gives PDUs on `out`, whose metadata has the user, and the latest burst's
        `snr_db` and `carrier_offset`. "text" gives symbols there.

    The message port `status` gives that metadata, and the `packets` that were good and `lost`
    so far, up to ten times per second.
    """

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "awgn",
        user: int = 1,
        rx_antennas: int = 1,
        data: str = "bytes",
        samples_per_symbol: int = 2,
    ) -> None:
        modem = Modem(scenario, samples_per_symbol)
        rx = _checks.integer("rx_antennas", rx_antennas, 1, 64)
        user = _checks.integer("user", user, 1, modem.users)
        streams = 1 if _checks.choice("data", data, DATA) == "bytes" else 0
        super().__init__(
            type(self).__name__,
            gr.io_signature(rx, rx, gr.sizeof_gr_complex),
            gr.io_signature(streams, streams, gr.sizeof_char),
        )
        graph = Graph(self)
        antennas = [Port(self, number) for number in range(rx)]
        self._synchroniser, messages = modem.receiver(graph, antennas, [user])
        codec = PacketCodec(user, modem.message_bits[user - 1])
        self._sink: _native.byte_joiner | _native.pdu_sink
        if streams:
            self._sink = _native.byte_joiner(codec, user, self._synchroniser)
            self.connect(self._sink, self)
        else:
            self._sink = _native.pdu_sink(codec, user, self._synchroniser, data == "text")
            self._pass_on("out")
        graph.add(self._sink, [messages[user]])
        self._pass_on("status")

    def _pass_on(self, port: str) -> None:
        self.message_port_register_hier_out(port)
        self.msg_connect(self._sink, port, self, port)

    def status(self) -> BurstStatus:
        return self._synchroniser.status()

    def counts(self) -> Receiving:
        return Receiving(*self._sink.counts())


class pdu_transmitter(transmitter):
    """`transmitter` for PDUs, with the ports `in0` for user 1 and so on, or `in` for one user."""

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "v2v",
        samples_per_symbol: int = 2,
        continuous: bool = False,
    ) -> None:
        super().__init__(scenario, "pdus", samples_per_symbol, continuous)

    @staticmethod
    def _port_names(users: int) -> list[str]:
        return ["in"] if users == 1 else [f"in{index}" for index in range(users)]


class pdu_receiver(receiver):
    """`receiver` for PDUs."""

    def __init__(
        self,
        scenario: Scenario | _files.PathLike = "v2v",
        user: int = 1,
        rx_antennas: int = 1,
        samples_per_symbol: int = 2,
    ) -> None:
        super().__init__(scenario, user, rx_antennas, "pdus", samples_per_symbol)
