# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's own blocks, as baselines. Each is timed once a run."""

from functools import cache

from gnuradio import channels, digital

from .timing import Row, block_rate, noise


@cache
def fading() -> Row:
    rate = block_rate(lambda: channels.fading_model(8, 1e-3, False, 0, 1), noise(4096), 500_000)
    return Row("stock channels.fading_model", rate, "samples")


@cache
def soft_decoder() -> Row:
    points = digital.constellation_16qam().base()
    rate = block_rate(lambda: digital.constellation_soft_decoder_cf(points), noise(4096), 200_000)
    return Row("stock digital.constellation_soft_decoder_cf, 16-QAM", rate, "symbols")
