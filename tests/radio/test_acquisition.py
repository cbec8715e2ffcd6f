# SPDX-License-Identifier: GPL-3.0-or-later
"""Carrier offsets, inverted spectra and other sample rates, all made by scipy."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from helpers import gaussian, run_block
from impairments import impair
from scipy import signal

from gnuradio import noma
from gnuradio.noma import radio


def sent(samples_per_symbol=2):
    radio.transmit("v2v", "bb", "sent.cf32", radio.Tuning(samples_per_symbol=samples_per_symbol))
    return np.fromfile("sent.cf32", np.complex64)


def assert_arrives(samples, carrier, is_inverted, **tuning):
    samples.astype(np.complex64).tofile("heard.cf32")
    result = radio.receive("v2v", 1, "heard.cf32", "out", radio.Tuning(**tuning))
    assert result.is_whole and Path("out").read_bytes() == Path("b").read_bytes()
    assert result.status.carrier_offset == pytest.approx(carrier, abs=2e-5)
    assert result.is_inverted == is_inverted
    return result


# A sixteenth is a whole turn in a word of the preamble, and a thirty-second is half of one.
@pytest.mark.parametrize("carrier", [-0.15, -0.125, -1 / 32, 0.049, 1 / 16, 3 / 32, 0.15])
@pytest.mark.parametrize("is_inverted", [False, True])
def test_any_offset_in_either_sense_with_every_other_impairment(carrier, is_inverted, rng):
    samples = sent()
    swapped = samples.imag + 1j * samples.real
    assert_arrives(
        impair(swapped if is_inverted else samples, rng, 12, carrier), carrier, is_inverted
    )


@pytest.mark.parametrize(("sps", "carrier"), [(3, 0.15), (4, -0.15), (16, 0.15)])
def test_the_offset_is_a_share_of_the_sample_rate_at_any_samples_a_symbol(sps, carrier, rng):
    heard = impair(sent(sps), rng, 12, carrier, sps=sps)
    assert_arrives(heard, carrier, False, samples_per_symbol=sps)


@pytest.mark.parametrize(
    ("rate", "carrier"),
    [(1.024e6, 0.15), (1.1e6, -0.15), (2e6, 0.15), (2.048e6, -0.15), (2.4e6, 0.15), (20e6, 0.02)],
)
def test_any_sample_rate_loses_no_snr_and_not_the_last_burst(rate, carrier, rng):
    ratio, samples = Fraction(round(rate), 10**6), sent()
    heard = signal.resample_poly(samples, *ratio.as_integer_ratio(), window=("kaiser", 9)).conj()
    heard = heard * np.exp(2j * np.pi * carrier * np.arange(len(heard)))
    heard += gaussian(rng, len(heard)) * samples.std() * np.sqrt(rate / 500e3 / 10**1.5)
    result = assert_arrives(heard, carrier, True, sample_rate=rate, symbol_rate=500e3)
    assert result.status.snr_db == pytest.approx(15, abs=0.6)


@pytest.mark.parametrize("snr_db", [3, 8, 14, 30])
def test_the_sense_is_told_for_each_burst_of_complex_symbols(snr_db, rng):
    burst, symbols = noma.BurstFormat(payload_symbols=256), np.exp(2j * np.pi * rng.random(10240))
    (samples,), _ = run_block(noma.burst_transmitter(burst), [symbols], "c")
    bursts = [row.conj() if rng.random() < 0.5 else row for row in samples.reshape(40, -1)]
    heard = impair(np.concatenate(bursts), rng, snr_db, 0.07)
    (found, state), _ = run_block(noma.burst_receiver(burst), [heard], "cc")
    likeness = (found / state.repeat(burst.hold) / symbols).reshape(40, -1).mean(1)
    np.testing.assert_allclose(likeness, 1, atol=0.5)


def test_a_stronger_neighbour_hides_no_burst(rng):
    samples = sent(8)
    neighbour = signal.resample_poly(gaussian(rng, len(samples) // 16 + 1), 16, 1)[: len(samples)]
    neighbour *= 10 * samples.std() * np.exp(2j * np.pi * 0.22 * np.arange(len(samples)))
    assert_arrives(
        impair(samples, rng, 17, 0.002, sps=8)[: len(samples) + 1500]
        + np.pad(neighbour, (1000, 500)),
        0.002,
        False,
        samples_per_symbol=8,
    )


@pytest.mark.parametrize("payload", [1, 300])
def test_weak_bursts_are_found_at_every_offset_and_a_short_last_one_too(payload, rng, every_target):
    burst = noma.BurstFormat(payload_symbols=payload)
    transmitter = noma.burst_transmitter(burst)
    (samples,), _ = run_block(transmitter, [np.ones(61 * payload, complex)], "c")
    carriers = np.linspace(-0.15, 0.15, 61).repeat(transmitter.length())
    heard = samples * np.exp(2j * np.pi * np.cumsum(carriers))
    heard += gaussian(rng, len(heard)) * transmitter.gain() * np.sqrt(2 / 10**-0.1)
    _, tags = run_block(noma.burst_receiver(burst), [heard], "cc")
    assert [value for _, key, value in tags if key == "burst_sequence"] == list(range(61))
