# SPDX-License-Identifier: GPL-3.0-or-later
"""What the block definitions in grc/ ask while a flowgraph is edited. No flowgraph imports it.

A code's field is a string to GRC, so that `nr:520,1560` needs no quotes. GRC evaluates such a
field if that gives a string, and otherwise hands over its text, which may be an expression.
"""

import ast
import inspect
import os
from functools import lru_cache
from typing import Any, NamedTuple

from .blocks._codes import parsed_codes
from .ldpc.files import split_name
from .links import scenario_from_fields
from .radio import Modem

_ANY_CODE = "nr:520,1560"


def _is_an_expression(text: str) -> bool:
    try:
        ast.parse(text.strip(), mode="eval")
    except (SyntaxError, ValueError):
        return False
    return text.strip() != "none" and not os.path.isfile(split_name(text, os.path.isfile)[0])


def source(field: Any) -> str:
    """Return the Python for a code's field, as a template has it."""
    text = field()
    is_as_typed = str(field) == repr(text)
    if is_as_typed and _is_an_expression(text or "None"):
        return str(text).strip() or "None"
    return str(field)


def _flowgraphs_variables() -> dict[str, Any] | None:
    """GRC gives an assertion only its block's fields, so this looks for whoever called it."""
    frame = inspect.currentframe()
    while frame:
        caller = frame.f_locals.get("self")
        if hasattr(caller, "iter_enabled_blocks"):
            return dict(getattr(caller, "namespace", {}))
        frame = frame.f_back
    return None


def codes(text: str) -> Any:
    """Return the code, the list of codes or the None in a field, as an assertion has it."""
    text = text.strip() or "None"
    if not _is_an_expression(text):
        return parsed_codes(text)
    variables = _flowgraphs_variables()
    # An expression that cannot be checked here is checked when the flowgraph runs.
    return parsed_codes(_ANY_CODE if variables is None else eval(text, variables))


class Shape(NamedTuple):
    users: int
    tx_antennas: int


@lru_cache(maxsize=32)
def _shape_in_file(name: str, _changed_at: float) -> Shape:
    modem = Modem(name)
    return Shape(modem.users, modem.format.tx_antennas)


def shape(system: str, scenario: str, powers: list[float], tx_antennas: int, users: int) -> Shape:
    """Return the ports of a transmitter with these fields. GRC asks once for each port."""
    if system == "file":
        saved_at = os.path.getmtime(scenario) if os.path.exists(scenario) else 0.0
        return _shape_in_file(scenario, saved_at)
    return {
        "awgn": Shape(1, 1),
        "v2v": Shape(len(powers), 1),
        "phase-rotated": Shape(4, 1),
        "sm": Shape(1, tx_antennas),
        "noma-sm": Shape(len(powers), tx_antennas),
        "uplink": Shape(users, users),
    }[system]


def modem(system: str, scenario: str, code: str, *fields: Any) -> Modem:
    """Return the modem of a transmitter's or a receiver's fields, or raise ValueError."""
    if system == "file":
        return Modem(scenario)
    return Modem(scenario_from_fields(str(system), codes(code), *fields))
