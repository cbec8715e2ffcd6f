# SPDX-License-Identifier: GPL-3.0-or-later
"""Every family of codes, by name. A new one is a folder, and a line here."""

from .._coding import Code
from .._coding.names import family_of, forms
from ..ldpc import names as ldpc_names

FAMILIES = {
    **ldpc_names.FAMILIES,
}
FORMS = forms(FAMILIES)


def is_file_name(name: str) -> bool:
    return name.strip().lower() != "none" and family_of(name) not in FAMILIES


def parse_code(name: str) -> Code | None:
    """Return the code for a name such as `nr:520,1560`, or a matrix file's path; or None."""
    return ldpc_names.parse_among(FAMILIES, name)
