# SPDX-License-Identifier: GPL-3.0-or-later
"""What lies between a mapper and a detector. A scheme knows only `base`."""

from ..keys import SINGLE_CARRIER
from ..settings import Settings
from .base import Hop, Traffic, Waveform
from .ofdm import Ofdm
from .single_carrier import SingleCarrier

__all__ = ["Hop", "Traffic", "Waveform", "waveform_of"]


def waveform_of(scenario: Settings) -> Waveform:
    if scenario.values.get("waveform", SINGLE_CARRIER) == SINGLE_CARRIER:
        return SingleCarrier(scenario)
    return Ofdm(scenario)
