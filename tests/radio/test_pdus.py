"""Every PDU is sent, or else counted and reported."""

import os

import numpy as np
import pmt
import pytest
from helpers import finish, logged, wait_until

from gnuradio import blocks, gr, pdu
from gnuradio.noma import radio
from gnuradio.noma.links import load_scenario


class Link:
    """A transmitter, these blocks, and user 1's receiver."""

    def __init__(self, scenario="v2v", between=()):
        self.top, self.store = gr.top_block(), blocks.message_debug()
        self.feed = pdu.pdu_set(pmt.intern("a"), pmt.PMT_T)
        self.sender = radio.pdu_transmitter(scenario)
        antennas = self.sender.output_signature().max_streams()
        self.receiver = radio.pdu_receiver(scenario, 1, antennas)
        name = "in0" if load_scenario(scenario).system.users > 1 else "in"
        self.top.msg_connect(self.feed, "pdus", self.sender, name)
        self.top.msg_connect(self.receiver, "out", self.store, "store")
        for port in range(antennas):
            self.top.connect((self.sender, port), *between, (self.receiver, port))

    def __enter__(self):
        self.top.start()
        return self

    def __exit__(self, *_):
        self.top.stop()
        self.top.wait()

    def send(self, data):
        message = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))
        self.feed.message_port_pub(pmt.intern("pdus"), message)

    def received(self, count):
        wait_until(lambda: self.store.num_messages() >= count)
        messages = map(self.store.get_message, range(self.store.num_messages()))
        return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]


def test_a_long_backlog_and_a_pdu_past_a_mebibyte_arrive():
    sent = [os.urandom(1_100_000), b"", *(index.to_bytes(2, "big") for index in range(9000))]
    scenario = load_scenario("awgn", code="none", modulation="16qam")
    with Link(scenario) as link:
        for data in sent:
            link.send(data)
        assert link.received(len(sent)) == sent
    assert (link.sender.counts(), link.receiver.counts()) == ((len(sent), 0, 0),) * 2


@pytest.mark.parametrize("name", ["sm", "uplink"])
def test_a_burst_of_any_size_leaves(name):
    with Link(load_scenario(name, **{"code": "none"} if name == "sm" else {})) as link:
        link.send(b"abc")
        assert link.received(1) == [b"abc"]


@pytest.mark.parametrize("access", ["noma", "orthogonal"])
def test_pdus_cross_on_ofdm(access):
    sent = [os.urandom(size) for size in (1, 5000, 0, 300)]
    with Link(load_scenario("v2v-ofdm", access=access)) as link:
        for data in sent:
            link.send(data)
        assert link.received(len(sent)) == sent


@pytest.mark.parametrize("ports", [("in0", "in1"), ("in0", "in0")])
def test_the_transmitter_waits_for_its_last_sender(ports):
    """The second sender says nothing until long after the first has ended."""
    top, sender = gr.top_block(), radio.pdu_transmitter("v2v")
    for port, slowly in zip(ports, ([], [blocks.throttle(1, 1500)]), strict=True):
        cut = pdu.tagged_stream_to_pdu(gr.types.byte_t, "length")
        tagger = blocks.stream_to_tagged_stream(1, 1, 300, "length")
        top.connect(blocks.vector_source_b([7] * 1500), *slowly, tagger, cut)
        top.msg_connect(cut, "pdus", sender, port)
    top.connect(sender, blocks.null_sink(8))
    finish(top)
    assert sender.counts() == (10, 0, 0)


def test_what_is_not_a_pdu_is_counted_and_named(capfd):
    with Link() as link:
        link.feed.message_port_pub(
            pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(np.ones(3)))
        )
        link.send(b"good")
        assert link.received(1) == [b"good"]
    (line,) = logged(capfd)
    assert link.sender.counts() == (1, 0, 1) and "not a PDU of bytes" in line


@pytest.mark.parametrize("name", ["v2v", "uplink"])
def test_a_backlog_goes_on_after_an_unlock_and_each_loss_is_counted(name):
    sent = [index.to_bytes(2, "big") for index in range(200 if name == "v2v" else 40)]
    with Link(name) as link:
        for data in sent:
            link.send(data)
        link.received(2)
        link.top.lock()
        link.top.unlock()
        link.send(b"last")
        wait_until(lambda: link.received(1)[-1] == b"last")
    received = link.received(1)[:-1]
    lost = link.receiver.status().lost + link.receiver.counts().damaged
    assert received == sorted(set(received)) and link.sender.counts() == (len(sent) + 1, 0, 0)
    assert 0 <= len(sent) - len(received) <= lost


def test_a_stop_reports_what_still_waits(capfd):
    with Link(between=[blocks.throttle(8, 1e5)]) as link:
        for _ in range(1000):
            link.send(b"x")
    assert link.sender.counts().waiting > 900
    assert sum("PDUs not yet sent" in line for line in logged(capfd)) == 1
