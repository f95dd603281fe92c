"""Many runs of one model, which is assembled, compiled and balanced once."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from ....components.contract import HostBlock
from ....solvers.graph.model import Array
from ....solvers.graph.model_cache import cached_model
from ....solvers.graph.program import Program
from ....solvers.graph.system import Name
from ....solvers.steady.balance import balanced_start
from ....solvers.stepping.choice import make_simulator
from ....solvers.stepping.coupling.master import orchestrate
from ....solvers.stepping.orchestrator import Change, LogEntry, ticks
from ...operations.setup import Setup

Judge = Callable[[Array, list[LogEntry]], bool]
"""From the newest rows and events, to whether the run has told enough."""
_JUDGED_EVERY = 20.0
"""In seconds: the longest that a run goes on after it has told enough."""
_MOST_OPENINGS = 100


class Trials:
    """A run has an opening, which is not judged. Runs that open alike share it."""

    def __init__(self, setup: Setup, recorded: Sequence[Name], total: str = "") -> None:
        """Of the components' totals, only those with the name `total` are sure to be kept."""
        self._model = model = cached_model(setup.system)
        self._start = balanced_start(model)
        hosted = any(isinstance(part, HostBlock) for part in model.system.components.values())
        wanted = [x for x in model.totals if (x.kind, x.name) == ("signal", total)]
        if not hosted:  # The energy account and the peaks would take a tenth of the time.
            name = model.stored_as and f"{model.stored_as}, with only {total}"
            model = replace(model, totals=wanted, peaks={}, stored_as=name)
        self.totals = [k for k, x in enumerate(model.totals) if any(x is own for own in wanted)]
        """Where those stand in the simulator's."""
        self._program = Program(model, list(recorded))
        self._timing = setup.duration, setup.interval, setup.tolerance
        self.simulator, self._solver, self.notices = make_simulator(self._program, setup.solver)
        self.is_compiled = self._solver == "native" and not hosted
        """Then all of a run's state is in its simulator's block, and no Python steps it."""
        self._openings: dict[Hashable, tuple[Array, list[LogEntry]]] = {}

    def for_another_thread(self) -> Self:
        twin = copy(self)
        twin.simulator, twin._openings = make_simulator(self._program, self._solver)[0], {}
        return twin

    def run(
        self,
        start: Mapping[Name, float],
        judge: Judge,
        opening: Sequence[Change] = (),
        opened: Callable[[], Sequence[Change]] = list,
    ) -> None:
        """Run from the balance with other `start` values, until the end or the judge is content.

        The opening ends with its last change. `opened` is then called, and gives that moment's
        further changes. The judge hears the opening's events, but not its rows.
        """
        simulator, rows, entries = self.simulator, list[Array](), list[LogEntry]()

        def record(_: float, new_rows: Array, new_entries: list[LogEntry]) -> None:
            rows.append(new_rows)
            entries.extend(new_entries)

        values = self._start.copy()
        for name, value in start.items():
            values[self._model.slots[name]] = value
        simulator.take()
        simulator.begin(values, *self._timing)
        key, tick = (*start.items(), *opening), ticks(opening[-1].time if opening else 0.0)
        known = self._openings.get(key)
        orchestrator = orchestrate(simulator, () if known else opening, record)
        with orchestrator.running():
            if known:
                simulator.block[:], entries[:] = known
            else:
                orchestrator.advance_to(tick)
                if self.is_compiled and opening:
                    self._keep(key, entries)
            orchestrator.apply(opened())
            while not orchestrator.at_end:
                rows.clear()
                tick = orchestrator.advance_to(tick + ticks(_JUDGED_EVERY))
                if judge(np.vstack(rows), entries):
                    orchestrator.end_now()
                entries.clear()

    def _keep(self, key: Hashable, entries: list[LogEntry]) -> None:
        if len(self._openings) == _MOST_OPENINGS:
            del self._openings[next(iter(self._openings))]
        self._openings[key] = self.simulator.block.copy(), list(entries)
