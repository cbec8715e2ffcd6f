# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma code design, and gr-noma code exit"""

import argparse
import math
from typing import Any

from .. import _checks, ldpc, theory
from . import common


def configure(actions: Any) -> None:
    design = actions.add_parser("design", help="design an MU-IRA code for the uplink")
    design.add_argument("--rate", type=float, required=True, metavar="R", help="of each user")
    design.add_argument(
        "-k", "--bits", type=int, default=4096, metavar="K", help="message bits (default: 4096)"
    )
    design.add_argument("--seed", type=int, default=0, metavar="S", help="of the graph")
    design.add_argument(
        "--out", required=True, metavar="FILE", help="a .toml file, for the key `code`"
    )
    design.set_defaults(action=_design)
    analyse = actions.add_parser("exit", help="an MU-IRA code's threshold, beside the limit")
    analyse.add_argument("code", metavar="CODE")
    analyse.set_defaults(action=lambda options: _report(ldpc.parse_code(options.code), options))
    for parser in (design, analyse):
        parser.add_argument("--users", type=int, required=True, metavar="N")
        parser.add_argument("--antennas", "--rx-antennas", type=int, required=True, metavar="N")
        parser.add_argument("--complex", action="store_true", help="for channel = 'complex'")
        parser.add_argument("--chart", metavar="FILE", help="draw the EXIT chart, as PNG or PDF")
        common.add_json(parser)


def _load(options: argparse.Namespace) -> tuple[int, int]:
    antennas = _checks.integer("antennas", options.antennas, 1, 64)
    return _checks.integer("users", options.users, 1, 64), antennas * (2 if options.complex else 1)


def _report(code: ldpc.Code | None, options: argparse.Namespace) -> None:
    if not isinstance(code, ldpc.MuIraCode):
        raise ValueError("EXIT analysis needs an MU-IRA code, such as mu-ira:A,4096")
    ensemble, shift = code.ensemble, 10 * math.log10(2) * options.complex
    limit = theory.capacity_limit(*_load(options), ensemble.rate)
    threshold = theory.exit_threshold(ensemble, *_load(options))
    if math.isinf(threshold):
        raise ValueError(
            f"{code.name} never decodes with {options.users} users on {options.antennas} antennas"
        )
    if options.chart:
        from .._plotting import save_figure
        from ..theory.exit_chart import exit_chart

        save_figure(
            exit_chart(
                ensemble, *_load(options), [threshold + step for step in (-0.3, 0, 0.3)], shift
            ),
            options.chart,
        )
    if options.json:
        levels = {"limit_db": limit + shift, "threshold_db": threshold + shift}
        common.print_json({"k": code.k, "n": code.n, "rate": code.rate, **vars(ensemble), **levels})
        return
    print(
        f"k = {code.k}, n = {code.n}, rate {code.rate:.4f}, "
        f"repeats {ensemble.repeats}, group {ensemble.group}"
    )
    print(
        "Shares of the edges: "
        + ", ".join(f"{share:.4f} at degree {d}" for d, share in ensemble.degrees.items())
    )
    print(
        f"Eb/N0: threshold {threshold + shift:.2f} dB (large-system "
        f"analysis), limit {limit + shift:.2f} dB"
    )


def _design(options: argparse.Namespace) -> None:
    if not options.out.lower().endswith(".toml"):
        raise ValueError(f"--out must end in .toml, not '{options.out}'")
    _checks.integer("--bits", options.bits, 8, 1 << 20)
    with common.progress_bars() as bars:
        task = bars.add_task("Designing", total=1)
        ensemble = theory.design_code(
            *_load(options), options.rate, lambda share: bars.update(task, completed=share)
        )
    code = ldpc.MuIraCode(ensemble, options.bits, options.seed)
    ldpc.save_code(code, options.out)
    _report(code, options)
