# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC blocks, and objects for gr-fec's blocks."""

from typing import Any

from .. import _checks, _native
from ..ldpc import Code
from ..ldpc.decoder import decoder_options


class ldpc_encoder(_native.ldpc_encoder):
    """Frames of k bits in, frames of n bits out, one bit to a byte."""

    def __init__(self, code: Code) -> None:
        super().__init__(_checks.instance("code", code, Code))


class ldpc_decoder(_native.ldpc_decoder):
    """Frames of n LLRs, ln P(1)/P(0), in; frames of k bits out.

    With `tags`, each frame's first bit carries `decode_ok` and `decode_iterations`.
    """

    def __init__(
        self,
        code: Code,
        max_iterations: int = 20,
        algorithm: str = "min-sum",
        early_stop: bool = True,
        threads: int = 1,
        tags: bool = True,
    ) -> None:
        options = decoder_options(algorithm, max_iterations, early_stop, threads)
        super().__init__(_checks.instance("code", code, Code), options, bool(tags))


def fec_encoder(code: Code) -> Any:
    """Return an encoder for gr-fec's extended, tagged and async blocks.

    A packet must be a whole number of frames. Each block needs an object of its own.
    """
    return _native.fec_encoder(_checks.instance("code", code, Code))


def fec_decoder(
    code: Code, max_iterations: int = 20, algorithm: str = "min-sum", find_scale: bool = False
) -> Any:
    """Return a decoder for gr-fec's blocks, under the rules of `fec_encoder`. It takes LLRs.

    With `find_scale` it takes BPSK in Gaussian noise at any level, as gr-fec's BER Curve
    Generator gives, and scales each frame to LLRs by its own moments.
    """
    options = decoder_options(algorithm, max_iterations)
    return _native.fec_decoder(_checks.instance("code", code, Code), options, bool(find_scale))
