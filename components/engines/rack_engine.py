"""What every model of a diesel engine has: its rack, torque and limits, and its steady state."""

from typing import Any, NamedTuple

import numpy as np

from ..constants import ISO_TEMPERATURE
from ..contract import (
    Choice,
    Curve,
    Discrete,
    Input,
    InputError,
    Output,
    Parameter,
    State,
    Variables,
)
from ..contract.maths import Array, Value, clip, maximum, minimum
from .brake_torque import rack_for, torque_at
from .engine_class import CELSIUS, ENGINE_CLASSES, KG_PER_KWH, RPM, TWO_STROKE, class_by_rating
from .engine_fuels import EngineBurner
from .fuel import GAS_OIL, GRAMS_PER_KWH
from .gas import Gas, fuel_share
from .turbocharger import MEDIUM_SPEED

_BEYOND_THE_RACK = (
    "would have to be at {value:.0%} of the fuel for full load, but lies between nothing and the "
    "fuel stop",
    "run more sets or lower the load, or let an overload come by an event; note that isochronous "
    "sets take all the load that those with droop leave",
)
_LOAD_PER_BOOST = 1.1
BY_CLASS = "by the engine's class"


class Flows(NamedTuple):
    """What an engine burns and exhausts."""

    fuel_rate: Any
    exhaust_flow: Any
    exhaust_temperature: Any
    air_excess_ratio: Any


