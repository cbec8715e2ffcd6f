# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding numpy arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _native
from .code import Code

ALGORITHMS = ("min-sum", "sum-product")
MAX_ITERATIONS = 10_000
MAX_LIST_SIZE = 32


def decoder_options(
    algorithm: str = "min-sum",
    max_iterations: int = 20,
    early_stop: bool = True,
    threads: int = 1,
    list_size: int = 8,
) -> _native.DecoderOptions:
    return _native.DecoderOptions(
        _checks.choice("algorithm", algorithm, ALGORITHMS),
        _checks.integer("max_iterations", max_iterations, 1, MAX_ITERATIONS),
        bool(early_stop),
        _checks.integer("threads", threads, 1, 256),
        _checks.integer("list_size", list_size, 1, MAX_LIST_SIZE),
    )


@dataclass(frozen=True)
class DecodeResult:
    bits: NDArray[np.uint8]
    """The message, (..., k)."""
    ok: NDArray[np.bool_]
    """Whether the code's checks or its CRC hold, and no message bit is undecided, (...)."""
    iterations: NDArray[np.int32]
    message_llrs: NDArray[np.float32] | None = None
    """With `soft`, the posterior LLRs of the message, (..., k)."""
    codeword_llrs: NDArray[np.float32] | None = None
    """With `soft`, the posterior LLRs of the transmitted bits, (..., n)."""


class Decoder:
    """Decodes a code of any family, which reads the options that apply to it.

    For LDPC codes, "min-sum" works in 8 bits and "sum-product" in floats. For turbo codes
    they are scaled max-log-MAP and log-MAP. A polar code's `list_size` of 1 is successive
    cancellation. LLRs are rounded, so give true ones. `threads` share a large batch.

    >>> result = Decoder(code, max_iterations=10).decode(llrs)
    >>> result.bits[result.ok]
    """

    def __init__(
        self,
        code: Code,
        algorithm: str = "min-sum",
        max_iterations: int = 20,
        list_size: int = 8,
        early_stop: bool = True,
        threads: int = 1,
    ) -> None:
        self.code = _checks.instance("code", code, Code)
        self._kernel = _native.Decoder(
            code, decoder_options(algorithm, max_iterations, early_stop, threads, list_size)
        )

    def decode(self, llrs: ArrayLike, soft: bool = False) -> DecodeResult:
        """Decode LLRs, ln P(1)/P(0), of shape (..., n). NaN is an erasure."""
        if soft and not self.code.has_soft_output:
            raise ValueError(f"the decoder of {self.code.name} gives no soft output")
        array = _checks.numeric("llrs", llrs)
        k, n = self.code.k, self.code.n
        frames = _checks.frames_of("llrs", array, n)
        if array.dtype != np.float32:
            with np.errstate(over="ignore"):
                array = array.astype(np.float32)
        bits, ok, iterations, message, codeword = self._kernel.decode(array, bool(soft))
        return DecodeResult(
            bits.reshape(*frames, k),
            ok.view(np.bool_).reshape(frames),
            iterations.reshape(frames),
            message.reshape(*frames, k) if soft else None,
            codeword.reshape(*frames, n) if soft else None,
        )
