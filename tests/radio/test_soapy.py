# SPDX-License-Identifier: GPL-3.0-or-later
"""The real gr-soapy blocks, on the driver in loopback_driver.cc."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import command, command_json

from gnuradio.noma import radio

TUNED = "--frequency 1e9 --gain -10"
QUEUES = {"bladeRF": 32 * 4096, "HackRF": 15 * 131_072, "Lime": 4 << 20}


def python(script):
    """SoapySDR looks for drivers only once in a process."""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


@pytest.mark.parametrize("queue", QUEUES)
def test_every_burst_leaves_the_radio(queue, driver):
    command(f"tx v2v a b --to {driver},queue={QUEUES[queue]},air=air.cf32 {TUNED}")
    result = radio.receive("v2v", 1, "air.cf32", "out")
    assert result.is_whole and result.status.found == 15


def test_the_driver_does_drop_its_queue_and_the_pdu_block_gets_past_that(driver):
    python(f"""
import pmt
from gnuradio import blocks, gr, pdu, soapy
from gnuradio.noma import radio
for continuous in (False, True):
    top = gr.top_block()
    name = "{driver[6:]},speed=2,air=%s.cf32" % continuous
    sink = soapy.sink(name, "fc32", 1, "", "", [""], [""])
    packer = pdu.tagged_stream_to_pdu(gr.types.byte_t, "n")
    sender = radio.pdu_transmitter("awgn", continuous=continuous)
    top.connect(blocks.vector_source_b([7] * 8000), blocks.stream_to_tagged_stream(1, 1, 8000, "n"),
                packer)
    top.msg_connect(packer, "pdus", sender, "in")
    top.connect(sender, sink)
    top.run()
""")
    assert not radio.receive("awgn", 1, "False.cf32", "out").is_whole
    assert radio.receive("awgn", 1, "True.cf32", "out").is_whole


def test_the_relays_last_burst_leaves_the_radio(driver):
    antennas = "--set tx_antennas=2"
    command(f"tx sm-relay a {antennas} --to source.sigmf-meta")
    command(f"relay sm-relay {antennas} --from source.sigmf-meta --to relay.sigmf-meta")
    sink = f"{driver},channels=2,queue={QUEUES['Lime']},air=air"
    command(f"relay sm-relay {antennas} --from source.sigmf-meta --to {sink} {TUNED}")
    sent, expected = (np.fromfile(name, np.complex64) for name in ("air", "relay.sigmf-data"))
    np.testing.assert_array_equal(sent[sent != 0], expected[expected != 0])


def test_files_cross_from_the_sink_to_the_source(driver):
    python(f"""
import threading
from gnuradio.noma import radio
name, tuning = "{driver},offset=0.12", radio.Tuning(frequency=1e9, gain=-10)
sender = threading.Thread(target=radio.transmit, args=("v2v", "ab", name, tuning))
start_once = lambda _: sender.ident or sender.start()
assert radio.receive("v2v", 1, name, "out", tuning, progress=start_once).is_whole
sender.join()
""")
    assert Path("out").read_bytes() == Path("a").read_bytes()


@pytest.mark.parametrize(
    ("name", "channels"),
    [("v2v", 1), ("phase-rotated", 1), ("noma-sm", 2), ("sm", 8), ("uplink", 8), ("v2v-ofdm", 1)],
)
def test_loopback_has_no_errors_on_a_clean_device(name, channels, driver):
    result = command_json(
        f"loopback {name} --device {driver},channels={channels} "
        f"--channels {channels} {TUNED} --bursts 4"
    )
    assert all((user["frames"], user["bit_errors"]) == (4, 0) for user in result["users"])


def test_loopback_listens_until_a_deep_queue_has_played(driver):
    """In real time, these bursts take longer than it would wait after handing them over."""
    device = f"soapy:driver=nomaloop,queue={QUEUES['Lime']}"
    result = command_json(f"loopback v2v --device {device} {TUNED} --bursts 130")
    assert (result["found"], result["lost"]) == (130, 0)


def test_an_overflow_costs_at_most_one_burst_and_is_counted(driver):
    result = command_json(f"loopback v2v --device {driver},overflow_at=300000 {TUNED} --bursts 40")
    assert result["overflows"] == 1
    assert all(user["frames"] - user["frame_errors"] >= 39 for user in result["users"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--frequency 1e9 --gain 20", "a gain of 20 is out of its range, which is -60 to 0 dB"),
        ("--frequency 5.9e9", "a frequency of 5900000000 is out of its range, which is 30000000"),
        (f"{TUNED} --sample-rate 5e5", "which is 225000 to 300000, 900000 to 20000000 a second"),
        (f"{TUNED} --antenna RX", "its antennas are TX, not RX"),
        ("--gain -10", "needs a frequency"),
    ],
)
def test_a_setting_out_of_range_is_refused_and_nothing_is_sent(options, cause, driver):
    error = command(f"tx v2v a b --to {driver},air=air {options}", status=2).stderr
    assert cause in error and len(error.splitlines()) == 1
    assert not Path("air").exists() or not Path("air").read_bytes()


def test_the_real_settings_are_printed_and_used(driver):
    options = "--frequency 915000400 --sample-rate 2.048e6"
    error = command(f"tx v2v b b --to {driver} {options}").stderr
    assert "sends at 915000000 Hz, 2033898.305 samples per second, gain -1 dB, antenna TX" in error
    assert "no --gain, so it sends with the gain that it kept: -1 dB" in error
    assert "give the receiver --symbol-rate 1016949.153" in error
    done = command(f"loopback v2v --device {driver},offset=0.1 {options} --gain -9.1 --bursts 2")
    assert "carrier offset +203390 Hz" in done.stdout and "gain -9 dB" in done.stderr
    assert "no --gain" not in done.stderr


def test_a_receive_gain_turns_automatic_gain_off(driver):
    line = f"loopback v2v --device {driver} {TUNED} --bursts 2"
    assert "automatic gain" in command(line).stderr
    error = command(f"{line} --rx-gain 35").stderr
    assert "gain 35 dB" in error and "automatic" not in error and "clipping" in error


def test_a_missing_driver_gets_the_name_of_its_package():
    pytest.importorskip("gnuradio.soapy")
    error = command(f"tx v2v a b --to soapy:driver=absent {TUNED}", status=2).stderr
    assert "soapysdr-module-absent" in error and "soapysdr-tools" in error
