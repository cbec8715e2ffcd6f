# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma bench"""

import argparse
import importlib
from typing import Any

from .. import _checks, codes, simd_target
from ..bench.timing import Row
from ..ldpc.code import with_matrix
from . import common

_GROUPS = ("link", "ldpc", "turbo", "polar", "uplink", "radio", "ofdm")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(_GROUPS)} (default: all)"
    )
    parser.add_argument(
        "--code", metavar="CODE", help="the unpunctured code on which to race gr-fec's decoder"
    )
    common.add_json(parser)


def _entry(row: Row) -> dict[str, Any]:
    entry = {
        "name": row.name,
        "millions_a_cpu_second": row.rate,
        "unit": row.unit,
        "note": row.note,
    }
    if row.baseline:
        entry |= {"baseline": row.baseline.name, "ratio": row.rate / row.baseline.rate}
    return entry


def _comparison(row: Row) -> str:
    if not row.baseline:
        return row.note
    name = row.baseline.name.partition(", ")[0]
    return f"{row.rate / row.baseline.rate:.3g} x {name}" + (f"; {row.note}" if row.note else "")


def run(options: argparse.Namespace) -> int:
    groups = [_checks.choice("a group", group, _GROUPS) for group in options.groups or _GROUPS]
    code = codes.parse_code(options.code) if options.code else None
    if code is not None:
        with_matrix(code, "--code")
    rows: dict[str, Row] = {}
    with common.progress_bars() as bars:
        for group in bars.track(groups, description="Timing"):
            module = importlib.import_module(f"..bench.{group}", __package__)
            rows |= {row.name: row for row in module.rows(*([code] if group == "ldpc" else []))}
    if options.json:
        common.print_json({"simd": simd_target(), "rows": [_entry(row) for row in rows.values()]})
        return 0
    print(f"On {simd_target()}, by CPU time, best of several runs. Bits are information bits.\n")
    lines = (
        [row.name, f"{row.rate:8.4g} M{row.unit[:-1]}/s", _comparison(row)] for row in rows.values()
    )
    common.print_table(["What", "Rate", "Compared"], lines, left=3)
    return 0
