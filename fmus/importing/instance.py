"""One instance of an FMU in this process: its library, its life, and its log.

FMPy gives the types, and formats the log. The functions are called directly, because FMPy's
wrappers triple the cost of a step, and insist on functions that an FMU need not have.
"""

import ctypes
import os
from collections import deque
from contextlib import suppress
from ctypes import byref, c_char, c_double, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import fmpy
from fmpy import fmi1, fmi2, fmi3

from .plan import CO_SIMULATION, DoesNotLoad, FmuError, Plan

WARNING, DISCARD, ERROR, FATAL = 1, 2, 3, 4
_STATUS = {DISCARD: "discard", ERROR: "an error", FATAL: "a fatal error"}
_MOST_MESSAGES = 100
_living: list["Instance"] = []


def _log_by_name(_: Any, name: bytes, status: int, category: bytes, text: bytes) -> None:
    """FMPy's formatter has room for one logger in a process, so all instances share this one."""
    named = [instance for instance in _living if instance.name == name] or _living
    if named:
        named[-1].log(None, status, category, text)


_LOGGER = fmi2.fmi2CallbackLoggerTYPE(_log_by_name)


class Instance:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.name = plan, plan.name.encode()
        self.messages: list[str] = []
        self.running = False
        self._recent: deque[str] = deque(maxlen=3)
        self._worst = 0
        self._libraries = _load(Path(plan.library))
        self.handle: Any = None
        _living.append(self)
        try:
            self.address = self._instantiate()
            self.handle = c_void_p.from_param(self.address)
        except BaseException:
            self.close()
            raise

    def function(self, name: str) -> Any:
        """By its name without the prefix, such as DoStep."""
        plan = self.plan
        plain = f"fmi{plan.version if plan.version > 1 else ''}{name}"
        for symbol in (plain, f"{plan.identifier}_{plain}"):
            with suppress(AttributeError):
                found = self._libraries[-1][symbol]
                found.__name__ = plain
                return found
        raise FmuError(f"its library lacks the function {plain}")

    def call(self, name: str, *arguments: Any) -> None:
        function = self.function(name)
        self.check(function.__name__, function(self.handle, *arguments))

    def check(self, function: str, status: int) -> None:
        if status not in (0, WARNING):
            self._worst = max(self._worst, status)
            raise self.failure(f"{function} ended in {_STATUS.get(status, f'the status {status}')}")

    def failure(self, cause: str) -> FmuError:
        return FmuError(cause + (f"; it said: {' '.join(self._recent)}" if self._recent else ""))

    def log(self, _: Any, status: int, category: bytes | None, text: bytes | None) -> None:
        if status >= WARNING and text:
            self._recent.append(" ".join(text.decode(errors="replace").split())[:500])
            if len(self.messages) < _MOST_MESSAGES:
                self.messages.append(self._recent[-1])

    def enter_initialisation(self) -> None:
        plan = self.plan
        span = c_double(plan.start_time), 1, c_double(plan.stop_time)
        experiment = int(plan.tolerance > 0), c_double(plan.tolerance), *span
        if plan.version == 2:
            self.call("SetupExperiment", *experiment)
            self.call("EnterInitializationMode")
        elif plan.version == 3:
            self.call("EnterInitializationMode", *experiment)

    def exit_initialisation(self) -> None:
        plan = self.plan
        if plan.version == 1:
            span = c_double(plan.start_time), c_char(1), c_double(plan.stop_time)
            self.call("InitializeSlave", *span)
        else:
            self.call("ExitInitializationMode")
        self.running = True

    def close(self) -> None:
        """After an error the standard allows only freeing, and after a fatal one nothing."""
        first = self.plan.version == 1
        if self.running and self._worst < ERROR:
            with suppress(FmuError):
                self.call("TerminateSlave" if first else "Terminate")
        if self._worst != FATAL:
            if self.handle is not None:
                with suppress(FmuError):
                    self.function("FreeSlaveInstance" if first else "FreeInstance")(self.handle)
            for library in reversed(self._libraries):
                fmpy.freeLibrary(library._handle)
        _living.remove(self)

    def _instantiate(self) -> int:
        """FMI 1 is told its folder as a URI, FMI 2 its resources as a URI, and FMI 3 as a path."""
        plan, folder = self.plan, Path(self.plan.folder)
        name, token, stepped = self.name, plan.token.encode(), plan.kind == CO_SIMULATION
        arguments: tuple[Any, ...]
        if plan.version == 3:
            self._callbacks: Any = fmi3.fmi3LogMessageCallback(self.log)
            function = "InstantiateCoSimulation" if stepped else "InstantiateModelExchange"
            arguments = name, token, os.fsencode(folder / "resources") + os.sep.encode(), 0, 0
            logging = None, self._callbacks
            arguments += (0, 0, None, c_size_t(0), *logging, None) if stepped else logging
        elif plan.version == 2:
            self._callbacks = _callbacks(fmi2.fmi2CallbackFunctions)
            function, resources = "Instantiate", (folder / "resources").as_uri().encode()
            arguments = name, int(stepped), token, resources, byref(self._callbacks), 0, 0
        else:
            self._callbacks = _callbacks(fmi1.fmi1CallbackFunctions)
            function, no = "InstantiateSlave", c_char(0)
            arguments = name, token, folder.as_uri().encode(), b"application/x-fmu-sharedlibrary"
            arguments += c_double(0), no, no, self._callbacks, no
        instantiate = self.function(function)
        instantiate.restype = c_void_p
        if not (handle := instantiate(*arguments)):
            raise self.failure("it could not be instantiated")
        return int(handle)


def _callbacks(structure: Any) -> Any:
    functions = _LOGGER, fmpy.calloc, fmpy.free
    callbacks = structure(*map(ctypes.cast, functions, (kind for _, kind in structure._fields_)))
    with suppress(OSError):  # Where FMPy has no formatter, messages keep their placeholders.
        from fmpy.logging import addLoggerProxy

        addLoggerProxy(byref(callbacks))
    return callbacks


def _load(path: Path) -> list[ctypes.CDLL]:
    """The library, last; before it those beside it, if it does not find them by itself."""
    loaded: list[ctypes.CDLL] = []
    beside = [other for other in sorted(path.parent.glob(f"*{path.suffix}*")) if other != path]
    while True:
        try:
            return [*loaded, ctypes.CDLL(str(path))]
        except OSError as error:
            count = len(loaded)
            for other in beside.copy():
                with suppress(OSError):
                    loaded.append(ctypes.CDLL(str(other)))
                    beside.remove(other)
            if len(loaded) == count:
                said = str(error).replace(f"{path.parent}{os.sep}", "")
                raise DoesNotLoad(f"its library does not load: {said}") from None
