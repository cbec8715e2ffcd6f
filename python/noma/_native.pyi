# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled module. The classes that users see add checks and docs to these."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from gnuradio import gr

_Array = NDArray[Any]
_Bits = NDArray[np.uint8]
_Llrs = NDArray[np.float32]
_Samples = NDArray[np.complex64]
_Indices = NDArray[np.int32]
_Codes = Sequence[Code | None]

version: str

def simd_targets() -> list[str]: ...
def simd_target() -> str: ...
def set_simd_target(name: str, /) -> None: ...

class Code:
    k: int
    n: int
    has_soft_output: bool

class LdpcCode(Code):
    def __init__(
        self,
        size: int,
        rows: int,
        columns: int,
        circulants: _Array,
        sent: _Array,
        fillers: _Array,
        inverted: _Array,
        /,
    ) -> None: ...
    rank: int
    circulant_size: int
    block_rows: int
    block_columns: int
    circulants: _Indices
    message_positions: _Indices
    sent_positions: _Indices
    filler_positions: _Indices
    inverted_bits: _Indices

class TurboCode(Code):
    def __init__(self, is_lte: bool, interleaver: _Array, fillers: int, /) -> None: ...

class PolarCode(Code):
    def __init__(
        self,
        length: int,
        message: _Array,
        checks: _Array,
        columns: _Array,
        target: int,
        steering: int,
        /,
    ) -> None: ...

class Selected(Code):
    def __init__(self, inner: Code, sent: _Array, zeros: _Array, /) -> None: ...

class Checked(Code):
    def __init__(self, inner: Code, polynomial: int, /) -> None: ...

class Concatenated(Code):
    def __init__(self, parts: Sequence[Code], are_levels: bool, /) -> None: ...

class DecoderOptions:
    def __init__(
        self, algorithm: str, max_iterations: int, early_stop: bool, threads: int, list_size: int, /
    ) -> None: ...

class Encoder:
    def __init__(self, code: Code, /) -> None: ...
    def encode(self, messages: _Array, /) -> _Bits: ...

class Decoder:
    def __init__(self, code: Code, options: DecoderOptions, /) -> None: ...
    def decode(
        self, llrs: _Array, soft: bool, /
    ) -> tuple[_Bits, _Bits, _Indices, _Llrs, _Llrs]: ...

class Constellation:
    def __init__(
        self, layers: Sequence[tuple[_Array, Sequence[int]]], tx_antennas: int, /
    ) -> None: ...
    users: int
    tx_antennas: int
    owners: list[int]
    def power_of(self, user: int, /) -> float: ...
    def stronger_than(self, user: int, /) -> list[int]: ...

class ChannelOptions:
    def __init__(
        self,
        tx_antennas: int,
        rx_antennas: int,
        snr_db: float,
        k_factor: float,
        doppler: float,
        tx_correlation: list[complex],
        rx_correlation: list[complex],
        hold: int,
        seed: int,
        line_of_sight: list[complex],
        line_of_sight_doppler: float,
        ranked_users: int,
        rank: int,
        csi_error: float,
        noise_stream: int,
        law: str,
        nakagami_m: float,
        tx_gains_db: list[float],
        /,
    ) -> None: ...
    def give(self, matrices: _Array, /) -> None: ...

class DetectorOptions:
    def __init__(
        self,
        user: int,
        rx_antennas: int,
        hold: int,
        noise_power: float,
        receiver: str,
        combining: str,
        max_log: bool,
        codes: _Codes,
        decoder: DecoderOptions,
        /,
    ) -> None: ...

class EstimatorOptions:
    def __init__(
        self,
        rx_antennas: int,
        pilots: int,
        interval: int,
        noise_power: float,
        method: str,
        rounds: int,
        block: int,
        doppler: float,
        /,
    ) -> None: ...

