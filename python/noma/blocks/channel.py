# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel block."""

from numpy.typing import ArrayLike

from .. import _native
from ..channel import channel_options


class mimo_channel(_native.mimo_channel):
    """y = H x + n: flat fading with Kronecker correlation, Jakes Doppler and noise.

    Inputs: `tx_antennas` streams. Outputs: `rx_antennas` streams, tagged with
    `noise_power`, then optionally the state: a row-major rx x tx matrix for each `hold`
    symbols. `set_snr_db`, `set_k_factor` and `set_doppler` work while it runs.

    The defaults give a new Rayleigh fade for each symbol. No receiver of bursts, pilots or OFDM
    could follow that, so on those signals they give unit gains at fixed random phases.

    snr_db: the noise power is 10^(-snr_db / 10).
    k_factor: linear. 0 is Rayleigh, and infinity leaves only the line of sight.
    doppler: in cycles per symbol. At 0, each H is independent of the last.
    tx_correlation, rx_correlation: z for z^|p - q|, or a matrix.
    line_of_sight: an rx x tx matrix; all ones by default. It turns at
        `line_of_sight_doppler` cycles per symbol.
    ranked_users, rank: draw a column for each of that many users, and use the one that
        is `rank`th by falling 1-norm. Give those users' blocks the same seed.
    csi_error: the variance of a Gaussian error in each entry of the state given out.
    noise_stream: channels that differ only in this share their fading, but not their noise.
    fading: "rician"; or "nakagami", with `nakagami_m` from 0.5, or "double-rayleigh". Those
        two ignore `k_factor`, and take no Doppler, correlation or line of sight.
    tx_gains_db: a power gain for each transmit antenna, such as an uplink user's. The state
        includes it.
    matrices: (holds, rx, tx), to use in turn, and over again, in place of random ones.
    """

    def __init__(
        self,
        tx_antennas: int = 1,
        rx_antennas: int = 1,
        snr_db: float = 20.0,
        k_factor: float = 0.0,
        doppler: float = 0.0,
        tx_correlation: ArrayLike = 0.0,
        rx_correlation: ArrayLike = 0.0,
        hold: int = 1,
        seed: int = 0,
        *,
        line_of_sight: ArrayLike | None = None,
        line_of_sight_doppler: float = 0.0,
        ranked_users: int = 1,
        rank: int = 1,
        csi_error: float = 0.0,
        noise_stream: int = 0,
        fading: str = "rician",
        nakagami_m: float = 1.0,
        tx_gains_db: ArrayLike | None = None,
        matrices: ArrayLike | None = None,
    ) -> None:
        super().__init__(
            channel_options(
                tx_antennas,
                rx_antennas,
                snr_db,
                k_factor,
                doppler,
                tx_correlation,
                rx_correlation,
                hold,
                seed,
                line_of_sight,
                line_of_sight_doppler,
                ranked_users,
                rank,
                csi_error,
                noise_stream,
                fading,
                nakagami_m,
                tx_gains_db,
                matrices,
            )
        )
