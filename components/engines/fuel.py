"""What all that burns fuel has in common."""

from ..contract import Accumulated, Component, InputError, Output, Parameter, Variables
from ..contract.maths import Value

GAS_OIL = 42.7e6
"""Its lower heating value, to which makers refer their fuel figures."""
GAS_OIL_CO2 = 3.206
"""What a unit mass of it emits."""
GRAMS_PER_KWH = 1 / 3.6e9
MAN_SFOC = {x: sfoc * GRAMS_PER_KWH for x, sfoc in
            {0.25: 210, 0.5: 197, 0.75: 190, 0.85: 183, 1.0: 186}.items()}  # fmt: skip
"""The L32/40 at constant speed, by load: MAN 32/40 IMO Tier III project guide, 2016."""


class FuelBurner(Component, listed=False):
    """A fuel, and the totals of what is burnt."""

    heating_value = Parameter(
        "J/kg", "Lower heating value", default=GAS_OIL, above=0, basis="gas oil, IMO MEPC.364(79)"
    )
    co2_factor = Parameter(
        "1", "CO2 per mass of fuel", default=GAS_OIL_CO2, at_least=0,
        basis="gas oil, IMO MEPC.364(79)",
    )  # fmt: skip

    fuel_rate = Output("kg/s", "Fuel flow")
    fuel_used = Accumulated("kg", "Fuel burnt")
    co2_emitted = Accumulated("kg", "Carbon dioxide emitted")

    def burn(self, v: Variables, fuel_rate: Value) -> Value:
        """Set the fuel's signals, and return its heat."""
        v.fuel_rate = fuel_rate
        v.rate.fuel_used, v.rate.co2_emitted = v.fuel_rate, v.co2_factor * v.fuel_rate
        return v.heating_value * v.fuel_rate

    def check_consumption(self, key: str, load: Value, sfoc: Value) -> None:
        if load.min() <= 0:
            raise InputError("has a point at no load", "start above 0 %", (key,))
        if sfoc.min() * self.heating_value <= 1:
            raise InputError(
                "would give more work than the fuel holds", "check its unit, usually g/kWh", (key,)
            )
