# SPDX-License-Identifier: GPL-3.0-or-later
"""Power-delay profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _checks

# In the order of the kernel's own.
SPECTRA = ("jakes", "half-bathtub", "static", "los")
MAX_TAPS = 256


@dataclass(frozen=True)
class Tap:
    """One path.

    spectrum: "jakes" is Rayleigh at the channel's Doppler. "half-bathtub" is Rayleigh, with
        Jakes' spectrum between 0 and its own signed `doppler_hz` only. "static" is constant.
        "los" has a constant size, and turns at 0.7 of the channel's Doppler.
    """

    delay_ns: float
    power_db: float = 0.0
    spectrum: str = "jakes"
    doppler_hz: float = 0.0

    def __post_init__(self) -> None:
        _checks.number("the delay, in ns,", self.delay_ns, 0, 1e12)
        _checks.number("the power, in dB,", self.power_db, -300, 300)
        _checks.choice("the spectrum", self.spectrum, SPECTRA)
        _checks.number("doppler_hz", self.doppler_hz, -1e9, 1e9)
        if self.spectrum == "half-bathtub" and not self.doppler_hz:
            raise ValueError("a half-bathtub tap needs its doppler_hz")
        if self.spectrum != "half-bathtub" and self.doppler_hz:
            raise ValueError(
                f"only a half-bathtub tap has a doppler_hz of its own, and this is {self.spectrum}"
            )

    @property
    def fades(self) -> bool:
        return self.spectrum in ("jakes", "half-bathtub")

    @property
    def follows_speed(self) -> bool:
        return self.spectrum in ("jakes", "los")


@dataclass(frozen=True)
class Profile:
    """Independent taps, whose mean powers are scaled to sum to 1.

    `is_scaled` says that the delays came from multiples of a delay spread.
    """

    taps: Sequence[Tap]
    name: str = "the profile"
    is_scaled: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.taps, list | tuple):
            raise ValueError(f"taps must be a list of Tap, not {self.taps!r:.60}")
        _checks.integer("the number of taps", len(self.taps), 1, MAX_TAPS)
        taps = tuple(_checks.instance("each of taps", tap, Tap) for tap in self.taps)
        object.__setattr__(self, "taps", taps)

    @classmethod
    def flat(cls, k_factor: float) -> "Profile":
        """Return flat Rician fading, whose `k_factor` is linear."""
        if _checks.number("k_factor", k_factor, 0) > 1e20:
            return cls([Tap(0, 0, "static")], "flat")
        direct = [Tap(0, 10 * math.log10(k_factor), "static")] if k_factor > 1e-20 else []
        return cls([Tap(0), *direct], "flat")

    @property
    def powers(self) -> list[float]:
        listed = [10 ** (tap.power_db / 10) for tap in self.taps]
        return [power / sum(listed) for power in listed]

    @property
    def k_factor(self) -> float:
        """The power that does not fade, over that which does."""
        fading = sum(power for power, tap in zip(self.powers, self.taps, strict=True) if tap.fades)
        return max(0.0, 1 / fading - 1) if fading else math.inf

    @property
    def last_delay_ns(self) -> float:
        return max(tap.delay_ns for tap in self.taps)

    @property
    def rms_spread_ns(self) -> float:
        weighted = list(zip(self.powers, (tap.delay_ns for tap in self.taps), strict=True))
        mean = sum(power * delay for power, delay in weighted)
        return math.sqrt(sum(power * (delay - mean) ** 2 for power, delay in weighted))
