# SPDX-License-Identifier: GPL-3.0-or-later
"""Any scenario's transmitter and receiver, on radios and recordings.

>>> transmit("v2v", ["near.txt", "far.txt"], "air.sigmf-meta")
>>> receive("v2v", 2, "air.sigmf-meta", "copy.txt").is_whole
True
"""

from .devices import DEEPEST_QUEUE
from .link_ends import pdu_receiver, pdu_transmitter, receiver, transmitter
from .measuring import Measurement, receive_test
from .modem import Modem
from .receiving import Reception, receive
from .recordings import sigmf as sigmf
from .sending import transmit, transmit_test
from .tuning import Tuning

__all__ = [
    "DEEPEST_QUEUE",
    "Measurement",
    "Modem",
    "Reception",
    "Tuning",
    "pdu_receiver",
    "pdu_transmitter",
    "receive",
    "receive_test",
    "receiver",
    "transmit",
    "transmit_test",
    "transmitter",
]
