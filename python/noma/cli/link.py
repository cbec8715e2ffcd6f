# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma link"""

import argparse
import sys
from typing import Any

from .. import simd_target
from ..links import LinkResult, Scenario, run_link
from ..links.run import UserResult, resolve_snr
from . import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    level = parser.add_mutually_exclusive_group()
    level.add_argument(
        "--snr",
        type=float,
        metavar="DB",
        help="at one antenna of the farthest user (default: the scenario's)",
    )
    level.add_argument("--ebn0", type=float, metavar="DB", help="the SNR for each information bit")
    level.add_argument("--power", type=float, metavar="DBM", help="the transmit power")
    parser.add_argument(
        "--frames",
        type=int,
        metavar="N",
        help="the least for each user (default: about a second's work)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument(
        "--send",
        action="extend",
        nargs="+",
        default=[],
        metavar="FILE",
        help="one file for each user",
    )
    parser.add_argument(
        "--out", metavar="DIR", help="write what user i received to DIR/user<i>.bin"
    )
    common.add_rare(parser)
    parser.add_argument(
        "--max-frames",
        type=int,
        metavar="N",
        help="the limit, with --rare or --precision (default: 100000)",
    )
    parser.add_argument(
        "--threads",
        action="store_true",
        help="a thread for each block: more work, which may end sooner on many cores",
    )
    common.add_json(parser)


def _user_json(user: UserResult) -> dict[str, Any]:
    entry = common.counts_json(user.decoded)
    if user.raw:
        entry |= {"raw_bits": user.raw.bits, "raw_bit_errors": user.raw.bit_errors}
    if user.file:
        entry["file"] = {
            "path": user.file.path,
            "bytes": user.file.size,
            "lost_frames": user.file.lost_frames,
        }
    return entry


def print_result(scenario: Scenario, result: LinkResult) -> None:
    common.print_level(scenario, result.snr_db)
    common.print_table(
        ["User", "Frames", "BER before decoding", "BER after", "Frame errors", "Bits per symbol"],
        (
            [
                number,
                user.decoded.frames,
                common.rate_text(user.raw.bit_errors, user.raw.bits) if user.raw else "-",
                common.rate_text(user.decoded.bit_errors, user.decoded.bits),
                user.decoded.frame_errors,
                f"{rate * (1 - user.decoded.fer):.3f}",
            ]
            for number, (user, rate) in enumerate(
                zip(result.users, scenario.system.rates, strict=True), 1
            )
        ),
    )
    print(
        f"\n{result.symbols} symbols in {result.seconds:.2f} s: "
        f"{result.symbols / result.seconds / 1e6:.3g} Msymbol/s, on {simd_target()}"
    )
    for number, user in enumerate(result.users, 1):
        if user.file and not user.file.lost_frames:
            print(f"User {number} received {user.file.path}: all {user.file.size} bytes match")


def report_losses(result: LinkResult) -> int:
    """Name the lost frames, and return the exit status."""
    status = 0
    for number, user in enumerate(result.users, 1):
        if user.file and user.file.lost_frames:
            print(
                f"gr-noma: user {number} lost frames {user.file.lost_frames} of {user.file.path}",
                file=sys.stderr,
            )
            status = 1
    return status


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario_of(options)
    snr_db = resolve_snr(scenario, options.snr, options.ebn0, options.power)
    if options.rare or options.precision is not None:
        from . import link_precise  # which imports scipy

        return link_precise.run(scenario, snr_db, options)
    if options.max_frames is not None:
        raise ValueError("--max-frames needs --rare or --precision; --frames sets a plain run")
    frames = options.frames
    if frames is None:
        frames = (
            1 if options.send else max(1, int(float(f"{3e7 / scenario.system.frame_cost:.1g}")))
        )
    with common.progress_bars() as bars:
        task = bars.add_task(scenario.system_name, total=1)
        result = run_link(
            scenario,
            snr_db,
            None,
            frames,
            options.seed,
            options.send,
            options.out,
            progress=lambda share: bars.update(task, completed=share),
            threads=options.threads,
        )
    if options.json:
        users = [_user_json(user) for user in result.users]
        common.print_json(
            {
                **vars(result),
                **common.levels_at(scenario, snr_db),
                "users": users,
                "seed": options.seed,
                "simd": simd_target(),
            }
        )
    else:
        print_result(scenario, result)
    return report_losses(result)
