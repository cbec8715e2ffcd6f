# SPDX-License-Identifier: GPL-3.0-or-later
"""The link monitor's block."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gnuradio import gr

from .. import _checks
from .display import Display
from .tallies import FrameSink, Reading, StatusSink

MAX_USERS = 8


class link_monitor(gr.hier_block2):
    """Shows each user's error rates over time, with its SNR and its counts, in `widget`.

    source: "counters" takes the output of an `error_counter` for each user. "receivers" takes
        the `status` of a `radio.receiver` for each, on the message ports `user1` and so on. A
        receiver cannot know its bit errors, so its SNR is drawn in place of the BER.
    labels: a name for each user.
    snr_db: one for all users or one for each, to show beside the counters. `set_snr_db` works
        while it runs.
    average_seconds: how much of the past each point of a curve covers.
    """

    def __init__(
        self,
        users: int = 1,
        source: str = "counters",
        labels: Sequence[str] = (),
        snr_db: ArrayLike = (),
        average_seconds: float = 2.0,
    ) -> None:
        users = _checks.integer("users", users, 1, MAX_USERS)
        has_streams = _checks.choice("source", source, ("counters", "receivers")) == "counters"
        streams = users if has_streams else 0
        super().__init__(
            "link_monitor",
            gr.io_signature(streams, streams, gr.sizeof_float),
            gr.io_signature(0, 0, 0),
        )
        self.readings = [Reading() for _ in range(users)]
        self.set_snr_db(snr_db)
        names = [*map(str, labels), *(f"User {user + 1}" for user in range(len(labels), users))]
        seconds = _checks.number("average_seconds", average_seconds, 0.1, 60)
        self.widget = Display(self.readings, names[:users], has_streams, seconds)

        # GNU Radio does not keep Python blocks alive.
        self._sinks = [(FrameSink if has_streams else StatusSink)(own) for own in self.readings]
        for index, sink in enumerate(self._sinks):
            if has_streams:
                self.connect((self, index), sink)
            else:
                self.message_port_register_hier_in(f"user{index + 1}")
                self.msg_connect(self, f"user{index + 1}", sink, StatusSink.PORT)

    def set_snr_db(self, snr_db: ArrayLike) -> None:
        levels = _checks.numeric("snr_db", snr_db).ravel()
        if len(levels) not in (0, 1, len(self.readings)):
            raise ValueError(
                f"snr_db must have one entry, or one for each of the {len(self.readings)} users"
            )
        if len(levels):
            for reading, level in zip(
                self.readings, np.resize(levels, len(self.readings)), strict=True
            ):
                reading.snr_db = float(level)
