# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's folder. docs/formats.md describes it."""

import bisect
import fcntl
import json
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import __version__, _checks, _files, simd_target
from ..links import Scenario
from ..studies.sampling import Mixtures
from ..studies.sources import Part
from .corrections import correction_since, version_of
from .export import output_names
from .methods import COUNTS, METHODS, Method
from .packing import files_of, unpack_scenario, unpacked
from .pieces import Outcome
from .results import LEVELS, Curve, Point, Results

FORMAT_VERSION = 3
_PLAN = "sweep.json"
_PIECES = "pieces.jsonl"
_POINT_FIELDS = ("value", "snr_db", "ebn0_db", "rates", "errors", "max_frames", "piece_frames")
_LATER_FIELDS = ("reading", "precision", "power_dbm")


@contextmanager
def _unless_damaged(place: object) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{place} is damaged: {cause}") from None


def _read_text(path: Path) -> str:
    return _files.decode_text(_files.read_bytes(path, 1 << 30), path)


def _read_point(entry: dict[str, Any], method: Method) -> Point:
    point = Point(
        **{name: entry[name] for name in _POINT_FIELDS},
        reported=entry.get("reported", False),
        reading=dict(entry.get("reading", {})),
        method=method,
        precision=float(entry["precision"]) if "precision" in entry else None,
        power_dbm=float(entry["power_dbm"]) if "power_dbm" in entry else None,
    )
    rule = point.errors if point.precision is None else point.precision
    if not min(rule, point.max_frames, point.piece_frames) > 0 or not point.rates:
        raise ValueError("a point's limits must be positive")
    return point


def _point_entry(point: Point) -> dict[str, Any]:
    entry = {name: getattr(point, name) for name in (*_POINT_FIELDS, "reported")}
    later = {name: getattr(point, name) for name in _LATER_FIELDS}
    return entry | {name: value for name, value in later.items() if value not in (None, {})}


def _read_mixtures(entry: dict[str, Any]) -> Mixtures:
    return {
        name: [Part(str(tilt), float(strength), float(share)) for tilt, strength, share in parts]
        for name, parts in entry.items()
    }


def _read_plan(folder: Path) -> Results:
    path = folder / _PLAN
    text = _read_text(path)
    with _unless_damaged(path):
        plan = json.loads(text)
        is_newer = plan["format"] > FORMAT_VERSION
    if is_newer:
        raise ValueError(
            f"{path} has format {plan['format']}, and this release reads up to {FORMAT_VERSION}"
        )
    with _unless_damaged(path):
        method = METHODS[_checks.choice("its method", plan.get("method", COUNTS.name), METHODS)]
        curves = [
            Curve(c["label"], c["scenario"], [_read_point(entry, method) for entry in c["points"]])
            for c in plan["curves"]
        ]
        name, device = folder.resolve().name, dict(plan.get("device", {}))
        return Results(plan["axis"], plan["level"], plan["seed"], curves, name, device, method)


def _read_pieces(folder: Path, results: Results) -> str:
    """Add the finished pieces to their points, and return the lines that hold them."""
    path = folder / _PIECES
    lines = _read_text(path).split("\n") if path.exists() else [""]
    try:
        json.loads(lines[-1])
    except ValueError:
        lines.pop()  # empty, or cut short by a crash or a full disk
    points = {
        (curve.label, point.value): point for curve in results.curves for point in curve.points
    }
    for number, line in enumerate(lines, 1):
        if line.strip():
            with _unless_damaged(f"line {number} of {path}"):
                piece = json.loads(line)
                point = points[piece["curve"], piece["value"]]
                users = list(map(results.method.read, piece["users"]))
                if len(users) != len(point.rates):
                    raise ValueError(f"it must have {len(point.rates)} users")
                point.pieces[piece["index"], piece["frames"]] = users
                if results.method.is_rare and piece["index"] == 0:
                    point.mixtures[0, piece["frames"]] = _read_mixtures(piece["mixtures"])
                version = version_of(piece.get("software", "0"))
                point.oldest_software = min(point.oldest_software or version, version)
    return "".join(line + "\n" for line in lines)


