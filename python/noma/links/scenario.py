# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios: a system's name and a value for each of its keys."""

import importlib
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import _checks, _files
from .._toml import tomllib
from ..codes import names, parse_code
from ..ldpc.files import MAX_FILE_BYTES, split_name
from ..ofdm import profile_files
from ..ofdm.grids import GridError
from .keys import PROFILE_NAMES
from .settings import Settings
from .system import System

FORMAT_VERSION = 1
# Bursts name a system by its place here, from 1, so a new one goes last.
BUILT_IN = {
    "awgn": ".systems.power_domain:Awgn",
    "v2v": ".systems.power_domain:V2v",
    "phase-rotated": ".systems.phase_rotation:PhaseRotated",
    "sm": ".systems.spatial:Sm",
    "sm-relay": ".systems.spatial:SmRelay",
    "noma-sm": ".systems.spatial:NomaSm",
    "uplink": ".systems.uplink:Uplink",
}
# Built-in scenarios that are another's system with other values.
PRESETS = ("v2v-ofdm", "textbook")
SCENARIOS = (*BUILT_IN, *PRESETS)
_CODE_KEY = re.compile(r"code\d?")


def built_in_text(name: str) -> str:
    return (
        Path(__file__).with_name("scenarios")
        / f"{_checks.choice('the scenario', name, SCENARIOS)}.toml"
    ).read_text()


def system_number(name: str) -> int:
    """Return the number by which bursts name a system: 0 for a user's own."""
    return list(BUILT_IN).index(name) + 1 if name in BUILT_IN else 0


def _system_class(name: Any) -> type[System]:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.]*:\w+", name):
        name = BUILT_IN[_checks.choice("system", name, BUILT_IN)]
    module, _, attribute = name.partition(":")
    try:
        found = getattr(importlib.import_module(module, __package__), attribute)
    except (ImportError, AttributeError) as error:
        raise ValueError(f"system {name!r} cannot be imported: {error}") from None
    if not isinstance(found, type) or not issubclass(found, System):
        raise ValueError(f"system {name!r} is not a subclass of noma.links.Downlink")
    return found


def _names_a_file(key: str, value: Any) -> bool:
    if key == "profile":
        return value not in PROFILE_NAMES
    return bool(_CODE_KEY.fullmatch(key) and value and names.is_file_name(value))


def _named_file(key: str, name: str, folder: Path) -> dict[str, bytes]:
    """Return the content of the file in a code's or a profile's name, by that file's name."""

    def path_of(file: str) -> Path:
        return folder / os.path.expanduser(file)

    file, _ = split_name(name, lambda file: path_of(file).exists())
    if key == "profile":
        if not path_of(file).exists():
            raise profile_files.no_such_profile(name)
        return {file: _files.read_bytes(path_of(file), profile_files.MAX_FILE_BYTES)}
    if not path_of(file).exists():  # this says what a code may be
        parse_code(name if ":" in name else str(path_of(file)))
    return {file: _files.read_bytes(path_of(file), MAX_FILE_BYTES)}


@dataclass(frozen=True)
class Scenario(Settings):
    """A checked scenario. It holds the content of the files that it names, so it can travel."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (self.system_name, self.values, self.files)

    def changed(
        self,
        changes: Mapping[str, Any],
        folder: Path = Path(),
        files: Mapping[str, bytes] | None = None,
    ) -> "Scenario":
        """Return it with these values. Files come from `files`, or else `folder`."""
        keys = _system_class(self.system_name).KEYS
        values, given = dict(self.values), files or {}
        files = {**self.files, **given}
        for key, value in changes.items():
            if key not in keys:
                listed = ", ".join(known for known in keys if not re.fullmatch(r"code[2-8]", known))
                raise ValueError(
                    f"{self.system_name} has no key '{key}'.{_checks.suggestion(key, keys)} "
                    f"Its keys are {listed}"
                )
            values[key] = keys[key].parse(key, str(value) if isinstance(value, Path) else value)
            is_file = _names_a_file(key, values[key])
            if is_file and split_name(values[key], given.__contains__)[0] not in given:
                files |= _named_file(key, values[key], folder)
        used = {
            split_name(value, files.__contains__)[0]
            for key, value in values.items()
            if _names_a_file(key, value)
        }
        return Scenario(
            self.system_name, values, {name: files[name] for name in files.keys() & used}
        )

    @cached_property
    def system(self) -> System:
        """The system that it describes. Making it checks the keys against each other."""
        return _system_class(self.system_name)(self)


def default_scenario(system_name: str) -> Scenario:
    """Return a system's keys at the values that leave each feature off."""
    return Scenario(
        system_name, {name: key.default for name, key in _system_class(system_name).KEYS.items()}
    )


