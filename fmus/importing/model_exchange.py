"""A Model Exchange FMU as equations, which are integrated alone or together with others."""

import math
from ctypes import byref, c_bool, c_double, c_int, c_size_t
from functools import partial

import numpy as np
from fmpy.fmi2 import fmi2EventInfo

from ...solvers.stepping.coupling.integration import Integration, slack
from .instance import DISCARD, Instance
from .plan import FmuError
from .session import LocalSession
from .transfer import Array, Call, address, run, size_argument, split


class ModelExchange(LocalSession):
    """Its calls are those of `Equations`. Alone, it holds its inputs over each step."""

    def __init__(self, instance: Instance, inputs: Array, outputs: Array) -> None:
        super().__init__(instance, inputs, outputs)
        plan = instance.plan
        self._third, self._next_event = plan.version == 3, math.inf
        pairs = list(zip(plan.inputs, self._setters, strict=True))
        self._following = [call for batch, call in pairs if batch.continuous] + self._getters
        self._jumping = [part for b, part in split(plan.inputs, inputs) if not b.continuous]
        self._last_jumping: list[bytes] = []
        self._alone = Integration([self], plan.tolerance)

    def _begin(self) -> bool:
        instance, plan = self._instance, self._instance.plan
        counts = c_size_t(plan.states), c_size_t(plan.indicators)
        if self._third:
            instance.call("GetNumberOfContinuousStates", byref(counts[0]))
            instance.call("GetNumberOfEventIndicators", byref(counts[1]))
        self._states, self._rates, self._nominals = np.zeros((3, counts[0].value))
        self._indicators, self._time = np.zeros(counts[1].value), c_double()

        def bind(name: str, array: Array) -> list[Call]:
            if not array.size:
                return []
            function, size = instance.function(name), size_argument(array.size)
            return [(function.__name__, partial(function, instance.handle, address(array), size))]

        set_time = instance.function("SetTime")
        self._place: list[Call] = [
            (set_time.__name__, partial(set_time, instance.handle, self._time))
        ]
        self._place += bind("SetContinuousStates", self._states)
        derivatives = "GetContinuousStateDerivatives" if self._third else "GetDerivatives"
        self._get_rates = bind(derivatives, self._rates)
        self._get_indicators = bind("GetEventIndicators", self._indicators)
        self._get_states = bind("GetContinuousStates", self._states)
        self._get_states += bind("GetNominalsOfContinuousStates", self._nominals)
        return not plan.joint and self._alone.begin()

    def step(self, time: float, length: float) -> bool:
        return self._alone.advance(time + length - self._instance.plan.start_time)

    def exchange(self) -> None:
        super().exchange()
        self._last_jumping = [part.tobytes() for part in self._jumping]

    def update(self) -> tuple[bool, bool, float]:
        if self._third:
            flags, when = [c_bool() for _ in range(5)], c_double()
            self._instance.call("UpdateDiscreteStates", *map(byref, flags), byref(when))
            again, ends, _, _, timed = (flag.value for flag in flags)
            self._next_event = when.value if timed else math.inf
        else:
            info = fmi2EventInfo()
            self._instance.call("NewDiscreteStates", byref(info))
            again, ends = bool(info.newDiscreteStatesNeeded), bool(info.terminateSimulation)
            self._next_event = info.nextEventTime if info.nextEventTimeDefined else math.inf
        return again, ends, self._next_event - self._instance.plan.start_time

    def leave_event(self) -> tuple[Array, Array]:
        self._instance.call("EnterContinuousTimeMode")
        run(self._instance, self._get_states)
        return self._states.copy(), np.where(self._nominals > 0, self._nominals, 1.0)

    def enter_event(self) -> None:
        self._instance.call("EnterEventMode")

    def move(self, time: float, states: Array) -> None:
        """It meets its own time event at the very number that it named."""
        own = self._instance.plan.start_time + time
        self._time.value = self._next_event if abs(own - self._next_event) < slack(own) / 2 else own
        self._states[:] = states
        run(self._instance, self._place)

    def follow(self) -> None:
        run(self._instance, self._following)

    def has_jumped(self) -> bool:
        return [part.tobytes() for part in self._jumping] != self._last_jumping

    def rates(self) -> Array:
        for name, call in self._get_rates:
            if (status := call()) == DISCARD:
                return self._rates * math.nan
            self._instance.check(name, status)
        return self._rates.copy()

    def sides(self) -> bytes:
        run(self._instance, self._get_indicators)
        return (self._indicators > 0).tobytes()

    def complete_step(self) -> tuple[bool, bool]:
        event, ends = (c_bool(), c_bool()) if self._third else (c_int(), c_int())
        self._instance.call("CompletedIntegratorStep", 1, byref(event), byref(ends))
        return bool(event.value), bool(ends.value)

    def failure(self, cause: str) -> FmuError:
        return self._instance.failure(cause)
