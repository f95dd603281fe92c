"""A process that does one job after another, so that a crash takes only its own job with it.

It is a plain subprocess: `multiprocessing` would run the user's script again in each.
"""

import gc
import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, NamedTuple

from ..solvers.stepping.processes import crash_named, start_worker

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Job(NamedTuple):
    """`function` is "module:name". It takes the `arguments`, which are plain data, to bytes."""

    function: str
    arguments: tuple[Any, ...]


class Outcome(NamedTuple):
    content: bytes | None
    failure: str = ""


def attempt(job: Job) -> Outcome:
    module, _, name = job.function.partition(":")
    try:
        return Outcome(getattr(importlib.import_module(module), name)(*job.arguments))
    except Exception as error:
        return Outcome(None, cause_of(error))


def cause_of(error: Exception) -> str:
    from ..components.contract import InputError

    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


class Worker:
    """Its process starts with the first job, and again after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, threading.Lock()

    def do(self, job: Job, timeout: float) -> Outcome:
        """The process is ended if the job takes more than `timeout` seconds."""
        with self._lock:
            if self._closed:
                return Outcome(None, "it was stopped")
            if not self._process or self._process.poll() is not None:
                self._process = start_worker(
                    ["-c", _START, *sys.path], _ONE_THREAD | dict(os.environ)
                )
            process = self._process
        assert process.stdin
        assert process.stdout
        late = threading.Event()

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            outcome: Outcome = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            code = _end(process)
            if late.is_set():
                cause = f"it was stopped after {timeout:g} s; if it needs longer, raise --timeout"
                return Outcome(None, cause)
            how = crash_named(code) or f"exit status {code}"
            return Outcome(None, f"its process crashed ({how})")
        finally:
            timer.cancel()
        if late.is_set():  # The answer came in the last moment.
            _end(process)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process:
                _end(self._process)


def _end(process: "subprocess.Popen[bytes]") -> int:
    process.kill()
    code = process.wait()
    for stream in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            stream.close()
    return code


def serve() -> None:
    """The process's side. It ends as soon as its caller does, even in the middle of a job."""
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What a model prints must not pass for an answer.
    gc.set_threshold(50_000, 20, 50)  # As the command does.
    jobs = queue.SimpleQueue[Job]()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(asked))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(attempt(jobs.get()), answers)
        answers.flush()


_own = threading.local()


def do_apart(pickled: bytes, timeout: float) -> Outcome:
    """For a cluster's threads: each has a process of its own, which stays for the next job."""
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    worker: Worker = _own.worker
    return worker.do(pickle.loads(pickled), timeout)
