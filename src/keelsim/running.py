"""Running a scenario, from its text to its result."""

import io
import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from .components.contract import Alarm
from .loading import Source, as_scenario
from .results.overlays import unfollowed
from .results.paths import claim
from .results.result import Result
from .results.result_file import NoRoom, ResultWriter, check_destination
from .results.summarising import EndedRun, summarise
from .scenarios.operations.scenario import Scenario, portable_yaml, set_up
from .scenarios.operations.setup import Setup
from .scenarios.reading.usage import Usage
from .solvers.graph.model import Array, Model
from .solvers.graph.model_cache import cached_model
from .solvers.graph.program import Program
from .solvers.steady.balance import balanced_start
from .solvers.stepping.choice import make_simulator
from .solvers.stepping.coupling.master import orchestrate
from .solvers.stepping.orchestrator import LogEntry, RunFailure, ticks

Progress = Callable[[float, float], None]
"""Called now and then with the simulated time and the duration, in seconds."""


class RunError(Exception):
    """The run failed. `result` holds what it had recorded, marked as failed."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


@dataclass
class Prepared:
    """A scenario that has passed every check that needs no run."""

    scenario: Scenario
    setup: Setup
    files: dict[str, bytes]
    model: Model
    start: Array
    usage: Usage


def run(
    scenario: Source,
    output: str | Path | None = None,
    *,
    solver: str | None = None,
    trust: bool = False,
) -> Result:
    """Run a scenario. The result is written to the HDF5 file `output`, or else kept in memory."""
    scenario = as_scenario(scenario, trust)
    prepared = prepare(scenario.with_changes({"solver": solver}) if solver else scenario)
    result = execute(prepared, None if output is None else Path(output))
    return unless_cut_short(result)


def unless_cut_short(result: Result) -> Result:
    """Return the result, or raise what ended its run."""
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.status == "failed":
        raise RunError(f"the run failed {result.figures.failure}", result)
    return result


def prepare(scenario: Scenario, alter: Callable[[Setup], Setup] = lambda setup: setup) -> Prepared:
    """`alter` may change the wiring, before the model is assembled."""
    with Usage().watching() as usage:
        setup, document, files = set_up(scenario)
    setup = alter(setup)
    with document.locating(), setup.placing():
        model = cached_model(setup.system)
        start = balanced_start(model) if setup.balanced else model.start
    return Prepared(scenario, setup, files.kept(), model, start, usage)


def execute(
    prepared: Prepared,
    path: Path | BinaryIO | None,
    *,
    keep: bool = False,
    follow: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Step to the end, a failure or Ctrl-C. With `keep`, `path` is never overwritten.

    With `follow`, the result also holds each signal's statistics, taken within the steps.
    """
    simulation = Simulation(prepared, path, keep=keep, follow=follow, progress=progress)
    simulation.advance_to(ticks(prepared.setup.duration))
    assert simulation.result is not None
    return simulation.result


