# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma plot"""

import argparse

from .. import _plotting
from ..links import keys
from ..sweep import load_results, plot
from ..sweep.plots import METRICS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", metavar="DIR", help="sweeps to draw together")
    parser.add_argument(
        "--out", default="plot.png", metavar="FILE", help="PNG, PDF or SVG (default: plot.png)"
    )
    parser.add_argument(
        "--metric", metavar="NAME", help=f"{', '.join(METRICS)} (default: ber, or rate)"
    )
    parser.add_argument(
        "--users", metavar="LIST", help="such as 1,2; or 'all' for one curve of them together"
    )
    parser.add_argument("--title", metavar="TEXT")
    parser.add_argument("--no-theory", action="store_true")


def run(options: argparse.Namespace) -> int:
    users = options.users
    if users not in (None, "all"):
        users = keys.list_of(keys.whole(1, 64), 64)("--users", users)
    figure = plot(
        [load_results(folder) for folder in options.folders],
        options.metric,
        users,
        not options.no_theory,
    )
    if options.title:
        figure.axes[0].set_title(options.title)
    _plotting.save_figure(figure, options.out)
    print(options.out)
    return 0
