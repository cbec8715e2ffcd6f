# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma code"""

import argparse
from collections import Counter
from typing import Any

import numpy as np

from .. import codes, ldpc
from ..codes.names import FORMS
from ..ldpc.code import with_matrix
from . import code_design, common


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    info = actions.add_parser(
        "info", help="sizes; and of a matrix, its rank, degrees, cycles and distance"
    )
    info.add_argument("code", metavar="CODE", help=FORMS)
    info.add_argument("--picture", metavar="FILE", help="draw H, as PNG or PDF")
    info.add_argument(
        "--trials", type=int, default=100, metavar="N", help="of the search for light codewords"
    )
    common.add_json(info)
    info.set_defaults(action=_info)

    tanner = actions.add_parser("tanner", help="find the Tanner code with the best girth")
    for name in ("q", "rows", "columns"):
        tanner.add_argument(name, type=int, metavar=name.upper())
    tanner.add_argument("--out", metavar="FILE", help="save it")
    tanner.set_defaults(action=_tanner)

    convert = actions.add_parser("convert", help="save a code as .alist, .qc, .txt or .csv")
    convert.add_argument("code", metavar="CODE")
    convert.add_argument("out", metavar="FILE")
    convert.add_argument(
        "--matrix-only", action="store_true", help="leave out puncturing and fillers"
    )
    convert.set_defaults(action=_convert)
    code_design.configure(actions)


def _named(name: str) -> codes.Code:
    code = codes.parse_code(name)
    if code is None:
        raise ValueError("the code 'none' has no matrix")
    return code


def _tally(values: Any) -> dict[int, int]:
    return dict(sorted(Counter(np.ravel(values).tolist()).items()))


def _listed(tally: dict[int, int], noun: str) -> str:
    return ", ".join(f"{count} of {noun} {value}" for value, count in tally.items()) or "none"


def _print_lines(lines: dict[str, Any]) -> None:
    for name, value in lines.items():
        print(f"{name:18}{value}")


def _sizes(code: codes.Code) -> str:
    return f"n = {code.n}, k = {code.k}, rate {code.rate:.4f}"


def _fact_text(value: Any) -> str:
    if not isinstance(value, list):
        return str(value)
    alike = Counter(f"n = {part['n']}, k = {part['k']}" for part in value)
    return "; ".join(f"{count} of {sizes}" for sizes, count in alike.items())


def _info(options: argparse.Namespace) -> None:
    code = _named(options.code)
    if options.picture or isinstance(code, ldpc.Code):
        _matrix_info(with_matrix(code, "--picture"), options)
    elif options.json:
        common.print_json({"n": code.n, "k": code.k, "rate": code.rate, **code.facts()})
    else:
        lines = {"Code": _sizes(code)}
        for name, value in code.facts().items():
            title = name.replace("_", " ").capitalize().replace("Crc", "CRC").replace("crc", "CRC")
            lines[title] = _fact_text(value)
        _print_lines(lines)


def _matrix_info(code: ldpc.Code, options: argparse.Namespace) -> None:
    matrix = code.parity_check_matrix()
    if options.picture:
        from ..ldpc.picture import draw_matrix

        draw_matrix(code, options.picture)
    cycles = ldpc.short_cycles(code)
    weights = dict(
        list(_tally([len(word) for word in ldpc.light_codewords(code, options.trials)]).items())[:3]
    )
    degrees = {"column": _tally(matrix.getnnz(0)), "row": _tally(matrix.getnnz(1))}
    facts = {
        "n": code.n,
        "k": code.k,
        "rate": code.rate,
        "rows": code.shape[0],
        "columns": code.shape[1],
        "rank": code.rank,
        "circulant": code.circulant_size,
        "degrees": degrees,
        "girth": min(cycles, default=None),
        "cycles": cycles,
        "distance_upper_bound": min(weights),
        "light_codewords": weights,
    }
    if options.json:
        common.print_json(facts)
        return
    lines = {
        "Code": _sizes(code),
        "H": f"{code.shape[0]} x {code.shape[1]}, rank {code.rank}, {matrix.nnz} ones",
        "Circulant": code.circulant_size if code.circulant_size > 1 else "none",
        "Columns": _listed(degrees["column"], "degree"),
        "Rows": _listed(degrees["row"], "degree"),
        "Girth": min(cycles, default="no cycles"),
        "Cycles": _listed(cycles, "length"),
        "Minimum distance": f"at most {min(weights)} (words found: {_listed(weights, 'weight')})",
    }
    _print_lines(lines)


def _tanner(options: argparse.Namespace) -> None:
    best = ldpc.search_tanner(options.q, options.rows, options.columns)
    code = ldpc.tanner_code(options.q, options.rows, options.columns, best.a, best.b)
    if options.out:
        ldpc.save_code(code, options.out)
    print(f"{code.name} has n = {code.n}, k = {code.k} and girth {best.girth}")


def _convert(options: argparse.Namespace) -> None:
    ldpc.save_code(
        with_matrix(_named(options.code), "converting"), options.out, options.matrix_only
    )


def run(options: argparse.Namespace) -> int:
    options.action(options)
    return 0