def estimate(points: Constellation, options: EstimatorOptions, inputs: _Array, /) -> _Samples: ...
def map_bits(points: Constellation, codes: _Codes, bits: Sequence[_Array], /) -> _Samples: ...
def propagate(options: ChannelOptions, inputs: _Array, /) -> tuple[_Samples, _Samples]: ...
def draw_states(options: ChannelOptions, count: int, /) -> _Samples: ...
def detect(
    points: Constellation,
    options: DetectorOptions,
    inputs: _Array,
    states: _Array,
    sent: Sequence[_Array],
    /,
) -> _Llrs: ...
def detector_plan(points: Constellation, options: DetectorOptions, /) -> tuple[str, list[int]]: ...
def draw_bits(seed: int, stream: int, first: int, count: int, /) -> _Bits: ...
def fec_encoder(code: Code, /) -> Any: ...
def fec_decoder(code: Code, options: DecoderOptions, find_scale: bool, /) -> Any: ...

class encoder(gr.block):
    def __init__(self, code: Code, /) -> None: ...

class decoder(gr.block):
    def __init__(self, code: Code, options: DecoderOptions, tags: bool, /) -> None: ...

class mapper(gr.block):
    def __init__(self, points: Constellation, codes: _Codes, /) -> None: ...
    def set_constellation(self, points: Constellation, /) -> None: ...

class mimo_channel(gr.block):
    def __init__(self, options: ChannelOptions, /) -> None: ...
    def set_snr_db(self, snr_db: float) -> None: ...
    def set_k_factor(self, k_factor: float) -> None: ...
    def set_doppler(self, doppler: float) -> None: ...

class detector(gr.block):
    def __init__(self, points: Constellation, options: DetectorOptions, /) -> None: ...
    def set_constellation(self, points: Constellation, /) -> None: ...
    def set_noise_power(self, noise_power: float) -> None: ...

class pilot_inserter(gr.block):
    def __init__(self, tx_antennas: int, pilots: int, interval: int, /) -> None: ...

class channel_estimator(gr.block):
    def __init__(self, points: Constellation, options: EstimatorOptions, /) -> None: ...
    def set_noise_power(self, noise_power: float) -> None: ...

class slot_joiner(gr.block):
    def __init__(self, first: Code, second: Code, /) -> None: ...

class UplinkShape:
    def __init__(
        self,
        users: int,
        rx_antennas: int,
        real_antennas: int,
        hold: int,
        bits_per_symbol: int,
        gains_db: list[float],
        /,
    ) -> None: ...

def lmmse(
    shape: UplinkShape, inputs: _Array, states: _Array, noise_power: float, means: _Array, /
) -> tuple[_Llrs, _Llrs]: ...

class lmmse_detector(gr.block):
    def __init__(
        self, shape: UplinkShape, noise_power: float, receiver: str, rounds: int, /
    ) -> None: ...

class uplink_receiver(gr.block):
    def __init__(
        self,
        code: Code,
        interleavers: Sequence[_Array],
        shape: UplinkShape,
        receiver: str,
        options: DecoderOptions,
        noise_power: float,
        /,
    ) -> None: ...

class Grid:
    def __init__(
        self,
        sample_rate: float,
        points: int,
        prefix: int,
        early: int,
        carriers: Sequence[int],
        pilots: Sequence[int],
        training_carriers: Sequence[int],
        training: Sequence[int],
        period: int,
        /,
    ) -> None: ...

class Layout:
    samples: int
    def __init__(
        self, grid: Grid, tx_antennas: int, symbols: int, combs: int, power: float, /
    ) -> None: ...

class EstimatorChoice:
    def __init__(self, method: str, points: _Array, /) -> None: ...

class MultipathOptions:
    def __init__(
        self,
        flat: ChannelOptions,
        paths: Sequence[tuple[float, float, int, float]],
        grid: Grid | None,
        signal_power: float,
        /,
    ) -> None: ...

def propagate_paths(options: MultipathOptions, inputs: _Array, /) -> tuple[_Samples, _Samples]: ...
def modulate_frames(frame: Layout, symbols: _Array, /) -> _Samples: ...
def demodulate_frames(
    frame: Layout,
    rx_antennas: int,
    choice: EstimatorChoice,
    samples: _Array,
    truth: _Array,
    noise_power: float,
    /,
) -> tuple[_Samples, _Samples, float]: ...

