# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole systems, wired from blocks as a scenario describes them.

>>> result = run_link(load_scenario("v2v", rx_antennas=4), snr_db=5, frames=1000)
>>> result.users[0].decoded.ber
"""

from .cluster import Cluster
from .downlink import Downlink
from .fields import scenario_from_fields
from .keys import Key
from .run import LinkResult, run_link
from .scenario import Scenario, load_scenario

__all__ = [
    "Cluster",
    "Downlink",
    "Key",
    "LinkResult",
    "Scenario",
    "load_scenario",
    "run_link",
    "scenario_from_fields",
]
