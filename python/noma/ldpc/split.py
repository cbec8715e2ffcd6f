# SPDX-License-Identifier: GPL-3.0-or-later
"""Cutting a codeword in two, for a relay."""

import numpy as np

from .. import _coding
from .code import Code, with_matrix


def split_code(code: _coding.Code) -> tuple[Code, Code]:
    """Return the codes of a word's first part, which decodes alone, and of the rest.

    The cut is at the first parity bit that lies in one check only. For a 5G code that is
    after the four core parity columns.

    >>> [part.n for part in split_code(nr_code(4096, 12288))]
    [4480, 7808]
    """
    code = with_matrix(code, "splitting for a relay")
    sent = code.sent_positions
    degrees = np.bincount(code.circulants[:, 1], minlength=code.block_columns)
    is_extension = degrees[sent // code.circulant_size] == 1
    cut = int(is_extension.argmax())
    if cut <= code.k or is_extension.sum() < 2:
        raise ValueError(
            f"{code.name} cannot be split for a relay: it needs a first part that decodes "
            "alone, then parity bits of degree one, as a 5G code of a rate under 0.8 has"
        )
    return code.select(np.arange(cut)), code.select(np.arange(cut, code.n))
