# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's share of a burst. docs/formats.md defines it."""

import hashlib
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _native

OVERHEAD = _native.PacketCodec.overhead


class Kind(IntEnum):
    DATA = 0
    LAST = 1
    IDLE = 2
    DATA_AGAIN = 3
    """As DATA and LAST, in a file that will be sent again."""
    LAST_AGAIN = 4


class Packet(NamedTuple):
    """Part of a file or a PDU. `stream` tells those apart."""

    stream: int
    offset: int
    data: bytes
    kind: int

    @property
    def is_last(self) -> bool:
        return self.kind in (Kind.LAST, Kind.LAST_AGAIN)

    @property
    def comes_again(self) -> bool:
        return self.kind in (Kind.DATA_AGAIN, Kind.LAST_AGAIN)


IDLE = Packet(0, 0, b"", Kind.IDLE)


class PacketCodec(_native.PacketCodec):
    def __init__(self, user: int, bits: int) -> None:
        mask = hashlib.shake_128(f"scrambler {user}".encode()).digest(-(-bits // 8))
        super().__init__(bits, list(mask))

    def encode(self, packet: Packet) -> NDArray[np.uint8]:
        """Return the packet's bits."""
        return self._encode(*packet)

    def decode(self, rows: NDArray[Any]) -> list[Packet | None]:
        """Return the packet in each row of bits, or None where its CRC fails."""
        return [Packet(*fields) if fields else None for fields in map(self._decode, rows)]
