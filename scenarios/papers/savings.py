"""What each objective saves against least thrust, in steady weather."""

from dataclasses import dataclass, field

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import convert
from ...components.data import sheet
from ...solvers.graph.model import Array
from ..analyses.studies.schema import Sea
from ..analyses.studies.ship_optimiser import ShipOptimiser
from ..operations.scenario import Scenario, set_up
from ..reading.figures import INLINE, Figures
from ..vessel.mean_loads import MeanLoads

COMPARED = ("fuel", "power", "power_fixed_pitch")
DIRECTIONS = np.radians(np.arange(0, 360, 10))
WINDS = np.arange(0.0, 101.0, 1.0)
OCEANS = ("north_atlantic", "north_pacific")


@dataclass
class Polar:
    """Fuel rates by objective, direction and wind; NaN where some objective cannot hold."""

    fuel: dict[str, Array]

    def saving(self, objective: str, against: str = "thrust") -> Array:
        return 1 - self.fuel[objective] / self.fuel[against]

    def mean_savings(self, against: str = "thrust") -> dict[str, float]:
        if np.isnan(self.fuel["thrust"]).all():
            raise InputError(
                "the ship cannot hold station in this sea", "lower the waves or the current"
            )
        return {
            objective: float(np.nanmean(self.saving(objective, against))) for objective in COMPARED
        }


class OceanSavings(Figures):
    share_of_time_held: float
    savings: dict[str, float | None] = field(metadata=INLINE)


class Savings:
    """Wind, waves and current all come from one direction, as in a capability plot."""

    def __init__(self, scenario: Scenario) -> None:
        setup, document, _ = set_up(scenario)
        self.setup = setup.by_data_sheets()
        with document.locating():
            ship = self.setup.ship
            if not (ship and ship.hull):
                raise InputError("the study needs a ship with a hull", "name another scenario")
            self.optimisers: dict[str, ShipOptimiser] = {}
            for objective in (*COMPARED, "thrust"):
                self.optimisers[objective] = ShipOptimiser(self.setup, objective)
            self.loads = MeanLoads(self.setup.builder(), ship)

    def fuel_rates(self, load: Array) -> dict[str, float] | None:
        """By objective, to hold against a load; None if one of them cannot."""
        rates = {}
        for objective, optimiser in self.optimisers.items():
            optimum = optimiser.solve(-load)
            if not optimum.allocation.feasible:
                return None
            rates[objective] = optimum.fuel_rate
        return rates

    def load(self, sea: Sea, wind: float, direction: float) -> Array:
        waves = sea.significant_height, sea.peak_period
        return self.loads(wind, *waves, sea.current_speed, (direction, direction, direction))

    def polar(self, sea: Sea) -> Polar:
        fuel = {k: np.full((len(DIRECTIONS), len(WINDS)), np.nan) for k in self.optimisers}
        for i, direction in enumerate(DIRECTIONS):
            for j, wind in enumerate(WINDS):
                if (rates := self.fuel_rates(self.load(sea, wind, direction))) is None:
                    break
                for objective, rate in rates.items():
                    fuel[objective][i, j] = rate
        return Polar(fuel)

    def over_sea_states(self, ocean: str, current: float) -> OceanSavings:
        """Weighted by probability, with every direction alike, over what the ship can hold."""
        table = sheet(f"sea_states_{ocean}")
        winds = convert(table["wind_knots"], "kn", "m/s") * (10 / 19.5) ** (1 / 7)
        weights = (
            table["probability_percent"] / table["probability_percent"].sum() / len(DIRECTIONS)
        )
        totals, held = dict.fromkeys(self.optimisers, 0.0), 0.0
        for wind, height, period, weight in zip(
            winds, table["height_m"], table["period_s"], weights, strict=True
        ):
            for direction in DIRECTIONS:
                if rates := self.fuel_rates(
                    self.loads(wind, height, period, current, (direction,) * 3)
                ):
                    held += weight
                    totals = {k: total + weight * rates[k] for k, total in totals.items()}
        savings = {k: float(1 - totals[k] / totals["thrust"]) if held else None for k in COMPARED}
        return OceanSavings(share_of_time_held=float(held), savings=savings)
