"""Many runs of one model, which is assembled, compiled and balanced once."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from ...solvers.balance import balanced_start
from ...solvers.choice import make_plant
from ...solvers.coupling.master import orchestrate
from ...solvers.model import Array
from ...solvers.model_cache import cached_model
from ...solvers.orchestrator import Change, LogEntry
from ...solvers.program import Program
from ...solvers.system import Name
from ..setup import Setup

Judge = Callable[[float, Array, list[LogEntry]], bool]
"""From the time, and the newest rows and events, to whether the run has told enough."""


class _Decided(Exception):
    pass


class Trials:
    def __init__(self, setup: Setup, recorded: Sequence[Name]) -> None:
        self._setup, self._model = setup, cached_model(setup.system)
        self._start = balanced_start(self._model)
        self.plant, _, self.notices = make_plant(Program(self._model, list(recorded)), setup.solver)

    def run(self, start: Mapping[Name, float], changes: Sequence[Change], judge: Judge) -> None:
        """From the balance with other `start` values, to the end or until `judge` is content."""
        setup, values = self._setup, self._start.copy()
        for name, value in start.items():
            values[self._model.slots[name]] = value
        self.plant.take()
        self.plant.begin(values, setup.duration, setup.interval, setup.tolerance)

        def record(now: float, rows: Array, entries: list[LogEntry]) -> None:
            if judge(now, rows, entries):
                raise _Decided

        with suppress(_Decided):
            orchestrate(self.plant, changes, record).run()
