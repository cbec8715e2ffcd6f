"""A way to run each public block: how to make it, what to feed it, and what it gives."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from helpers import gaussian, noisy_frames, run_block

from gnuradio import gr, noma, pdu
from gnuradio.noma import ldpc, mapping, ofdm, radio
from gnuradio.noma.channel import propagate
from gnuradio.noma.estimation import insert_pilots

CODE = ldpc.nr_code(100, 301)
TURBO = noma.codes.lte_code(100, 301)
POINTS = mapping.superposition([0.2, 0.8], "qpsk")
BURSTS = noma.BurstFormat(tx_antennas=2, payload_symbols=600)
FRAME = ofdm.Frame("11bd", tx_antennas=2, symbols=300)
OFDM_BURSTS = noma.BurstFormat(tx_antennas=2, payload_symbols=600, ofdm_frame=FRAME)
PDU_BYTES = 500


class Case(NamedTuple):
    make: Callable
    inputs: list
    outputs: str
    """The kind of each: c, f or b."""
    tail: int = 0
    """The items at the end that may change when an input is cut short."""


class PduLink(gr.hier_block2):
    """Both PDU blocks, between streams of bytes."""

    def __init__(self):
        super().__init__("pdu_link", gr.io_signature(2, 2, 1), gr.io_signature(1, 1, 1))
        sender, receiver = radio.pdu_transmitter("v2v"), radio.pdu_receiver("v2v", 2)
        for port in range(2):
            cut = pdu.tagged_stream_to_pdu(gr.types.byte_t, "length")
            self.connect((self, port), cut)
            self.msg_connect(cut, "pdus", sender, f"in{port}")
        join = pdu.pdu_to_tagged_stream(gr.types.byte_t, "length")
        self.connect(sender, receiver)
        self.msg_connect(receiver, "out", join, "pdus")
        self.connect(join, self)


class ByteLink(gr.hier_block2):
    def __init__(self):
        super().__init__("byte_link", gr.io_signature(2, 2, 1), gr.io_signature(1, 1, 1))
        sender = radio.transmitter("v2v")
        for port in range(2):
            self.connect((self, port), (sender, port))
        self.connect(sender, radio.receiver("v2v", 2), self)


@cache
def cases():
    rng = np.random.default_rng(0)

    def bits(count):
        return rng.integers(0, 2, count)

    def words(count):
        return CODE.encode(bits((count, CODE.k))).ravel()

    def heard(symbols, hold=7):
        samples, state = propagate(symbols, rx_antennas=2, snr_db=12, hold=hold)
        return [*samples, state]

    def llrs(code):
        return noisy_frames(code, 3, 20, rng)[1]

    two = [words(20), words(20)]
    shared = heard(POINTS.map(two, CODE))
    hearing = {"rx_antennas": 2, "hold": 7, "noise_power": 0.06}
    rotated = [bits(4000), bits(4000), bits(2000), bits(2000)]
    spatial = mapping.spatial_modulation(4, "qpsk")
    levels = noma.codes.multilevel_code(CODE, spatial, 2, 0)
    with_pilots = insert_pilots(spatial.map([bits(8000)]), 300)
    uplink = [CODE.select(noma.uplink.interleaver(CODE, user)) for user in (1, 2, 3)]
    from_users = heard([2.0 * code.encode(bits((6, CODE.k))).ravel() - 1 for code in uplink])
    unequal = {"modulation": "16qam", "gains_db": [0, 6, 3]}
    first = ldpc.split_code(CODE)[0].n
    both = llrs(CODE)
    parts = [both[:, :first].ravel(), both[:, first:].ravel()]
    payloads = list(np.sign(gaussian(rng, 2, 2400).real) * 0.7 + 0j)
    on_air = run_block(noma.burst_transmitter(BURSTS), payloads, "cc")[0]
    on_grid = run_block(noma.burst_transmitter(OFDM_BURSTS), payloads, "cc")[0]
    frames = FRAME.modulate(payloads)
    echoing = {"profile": "tdl-a", "rx_antennas": 2, "doppler_hz": 900, "grid": "11bd"}
    echoed, truth = ofdm.propagate(frames, **echoing)
    data = [rng.integers(0, 256, 8 * PDU_BYTES) for _ in range(2)]
    return {
        "random_bits": Case(lambda: noma.random_bits(1, 2, 5000), [], "b"),
        "error_counter": Case(lambda: noma.error_counter(100), [bits(3000), bits(3000)], "f"),
        "ldpc_encoder": Case(lambda: noma.ldpc_encoder(CODE), [bits(2000)], "b"),
        "ldpc_decoder": Case(lambda: noma.ldpc_decoder(CODE), [both.ravel()], "b"),
        "encoder": Case(lambda: noma.encoder(TURBO), [bits(2000)], "b"),
        "decoder": Case(lambda: noma.decoder(TURBO), [llrs(TURBO).ravel()], "b"),
        "sm_detector multilevel": Case(
            lambda: noma.sm_detector(4, "qpsk", levels, **hearing),
            heard(spatial.map([levels.encode(bits((20, levels.k)))], levels)),
            "f",
            levels.n,
        ),
        "uplink_encoder": Case(lambda: noma.uplink_encoder(CODE, 2), [bits(2000)], "b"),
        "mapper": Case(lambda: noma.mapper(POINTS, CODE), two, "c"),
        "superposition_mapper": Case(lambda: noma.superposition_mapper(codes=CODE), two, "c"),
        "phase_rotated_mapper": Case(noma.phase_rotated_mapper, rotated, "c"),
        "sm_mapper": Case(lambda: noma.sm_mapper(4, "qpsk", CODE), two[:1], "cccc"),
        "mimo_channel": Case(
            lambda: noma.mimo_channel(2, 2, doppler=0.01, hold=7, csi_error=0.1), payloads, "ccc"
        ),
        "mimo_channel Nakagami": Case(
            lambda: noma.mimo_channel(2, 2, fading="nakagami", nakagami_m=0.7, tx_gains_db=[0, -3]),
            payloads,
            "ccc",
        ),
        "detector": Case(lambda: noma.detector(POINTS, 1, CODE, **hearing), shared, "f", 301),
        "detector genie-sic": Case(
            lambda: noma.detector(POINTS, 1, CODE, receiver="genie-sic", **hearing),
            shared + two,
            "f",
        ),
        "superposition_detector": Case(
            lambda: noma.superposition_detector([0.2, 0.8], "qpsk", **hearing), shared, "f"
        ),
        "phase_rotated_detector": Case(
            lambda: noma.phase_rotated_detector(receiver="classic-sic", **hearing),
            heard(mapping.phase_rotated().map(rotated)),
            "f",
        ),
        "sm_detector": Case(
            lambda: noma.sm_detector(4, "qpsk", CODE, **hearing),
            heard(spatial.map(two[:1], CODE)),
            "f",
        ),
        "combiner": Case(lambda: noma.combiner(2, 7), shared, "c"),
        "pilot_inserter": Case(lambda: noma.pilot_inserter(2, 300), payloads, "cc"),
        "channel_estimator": Case(
            lambda: noma.channel_estimator(spatial, 300, rx_antennas=2, doppler=1e-4),
            heard(with_pilots, 10**6)[:2],
            "ccc",
            8,
        ),
        "relay": Case(lambda: noma.relay(CODE), parts[:1], "b"),
        "joint_decoder": Case(lambda: noma.joint_decoder(CODE), parts, "b"),
        "lmmse_detector": Case(
            lambda: noma.lmmse_detector(3, **hearing, receiver="iterative"), from_users, "fff"
        ),
        "uplink_receiver": Case(
            lambda: noma.uplink_receiver(CODE, 3, **hearing), from_users, "bbb"
        ),
        "lmmse_detector QAM": Case(
            lambda: noma.lmmse_detector(3, **hearing, receiver="lmmse-sic", **unequal),
            from_users,
            "fff",
        ),
        "uplink_receiver QAM": Case(
            lambda: noma.uplink_receiver(CODE, 3, **hearing, max_iterations=3, **unequal),
            [stream[: len(stream) * 1064 // 1806] for stream in from_users],
            "bbb",
        ),
        "burst_transmitter": Case(lambda: noma.burst_transmitter(BURSTS), payloads, "cc"),
        "burst_receiver": Case(lambda: noma.burst_receiver(BURSTS, 2), on_air, "ccc"),
        "multipath_channel": Case(
            lambda: noma.multipath_channel(tx_antennas=2, **echoing), list(frames), "ccc", 12
        ),
        "ofdm_modulator": Case(lambda: noma.ofdm_modulator(FRAME), payloads, "cc"),
        "ofdm_demodulator": Case(lambda: noma.ofdm_demodulator(FRAME, 2), list(echoed), "ccc"),
        "ofdm_demodulator perfect": Case(
            lambda: noma.ofdm_demodulator(FRAME, 2, "perfect"),
            [*echoed, truth.reshape(-1, 4)],
            "ccc",
        ),
        "cluster_joiner": Case(lambda: noma._native.cluster_joiner([2, 2], 1), payloads, "c"),
        "cluster_picker": Case(
            lambda: noma._native.cluster_picker([1, 2], 1, 2, 1), heard(payloads[:1], 1), "ccc"
        ),
        "burst_transmitter OFDM": Case(lambda: noma.burst_transmitter(OFDM_BURSTS), payloads, "cc"),
        "burst_receiver OFDM": Case(lambda: noma.burst_receiver(OFDM_BURSTS, 2), on_grid, "ccc"),
        "pdu_transmitter pdu_receiver": Case(PduLink, data, "b"),
        "transmitter receiver": Case(ByteLink, data, "b"),
    }
