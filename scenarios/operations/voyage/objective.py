"""What a plan makes least: the fuel's energy, its CO2, its whole warming, or the cost."""

from functools import cache

from ....components.contract import InputError
from ....components.engines.fuel import GAS_OIL, GAS_OIL_CO2
from ....components.engines.fuel_types import Burning, listed_fuel
from ....solvers.graph.system import System
from ...vessel.steady.weights import FUEL_WEIGHTS, Weights, at_least_its_heat
from ..eu_rules import allowances, well_to_wake
from ..terms import FuelPrices
from .schema import Voyage


def weights_of(voyage: Voyage, system: System) -> Weights:
    if voyage.objective == "cost":
        return _money(voyage, system)
    if voyage.objective == "well_to_wake":
        typical = well_to_wake(Burning(listed_fuel("mgo")))
        return Weights(at_least_its_heat(well_to_wake, typical), typical)
    return FUEL_WEIGHTS[voyage.objective]


def _money(voyage: Voyage, system: System) -> Weights:
    prices = voyage.prices
    if not (prices and any((fuels := FuelPrices.of(prices, system)).by_name.values())):
        remedy = "add `prices.fuel_per_t`"
        raise InputError("needs the fuel's price", remedy, ("voyage", "objective"))
    co2, main = prices.co2_per_t / 1e3, fuels.main
    typical = fuels.per_kg(main) * GAS_OIL / main.heating_value or max(fuels.by_name.values())
    typical += co2 * GAS_OIL_CO2
    return Weights(
        at_least_its_heat(lambda x: fuels.per_kg(x.fuel) + co2 * x.fuel.co2_factor, typical),
        typical,
        in_eu=cache(lambda x: prices.allowance * allowances(x, voyage.year)),
        shore=prices.shore_per_kwh / 3.6e6,
        running=prices.running_per_h / 3600,
    )
