"""What all that burns fuel has in common."""

from ..contract import Accumulated, Component, InputError, Output, Parameter, Variables
from ..contract.maths import Value
from ..data import sheet

GAS_OIL = 42.7e6
"""Its lower heating value, to which makers refer their fuel figures."""
GAS_OIL_CO2 = 3.206
"""What a unit mass of it emits."""
GRAMS_PER_KWH = 1 / 3.6e9
MOST_EFFICIENCY = 0.58
"""No diesel engine turns more of its fuel's heat into work; the best two-strokes reach 55 %."""
OTHER_FUEL = "other"
_SAME_FUEL = 0.05
"""How far a heating value may lie from that of a listed fuel, to be taken for it."""


class FuelBurner(Component, listed=False):
    """A fuel, and the totals of what is burnt."""

    heating_value = Parameter(
        "J/kg", "Lower heating value", default=GAS_OIL, above=0, basis="gas oil, IMO MEPC.364(79)"
    )
    co2_factor = Parameter(
        "1", "CO2 per mass of fuel", default=GAS_OIL_CO2, at_least=0,
        basis="that of the fuel in IMO MEPC.364(79) with the nearest heating value",
    )  # fmt: skip

    fuel_rate = Output("kg/s", "Fuel flow")
    fuel_used = Accumulated("kg", "Fuel burnt")
    co2_emitted = Accumulated("kg", "Carbon dioxide emitted")

    def prepare(self) -> None:
        if "heating_value" not in self.given or "co2_factor" in self.given:
            return
        fuels = sheet("fuels")
        gaps = abs(self.heating_value / 1e6 / fuels["heating_value"] - 1)
        if gaps.min() > _SAME_FUEL:
            raise InputError(
                f"{self.heating_value / 1e6:.4g} MJ/kg is the heating value of no fuel whose "
                "carbon is known",
                "check its unit, or give the fuel's co2_factor too",
                ("heating_value",),
            )
        nearest = int(gaps.argmin())
        self.co2_factor = float(fuels["co2_factor"][nearest])
        self.approximations.append(
            f"CO2 factor {self.co2_factor:g}, as the heating value is near that of "
            f"{fuels['fuel'][nearest]} (IMO MEPC.364(79))"
        )

    @property
    def fuel_type(self) -> str:
        """The key of the listed fuel that has its heating value and its carbon, if one has."""
        fuels = sheet("fuels")
        gaps = abs(self.heating_value / 1e6 / fuels["heating_value"] - 1)
        gaps += abs(self.co2_factor - fuels["co2_factor"]) / GAS_OIL_CO2
        return str(fuels["key"][int(gaps.argmin())]) if gaps.min() <= _SAME_FUEL else OTHER_FUEL

    def burn(self, v: Variables, fuel_rate: Value) -> Value:
        """Set the fuel's signals, and return its heat."""
        v.fuel_rate = fuel_rate
        v.rate.fuel_used, v.rate.co2_emitted = v.fuel_rate, v.co2_factor * v.fuel_rate
        return v.heating_value * v.fuel_rate

    def check_consumption(self, key: str, load: Value, sfoc: Value) -> None:
        if load.min() <= 0:
            raise InputError("has a point at no load", "start above 0 %", (key,))
        self.check_efficiency(key, 1 / (sfoc.min() * self.heating_value))

    def check_efficiency(self, key: str, efficiency: float, where: str = "") -> None:
        if efficiency <= MOST_EFFICIENCY:
            return
        remedy = "check its points and their unit, usually g/kWh"
        if self.heating_value < (1 - _SAME_FUEL) * GAS_OIL:
            remedy = (
                "give it for this fuel: multiply figures for gas oil by "
                f"{GAS_OIL / self.heating_value:.3f}, or leave the curve out"
            )
        raise InputError(
            f"with a fuel of {self.heating_value / 1e6:.4g} MJ/kg, the engine would have an "
            f"efficiency of {100 * efficiency:.1f} %{where}, and none passes "
            f"{100 * MOST_EFFICIENCY:.0f} %",
            remedy,
            (key,),
        )
