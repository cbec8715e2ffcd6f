# SPDX-License-Identifier: GPL-3.0-or-later
"""A scenario as a sweep stores it."""

import base64
import math
import zlib
from typing import Any

from ..links import Scenario
from ..links.scenario import default_scenario


def storable(value: Any) -> Any:
    """JSON has no infinity, and a scenario reads it from text."""
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def pack_scenario(scenario: Scenario) -> dict[str, Any]:
    return {
        "system": scenario.system_name,
        "keys": {
            key: storable(value) for key, value in scenario.values.items() if value is not None
        },
        "files": {
            name: base64.b64encode(zlib.compress(data)).decode()
            for name, data in scenario.files.items()
        },
    }


def unpacked(text: str) -> bytes:
    return zlib.decompress(base64.b64decode(text))


def files_of(packed: dict[str, Any]) -> dict[str, bytes]:
    return {name: unpacked(text) for name, text in packed["files"].items()}


def unpack_scenario(packed: dict[str, Any]) -> Scenario:
    """Keys that were added since it was stored take their defaults."""
    return default_scenario(packed["system"]).changed(packed["keys"], files=files_of(packed))
