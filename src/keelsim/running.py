"""Running a scenario, from its text to its result."""

import io
import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .components.contract import Alarm
from .loading import as_scenario
from .results.paths import claim
from .results.result import Result
from .results.result_file import NoRoom, ResultWriter, check_destination
from .results.summary import EndedRun, summarise
from .scenarios.operations.scenario import Scenario, portable_yaml, set_up
from .scenarios.operations.voyage.ledger import Ledger
from .scenarios.reading.usage import Usage
from .scenarios.vessel.setup import Setup
from .solvers.graph.model import Array, Model
from .solvers.graph.model_cache import cached_model
from .solvers.graph.program import Program
from .solvers.steady.balance import balanced_start
from .solvers.stepping.choice import make_simulator
from .solvers.stepping.coupling.master import orchestrate
from .solvers.stepping.orchestrator import LogEntry, RunFailure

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
    scenario: Scenario | str | Path,
    output: str | Path | None = None,
    *,
    solver: str | None = None,
    trust: bool = False,
) -> Result:
    """Run a scenario. The result is written to the HDF5 file `output`, or else kept in memory."""
    scenario = as_scenario(scenario, trust)
    prepared = prepare(scenario.with_changes({"solver": solver}) if solver else scenario)
    result = execute(prepared, None if output is None else Path(output))
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.status == "failed":
        raise RunError(f"the run failed {result.summary['failure']}", result)
    return result


def prepare(scenario: Scenario) -> Prepared:
    with Usage().watching() as usage:
        setup, document, files = set_up(scenario)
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
    setup, model, scenario = prepared.setup, prepared.model, prepared.scenario
    if isinstance(path, Path):
        check_destination(path, setup, prepared.files)
    simulator, solver, notices = make_simulator(
        Program(model, list(setup.recorded.values())), setup.solver
    )
    for notice in notices:
        logging.getLogger("keelsim").warning(notice)
    simulator.begin(prepared.start, setup.duration, setup.interval, setup.tolerance)
    if follow:
        simulator.follow()
    target = path or io.BytesIO()
    if isinstance(target, Path):
        target = (claim(target) if keep else target).absolute()
    try:
        writer = ResultWriter(target, scenario.name, setup, portable_yaml(scenario), prepared.files)
    except BaseException:
        if keep and isinstance(target, Path):
            target.unlink()
        raise
    outcome = {"status": "complete"}
    ledger = Ledger(setup.plan, simulator) if setup.plan else None
    alarms: list[LogEntry] = []

    with _deferred_interrupt() as interrupted, _failing_without_room(target):

        def record(now: float, rows: Array, entries: list[LogEntry]) -> None:
            writer.add(now, rows, list(ledger.book(entries)) if ledger else entries)
            alarms.extend(entry for entry in entries if isinstance(entry.message, Alarm))
            if progress:
                progress(now, setup.expected_end or setup.duration)
            if interrupted.is_set():
                raise KeyboardInterrupt

        orchestrator = orchestrate(simulator, setup.changes, record)
        began = time.perf_counter()
        try:
            orchestrator.run()
        except KeyboardInterrupt:
            outcome = {"status": "interrupted"}
        except RunFailure as failure:
            outcome = {"status": "failed", "failure": str(failure)}
            with suppress(NoRoom):
                writer.add(failure.entry.time, simulator.rows[:0], [failure.entry])
        except NoRoom as error:
            outcome = {"status": "failed", "failure": f"at {simulator.head.time:.6g} s: {error}"}
        writer.finish_rows()
        if follow and outcome["status"] == "complete":
            writer.add_statistics(simulator)
        wall = time.perf_counter() - began - orchestrator.start_up
        figures, energy = summarise(
            EndedRun(
                setup,
                prepared.usage,
                simulator,
                orchestrator,
                ledger,
                solver,
                notices,
                wall,
                alarms,
            )
        )
        if ledger and setup.expected_end and not ledger.arrived and outcome["status"] == "complete":
            cause = "the ship has not arrived, long after it should have; see the events for why"
            outcome = {"status": "failed", "failure": f"at {simulator.head.time:.6g} s: {cause}"}
        writer.close(outcome | figures, energy)
    return Result(target)


@contextmanager
def _failing_without_room(target: Path | BinaryIO) -> Iterator[None]:
    try:
        yield
    except NoRoom as error:
        result = Result(target)
        kept = f"{target} holds its {len(result.time):,} rows, but no summary"
        raise RunError(f"the run failed: {error}; {kept}", result) from None


@contextmanager
def _deferred_interrupt() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a flag, so that it cannot strike in the middle of a write."""
    flag = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield flag
        return
    previous = signal.signal(signal.SIGINT, lambda *_: flag.set())
    try:
        yield flag
    finally:
        signal.signal(signal.SIGINT, previous or signal.SIG_DFL)
