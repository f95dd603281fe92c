"""What a run of an FMU does in either kind; and the stepping of a Co-Simulation FMU."""

from collections.abc import Callable
from contextlib import suppress
from ctypes import byref, c_bool, c_char, c_double, c_int
from functools import partial
from itertools import chain
from typing import Any

from .instance import DISCARD, Instance
from .plan import Batch, FmuError, Span, Stepped
from .shortcut import is_plain, shortcut
from .transfer import Array, Call, early_getters, getters, run, set_once, setters

_TERMINATED = 3
_OVER = 4


class LocalSession(Stepped):
    """An FMU in this process, as the `Session` of a coupled block."""

    def __init__(self, instance: Instance, inputs: Array, outputs: Array) -> None:
        plan = instance.plan
        self._instance, self.messages = instance, instance.messages
        self._setters = setters(instance, plan.inputs, inputs)
        self._getters = getters(instance, plan.outputs, outputs)
        self._early_getters = self._getters
        if any(batch.early < len(batch.references) for batch in plan.outputs):
            self._early_getters = early_getters(instance, plan.outputs, outputs)
        if plan.structure:
            instance.call("EnterConfigurationMode")
            for batch, values in plan.structure:
                set_once(instance, batch, values)
            instance.call("ExitConfigurationMode")
        for batch, values in plan.starts:
            set_once(instance, batch, values)
        instance.enter_initialisation()

    def exchange(self) -> None:
        getters = self._getters if self._instance.running else self._early_getters
        run(self._instance, self._setters + getters)

    def start(self) -> bool:
        run(self._instance, self._setters)
        self._instance.exit_initialisation()
        ends = self._begin()
        run(self._instance, self._getters)
        return ends

    def close(self) -> None:
        self._instance.close()

    def _begin(self) -> bool:
        return False


class CoSimulation(LocalSession):
    def __init__(self, instance: Instance, inputs: Array, outputs: Array) -> None:
        super().__init__(instance, inputs, outputs)
        self._time, self._length = c_double(), c_double()
        self._ends, self._early = c_bool(), c_bool()
        # The last says that no earlier state will be restored; in FMI 1, that the step is new.
        arguments: list[Any] = [self._time, self._length, 1]
        if instance.plan.version == 1:
            arguments[-1] = c_char(1)
        elif instance.plan.version == 3:
            arguments += (byref(x) for x in (c_bool(), self._ends, self._early))
            arguments.append(byref(c_double()))
        do_step = instance.function("DoStep")
        stepping = do_step.__name__, partial(do_step, instance.handle, *arguments)
        plan, self._arrays = instance.plan, (inputs, outputs)
        self._before, set_plain = _parted(plan.inputs, self._setters, is_input=True)
        self._after, get_plain = _parted(plan.outputs, self._getters, is_input=False)
        self._stages: list[list[Call]] = [set_plain, [stepping], get_plain]

    def step(self, time: float, length: float) -> bool:
        self._time.value, self._length.value = time, length
        run(self._instance, self._before)
        return self._go_on(0)

    def stepping(self, origin: float, span: Span) -> Callable[[], int]:
        """Its answer is that of c/step.c; or `_OVER`, where Python has done all."""
        instance, self._span = self._instance, (origin, span)
        if not instance.plan.shortcut:
            return lambda: _OVER * self.step(origin + span[0], span[1])
        call = shortcut(instance, *self._arrays, origin, span, self._ends, self._early)

        def with_other_types() -> int:
            run(instance, self._before)
            if not (answer := call()):
                run(instance, self._after)
            return answer

        return with_other_types if self._before or self._after else call

    def resume(self, answer: int) -> bool:
        if answer == _OVER:
            return True
        (origin, span), (status, done) = self._span, divmod(answer, 4)
        self._time.value, self._length.value = origin + span[0], span[1]
        self._check(self._stages[done - 1][0][0], status)
        return self._go_on(done)

    def _go_on(self, stage: int) -> bool:
        for name, call in chain.from_iterable(self._stages[stage:]):
            if status := call():
                self._check(name, status)
        if self._early.value and not self._ends.value:
            raise FmuError("it returned early from a step, which it was not allowed to")
        run(self._instance, self._after)
        return self._ends.value

    def _check(self, function: str, status: int) -> None:
        if not (status == DISCARD and self._has_ended(function)):
            self._instance.check(function, status)

    def _has_ended(self, function: str) -> bool:
        """FMI 2 asks to end the run by discarding a step."""
        if function == "fmi2DoStep":
            instance, terminated = self._instance, c_int()
            with suppress(FmuError):
                ask = instance.function("GetBooleanStatus")
                known = ask(instance.handle, _TERMINATED, byref(terminated)) == 0
                self._ends.value = known and bool(terminated.value)
        return self._ends.value


def _parted(batches: list[Batch], calls: list[Call], is_input: bool) -> tuple[list[Call], ...]:
    """Those that need Python, and the one, if any, that the shortcut makes."""
    pairs = list(zip(batches, calls, strict=True))
    return tuple([call for b, call in pairs if is_plain(b, is_input) == k] for k in (False, True))
