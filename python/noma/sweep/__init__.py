# SPDX-License-Identifier: GPL-3.0-or-later
"""Curves of error rates, and of rates and outage: resumable, and the same for any number of jobs.

>>> results = run_sweep("v2v", "runs/v2v", snr_db=range(0, 9), curves={"4": {"rx_antennas": 4}})
>>> results.curves[0].points[0].users[1].ber
>>> plot([results]).savefig("v2v.pdf")
"""

from .intervals import ber_interval, fer_interval
from .plots import plot
from .results import Curve, Point, Results
from .run import measure_point, run_rates, run_sweep
from .store import load_results

__all__ = [
    "Curve",
    "Point",
    "Results",
    "ber_interval",
    "fer_interval",
    "load_results",
    "measure_point",
    "plot",
    "run_rates",
    "run_sweep",
]
