# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block that takes a code also takes its name."""

from collections.abc import Sequence

from .. import _checks
from .._coding import Code
from ..codes import parse_code

CodeOrName = Code | str
Codes = CodeOrName | Sequence[CodeOrName | None] | None


def optional_code(code: CodeOrName | None) -> Code | None:
    if code is None:
        return None
    return parse_code(code) if isinstance(code, str) else _checks.instance("code", code, Code)


def required_code(code: CodeOrName) -> Code:
    found = optional_code(code)
    if found is None:
        raise ValueError("code must be a code, or a name such as 'nr:520,1560', and not none")
    return found


def parsed_codes(codes: Codes) -> Code | list[Code | None] | None:
    if isinstance(codes, Sequence) and not isinstance(codes, str):
        return list(map(optional_code, codes))
    return optional_code(codes)
