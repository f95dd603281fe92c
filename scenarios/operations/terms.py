"""The terms on which a ship works: its prices, its year, and where it is for the EU's rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from ...components.contract import Count, InputError, Parameter
from ...components.contract.errors import suggest
from ...components.contract.units import quantity
from ...components.engines.fuel_types import Fuel, listed_fuels
from ...solvers.graph.system import System
from ..reading.fields import Section, like, number, one_of, reader, under
from ..vessel.burners import burners, main_fuel

EU_SHARES = {"within": 1.0, "to_or_from": 0.5, "outside": 0.0}
"""The share that FuelEU and the ETS count, by where a voyage is."""
Price = Annotated[float, number("1", at_least=0)]
EuPlace = Annotated[str | None, one_of(*EU_SHARES)]


def _fuel_prices(given: Any) -> float | dict[str, float]:
    def price(value: object) -> float:
        return float(Parameter("1", at_least=0).checked(quantity(value, "1")))

    if not isinstance(given, dict):
        return price(given)
    found = {}
    for name, value in given.items():
        with under(name):
            found[name] = price(value)
    return found


class Prices(Section):
    """Prices, as plain numbers. They stand in the `voyage`, or at the top of a scenario without
    one.
    """

    currency: str = ""
    """The name that is printed beside costs."""
    fuel_per_t: Annotated[Any, reader(_fuel_prices)] = 0.0
    """The price of a tonne of each fuel that the ship can burn, like `{lng: 650, mgo: 720}`. One
    number is the price of the fuel on which most of the power runs. Any other fuel then costs as
    much for the same heat, and a notice says so.
    """
    co2_per_t: Price = 0.0
    """The price of a tonne of CO2, wherever it is emitted."""
    allowance: Price = 0.0
    """The price of one allowance of the EU's emissions trading system."""
    shore_per_kwh: Price = 0.0
    """The price of shore power."""
    running_per_h: Price = 0.0
    """The price of an hour of each engine."""
    euro: Annotated[float | None, number("1", at_least=0)] = None
    """What a euro of the FuelEU penalty costs. It is 1 where the `currency` is `EUR`. With neither,
    the cost leaves the penalty out and says so.
    """

    @property
    def per_euro(self) -> float | None:
        """What a euro of the FuelEU penalty costs in this currency, if that is known."""
        in_euros = self.currency.upper() in ("EUR", "EURO", "€")
        return 1.0 if self.euro is None and in_euros else self.euro


class Terms(Section):
    """These keys stand in a voyage; or at the top of a scenario that has none."""

    prices: Prices | None = None
    year: Annotated[int, like(Count(at_least=2019))] = 2026
    """The year of the EU's rules, and of the required CII."""
    eu: EuPlace = None
    """Where the ship is for the EU's rules. `within` counts all of a voyage between two ports of
    the EU, or of a stay in one. `to_or_from` counts half, and `outside` nothing. Without it, only
    the FuelEU intensity is given.
    """
    years_in_deficit: Annotated[int, like(Count(at_least=1))] = 1
    """For how many years running the ship has had a FuelEU deficit. Each further one adds 10 % to
    the penalty.
    """


@dataclass(frozen=True)
class FuelPrices:
    """What each fuel costs. One price alone is that of the ship's main fuel."""

    by_name: dict[str, float]
    """For a kg."""
    main: Fuel

    @classmethod
    def of(cls, prices: Prices, system: System) -> "FuelPrices":
        main, given = main_fuel(system), prices.fuel_per_t
        by_name = given if isinstance(given, dict) else {main.name: given}
        return cls({name: price / 1e3 for name, price in by_name.items()}, main)

    def per_kg(self, fuel: Fuel) -> float:
        """A fuel with no price costs as much as the main fuel, for the same heat."""
        usual = self.by_name.get(self.main.name, 0.0) * fuel.heating_value / self.main.heating_value
        return self.by_name.get(fuel.name, usual)

    def notices(self, burnt: Iterable[Fuel]) -> list[str]:
        guessed = {x.name: self.per_kg(x) for x in burnt if x.name not in self.by_name}
        return [
            f"{name} is priced at {1e3 * price:,.0f} a tonne, as {self.main.name} of the same "
            "heat; `fuel_per_t` takes a price for each fuel"
            for name, price in guessed.items()
            if price
        ]


def check_prices(prices: Prices | None, system: System, own_fuels: Iterable[str]) -> None:
    """Refuse a list of prices that names no fuel, or that lacks one which the ship can burn."""
    if not (prices and isinstance(given := prices.fuel_per_t, dict)):
        return
    burnt = dict.fromkeys(x.fuel.name for own in burners(system).values() for x in own.burnings)
    known = {**burnt, **dict.fromkeys(own_fuels), **listed_fuels()}
    with under("prices", "fuel_per_t"):
        for name in (name for name in given if name not in known):
            raise InputError(f"there is no fuel '{name}'", suggest(name, known), (name,))
        if missing := [name for name in burnt if name not in given]:
            cause = f"has no price for {' or '.join(missing)}, which the ship can burn"
            raise InputError(cause, "add it")