class RackEngine(EngineBurner, listed=False):
    """A diesel engine at a speed n over rated, with a fuel rack r.

        Q / Q_rated = (1 + f(1)) r − f(n)
        T_rack dr/dt = min(r_demand, r_stop, r_smoke) − r

    A model gives the `friction` of the drag f, its `fuel_stop`, its smoke limit and its `Flows`.
    What is left out follows from its class, which is kept as `typical`, its size and its fuel.
    """

    loss_group = "engines"
    friction: Any

    rated_power = Parameter("W", "Rated brake power", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    engine_class = Choice(
        tuple(ENGINE_CLASSES), "It gives the defaults, and follows from the rating", default=None
    )
    sfoc = Curve(
        "kg/J", "Shop test: specific fuel consumption by load", default=None, above=0,
        basis=f"{BY_CLASS}, size and fuel",
    )  # fmt: skip
    fuel_factor = Parameter(
        "1", "Its fuel in service, over that of its curve", default=1.0, at_least=0.8, at_most=1.5
    )
    test_exhaust_temperature = Curve(
        "K", "Shop test: temperature after the turbine by load", default=None, above=373.15,
        below=1100, basis=BY_CLASS,
    )  # fmt: skip
    test_air_flow = Curve(
        "kg/J", "Shop test: specific air consumption by load", default=None, above=0, basis=BY_CLASS
    )
    rack_lag = Parameter("s", "T_rack", default=0.1, above=0, basis="assumed")

    speed = Input("rad/s", "Shaft speed")
    rack_demand = Input("1", "Wanted fuel: 0 for none, 1 for rated torque")

    rack = State("1", "r", at_limit=_BEYOND_THE_RACK)
    balancing = Discrete("1", size=1)
    rack_limit = Output("1", "The most fuel that the air and the stop allow")
    torque = Output("N m", "Brake torque")
    power = Output("W", "Brake power")
    power_limit = Output("W", "The most torque now, as a power at rated speed")
    exhaust_flow = Output("kg/s", "Exhaust gas flow")
    exhaust_temperature = Output("K", "After the turbine")
    air_excess_ratio = Output("1", "Air over the air that the fuel needs, at most 100")

    def prepare(self) -> None:
        super().prepare()
        power, speed = self.rated_power, self.rated_speed
        self.typical = typical = ENGINE_CLASSES.get(self.engine_class) or class_by_rating(
            power, speed
        )
        if not self.engine_class:
            self.approximations.append(
                f"taken as a {typical.title} engine, for its {power / 1e3:,.0f} kW at "
                f"{speed / RPM:,.0f} rpm; `engine_class` states another"
            )
        if self.sfoc is None:
            loads = np.array(list(typical.sfoc))
            factor = typical.size_factor(power) * GAS_OIL / self.heating_value
            self.sfoc = np.column_stack([loads, factor * typical.gas_oil_sfoc(loads)])
        if self.sfoc[0, 0] > 0:
            self.sfoc = self.fit_fuels(self.sfoc, typical is TWO_STROKE, "sfoc" in self.given)
        self.check_consumption("sfoc", *self.sfoc.T)
        self.check_consumption("fuel_factor", self.sfoc[:, 0], self.fuel_factor * self.sfoc[:, 1])
        _, loads, air, temperature, _ = np.transpose(typical.air_side)
        if self.test_air_flow is None:
            self.test_air_flow = np.column_stack([loads, air * KG_PER_KWH])
        if self.test_exhaust_temperature is None:
            self.test_exhaust_temperature = np.column_stack(
                [loads, self.usual_exhaust_temperature(loads, temperature)]
            )

    def usual_exhaust_temperature(self, load: Array, celsius: Array) -> Any:
        """The class's, in kelvin. An engine that loses less heat has a cooler exhaust (assumed)."""
        own = np.interp(load, *self.sfoc.T) * self.heating_value - 1
        share = np.minimum(own / (self.typical.gas_oil_sfoc(load) * GAS_OIL - 1), 1)
        return ISO_TEMPERATURE + share * (celsius + CELSIUS - ISO_TEMPERATURE)

    def check_first_law(
        self,
        power: Array,
        fuel_rate: Array,
        flow: Array,
        temperature: Array,
        air_excess_ratio: Array,
    ) -> None:
        """Shop-test curves that disagree would let heat recovery make energy."""
        gas = Gas(fuel_share(air_excess_ratio))
        heat = gas.enthalpy(temperature) - gas.enthalpy(MEDIUM_SPEED.charge_temperature)
        share = np.max((power + flow * heat) / (fuel_rate * self.heating_value))
        if share > 1:
            raise InputError(
                f"its power and its exhaust would carry {100 * share:.0f} % of the fuel's heat",
                "give the fuel curve, test_air_flow and test_exhaust_temperature from one test",
            )

    def name_usual_fuel(self) -> None:
        if "sfoc" in self.given:
            return
        size, fuel = self.typical.size_factor(self.rated_power), GAS_OIL / self.heating_value
        self.approximations.append(
            f"fuel curve {_by_load(self.sfoc / [1, GRAMS_PER_KWH], 'g/kWh')} "
            f"({self.typical.fuel_source}"
            + f"; times {size:.3f} for its size, assumed" * (abs(size - 1) > 5e-4)
            + f"; times {fuel:.3f} for its fuel" * (abs(fuel - 1) > 5e-4)
            + "; with its pilot fuel" * bool(self.pilot)
            + ")"
        )

    def name_usual_exhaust(self) -> None:
        curves = {
            "test_exhaust_temperature": "exhaust "
            + _by_load(self.test_exhaust_temperature - [0, CELSIUS], "°C"),
            "test_air_flow": "air " + _by_load(self.test_air_flow / [1, KG_PER_KWH], "kg/kWh", 1),
        }
        if usual := [text for key, text in curves.items() if key not in self.given]:
            self.approximations.append(f"{'; '.join(usual)} ({self.typical.air_source})")

    def fuel_stop(self, v: Variables, n: Value) -> Value:
        """Return the most torque over rated, whatever the air."""
        raise NotImplementedError

    def steady_flows(self, n: Array, rack: Array) -> Flows:
        raise NotImplementedError

    def steady(self, speed: Any, torque: Any) -> Flows:
        """What the equations settle at, on NumPy arrays, whatever the limits."""
        n = np.maximum(speed / self.rated_speed, 0)
        share = torque * (self.rated_speed / self.rated_power)
        flows = self.steady_flows(n, np.maximum(rack_for(self.friction, n, share), 0))
        return flows._replace(fuel_rate=self.fuel_factor * flows.fuel_rate)

    def run(self, v: Variables, smoke: Value, at: Value, flows: Flows, gain: Value = 0) -> None:
        """Move the rack, and set every output.

        The `smoke` limit and the fuel stop are torques over rated, at the speed `at` over rated.
        `gain` is torque beyond the rack's.
        """
        n = v.speed / v.rated_speed
        # In balance the boost matches the load, so the search need not climb the smoke limit.
        v.at_balance(balancing=1)
        v.when(v.balancing, balancing=0)
        most = minimum(self.fuel_stop(v, n), smoke)
        most = self.gas_limit(v, most, torque_at(v.friction, at, v.rack))
        v.rack_limit, v.power_limit = rack_for(v.friction, at, most), most * v.rated_power
        v.rate.rack = (clip(v.rack_demand, 0, v.rack_limit) - v.rack) / v.rack_lag
        v.balance.rack = v.rack_demand - v.rack
        self.trip_on_overload(v, v.rack_demand - v.rack_limit, n)

        v.torque = v.rated_power / v.rated_speed * (torque_at(v.friction, n, v.rack) + gain)
        v.power = v.torque * v.speed
        fuel_rate, v.exhaust_flow, v.exhaust_temperature, v.air_excess_ratio = flows
        heat = self.burn(v, v.fuel_factor * fuel_rate)
        v.account(into={"fuel": heat}, out={"speed": v.power}, lost=heat - v.power)


class LaggedBoost(RackEngine, listed=False):
    """An engine whose turbocharger is one lag: T_turbo db/dt = x n − b, x_smoke = x_0 + 1.1 b."""

    unboosted_load = Parameter("1", "x_0", default=None, above=0, basis=BY_CLASS)
    turbo_lag = Parameter("s", "T_turbo", default=None, above=0, basis=BY_CLASS)

    boost = State("1", "b: the load that the charge air matches")

    def prepare(self) -> None:
        super().prepare()
        usual = []
        if self.turbo_lag is None:
            self.turbo_lag = self.typical.turbo_lag
            usual.append(f"turbocharger lag {self.turbo_lag:g} s")
        if self.unboosted_load is None:
            self.unboosted_load = self.typical.unboosted_load
            usual.append(f"smoke limit {100 * self.unboosted_load:.0f} % load with no boost")
        if usual:
            self.approximations.append(f"{' and '.join(usual)} (assumed for its class)")

    @staticmethod
    def smoke_limit(v: Variables, torque_share: Value, speed_share: Value) -> Value:
        """The most torque over rated that the air allows now."""
        v.rate.boost = (maximum(torque_share, 0) * speed_share - v.boost) / v.turbo_lag
        return v.unboosted_load + _LOAD_PER_BOOST * maximum(v.boost, v.balancing)

    def lasting_smoke_limit(self, torque_share: Value, speed_share: Value) -> Value:
        """The same, once the boost has caught up."""
        return self.unboosted_load + _LOAD_PER_BOOST * torque_share * speed_share


def _by_load(curve: Array, unit: str, decimals: int = 0) -> str:
    values = ", ".join(f"{value:.{decimals}f}" for value in curve[:, 1])
    return f"{values} {unit} at {', '.join(f'{100 * load:.0f}' for load in curve[:, 0])} % load"
