# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import socket
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from helpers import command, command_json

from gnuradio import blocks
from gnuradio.noma import radio

BUILD = Path(os.environ.get("NOMA_BUILD", "build"))
LOOP = "soapy:driver=nomaloop"


@pytest.fixture(autouse=True)
def files():
    Path("a").write_bytes(os.urandom(5000))
    Path("b").write_bytes(os.urandom(700))


@pytest.fixture
def driver(monkeypatch):
    pytest.importorskip("gnuradio.soapy")
    if not (BUILD / "tests/soapy").exists():
        pytest.skip("the loopback driver needs libsoapysdr-dev")
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", str(BUILD / "tests/soapy"))


def with_sigmf(script):
    python = BUILD / "venv/bin/python"
    if not python.exists():
        pytest.skip("the sigmf package is installed by ./run test")
    subprocess.run(
        [python, "-W", "error::UserWarning", "-c", f"import sigmf, numpy as np\n{script}"],
        check=True,
    )


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"zmq:tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.mark.parametrize(
    "name", ["x.cf32", "x.cs16", "x.cs8", "x.cu8", "x.sigmf-meta", "x.sigmf-data"]
)
def test_recordings_round_trip(name):
    radio.transmit("v2v", "ab", name)
    assert radio.receive("v2v", 1, name, "out").is_whole
    assert Path("out").read_bytes() == Path("a").read_bytes()


def test_pipes_and_empty_files():
    Path("empty").touch()
    subprocess.run(
        ["gr-noma", "tx", "v2v", "-", "empty", "--to", "x.cf32"], input=b"piped" * 999, check=True
    )
    assert command("rx v2v --user 1 --from x.cf32 --out -").stdout == "piped" * 999
    command("rx v2v --user 2 --from x.cf32 --out out")
    assert Path("out").read_bytes() == b""


def test_rx_names_the_missing_bytes_and_the_missing_end():
    bursts = radio.transmit("v2v", "ab", "x.cf32")
    np.delete(
        np.fromfile("x.cf32", np.complex64).reshape(bursts, -1), [2, 3, bursts - 1], 0
    ).tofile("x.cf32")
    error = command("rx v2v --user 1 --from x.cf32 --out out", status=1).stderr
    assert "2 lost" in error and "missing bytes 688-1375, 4816 to the end of the file" in error
    sent = Path("a").read_bytes()
    assert Path("out").read_bytes() == sent[:688] + bytes(688) + sent[1376:4816]
    subprocess.run("(printf head; gr-noma rx v2v --from x.cf32 --out -) > both", shell=True)
    assert Path("both").read_bytes() == b"head" + Path("out").read_bytes()


@pytest.mark.parametrize(("name", "channels"), [("v2v", 1), ("noma-sm", 2)])
def test_the_sigmf_package_accepts_ours_and_we_read_its(name, channels):
    bursts = radio.transmit(name, "ab", "x.sigmf-meta", radio.Tuning(frequency=915e6))
    with_sigmf(f"""
ours = sigmf.sigmffile.fromfile("x.sigmf-meta")
ours.validate()
assert len(ours.get_annotations()) == {bursts}
(np.fromfile("x.sigmf-data", np.float32) * 2e4).astype(">i2").tofile("y.sigmf-data")
fields = {{"core:datatype": "ci16_be", "core:num_channels": {channels}}}
theirs = sigmf.SigMFFile(data_file="y.sigmf-data", global_info=fields)
theirs.add_capture(0)
theirs.tofile("y.sigmf-meta")
theirs.archive("z.sigmf")
""")
    for source in ("y.sigmf-meta", "z.sigmf"):
        assert radio.receive(name, 2, source, "out").is_whole
        assert Path("out").read_bytes() == Path("b").read_bytes()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rx phase-rotated --from x.sigmf-meta", "from scenario v2v, not phase-rotated"),
        ("rx v2v --set powers=0.2,0.8 --from x.sigmf-meta", "other codes, powers or modulations"),
        ("rx v2v --user 3 --from x.sigmf-meta", "user must be from 1 to 2"),
        ("rx v2v --from x.wav", "sample type of 'x.wav' is unknown"),
        ("rx v2v --from absent.cf32", "cannot read absent.cf32"),
        ("rx v2v --from real.sigmf-meta", "sample type 'rf32_le' is not a complex one"),
        ("rx v2v --from wide.sigmf-meta", "core:num_channels must be from 1 to 64"),
        ("rx v2v --from soapy:driver=absent", "needs a frequency"),
        (
            "rx v2v --from soapy:driver=absent --frequency 1e9",
            "cannot use the radio soapy:driver=absent",
        ),
        ("tx v2v a --to y.cf32", "one file for each of the 2 users"),
        ("tx sm a --to y.cf32", "name a .sigmf-meta file"),
        ("tx v2v a b --set access=orthogonal --to y.cf32", "one cluster"),
    ],
)
def test_mistakes_name_their_cause(line, cause):
    radio.transmit("v2v", "bb", "x.sigmf-meta")
    for name, fields in (
        ("real", {"core:datatype": "rf32_le"}),
        ("wide", {"core:datatype": "ci8", "core:num_channels": 10**9}),
    ):
        Path(f"{name}.sigmf-meta").write_text(json.dumps({"global": fields}))
    assert cause in command(line + " --out out" * line.startswith("rx"), status=2).stderr
    assert not Path("out").exists() and not Path("y.cf32").exists()


