# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC codes of IEEE 802.11n, ac and bd."""

from .matrices import wifi_code
from .payload import wifi_payload_code

__all__ = ["wifi_code", "wifi_payload_code"]
