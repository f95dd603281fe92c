"""What all that burns fuel has in common."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..contract import Accumulated, Component, InputError, Output, Parameter, Variables
from ..contract.maths import Value
from .fuel_types import (
    SAME_FUEL,
    Burning,
    Consumption,
    Fuel,
    FuelChoice,
    fuel_like,
    named_fuel,
    other_fuel,
)

GAS_OIL = 42.7e6
"""Its lower heating value, to which makers refer their fuel figures."""
GAS_OIL_CO2 = 3.206
"""What a unit mass of it emits."""
GRAMS_PER_KWH = 1 / 3.6e9
MOST_EFFICIENCY = 0.58
"""No diesel engine turns more of its fuel's heat into work; the best two-strokes reach 55 %."""


class FuelBurner(Component, listed=False):
    """A fuel, and the totals of what is burnt."""

    fuel = FuelChoice("The name of its fuel", basis="that which has its heating value")
    heating_value = Parameter(
        "J/kg", "Lower heating value", default=GAS_OIL, above=0, basis="gas oil's, or its fuel's"
    )
    co2_factor = Parameter(
        "1", "CO2 per mass of fuel", default=GAS_OIL_CO2, at_least=0,
        basis="gas oil's, or its fuel's",
    )  # fmt: skip

    fuel_rate = Output("kg/s", "Fuel flow")
    fuel_used = Accumulated("kg", "Fuel burnt")
    co2_emitted = Accumulated("kg", "Carbon dioxide emitted")

    def prepare(self) -> None:
        own = {k: self.values[k] for k in ("heating_value", "co2_factor") if k in self.given}
        fuel = named_fuel(self.fuel) if self.fuel else self._fuel_by_figures()
        self.fuel = fuel = replace(fuel, **own)
        self.heating_value, self.co2_factor = fuel.heating_value, fuel.co2_factor
        self.burning = Burning(fuel)

    def _fuel_by_figures(self) -> Fuel:
        heat, carbon = self.heating_value, self.co2_factor
        if "heating_value" not in self.given or "co2_factor" in self.given:
            like = fuel_like(heat, carbon) or other_fuel(heat, carbon)
            return replace(like, heating_value=heat, co2_factor=carbon)
        if not (nearest := fuel_like(heat, None)):
            raise InputError(
                f"{heat / 1e6:.4g} MJ/kg is the heating value of no fuel whose carbon is known",
                "check its unit; or name the `fuel`, or give the fuel's co2_factor too",
                ("heating_value",),
            )
        self.approximations.append(
            f"taken to burn {nearest.name}, with a CO2 factor of {nearest.co2_factor:g}, as its "
            "heating value is near that fuel's (IMO MEPC.364(79)); `fuel` names another"
        )
        return nearest

    @property
    def burnings(self) -> tuple[Burning, ...]:
        """Each way in which it can burn a fuel, its own first."""
        return (self.burning,)

    @property
    def orders(self) -> tuple[str, ...]:
        """The names of the fuels to which it can be ordered, its own first."""
        return (self.burning.fuel.name,)

    def consumption(self, fuel_rate: Any, ordered: str = "") -> Consumption:
        """Return the steady flow of each fuel, for the heat of this flow of its own fuel.

        It changes to the `ordered` fuel if it can.
        """
        return Consumption({self.burning: fuel_rate})

    def used(self, totals: Mapping[str, float]) -> Consumption:
        """Return the mass of each fuel, from its own totals by name."""
        return Consumption({self.burning: totals["fuel_used"]})

    def burn(self, v: Variables, fuel_rate: Value) -> Value:
        """Set the fuel's signals for the heat of this flow of its own fuel, and return the heat."""
        v.fuel_rate = fuel_rate
        v.rate.fuel_used, v.rate.co2_emitted = v.fuel_rate, v.co2_factor * v.fuel_rate
        return v.heating_value * v.fuel_rate

    def check_consumption(self, key: str, load: Value, sfoc: Value) -> None:
        if load.min() <= 0:
            raise InputError("has a point at no load", "start above 0 %", (key,))
        self.check_efficiency(key, 1 / (sfoc.min() * self.heating_value))

    def check_efficiency(
        self, key: str, efficiency: float, where: str = "", heating_value: float = 0.0
    ) -> None:
        """Refuse more than any engine reaches, on its own fuel or on one of this heating value."""
        if efficiency <= MOST_EFFICIENCY:
            return
        heat = heating_value or self.heating_value
        remedy = "check its points and their unit, usually g/kWh"
        if heat < (1 - SAME_FUEL) * GAS_OIL:
            remedy = (
                "give it for this fuel: multiply figures for gas oil by "
                f"{GAS_OIL / heat:.3f}, or leave the curve out"
            )
        raise InputError(
            f"with a fuel of {heat / 1e6:.4g} MJ/kg, the engine would have an "
            f"efficiency of {100 * efficiency:.1f} %{where}, and none passes "
            f"{100 * MOST_EFFICIENCY:.0f} %",
            remedy,
            (key,),
        )
