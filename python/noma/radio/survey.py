# SPDX-License-Identifier: GPL-3.0-or-later
"""Saying what a stream holds, for when no burst in it decodes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK = 1024
_KEPT_BLOCKS = 64
_SMOOTHED_BINS = 5
# Noise alone stays under this many times its floor, when so many blocks are averaged.
_LEAST_PEAK = 2.0
# A radio's own filter passes about this share of its sample rate.
_WIDEST_SIGNAL = 0.72
_CLIPPED_SHARE = 0.02


def hertz(value: float, sign: str = "") -> str:
    for scale, unit in ((1e6, "MHz"), (1e3, "kHz")):
        if abs(value) >= 0.9995 * scale:
            return f"{value / scale:{sign}.3g} {unit}"
    return f"{value:{sign}.3g} Hz"


class _Hump(NamedTuple):
    """In cycles per sample. The width is at half power, which for bursts is their symbol rate."""

    width: float
    centre: float
    height_db: float


def _strongest_hump(blocks: NDArray[Any]) -> _Hump | None:
    calm = blocks - blocks.mean()
    spectrum = np.mean(abs(np.fft.fft(calm * np.hanning(_BLOCK))) ** 2, 0)
    reach = _SMOOTHED_BINS // 2
    spectrum = np.mean([np.roll(spectrum, shift) for shift in range(-reach, reach + 1)], 0)
    floor = max(np.quantile(spectrum, 0.1), spectrum.max() * 1e-12)
    if spectrum.max() <= _LEAST_PEAK * floor * (_KEPT_BLOCKS / len(blocks)) ** 0.35:
        return None
    top = np.median(spectrum[spectrum > (spectrum.max() + floor) / 2])
    # The longest run about the peak that is mostly above half power, on a circle.
    peak = int(spectrum.argmax())
    votes = np.where(np.roll(spectrum, -peak) > (top + floor) / 2, 1, -2)
    above = int(np.cumsum(votes).argmax())
    below = int(np.cumsum(np.roll(votes[::-1], 1)).argmax())
    centre = ((peak + (above - below) / 2) / _BLOCK + 0.5) % 1 - 0.5
    return _Hump((above + below + 1) / _BLOCK, centre, 10 * np.log10(top / floor))


class Survey:
    """Keeps the strongest stretches of one antenna, until it is told that it `is_done`."""

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self._kept = np.empty((0, _BLOCK), np.complex64)
        self._energies = np.empty(0, np.float32)
        self._rest = np.empty(0, np.complex64)
        self._unusable = 0
        self.samples = 0
        self.is_done = False

    def take(self, samples: NDArray[Any]) -> None:
        if self.is_done:
            self.samples += len(samples)
            return
        if len(self._rest):
            samples = np.concatenate([self._rest, samples])
        whole = len(samples) // _BLOCK * _BLOCK
        self._rest = samples[whole:].copy()
        self._keep_strongest(np.ascontiguousarray(samples[:whole]))
        self.samples += whole

    def _keep_strongest(self, samples: NDArray[Any]) -> None:
        blocks = samples.reshape(-1, _BLOCK)
        parts = blocks.view(np.float32)
        energies = np.einsum("ij,ij->i", parts, parts)
        is_usable = np.isfinite(energies)
        self._unusable += _BLOCK * int(np.count_nonzero(~is_usable))
        weakest = self._energies[0] if len(self._energies) == _KEPT_BLOCKS else -1
        if (stronger := np.flatnonzero(is_usable & (energies > weakest))).size:
            energies = np.concatenate([self._energies, energies[stronger]])
            order = np.argsort(energies)[-_KEPT_BLOCKS:]
            self._kept = np.concatenate([self._kept, blocks[stronger]])[order]
            self._energies = energies[order]

    def clipping(self) -> str:
        """Describe it, if there is any."""
        sizes = abs(self._kept.view(np.float32))
        top = sizes.max(initial=0)
        share = np.mean(sizes >= 0.99 * top) if top else 0
        is_coarse = top < 0.9 and len(np.unique(sizes)) < 16  # noise of a step or two
        is_tone = np.std(abs(self._kept)) < 0.05 * top and share < 0.2 if top else False
        if share < _CLIPPED_SHARE or is_coarse or is_tone:
            return ""
        return f"clipping, in {share:.0%} of the strongest samples: lower the gain"

    def _spectrum(self, symbol_rate: float, most_offset: float) -> str:
        kept, rate = self._kept.astype(complex), self._sample_rate
        hump = _strongest_hump(kept)
        if hump is None or hump.width > _WIDEST_SIGNAL:
            level = 10 * np.log10(kept.var())
            return (
                f"only noise, or something as wide as the band, at up to {level:.0f} dB full scale"
            )
        width, offset = hump.width * rate, hump.centre * rate
        place = f"at {hertz(offset, '+')}, {hump.height_db:.0f} dB above the noise"
        if hump.width * _BLOCK <= _SMOOTHED_BINS + 2:
            return f"a tone {place}"
        text = f"a signal about {hertz(width)} wide {place}"
        if abs(width / symbol_rate - 1) > 0.1:
            return (
                f"{text}. The bursts sought are {hertz(symbol_rate)} wide: if that is the "
                "transmitter, give its --symbol-rate and this source's --sample-rate"
            )
        if abs(offset) > most_offset:
            return f"{text}. The receiver reaches {hertz(most_offset)} to each side: tune nearer"
        return f"{text}, which is about the width of the bursts sought"

    def describe(self, symbol_rate: float, most_offset: float) -> str:
        """The arguments are what the receiver looks for, in Hz."""
        if self.samples == 0:
            return "next to no samples"
        if self._unusable > self.samples / 2:
            return "mostly values that are not numbers, or are absurdly large"
        parts = self._kept.view(np.float32)
        steps = max(len(np.unique(parts[:, part::2])) for part in (0, 1))
        if steps == 1 or (steps <= 3 and abs(parts).max() < 0.02):
            return "silence"
        return "; ".join(filter(None, [self.clipping(), self._spectrum(symbol_rate, most_offset)]))
