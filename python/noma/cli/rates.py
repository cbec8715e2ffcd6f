# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma rates"""

import argparse
from collections.abc import Iterator

from ..sweep import Point, run_rates
from ..sweep.export import shared_figures
from ..sweep.run import USUAL_MAX_DRAWS
from . import common, curves

_MOST_USERS_LISTED = 8


def configure(parser: argparse.ArgumentParser) -> None:
    curves.add_axes(parser, has_ebn0=False)
    parser.add_argument(
        "--max-draws",
        type=int,
        default=USUAL_MAX_DRAWS,
        metavar="N",
        help="the limit for a point (default: %(default)s)",
    )
    common.add_rare(
        parser,
        "of an outage above 1e-3, or with --rare of any (default: 0.2); a rate's is 40 times finer",
    )
    curves.add_workers(parser)
    common.add_json(parser)


def _rows(point: Point) -> Iterator[list[object]]:
    users = range(1, len(point.rates) + 1)
    for user in users if len(users) <= _MOST_USERS_LISTED else ():
        outage = point.estimate("outage", [user])
        text = curves.chance_text(outage)
        if outage and not outage.value:
            text = f"< {outage.high:.1e}"
        yield [user, f"{point.users[user - 1].rate:#.4g}", text, ""]
    if len(users) > 1:
        shared = shared_figures(point)
        fairness = "-" if shared["fairness"] is None else f"{shared['fairness']:.3f}"
        yield ["sum", f"{shared['sum_rate']:#.4g}", "", fairness]


def run(options: argparse.Namespace) -> int:
    arguments = curves.run_options(options, "rates")
    with curves.live_progress() as progress:
        results = run_rates(**arguments, max_draws=options.max_draws, progress=progress)
    curves.warn_of_doubts(results, "--max-draws")
    if options.json:
        curves.print_json(results)
    else:
        curves.print_table(
            results, options, ["User", "Bits per symbol", "Outage", "Fairness"], _rows
        )
    return 0