def _from_text(text: str, folder: Path, is_built_in: bool = False) -> Scenario:
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        quoted = text.split("\n")[int(line[1]) - 1 if line else -1].strip()[:60]
        raise ValueError(
            f"{error}, in `{quoted}`; TOML needs key = value, with text in quotes"
        ) from None
    except RecursionError:
        raise ValueError("its lists are nested too deeply") from None
    _checks.format_version(values.pop("version", FORMAT_VERSION), FORMAT_VERSION)
    if "system" not in values:
        raise ValueError(f"it needs the key system, one of {', '.join(BUILT_IN)}")
    name = values.pop("system")
    has_defaults = name in SCENARIOS and not is_built_in
    start = _built_in(name) if has_defaults else default_scenario(name)
    try:
        return start.changed(values, folder)
    except GridError as error:
        raise ValueError(f"line {_line_of(text, error.column)}: {error}") from None


def _line_of(text: str, column: str) -> int:
    """Return the line that gives a column of the waveform's table, or else its first."""
    plain = re.sub("#.*", "", text)
    table = plain.find("waveform")
    found = re.compile(rf"\b{re.escape(column)}\b\W?\s*=").search(plain, table) if column else None
    return plain.count("\n", 0, found.start() if found else table) + 1


def _built_in(name: str) -> Scenario:
    return _from_text(built_in_text(name), Path(), name in BUILT_IN)


def load_scenario(source: "_files.PathLike | Scenario", /, **changes: Any) -> Scenario:
    """Load a built-in scenario or a TOML file, and change some of its keys.

    A file names its `system`, and takes the keys that it leaves out from that built-in.
    """
    if isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, str) and source in SCENARIOS:
        scenario = _built_in(source)
    elif not isinstance(source, str | os.PathLike):
        raise ValueError(f"scenario must be a name, a path or a Scenario, not {source!r:.40}")
    elif not Path(source).exists():
        raise ValueError(
            f"there is no scenario file '{source}', and the built-in ones are "
            f"{', '.join(SCENARIOS)}.{_checks.suggestion(source, SCENARIOS)}"
        )
    else:
        text = _files.decode_text(_files.read_bytes(source, 1 << 20), source)
        try:
            scenario = _from_text(text, Path(source).parent)
            if not changes:
                _ = scenario.system
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None
    if changes:
        scenario = scenario.changed(changes)
    _ = scenario.system
    if isinstance(source, str) and source in PRESETS:  # whose own values the user did not set
        warn_of_idle_keys(scenario, [*changes, "waveform"])
    elif changes or scenario is not source:
        warn_of_idle_keys(scenario, changes if isinstance(source, Scenario) else scenario.values)
    return scenario


def warn_of_idle_keys(scenario: Scenario, keys: Iterable[str]) -> None:
    """Warn of, or refuse, each of these keys that has been changed but can play no part."""
    name, idle = scenario.system_name, scenario.system.idle_keys()
    keys = list(keys)
    if {"waveform", "profile", "delay_spread_ns"}.intersection(keys):
        scenario.system.waveform.warn()
    for key in [key for key in keys if key in idle]:
        usual = _built_in(name) if name in BUILT_IN else default_scenario(name)
        if scenario[key] == usual[key]:
            continue
        if scenario.system.KEYS[key].must_matter:
            raise ValueError(f"{key} plays no part, with {idle[key]}")
        warnings.warn(f"{key} plays no part, with {idle[key]}", stacklevel=3)