class Simulation:
    """One run of a prepared scenario, from its first row to its summary."""

    def __init__(
        self,
        prepared: Prepared,
        path: Path | BinaryIO | None,
        *,
        keep: bool = False,
        follow: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self._prepared, self._follow, self._progress = prepared, follow, progress
        setup, scenario = prepared.setup, prepared.scenario
        if isinstance(path, Path):
            check_destination(path, setup, prepared.files)
        program = Program(prepared.model, list(setup.recorded.values()))
        self.simulator, self._solver, self.notices = make_simulator(program, setup.solver)
        for notice in self.notices:
            logging.getLogger("keelsim").warning(notice)
        self.simulator.begin(prepared.start, setup.duration, setup.interval, setup.tolerance)
        if follow:
            self.simulator.follow()
        target = path or io.BytesIO()
        if isinstance(target, Path):
            target = (claim(target) if keep else target).absolute()
        try:
            text = portable_yaml(scenario)
            self._writer = ResultWriter(target, scenario.name, setup, text, prepared.files)
        except BaseException:
            if keep and isinstance(target, Path):
                target.unlink()
            raise
        self._target, self._ctrl_c = target, DeferredInterrupt()
        self._ledger = None
        if setup.plan:
            from .scenarios.operations.voyage.ledger import Ledger

            self._ledger = Ledger(setup.plan, self.simulator)
        self.alarms: list[LogEntry] = []
        self.orchestrator = orchestrate(self.simulator, setup.changes, self._record)
        self._running, self._began = ExitStack(), 0.0
        self.tick = 0
        """The time that it has reached, on the orchestrator's clock."""
        self.result: Result | None = None
        """There is one once the run has ended, whether complete, failed or interrupted."""

    def advance_to(self, until: int) -> None:
        """Go on to that tick. The run is closed at its end, on a failure and on Ctrl-C."""
        try:
            with self._ctrl_c:
                if not self._began:
                    self._began = time.perf_counter()
                    self._running.enter_context(self.orchestrator.running())
                self.tick = self.orchestrator.advance_to(until)
        except BaseException as error:
            self.close(error)
        else:
            if self.orchestrator.at_end:
                self.close()

    def close(self, error: BaseException | None = None) -> None:
        """End the run where it is, and write its summary. `error` is what stopped it."""
        status, failure = "complete", None
        with self._ctrl_c, _failing_without_room(self._target):
            try:
                with self._running:
                    if error:
                        raise error
                    self.orchestrator.end_now()
            except KeyboardInterrupt:
                status = "interrupted"
            except RunFailure as fault:
                status, failure = "failed", str(fault)
                with suppress(NoRoom):
                    self._writer.add(fault.entry.time, self.simulator.rows[:0], [fault.entry])
            except NoRoom as no_room:
                status, failure = self._failed(str(no_room))
            self._write_summary(status, failure)
        self.result = Result(self._target, just_written=True)

    def _record(self, now: float, rows: Array, entries: list[LogEntry]) -> None:
        setup, ledger = self._prepared.setup, self._ledger
        self._writer.add(now, rows, list(ledger.book(entries)) if ledger else entries)
        if entries:
            self.alarms += (entry for entry in entries if isinstance(entry.message, Alarm))
        if self._progress:
            self._progress(now, setup.expected_end or setup.duration)
        if self._ctrl_c.heard:
            raise KeyboardInterrupt

    def _failed(self, cause: str) -> tuple[str, str]:
        return "failed", f"at {self.simulator.head.time:.6g} s: {cause}"

    def _write_summary(self, status: str, failure: str | None) -> None:
        setup, ledger, complete = self._prepared.setup, self._ledger, status == "complete"
        self._writer.finish_rows()
        if self._follow and complete:
            self._writer.add_statistics(self.simulator)
        wall = time.perf_counter() - self._began - self.orchestrator.start_up
        ended = EndedRun(
            setup, self._prepared.usage, self.simulator, self.orchestrator, ledger, self._solver,
            self.notices, wall, self.alarms,
        )  # fmt: skip
        summary, energy = summarise(ended)
        if setup.comparisons:
            overlays = self._writer.add_overlays()
            errors = {name: overlay.errors() for name, overlay in overlays.items()}
            wrong = [*summary.went_wrong, *unfollowed(overlays)]
            summary = replace(summary, log=errors, went_wrong=wrong)
        given_up = setup.expected_end and ticks(self.simulator.head.time) >= ticks(setup.duration)
        if complete and given_up and ledger and not ledger.arrived:
            status, failure = self._failed(
                "the ship has not arrived, long after it should have; see the events for why"
            )
        self._writer.close(replace(summary, status=status, failure=failure), energy)


@contextmanager
def _failing_without_room(target: Path | BinaryIO) -> Iterator[None]:
    try:
        yield
    except NoRoom as error:
        result = Result(target)
        kept = f"{target} holds its {len(result.time):,} rows, but no summary"
        raise RunError(f"the run failed: {error}; {kept}", result) from None


class DeferredInterrupt:
    """Inside its `with`, Ctrl-C only sets `heard`, so it cannot strike in the middle of a write."""

    heard = False

    def __enter__(self) -> None:
        self._in_main_thread = threading.current_thread() is threading.main_thread()
        if self._in_main_thread:
            self._previous = signal.signal(signal.SIGINT, self._hear)

    def __exit__(self, *_: object) -> None:
        if self._in_main_thread:
            signal.signal(signal.SIGINT, self._previous or signal.SIG_DFL)

    def _hear(self, *_: object) -> None:
        self.heard = True
