"""Static capability from the ship's own loads and thrusters: the highest wind that balances."""

from bisect import bisect
from collections.abc import Callable
from functools import partial
from math import radians

import numpy as np

from ....components.environment.ventilation import kept_thrust
from ....solvers.graph.model import Array
from ...vessel.mean_loads import MeanLoads, external_load
from .assessed_ship import AssessedShip
from .drives import Drive
from .envelope import BEYOND_SCALE, DIRECTIONS, NO_THRUSTERS, Envelope, Limit, Tick, causes
from .failures import Case
from .holding import Holding, Unit, Verdict

WIND_STEP = 0.1


class OwnModels:
    def __init__(self, subject: AssessedShip) -> None:
        self._subject = subject
        self._weather = MeanLoads(subject.setup.builder(), subject.ship)
        self._external = external_load(
            subject.setup.builder(), subject.ship, subject.file.forces, subject.heading
        )
        self._drives = {unit.name: Drive(subject, unit) for unit in subject.propulsors}
        self._pools = {
            case.name: case.plant.pools(lambda island: island.spare_power) for case in subject.cases
        }
        self.notices = [
            f"{case}: the loads alone overload {pool.name}, so its thrusters get no power"
            for case, pools in self._pools.items()
            for pool in pools
            if pool.power <= 0
        ]

    def holding(self, case: Case, angle: float, wind: float) -> Holding:
        state, units = self._subject.scale.at(wind), []
        for unit in case.plant.propulsors:
            drive, kept = self._drives[unit.name], 1.0
            if vent := unit.mounting.ventilation:
                kept = kept_thrust(vent, drive.bollard_thrust, state.height, state.period, angle)
            outline = drive.outline(state.current, angle, case.working)
            units.append(Unit(unit.name, unit.x, unit.y, outline, kept, drive.powers))
        load = self._weather(*state, (angle, angle, angle)) + self._external
        return Holding(load, units, self._pools[case.name])

    def rough_limit(self, case: Case, angle: float) -> float:
        """Return about the highest wind that balances, by the secant from two winds."""
        top = self._subject.scale.top
        tried, wind = [], top / 2
        for _ in range(2 * bool(case.working)):
            multiple = self.holding(case, angle, wind).most_multiple()
            tried.append((wind, 1 / np.sqrt(max(multiple, 1e-6))))
            if (wind := float(np.clip(_next_wind(tried), top / 50, 2 * top))) == tried[-1][0]:
                break
        return wind


def own_envelope(subject: AssessedShip, tick: Tick) -> Envelope:
    ship, winds = OwnModels(subject), subject.scale.winds(WIND_STEP)
    cases: dict[str, list[Limit]] = {}
    for case in subject.cases:
        tick(len(cases), len(subject.cases))
        cases[case.name], search = [], _Search(winds, len(case.working))
        for direction in DIRECTIONS:
            cases[case.name].append(search.limit(partial(ship.holding, case, radians(direction))))
    return Envelope("ship", DIRECTIONS, cases, subject.scale.top, ship.notices)


class _Search:
    """Brackets the last wind that holds, starting from the last direction's answer.

    The calm is tried too, since an external force may need the weather to lean on.
    """

    def __init__(self, winds: list[float], working: int) -> None:
        self._winds, self._working = winds, working
        self._guess = len(winds) // 2
        self._hint: Array | None = None

    def limit(self, holding_at: Callable[[float], Holding]) -> Limit:
        if not self._working:
            return Limit(None, (NO_THRUSTERS,))
        winds, calm = self._winds, holding_at(0.0)
        if not (calm.holds_easily(self._hint) or (verdict := calm.check()).holds):
            return Limit(None, causes(calm, verdict, self._working))
        low, high, trial = 0, len(winds), self._guess
        failure: tuple[Holding, Verdict] | None = None
        tried: list[tuple[float, float]] = []
        while high - low > 1:
            trial = min(max(trial, low + 1), high - 1)
            holding = holding_at(winds[trial])
            verdict = holding.check(self._hint)
            if verdict.holds:
                low, self._hint = trial, verdict.forces
            else:
                high, failure = trial, (holding, verdict)
            tried.append((winds[trial], 1 / np.sqrt(max(verdict.multiple, 1e-6))))
            trial = (low + high) // 2 if len(tried) > 6 else bisect(winds, _next_wind(tried)) - 1
        self._guess = low
        return Limit(winds[low], causes(*failure, self._working) if failure else (BEYOND_SCALE,))


def _next_wind(tried: list[tuple[float, float]]) -> float:
    """Where the root of the thrusters' use reaches 1, by the secant; at first, through zero."""
    (wind, use), (before, use_before) = tried[-1], tried[-2] if len(tried) > 1 else (0.0, 0.0)
    slope = (use - use_before) / (wind - before)
    return wind + (1 - use) / slope if slope > 0 else wind / use
