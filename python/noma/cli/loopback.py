# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma loopback"""

import argparse
from dataclasses import replace

from ..links import keys
from ..radio.loopback import loopback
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
    parser.add_argument("--rx-gain", type=float, metavar="DB", help="--gain is the transmitter's")
    parser.add_argument("--rx-antenna", metavar="NAME", help="--antenna is the transmitter's")
    tuning.configure(parser, sends=False, hears=True)
    common.add_json(parser)


def run(options: argparse.Namespace) -> int:
    sending = tuning.of(options)
    hearing = replace(sending, gain=options.rx_gain, antenna=options.rx_antenna)
    with tuning.status_line() as show:
        result = loopback(
            common.scenario_of(options),
            options.device,
            options.bursts,
            sending,
            hearing,
            keys.SNR("--snr", options.snr),
            lambda status: show(tuning.describe(status, sending.sample_rate)),
        )
    lost = max(0, options.bursts - result.status.found)
    if options.json:
        common.print_json(
            {
                **result.status._asdict(),
                "lost": lost,
                "users": [common.counts_json(user) for user in result.users],
            }
        )
    else:
        print(tuning.describe(result.status, sending.sample_rate, lost) + "\n")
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
    return 0 if result.status.found else 1
