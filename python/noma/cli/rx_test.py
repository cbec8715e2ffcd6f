# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma rx --test"""

import argparse
import math
from typing import Any

from .. import _checks
from ..radio import Measurement, receive_test
from ..sweep import ber_interval, fer_interval
from . import common, tuning


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("measuring")
    group.add_argument("--test", action="store_true", help="count the errors in tx --test's data")
    group.add_argument("--bursts", type=int, metavar="N", help="stop after this many")
    group.add_argument(
        "--constellation", metavar="FILE", help="draw the received symbols: PNG, PDF or SVG"
    )
    group.add_argument("--json", action="store_true", default=None, help="print one JSON object")


def refuse_its_options(options: argparse.Namespace) -> None:
    for name in ("bursts", "constellation", "json"):
        if getattr(options, name) is not None:
            raise ValueError(f"--{name} needs --test")


def _as_json(result: Measurement, users: list[int]) -> dict[str, Any]:
    entries = []
    for number in users:
        user = result.users[number - 1]
        entry = {"user": number, **common.counts_json(user.counts)}
        entry["ber_low"], entry["ber_high"] = ber_interval(user.counts)
        entry["fer_low"], entry["fer_high"] = fer_interval(user.counts)
        entries.append(entry | {"snr_db": user.snr_db, "evm": user.evm})
    return {
        "found": result.found,
        "lost": result.missed,
        "overflows": result.status.overflows,
        "snr_db": result.snr_db,
        "evm": result.quality.evm if result.quality else None,
        "carrier_offset_hz": result.status.carrier_offset * result.sample_rate,
        "inverted": result.is_inverted,
        "users": entries,
    }


def _print(result: Measurement, users: list[int], snr_db: float) -> None:
    status = result.status._replace(found=result.found, snr_db=snr_db)
    print(tuning.describe(status, result.sample_rate, result.missed, result.is_inverted) + "\n")
    rows = []
    for number in users:
        user = result.users[number - 1]
        counts = user.counts
        rows.append(
            [
                number,
                counts.frames,
                counts.frame_errors,
                common.rate_text(counts.bit_errors, counts.bits),
                common.rate_text(counts.frame_errors, counts.frames),
                f"{user.snr_db:.1f} dB",
                f"{user.evm:.1%} ({20 * math.log10(user.evm):.1f} dB)" if user.evm else "-",
            ]
        )
    common.print_table(["User", "Frames", "Frame errors", "BER", "FER", "SNR", "EVM"], rows)
    if result.missed:
        print("\nA lost burst counts with every frame wrong, and half its bits.")


def run(options: argparse.Namespace) -> int:
    if options.out is not None:
        raise ValueError("--test receives no file, so it takes no --out")
    if len(options.sources) != 1:
        raise ValueError("--test measures one hop, so it takes one --from")
    scenario = common.scenario_of(options)
    users = list(range(1, scenario.system.users + 1))
    if options.user is not None:
        users = [_checks.integer("user", options.user, 1, len(users))]
    if options.constellation:
        from .. import _plotting

        _plotting.picture_kind(options.constellation)
    with tuning.status_line() as show:
        result = receive_test(
            scenario,
            options.sources[0],
            tuning.of(options),
            options.bursts,
            options.timeout,
            lambda status, sample_rate: show(tuning.describe(status, sample_rate)),
        )
    if options.json:
        common.print_json(_as_json(result, users))
    if result.snr_db is None:
        tuning.say(f"no burst was found. It saw {result.seen}")
        return 1
    if not options.json:
        _print(result, users, result.snr_db)
    if result.seen:
        tuning.say(f"warning: it saw {result.seen}")
    if options.constellation and result.quality:
        from ..radio.picture import constellation

        _plotting.save_figure(constellation(result.quality, result.snr_db), options.constellation)
    return 0
