"""Heat and electric power from exhaust gas, with a boiler for the heat that it lacks."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..constants import ISO_TEMPERATURE
from ..contract import Accumulated, Input, InputError, Output, Parameter, State, Variables
from ..contract.maths import Value, clip, maximum, minimum
from .gas import Gas, fuel_share
from .second_fuel import ChangingBurner

_HOTTEST = 3000.0
_BOILER_NOX = 0.15e-9
"""In kg for each joule of fuel: after the Fourth IMO GHG Study (2020), unconfirmed."""


class SteadyRecovery(NamedTuple):
    available_power: Any
    boiler_fuel_rate: Any
    exhaust_exergy: Any
    available_exergy: Any


class _Split(NamedTuple):
    exhaust_exergy: Value
    heating_exergy: Value
    """What the gas gives up while it heats."""
    recovered_heat: Value
    boiler_heat: Value
    boiler_fuel_rate: Value


class WasteHeatRecovery(ChangingBurner):
    """An exhaust boiler that meets the heat demand first, and makes power from the exergy left.

        X(T) = m [h(T) − h(T_low) − T_0 (s(T) − s(T_low))]
        Q = min(Q_demand, m [h(T_exhaust) − h(T_low)]) = m [h(T_heat) − h(T_low)]
        τ dx/dt = X(T_exhaust) − X(T_heat) − x,    P = min(η x, P_rated)

    The heating Q takes the cold end of the gas, and an auxiliary boiler gives the rest of the
    demand. The power cycle is known only by its exergy efficiency η, as in the tanker study of
    Baldi and others. Power that is not drawn is dumped. The exergy totals close with τ x.
    """

    loss_group = "heat recovery"

    ambient_temperature = Parameter(
        "K", "T_0", default=ISO_TEMPERATURE, at_least=200, basis="ISO 3046"
    )
    lowest_exhaust_temperature = Parameter(
        "K", "T_low", default=423.15, below=1000, basis="usual, against acid condensation"
    )
    heating_temperature = Parameter(
        "K", "At which heat is delivered; it only divides the exergy account", default=None,
        basis="assumed: 20 K below T_low, and at least T_0",
    )  # fmt: skip
    exergy_efficiency = Parameter(
        "1", "η; 0 for an economiser alone", default=0.3, at_least=0, at_most=1,
        basis="assumed: a single-pressure steam cycle",
    )  # fmt: skip
    rated_power = Parameter("W", "The most electric power", default=None, above=0)
    thermal_lag = Parameter("s", "τ", default=300.0, above=0, basis="assumed")
    boiler_efficiency = Parameter(
        "1", "Of the auxiliary boiler", default=0.85, above=0, at_most=1, basis="assumed"
    )

    exhaust_flow = Input("kg/s", "m", default=0, at_least=0)
    exhaust_temperature = Input("K", "After the turbines", default=ISO_TEMPERATURE, above=0)
    air_excess_ratio = Input("1", "Of the exhaust", default=2.5, at_least=1)
    heat_demand = Input("W", "Heat wanted on board", default=0, at_least=0)
    power_drawn = Input("W", "Electric power taken", default=0, at_least=0)

    lagged_exergy = State("W", "x", scale=1e5)
    exhaust_exergy = Output("W", "Exergy of the exhaust, down to T_low")
    available_exergy = Output("W", "What the heating leaves of it")
    recovered_heat = Output("W", "Heating by the exhaust")
    boiler_heat = Output("W", "Heating by the auxiliary boiler")
    available_power = Output("W", "Electric power that may be drawn")
    exergy_stored = Output("J", "τ x")
    exergy_in = Accumulated("J", "Exergy brought by the exhaust")
    exergy_to_heat = Accumulated("J", "Exergy of the recovered heat")
    exergy_to_power = Accumulated("J", "Electric energy drawn")
    exergy_destroyed = Accumulated("J", "Exergy lost in heating and in the power cycle")
    exergy_unused = Accumulated("J", "Exergy dumped")

    def prepare(self) -> None:
        super().prepare()
        own, *others = (replace(x, nox=_BOILER_NOX * x.fuel.heating_value) for x in self.burnings)
        self.burning, self.further = own, dict(zip(self.further, others, strict=True))
        ambient, lowest = self.ambient_temperature, self.lowest_exhaust_temperature
        if lowest < ambient:
            raise InputError(
                "is below the ambient temperature", "raise it", ("lowest_exhaust_temperature",)
            )
        if self.heating_temperature is None:
            self.heating_temperature = max(lowest - 20, ambient)
        if not ambient <= self.heating_temperature <= lowest:
            raise InputError(
                "is not between the ambient and the lowest exhaust temperature",
                "change it, or raise lowest_exhaust_temperature",
                ("heating_temperature",),
            )

    def steady(
        self, flow: Any, temperature: Any, air_excess_ratio: Any, heat_demand: Any
    ) -> SteadyRecovery:
        """What the equations settle at, on NumPy arrays."""
        split = _split(self, flow, temperature, air_excess_ratio, heat_demand)
        left = split.exhaust_exergy - split.heating_exergy
        return SteadyRecovery(
            self._power(self, left), split.boiler_fuel_rate, split.exhaust_exergy, left
        )

    def _power(self, v: Any, exergy: Value) -> Value:
        power = v.exergy_efficiency * maximum(exergy, 0.0)
        return power if self.rated_power is None else minimum(power, v.rated_power)

    def equations(self, v: Variables) -> None:
        split = _split(v, v.exhaust_flow, v.exhaust_temperature, v.air_excess_ratio, v.heat_demand)
        v.exhaust_exergy = split.exhaust_exergy
        v.available_exergy = split.exhaust_exergy - split.heating_exergy
        v.recovered_heat, v.boiler_heat = split.recovered_heat, split.boiler_heat
        v.rate.lagged_exergy = (v.available_exergy - v.lagged_exergy) / v.thermal_lag
        v.available_power = self._power(v, v.lagged_exergy)
        v.watch(
            v.power_drawn > 1.001 * v.available_power + 1, "more power was drawn than it could give"
        )

        v.exergy_stored = v.thermal_lag * v.lagged_exergy
        to_heat = v.recovered_heat * (1 - v.ambient_temperature / v.heating_temperature)
        to_cycle = v.power_drawn / maximum(v.exergy_efficiency, 1e-9)
        v.rate.exergy_in, v.rate.exergy_to_heat = v.exhaust_exergy, to_heat
        v.rate.exergy_to_power, v.rate.exergy_unused = v.power_drawn, v.lagged_exergy - to_cycle
        in_cycle = (1 - v.exergy_efficiency) * to_cycle
        v.rate.exergy_destroyed = split.heating_exergy - to_heat + in_cycle

        # The engines have counted their exhaust as lost, so only what is won back enters here.
        fuel = self.burn(v, split.boiler_fuel_rate)
        v.account(
            into={"exhaust heat": v.recovered_heat + v.power_drawn, "fuel": fuel},
            out={"heating": v.recovered_heat + v.boiler_heat, "power_drawn": v.power_drawn},
            lost=(1 - v.boiler_efficiency) * fuel,
        )


def _split(v: Any, flow: Value, temperature: Value, ratio: Value, demand: Value) -> _Split:
    gas, lowest = Gas(fuel_share(ratio)), v.lowest_exhaust_temperature
    flow, demand = maximum(flow, 0.0), maximum(demand, 0.0)
    hot = clip(temperature, lowest, _HOTTEST)
    enthalpy, entropy = gas.enthalpy(lowest), gas.entropy(lowest)
    drop = gas.enthalpy(hot) - enthalpy
    recovered = minimum(demand, flow * drop)
    taken = recovered / maximum(flow, 1e-9)
    # Along the chord of h(T), which is exact at both ends; then ds = dh / T for what that misses.
    near = lowest + (hot - lowest) * taken / maximum(drop, 1e-3)
    missed = taken - (gas.enthalpy(near) - enthalpy)
    heating = taken - v.ambient_temperature * (gas.entropy(near) - entropy + missed / near)
    whole = drop - v.ambient_temperature * (gas.entropy(hot) - entropy)
    boiler = demand - recovered
    fuel_rate = boiler / (v.boiler_efficiency * v.heating_value)
    return _Split(flow * whole, flow * heating, recovered, boiler, fuel_rate)
