# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's share of a burst. docs/formats.md defines it."""

import hashlib
import zlib
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_HEADER = 14
OVERHEAD = _HEADER + 4


class Kind(IntEnum):
    DATA = 0
    LAST = 1
    IDLE = 2


class Packet(NamedTuple):
    """Part of a file or a PDU. `stream` tells those apart."""

    stream: int
    offset: int
    data: bytes
    kind: int


IDLE = Packet(0, 0, b"", Kind.IDLE)


class PacketCodec:
    def __init__(self, user: int, bits: int) -> None:
        self._bits = bits
        self.capacity = bits // 8 - OVERHEAD
        self._mask = np.frombuffer(
            hashlib.shake_128(f"scrambler {user}".encode()).digest(-(-bits // 8)), np.uint8
        )

    def encode(self, packet: Packet) -> NDArray[np.uint8]:
        """Return the packet's bits."""
        header = (
            packet.stream.to_bytes(4, "big")
            + packet.offset.to_bytes(6, "big")
            + len(packet.data).to_bytes(3, "big")
            + bytes([packet.kind])
        )
        body = header + packet.data.ljust(self.capacity, b"\0")
        whole = (body + zlib.crc32(body).to_bytes(4, "big")).ljust(len(self._mask), b"\0")
        return np.unpackbits(np.frombuffer(whole, np.uint8) ^ self._mask, count=self._bits)

    def decode(self, rows: NDArray[Any]) -> list[Packet | None]:
        """Return the packet in each row of bits, or None where its CRC fails."""
        return [self._parse(row.tobytes()) for row in np.packbits(rows, axis=1) ^ self._mask]

    def _parse(self, whole: bytes) -> Packet | None:
        end = _HEADER + self.capacity
        size = int.from_bytes(whole[10:13], "big")
        if (
            zlib.crc32(whole[:end]).to_bytes(4, "big") != whole[end : end + 4]
            or size > self.capacity
        ):
            return None
        return Packet(
            int.from_bytes(whole[:4], "big"),
            int.from_bytes(whole[4:10], "big"),
            whole[_HEADER : _HEADER + size],
            whole[13],
        )
