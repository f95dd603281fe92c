"""Static capability from the ship's own loads and thrusters: the highest wind that balances."""

from bisect import bisect
from collections.abc import Callable
from functools import partial
from math import atan2, pi, radians

import numpy as np

from ....components.environment.ventilation import kept_thrust
from ....solvers.graph.model import Array
from ...vessel.mean_loads import MeanLoads, external_load
from ...vessel.steady.plant import Island
from ...vessel.steady_hull import Conditions
from ...vessel.units.load import Load
from ...vessel.units.source import Source
from .assessed_ship import AssessedShip
from .balance import Balance, balance, battery_power
from .drives import Drive
from .envelope import BEYOND_SCALE, DIRECTIONS, NO_THRUSTERS, Envelope, Limit, Tick, causes
from .failures import Case
from .holding import Holding, Unit, Verdict
from .weather_scale import SeaState

WIND_STEP = 0.1


def firm_loads(island: Island) -> float:
    return sum(load.firm_demand for load in island.of(Load))


def _lasting(island: Island) -> float:
    """What it has for its thrusters, with what its batteries can give for their endurance."""
    generated = sum(source.rating for source in island.of(Source))
    return generated + battery_power(island) - firm_loads(island)


class OwnModels:
    def __init__(self, subject: AssessedShip, given: Conditions | None = None) -> None:
        """For the ship's scale of weather; or for a `given` one, with the scenario's spectra."""
        self._subject = subject
        kinds, current = (subject.file.weather, given.current_speed) if given else (None, 0.0)
        self._weather = MeanLoads(subject.setup.builder(), subject.ship, kinds)
        self._external = external_load(
            subject.setup.builder(), subject.ship, subject.file.forces, subject.heading
        )
        self._drives = {unit.name: Drive(subject, unit, current) for unit in subject.propulsors}
        self._pools = {case.name: case.plant.pools(_lasting) for case in subject.cases}
        self.notices = [
            f"{case}: the loads alone overload {pool.name}, so its thrusters get no power"
            for case, pools in self._pools.items()
            for pool in pools
            if pool.power <= 0
        ]

    def on_the_scale(self, angle: float, wind: float) -> Conditions:
        """Return the weather that goes with this wind, all from `angle` off the bow."""
        state = self._subject.scale.at(wind)
        return Conditions(
            wind_speed=wind, wave_height=state.height, wave_period=state.period,
            current_speed=state.current, current_to=pi,
        ).turned(angle)  # fmt: skip

    def holding(self, case: Case, angle: float, wind: float) -> Holding:
        return self.holding_in(case, self.on_the_scale(angle, wind))

    def holding_in(self, case: Case, weather: Conditions) -> Holding:
        """The weather's directions are from the bow."""
        sea, units = (weather.wave_height, weather.wave_period, weather.waves_from), []
        current = weather.current_speed, (weather.current_to - pi) * bool(weather.current_speed)
        for unit in case.plant.propulsors:
            drive, kept = self._drives[unit.name], 1.0
            if vent := unit.mounting.ventilation:
                kept = kept_thrust(vent, drive.bollard_thrust, *sea)
            outline = drive.outline(*current, case.working)
            units.append(Unit(unit.name, unit.x, unit.y, outline, kept, drive.powers))
        return Holding(self._weather.of(weather) + self._external, units, self._pools[case.name])

    def power_in(self, unit: Unit, force: Array, weather: Conditions) -> float:
        """Return the power for a force more closely than the unit's own steps give it."""
        current = weather.current_speed, weather.current_to - pi
        return self._drives[unit.name].power_for(
            unit.use(force), atan2(force[1], force[0]), *current
        )

    def balance(self, case: Case, weather: Conditions) -> Balance:
        loads = self._weather.by_cause(weather)
        loads |= {"external forces": self._external} if self._subject.file.forces else {}
        period = weather.wave_period * bool(weather.wave_height)
        state = SeaState(weather.wind_speed, weather.sea_height, period, weather.current_speed)
        return balance(self.holding_in(case, weather), state, loads, case.plant, firm_loads)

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
    balances = {
        case.name: [
            None if x.value is None else ship.balance(case, ship.on_the_scale(radians(k), x.value))
            for k, x in zip(DIRECTIONS, cases[case.name], strict=True)
        ]
        for case in subject.cases
    }
    return Envelope("ship", DIRECTIONS, cases, subject.scale.top, ship.notices, balances=balances)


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
