# SPDX-License-Identifier: GPL-3.0-or-later
"""HARQ: several transmissions of the same messages, decoded as one."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .code import Code
from .decoder import Decoder, DecodeResult, decoder_options


class SoftBuffer:
    """Adds up the LLRs of transmissions that share `code`'s matrix and message size.

    >>> buffer = SoftBuffer(first := nr_code(1000, 1200))
    >>> buffer.add(first, llrs)
    >>> buffer.add(nr_code(1000, 1200, rv=2), more_llrs)
    >>> buffer.decode().ok
    """

    def __init__(self, code: Code, algorithm: str = "min-sum", max_iterations: int = 20) -> None:
        decoder_options(algorithm, max_iterations)
        self._code = _checks.instance("code", code, Code)
        self._options = algorithm, max_iterations
        self._decoder: Decoder | None = None
        self.clear()

    def clear(self) -> None:
        """Start on new messages."""
        self._sums: NDArray[np.float32] | None = None
        self._is_heard = np.zeros(self._code.shape[1], bool)

    def add(self, code: Code, llrs: ArrayLike) -> None:
        """Add LLRs of shape (..., code.n)."""
        mother = self._code
        _checks.instance("code", code, Code)
        if (code.k, code.shape) != (mother.k, mother.shape) or not np.array_equal(
            code.circulants, mother.circulants
        ):
            raise ValueError(
                f"{code.name} does not share the matrix of {mother.name}; "
                "give 5G retransmissions the same k and base_graph"
            )
        array = np.nan_to_num(_checks.numeric("llrs", llrs).astype(float)).clip(-1e30, 1e30)
        frames = _checks.frames_of("llrs", array, code.n)
        if self._sums is None:
            self._sums = np.zeros((*frames, mother.shape[1]), np.float32)
        if frames != self._sums.shape[:-1]:
            raise ValueError(
                f"llrs must have the shape {(*self._sums.shape[:-1], code.n)}, as before"
            )
        sent = code.sent_positions
        array[..., code.inverted_bits] *= -1
        if len(np.unique(sent)) == len(sent):
            self._sums[..., sent] += array
        else:
            np.add.at(self._sums, (..., sent), array)  # type: ignore[arg-type]
        self._is_heard[sent] = True

    def decode(self) -> DecodeResult:
        if self._sums is None:
            raise ValueError("the soft buffer is empty: add a transmission first")
        heard = np.flatnonzero(self._is_heard)
        if self._decoder is None or not np.array_equal(self._decoder.code.sent_positions, heard):
            self._decoder = Decoder(self._code.sending(heard), *self._options)
        return self._decoder.decode(self._sums[..., heard])
