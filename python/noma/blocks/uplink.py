# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of uplink MIMO-NOMA. Each user sends from one antenna."""

from numpy.typing import ArrayLike

from .. import _checks, _native
from .._coding import MAX_ITERATIONS, decoder_options
from ..uplink import RECEIVERS, UNCODED_ROUNDS, check_frame, interleaved, interleaver, uplink_shape
from ._codes import CodeOrName, required_code
from .coding import encoder


class uplink_encoder(encoder):
    """Encodes with any code, and applies one user's interleaver."""

    def __init__(self, code: CodeOrName, user: int = 1, seed: int = 0) -> None:
        super().__init__(interleaved(required_code(code), user, seed))


class lmmse_detector(_native.lmmse_detector):
    """A stream for each receive antenna and the channel state in, each user's LLRs out.

    It stacks real and imaginary parts as antennas of their own. `real_antennas` may be one
    fewer than twice `rx_antennas`, to drop the last.

    receiver: "lmmse" cancels nothing. "lmmse-sic" decides and cancels each user in turn.
        "iterative" cancels each by its mean, and goes round the users `rounds` times.
    modulation: every user's: "bpsk", "qpsk" or a square QAM.
    gains_db: each user's mean power at the receiver. The strongest is cancelled first, and
        equals by their numbers.
    """

    def __init__(
        self,
        users: int = 8,
        rx_antennas: int = 4,
        hold: int = 1,
        noise_power: float = 1.0,
        real_antennas: int | None = None,
        receiver: str = "lmmse",
        rounds: int = UNCODED_ROUNDS,
        *,
        modulation: str = "bpsk",
        gains_db: ArrayLike | None = None,
    ) -> None:
        super().__init__(
            uplink_shape(users, rx_antennas, hold, real_antennas, modulation, gains_db),
            _checks.number("noise_power", noise_power),
            _checks.choice("receiver", receiver, ("lmmse", *RECEIVERS)),
            _checks.integer("rounds", rounds, 1, MAX_ITERATIONS),
        )


class uplink_receiver(_native.uplink_receiver):
    """The inputs of `lmmse_detector` in, each user's message out, tagged as by a decoder.

    "iterative" alternates the detector with sum-product decoders that keep their state.
    "lmmse-sic" decodes and cancels each user once, with `algorithm`. `seed` is the encoders'.
    `modulation` and `gains_db` are as for `lmmse_detector`. Give a QAM user's mapper the
    code too, so that it fills each word's last symbol.
    """

    def __init__(
        self,
        code: CodeOrName,
        users: int = 8,
        rx_antennas: int = 4,
        hold: int = 1,
        receiver: str = "iterative",
        max_iterations: int = 250,
        seed: int = 0,
        *,
        algorithm: str = "sum-product",
        early_stop: bool = True,
        noise_power: float = 1.0,
        real_antennas: int | None = None,
        list_size: int = 8,
        modulation: str = "bpsk",
        gains_db: ArrayLike | None = None,
    ) -> None:
        code = required_code(code)
        shape = uplink_shape(users, rx_antennas, hold, real_antennas, modulation, gains_db)
        check_frame(code.n, int(users), real_antennas or 2 * rx_antennas)
        orders = [interleaver(code, user + 1, seed) for user in range(int(users))]
        options = decoder_options(algorithm, max_iterations, early_stop, list_size=list_size)
        super().__init__(
            code,
            orders,
            shape,
            _checks.choice("receiver", receiver, RECEIVERS),
            options,
            _checks.number("noise_power", noise_power),
        )
