# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks for codes of any family, and objects for gr-fec's blocks."""

from typing import Any

from .. import _checks, _native
from .._coding import Code, decoder_options


class encoder(_native.encoder):
    """Frames of k bits in, frames of n bits out, one bit to a byte."""

    def __init__(self, code: Code) -> None:
        super().__init__(_checks.instance("code", code, Code))


class decoder(_native.decoder):
    """Frames of n LLRs, ln P(1)/P(0), in; frames of k bits out.

    The options are those of `noma.codes.Decoder`. With `tags`, each frame's first bit
    carries `decode_ok` and `decode_iterations`.
    """

    def __init__(
        self,
        code: Code,
        max_iterations: int = 20,
        algorithm: str = "min-sum",
        early_stop: bool = True,
        threads: int = 1,
        tags: bool = True,
        list_size: int = 8,
    ) -> None:
        options = decoder_options(algorithm, max_iterations, early_stop, threads, list_size)
        super().__init__(_checks.instance("code", code, Code), options, bool(tags))


class ldpc_encoder(encoder):
    """`noma.encoder`, by its older name."""


class ldpc_decoder(decoder):
    """`noma.decoder`, by its older name."""


def fec_encoder(code: Code) -> Any:
    """Return an encoder for gr-fec's extended, tagged and async blocks.

    A packet must be a whole number of frames. Each block needs an object of its own.
    """
    return _native.fec_encoder(_checks.instance("code", code, Code))


def fec_decoder(
    code: Code,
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
    return _native.fec_decoder(_checks.instance("code", code, Code), options, bool(find_scale))
