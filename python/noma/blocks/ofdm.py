# SPDX-License-Identifier: GPL-3.0-or-later
"""The OFDM blocks, and the multipath channel."""

from numpy.typing import ArrayLike

from .. import _checks, _native
from ..mapping.constellation import MAX_ANTENNAS
from ..ofdm.channel import cycles_of, multipath_options, sample_rate_of, warn_of_late_taps
from ..ofdm.frames import Constellations, Frame, estimator_choice
from ..ofdm.grids import GridLike, grid_of
from ..ofdm.profile_files import USUAL_SPREAD_NS, ProfileLike, load_profile


class multipath_channel(_native.multipath_channel):
    """A MIMO channel with fractional delays, each tap's own Doppler spectrum, and noise.

    Inputs: `tx_antennas` streams of samples. Outputs: `rx_antennas` streams, tagged with
    `noise_power`. It has no delay of its own, so up to 12 samples wait for those after them.
    `set_snr_db` and `set_doppler_hz` work while it runs.

    profile: one of `noma.ofdm.PROFILES`, a CSV file's path, or a `noma.ofdm.Profile`.
    snr_db: the noise power of a sample is 10^(-snr_db / 10).
    sample_rate: the grid's, or else 10e6.
    doppler_hz: the largest, for the taps that have none of their own.
    delay_spread_ns: for the profiles that are scaled by it, "tdl-a" to "tdl-e".
    hold: above 1, the taps are frozen for that many samples, and then drawn anew.
    grid: that of the OFDM symbols that pass, from the first sample on. One more, optional,
        output then gives the true state: a row-major rx x tx matrix for each used carrier of
        each symbol. The tag includes the `interference()` between carriers and symbols, for a
        cell of `signal_power`.

    The other arguments are as for `mimo_channel`, and apply to each tap.
    """

    def __init__(
        self,
        profile: ProfileLike = "highway-nlos",
        tx_antennas: int = 1,
        rx_antennas: int = 1,
        snr_db: float = 20.0,
        sample_rate: float | None = None,
        doppler_hz: float = 0.0,
        delay_spread_ns: float = USUAL_SPREAD_NS,
        grid: GridLike | None = None,
        hold: int = 1,
        seed: int = 0,
        *,
        tx_correlation: ArrayLike = 0.0,
        rx_correlation: ArrayLike = 0.0,
        line_of_sight: ArrayLike | None = None,
        csi_error: float = 0.0,
        noise_stream: int = 0,
        signal_power: float = 1.0,
    ) -> None:
        taps = load_profile(profile, delay_spread_ns)
        options = multipath_options(
            taps,
            sample_rate,
            doppler_hz,
            grid=grid,
            signal_power=signal_power,
            tx_antennas=tx_antennas,
            rx_antennas=rx_antennas,
            snr_db=snr_db,
            hold=hold,
            seed=seed,
            tx_correlation=tx_correlation,
            rx_correlation=rx_correlation,
            line_of_sight=line_of_sight,
            csi_error=csi_error,
            noise_stream=noise_stream,
        )
        super().__init__(options)
        self._sample_rate = sample_rate_of(grid, sample_rate)
        if grid is not None:
            warn_of_late_taps(taps, grid_of(grid))

    def set_doppler_hz(self, doppler_hz: float) -> None:
        self._set_doppler(cycles_of(doppler_hz, self._sample_rate))


class ofdm_modulator(_native.ofdm_modulator):
    """A mapper's symbols in, and samples out, for each antenna of a `noma.ofdm.Frame`.

    A frame leaves once it is full, and the last is filled up. A cell has a symbol's power, so
    the SNR of a channel is that of a used carrier.
    """

    def __init__(self, frame: Frame) -> None:
        super().__init__(_checks.instance("frame", frame, Frame)._kernel)


class ofdm_demodulator(_native.ofdm_demodulator):
    """Samples in, for each antenna. What a detector takes out: symbols, then channel state.

    The stream must start at a frame's first sample, and the detector's hold is 1. The output's
    `noise_power` tag includes the estimate's error.

    csi: "ls", "lmmse", or "tracked", which needs the mapper's `constellation`. "perfect" takes
        one more input: the state of a `multipath_channel` that is given the same grid.
    noise_power: until a `noise_power` tag says otherwise.
    """

    def __init__(
        self,
        frame: Frame,
        rx_antennas: int = 1,
        csi: str = "lmmse",
        constellation: Constellations = None,
        noise_power: float = 0.01,
    ) -> None:
        super().__init__(
            _checks.instance("frame", frame, Frame)._kernel,
            _checks.integer("rx_antennas", rx_antennas, 1, MAX_ANTENNAS),
            estimator_choice(csi, constellation, frame.tx_antennas),
            _checks.number("noise_power", noise_power, 0, 1e30),
        )
