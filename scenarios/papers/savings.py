"""What each objective of thrust allocation saves against least squares, in steady weather."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...components.contract import InputError
from ...components.contract.units import convert
from ...components.data import sheet
from ...solvers.graph.model import Array
from ..analyses.studies.outside_series import (
    OutsideSeries,
    Working,
    pitches_outside,
    resting_outside,
)
from ..analyses.studies.schema import Sea
from ..analyses.studies.ship_optimiser import Optimum, ShipOptimiser
from ..operations.scenario import Scenario, set_up
from ..reading.figures import INLINE, Figures
from ..vessel.mean_loads import MeanLoads

COMPARED = ("fuel", "power", "power_fixed_pitch")
BASELINE = "least_squares"
DIRECTIONS = np.radians(np.arange(0, 360, 10))
WINDS = np.arange(0.0, 101.0, 1.0)
LIGHT_WIND = 10.0
OCEANS = ("north_atlantic", "north_pacific")


@dataclass
class Polar:
    """Fuel rates by objective, direction and wind; NaN where some objective cannot hold."""

    fuel: dict[str, Array]
    optima: list[dict[str, Optimum]]
    """At each point that is held."""

    @property
    def held(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(self.fuel[BASELINE]))

    def saving(self, objective: str, against: str = BASELINE) -> Array:
        return 1 - self.fuel[objective] / self.fuel[against]

    def mean_savings(self, against: str = BASELINE, up_to: float = np.inf) -> dict[str, float]:
        """Every direction and every wind `up_to` a speed counts alike, as in the paper."""
        counted = self.held & (up_to >= WINDS)
        return {k: float(self.saving(k, against)[counted].mean()) for k in COMPARED}

    def largest_savings(self) -> dict[str, float]:
        return {k: float(self.saving(k)[self.held].max()) for k in COMPARED}


class SeaStateSavings(Figures):
    """With every direction alike. The savings are None if the ship holds in none of them."""

    sea_state: int
    significant_height_m: float
    wind_m_s: float
    probability: float
    share_of_directions_held: float
    savings: dict[str, float | None] = field(metadata=INLINE)


class OceanSavings(Figures):
    share_of_time_held: float
    savings: dict[str, float | None] = field(metadata=INLINE)
    by_sea_state: list[SeaStateSavings]


class Savings:
    """Wind, waves and current all come from one direction, as in a capability plot."""

    def __init__(self, scenario: Scenario, also: Iterable[str] = ()) -> None:
        """`also` names objectives to work out beside the baseline and those that are compared."""
        setup, document, _ = set_up(scenario)
        self.setup = setup.by_data_sheets()
        with document.locating():
            ship = self.setup.ship
            if not (ship and ship.hull):
                raise InputError("the study needs a ship with a hull", "name another scenario")
            self.optimisers = {
                objective: ShipOptimiser(self.setup, objective)
                for objective in (BASELINE, *COMPARED, *also)
            }
            self.loads = MeanLoads(self.setup.builder(), ship)

    def fuel_rates(self, load: Array) -> dict[str, float] | None:
        """By objective, to hold against a load; None if one of them cannot."""
        optima = self._optima(load)
        return {k: optimum.fuel_rate for k, optimum in optima.items()} if optima else None

    def _optima(self, load: Array) -> dict[str, Optimum] | None:
        optima = {}
        for objective, optimiser in self.optimisers.items():
            optimum = optimiser.solve(-load)
            if not optimum.allocation.feasible:
                return None
            optima[objective] = optimum
        return optima

    def outside_series(self, polar: Polar) -> dict[str, OutsideSeries | None]:
        """By objective, how much of its mean saving rests on a propeller outside its series."""
        base, found = self._workings(polar, BASELINE), {}
        for objective in COMPARED:
            saved = np.abs(polar.saving(objective)[polar.held]).tolist()
            pitches = map(pitches_outside, base, self._workings(polar, objective))
            outside = {k: own for k, own in enumerate(pitches) if own}
            found[objective] = resting_outside(dict(enumerate(saved)), outside, [])
        return found

    def _workings(self, polar: Polar, objective: str) -> list[list[Working]]:
        """At each point that is held, those of each propeller."""
        optimiser, columns = self.optimisers[objective], []
        setpoints = np.array([optimiser.setpoints(optima[objective]) for optima in polar.optima])
        for unit, (speed, pitch, _) in zip(
            optimiser.units, setpoints.transpose(1, 2, 0), strict=True
        ):
            power = speed * unit.propeller.loads(speed, pitch)[1]
            outside = unit.propeller.outside_curves(speed, pitch, 0.0)
            columns.append(list(map(Working, power.tolist(), pitch.tolist(), outside)))
        return [list(row) for row in zip(*columns, strict=True)]

    def load(self, sea: Sea, wind: float, direction: float) -> Array:
        waves = sea.significant_height, sea.peak_period
        return self.loads(wind, *waves, sea.current_speed, (direction, direction, direction))

    def polar(self, sea: Sea) -> Polar:
        fuel = {k: np.full((len(DIRECTIONS), len(WINDS)), np.nan) for k in self.optimisers}
        held = []
        for i, direction in enumerate(DIRECTIONS):
            for j, wind in enumerate(WINDS):
                if (optima := self._optima(self.load(sea, wind, direction))) is None:
                    break
                held.append(optima)
                for objective, optimum in optima.items():
                    fuel[objective][i, j] = optimum.fuel_rate
        polar = Polar(fuel, held)
        if not polar.held.any():
            raise InputError(
                "the ship cannot hold station in this sea", "lower the waves or the current"
            )
        if fuel[BASELINE][polar.held].min() <= 0:
            raise InputError(
                "the ship burns no fuel on station, so there is none to save",
                "name a ship with a genset or a main engine in service",
                ("scenario",),
            )
        return polar

    def limiting_wind(self, sea: Sea, direction: float) -> float | None:
        """Return the most wind that least fuel holds, or None if waves and current are too much."""

        def holds(wind: float) -> bool:
            load = self.load(sea, wind, direction)
            return self.optimisers["fuel"].solve(-load).allocation.feasible

        lost = next((k for k, wind in enumerate(WINDS) if not holds(wind)), None)
        if not lost:
            return float(WINDS[-1]) if lost is None else None
        low, high = WINDS[lost - 1 : lost + 1].tolist()
        while high - low > 0.01:
            middle = (low + high) / 2
            low, high = (middle, high) if holds(middle) else (low, middle)
        return float(low)

    def over_sea_states(self, ocean: str, current: float) -> OceanSavings:
        """Weighted by probability, with every direction alike, over what the ship can hold."""
        table = sheet(f"sea_states_{ocean}")
        winds = convert(table["wind_knots"], "kn", "m/s") * (10 / 19.5) ** (1 / 7)
        chances = table["probability_percent"] / table["probability_percent"].sum()
        totals, states = dict.fromkeys(self.optimisers, 0.0), []
        for number, wind, height, period, chance in zip(
            table["sea_state"], winds, table["height_m"], table["period_s"], chances, strict=True
        ):
            loads = (self.loads(wind, height, period, current, (x, x, x)) for x in DIRECTIONS)
            held = [rates for load in loads if (rates := self.fuel_rates(load))]
            burnt = {k: sum(rates[k] for rates in held) for k in totals}
            totals = {k: total + chance * burnt[k] for k, total in totals.items()}
            states.append(
                SeaStateSavings(
                    sea_state=int(number),
                    significant_height_m=float(height),
                    wind_m_s=float(wind),
                    probability=float(chance),
                    share_of_directions_held=len(held) / len(DIRECTIONS),
                    savings=_saved(burnt),
                )
            )
        return OceanSavings(
            share_of_time_held=sum(x.probability * x.share_of_directions_held for x in states),
            savings=_saved(totals),
            by_sea_state=states,
        )


def _saved(fuel: Mapping[str, float]) -> dict[str, float | None]:
    return {k: float(1 - fuel[k] / fuel[BASELINE]) if fuel[BASELINE] else None for k in COMPARED}
