# SPDX-License-Identifier: GPL-3.0-or-later
"""A scenario from the few fields that GRC's transmitter and receiver show."""

from collections.abc import Sequence
from typing import Any

from .. import _checks
from .._coding import Code
from .keys import SINGLE_CARRIER
from .scenario import Scenario, load_scenario

SYSTEMS = ("awgn", "v2v", "phase-rotated", "sm", "noma-sm", "uplink")


def scenario_from_fields(
    system: str = "awgn",
    code: Code | str | None = "nr:520,1560",
    modulation: str = "qpsk",
    powers: Sequence[float] = (0.2, 0.8),
    tx_antennas: int = 2,
    users: int = 2,
    waveform: str = SINGLE_CARRIER,
) -> Scenario:
    """Return a scenario for a transmitter and a receiver. Each system takes the fields that it has.

    `powers` are for "v2v" and "noma-sm", `tx_antennas` for "sm" and "noma-sm", and `users` for
    "uplink". "phase-rotated" has four users, and modulations of its own.
    """
    shared = {"powers": list(powers), "distances": [1] * len(powers), "modulations": modulation}
    own: dict[str, dict[str, Any]] = {
        "awgn": {"modulation": modulation},
        "v2v": shared,
        "phase-rotated": {},
        "sm": {"modulation": modulation, "tx_antennas": tx_antennas},
        "noma-sm": {**shared, "tx_antennas": tx_antennas},
        "uplink": {"modulation": modulation, "users": users, "channel": "complex"},
    }
    keys = own[_checks.choice("system", system, SYSTEMS)]
    name = code.name if isinstance(code, Code) else code or "none"
    start = load_scenario(system).changed({**keys, "code": name, "waveform": waveform})
    if system == "phase-rotated" and name != "none":
        start = start.changed({"receiver": "codeword-sic", "llrs": "exact"})
    return load_scenario(start)
