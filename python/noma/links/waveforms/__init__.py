# SPDX-License-Identifier: GPL-3.0-or-later
"""What lies between a mapper and a detector. A scheme knows only `base`."""

from ..settings import Settings
from .base import Hop, Traffic, Waveform
from .single_carrier import SingleCarrier

__all__ = ["Hop", "Traffic", "Waveform", "waveform_of"]


def waveform_of(scenario: Settings) -> Waveform:
    return SingleCarrier(scenario)
