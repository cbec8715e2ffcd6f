# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario keys. A value comes typed from TOML or Python, or as text from `--set`."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._coding import ALGORITHMS, MAX_ITERATIONS, MAX_LIST_SIZE
from ..channel import FADINGS, MAX_HOLD
from ..detection import COMBININGS, RECEIVERS
from ..estimation import MAX_INTERVAL, METHODS
from ..mapping.constellation import MAX_ANTENNAS, MAX_USERS
from ..mapping.modulations import modulation_name
from ..ofdm import ESTIMATORS, GRIDS, PROFILES, grid_of
from ..ofdm.profile_files import USUAL_SPREAD_NS

Parser = Callable[[str, Any], Any]
SINGLE_CARRIER = "single-carrier"
PROFILE_NAMES = ("flat", *PROFILES)


@dataclass(frozen=True)
class Key:
    """`parse(name, value)` returns the checked value, or raises ValueError."""

    parse: Parser
    default: Any = None
    must_matter: bool = False
    """Whether to refuse it, and not only warn, if it is changed and can play no part."""


def whole(low: int, high: int) -> Parser:
    return lambda name, value: _checks.integer(name, _checks.typed(value), low, high)


def real(low: float, high: float = math.inf) -> Parser:
    return lambda name, value: _checks.number(name, _checks.typed(value), low, high)


def one_of(words: Iterable[str]) -> Parser:
    return lambda name, value: _checks.choice(
        name, value.lower() if isinstance(value, str) else value, words
    )


def list_of(parse: Parser, most: int = MAX_USERS) -> Parser:
    def parse_list(name: str, value: Any) -> list[Any]:
        if isinstance(value, str):
            value = [part.strip(" \"'") for part in value.strip("[]() ").split(",")]
        entries = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
        _checks.integer(f"the number of {name}", len(entries), 1, most)
        return [parse(f"each of {name}", entry) for entry in entries]

    return parse_list


def text(name: str, value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"{name} must be text, not {value!r}")
    return value


def flag(name: str, value: Any) -> bool:
    if isinstance(value, bool):
        return value
    return _checks.choice(name, str(value).lower(), ("true", "false")) == "true"


def modulation(name: str, value: Any) -> str:
    return modulation_name(text(name, value))


def _hold(name: str, value: Any) -> int | str:
    if value == "frame":
        return "frame"
    if isinstance(_checks.typed(value), str):
        raise ValueError(f"{name} must be a number of symbols or 'frame', not {value!r}")
    return _checks.integer(name, _checks.typed(value), 1, MAX_HOLD)


def _waveform(name: str, value: Any) -> str:
    """A grid's table is kept as text, as `--set` would take it."""
    if isinstance(value, str) and not value.lstrip().startswith("{"):
        word = value.strip().lower().removeprefix("802.")
        return _checks.choice(name, word, (SINGLE_CARRIER, *GRIDS))
    return str(grid_of(value))


def _profile(name: str, value: Any) -> str:
    given = text(name, value)
    return given.lower() if given.lower() in PROFILE_NAMES else given


SNR = real(-100, 200)

CODING = {
    "code": Key(text, "none"),
    "algorithm": Key(one_of(ALGORITHMS), "min-sum"),
    "max_iterations": Key(whole(1, MAX_ITERATIONS), 20),
    "list_size": Key(whole(1, MAX_LIST_SIZE), 8, must_matter=True),
    "coding": Key(one_of(("bit-interleaved", "multilevel")), "bit-interleaved"),
    "snr_db": Key(SNR, 10.0),
    "target_rates": Key(list_of(real(0, 100), 64), must_matter=True),
}
WAVEFORM = {
    "waveform": Key(_waveform, SINGLE_CARRIER),
    "csi": Key(one_of(("perfect", *METHODS, *ESTIMATORS)), "perfect"),
}
FADING = {
    **WAVEFORM,
    "profile": Key(_profile, "flat"),
    "delay_spread_ns": Key(real(0, 1e6), USUAL_SPREAD_NS, must_matter=True),
    "rx_antennas": Key(whole(1, MAX_ANTENNAS), 1),
    "k_factor": Key(real(0), 0.0),
    "fading": Key(one_of(FADINGS), "rician", must_matter=True),
    "nakagami_m": Key(real(0.5, 1000), 1.0, must_matter=True),
    "hold": Key(_hold, 1),
    "correlation": Key(real(-1, 1), 0.0),
    "speed_kmh": Key(real(0, 1e6), 0.0),
    "carrier_hz": Key(real(1, 1e15), 5.9e9),
    "symbol_rate": Key(real(1, 1e15), 1e6),
    "doppler": Key(real(0, 0.5)),
    "csi_error": Key(real(0, 100), 0.0),
}
DETECTION = {
    "csi": WAVEFORM["csi"],
    "pilots": Key(whole(0, 1 << 16)),
    "pilot_interval": Key(whole(1, MAX_INTERVAL)),
    "csi_rounds": Key(whole(1, 1000)),
    "combining": Key(one_of(COMBININGS), "mrc"),
    "llrs": Key(one_of(("exact", "max-log")), "exact"),
}
BUDGET = {
    "distances": Key(list_of(real(1e-6, 1e9), 64)),
    "path_loss_exponent": Key(real(0, 10), 4.0),
    "reference_loss_db": Key(real(-200, 300), 0.0, must_matter=True),
    "noise_figure_db": Key(real(0, 200), 0.0, must_matter=True),
    "bandwidth_hz": Key(real(1e-3, 1e15), must_matter=True),
}
SIC_RESIDUAL = Key(real(0, 1), 0.0, must_matter=True)
SHARING = {
    "receiver": Key(one_of(RECEIVERS), "codeword-sic"),
    "sic_residual": SIC_RESIDUAL,
    **BUDGET,
    "user_order": Key(one_of(("fixed", "ranked")), "fixed"),
    **{f"code{user}": Key(text) for user in range(1, MAX_USERS + 1)},
}
