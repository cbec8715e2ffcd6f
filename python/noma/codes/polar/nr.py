# SPDX-License-Identifier: GPL-3.0-or-later
"""5G's polar codes: 3GPP TS 38.212, clauses 5.3.1, 5.4.1, 6.3.1 and 7.3, with no scrambling.

As there, K counts a segment's bits with their CRC, E its sent bits, and N its mother code's.
"""

import math

import numpy as np

from ... import _checks
from ..._coding.code import Code, Selected
from ..._coding.composite import CRC6, CRC11, CRC24C, Concatenated, crc_bits
from .code import Checks, PolarCode, Positions, crc_columns, order_of_5g, table

LINKS = ("uplink", "downlink", "broadcast")
_MOST_SENT = 8192
_SUB_BLOCKS = (0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19)
_SUB_BLOCKS_ORDER = np.array([*_SUB_BLOCKS, *(31 - block for block in reversed(_SUB_BLOCKS))])
_PARITY_BITS = 3
_PARITY_PERIOD = 5
_LEAST_DOWNLINK_BITS = 12


class _Segment:
    """The mother code's length, the bits of it that are sent, and the positions that are left."""

    def __init__(self, size: int, sent: int, longest: int, parity_bits: int = 0) -> None:
        least = size + parity_bits
        if not least <= sent <= _MOST_SENT:
            raise ValueError(
                f"a segment has {least} bits with its checks, so it must send from {least} to "
                f"{_MOST_SENT}, not {sent}"
            )
        length = 1 << (sent - 1).bit_length()
        if 16 * sent <= 9 * length and 16 * size < 9 * sent:
            length //= 2
        self.length = length = max(32, min(length, 1 << (8 * size - 1).bit_length(), longest))

        word = np.arange(length).reshape(32, -1)[_SUB_BLOCKS_ORDER].ravel()
        self.zeros = frozen = word[:0]
        if sent >= length:
            self.sent = np.resize(word, sent)
        elif 16 * size <= 7 * sent:
            self.sent = word[-sent:]
            weak = 12 * length - 8 * sent if 4 * sent >= 3 * length else 9 * length - 4 * sent
            frozen = np.union1d(word[:-sent], np.arange(math.ceil(weak / 16)))
        else:
            self.sent = word[:sent]
            self.zeros = frozen = word[sent:]
        order = order_of_5g(length)
        self.chosen = order[~np.isin(order, frozen)][-least:]
        """The least reliable first."""
        if len(self.chosen) < least:
            raise ValueError(f"{sent} sent bits leave too few positions for {least} bits")


def _triangle(count: int) -> Positions:
    """Return the order of writing in rows that shorten by one, and reading by columns."""
    side = (math.isqrt(8 * count - 7) + 1) // 2
    rows, columns = np.triu_indices(side)
    return np.argsort((columns - rows)[:count], kind="stable")


def _with_parity_bits(segment: _Segment, size: int, sent: int) -> PolarCode:
    parity, others = segment.chosen[:_PARITY_BITS].copy(), segment.chosen[_PARITY_BITS:]
    if sent - size > 189:
        parity[-1] = min(others[::-1], key=lambda position: int(position).bit_count())
    data = np.setdiff1d(segment.chosen, parity)
    message, crc = np.split(data, [size - crc_bits(CRC6)])
    columns = Checks.of_crc(CRC6, segment.length, message, crc).columns
    for check, position in enumerate(parity, len(crc)):
        summed = data[(data < position) & ((position - data) % _PARITY_PERIOD == 0)]
        columns[[*summed, position]] |= np.uint32(1 << check)
    return PolarCode(
        segment.length, message, Checks(np.append(crc, parity), columns, 0, len(parity))
    )


def _uplink_segment(k: int, sent: int, leading_zeros: int = 0) -> Code:
    is_short = k < 20
    size = k + crc_bits(CRC6 if is_short else CRC11)
    segment = _Segment(size, sent, 1024, _PARITY_BITS if is_short else 0)
    if is_short:
        whole = _with_parity_bits(segment, size, sent)
    else:
        data = np.sort(segment.chosen)
        checks = Checks.of_crc(CRC11, segment.length, data[:k], data[k:])
        whole = PolarCode(segment.length, data[leading_zeros:k], checks)
    return Selected(whole, segment.sent[_triangle(sent)], segment.zeros)


def _uplink(k: int, n: int) -> Code:
    k = _checks.integer("k, on the uplink,", k, 12, 1706)
    if k < 1013 and (k < 360 or n < 1088):
        return _uplink_segment(k, n)
    each = -(-k // 2)
    second = _uplink_segment(each, n // 2)
    both = Concatenated([_uplink_segment(each, n // 2, 1) if k % 2 else second, second])
    return Selected(both, np.append(np.arange(both.n), [-1] * (n % 2)))


def _downlink(k: int, n: int, rnti: int | None) -> Code:
    """With no RNTI it is the broadcast channel's, whose CRC starts from zero."""
    padded, degree = max(k, _LEAST_DOWNLINK_BITS), crc_bits(CRC24C)
    size = padded + degree
    segment = _Segment(size, n, 512)
    pattern = table("input_interleaver")
    unused = len(pattern) - size
    data = np.empty(size, np.int64)
    data[pattern[pattern >= unused] - unused] = np.sort(segment.chosen)
    checks = Checks.of_crc(CRC24C, segment.length, data[:padded], data[padded:])
    if rnti is not None:
        of_ones = np.bitwise_xor.reduce(crc_columns(CRC24C, degree + padded)[:degree])
        checks = checks._replace(target=int(of_ones) ^ int(f"{rnti:0{degree}b}"[::-1], 2))
    return Selected(PolarCode(segment.length, data[:k], checks), segment.sent, segment.zeros)


def nr_polar_code(link: str, k: int, n: int, rnti: int | None = None) -> Code:
    """Return the "uplink", "downlink" or "broadcast" code with `k` bits before their CRC.

    Only the downlink has an `rnti`, which is 0 if it is left out.

    >>> nr_polar_code("broadcast", 32, 864).facts()
    {'block': 512, 'crc': 24, 'repeated': 352}
    """
    link = _checks.choice("the link", link, LINKS)
    k, n = _checks.integer("k", k), _checks.integer("n", n)
    if rnti is not None and link != "downlink":
        raise ValueError(f"only the downlink has an RNTI, and this is the {link}")
    if link == "uplink":
        code = _uplink(k, n)
    elif link == "downlink":
        k = _checks.integer("k, on the downlink,", k, 1, 140)
        code = _downlink(k, n, _checks.integer("the RNTI", rnti or 0, 0, 0xFFFF))
    elif (k, n) == (32, 864):
        code = _downlink(k, n, None)
    else:
        raise ValueError(f"the broadcast code has k = 32 and n = 864, not {k} and {n}")
    code.name = f"nr-polar:{link},{k},{n}" + (f",{rnti}" if rnti else "")
    return code
