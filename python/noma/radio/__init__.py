# SPDX-License-Identifier: GPL-3.0-or-later
"""Any scenario's transmitter and receiver, on radios and recordings.

>>> transmit("v2v", ["near.txt", "far.txt"], "air.sigmf-meta")
>>> receive("v2v", 2, "air.sigmf-meta", "copy.txt").is_whole
True
"""

from .devices.radios import Tuning
from .files import Reception, receive, transmit
from .modem import Modem
from .pdu import pdu_receiver, pdu_transmitter
from .recordings import sigmf as sigmf

__all__ = ["Modem", "Reception", "Tuning", "pdu_receiver", "pdu_transmitter", "receive", "transmit"]
