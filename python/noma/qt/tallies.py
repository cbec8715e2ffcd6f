# SPDX-License-Identifier: GPL-3.0-or-later
"""What a link monitor has counted, and the blocks that count it."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import gr


class Tally(NamedTuple):
    """One user's frames, or packets, since the start."""

    frames: int = 0
    frame_errors: int = 0
    summed_ber: float = 0.0

    def since(self, earlier: "Tally") -> "Tally":
        return Tally(
            self.frames - earlier.frames,
            self.frame_errors - earlier.frame_errors,
            self.summed_ber - earlier.summed_ber,
        )

    @property
    def ber(self) -> float:
        return self.summed_ber / self.frames if self.frames else math.nan

    @property
    def fer(self) -> float:
        return self.frame_errors / self.frames if self.frames else math.nan


class Reading:
    """The latest of one user. A block's thread replaces its values, and Qt's reads them."""

    def __init__(self) -> None:
        self.tally = Tally()
        self.snr_db = math.nan
        self.heard_at = -math.inf


class FrameSink(gr.sync_block):
    """Takes an error counter's output."""

    def __init__(self, reading: Reading) -> None:
        super().__init__("link_monitor", [np.float32], None)
        self._reading = reading

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        rates, before = inputs[0], self._reading.tally
        self._reading.tally = Tally(
            before.frames + len(rates),
            before.frame_errors + int(np.count_nonzero(rates)),
            before.summed_ber + float(rates.sum(dtype=float)),
        )
        return len(rates)


class StatusSink(gr.basic_block):
    """Takes a receiver's status messages."""

    PORT = "status"

    def __init__(self, reading: Reading) -> None:
        super().__init__("link_monitor", None, None)
        self._reading = reading
        self.message_port_register_in(pmt.intern(self.PORT))
        self.set_msg_handler(pmt.intern(self.PORT), self.take_status)

    def take_status(self, message: Any) -> None:
        status = pmt.to_python(message)
        if not isinstance(status, dict) or not {"packets", "lost", "snr_db"} <= status.keys():
            return
        self._reading.tally = Tally(status["packets"] + status["lost"], status["lost"])
        self._reading.snr_db = status["snr_db"]
        self._reading.heard_at = time.monotonic()
