# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as packets, and packets as a burst's bits."""

from .assembly import Assembler
from .codec import IDLE, OVERHEAD, Kind, Packet, PacketCodec

__all__ = ["IDLE", "OVERHEAD", "Assembler", "Kind", "Packet", "PacketCodec"]
