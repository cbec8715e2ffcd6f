# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma loopback"""

import argparse

from ..links import keys
from ..radio.loopback import Bench, loopback
from ..radio.tally import Limits
from . import common, tuning


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument(
        "--device",
        required=True,
        metavar="DEVICE",
        help="soapy:ARGS, uhd:ARGS, or sim for a simulated one",
    )
    parser.add_argument("--bursts", type=int, default=100, metavar="N", help="default: 100")
    parser.add_argument(
        "--snr", type=float, default=17, metavar="DB", help="of the simulated device (default: 17)"
    )
    tuning.configure(parser, sends=True, hears=True, has_files=False)
    common.add_json(parser)


def run(options: argparse.Namespace) -> int:
    snr_db = keys.SNR("--snr", options.snr)
    bench = Bench(options.device, tuning.of(options), tuning.for_hearing(options), snr_db)
    with tuning.status_line() as show:
        result = loopback(
            common.scenario_of(options),
            bench,
            Limits(options.bursts),
            lambda status, sample_rate: show(tuning.describe(status, sample_rate)),
        )
    measured = result.measurement
    status = measured.status._replace(found=measured.found, lost=measured.missed)
    if options.json:
        users = [common.counts_json(user) for user in result.users]
        common.print_json({**status._asdict(), "users": users})
    else:
        print(
            tuning.describe(status, measured.sample_rate, is_inverted=measured.is_inverted) + "\n"
        )
        rows = (
            [
                number,
                user.frames,
                user.frame_errors,
                common.rate_text(user.bit_errors, user.bits) if user.bits else "-",
            ]
            for number, user in enumerate(result.users, 1)
        )
        common.print_table(["User", "Bursts", "With errors", "BER"], rows)
    if measured.seen:
        tuning.say(
            f"{'warning: it' if status.found else 'no burst was found. It'} saw {measured.seen}"
        )
    return 0 if status.found else 1
