# SPDX-License-Identifier: GPL-3.0-or-later
"""Running pieces on a Dask cluster, whose machines may differ from this one, or vanish."""

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager
from typing import Any

from .. import __version__
from .pieces import Outcome, Workers

# A worker that is being restarted is back well within this.
_PATIENCE_SECONDS = 20
_SECONDS_BETWEEN_LOOKS = 2


def _remote_piece(version: str) -> Callable[..., Any]:
    """Return `run_piece` as a function that travels by value, so that a worker without
    gr-noma can still say so, and the scheduler needs none. Its arguments travel as bytes, as
    newer schedulers load all else that they pass on."""

    def run(pickled_arguments: bytes) -> Any:
        import importlib
        import socket

        worker = f"a Dask worker on {socket.gethostname()}"
        try:
            theirs = importlib.import_module("gnuradio.noma").__version__
        except ImportError as error:
            raise ValueError(f"{worker} has no gr-noma ({error}): install it there") from None
        if theirs != version:
            raise ValueError(
                f"{worker} has gr-noma {theirs}, and this is {version}: they must be the same"
            )
        arguments = pickle.loads(pickled_arguments)
        return importlib.import_module("gnuradio.noma.sweep.pieces").run_piece(*arguments)

    return run


def _software(report: dict[str, Any]) -> dict[str, str]:
    packages = report.get("packages", {})
    return {
        "Dask": packages.get("dask"),
        "Dask distributed": packages.get("distributed"),
        "Python": ".".join(str(packages.get("python")).split(".")[:2]),
    }


class _Watch:
    """Checks each worker that joins, and that some are left."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._known: set[str] = set()
        self._last_look = self._last_seen = time.monotonic()
        self.threads = 0

    def __call__(self) -> None:
        if time.monotonic() - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self.look()

    def look(self) -> None:
        self._last_look = time.monotonic()
        try:
            workers = self._client.nthreads()
            has_news = workers.keys() - self._known
            versions = self._client.get_versions() if has_news else None
        except Exception as error:  # which error depends on Dask's version, and on the moment
            raise ValueError(
                f"the scheduler at {self._address} was lost; the same command resumes the sweep"
            ) from error
        if versions:
            self._compare(versions)
        self._known |= workers.keys()
        self.threads = sum(workers.values())
        if workers:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _PATIENCE_SECONDS:
            left = " left; the same command resumes the sweep" if self._known else ""
            raise ValueError(f"the scheduler at {self._address} has no workers{left}")

    @staticmethod
    def _compare(versions: dict[str, Any]) -> None:
        ours = _software(versions["client"])
        others = {f"the worker {name}": report for name, report in versions["workers"].items()}
        for who, report in {"the scheduler": versions["scheduler"], **others}.items():
            for name, version in _software(report).items():
                if version != ours[name]:
                    raise ValueError(
                        f"{who} has {name} {version}, and this machine has {ours[name]}: "
                        "they must be the same"
                    )


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask would add tables and tracebacks to what we say in one line."""
    logger = logging.getLogger("distributed")
    loggers = [logger, logger.getChild("client"), logging.getLogger("tornado")]
    levels = [each.level for each in loggers]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Mismatched versions")
        try:
            for each in loggers:
                each.setLevel(logging.CRITICAL + 1)
            yield
        finally:
            for each, level in zip(loggers, levels, strict=True):
                each.setLevel(level)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("a scheduler needs Dask: install python3-distributed") from None
    with ExitStack() as stack:
        stack.enter_context(_quiet_dask())
        try:
            client = stack.enter_context(
                Client(address, timeout=_PATIENCE_SECONDS // 2, set_as_default=False)
            )
        except Exception as error:  # a scheduler of another version can fail in any way
            raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        watch = _Watch(client, address)
        watch.look()
        while not watch.threads:
            time.sleep(0.2)
            watch.look()
        executor = client.get_executor(pure=False)
        run_piece = _remote_piece(__version__)

        def submit(*arguments: Any) -> Future[Outcome]:
            future: Future[Outcome] = executor.submit(run_piece, pickle.dumps(arguments))
            return future

        try:
            # Twice the threads, to hide the round trips and to feed workers that join late.
            yield Workers(submit, 2 * max(2, watch.threads), watch)
        except KilledWorker as error:
            watch.look()
            raise BrokenExecutor from error
