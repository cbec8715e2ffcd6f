# SPDX-License-Identifier: GPL-3.0-or-later
"""The polar decoders, beside gr-fec's on the same frozen positions."""

from collections.abc import Iterator

import numpy as np

from gnuradio import fec

from .. import codes
from .decoding import decoder_rate, stock_rate
from .timing import Row

# With an 11-bit CRC and a list of 8, one frame in a hundred fails here.
_LIST_EBN0_DB = 1.8


def rows() -> Iterator[Row]:
    plain, checked = codes.polar_code(512, 1024, order="5g"), codes.polar_code(512, 1024, 11)
    frozen = np.setdiff1d(np.arange(plain.n), plain.positions).tolist()
    shape = plain.n, plain.k, frozen, [0] * len(frozen)

    rate = stock_rate(lambda: fec.polar_decoder_sc.make(*shape), plain, 2.5, 2_000_000)
    stock = Row("stock fec.polar_decoder_sc, 512 of 1024", rate, "bits")
    yield stock
    rate = decoder_rate(codes.Decoder(plain, list_size=1), 2.5)
    yield Row("polar:512,1024 successive cancellation", rate, "bits", stock)

    rate = stock_rate(lambda: fec.polar_decoder_sc_list.make(8, *shape), plain, 2.5, 30_000)
    stock = Row("stock fec.polar_decoder_sc_list, list of 8", rate, "bits")
    yield stock
    rate = decoder_rate(codes.Decoder(plain), 2.5)
    yield Row("polar:512,1024 list of 8, on every frame", rate, "bits", stock)
    for size in (8, 32):
        rate = decoder_rate(codes.Decoder(checked, list_size=size), _LIST_EBN0_DB)
        yield Row(f"{checked.name} list of {size}, {_LIST_EBN0_DB} dB", rate, "bits", stock)
