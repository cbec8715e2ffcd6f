# SPDX-License-Identifier: GPL-3.0-or-later
"""The multipath channel on numpy arrays."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _native
from ..channel import antenna_rows, channel_options
from .grids import Grid, GridLike, grid_of
from .profile_files import USUAL_SPREAD_NS, ProfileLike, load_profile
from .profiles import SPECTRA, Profile

MAX_DOPPLER = 0.01
"""In cycles per sample."""
MAX_DELAY = 4096
"""In samples."""
_USUAL_RATE = 10e6


def warn_of_late_taps(profile: Profile, grid: Grid) -> None:
    prefix_ns = 1e9 * grid.prefix / grid.sample_rate
    if profile.last_delay_ns > prefix_ns * (1 + 1e-9):
        warnings.warn(
            f"{profile.name} has a delay of {profile.last_delay_ns:.0f} ns, past the prefix of "
            f"{prefix_ns:.0f} ns, so symbols interfere",
            stacklevel=3,
        )


def sample_rate_of(grid: GridLike | None, sample_rate: float | None) -> float:
    if grid is None:
        return _checks.number(
            "sample_rate", _USUAL_RATE if sample_rate is None else sample_rate, 1, 1e10
        )
    own = grid_of(grid).sample_rate
    if sample_rate not in (None, own):
        raise ValueError(f"sample_rate must be the grid's, {own:.10g}, not {sample_rate!r}")
    return own


def cycles_of(doppler_hz: float, sample_rate: float) -> float:
    """Return a Doppler in cycles per sample, if the channel can have it."""
    return _checks.number("doppler_hz", doppler_hz, 0, MAX_DOPPLER * sample_rate) / sample_rate


def multipath_options(
    profile: ProfileLike = "highway-nlos",
    sample_rate: float | None = None,
    doppler_hz: float = 0.0,
    delay_spread_ns: float = USUAL_SPREAD_NS,
    grid: GridLike | None = None,
    signal_power: float = 1.0,
    **flat: Any,
) -> _native.MultipathOptions:
    """`flat` has the arguments that the flat channel takes too."""
    if strays := flat.keys() & {"k_factor", "doppler", "line_of_sight_doppler"}:
        raise ValueError(f"a multipath channel takes no {min(strays)}: its profile decides")
    taps, rate = load_profile(profile, delay_spread_ns), sample_rate_of(grid, sample_rate)
    if taps.last_delay_ns * 1e-9 * rate > MAX_DELAY:
        raise ValueError(
            f"{taps.name} has a delay of {taps.last_delay_ns:.6g} ns, and the limit is "
            f"{MAX_DELAY} samples, or {1e9 * MAX_DELAY / rate:.6g} ns"
        )
    cycles_of(max(abs(tap.doppler_hz) for tap in taps.taps), rate)
    paths = [
        (tap.delay_ns * 1e-9 * rate, power, SPECTRA.index(tap.spectrum), tap.doppler_hz / rate)
        for tap, power in zip(taps.taps, taps.powers, strict=True)
    ]
    return _native.MultipathOptions(
        channel_options(doppler=cycles_of(doppler_hz, rate), **flat),
        paths,
        None if grid is None else grid_of(grid)._kernel,
        _checks.number("signal_power", signal_power, 0, 1e6),
    )


def propagate(
    samples: ArrayLike, profile: ProfileLike = "highway-nlos", **options: Any
) -> tuple[NDArray[np.complex64], NDArray[np.complex64]]:
    """Pass (tx, samples) through the channel of `noma.multipath_channel`, with its options.

    Return the samples received, (rx, samples), and with a `grid` the true state, (OFDM symbols,
    used carriers, rx, tx).

    >>> received, truth = propagate(samples, "eva", grid="nr30", doppler_hz=600, snr_db=10)
    """
    rows = antenna_rows("samples", samples)
    if options.setdefault("tx_antennas", len(rows)) != len(rows):
        raise ValueError(f"samples must have a row for each of tx_antennas, not {len(rows)}")
    return _native.propagate_paths(multipath_options(profile, **options), rows)
