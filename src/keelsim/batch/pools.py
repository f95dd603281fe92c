"""Where jobs are done. Each pool takes them as it has room, and answers in any order."""

import logging
import math
import os
import pickle
import pkgutil
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..components.contract import InputError
from ..release import __version__
from ..results.extras import require
from ..running import Progress, RunError
from .worker import Job, Outcome, Worker, attempt, do_apart

Tag = TypeVar("Tag")
USUAL_TIMEOUT = 3600.0
"""The most wall time for one job, in seconds."""
WAIT_FOR_WORKER = 120.0
"""How long a cluster may stand without a worker after it has had one, in seconds."""


@dataclass
class Pool:
    submit: Callable[[Job], Any]
    """Gives a future."""
    room: Callable[[], int]
    """How many jobs may be under way."""
    outcome: Callable[[Any], Outcome] = lambda future: future.result()
    watch: Callable[[], None] = lambda: None
    """Called while nothing finishes. It raises if nothing ever will."""

    def outcomes(self, jobs: Iterable[tuple[Tag, Job]]) -> Iterator[tuple[Tag, Outcome]]:
        finished, under_way = queue.SimpleQueue[Any](), dict[Any, Tag]()

        def next_finished() -> tuple[Tag, Outcome]:
            while True:
                try:  # On Windows, Ctrl-C does not break an endless wait.
                    future = finished.get(timeout=1)
                except queue.Empty:
                    self.watch()
                    continue
                return under_way.pop(future), self.outcome(future)

        for tag, job in jobs:
            future = self.submit(job)
            under_way[future] = tag
            future.add_done_callback(finished.put)
            while len(under_way) >= self.room() or not finished.empty():
                yield next_finished()
        while under_way:
            yield next_finished()


class Hands(NamedTuple):
    """Who is to do an analysis's jobs, as `open_pool` takes it, and who hears how far they are."""

    workers: int | None = None
    cluster: str | None = None
    timeout: float | None = None
    progress: Progress = lambda *_: None


def open_pool(
    workers: int | None, cluster: str | None, timeout: float | None = None
) -> AbstractContextManager[Pool]:
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"a case cannot be given {timeout!r} s", "give a time above zero")
    if timeout is not None and workers == 0:
        raise InputError("a case in this process cannot be timed out", "give 1 worker or more")
    timeout = timeout or USUAL_TIMEOUT
    if cluster is not None and workers is not None:
        raise InputError("a cluster has its own workers", "give either workers or a cluster")
    if cluster is not None:
        return _cluster(cluster, timeout)
    if workers is None:
        workers = usable_cores()
    if not isinstance(workers, int) or workers < 0:
        raise InputError(f"there cannot be {workers!r} workers", "give a whole number from 0")
    return _processes(workers, timeout) if workers else _this_process()


def usable_cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@contextmanager
def _this_process() -> Iterator[Pool]:
    def submit(job: Job) -> Future[Outcome]:
        future = Future[Outcome]()
        future.set_result(attempt(job))
        return future

    yield Pool(submit, lambda: 1)


@contextmanager
def _processes(count: int, timeout: float) -> Iterator[Pool]:
    workers, idle = [Worker() for _ in range(count)], queue.LifoQueue[Worker]()
    for worker in workers:
        idle.put(worker)

    def do(job: Job) -> Outcome:
        worker = idle.get()
        try:
            return worker.do(job, timeout)
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(count) as threads:
        try:
            yield Pool(lambda job: threads.submit(do, job), lambda: 2 * count)
        finally:
            for worker in workers:
                worker.close()


@contextmanager
def _cluster(address: str, timeout: float) -> Iterator[Pool]:
    dask = require("distributed", "cluster", "a cluster")
    remedy = "give the address that `dask scheduler` prints, like tcp://HOST:8786"
    if not address.strip():
        raise InputError("the cluster's address is empty", remedy)
    try:
        client = dask.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers: {error}", remedy, place=address) from None

    @contextmanager
    def connected() -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise RunError(f"the cluster at {address} failed: {error!r}") from error

    def submit(job: Job) -> Any:
        with connected():  # As bytes, since Dask would search plain data for its own keys.
            return client.submit(do_apart, pickle.dumps(job), timeout, pure=False)

    def count_threads() -> int:
        with connected():
            return int(sum(client.nthreads().values()))

    def outcome(future: Any) -> Outcome:
        while True:  # If its worker has died since, the job is done again.
            with connected(), suppress(TimeoutError):
                try:
                    return Outcome(*future.result(timeout=1))
                except dask.KilledWorker:
                    return Outcome(None, "each worker that took it died")
            crew.watch()

    with client:
        _check_workers(client, address)
        crew = _Crew(address, count_threads)
        yield Pool(submit, lambda: 2 * crew.threads() + 4, outcome, crew.watch)


class _Crew:
    """A cluster's workers. The first may be long in coming, as through a queue; but once the
    last has died, only a restart is worth waiting for.
    """

    def __init__(self, address: str, count_threads: Callable[[], int]) -> None:
        self._address, self._count = address, count_threads
        self._threads, self._counted = 0, -math.inf
        self._lost_at: float | None = None

    def threads(self) -> int:
        if (now := time.monotonic()) > self._counted + 1:
            before, self._threads, self._counted = self._threads, self._count(), now
            log = logging.getLogger("keelsim").warning
            if before and not self._threads:
                self._lost_at = now
                waiting = f"Waiting {WAIT_FOR_WORKER:g} s for another."
                log(f"The last worker of {self._address} has died. {waiting}")
            elif self._threads and self._lost_at is not None:
                self._lost_at = None
                log(f"A worker has joined {self._address}. Going on.")
        return self._threads

    def watch(self) -> None:
        self.threads()
        if self._lost_at is not None and time.monotonic() - self._lost_at > WAIT_FOR_WORKER:
            raise RunError(f"the cluster at {self._address} has no worker left; start one")


def _check_workers(client: Any, address: str) -> None:
    versions = client.run(pkgutil.resolve_name, "keelsim:__version__", on_error="return")
    if not versions:
        logging.getLogger("keelsim").warning(f"Waiting for a worker to join {address}.")
    for worker, version in versions.items():
        if version != __version__:
            has = f"keelsim {version}" if isinstance(version, str) else "no keelsim"
            remedy = f"install keelsim {__version__} there, and start it again"
            raise InputError(f"the worker {worker} has {has}", remedy, place=address)