def _consult_scenarios(results: Results) -> dict[str, str]:
    """Give each point its memory. Return, by label, why any curve's counts are outdated."""
    outdated: dict[str, str] = {}
    if results.device:  # the scenario's channel played no part
        return outdated
    for curve in results.curves:
        # Its system may not be here, or its plan may have been edited.
        with suppress(ValueError, KeyError, TypeError, zlib.error):
            scenario = unpack_scenario(curve.scenario)
            for point in curve.points:
                here = scenario
                if results.axis not in LEVELS:
                    here = scenario.changed(
                        {results.axis: point.value}, files=files_of(curve.scenario)
                    )
                if here.system.users == len(point.rates):
                    point.memories = here.system.memories
                if point.oldest_software and (
                    why := correction_since(point.oldest_software, here.system)
                ):
                    outdated[curve.label] = why
    return outdated


def load_results(folder: _files.PathLike) -> Results:
    """Read a sweep's folder, even while the sweep runs."""
    folder = Path(folder).parent if Path(folder).name == _PLAN else Path(folder)
    if not (folder / _PLAN).exists():
        raise ValueError(f"{folder} is not a sweep's folder: it has no {_PLAN}")
    results = _read_plan(folder)
    _read_pieces(folder, results)
    for why in set(_consult_scenarios(results).values()):
        warnings.warn(f"{folder} holds {why}", stacklevel=2)
    return results.measured()


def _differences(old: Curve, new: Curve, axis: str) -> list[str]:
    first, second = unpack_scenario(old.scenario), unpack_scenario(new.scenario)
    if first.system_name != second.system_name:
        return [f"system {first.system_name}, not {second.system_name}"]

    def content(scenario: Scenario, key: str) -> Any:
        return (
            scenario.files.get(scenario[key], scenario[key])
            if isinstance(scenario[key], str)
            else scenario[key]
        )

    before, after = (curve.scenario["files"] for curve in (old, new))
    changed = [
        name
        for name in before.keys() & after.keys()
        if unpacked(before[name]) != unpacked(after[name])
    ]
    return [f"an earlier {name}" for name in changed] + [
        f"{key} = {first[key]}, not {second[key]}"
        for key in first.values
        if key not in (axis, "snr_db") and content(first, key) != content(second, key)
    ]


def _merge(old: Results, new: Results, folder: Path) -> None:
    """Add `new`'s curves and points to `old`, if it is the same sweep."""
    causes = [
        f"{name} {getattr(old, name)}, not {getattr(new, name)}"
        for name in ("axis", "level", "seed")
        if getattr(old, name) != getattr(new, name)
    ]
    if old.method is not new.method:
        causes.insert(0, f"{old.method.name}, not {new.method.name}")
    if bool(old.device) != bool(new.device):
        causes.insert(0, "measured points" if old.device else "simulated points")
    causes += [
        f"{name} {old.device.get(name)}, not {value}"
        for name, value in new.device.items()
        if old.device.get(name) != value
    ]
    stored = {curve.label: curve for curve in old.curves}
    if not any(curve.label in stored for curve in new.curves):
        causes.append(
            "the curves "
            + ", ".join(repr(label) for label in stored)
            + ", none of which is asked for"
        )
    for curve in new.curves:
        causes += (
            _differences(stored[curve.label], curve, old.axis) if curve.label in stored else []
        )
    if causes:
        raise ValueError(
            f"{folder} holds a different sweep, with {causes[0]}; choose another folder"
        )

    for curve in new.curves:
        if curve.label not in stored:
            old.curves.append(Curve(curve.label, curve.scenario, list(curve.points)))
            continue
        stored[curve.label].scenario["files"] |= curve.scenario["files"]
        points = {point.value: point for point in stored[curve.label].points}
        for place, point in enumerate(curve.points):
            kept = curve.points[place] = points.setdefault(point.value, point)
            kept.errors, kept.max_frames = (
                max(kept.errors, point.errors),
                max(kept.max_frames, point.max_frames),
            )
            kept.precision = min(filter(None, (kept.precision, point.precision)), default=None)
            kept.restart()
        merged = list(points.values())
        is_numeric = old.axis in LEVELS or not any(isinstance(value, str) for value in points)
        stored[curve.label].points = (
            sorted(merged, key=lambda point: point.value) if is_numeric else merged
        )


