# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of a simulated link."""

from dataclasses import astuple, dataclass

from .. import _checks, _native


class random_bits(_native.random_bits):
    """`count` random bits, or an endless stream if that is 0. Each `stream` is independent."""

    def __init__(self, seed: int = 0, stream: int = 0, count: int = 0) -> None:
        super().__init__(
            _checks.integer("seed", seed, 0, _checks.MAX_SEED),
            _checks.integer("stream", stream, 0),
            _checks.integer("count", count, 0, 2**63),
        )


@dataclass(frozen=True)
class Counts:
    """Errors in whole frames. Counts add.

    Frames also fall into groups that outlast the channel's memory. The sums of each
    group's squared count show how far errors came in bursts.
    """

    frames: int = 0
    bits: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    groups: int = 0
    bit_error_squares: int = 0
    frame_error_squares: int = 0

    @property
    def ber(self) -> float:
        return self.bit_errors / max(self.bits, 1)

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


class error_counter(_native.error_counter):
    """Compares the bits sent (input 0) with those received (input 1): LLRs if `soft`.

    The optional output is each frame's bit error rate. Only the first `max_frames` count,
    unless that is 0. It stores what was sent, so no delay in the link can stall it.
    """

    def __init__(
        self, frame_bits: int = 1024, soft: bool = False, max_frames: int = 0, group_frames: int = 1
    ) -> None:
        self._frame_bits = _checks.integer("frame_bits", frame_bits, 1, 1 << 30)
        self._group_frames = _checks.integer("group_frames", group_frames, 1, 1 << 30)
        limit = _checks.integer("max_frames", max_frames, 0, 2**63)
        super().__init__(self._frame_bits, bool(soft), limit, self._group_frames)

    def counts(self) -> Counts:
        frames, bit_errors, frame_errors, *squares = self._counts()
        groups = -(-frames // self._group_frames)
        return Counts(
            frames,
            frames * self._frame_bits,
            bit_errors,
            frame_errors,
            groups,
            *map(round, squares),
        )
