# SPDX-License-Identifier: GPL-3.0-or-later
"""5G transport blocks: 3GPP TS 38.212, clause 7.2, with no limited buffer and no scrambling."""

from .. import _checks
from .._coding import MAX_LENGTH, Code
from .._coding.composite import CRC16, CRC24A, CRC24B, Checked, Concatenated, crc_bits
from ..ldpc import nr_code

_LARGEST_BLOCK = {1: 8448, 2: 3840}
_SMALL = 3824


def _base_graph(k: int, rate: float) -> int:
    return 2 if k <= 292 or (k <= _SMALL and rate <= 0.67) or rate <= 0.25 else 1


def transport_block_code(
    k: int, n: int, rate_x1024: float, bits_per_symbol: int = 1, layers: int = 1, rv: int = 0
) -> Code:
    """Return the code of a transport block of `k` bits, before any CRC, sent in `n`.

    `rate_x1024` is the target rate times 1024, as the MCS tables give it. A frame's `ok`
    comes from its CRCs. For HARQ, add transmissions of any `n` and `rv` to a `SoftBuffer`.

    >>> transport_block_code(25104, 50208, 512).facts()["blocks"][0]
    {'k': 8376, 'n': 16736}
    """
    k, n = _checks.integer("k", k, 1, MAX_LENGTH - 24), _checks.integer("n", n, 1, MAX_LENGTH)
    rate = _checks.number("the target rate times 1024", rate_x1024, 1, 1024) / 1024
    depth = _checks.integer("the bits per symbol", bits_per_symbol, 1, 12)
    step = depth * _checks.integer("layers", layers, 1, 8)
    rv = _checks.integer("rv", rv, 0, 3)
    if n % step:
        raise ValueError(
            f"n must be a multiple of the bits per symbol times the layers, {step}, not {n}"
        )

    outer, graph = CRC24A if k > _SMALL else CRC16, _base_graph(k, rate)
    size = k + crc_bits(outer)
    count = 1
    block_crc = 0
    if size > _LARGEST_BLOCK[graph]:
        block_crc = crc_bits(CRC24B)
        count = -(-size // (_LARGEST_BLOCK[graph] - block_crc))
    if size % count:
        raise ValueError(
            f"k and its CRC are {size} bits, which must cut into {count} equal blocks: "
            f"k = {k - size % count} would"
        )
    each, longer = divmod(n // step, count)
    block_k = size // count + block_crc
    least = block_k if rv == 0 else 1
    if each * step < least:
        raise ValueError(
            f"each of {count} blocks must send at least {least} bits, not {each * step}"
        )

    def block(symbols: int) -> Code:
        code = nr_code(block_k, symbols * step, graph, rv, depth)
        return Checked(code, CRC24B) if block_crc else code

    parts = [block(each)] * (count - longer) + ([block(each + 1)] * longer if longer else [])
    name = f"nr-tb:{k},{n},{rate_x1024:g},{depth},{step // depth},{rv}"
    return Checked(Concatenated(parts) if count > 1 else parts[0], outer, name)
