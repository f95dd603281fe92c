"""Many runs of one model, which is assembled, compiled and balanced once."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from ....solvers.graph.model import Array
from ....solvers.graph.model_cache import cached_model
from ....solvers.graph.program import Program
from ....solvers.graph.system import Name
from ....solvers.steady.balance import balanced_start
from ....solvers.stepping.choice import make_simulator
from ....solvers.stepping.coupling.master import orchestrate
from ....solvers.stepping.orchestrator import Change, LogEntry
from ...operations.setup import Setup

Judge = Callable[[float, Array, list[LogEntry]], bool]
"""From the time, and the newest rows and events, to whether the run has told enough."""


class _Decided(Exception):
    pass


class Trials:
    def __init__(self, setup: Setup, recorded: Sequence[Name]) -> None:
        self._setup, self._model = setup, cached_model(setup.system)
        self._start = balanced_start(self._model)
        self.simulator, _, self.notices = make_simulator(
            Program(self._model, list(recorded)), setup.solver
        )

    def run(self, start: Mapping[Name, float], changes: Sequence[Change], judge: Judge) -> None:
        """From the balance with other `start` values, to the end or until `judge` is content."""
        setup, values = self._setup, self._start.copy()
        for name, value in start.items():
            values[self._model.slots[name]] = value
        self.simulator.take()
        self.simulator.begin(values, setup.duration, setup.interval, setup.tolerance)

        def record(now: float, rows: Array, entries: list[LogEntry]) -> None:
            if judge(now, rows, entries):
                raise _Decided

        with suppress(_Decided):
            orchestrate(self.simulator, changes, record).run()
