# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes by the names that the command and scenarios use."""

import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from .. import _checks
from .code import Code
from .files import load_code
from .mu_ira import MuIraCode, named_ensemble
from .nr import nr_code
from .tanner import tanner_code

_FAMILIES: dict[str, tuple[str, Callable[..., Code]]] = {
    "nr": ("K,N", nr_code),
    "tanner": ("Q,ROWS,COLUMNS,A,B", tanner_code),
    "mu-ira": ("NAME,K", MuIraCode),
}
FORMS = (
    "none, "
    + "".join(f"{name}:{form}, " for name, (form, _) in _FAMILIES.items())
    + "or a file's path"
)


def is_file_name(name: str) -> bool:
    return (
        name.strip().lower() != "none" and name.partition(":")[0].strip().lower() not in _FAMILIES
    )


@lru_cache(maxsize=16)
def _construct(name: str) -> Code:
    family, _, rest = name.replace(" ", "").partition(":")
    form, make = _FAMILIES[family.lower()]
    fields, values = form.split(","), rest.split(",")
    try:
        arguments = [v if f == "NAME" else int(v) for f, v in zip(fields, values, strict=True)]
    except ValueError:
        raise ValueError(
            f"the code must be {family.lower()}:{form} in whole numbers, not '{name}'"
        ) from None
    return make(*arguments)


def parse_code(name: str) -> Code | None:
    """Return the code for a name such as `nr:520,1560` or `mu-ira:A,4096`, or a file's path."""
    if not is_file_name(_checks.instance("the code's name", name, str)):
        return None if name.strip().lower() == "none" else _construct(name)
    if not Path(name).exists():
        family, colon, rest = name.partition(":")
        near = [f"{known}:{rest}" for known in _FAMILIES] if colon else ["none"] * (len(family) < 7)
        raise ValueError(
            f"there is no file '{name}', and a code must be "
            f"{FORMS}.{_checks.suggestion(name, near)}"
        )
    return load_code(name)


def least_length(name: str) -> int:
    """Return a lower bound on a named code's n, for the codes that take long to build."""
    found = re.fullmatch(r"mu-ira:([\w-]+),(\d{1,7})", name.replace(" ", "").lower())
    return int(0.99 * int(found[2]) / named_ensemble(found[1]).rate) if found else 0