class Store:
    """Holds a folder for one sweep. `wanted`'s points get the pieces that it already has."""

    def __init__(self, stack: ExitStack, folder: _files.PathLike, wanted: Results) -> None:
        self.folder = Path(folder)
        with _files.explained("use the folder", folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            self.lock = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, self.lock)
        try:
            fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"another sweep is running in {folder}") from None

        path = self.folder / _PIECES
        self.results, lines = wanted, ""
        if (self.folder / _PLAN).exists():
            self.results = _read_plan(self.folder)
            lines = _read_pieces(self.folder, self.results)
            outdated = _consult_scenarios(self.results)
            _merge(self.results, wanted, self.folder)
            self.results.until_ber = wanted.until_ber
            for curve in wanted.curves:
                if curve.label in outdated:
                    raise ValueError(
                        f"{folder} holds {outdated[curve.label]}. It still opens and plots, but "
                        "cannot be extended: choose a new folder"
                    )
        elif taken := [
            name for name in (_PIECES, *output_names(wanted)) if (self.folder / name).exists()
        ]:
            raise ValueError(f"{folder} has a {taken[0]} but no {_PLAN}; choose another folder")
        self._write_plan()
        if path.exists() and path.read_bytes() != lines.encode():
            _files.write_text(path, lines)
        with _files.explained("write", path):
            self._log = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
        stack.callback(os.close, self._log)

    def _write_plan(self) -> None:
        results = self.results
        curves = [
            {
                "label": curve.label,
                "scenario": curve.scenario,
                "points": list(map(_point_entry, curve.points)),
            }
            for curve in results.curves
        ]
        plan: dict[str, Any] = {
            "format": FORMAT_VERSION,
            "software": __version__,
            "simd": simd_target(),
        }
        if results.device:
            plan["device"] = results.device
        plan |= {
            "method": results.method.name,
            "axis": results.axis,
            "level": results.level,
            "seed": results.seed,
            "curves": curves,
        }
        _files.write_text(self.folder / _PLAN, json.dumps(plan, indent=1) + "\n")

    def remove(self) -> None:
        """Take back the files of a sweep that has no points, so that the folder is free."""
        for name in (_PLAN, _PIECES):
            (self.folder / name).unlink()

    def report(self, wanted: Results) -> None:
        """Record which points a finished run gives out."""
        for curve in wanted.measured().curves:
            for point in curve.points:
                point.reported = True
        self._write_plan()

    def add_measured(self, curve: Curve, point: Point, outcome: Outcome) -> None:
        """Add a point that is one piece, and whose place was not known until it was measured."""
        bisect.insort(curve.points, point, key=lambda each: each.snr_db)
        self._write_plan()
        self.add(curve, point, point.piece(0), outcome)

    def add(self, curve: Curve, point: Point, piece: tuple[int, int], outcome: Outcome) -> None:
        entry = {"curve": curve.label, "value": point.value, "index": piece[0], "frames": piece[1]}
        entry |= {name: value for name, value in asdict(outcome).items() if value is not None}
        line = (json.dumps(entry) + "\n").encode()
        with _files.explained("save (the same command will resume) to", self.folder / _PIECES):
            while line:
                line = line[os.write(self._log, line) :]
        point.add(piece, outcome.users, outcome.mixtures)
