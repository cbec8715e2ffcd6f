# SPDX-License-Identifier: GPL-3.0-or-later
"""What a model of receivers with Gaussian signals offers to the study of rates."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..theory.fading import Floats
from .sources import Source
from .tilts import Matrices

# A power that was chosen to meet a target exactly must not miss it by rounding.
TOLERANCE = 1e-9


class Served(NamedTuple):
    """Both are (draws, users)."""

    rates: Floats
    is_lost: NDArray[np.bool_]


class Known(NamedTuple):
    """A channel as its receiver knows it: an estimate, and an error that counts as noise."""

    law: Mapping[str, Any]
    """The estimate's, at unit power."""
    power: float
    error: float


def as_known(law: Mapping[str, Any]) -> Known:
    """Split each gain into its least-squares estimate from a reading with `csi_error`, and
    the rest. Taking the reading itself for the channel would make its error a gain."""
    scatter, noise = 1 / (law["k_factor"] + 1), law["csi_error"]
    if not scatter or not noise:
        return Known(law, 1.0, 0.0)
    error = scatter * noise / (scatter + noise)
    return Known({**law, "k_factor": (1 - scatter) / (scatter - error)}, 1 - error, error)


class Receivers(ABC):
    """Every user's, at one SNR."""

    cost: float
    """The work for a draw, in units of a microsecond or so."""

    @abstractmethod
    def sources(self, is_tilted: bool) -> dict[str, Source]:
        """Return the channels by name, or raise ValueError if they cannot be tilted."""

    @abstractmethod
    def sources_of(self, user: int) -> Sequence[str]:
        """Return the channels that a user's outage depends on."""

    @abstractmethod
    def serve(self, matrices: Mapping[str, Matrices], rng: np.random.Generator) -> Served:
        """Return what each user gets on each of these draws."""