def test_a_truncated_recording_is_named_and_its_start_is_kept():
    radio.transmit("v2v", "ab", "x.sigmf-meta")
    os.truncate("x.sigmf-data", 1_000_001)
    assert (
        "x.sigmf-data is truncated"
        in command("rx v2v --from x.sigmf-meta --out out", status=1).stderr
    )
    assert Path("a").read_bytes()[: 6 * 344] == Path("out").read_bytes()


@pytest.mark.parametrize("name", ["v2v", "noma-sm"])
def test_files_cross_zeromq_to_two_processes(name):
    address = free_address()
    lines = [f"rx {name} --user {user} --from {address} --out out{user}" for user in (1, 2)]
    processes = [
        subprocess.Popen(["gr-noma", *line.split()])
        for line in [*lines, f"tx {name} a b --to {address} --listeners 2"]
    ]
    try:
        assert [process.wait(60) for process in processes] == [0, 0, 0]
    finally:
        for process in processes:
            process.kill()
    assert [Path(f"out{user}").read_bytes() for user in (1, 2)] == [
        Path(name).read_bytes() for name in "ab"
    ]


def test_the_relay_runs_as_its_own_process():
    first, second = free_address(), free_address()
    lines = [
        f"relay sm-relay --from {first} --to {second} --timeout 1",
        f"tx sm-relay a --to {first}",
    ]
    processes = [subprocess.Popen(["gr-noma", *line.split()]) for line in lines]
    import zmq

    try:
        with zmq.Context() as context, context.socket(zmq.SUB) as listener:
            listener.subscribe(b"")
            listener.connect(second.removeprefix("zmq:"))
            assert [process.wait(60) for process in processes] == [0, 0]
            heard = b""
            while listener.poll(500):
                heard += listener.recv()
    finally:
        for process in processes:
            process.kill()
    command("tx sm-relay a --to source.sigmf-meta")
    command("relay sm-relay --from source.sigmf-meta --to relay.sigmf-meta")
    assert len(heard) == Path("relay.sigmf-data").stat().st_size > 0


def test_files_cross_the_real_soapy_blocks(driver):
    script = f"""
import threading
from gnuradio.noma import radio
tuning = radio.Tuning(frequency=1e9, gain=-10)
sender = threading.Thread(target=radio.transmit, args=("v2v", "ab", "{LOOP}", tuning))
start_once = lambda _: sender.ident or sender.start()
assert radio.receive("v2v", 1, "{LOOP}", "out", tuning, progress=start_once).is_whole
sender.join()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
    assert Path("out").read_bytes() == Path("a").read_bytes()


@pytest.mark.parametrize(
    ("name", "channels"),
    [("v2v", 1), ("phase-rotated", 1), ("noma-sm", 2), ("sm", 8), ("uplink", 8)],
)
def test_loopback_has_no_errors_on_a_clean_device(name, channels, driver):
    result = command_json(
        f"loopback {name} --device {LOOP},channels={channels} "
        f"--channels {channels} --frequency 1e9 --bursts 4"
    )
    assert all((user["frames"], user["bit_errors"]) == (4, 0) for user in result["users"])


def test_an_overflow_costs_one_burst_and_is_counted(driver):
    result = command_json(
        f"loopback v2v --device {LOOP},overflow_at=300000 --frequency 1e9 --bursts 40"
    )
    assert result["overflows"] == 1
    assert all(user["frames"] - user["frame_errors"] == 39 for user in result["users"])


def test_the_simulated_device_has_its_snr():
    result = command_json("loopback v2v --device sim --snr 12 --bursts 5")
    assert result["snr_db"] == pytest.approx(12, abs=0.7) and result["found"] == 5


def test_uhd_gets_tagged_bursts_and_a_timed_start(monkeypatch):
    """No test may look for a USRP, as that broadcasts on the network."""
    uhd = pytest.importorskip("gnuradio.uhd")
    made = []

    class Sink(blocks.null_sink):
        def __init__(self, arguments, stream, length_tag):
            super().__init__(8)
            made.extend(
                [
                    arguments,
                    list(stream.channels),
                    length_tag,
                    mock.create_autospec(real, instance=True),
                ]
            )
            made[-1].get_time_now.return_value = uhd.time_spec(5.0)

        def __getattr__(self, name):
            return getattr(made[-1], name)

    real = uhd.usrp_sink
    monkeypatch.setattr(uhd, "usrp_sink", Sink)
    radio.transmit("noma-sm", "ab", "uhd:serial=1", radio.Tuning(frequency=2.4e9))
    assert made[:3] == ["serial=1", [0, 1], "packet_len"]
    made[-1].set_center_freq.assert_called_with(2.4e9, 1)
    assert made[-1].set_start_time.call_args.args[0].get_real_secs() > 5
