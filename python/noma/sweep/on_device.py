# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep through a radio that hears itself, with each point at the SNR that it measured."""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from .. import __version__, _checks, _files, simd_target
from ..blocks.burst import BurstStatus
from ..links import Scenario
from ..links.run import MAX_FRAMES, resolve_snr
from ..links.system import derive_seed
from ..radio import Modem
from ..radio.loopback import Bench, LoopbackResult, loopback
from ..radio.tally import Limits
from .export import write_outputs
from .packing import pack_scenario
from .pieces import Outcome
from .plan import MAX_POINTS
from .results import Curve, Point, Results
from .store import Store

# Each point's bursts have numbers of their own, so that one which a radio still held from
# the point before is not counted.
_BURSTS_A_POINT = 1 << 24
_POINTS_A_CYCLE = 127

Progress = Callable[[float, BurstStatus, float], None]
"""Takes the setting, the status and the sample rate."""


def _device_entry(bench: Bench, modem: Modem) -> dict[str, Any]:
    (modem, sending), hearing = modem.for_sending(bench.sending), bench.hearing
    return {
        "name": bench.device,
        "frequency": sending.frequency,
        "sample_rate": sending.sample_rate,
        "samples_per_symbol": modem.format.rate_ratio,
        "antenna": sending.antenna,
        "rx_antenna": hearing.antenna,
        "rx_gain": hearing.gain,
        "channels": hearing.channels,
    }


def _warn_of_channel_keys(scenario: Scenario, rx_antennas: int) -> None:
    """The same scenario, simulated, would give a curve that cannot be compared with this one."""
    values = scenario.values
    cable = {"k_factor": math.inf, "csi_error": 0, "user_order": "fixed", "profile": "flat"}
    cable["fading"] = "rician"
    if values.get("channel") != "real":
        cable["rx_antennas"] = rx_antennas
    if len(set(values.get("distances") or [])) > 1:
        cable["path_loss_exponent"] = 0
    unlike = [
        f"--set {key}={value}" for key, value in cable.items() if values.get(key, value) != value
    ]
    if not unlike:
        return
    text = "the device is the channel, so the scenario's own plays no part"
    if scenario.system.signal().tx_antennas == 1:
        text += f". A cable is simulated by {' '.join(unlike)}"
    warnings.warn(text, stacklevel=1)


class _Sweep:
    def __init__(
        self, store: Store, scenario: Scenario, bench: Bench, errors: int, max_frames: int
    ) -> None:
        self._store = store
        self._curve = store.results.curves[0]
        self._scenario = scenario
        self._bench = bench
        self._errors = errors
        self._max_frames = max_frames
        sizes = zip(Modem(scenario).message_bits, scenario.system.message_bits, strict=True)
        fewest_a_burst = min(burst // frame for burst, frame in sizes)
        self._bursts = min(-(-max_frames // fewest_a_burst), _BURSTS_A_POINT)

    def stored(self, setting: float) -> Point | None:
        """Return a point at this setting that already meets the limits."""
        for point in self._curve.points:
            if point.next_index and point.reading.get("setting") == setting:
                frames = min(user.frames for user in point.users)
                errors = min(user.frame_errors for user in point.users)
                if frames >= self._max_frames or errors >= self._errors:
                    return point
        return None

    def measure(self, setting: float, progress: Progress) -> Point | None:
        bench, results = self._bench, self._store.results
        if bench.is_simulated:
            level = (setting, None) if results.axis == "snr_db" else (None, setting)
            earlier = sum(point.reading.get("setting") == setting for point in self._curve.points)
            seed = derive_seed(results.seed, setting, earlier)
            bench = replace(bench, snr_db=resolve_snr(self._scenario, *level), seed=seed)
            first = 0
        else:
            bench = replace(bench, sending=replace(bench.sending, gain=setting))
            first = (1 + len(self._curve.points) % _POINTS_A_CYCLE) * _BURSTS_A_POINT
        limits = Limits(self._bursts, self._errors, first)
        result = loopback(self._scenario, bench, limits, lambda *now: progress(setting, *now))
        measured = result.measurement
        if measured.snr_db is None:
            warnings.warn(
                f"at {setting:g} dB no burst was found, so nothing is stored. "
                f"It saw {measured.seen}",
                stacklevel=1,
            )
            return None
        if measured.seen:
            warnings.warn(f"at {setting:g} dB it saw {measured.seen}", stacklevel=1)
        if measured.status.overflows:
            warnings.warn(
                f"at {setting:g} dB the radio overflowed, and the bursts that this cut count as "
                "errors: lower the sample rate",
                stacklevel=1,
            )
        return self._keep(setting, measured.snr_db, result)

    def _keep(self, setting: float, snr_db: float, result: LoopbackResult) -> Point:
        system, measured = self._scenario.system, result.measurement
        offset = 0 if self._store.results.axis == "snr_db" else system.snr_over_ebn0_db
        value = round(snr_db - offset, 3)
        while any(point.value == value for point in self._curve.points):  # it names the point
            value = round(value + 0.001, 3)
        snr_db = value + offset
        users = [user.counts for user in measured.users]
        point = Point.in_one_piece(
            value,
            snr_db,
            snr_db - system.snr_over_ebn0_db,
            system.rates,
            self._errors,
            min(user.frames for user in users),
        )
        point.reading = {
            "setting": setting,
            "gain_db": result.gain_db,
            "bursts_found": measured.found,
            "bursts_lost": measured.missed,
            "overflows": measured.status.overflows,
            "evm": round(measured.quality.evm, 5) if measured.quality else None,
        }
        self._store.add_measured(self._curve, point, Outcome(users, __version__, simd_target()))
        return point


def run_on_device(
    scenario: Scenario,
    out: _files.PathLike,
    bench: Bench,
    settings: Sequence[float],
    *,
    axis: str = "snr_db",
    seed: int = 0,
    errors: int = 100,
    max_frames: int = 100_000,
    plots: bool = True,
    progress: Progress = lambda *_: None,
) -> Results:
    """Step a radio's transmit gain, or the simulated device's `axis`, through `settings`.

    They go from the lowest up, and stop at the first with no errors, so that no more power
    is sent than is needed. The other arguments are those of `run_sweep`.
    """
    modem = Modem(scenario)
    if modem.relayed:
        raise ValueError("one device cannot be both a source and its relay: sweep the plain link")
    _checks.integer("the number of settings", len(settings), 1, MAX_POINTS)
    seed = _checks.integer("seed", seed, 0, _checks.MAX_SEED)
    errors = _checks.integer("errors", errors, 1, MAX_FRAMES)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    if not bench.is_simulated and bench.sending.frequency is None:
        raise ValueError(f"{bench.device} is a radio, so it needs a frequency")
    _warn_of_channel_keys(scenario, bench.hearing.channels or modem.usual_rx_antennas)

    curves = [Curve("", pack_scenario(scenario))]
    with ExitStack() as stack:
        store = Store(
            stack, out, Results(axis, {}, seed, curves, device=_device_entry(bench, modem))
        )
        sweep = _Sweep(store, scenario, bench, errors, max_frames)
        try:
            for setting in sorted(set(settings)):
                point = sweep.stored(setting) or sweep.measure(setting, progress)
                if point and not any(user.frame_errors for user in point.users):
                    break
        finally:
            results = store.results.measured()
            if results.curves[0].points:
                write_outputs(results, store.folder, plots)
            else:
                store.remove()
    if not results.curves[0].points:
        raise ValueError("no burst was found at any setting")
    results.name = store.folder.resolve().name
    return results
