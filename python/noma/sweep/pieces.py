# SPDX-License-Identifier: GPL-3.0-or-later
"""One piece of work, and the places where it can run."""

import ctypes
import multiprocessing
import os
import pickle
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from .. import __version__, simd_target
from ..blocks.measure import Counts
from ..links import Scenario, run_link

_PR_SET_PDEATHSIG = 1
_CLUSTER_WAIT_SECONDS = 20


@dataclass(frozen=True)
class Outcome:
    users: list[Counts]
    software: str
    simd: str


@lru_cache(maxsize=4)
def _scenario(pickled: bytes) -> Scenario:
    """Kept between pieces, as some codes take seconds to set up."""
    scenario: Scenario = pickle.loads(pickled)
    return scenario


def run_piece(pickled_scenario: bytes, snr_db: float, frames: int, seed: int) -> Outcome:
    result = run_link(
        _scenario(pickled_scenario), snr_db, frames=frames, seed=seed, count_raw=False
    )
    return Outcome([user.decoded for user in result.users], __version__, simd_target())


def _start_worker(lock: int, parent: int) -> None:
    os.close(lock)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # no orphans after kill -9
    if os.getppid() != parent:
        os._exit(1)


@contextmanager
def local_processes(jobs: int, lock: int) -> Iterator[tuple[Executor, int]]:
    """Yield an executor and how many pieces to keep in it.

    Workers are forked, so a notebook or a script with no main guard can start them.
    """
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("fork"), _start_worker, (lock, os.getpid())
    )
    try:
        yield pool, jobs
    finally:
        for process in list((pool._processes or {}).values()):
            process.kill()
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("a scheduler needs Dask: install python3-distributed") from None
    try:
        client = Client(address, timeout=_CLUSTER_WAIT_SECONDS // 2, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, _CLUSTER_WAIT_SECONDS)
        except Exception:  # which of its time-out errors depends on Dask's version
            raise ValueError(f"the scheduler at {address} has no workers") from None
        # Twice the threads, to hide the round trips and to feed workers that join late.
        try:
            yield client.get_executor(pure=False), 2 * max(2, sum(client.nthreads().values()))
        except KilledWorker as error:
            raise BrokenExecutor from error
