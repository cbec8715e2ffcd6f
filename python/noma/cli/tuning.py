# SPDX-License-Identifier: GPL-3.0-or-later
"""Options and output that the radio commands share."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace

from ..blocks.burst import BurstStatus
from ..radio import Tuning
from ..radio.recordings.samples import SHORT_NAMES
from . import common


def configure(
    parser: argparse.ArgumentParser,
    sends: bool,
    hears: bool,
    has_files: bool = True,
    steps_gain: bool = False,
) -> None:
    """With both `sends` and `hears`, the plain options are the transmitter's."""
    group = parser.add_argument_group("radio")
    group.add_argument(
        "--frequency", type=float, metavar="HZ", help="needed for a radio; there is no default"
    )
    group.add_argument(
        "--sample-rate",
        type=float,
        metavar="HZ",
        help="default: a recording's own, an OFDM grid's, or 1e6",
    )
    if steps_gain:
        group.add_argument(
            "--gain", dest="gains", metavar="FIRST:LAST:STEP", help="the transmitter's, in dB"
        )
    else:
        group.add_argument("--gain", type=float, metavar="DB")
    group.add_argument("--antenna", metavar="NAME", help="the radio's connector")
    group.add_argument(
        "--samples-per-symbol", type=int, metavar="N", help="the same at both ends (default: 2)"
    )
    group.add_argument(
        "--symbol-rate",
        type=float,
        metavar="HZ",
        help="the transmitter's; with it, a receiver takes any sample rate from twice that. "
        "With OFDM it is the rate of the grid's own samples, and once is enough",
    )
    if has_files:
        group.add_argument(
            "--format",
            metavar="TYPE",
            help=f"of a file or a pipe that cannot tell: {', '.join(SHORT_NAMES)} or wav",
        )
    if sends and hears:
        group.add_argument(
            "--rx-gain", type=float, metavar="DB", help="--gain is the transmitter's"
        )
        group.add_argument("--rx-antenna", metavar="NAME", help="--antenna is the transmitter's")
    if hears:
        group.add_argument(
            "--channels",
            type=int,
            metavar="N",
            help="antennas to receive on (default: 1, or the scenario's if several send)",
        )
    if sends and has_files:
        group.add_argument(
            "--listeners", type=int, metavar="N", help="ZeroMQ receivers to wait for (default: 1)"
        )


def of(options: argparse.Namespace) -> Tuning:
    given = {field.name: getattr(options, field.name, None) for field in fields(Tuning)}
    return Tuning(**{name: value for name, value in given.items() if value is not None})


def for_hearing(options: argparse.Namespace) -> Tuning:
    """Return the receiver's half, for one radio that hears itself."""
    return replace(of(options), gain=options.rx_gain, antenna=options.rx_antenna)


def describe(
    status: BurstStatus, sample_rate: float, lost: int | None = None, is_inverted: bool = False
) -> str:
    parts = [f"{status.found} bursts found", f"{status.lost if lost is None else lost} lost"]
    if status.found:
        offset = round(status.carrier_offset * sample_rate)
        parts += [f"SNR {status.snr_db:.1f} dB", f"carrier offset {offset:+d} Hz"]
    if is_inverted:
        parts.append("spectrum inverted")
    return ", ".join([*parts, f"{status.overflows} overflows"])


def say(text: str) -> None:
    print(f"gr-noma: {text}", file=sys.stderr)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    with common.progress_bars() as bars:
        task = bars.add_task("", total=None)
        yield lambda text: bars.update(task, description=text)
