"""What the steady plant makes least. Unlike fuels are never added by mass."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from ....components.engines.fuel import GAS_OIL, GAS_OIL_CO2
from ....components.engines.fuel_types import Burning, Consumption

PerKg = Callable[[Burning], float]
_LEAST_WEIGHT = 0.01


def as_gas_oil(burning: Burning) -> float:
    """Return the mass of gas oil that has the heat of a kg of this fuel."""
    return burning.fuel.heating_value / GAS_OIL


def at_least_its_heat(weight: PerKg, gas_oil: float) -> PerKg:
    """Return the weight, raised so that a fuel that is free or has no carbon is not wasted."""
    return cache(lambda x: max(weight(x), _LEAST_WEIGHT * gas_oil * as_gas_oil(x)))


@dataclass(frozen=True)
class Weights:
    """So much for each kg of each fuel, each joule from ashore and each second that one runs."""

    fuel: PerKg = as_gas_oil
    gas_oil: float = 1.0
    """The usual weight of the heat of a kg of gas oil, by which costs are scaled."""
    in_eu: PerKg | None = None
    """More for each kg that the EU counts."""
    shore: float = 0.0
    running: float = 0.0

    def burning(self, burnt: Consumption, eu_share: float = 0.0) -> Any:
        cost = sum(self.fuel(x) * rate for x, rate in burnt.items())
        if eu_share and self.in_eu:
            cost = cost + eu_share * sum(self.in_eu(x) * rate for x, rate in burnt.items())
        return cost


FUEL_WEIGHTS = {
    "fuel": Weights(),
    "co2": Weights(at_least_its_heat(lambda x: x.fuel.co2_factor, GAS_OIL_CO2), GAS_OIL_CO2),
}
"""By objective."""
