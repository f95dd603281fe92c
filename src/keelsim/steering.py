"""A run that plain Python advances, reads and steers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .components.contract import InputError
from .components.contract.units import conversion, quantity, si_unit
from .components.tap import Tap
from .loading import Source, as_scenario
from .results.result import Result
from .running import Prepared, Simulation, prepare, unless_cut_short
from .scenarios.operations.setup import Setup
from .scenarios.reading.fields import under
from .scenarios.reading.inputs import Target
from .solvers.graph.routine import Routine
from .solvers.stepping.orchestrator import TICKS_PER_SECOND, Change, ticks

_STEERED = "it was steered from Python, which running its scenario again does not repeat"


def start(
    scenario: Source,
    output: str | Path | None = None,
    *,
    take_over: Sequence[str] = (),
    trust: bool = False,
) -> "Run":
    """Start a run at time zero, for your own code to advance, read and steer.

    `take_over` names outputs of keelsim's own parts, such as `dp.demand_x`, that you will set.
    """
    names = [take_over] if isinstance(take_over, str) else take_over
    prepared = prepare(as_scenario(scenario, trust), partial(_take_over, names))
    return Run(prepared, None if output is None else Path(output))


def _take_over(names: Sequence[str], setup: Setup) -> Setup:
    """Put a tap behind each output. It passes that on until the user first sets it."""
    system, recorded = setup.system, dict(setup.recorded)
    for dotted in dict.fromkeys(names):
        with under("take_over"):
            output = system.find(dotted, "output")
            if not any(output in starts for starts in system.sources.values()):
                cause = f"no wire starts at {dotted}, so to set it would change nothing"
                raise InputError(cause, "name an output of a controller")
        declaration = system.declaration(output)
        tap = ".".join(output)
        system.add(tap, Tap(declaration.unit))
        system.rewire(output, (tap, "value"))
        system.sources[tap, "given"] = [output]
        system.aliases[dotted], system.redirected[output] = (tap, "added"), (tap, "value")
        recorded |= {k: (tap, "value") for k, at in recorded.items() if at == output}
    return replace(setup, recorded=recorded)


class Run:
    """A run in progress. It ends at its scenario's end, on `close`, or with its `with` block."""

    def __init__(self, prepared: Prepared, path: Path | None) -> None:
        self._prepared, self._simulation = prepared, Simulation(prepared, path)
        self._simulator = self._simulation.simulator
        self._readers: dict[str, Callable[[], float]] = {}
        self._writers: dict[str, Callable[[object], None]] = {}
        self._go_to(0)

    @property
    def time(self) -> float:
        """The simulated time, in seconds."""
        return self._simulation.tick / TICKS_PER_SECOND

    @property
    def finished(self) -> bool:
        """Whether it has reached its end, or has been closed."""
        return self._simulation.result is not None

    @property
    def result(self) -> Result:
        """The result, once the run has finished."""
        if self._simulation.result is None:
            raise InputError("the run has not finished", "advance it to its end, or close it")
        return self._simulation.result

    def __getitem__(self, name: str) -> float:
        """Return any signal's present value, in SI. It need not be a recorded one."""
        reader = self._readers.get(name) or self._readers.setdefault(name, self._reader(name))
        return reader()

    def set(self, values: Mapping[str, object]) -> None:
        """Give inputs new values from now on: numbers in SI, or text with a unit."""
        self._check_open()
        for name, value in values.items():
            try:
                writer = self._writers.get(name) or self._writers.setdefault(
                    name, self._writer(name)
                )
                writer(value)
            except InputError as error:
                raise error.under(name) from None

    def advance(self, by: float | str) -> None:
        """Go on by so many seconds, or by a time with its unit; at most to the run's end."""
        self._check_open()
        seconds = quantity(by, "s") if isinstance(by, str) else by
        if not seconds > 0.5 / TICKS_PER_SECOND:
            raise InputError(f"a run cannot advance by {seconds} s", "give a time of 1 ns or more")
        self._go_to(self._simulation.tick + ticks(min(seconds, self._prepared.setup.duration)))

    def close(self) -> None:
        """End the run where it is, and finish its result."""
        if not self.finished:
            self._simulation.close()
            unless_cut_short(self.result)

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind and not self.finished:  # What was recorded is kept, marked as interrupted.
            self._simulation.close(KeyboardInterrupt())
        self.close()

    def __repr__(self) -> str:
        state = "finished" if self.finished else "running"
        return f"<Run {self._prepared.scenario.name}, {state} at {self.time:g} s>"

    def _check_open(self) -> None:
        if self.finished:
            raise InputError(
                f"the run has finished, at {self.time:g} s",
                "give the scenario a longer `duration`, or loop `while not run.finished`",
            )

    def _go_to(self, until: int) -> None:
        self._simulation.advance_to(until)
        if self._simulation.result is not None:
            unless_cut_short(self._simulation.result)

    def _reader(self, dotted: str) -> Callable[[], float]:
        model, simulator = self._prepared.model, self._simulator
        name = model.system.find(dotted, "signal")
        declaration = model.system.declaration(name)
        factor, offset = conversion(declaration.unit, si_unit(declaration.unit))
        if name in model.slots:
            values, slot = simulator.values.data, model.slots[name]
        elif name in model.signals:
            states, held = np.split(simulator.values[: len(model.start)], [model.size])
            routine = Routine(model, model.signals[name]).bind(states, held, model.data)
            return lambda: routine(self.time).item() * factor + offset
        else:
            totals = [(total.owner, total.name, total.kind) for total in model.totals]
            values, slot = simulator.totals.data, totals.index((*name, "signal"))
        return lambda: values[slot] * factor + offset

    def _writer(self, dotted: str) -> Callable[[object], None]:
        model, notices = self._prepared.model, self._simulation.notices
        if _STEERED not in notices:
            notices.append(_STEERED)
        values: Any = self._simulator.values.data
        target = Target(model.system, dotted)
        tapped = isinstance(model.system.components[target.name[0]], Tap)
        opened = model.slots[target.name[0], "opened"] if tapped else None
        slot, owner, part = model.slots[target.name], *dotted.split(".", 1)

        def write(given: object) -> None:
            value = target.from_python(given)
            if opened is not None:
                values[opened] = 1.0
            if not target.declaration.switch:
                values[slot] = value
            elif value != values[slot]:  # As an event would, so that it is in the log.
                word = (target.declaration.words or ("false", "true"))[bool(value)]
                message = f"{part} set to {word}"
                change = Change(self.time, target.name, value, owner, message)
                self._simulation.orchestrator.apply([change])

        return write
