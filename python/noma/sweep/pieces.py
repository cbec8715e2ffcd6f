# SPDX-License-Identifier: GPL-3.0-or-later
"""One piece of work, and the local processes that run it."""

import ctypes
import multiprocessing
import os
import pickle
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from .. import __version__, simd_target
from ..links import Scenario
from ..studies.sampling import Mixtures
from .methods import METHODS, Tally

_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Outcome:
    users: list[Tally]
    software: str
    simd: str
    mixtures: Mixtures | None = None
    """Those that it searched for, if it was a rare point's first."""


class Workers(NamedTuple):
    submit: Callable[..., Future[Outcome]]
    """Takes the arguments of `run_piece`."""
    width: int
    """How many pieces to keep in hand."""
    watch: Callable[[], None] = lambda: None
    """Called while pieces run. It raises if they never will."""


@lru_cache(maxsize=4)
def _scenario(pickled: bytes) -> Scenario:
    """Kept between pieces, as some codes take seconds to set up."""
    scenario: Scenario = pickle.loads(pickled)
    return scenario


def run_piece(
    pickled_scenario: bytes,
    snr_db: float,
    frames: int,
    seed: int,
    method: str,
    mixtures: Mixtures | None,
) -> Outcome:
    users, found = METHODS[method].run(_scenario(pickled_scenario), snr_db, frames, seed, mixtures)
    return Outcome(users, __version__, simd_target(), None if mixtures else found)


def _start_worker(lock: int, parent: int) -> None:
    os.close(lock)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # no orphans after kill -9
    if os.getppid() != parent:
        os._exit(1)


@contextmanager
def local_processes(jobs: int, lock: int) -> Iterator[Workers]:
    """Workers are forked, so a notebook or a script with no main guard can start them."""
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("fork"), _start_worker, (lock, os.getpid())
    )
    try:
        yield Workers(lambda *piece: pool.submit(run_piece, *piece), jobs)
    finally:
        for process in list((pool._processes or {}).values()):
            process.kill()
        pool.shutdown(cancel_futures=True)
