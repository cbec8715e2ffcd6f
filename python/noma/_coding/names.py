# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes by the names that the command and scenarios use, such as `nr:520,1560`."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from .code import Code

# A field is a whole number, unless it is here.
_KINDS: dict[str, Callable[[str], object]] = {
    "NAME": str,
    "LINK": str.lower,
    "RATE": str,
    "EBN0": float,
    "R": float,
    "RNTI": lambda text: int(text, 16 if text.lower().startswith("0x") else 10),
}


class Family(NamedTuple):
    form: str
    """Its fields. Those after a [ may be left out."""
    make: Callable[..., Code]


def forms(families: Mapping[str, Family]) -> str:
    listed = "".join(f"{name}:{family.form}, " for name, family in families.items())
    return f"none, {listed}or a file's path"


def family_of(name: str) -> str:
    return name.partition(":")[0].strip().lower()


@lru_cache(maxsize=16)
def construct(family: Family, name: str) -> Code:
    fields = family.form.replace("[", "").replace("]", "").split(",")
    least = family.form.partition("[")[0].count(",") + 1
    values = name.replace(" ", "").replace("\u2212", "-").partition(":")[2].split(",")
    try:
        if not least <= len(values) <= len(fields):
            raise ValueError
        arguments = [_KINDS.get(f, int)(value) for f, value in zip(fields, values, strict=False)]
    except ValueError:
        numbers = "" if set(fields) & _KINDS.keys() - {"NAME"} else " in whole numbers"
        raise ValueError(
            f"the code must be {family_of(name)}:{family.form}{numbers}, not '{name}'"
        ) from None
    return family.make(*arguments)
