# SPDX-License-Identifier: GPL-3.0-or-later
"""What the air does to samples, by scipy and stock GNU Radio alone."""

import numpy as np
from helpers import gaussian, run_block
from scipy import signal

from gnuradio import channels


def resample(samples, ppm, phase, up=16):
    """Read the stream with a clock that is `ppm` slow, starting `phase` samples in."""
    fine = signal.resample_poly(samples, up, 1, window=("kaiser", 9))
    times = (
        phase + np.arange(int(len(samples) * (1 - abs(ppm) * 1e-6)) - 2) * (1 + ppm * 1e-6)
    ) * up
    return np.interp(times, np.arange(len(fine)), fine)


def impair(
    samples, rng, snr_db, carrier=0.01, ppm=50, echo=3.3, level=1.0, dc_db=-20, sps=2, power=None
):
    """Apply everything at once. `echo` is a delay in samples, or None; its level is -12 dB."""
    power = power or np.mean(abs(samples) ** 2)
    heard = resample(np.pad(samples, 1000), ppm, rng.random())
    if echo is not None:
        taps = np.sinc(np.arange(-20, 21) - echo) * np.kaiser(41, 5)
        heard = heard + 10 ** (-12 / 20) * np.exp(2j * np.pi * rng.random()) * np.convolve(
            heard, taps, "same"
        )
    heard = heard * np.exp(2j * np.pi * (carrier * np.arange(len(heard)) + rng.random()))
    heard += np.sqrt(power) * (
        10 ** (dc_db / 20) + gaussian(rng, len(heard)) * np.sqrt(sps / 10 ** (snr_db / 10))
    )
    return (level * heard).astype(np.complex64)


def stock_channel(samples, snr_db, carrier, ppm):
    power = np.mean(abs(samples) ** 2)
    model = channels.channel_model(
        np.sqrt(2 * power / 10 ** (snr_db / 10)), carrier, 1 + ppm * 1e-6, [1, 0, 0, 0, 0.25j], 7
    )
    return run_block(model, [np.pad(samples, 1000)], "c")[0][0] + np.float32(0.1 * np.sqrt(power))
