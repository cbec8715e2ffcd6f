# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of LDPC codes. `noma.codes.parse_code` adds the other families."""

import os
import re
from collections.abc import Mapping

from .. import _checks, _coding
from .._coding.names import Family, construct, family_of, forms
from .code import Code, with_matrix
from .files import load_code, split_name
from .mu_ira import MuIraCode, named_ensemble
from .nr import nr_code
from .tanner import tanner_code

FAMILIES = {
    "nr": Family("K,N", nr_code),
    "tanner": Family("Q,ROWS,COLUMNS,A,B", tanner_code),
    "mu-ira": Family("NAME,K", MuIraCode),
}


def parse_among(families: Mapping[str, Family], name: str) -> _coding.Code | None:
    """A name of none of these families is a matrix file's."""
    if _checks.instance("the code's name", name, str).strip().lower() == "none":
        return None
    if family_of(name) in families:
        return construct(families[family_of(name)], name)
    if not os.path.exists(split_name(name, os.path.exists)[0]):
        family, colon, rest = name.partition(":")
        near = [f"{known}:{rest}" for known in families] if colon else ["none"] * (len(family) < 7)
        raise ValueError(
            f"there is no file '{name}', and a code must be "
            f"{forms(families)}.{_checks.suggestion(name, near)}"
        )
    return load_code(name)


def parse_code(name: str) -> Code | None:
    """Return the code for a name such as `nr:520,1560` or `mu-ira:A,4096`, or a file's path."""
    code = parse_among(FAMILIES, name)
    return None if code is None else with_matrix(code, "noma.ldpc")


def least_length(name: str) -> int:
    """Return a lower bound on a named code's n, for the codes that take long to build."""
    found = re.fullmatch(r"mu-ira:([\w-]+),(\d{1,7})", name.replace(" ", "").lower())
    return int(0.99 * int(found[2]) / named_ensemble(found[1]).rate) if found else 0
