# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma scenario"""

import argparse

from ..links.scenario import SCENARIOS, built_in_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="print this one's TOML file")


def run(options: argparse.Namespace) -> int:
    if options.name:
        print(built_in_text(options.name), end="")
        return 0
    for name in SCENARIOS:
        print(f"{name:15}{built_in_text(name).removeprefix('# ').split('.')[0]}")
    return 0
