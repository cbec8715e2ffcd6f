# SPDX-License-Identifier: GPL-3.0-or-later
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest
from helpers import command, gaussian, wait_until

from gnuradio import blocks, gr
from gnuradio.noma import radio
from gnuradio.noma.links import load_scenario
from gnuradio.noma.links.scenario import SCENARIOS

zmq = pytest.importorskip("zmq")


@pytest.fixture
def address():
    return free_address()


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"zmq:tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def start():
    """Starts a command. Calling what it returns waits, and gives its status and its errors."""
    with ExitStack() as stack:

        def started(line):
            process = subprocess.Popen(
                ["gr-noma", *line.split()], stderr=subprocess.PIPE, text=True
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return lambda: (process.wait(120), process.stderr.read())

        yield started


@contextmanager
def listening(address):
    with zmq.Context() as context, context.socket(zmq.SUB) as listener:
        listener.setsockopt(zmq.RCVTIMEO, 60_000)
        listener.setsockopt(zmq.RCVHWM, 4)
        listener.subscribe(b"")
        listener.connect(address.removeprefix("zmq:"))
        yield listener


def everything(listener):
    heard = b""
    while message := b"".join(listener.recv_multipart()):
        heard += message
    return heard


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_system_crosses_with_no_more_options(name, address, start):
    users = load_scenario(name).system.users
    receiver = start(f"rx {name} --user {users} --from {address} --out out")
    command(f"tx {name} {'b ' * users} --to {address.replace('127.0.0.1', 'localhost')}")
    assert receiver()[0] == 0 and Path("out").read_bytes() == Path("b").read_bytes()


def test_two_receivers_get_files_of_unequal_length(address, start):
    receivers = [start(f"rx v2v --user {u} --from {address} --out out{u}") for u in (1, 2)]
    command(f"tx v2v a b --to {address} --listeners 2")
    assert [receiver()[0] for receiver in receivers] == [0, 0]
    assert [Path(f"out{u}").read_bytes() for u in (1, 2)] == [Path(n).read_bytes() for n in "ab"]


def test_a_stock_source_hears_exactly_the_samples(address):
    zeromq = pytest.importorskip("gnuradio.zeromq")
    radio.transmit_test("noma-sm", "x.sigmf-meta", bursts=3)
    expected = np.fromfile("x.sigmf-data", np.complex64)
    top, sink = gr.top_block(), blocks.vector_sink_c(2)
    source = zeromq.sub_source(8, 2, address.removeprefix("zmq:"))
    top.connect(source, sink)
    top.start()
    try:
        command(f"tx noma-sm --test --bursts 3 --to {address}")
        wait_until(lambda: len(sink.data()) >= len(expected))
    finally:
        top.stop()
        top.wait()
    np.testing.assert_array_equal(sink.data(), expected)


def test_another_publisher_has_the_scenarios_receive_antennas(address, start, rng):
    radio.transmit("sm", "b", "x.sigmf-meta")
    heard = np.fromfile("x.sigmf-data", np.complex64).reshape(-1, 8) @ gaussian(rng, 8, 4)
    receiver = start(f"rx sm --from {address} --out out")
    with zmq.Context() as context, context.socket(zmq.XPUB) as publisher:
        publisher.bind(address.removeprefix("zmq:"))
        while publisher.recv() != b"\1":
            pass
        publisher.send((heard + 0.01 * gaussian(rng, *heard.shape)).astype(np.complex64).tobytes())
        assert receiver()[0] == 0
    assert Path("out").read_bytes() == Path("b").read_bytes()


def test_other_antennas_are_named_at_both_ends(address, start):
    sender = start(f"tx sm a --to {address}")
    error = command(f"rx v2v --from {address} --out out", status=2).stderr
    assert "carries 8 antennas, not 1" in error
    status, error = sender()
    assert status == 2 and "receiver left" in error and "bursts sent" not in error


def test_a_listener_that_leaves_ends_the_sender_with_an_error(address, start):
    Path("long").write_bytes(bytes(300_000))
    sender = start(f"tx v2v long b --to {address}")
    with listening(address) as listener:
        listener.recv_multipart()
    status, error = sender()
    assert status == 2 and "receiver left" in error and "bursts sent" not in error


def test_bursts_that_nobody_heard_are_not_called_sent(address):
    error = command(f"tx v2v a b --to {address} --listeners 0", status=2).stderr
    assert "all 15 bursts went to" in error and "nobody listened" in error


def test_an_endless_repeat_ends_when_its_receiver_has_the_file(address, start):
    sender = start(f"tx v2v a b --repeat --to {address}")
    command(f"rx v2v --from {address} --out out")
    assert sender()[0] == 0 and Path("out").read_bytes() == Path("a").read_bytes()


def test_a_transmission_that_does_not_decode_ends_with_what_was_seen(address, start):
    receiver = start(f"rx v2v --from {address} --out out --timeout 0.5")
    command(f"tx v2v b b --to {address} --samples-per-symbol 4")
    status, error = receiver()
    assert status == 1 and "a signal about 2" in error and "--symbol-rate" in error


def test_the_relay_runs_as_its_own_process(address, start):
    onward = free_address()
    relay = start(f"relay sm-relay --from {address} --to {onward} --timeout 1")
    source = start(f"tx sm-relay a --to {address}")
    with listening(onward) as listener:
        heard = everything(listener)
        assert (relay()[0], source()[0]) == (0, 0)
    command("tx sm-relay a --to source.sigmf-meta")
    command("relay sm-relay --from source.sigmf-meta --to relay.sigmf-meta")
    assert len(heard) == Path("relay.sigmf-data").stat().st_size > 0
