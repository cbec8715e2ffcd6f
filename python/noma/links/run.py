# SPDX-License-Identifier: GPL-3.0-or-later
"""Running one link and counting its errors."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from .. import _checks, _files
from ..blocks.measure import Counts, error_counter, random_bits
from . import keys
from .graph import Graph, Port
from .scenario import Scenario
from .system import Delivery, System
from .transfer import FileReport, Transfer

MAX_FRAMES = 10**12


@dataclass(frozen=True)
class UserResult:
    decoded: Counts
    raw: Counts | None
    """The signs of the detector's LLRs, before decoding."""
    file: FileReport | None


@dataclass(frozen=True)
class LinkResult:
    snr_db: float
    ebn0_db: float
    symbols: int
    seconds: float
    cpu_seconds: float
    users: list[UserResult]


class _Listener:
    """Counts the errors in the first `frames` frames that one user receives."""

    def __init__(
        self, graph: Graph, system: System, index: int, delivery: Delivery, frames: int
    ) -> None:
        self._graph = graph
        self._delivery = delivery
        self._limit = frames
        self._code = system.codes[index]
        self._decoded = error_counter(
            system.message_bits[index], self._code is None, frames, system.group_frames[index]
        )
        self._raw = self._decoded if self._code is None else None
        self._file: Transfer | None = None

    def compare(self, sent: Port, count_raw: bool) -> None:
        """Wire the counters. With `count_raw`, also count the errors before decoding."""
        heard = self._delivery
        self._graph.add(self._decoded, [sent, heard.message])
        if self._code and count_raw and heard.llrs and heard.code_bits:
            self._raw = error_counter(heard.raw_bits or self._code.n, True, self._limit)
            self._graph.add(self._raw, [heard.code_bits, heard.llrs])

    def save(self, file: Transfer) -> None:
        """Wire what is received to this file."""
        self._file = file
        sink = file.sink(self._graph, is_soft=self._code is None)
        self._graph.add(sink, [self._delivery.message])

    @property
    def frames(self) -> int:
        return self._decoded.counts().frames

    def result(self) -> UserResult:
        raw = self._raw.counts() if self._raw else None
        return UserResult(self._decoded.counts(), raw, self._file.report if self._file else None)


def resolve_snr(
    scenario: Scenario,
    snr_db: float | None = None,
    ebn0_db: float | None = None,
    power_dbm: float | None = None,
) -> float:
    """Return the SNR that one of these gives, or else the scenario's."""
    if sum(level is not None for level in (snr_db, ebn0_db, power_dbm)) > 1:
        raise ValueError("give one of snr_db, ebn0_db and power_dbm, and no more")
    if ebn0_db is not None:
        return float(keys.SNR("ebn0_db", ebn0_db)) + scenario.system.snr_over_ebn0_db
    if power_dbm is None:
        return float(keys.SNR("snr_db", scenario["snr_db"] if snr_db is None else snr_db))
    if (offset := scenario.system.snr_over_power_db) is None:
        raise ValueError(
            f"a transmit power needs distances, and this {scenario.system_name} scenario has "
            "none: give an SNR"
        )
    power = _checks.number("power_dbm", power_dbm)
    return float(keys.SNR(f"the SNR at {power:g} dBm", round(power + offset, 10)))


def run_link(
    scenario: Scenario,
    snr_db: float | None = None,
    ebn0_db: float | None = None,
    frames: int = 1000,
    seed: int = 0,
    send: Sequence[_files.PathLike] = (),
    out: _files.PathLike | None = None,
    count_raw: bool = True,
    progress: Callable[[float], None] | None = None,
    *,
    power_dbm: float | None = None,
    threads: bool = False,
) -> LinkResult:
    """Run the scenario's flowgraph until each user has had at least `frames` frames.

    The level is `snr_db`, `ebn0_db` or `power_dbm`, and by default the scenario's.
    `send` is one file for each user, to carry in place of random bits. What user i
    receives is compared with it, and written to `out`/user<i>.bin if `out` is given.
    `progress` is called with the share that is done.

    The blocks take turns on one core, which is the least work. With `threads`, GNU Radio's
    scheduler gives each its own, which may end sooner on many cores. The counts are the same.
    """
    system = _checks.instance("scenario", scenario, Scenario).system
    system.check_link()
    snr = resolve_snr(scenario, snr_db, ebn0_db, power_dbm)
    frames = _checks.integer("frames", frames, 1, MAX_FRAMES)
    seed = _checks.integer("seed", seed, 0, _checks.MAX_SEED)
    if len(send) not in (0, system.users):
        raise ValueError(
            f"send needs one file for each of the {system.users} users, not {len(send)}"
        )
    if out is not None and not send:
        raise ValueError("out is for the files received, so it needs files to send")

    graph = Graph()
    with ExitStack() as stack:
        files = [
            Transfer(stack, path, out, index + 1, system.message_bits[index], seed)
            for index, path in enumerate(send)
        ]
        plan = system.plan([max(frames, file.frames) for file in files] or [frames] * system.users)
        messages = []
        for index, size in enumerate(system.message_bits):
            bits = plan.sent_frames[index] * size
            source = (
                files[index].source(graph, bits) if files else random_bits(seed, index + 1, bits)
            )
            messages += graph.add(source)

        listeners = []
        for index, delivery in enumerate(system.connect(graph, messages, snr, seed)):
            listener = _Listener(graph, system, index, delivery, plan.counted_frames[index])
            listener.compare(messages[index], count_raw)
            if files:
                listener.save(files[index])
            listeners.append(listener)
        graph.allow_leftovers()  # the plan sends more than it counts

        def tick() -> None:
            if progress:
                progress(sum(each.frames for each in listeners) / sum(plan.counted_frames))

        started, cpu_started = time.perf_counter(), time.process_time()
        graph.run(tick, threads=threads)
        seconds = time.perf_counter() - started
        cpu_seconds = time.process_time() - cpu_started
        if [each.frames for each in listeners] != plan.counted_frames:
            raise RuntimeError("the flowgraph ended before its last frame")
        users = [each.result() for each in listeners]
    return LinkResult(snr, snr - system.snr_over_ebn0_db, plan.symbols, seconds, cpu_seconds, users)
