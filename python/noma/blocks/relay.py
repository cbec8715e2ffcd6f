# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode and forward, with one codeword split between the source and the relay.

The source encodes with `ldpc.split_code(code)[0]`. Each hop's mapper and detector take that
hop's part as their code.
"""

from gnuradio import gr

from .. import _checks, _native
from ..ldpc import split_code
from ._codes import CodeOrName, required_code
from .coding import decoder, encoder

FORWARDING = ("checked", "always")


def relay_stages(
    code: CodeOrName, forward: str, max_iterations: int, algorithm: str
) -> tuple[decoder, encoder]:
    """Return the blocks inside `relay`."""
    first, second = split_code(required_code(code))
    is_checked = _checks.choice("forward", forward, FORWARDING) == "checked"
    return decoder(first, max_iterations, algorithm, tags=is_checked), encoder(second)


def joint_stages(
    code: CodeOrName, max_iterations: int, algorithm: str
) -> tuple[_native.slot_joiner, decoder]:
    """Return the blocks inside `joint_decoder`."""
    code = required_code(code)
    return _native.slot_joiner(*split_code(code)), decoder(code, max_iterations, algorithm)


class relay(gr.hier_block2):
    """The first part's LLRs in, the second part's bits out.

    With `forward` "checked", each frame carries `decode_ok`, and a false one counts as
    silence at `joint_decoder`. "always" passes wrong decodes on unmarked.
    """

    def __init__(
        self,
        code: CodeOrName,
        forward: str = "checked",
        max_iterations: int = 50,
        algorithm: str = "min-sum",
    ) -> None:
        stages = relay_stages(code, forward, max_iterations, algorithm)
        super().__init__("relay", gr.io_signature(1, 1, gr.sizeof_float), gr.io_signature(1, 1, 1))
        self.connect(self, *stages, self)


class joint_decoder(gr.hier_block2):
    """The LLRs of the source's part and of the relay's in, the message out.

    With `fallback`, a third input has the second part as the source sends it, for the
    frames in which the relay is silent. Without, those bits are erased.
    """

    def __init__(
        self,
        code: CodeOrName,
        max_iterations: int = 50,
        algorithm: str = "min-sum",
        fallback: bool = False,
    ) -> None:
        joiner, block = joint_stages(code, max_iterations, algorithm)
        inputs = 3 if fallback else 2
        super().__init__(
            "joint_decoder",
            gr.io_signature(inputs, inputs, gr.sizeof_float),
            gr.io_signature(1, 1, 1),
        )
        for port in range(inputs):
            self.connect((self, port), (joiner, port))
        self.connect(joiner, block, self)
