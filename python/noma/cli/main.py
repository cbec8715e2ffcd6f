# SPDX-License-Identifier: GPL-3.0-or-later
"""Parsing the command line, and turning errors into one line."""

import argparse
import importlib
import logging
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__, _checks

COMMANDS = {
    "demo": "send two files over the V2V link, and say what to try next",
    "link": "run a scenario at one SNR, and count its errors",
    "sweep": "measure error-rate curves, with CSV and plots",
    "rates": "measure mean rates, outage and fairness, with CSV and plots",
    "plot": "redraw or overlay saved sweeps",
    "figure": "regenerate a named experiment",
    "tx": "send files through a radio, or into a recording",
    "rx": "receive one user's file from a radio or a recording",
    "relay": "decode and forward the bursts of sm-relay",
    "loopback": "send and receive on one radio, and count errors",
    "scenario": "list the built-in scenarios, or print one to start from",
    "code": "describe, construct, design or convert a code",
    "bench": "time the blocks beside GNU Radio's own",
    "exec": "run a program, such as gnuradio-companion, so that it finds these blocks",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # So that "--snr -4:0:1" is a value, and not an option.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def _run(arguments: Sequence[str]) -> int:
    parser = _Parser(prog="gr-noma", description="Coded NOMA and spatial modulation in GNU Radio.")
    parser.add_argument("--version", action="version", version=f"gr-noma {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text.capitalize() + ".")
        for name, text in COMMANDS.items()
    }
    if not arguments or arguments[0].startswith("-"):
        parser.parse_args(arguments)
        parser.print_help()
        return 0
    # Only the chosen command's module is imported, so that start-up is quick.
    name = _checks.choice("the command", arguments[0], COMMANDS)
    module = importlib.import_module(f".{name}", __package__)
    module.configure(parsers[name])
    # So that an option may come between a scenario and the files of tx, which are optional.
    parse = "parse_known_intermixed_args" if name == "tx" else "parse_known_args"
    options, unknown = getattr(parsers[name], parse)(arguments[1:])
    if unknown:
        flags = parsers[name]._option_string_actions if unknown[0].startswith("-") else {}
        raise ValueError(
            f"{name} does not take '{unknown[0]}'.{_checks.suggestion(unknown[0], flags)}"
        )
    status: int = module.run(options)
    sys.stdout.flush()
    return status


def _say(text: object) -> None:
    print(f"gr-noma: {text}", file=sys.stderr)


class _Notes(logging.Handler):
    """Prints once what the library notes, such as the settings that a radio really took."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self._said:
            self._said.add(text)
            _say(text)


def main(arguments: Sequence[str] | None = None) -> int:
    warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
    log = logging.getLogger("gnuradio.noma")
    log.handlers, log.propagate = [_Notes()], False
    log.setLevel(logging.INFO)
    try:
        return _run(sys.argv[1:] if arguments is None else arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError) as error:
        _say(error)
    except MemoryError:
        _say("there is not enough memory for this")
    except KeyboardInterrupt as interruption:
        _say("; ".join(["interrupted", *map(str, interruption.args)]))
        return 130
    return 2
