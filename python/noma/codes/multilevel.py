# SPDX-License-Identifier: GPL-3.0-or-later
"""Multilevel coding, with the rates of Wachsmann, Fischer and Huber, "Multilevel Codes:
Theoretical Concepts and Practical Design Rules": each level's follows its information."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._coding import Code
from .._coding.composite import Concatenated
from .._coding.names import family_of
from ..ldpc import nr_code
from ..mapping import Constellation
from .levels import Floats, LevelInformation, bpsk_information, bpsk_means
from .polar import design
from .polar.plain import PlainPolar
from .turbo import lte_code

# The families whose codes come in any rate.
_RATE_MATCHED: dict[str, Callable[[int, int], Code]] = {"nr": nr_code, "lte": lte_code}
# How far from capacity a level's code is taken to work. With fading, frames fail in the fades,
# so a design for a lower SNR does better. benchmarks/multilevel.py sets these.
GAP_DB = 0.5
FADING_GAP_DB = 0.0
FADING_POLAR_DB = -1.0
# 5G's codes, with their punctured columns, stop decoding a little above this.
_HIGHEST_RATE = 0.92


def _whole_shares(total: int, weights: Floats) -> NDArray[np.int64]:
    """Share out `total` in proportion, with at least 1 for each."""
    spare = total - len(weights)
    ends = np.floor(spare * np.cumsum(weights) / weights.sum() + 0.5).astype(np.int64)
    return np.asarray(np.diff(ends, prepend=0) + 1)


def _matched_levels(code: Code, symbols: int, information: LevelInformation) -> list[Code]:
    gap_db = FADING_GAP_DB if information.is_faded else GAP_DB

    def rates_at(snr_db: float) -> Floats:
        means = bpsk_means(information.at(snr_db)) * 10 ** (-gap_db / 10)
        return np.minimum(bpsk_information(means), _HIGHEST_RATE)

    if code.k > _HIGHEST_RATE * symbols * information.levels:
        raise ValueError(f"multilevel coding needs a rate of at most {_HIGHEST_RATE}")
    snr_db = design.least_level_db(lambda level: rates_at(level).sum() * symbols >= code.k)
    make = _RATE_MATCHED[family_of(code.name)]
    return [make(int(k), symbols) for k in _whole_shares(code.k, rates_at(snr_db))]


def _polar_levels(code: PlainPolar, symbols: int, information: LevelInformation) -> list[Code]:
    """The best positions of all the levels carry the message. Each level has its own CRC."""
    levels = information.levels
    count, least = code.k + levels * code.crc, 1 + code.crc
    if count > levels * symbols:
        raise ValueError(f"k and a CRC for each of {levels} levels must fit in n = {code.n} bits")

    def means_at(snr_db: float) -> Floats:
        channels = bpsk_means(information.at(snr_db))
        return np.array([design.position_means(symbols, mean) for mean in channels])

    def is_enough(snr_db: float) -> bool:
        best = np.sort(means_at(snr_db), None)[-count:]
        return design.predicted_fer(best) <= design.DESIGN_FER

    if code.design_ebn0_db is None:
        means = means_at(design.least_level_db(is_enough) + FADING_POLAR_DB * information.is_faded)
    else:
        means = means_at(code.design_ebn0_db + 10 * math.log10(code.k / symbols))
    for row in means:  # even the weakest level carries a bit
        row[design.best_positions(row, least)] = np.inf
    owners, positions = np.divmod(design.best_positions(means.ravel(), count), symbols)
    return [
        PlainPolar(symbols, positions[owners == level], code.crc, None, f"level {level + 1}")
        for level in range(levels)
    ]


def multilevel_code(
    code: Code,
    constellation: Constellation,
    rx_antennas: int = 1,
    k_factor: float = math.inf,
    correlation: float = 0.0,
) -> Code:
    """Return a code for each bit of a single user's labels, together as one code.

    `code` gives the family (`nr`, `lte` or `polar`) and the totals. n is rounded up to whole
    symbols. The levels' rates suit this channel, which by default does not fade. Give the
    result to the encoder, the mapper, the detector and the decoder: the detector then decodes
    the levels in turn.

    >>> points = noma.mapping.spatial_modulation(8, "16qam")
    >>> len(multilevel_code(parse_code("nr:4096,12288"), points, 4, k_factor=0).parts)
    7
    """
    code = _checks.instance("code", code, Code)
    points = _checks.instance("constellation", constellation, Constellation)
    if points.users != 1:
        raise ValueError(f"multilevel coding needs one user on a signal, not {points.users}")
    if not isinstance(code, PlainPolar) and family_of(code.name) not in _RATE_MATCHED:
        raise ValueError(
            "multilevel coding needs a family with codes of any rate, "
            f"{', '.join(_RATE_MATCHED)} or polar, and not {code.name}"
        )
    levels = _checks.integer("the bits per symbol", len(points.owners), 1, 12)
    _checks.integer(f"k, for {levels} levels,", code.k, levels)
    information = LevelInformation(
        points,
        _checks.integer("rx_antennas", rx_antennas, 1, 64),
        _checks.number("k_factor", k_factor, 0),
        _checks.number("correlation", correlation, -1, 1),
    )
    if levels == 1:
        return code
    symbols = -(-code.n // levels)
    if isinstance(code, PlainPolar):
        parts = _polar_levels(code, symbols, information)
    else:
        parts = _matched_levels(code, symbols, information)
    return Concatenated(parts, are_levels=True, name=f"{code.name} in {levels} levels")
