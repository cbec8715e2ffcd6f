# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma sweep --device"""

import argparse

from ..radio.loopback import Bench
from ..sweep import Results
from ..sweep.on_device import run_on_device
from ..sweep.plan import USUAL_ERRORS
from ..sweep.ranges import parse_range
from . import common, tuning

_RADIO_OPTIONS = (
    "gains",
    "frequency",
    "sample_rate",
    "antenna",
    "samples_per_symbol",
    "symbol_rate",
    "rx_gain",
    "rx_antenna",
    "channels",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--device",
        metavar="DEVICE",
        help="measure through soapy:ARGS or uhd:ARGS, by --gain; or through sim, by --snr",
    )
    tuning.configure(parser, sends=True, hears=True, has_files=False, steps_gain=True)


def _refuse(options: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if (given := getattr(options, name)) is not False and given not in (None, []):
            raise ValueError(f"--{name.replace('gains', 'gain').replace('_', '-')} {reason}")


def refuse_its_options(options: argparse.Namespace) -> None:
    _refuse(options, _RADIO_OPTIONS, "needs --device")


def run(options: argparse.Namespace) -> Results:
    _refuse(
        options,
        ("over", "curve", "jobs", "scheduler", "power", "rare", "precision", "until_ber"),
        "cannot be used with --device",
    )
    bench = Bench(options.device, tuning.of(options), tuning.for_hearing(options))
    if bench.is_simulated:
        _refuse(options, ("gains",), "is for a radio; the simulated device takes --snr or --ebn0")
        flag, text = ("--snr", options.snr) if options.ebn0 is None else ("--ebn0", options.ebn0)
    else:
        _refuse(options, ("snr", "ebn0"), "is measured on a radio, not set: give --gain")
        flag, text = "--gain", options.gains
    if text is None:
        raise ValueError(f"a sweep on {options.device} needs {flag} FIRST:LAST:STEP")
    with tuning.status_line() as show:
        return run_on_device(
            common.scenario_of(options),
            options.out,
            bench,
            parse_range(flag, text),
            axis="ebn0_db" if flag == "--ebn0" else "snr_db",
            seed=options.seed,
            errors=USUAL_ERRORS if options.errors is None else options.errors,
            max_frames=options.max_frames,
            plots=not options.no_plots,
            progress=lambda setting, *now: show(f"{flag} {setting:g}: {tuning.describe(*now)}"),
        )
