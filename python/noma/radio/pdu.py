# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole transmitter and a whole receiver, each as one block with PDUs.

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

_IDLE_SAMPLES = 4096


class Sending(NamedTuple):
    sent: int
    waiting: int
    dropped: int
    """Messages that were not PDUs of bytes, or that passed a limit. The log names the first."""


class Receiving(NamedTuple):
    received: int
    incomplete: int
    """PDUs of which only some bursts have arrived."""
    damaged: int
    """Bursts that were found, and gave no packet. `status()` has those that were not found."""


class pdu_transmitter(gr.hier_block2):
    """PDUs of bytes in, on `in0` for user 1 and so on; each antenna's samples out.

    A PDU may span bursts, up to 256 MiB, and up to 2 GiB of them may wait. It ends once all
    the blocks that send to it have. Set `continuous` for a SoapySDR sink: zeros then fill
    the gaps, and at the end push the last burst through the radio's queue. A UHD sink takes
    the bursts by their length tag, `packet_len`.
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
        # As GRC names a block's message ports.
        names = ["in"] if modem.users == 1 else [f"in{index}" for index in range(modem.users)]
        codecs = [PacketCodec(user, bits) for user, bits in enumerate(modem.message_bits, 1)]
        self._source = _native.pdu_source(codecs, names)
        for name in names:
            self.message_port_register_hier_in(name)
            self.msg_connect(self, name, self._source, name)

        graph = Graph(self)
        messages = graph.add(self._source, outputs=modem.users)
        zeros = (_IDLE_SAMPLES, DEEPEST_QUEUE) if continuous else (0, 0)
        antennas = modem.transmitter(graph, messages, *zeros)
        self._source.follow(antennas[0].block)
        for number, port in enumerate(antennas):
            self.connect(tuple(port), (self, number))

    def counts(self) -> Sending:
        """Return how many PDUs have gone each way, over all users."""
        return Sending(*self._source.counts())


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
        modem = Modem(scenario, samples_per_symbol)
        rx = _checks.integer("rx_antennas", rx_antennas, 1, 64)
        user = _checks.integer("user", user, 1, modem.users)
        super().__init__(
            "pdu_receiver", gr.io_signature(rx, rx, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        )
        graph = Graph(self)
        antennas = [Port(self, number) for number in range(rx)]
        self._synchroniser, messages = modem.receiver(graph, antennas, [user])
        codec = PacketCodec(user, modem.message_bits[user - 1])
        self._sink = _native.pdu_sink(codec, user, self._synchroniser)
        graph.add(self._sink, [messages[user]])
        self.message_port_register_hier_out("out")
        self.msg_connect(self._sink, "out", self, "out")

    def status(self) -> BurstStatus:
        return self._synchroniser.status()

    def counts(self) -> Receiving:
        return Receiving(*self._sink.counts())
