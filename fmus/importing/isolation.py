"""An FMU in a process of its own, whose crash or hang becomes an error."""

import math
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ...components.contract.host import Equations
from ...solvers.stepping.processes import crash_named, start_worker
from .plan import FmuError, Plan, Stepped
from .transfer import Array

_START_SECONDS = 120.0
"""For Python to start in the new process, which is no fault of the FMU's."""


class IsolatedSession(Stepped):
    """Each call goes to `worker` and back. One that takes over `timeout` seconds is a hang."""

    def __init__(self, plan: Plan, inputs: Array, outputs: Array, timeout: float) -> None:
        self.messages: list[str] = []
        self._inputs, self._outputs = inputs, outputs
        self._process = start_worker(
            ["-P", "-m", f"{__package__}.worker", str(os.getpid())],
            os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._deadline, self._hung, self._closed = math.inf, False, threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()
        try:
            self._timeout = _START_SECONDS
            self._ask("prepare", plan, outputs.tobytes())
            self._timeout = timeout
            self._ask("open")
        except BaseException:
            self.close()
            raise

    def exchange(self) -> None:
        self._ask("exchange")

    def start(self) -> bool:
        return bool(self._ask("start"))

    def step(self, time: float, length: float) -> bool:
        return bool(self._ask("step", time, length))

    def failure(self, cause: str) -> FmuError:
        return FmuError(cause)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        """The other calls of `Equations`."""
        if not hasattr(Equations, method):
            raise AttributeError(method)
        return partial(self._ask, method)

    def close(self) -> None:
        with suppress(FmuError):
            self._ask("close")
        self._closed.set()
        self._process.kill()
        with suppress(OSError), self._process:
            pass

    def _ask(self, method: str, *arguments: Any) -> Any:
        process: Any = self._process
        self._deadline = time.monotonic() + self._timeout
        try:
            pickle.dump((method, arguments, self._inputs.tobytes()), process.stdin)
            process.stdin.flush()
            answer, failure, outputs, messages = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise FmuError(self._why_it_ended(process.wait())) from None
        finally:
            self._deadline = math.inf
        self.messages += messages
        if failure:
            raise failure
        if method != "close":
            self._outputs[:] = np.frombuffer(outputs)
        return answer

    def _why_it_ended(self, status: int) -> str:
        if self._hung:
            return f"it hung: no answer within {self._timeout:g} s, so its process was ended"
        if fault := crash_named(status):
            return f"its process crashed: {fault}"
        return f"its process ended with the status {status}"

    def _watch(self) -> None:
        while not self._closed.wait(0.05):
            if time.monotonic() > self._deadline:
                self._hung = True
                self._process.kill()
