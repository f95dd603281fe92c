"""A sweep: one scenario, run for every combination of some values and seeds."""

import importlib
import io
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from .batch.store import Batch, Done, Task
from .batch.worker import Job, cause_of
from .components.contract import InputError
from .components.contract.errors import suggest
from .loading import as_scenario
from .results.result import Result
from .results.sweep_table import Row, figures_of, handed_over, write_table
from .running import execute, prepare
from .scenarios.operations.packed_scenario import PackedScenario, Packer
from .scenarios.operations.scenario import Scenario
from .scenarios.operations.variations import axes_of, cases_of
from .scenarios.reading.basis import Basis
from .scenarios.reading.changes import lies_in

_MOST_TRIED, _MOST_FAULTS = 30, 5


def sweep(
    scenario: Scenario | str | Path,
    vary: Mapping[str, Iterable[object]],
    output: str | Path,
    *,
    seeds: int = 1,
    signals: Sequence[str] = (),
    workers: int | None = None,
    cluster: str | None = None,
    timeout: float | None = None,
    trust: bool = False,
) -> list[Row]:
    """Run every combination of the values in `vary`, and return a row for each.

    The results, the table and the plot go to the folder `output`. Cases that are complete there
    are not run again. A case that fails, or takes more than `timeout` seconds (by default an
    hour), has the `status` "failed", and raises nothing.
    """
    scenario = as_scenario(scenario, trust)
    planned = Sweep(scenario, vary, seeds, [signals] if isinstance(signals, str) else signals)
    planned.run(Batch(Path(output), workers, cluster, timeout))
    return planned.rows


class Sweep:
    def __init__(
        self,
        scenario: Scenario,
        vary: Mapping[str, Iterable[object]],
        seeds: int,
        signals: Sequence[str],
        changes: Sequence[tuple[str, object]] = (),
    ) -> None:
        """`changes` are made in every case."""
        self._within = {k: x for k, x in changes if any(lies_in(k, varied) for varied in vary)}
        for key in self._within.keys() & vary.keys():
            raise InputError("is both set and varied", "give only one of the two", place=key)
        for key, value in changes:
            scenario = scenario if key in self._within else scenario.with_changes({key: value})
        self.scenario, self.axes = scenario, axes_of(scenario, vary, seeds)
        self._cases = cases_of(self.axes)
        self.rows: list[Row] = [
            {"case": number, **case, "status": "not run", "file": None, "failure": None}
            for number, case in enumerate(self._cases, 1)
        ]
        self.files: list[Path] = []
        self._bases: list[Basis] = []
        self._signals, self._packer = signals, Packer()
        self._check()

    def _scenario_of(self, case: Mapping[str, object]) -> Scenario:
        """A section, such as the ship, is replaced before the keys in it are changed."""
        changes = {**case, **self._within}
        keys = sorted(changes, key=lambda key: sum(lies_in(key, other) for other in changes))
        return self.scenario.with_changes({key: changes[key] for key in keys})

    def _check(self) -> None:
        """A bad value fails its own cases. What fails them all is bad input."""
        cases = self._cases[:: len(self.axes["seed"])]
        others = random.Random(0).sample(cases[1:], min(len(cases), _MOST_TRIED) - 1)
        errors = []
        for case in [cases[0], *others]:
            try:
                recorded = self._packer.set_up(self._scenario_of(case)).recorded
                for pattern in self._signals:
                    if not any(k == pattern or fnmatchcase(k, pattern) for k in recorded):
                        cause = f"no recorded signal is called '{pattern}'"
                        raise InputError(cause, suggest(pattern, recorded))
            except InputError as error:
                errors.append(error)
            else:
                return
        raise errors[0]

    def run(self, batch: Batch) -> None:
        """However it ends, the table says how far it came."""
        with batch.opened(f"{self.scenario.name}-sweep", "cases/*.h5", "sweep.png") as folder:
            table = self._write_table(folder / "sweep.csv")
            try:
                batch.work_through(self._tasks(), len(self.rows), _is_complete, self._enter)
            finally:
                self.files = [self._write_table(table)]
        from .presenting.plots.sweep import save_sweep

        shown = handed_over(self.axes, self.rows)
        if picture := save_sweep(folder / "sweep.png", self.scenario.name, *shown):
            self.files.append(picture)

    def went_wrong(self) -> list[str]:
        """Return what went wrong in the first few cases where something did."""
        found = [f"Case {r['case']}: {r['went_wrong']}" for r in self.rows if r.get("went_wrong")]
        more = len(found) - _MOST_FAULTS
        return found[:_MOST_FAULTS] + [f"So it did in {more} more; see the table."] * (more > 0)

    def basis(self) -> Basis:
        return Basis.joined(self._bases)

    def _write_table(self, usual: Path) -> Path:
        """A failure names the scenario as it was typed, but the table may be handed over."""
        typed = self.scenario._document.places[()].source
        name = Path(typed).name
        rows = [r | {"failure": (r["failure"] or "").replace(typed, name)} for r in self.rows]
        return write_table(usual, self.axes, rows)

    def _tasks(self) -> Iterator[Task | str]:
        for case in self._cases:
            try:
                packed = self._packer.pack(self._scenario_of(case))
            except Exception as error:
                yield cause_of(error)
            else:
                yield Task(packed.digest, Job(f"{__name__}:run_case", (packed,)))
        # Matplotlib is slow to load, so it loads while the last cases run.
        importlib.import_module(".presenting.plots.sweep", __package__)

    def _enter(self, done: Done) -> None:
        entered: Row = {"status": "failed", "failure": done.failure}
        if done.file:
            result = Result(done.file.absolute())
            entered = {"status": result.status, "failure": result.figures.failure}
            entered["file"] = done.file
            if result.status == "complete":
                entered |= figures_of(result, self._signals)
                entered["went_wrong"] = " ".join(result.figures.went_wrong)
                self._bases.append(result.figures.basis)
        self.rows[done.number] |= entered


def _is_complete(file: Path) -> bool:
    try:
        return Result(file).status == "complete"
    except (InputError, OSError, KeyError, RuntimeError, ValueError):
        return False


def run_case(packed: PackedScenario) -> bytes:
    """What a worker does: the bytes of the result's file."""
    stream = io.BytesIO()
    if execute(prepare(packed.opened()), stream, follow=True).status == "interrupted":
        raise KeyboardInterrupt
    return stream.getvalue()
