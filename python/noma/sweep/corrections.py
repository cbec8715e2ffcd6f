# SPDX-License-Identifier: GPL-3.0-or-later
"""Results that a release corrected. Their old pieces must not be added to new ones."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..links.system import System
from ..links.systems.spatial import SmRelay
from ..links.systems.uplink import Uplink

Version = tuple[int, ...]


class _Correction(NamedTuple):
    release: str
    applies_to: Callable[[System], bool]
    fault: str


_CORRECTIONS = (
    _Correction(
        "0.2.0",
        lambda system: (
            isinstance(system, SmRelay) and system.falls_back and system.fades_across_frames
        ),
        "when the relay was silent, the source's second part met another fade than its first",
    ),
    _Correction(
        "0.2.0",
        lambda system: isinstance(system, Uplink) and system.code is None and system.users > 1,
        "with no code, the uplink's receivers cancelled nothing",
    ),
)


def version_of(text: str) -> Version:
    return tuple(int(part) for part in re.findall(r"\d+", text)[:3])


def correction_since(version: Version, system: System) -> str | None:
    """Say why this system's counts from that version differ from today's, if they do."""
    for release, applies_to, fault in _CORRECTIONS:
        if version < version_of(release) and applies_to(system):
            return f"counts from before release {release}, which were wrong: {fault}"
    return None
