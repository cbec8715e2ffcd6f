# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded non-orthogonal multiple access and spatial modulation for GNU Radio.

The blocks are here. `noma.codes`, `noma.ldpc`, `noma.mapping`, `noma.channel`, `noma.ofdm`
and `noma.detection` offer the same kernels on numpy arrays. `noma.links`, `noma.sweep`,
`noma.theory` and `noma.radio` work on whole systems.
"""

import importlib
from types import ModuleType

from . import channel, codes, detection, estimation, ldpc, mapping, ofdm, uplink
from ._native import set_simd_target, simd_target, simd_targets
from ._native import version as __version__
from .blocks.burst import BurstFormat, burst_receiver, burst_transmitter
from .blocks.channel import mimo_channel
from .blocks.coding import decoder, encoder, fec_decoder, fec_encoder, ldpc_decoder, ldpc_encoder
from .blocks.estimation import channel_estimator, pilot_inserter
from .blocks.labelled import combiner, detector, mapper
from .blocks.measure import error_counter, random_bits
from .blocks.ofdm import multipath_channel, ofdm_demodulator, ofdm_modulator
from .blocks.phase_rotation import phase_rotated_detector, phase_rotated_mapper
from .blocks.relay import joint_decoder, relay
from .blocks.spatial import sm_detector, sm_mapper
from .blocks.superposition import superposition_detector, superposition_mapper
from .blocks.uplink import lmmse_detector, uplink_encoder, uplink_receiver

__all__ = [
    "BurstFormat",
    "__version__",
    "burst_receiver",
    "burst_transmitter",
    "channel",
    "channel_estimator",
    "codes",
    "combiner",
    "decoder",
    "detection",
    "detector",
    "encoder",
    "error_counter",
    "estimation",
    "fec_decoder",
    "fec_encoder",
    "joint_decoder",
    "ldpc",
    "ldpc_decoder",
    "ldpc_encoder",
    "lmmse_detector",
    "mapper",
    "mapping",
    "mimo_channel",
    "multipath_channel",
    "ofdm",
    "ofdm_demodulator",
    "ofdm_modulator",
    "phase_rotated_detector",
    "phase_rotated_mapper",
    "pilot_inserter",
    "random_bits",
    "relay",
    "set_simd_target",
    "simd_target",
    "simd_targets",
    "sm_detector",
    "sm_mapper",
    "superposition_detector",
    "superposition_mapper",
    "uplink",
    "uplink_encoder",
    "uplink_receiver",
]


def __getattr__(name: str) -> ModuleType:
    # These import scipy or Qt, which a plain flowgraph should not wait for.
    if name in ("links", "radio", "sweep", "theory", "qt", "_grc"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
