# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma figure"""

import argparse

from ..sweep import figures
from . import common, curves


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave it out for the list")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="half the points and a twentieth of the frames: about a minute",
    )
    parser.add_argument("--out", default="figures", metavar="DIR", help="default: figures")
    curves.add_workers(parser)


def run(options: argparse.Namespace) -> int:
    if options.name is None:
        common.print_table(
            ["Figure", "What it shows"],
            ((name, e["title"]) for name, e in figures.experiments().items()),
            left=2,
        )
        return 0
    share = figures.QUICK_SHARE if options.quick else 1
    with curves.live_progress() as progress:
        print(
            figures.make_figure(
                options.name,
                options.out,
                share,
                jobs=options.jobs,
                scheduler=options.scheduler,
                progress=progress,
            )
        )
    return 0
