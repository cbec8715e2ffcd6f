# SPDX-License-Identifier: GPL-3.0-or-later
"""Every family of codes, by name. A new one is a folder, and a line here."""

from .._coding import Code
from .._coding.names import Family, family_of, forms
from ..ldpc import names as ldpc_names
from .polar import nr_polar_code, polar_code
from .transport import transport_block_code
from .turbo import lte_code, turbo_code
from .wifi import wifi_code, wifi_payload_code

FAMILIES = {
    **ldpc_names.FAMILIES,
    "nr-tb": Family("K,N,R[,Q,LAYERS,RV]", transport_block_code),
    "wifi": Family("L,RATE", wifi_code),
    "wifi-payload": Family("K,RATE,STEP", wifi_payload_code),
    "turbo": Family("K", turbo_code),
    "lte": Family("K[,N,RV]", lte_code),
    "polar": Family("K,N[,CRC,EBN0]", polar_code),
    "nr-polar": Family("LINK,K,N[,RNTI]", nr_polar_code),
}
FORMS = forms(FAMILIES)


def is_file_name(name: str) -> bool:
    return name.strip().lower() != "none" and family_of(name) not in FAMILIES


def parse_code(name: str) -> Code | None:
    """Return the code for a name such as `nr:520,1560`, or a matrix file's path; or None."""
    return ldpc_names.parse_among(FAMILIES, name)
