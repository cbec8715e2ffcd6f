# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints each absurd argument that a public constructor does not refuse with ValueError."""

import inspect
import math
import resource
import signal
import warnings

from gnuradio import noma
from gnuradio.noma import codes, detection, estimation, ldpc, mapping, ofdm, radio, theory

resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
warnings.simplefilter("ignore")

code, points = ldpc.nr_code(100, 300), mapping.superposition([0.2, 0.8])
given = {
    "code": code,
    "constellation": points,
    "burst_format": noma.BurstFormat(),
    "frame": ofdm.Frame(),
    "sample_rate": 1e6,
    "points": 64,
    "prefix": 16,
    "carriers": 20,
    "k": 100,
    "n": 300,
    "link": "uplink",
    "length": 648,
    "rate": "1/2",
    "step": 104,
    "rate_x1024": 400,
    "q": 31,
    "rows": 3,
    "columns": 5,
    "a": 2,
    "b": 5,
    "ensemble": "F2",
    "repeats": 2,
    "group": 2,
    "degrees": {3: 1},
    "powers": [0.2, 0.8],
    "scenario": "v2v",
    "circulant_size": 3,
    "shape": (1, 2),
    "circulants": [(0, 0, 0), (0, 1, 1)],
}
makers = [getattr(noma, name) for name in noma.__all__ if inspect.isclass(getattr(noma, name))] + [
    noma.fec_encoder,
    noma.fec_decoder,
    codes.Decoder,
    codes.turbo_code,
    codes.lte_code,
    codes.polar_code,
    codes.nr_polar_code,
    codes.wifi_code,
    codes.wifi_payload_code,
    codes.transport_block_code,
    ldpc.Code,
    ldpc.nr_code,
    ldpc.tanner_code,
    ldpc.search_tanner,
    ldpc.Decoder,
    ldpc.SoftBuffer,
    ldpc.Ensemble,
    ldpc.MuIraCode,
    mapping.superposition,
    mapping.phase_rotated,
    mapping.spatial_modulation,
    mapping.noma_sm,
    ofdm.Frame,
    ofdm.Grid,
    theory.Fading,
    radio.Modem,
    radio.Tuning,
    radio.pdu_transmitter,
    radio.pdu_receiver,
]
more = {"detector": detection.detector_options, "estimator": estimation.estimator_options}
# What may be zero, negative or enormous, and what is only a switch or a label.
free = {
    "snr_db": (0, -1, 1e18),
    "k_factor": (0, 1e18),
    "noise_power": (0, 1e18),
    "angle_deg": (0, -1),
    "gain": (0, -1),
    "tx_gains_db": (0, -1),
    "correlation": (0, -1),
    "tx_correlation": (0, -1),
    "rx_correlation": (0, -1),
    "design_ebn0_db": (0, -1),
    "crc": (0,),
    "sent": (0,),
    "fillers": (0,),
    "inverted": (0,),
}
free |= dict.fromkeys(["seed", "count", "max_frames"], (0, 1e18))
free |= dict.fromkeys(
    [
        "doppler",
        "doppler_hz",
        "delay_spread_ns",
        "signal_power",
        "prefix",
        "early",
        "line_of_sight_doppler",
        "csi_error",
        "noise_stream",
        "rv",
        "stream",
        "near_power",
        "system",
        "slot",
        "fingerprint",
        "idle_samples",
        "tail_samples",
        "listeners",
    ],
    (0,),
)
switches = [
    "early_stop",
    "tags",
    "soft",
    "normalize",
    "max_log",
    "fallback",
    "find_scale",
    "spread",
    "continuous",
    "name",
    "antenna",
    "options",
]
tried = 0
for maker in makers:
    parameters = dict(inspect.signature(maker).parameters)
    needed = {
        name: given[name]
        for name, p in parameters.items()
        if p.default is p.empty and name != "options"
    }
    maker(**needed)
    if "options" in parameters:
        parameters |= (
            inspect.signature(more[maker.__name__.split("_")[-1]]).parameters
            if maker is not noma.sm_detector
            else {"hold": 0}
        )
        if maker is not noma.detector and "detector" in maker.__name__:
            parameters.pop("constellation", None)
    for name in parameters.keys() - set(switches):
        for value in (0, -1, math.nan, 1e18, 10**400):
            if value in free.get(name, ()):
                continue
            signal.alarm(20)
            tried += 1
            try:
                maker(**needed | {name: value})
                print(maker.__name__, "took", name, "=", str(value)[:9])
            except ValueError:
                pass
            except Exception as error:
                print(maker.__name__, name, str(value)[:9], repr(error)[:80])
assert tried > 800
