# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios, and other processes."""

from .radio import Radio, Settings
from .soapy import DEEPEST_QUEUE, SoapyRadio
from .uhd import UhdRadio

KINDS: dict[str, type[Radio]] = {"soapy": SoapyRadio, "uhd": UhdRadio}

__all__ = ["DEEPEST_QUEUE", "KINDS", "Radio", "Settings"]
