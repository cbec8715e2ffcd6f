# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder, with the arguments in the order that LDPC codes need them."""

from .. import _coding


class Decoder(_coding.Decoder):
    """A layered decoder: 8-bit "min-sum", or float "sum-product".

    Min-sum rounds LLRs to quarters, so give it true ones. `threads` share a large batch.

    >>> result = Decoder(code, max_iterations=10).decode(llrs)
    >>> result.bits[result.ok]
    """

    def __init__(
        self,
        code: _coding.Code,
        algorithm: str = "min-sum",
        max_iterations: int = 20,
        early_stop: bool = True,
        threads: int = 1,
    ) -> None:
        super().__init__(code, algorithm, max_iterations, early_stop=early_stop, threads=threads)
