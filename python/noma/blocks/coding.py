# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks for codes of any family, and objects for gr-fec's blocks."""

from typing import Any

from .. import _native
from .._coding import decoder_options
from ._codes import CodeOrName, required_code


class encoder(_native.encoder):
    """Frames of k bits in, frames of n bits out, one bit to a byte."""

    def __init__(self, code: CodeOrName) -> None:
        super().__init__(required_code(code))


class decoder(_native.decoder):
    """Frames of n LLRs, ln P(1)/P(0), in; frames of k bits out.

    The options are those of `noma.codes.Decoder`. With `tags`, each frame's first bit
    carries `decode_ok` and `decode_iterations`.
    """

    def __init__(
        self,
        code: CodeOrName,
        max_iterations: int = 20,
        algorithm: str = "min-sum",
        early_stop: bool = True,
        threads: int = 1,
        tags: bool = True,
        list_size: int = 8,
    ) -> None:
        options = decoder_options(algorithm, max_iterations, early_stop, threads, list_size)
        super().__init__(required_code(code), options, bool(tags))


class ldpc_encoder(encoder):
    """`noma.encoder`, by its older name."""


class ldpc_decoder(decoder):
    """`noma.decoder`, by its older name."""


def fec_encoder(code: CodeOrName) -> Any:
    """Return an encoder for gr-fec's extended, tagged and async blocks.

    A packet must be a whole number of frames. Each block needs an object of its own.
    """
    return _native.fec_encoder(required_code(code))


def fec_decoder(
    code: CodeOrName,
    max_iterations: int = 20,
    algorithm: str = "min-sum",
    find_scale: bool = False,
    list_size: int = 8,
) -> Any:
    """Return a decoder for gr-fec's blocks, under the rules of `fec_encoder`. It takes LLRs.

    With `find_scale` it takes BPSK in Gaussian noise at any level, as gr-fec's BER Curve
    Generator gives, and scales each frame to LLRs by its own moments.
    """
    options = decoder_options(algorithm, max_iterations, list_size=list_size)
    return _native.fec_decoder(required_code(code), options, bool(find_scale))
