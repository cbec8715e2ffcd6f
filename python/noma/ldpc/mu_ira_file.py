# SPDX-License-Identifier: GPL-3.0-or-later
"""The TOML file of a designed MU-IRA code. docs/formats.md describes it."""

import re

from .. import _checks
from .._toml import tomllib
from .mu_ira import Ensemble, MuIraCode

FORMAT_VERSION = 1
_KEYS = ("family", "version", "k", "repeats", "group", "seed", "spread", "degrees")


def is_mu_ira(text: str) -> bool:
    return re.search(r"^[ \t]*(family|repeats)[ \t]*=", text, re.MULTILINE) is not None


def read(text: str, name: str) -> MuIraCode:
    values = {"version": FORMAT_VERSION, "seed": 0, "spread": True, **tomllib.loads(text)}
    _checks.format_version(values["version"], FORMAT_VERSION)
    for key in values:
        _checks.choice("a key", key, _KEYS)
    if missing := [key for key in _KEYS if key not in values]:
        raise ValueError(f"it needs the key {missing[0]}")
    _checks.choice("family", values["family"], ["mu-ira"])
    shares = _checks.instance("degrees", values["degrees"], dict)
    degrees = {
        int(degree) if degree.isdecimal() else degree: share for degree, share in shares.items()
    }
    ensemble = Ensemble(values["repeats"], values["group"], degrees)
    code = MuIraCode(
        ensemble, values["k"], values["seed"], _checks.instance("spread", values["spread"], bool)
    )
    code.name = name
    return code


def write(code: MuIraCode) -> str:
    ensemble = code.ensemble
    lines = [
        'family = "mu-ira"',
        f"version = {FORMAT_VERSION}",
        f"k = {code.k}",
        f"repeats = {ensemble.repeats}",
        f"group = {ensemble.group}",
        f"seed = {code.seed}",
        f"spread = {str(code.spread).lower()}",
        "",
        "[degrees]  # the share of the edges that message bits of each degree have",
        *(f"{degree} = {share!r}" for degree, share in ensemble.degrees.items()),
    ]
    return "\n".join(lines) + "\n"
