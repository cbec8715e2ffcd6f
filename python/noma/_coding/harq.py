# SPDX-License-Identifier: GPL-3.0-or-later
"""HARQ: several transmissions of the same messages, decoded as one."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .code import Code
from .decoder import Decoder, DecodeResult, decoder_options


class SoftBuffer:
    """Adds up the LLRs of transmissions that differ from `code` only in the bits that they send.

    >>> buffer = SoftBuffer(first := nr_code(1000, 1200))
    >>> buffer.add(first, llrs)
    >>> buffer.add(nr_code(1000, 1200, rv=2), more_llrs)
    >>> buffer.decode().ok
    """

    def __init__(
        self, code: Code, algorithm: str = "min-sum", max_iterations: int = 20, list_size: int = 8
    ) -> None:
        decoder_options(algorithm, max_iterations, list_size=list_size)
        self._name = _checks.instance("code", code, Code).name
        self._mother = code.mother().code
        self._identity = self._mother.identity()
        self._options = algorithm, max_iterations, list_size
        self._decoder: Decoder | None = None
        self._decoded = np.zeros(self._mother.n, bool)
        self.clear()

    def clear(self) -> None:
        """Start on new messages."""
        self._sums: NDArray[np.float32] | None = None
        self._is_heard = np.zeros(self._mother.n, bool)

    def add(self, code: Code, llrs: ArrayLike) -> None:
        """Add LLRs of shape (..., code.n)."""
        mother, positions, signs = _checks.instance("code", code, Code).mother()
        identity = mother.identity()
        if len(identity) != len(self._identity) or not all(
            map(np.array_equal, identity, self._identity)
        ):
            raise ValueError(
                f"{code.name} does not share the matrix of {self._name}, or its mother code; "
                "give 5G retransmissions the same k and base_graph, or target rate"
            )
        array = np.nan_to_num(_checks.numeric("llrs", llrs).astype(float)).clip(-1e30, 1e30)
        frames = _checks.frames_of("llrs", array, code.n)
        if self._sums is None:
            self._sums = np.zeros((*frames, mother.n), np.float32)
        if frames != self._sums.shape[:-1]:
            raise ValueError(
                f"llrs must have the shape {(*self._sums.shape[:-1], code.n)}, as before"
            )
        sent, array = positions[positions >= 0], (array * signs)[..., positions >= 0]
        if len(np.unique(sent)) == len(sent):
            self._sums[..., sent] += array
        else:
            np.add.at(self._sums, (..., sent), array)  # type: ignore[arg-type]
        self._is_heard[sent] = True

    def decode(self) -> DecodeResult:
        if self._sums is None:
            raise ValueError("the soft buffer is empty: add a transmission first")
        heard = np.flatnonzero(self._is_heard)
        if self._decoder is None or not np.array_equal(self._decoded, self._is_heard):
            self._decoder = Decoder(self._mother.select(heard), *self._options)
            self._decoded = self._is_heard.copy()
        return self._decoder.decode(self._sums[..., heard])
