# SPDX-License-Identifier: GPL-3.0-or-later
"""Options and output that the radio commands share."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields

from ..blocks.burst import BurstStatus
from ..radio import Tuning
from . import common


def configure(parser: argparse.ArgumentParser, sends: bool, hears: bool) -> None:
    group = parser.add_argument_group("radio")
    group.add_argument(
        "--frequency", type=float, metavar="HZ", help="needed for a radio; there is no default"
    )
    group.add_argument("--sample-rate", type=float, metavar="HZ", help="default: 1e6")
    group.add_argument("--gain", type=float, metavar="DB")
    group.add_argument("--antenna", metavar="NAME", help="the radio's connector")
    group.add_argument(
        "--samples-per-symbol", type=int, metavar="N", help="the same at both ends (default: 2)"
    )
    if hears:
        group.add_argument(
            "--channels",
            type=int,
            metavar="N",
            help="antennas to receive on (default: 1, or the scenario's if several send)",
        )
    if sends:
        group.add_argument(
            "--listeners", type=int, metavar="N", help="ZeroMQ receivers to wait for (default: 1)"
        )


def of(options: argparse.Namespace) -> Tuning:
    given = {field.name: getattr(options, field.name, None) for field in fields(Tuning)}
    return Tuning(**{name: value for name, value in given.items() if value is not None})


def describe(status: BurstStatus, sample_rate: float, lost: int | None = None) -> str:
    text = f"{status.found} bursts found, {status.lost if lost is None else lost} lost"
    if status.found:
        text += (
            f", SNR {status.snr_db:.1f} dB, carrier offset "
            f"{round(status.carrier_offset * sample_rate):+d} Hz"
        )
    return f"{text}, {status.overflows} overflows"


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    with common.progress_bars() as bars:
        task = bars.add_task("", total=None)
        yield lambda text: bars.update(task, description=text)
