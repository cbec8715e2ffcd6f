# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as packets, and packets as a burst's bits."""

from .assembly import Assembler
from .codec import IDLE, OVERHEAD, Kind, Packet, PacketCodec
from .cutting import Cutter

__all__ = ["IDLE", "OVERHEAD", "Assembler", "Cutter", "Kind", "Packet", "PacketCodec"]