class multipath_channel(gr.block):
    def __init__(self, options: MultipathOptions, /) -> None: ...
    def set_snr_db(self, snr_db: float) -> None: ...
    def _set_doppler(self, doppler: float, /) -> None: ...
    def interference(self) -> float: ...

class ofdm_modulator(gr.block):
    def __init__(self, frame: Layout, /) -> None: ...

class ofdm_demodulator(gr.block):
    def __init__(
        self, frame: Layout, rx_antennas: int, choice: EstimatorChoice, noise_power: float, /
    ) -> None: ...
    def set_noise_power(self, noise_power: float) -> None: ...

class cluster_joiner(gr.block):
    def __init__(self, turns: Sequence[int], tx_antennas: int, /) -> None: ...

class cluster_picker(gr.block):
    def __init__(
        self, turns: Sequence[int], cluster: int, rx_antennas: int, tx_antennas: int, /
    ) -> None: ...

class BurstFormat:
    def __init__(
        self,
        tx_antennas: int,
        payload_symbols: int,
        samples_per_symbol: int,
        power: float,
        system: int,
        slot: int,
        fingerprint: int,
        frame: Layout | None,
        estimator: EstimatorChoice,
        /,
    ) -> None: ...

def burst_hold(payload_symbols: int, /) -> int: ...

class burst_transmitter(gr.block):
    def __init__(
        self, burst: BurstFormat, peak: float, idle_samples: int, tail_samples: int, /
    ) -> None: ...
    def bursts_sent(self) -> int: ...
    def length(self) -> int: ...
    def gain(self) -> float: ...

class burst_receiver(gr.block):
    def __init__(self, burst: BurstFormat, rx_antennas: int, /) -> None: ...
    def is_inverted(self) -> bool: ...
    def _status(self) -> dict[str, Any]: ...

class PacketCodec:
    overhead: ClassVar[int]
    capacity: int
    def __init__(self, bits: int, mask: Sequence[int], /) -> None: ...
    def _encode(self, stream: int, offset: int, data: bytes, kind: int, /) -> _Bits: ...
    def _decode(self, bits: _Array, /) -> tuple[int, int, bytes, int] | None: ...

class pdu_source(gr.block):
    def __init__(self, codecs: Sequence[PacketCodec], ports: Sequence[str], /) -> None: ...
    def follow(self, modem: burst_transmitter, /) -> None: ...
    def counts(self) -> tuple[int, int, int]: ...

class byte_cutter(gr.block):
    def __init__(self, codecs: Sequence[PacketCodec], /) -> None: ...
    def counts(self) -> tuple[int, int, int]: ...

class pdu_sink(gr.block):
    def __init__(
        self, codec: PacketCodec, user: int, modem: burst_receiver, is_text: bool, /
    ) -> None: ...
    def counts(self) -> tuple[int, int, int]: ...

class byte_joiner(gr.block):
    def __init__(self, codec: PacketCodec, user: int, modem: burst_receiver, /) -> None: ...
    def counts(self) -> tuple[int, int, int]: ...

class combiner(gr.block):
    def __init__(self, rx_antennas: int, hold: int, /) -> None: ...

class SerialScheduler:
    def __init__(self, blocks: Sequence[tuple[gr.block, Sequence[tuple[int, int]]]], /) -> None: ...
    def start(self) -> None: ...
    def stop(self) -> None: ...
    def wait(self) -> None: ...

class random_bits(gr.block):
    def __init__(self, seed: int, stream: int, count: int, /) -> None: ...

class error_counter(gr.block):
    def __init__(
        self, frame_bits: int, soft: bool, max_frames: int, group_frames: int, /
    ) -> None: ...
    def reset(self) -> None: ...
    def _keep_failures(self) -> None: ...
    def _failures(self) -> _Array: ...
    def _counts(self) -> tuple[int, int, int, float, float]: ...
