"""One given weather, which is the scenario's at its start: the thrust that it takes from each
direction, and the time left on station after each loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, radians

from ....components.electric.bus import PLANNED_SHARE
from ....solvers.stepping.orchestrator import RunFailure
from ...vessel.battery_endurance import endurance
from ...vessel.steady.plant import Island
from ...vessel.steady_hull import Conditions
from ...vessel.units.battery import Battery
from ...vessel.units.load import Load
from ...vessel.units.source import Source
from .assessed_ship import AssessedShip
from .balance import Balance
from .envelope import DIRECTIONS, RUN_FAILED, causes
from .failures import Case
from .holding import Holding
from .least_power import least_power
from .on_station import State, Swell, on_station
from .own_models import OwnModels, firm_loads

_LONGEST_RUN = 6 * 3600.0


@dataclass(frozen=True)
class InTime:
    """A run in the given weather, with its gusts and waves, from the moment of the loss."""

    seconds: float
    """Until the ship gave way, or else the run's length."""
    gave_way: tuple[str, ...]


@dataclass(frozen=True)
class Consequence:
    """What follows from a case on the station's heading. A time with no end is infinite."""

    use: float
    """As a balance's, with the batteries at their full power."""
    battery_power: float
    time_left: float
    """On station, in seconds. It is zero if the ship cannot hold even at first."""
    to_floor: float
    """Until the batteries are spent, if they went on at that power."""
    limited_by: tuple[str, ...]
    in_time: InTime | None = None
    """The shortest of the seeds'."""


@dataclass(frozen=True)
class GivenWeather:
    weather: Conditions
    """Its directions are from the bow, on the station's heading."""
    directions: range
    """Of the wind, or else of the waves or the current. The others turn with it."""
    balances: dict[str, list[Balance]]
    consequences: dict[str, Consequence]
    """Both are by case, with the intact ship first."""

    @property
    def worst(self) -> str | None:
        """The loss that leaves least time, and then least thrust in hand."""
        _, *losses = self.consequences.items()
        return min(losses, key=lambda x: (x[1].time_left, -x[1].use))[0] if losses else None


def given_weather(subject: AssessedShip, seeds: Sequence[int]) -> GivenWeather | None:
    """None if the scenario has no weather. With `seeds`, a ship with batteries is also run."""
    if subject.weather_from is None:
        return None
    weather = subject.starting_weather.turned(-subject.heading)
    ship, off_bow = OwnModels(subject, weather), subject.weather_from - subject.heading
    around = [weather.turned(radians(direction) - off_bow) for direction in DIRECTIONS]
    balances = {case.name: [ship.balance(case, x) for x in around] for case in subject.cases}
    found = {case.name: _consequence(ship, case, weather) for case in subject.cases}
    if seeds and subject.setup.vessel.of(Battery) and subject.cases[0].working:
        found = _with_runs(subject, found, seeds)
    return GivenWeather(weather, DIRECTIONS, balances, found)


def _generated(island: Island) -> float:
    return sum(source.rating for source in island.of(Source)) - firm_loads(island)


def _at_once(island: Island) -> float:
    return _generated(island) + sum(x.store.rated_power for x in island.of(Battery))


def _consequence(ship: OwnModels, case: Case, weather: Conditions) -> Consequence:
    """The thrusters take least power. Generators give their rating, and batteries the rest."""
    lasting = ship.holding_in(case, weather)
    holding = Holding(lasting.load, lasting.units, case.plant.pools(_at_once))
    largest = holding.largest()
    use = 1 / largest.multiple if largest.multiple > 1e-6 else inf
    if not largest.holds:
        return Consequence(use, 0.0, 0.0, inf, causes(holding, largest, len(case.working)))
    forces = zip(holding.units, least_power(holding, largest, evenly=False), strict=True)
    powers = {unit.name: ship.power_in(unit, force, weather) for unit, force in forces}
    found = Consequence(use, 0.0, inf, inf, ())
    for pool in case.plant.pools(_generated):
        units = [x for island in case.plant.islands for x in island.units if x.bus in pool.buses]
        batteries = [x for x in units if isinstance(x, Battery)]
        if (needed := pool.taken(powers) - pool.power) <= 0:
            continue
        if needed > (rating := sum(x.store.rated_power for x in batteries)):
            return Consequence(use, 0.0, 0.0, inf, (f"power of {pool.name}",))
        yielding = sum(max(x.demand, 0) - x.firm_demand for x in units if isinstance(x, Load))
        drawn = min(needed + yielding, rating)
        kept = pool.taken(powers) / PLANNED_SHARE - pool.power
        lasts = endurance(batteries, drawn, needed, kept)
        if lasts.to_cut < found.time_left:
            names = tuple(f"charge of {battery.name}" for battery in batteries)
            found = Consequence(use, drawn, lasts.to_cut, lasts.to_floor, names)
    return found


def _with_runs(
    subject: AssessedShip, found: dict[str, Consequence], seeds: Sequence[int]
) -> dict[str, Consequence]:
    """Run for the batteries' endurance, or for longer if the steady figures need that."""
    spans = [battery.store.endurance for battery in subject.setup.vessel.of(Battery)]
    spans += [1.5 * x.to_floor for x in found.values() if x.to_floor < inf]
    duration = 600 * round(min(max(*spans, 600), _LONGEST_RUN) / 600)
    runs: dict[str, list[InTime]] = {case.name: [] for case in subject.cases if case.working}
    given = subject.starting_weather
    state = State(
        given.wind_speed, given.wind_from, given.wave_height, given.wave_period, given.waves_from,
        given.current_speed, given.current_to,
    )  # fmt: skip
    swell = Swell(given.swell_height, given.swell_period, given.swell_from)
    for seed in seeds:
        trials = on_station(subject, subject.calmed_weather, duration, seed)
        for case in (case for case in subject.cases if case.working):
            try:
                outcome = trials.run(case, state, swell if given.swell_height else None)
                runs[case.name].append(InTime(outcome.seconds, outcome.gave_way))
            except RunFailure:
                runs[case.name].append(InTime(0.0, (RUN_FAILED,)))
    shortest = {name: min(own, key=lambda run: run.seconds) for name, own in runs.items()}
    return {name: replace(own, in_time=shortest.get(name)) for name, own in found.items()}
