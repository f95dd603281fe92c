"""The search among the designs, with the workers that appraise and prove them."""

import contextvars
import pickle
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

from ....batch.pools import Pool
from ....batch.worker import Job
from ....components.contract import InputError
from ....running import Progress, RunError
from ....scenarios.analyses.sizing.costs import Appraisal, Discounting, LifetimeCosts, PriceCase
from ....scenarios.analyses.sizing.designs import Designs
from ....scenarios.analyses.sizing.figures import TrialFigures
from ....scenarios.operations.packed_scenario import PackedScenario, Packer
from ....scenarios.operations.scenario import Scenario, planner_of
from ....scenarios.reading.data_files import DataFiles
from ....solvers.optimise.lattice_search import LatticeSearch, Point
from .duty import Duty, in_one_line
from .proof import badness, prove

AS_GIVEN = PriceCase()
_SPREAD, _ROUNDS, _ROUNDS_AT_OTHER_PRICES = 12, 8, 1
"""For each key that is varied."""
_PROVEN_EVERY = 6
"""Rounds, until a design has been rejected. From then on each round's best is proven."""
_WORTH_A_TRIAL = 0.002
"""Of the cost: at other prices, a design that promises less is not tried."""


def appraisal_job(duty: Duty, packed: PackedScenario) -> bytes:
    return pickle.dumps(duty.appraise(packed.opened()))


def proof_job(duty: Duty, packed: PackedScenario, first: str | None) -> bytes:
    return pickle.dumps(prove(duty, packed.opened(), first))


def apart(work: Callable[..., Any], *arguments: object) -> Any:
    """Do it so that the study does not list what is assumed of the designs that it discards."""
    return contextvars.Context().run(work, *arguments)


class Search:
    """It keeps each design's appraisal, and the proof of each that has been the cheapest."""

    def __init__(
        self, designs: Designs, scenario: Scenario, duty: Duty, money: Discounting, pool: Pool,
        progress: Progress,
    ) -> None:  # fmt: skip
        self.designs, self._scenario, self._duty, self._money = designs, scenario, duty, money
        self._pool, self._progress, self._packer = pool, progress, Packer()
        self._lattice, self._keys = LatticeSearch(designs.sizes), sum(x > 1 for x in designs.sizes)
        self.years: dict[Point, Appraisal] = {}
        self.proofs: dict[Point, list[TrialFigures]] = {}
        self._failed_last = ""

    def costs(self, point: Point, case: PriceCase = AS_GIVEN) -> LifetimeCosts:
        bought = zip(self.designs.axes, self.designs.investments(point), strict=True)
        return self._money.costs(self.years[point], list(bought), case)

    def cost(self, point: Point, case: PriceCase = AS_GIVEN) -> float:
        """Whatever its proof has shown. It is infinite if the design cannot do the duty."""
        return inf if self.years[point].reason else sum(vars(self.costs(point, case)).values())

    def rejection(self, point: Point) -> TrialFigures | None:
        """Return the worst of its trials that failed."""
        failed = (trial for trial in self.proofs.get(point, ()) if trial.failure)
        return max(failed, key=badness, default=None)

    def find_worst_failures(self, points: Sequence[Point]) -> None:
        """Complete their proofs, which the search has stopped at the first failure."""
        self.proofs |= self._work(proof_job, points, None)

    def find(self) -> Point | None:
        """Return the cheapest design that passes its proof, if any does."""
        for times in (1, 4):
            self.appraise(self._lattice.spread(times * _SPREAD * max(self._keys, 1)))
            if self.best():
                break
        else:
            return None
        for number in range(1, _ROUNDS * self._keys + 1):
            if not self._try_more(AS_GIVEN):
                break
            if self._failed_last or number % _PROVEN_EVERY == 0:
                self.best()
        return self.best()

    def at_other_prices(self, case: PriceCase) -> None:
        for _ in range(_ROUNDS_AT_OTHER_PRICES * self._keys):
            if not self._try_more(case, _WORTH_A_TRIAL):
                break

    def best(self, case: PriceCase = AS_GIVEN) -> Point | None:
        """Prove the designs from the cheapest, and return the first that passes."""
        costs = {point: self.cost(point, case) for point in self.years}
        for point in sorted((k for k in costs if costs[k] < inf), key=costs.__getitem__):
            if point not in self.proofs:
                self.proofs |= self._work(proof_job, [point], self._failed_last)
                if failed := self.rejection(point):
                    self._failed_last = failed.duty
            if not self.rejection(point):
                return point
        return None

    def appraise(self, points: Iterable[Point]) -> None:
        new = [point for point in dict.fromkeys(points) if point not in self.years]
        self.years |= self._work(appraisal_job, new)

    def _try_more(self, case: PriceCase, least_gain: float | None = None) -> bool:
        costs = {point: self.cost(point, case) for point in self.years}
        rejected = {point for point in self.proofs if self.rejection(point)}
        self.appraise(points := self._lattice.promising(costs, rejected, least_gain))
        return bool(points)

    def _work(self, job: Callable[..., bytes], points: Sequence[Point], *more: object) -> Any:
        """Return what the job gives for each point, in their order."""
        found: dict[Point, Any] = dict.fromkeys(points)
        jobs, function = [], f"{job.__module__}:{job.__name__}"
        for point in points:
            try:
                jobs.append((point, Job(function, (self._duty, apart(self._pack, point), *more))))
            except InputError as error:
                found[point] = Appraisal(in_one_line(error))
        for done, (point, outcome) in enumerate(apart(list, self._pool.outcomes(jobs)), 1):
            if outcome.content is None:
                values = self.designs.written(point).items()
                design = ", ".join(f"{key} {value}" for key, value in values)
                raise RunError(f"the design with {design} failed: {outcome.failure}")
            found[point] = pickle.loads(outcome.content)
            tried = len(self.years) + done * (job is appraisal_job)
            self._progress(tried, max((_SPREAD + 6 * _ROUNDS) * self._keys, tried + 1))
        return found

    def _pack(self, point: Point) -> PackedScenario:
        scenario = self.designs.scenario(point, self._scenario)
        document = scenario._document
        if "voyage" in document.data and not self._packer.knows(document):
            planner_of(scenario, files=(files := DataFiles(document)))  # It needs no plan for that.
            self._packer.remember(document, files)
        return self._packer.pack(scenario)
