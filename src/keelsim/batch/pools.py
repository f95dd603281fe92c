"""Where jobs are done. Each pool takes them as it has room, and answers in any order."""

import importlib.metadata
import logging
import math
import os
import pickle
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from .. import __version__
from ..components.contract import InputError
from ..extras import require
from ..running import RunError
from .worker import Job, Outcome, Worker, attempt, do_apart

Tag = TypeVar("Tag")


@dataclass
class Pool:
    submit: Callable[[Job], Any]
    """Gives a future."""
    room: Callable[[], int]
    """How many jobs may be under way."""
    outcome: Callable[[Any], Outcome] = lambda future: future.result()

    def outcomes(self, jobs: Iterable[tuple[Tag, Job]]) -> Iterator[tuple[Tag, Outcome]]:
        finished, under_way = queue.SimpleQueue[Any](), dict[Any, Tag]()

        def next_finished() -> tuple[Tag, Outcome]:
            while True:
                try:  # On Windows, Ctrl-C does not break an endless wait.
                    future = finished.get(timeout=1)
                except queue.Empty:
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


def open_pool(workers: int | None, cluster: str | None) -> AbstractContextManager[Pool]:
    if cluster is not None and workers is not None:
        raise InputError("a cluster has its own workers", "give either workers or a cluster")
    if cluster is not None:
        return _cluster(cluster)
    if workers is None:
        usable = getattr(os, "sched_getaffinity", None)
        workers = len(usable(0)) if usable else os.cpu_count() or 1
    if not isinstance(workers, int) or workers < 0:
        raise InputError(f"there cannot be {workers!r} workers", "give a whole number from 0")
    return _processes(workers) if workers else _this_process()


@contextmanager
def _this_process() -> Iterator[Pool]:
    def submit(job: Job) -> Future[Outcome]:
        future = Future[Outcome]()
        future.set_result(attempt(job))
        return future

    yield Pool(submit, lambda: 1)


@contextmanager
def _processes(count: int) -> Iterator[Pool]:
    workers, idle = [Worker() for _ in range(count)], queue.LifoQueue[Worker]()
    for worker in workers:
        idle.put(worker)

    def do(job: Job) -> Outcome:
        worker = idle.get()
        try:
            return worker.do(job)
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(count) as threads:
        try:
            yield Pool(lambda job: threads.submit(do, job), lambda: 2 * count)
        finally:
            for worker in workers:
                worker.close()


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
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
            return client.submit(do_apart, pickle.dumps(job), pure=False)

    threads, counted = 0, -math.inf

    def room() -> int:
        nonlocal threads, counted
        if time.monotonic() > counted + 5:
            with connected():
                threads, counted = sum(client.nthreads().values()), time.monotonic()
        return 2 * threads + 4

    def outcome(future: Any) -> Outcome:
        with connected():
            try:
                return Outcome(*future.result())
            except dask.KilledWorker:
                return Outcome(None, "each worker that took it died")

    with client:
        _check_workers(client, address)
        yield Pool(submit, room, outcome)


def _check_workers(client: Any, address: str) -> None:
    versions = client.run(importlib.metadata.version, "keelsim", on_error="return")
    if not versions:
        logging.getLogger("keelsim").warning(f"Waiting for a worker to join {address}.")
    for worker, version in versions.items():
        if version != __version__:
            has = f"keelsim {version}" if isinstance(version, str) else "no keelsim"
            remedy = f"install keelsim {__version__} there, and start it again"
            raise InputError(f"the worker {worker} has {has}", remedy, place=address)
