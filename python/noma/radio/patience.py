# SPDX-License-Identifier: GPL-3.0-or-later
"""When to stop listening to a source that never ends."""

import time
import warnings

from .. import _checks
from ..blocks.burst import BurstStatus
from .sources import Source


class Patience:
    """Waits without limit for the first burst, and for `seconds` after each.

    If the first takes longer than that, it says once what it has seen instead.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = _checks.number("timeout", seconds, 0)
        self._count = 0
        self._since = time.monotonic()
        self._has_spoken = False

    def has_run_out(self, source: Source, status: BurstStatus, progress: int = 0) -> bool:
        """`progress` is any other count that rises while there is work."""
        count = status.found + status.foreign + source.endings() + progress
        if count != self._count:
            self._count, self._since = count, time.monotonic()
        is_late = time.monotonic() - self._since > self._seconds
        if is_late and not count and source.survey.samples and not self._has_spoken:
            self._has_spoken = True
            warnings.warn(f"no burst so far. It has seen {source.describe()}", stacklevel=1)
        return is_late and count > 0
