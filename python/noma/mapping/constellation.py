# SPDX-License-Identifier: GPL-3.0-or-later
"""The labelled constellation: what every downlink scheme is."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _native
from .._coding import Code

MAX_USERS = 8
MAX_ANTENNAS = 64
_MAX_LISTED_BITS = 16


class Layer(NamedTuple):
    points: NDArray[np.complex128]
    """(2^bits, tx_antennas), in the order of their labels."""
    owners: tuple[int, ...]
    """The user, from 1, of each label bit, most significant first."""


def check_codes(codes: Code | Sequence[Code | None] | None, users: int) -> list[Code | None]:
    """Return one code, or None, for each user. A single one serves all."""
    listed = list(codes) if isinstance(codes, list | tuple) else [codes] * users
    if len(listed) != users:
        raise ValueError(
            f"codes must have one entry for each of the {users} users, not {len(listed)}"
        )
    return [None if code is None else _checks.instance("a code", code, Code) for code in listed]


class Constellation(_native.Constellation):
    """Points over the transmit antennas, each with a label whose bits belong to users.

    Each layer is (points, owners): 2^bits points, or rows of one value for each antenna,
    and the user of each bit. The point sent is the sum of one point from each layer.
    Several antennas need a single layer.

    >>> Constellation(([-0.5, 0.5], [1]), ([-0.866, 0.866], [2])).points.ravel()
    array([-1.366,  0.366, -0.366,  1.366])
    """

    def __init__(self, *layers: tuple[ArrayLike, Sequence[int]]) -> None:
        self.layers: list[Layer] = []
        for points, owners in layers:
            table = _checks.numeric("points", points, "iufc").astype(complex)
            if table.ndim not in (1, 2) or table.size == 0:
                raise ValueError(
                    f"points must have the shape (2^bits,) or (2^bits, antennas), not {table.shape}"
                )
            users = tuple(_checks.integer("a bit's owner", user, 1, MAX_USERS) for user in owners)
            self.layers.append(Layer(table.reshape(len(table), -1), users))
        antennas = max((layer.points.shape[1] for layer in self.layers), default=1)
        super().__init__([(layer.points, layer.owners) for layer in self.layers], antennas)

    def bits_of(self, user: int) -> list[int]:
        """Return the places of a user's bits in the label."""
        _checks.integer("user", user, 1, self.users)
        return [place for place, owner in enumerate(self.owners) if owner == user]

    @cached_property
    def points(self) -> NDArray[np.complex128]:
        """The whole table, (2^bits, tx_antennas), for labels of up to 16 bits."""
        _checks.integer(
            "the bits of a constellation that is listed", len(self.owners), 1, _MAX_LISTED_BITS
        )
        table = np.zeros((1, self.tx_antennas), complex)
        for layer in self.layers:
            table = (table[:, None] + layer.points).reshape(-1, self.tx_antennas)
        return table

    @cached_property
    def labels(self) -> NDArray[np.uint8]:
        """Each point's bits, (2^bits, bits)."""
        shifts = np.arange(len(self.owners))[::-1]
        return (np.arange(len(self.points))[:, None] >> shifts & 1).astype(np.uint8)

    @property
    def mean_power(self) -> float:
        centre = sum(layer.points.mean(0) for layer in self.layers)
        return float(
            sum(layer.points.var(0).sum() for layer in self.layers) + np.sum(np.abs(centre) ** 2)
        )

    @property
    def minimum_distance(self) -> float:
        from scipy.spatial import KDTree

        places = np.hstack([self.points.real, self.points.imag])
        return float(KDTree(places).query(places, 2)[0][:, 1].min())

    def scaled(self, gain: complex) -> "Constellation":
        return Constellation(*((layer.points * gain, layer.owners) for layer in self.layers))

    def map(
        self, bits: Sequence[ArrayLike], codes: Code | Sequence[Code | None] | None = None
    ) -> NDArray[np.complex64]:
        """Map each user's bits to (tx_antennas, symbols). `codes` pad words to whole symbols."""
        streams = [_checks.bits("bits", stream).ravel() for stream in bits]
        return _native.map_bits(self, check_codes(codes, self.users), streams)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constellation, tuple(self.layers)

    def __str__(self) -> str:
        return f"{2 ** len(self.owners)} points"

    def __repr__(self) -> str:
        return (
            f"<Constellation: {self.users} users, {len(self.owners)} bits, "
            f"{self.tx_antennas} antennas>"
        )
