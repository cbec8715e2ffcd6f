# SPDX-License-Identifier: GPL-3.0-or-later
"""By the clock: the highest sample rate that each receiver holds, and the delay of a PDU.

./run exec python3 benchmarks/real_time.py
"""

import statistics
import time
from threading import Event
from typing import Any

import numpy as np
import pmt

from gnuradio import blocks, gr, pdu
from gnuradio.noma import channel, radio, random_bits
from gnuradio.noma.bench.timing import repeated
from gnuradio.noma.links.graph import Graph

# The receive antennas, an SNR at which every burst decodes, and the bursts to time.
RECEIVERS = {
    "awgn": (1, 5, 1500),
    "v2v": (1, 17, 2000),
    "phase-rotated": (1, 25, 1000),
    "noma-sm": (2, 20, 500),
    "sm": (4, 8, 400),
    "uplink": (4, 0, 50),
    "v2v-ofdm": (1, 17, 1500),
}
RECORDED_BURSTS = 10
SAMPLE_RATE = 2e6


def recording(modem: radio.Modem, rx_antennas: int, snr_db: float) -> Any:
    """Return bursts with no gaps, through one fixed draw of the channel."""
    graph = Graph()
    messages = [
        graph.add(random_bits(0, user, RECORDED_BURSTS * bits))[0]
        for user, bits in enumerate(modem.message_bits)
    ]
    sinks = []
    for antenna in modem.transmitter(graph, messages):
        sinks.append(blocks.vector_sink_c())
        graph.add(sinks[-1], [antenna])
    graph.run()
    sent = np.array([sink.data() for sink in sinks])
    sent /= np.sqrt(np.mean(abs(sent) ** 2) * len(sent))
    k_factor = np.inf if len(sent) == 1 else 0
    return channel.propagate(
        sent, rx_antennas=rx_antennas, snr_db=snr_db, k_factor=k_factor, hold=1 << 30
    )[0]


def sample_rates(name: str, rx_antennas: int, snr_db: float, bursts: int) -> tuple[float, float]:
    """Return the most samples of each antenna a second, and a CPU second, for user 1."""
    modem = radio.Modem(name)
    heard = recording(modem, rx_antennas, snr_db)
    count = heard.shape[1] * bursts // RECORDED_BURSTS
    times = []
    for _ in range(3):
        graph = Graph()
        antennas = [repeated(graph, row, count) for row in heard]
        synchroniser, messages = modem.receiver(graph, antennas, [1])
        graph.discard(messages[1])
        started = np.array([time.perf_counter(), time.process_time()])
        graph.run()
        times.append([time.perf_counter(), time.process_time()] - started)
        if synchroniser.status().found < bursts - 1:
            raise SystemExit(f"{name} missed bursts")
    by_clock, by_cpu = count / np.min(times, 0)
    return by_clock, by_cpu


class Bell(gr.basic_block):
    def __init__(self) -> None:
        super().__init__("bell", None, None)
        self.has_rung = Event()
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.ring)

    def ring(self, _: Any) -> None:
        self.has_rung.set()


def pdu_delay(name: str, is_paced: bool) -> float:
    """Return the median seconds from handing over 100 bytes to getting them back."""
    top, feed, bell = gr.top_block(), pdu.pdu_set(pmt.intern("a"), pmt.PMT_T), Bell()
    sender = radio.pdu_transmitter(name, continuous=is_paced)
    receiver = radio.pdu_receiver(name)
    between = []
    if is_paced:  # as a radio that takes a short block at a time
        between.append(blocks.throttle(gr.sizeof_gr_complex, SAMPLE_RATE))
        between[0].set_max_noutput_items(1024)
    top.connect(sender, *between, receiver)
    top.msg_connect(feed, "pdus", sender, "in0")
    top.msg_connect(receiver, "out", bell, "in")
    top.start()
    delays = []
    for _ in range(21):
        time.sleep(0.1)
        bell.has_rung.clear()
        message = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(100, 0))
        started = time.perf_counter()
        feed.message_port_pub(pmt.intern("pdus"), message)
        if not bell.has_rung.wait(5):
            raise SystemExit(f"{name} lost a PDU")
        delays.append(time.perf_counter() - started)
    top.stop()
    top.wait()
    return statistics.median(delays)


if __name__ == "__main__":
    for name, case in RECEIVERS.items():
        by_clock, by_cpu = sample_rates(name, *case)
        print(f"{name:14} x {case[0]}: {by_clock / 1e6:5.1f} Msample/s, {by_cpu / 1e6:5.1f} a core")
    for name in ("v2v", "v2v-ofdm"):
        print(
            f"{name:14} PDU: {pdu_delay(name, False) * 1e3:.2f} ms of work, and "
            f"{pdu_delay(name, True) * 1e3:.1f} ms in all at {SAMPLE_RATE / 1e6:g} Msample/s"
        )
