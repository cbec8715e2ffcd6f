# SPDX-License-Identifier: GPL-3.0-or-later
"""Options and output that several subcommands share."""

import argparse
import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from ..blocks.measure import Counts
from ..links import Scenario, load_scenario

_PRECISION = "go on until each 95%% interval is within this share (default with --rare: 0.2)"


def add_scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario", metavar="SCENARIO", help="a TOML file, or a name from 'gr-noma scenario'"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a key; lists are comma-separated",
    )


def add_rare(parser: argparse.ArgumentParser, precise: str = _PRECISION) -> None:
    parser.add_argument(
        "--rare",
        action="store_true",
        help="draw bad channels more often and weight them, to reach far lower error rates",
    )
    parser.add_argument("--precision", type=float, metavar="SHARE", help=precise)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def split_settings(settings: Iterable[str], flag: str = "--set") -> dict[str, str]:
    changes = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"{flag} needs KEY=VALUE, not '{setting}'")
        changes[key.strip()] = value.strip().strip("\"'")
    return changes


def scenario_of(options: argparse.Namespace) -> Scenario:
    return load_scenario(options.scenario, **split_settings(options.set))


def levels_at(scenario: Scenario, snr_db: float) -> dict[str, float]:
    """Return an SNR in each of the ways that it can be given."""
    system = scenario.system
    levels = {"snr_db": snr_db, "ebn0_db": snr_db - system.snr_over_ebn0_db}
    if system.snr_over_power_db is not None:
        levels["power_dbm"] = round(snr_db - system.snr_over_power_db, 9)
    return levels


def print_level(scenario: Scenario, snr_db: float) -> None:
    levels = levels_at(scenario, snr_db)
    power = f", from {levels['power_dbm']:.4g} dBm" if "power_dbm" in levels else ""
    ebn0 = f"Eb/N0 {levels['ebn0_db']:.4g} dB"
    print(f"{scenario.system_name} at an SNR of {snr_db:.4g} dB ({ebn0}){power}\n")


def print_json(value: Any) -> None:
    print(json.dumps(value))


def counts_json(counts: Counts) -> dict[str, Any]:
    return {**asdict(counts), "ber": counts.ber, "fer": counts.fer}


def rate_text(errors: int, total: int) -> str:
    return f"{errors / total:.2e}" if errors else "0"


def print_table(headings: Iterable[str], rows: Iterable[Iterable[object]], left: int = 0) -> None:
    """Print a table whose first `left` columns are text, and the rest numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, highlight=False, width=None if sys.stdout.isatty() else 200).print(table)


def progress_bars() -> Progress:
    """Return bars on a terminal's standard error, which vanish when done."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(20), TimeRemainingColumn()
    console = Console(stderr=True, quiet=not sys.stderr.isatty())
    return Progress(
        *columns, console=console, transient=True, disable=console.quiet, redirect_stdout=False
    )
