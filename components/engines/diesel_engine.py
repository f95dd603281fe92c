"""The diesel engine, from its fuel curve."""

import numpy as np

from ..contract import Derived, InputError, Parameter, Variables
from ..contract.maths import (
    Array,
    Value,
    both,
    either,
    elements,
    is_traced,
    maximum,
    select,
)
from ..contract.tables import Polyline
from .brake_torque import torque_at
from .engine_class import exhaust_by_load
from .fuel import GAS_OIL
from .gas import MOST_AIR_EXCESS, STOICHIOMETRIC_AIR
from .rack_engine import BY_CLASS, Flows, LaggedBoost

EXHAUST_LOADS = np.array([0, 0.1, 0.25, 0.375, 0.5, 0.625, 0.75, 0.85, 1, 1.1])


class DieselEngine(LaggedBoost):
    """A turbocharged engine near its rated speed, with a fuel rack r and a boost b.

        Q / Q_rated = (1 + f) r − f n,    load x = (1 + f) r − f
        T_rack dr/dt = min(r_demand, r_limit) − r,    x_limit = min(x_max, x_0 + 1.1 b)
        T_turbo db/dt = x n − b
        fuel rate = n P_rated x sfoc(x)

    n is the speed over rated, and f the friction. The sfoc is linear between its points and level
    above them; below them the fuel rate runs straight to zero at r = 0 (Willans's line). The smoke
    limit x_limit is assumed, sized to the load steps that makers allow. The exhaust follows the
    load at once, along the shop test's curves.
    """

    friction = Parameter(
        "1", "f", default=None, above=0, basis=f"{BY_CLASS}: 0.09 from the MAN 32/40's idle fuel"
    )
    max_load = Parameter("1", "x_max", default=1.1, above=0, basis="MAN 32/40 fuel stop")

    air_flows = Derived("kg/J", "Per rated power, at some loads")
    exhaust_temperatures = Derived("K", "At those loads")

    def prepare(self) -> None:
        super().prepare()
        self.friction = self.friction or self.typical.friction
        self.name_usual_fuel()
        for key in ("test_air_flow", "test_exhaust_temperature"):
            if self.values[key][0, 0] <= 0:
                raise InputError("has a point at no load", "start above 0 %", (key,))
        numbers = self.numbers()
        fuel = fuel_rate_at(numbers, EXHAUST_LOADS)
        self.air_flows, self.exhaust_temperatures = exhaust_by_load(
            EXHAUST_LOADS, fuel, lambda load: fuel_rate_at(numbers, load),
            self.test_air_flow, self.test_exhaust_temperature, self.typical.idle_air,
        )  # fmt: skip
        if self.given & {"test_air_flow", "test_exhaust_temperature"}:
            exhaust = exhaust_at(self.numbers(), EXHAUST_LOADS, 1.0, fuel)
            self.check_first_law(self.rated_power * EXHAUST_LOADS, fuel, *exhaust)

    def fuel_stop(self, v: Variables, n: Value) -> Value:
        return v.max_load

    def steady_flows(self, n: Array, rack: Array) -> Flows:
        return _flows(self.numbers(), n, torque_at(self.friction, 1.0, rack))

    def equations(self, v: Variables) -> None:
        n, load = v.speed / v.rated_speed, torque_at(v.friction, 1.0, v.rack)
        self.run(v, self.smoke_limit(v, load, n), 1.0, _flows(v, n, load))

        first, last = v.sfoc.x[0], v.sfoc.x[-1]
        v.watch(
            both(v.rack > 1e-3, either(load < first - 1e-4, load > last + 1e-4)),
            "load outside the fuel curve, which was continued",
        )


def _flows(v: Variables, n: Value, load: Value) -> Flows:
    fuel_rate = n * fuel_rate_at(v, load)
    return Flows(fuel_rate, *exhaust_at(v, load, n, fuel_rate))


def fuel_rate_at(v: Variables, load: Value) -> Value:
    """At rated speed."""
    first, f = v.sfoc.x[0], v.friction
    light = first * v.sfoc.y[0] / (first + f) * maximum(load + f, 0)
    return v.rated_power * select(load < first, light, load * v.sfoc(load))


def exhaust_at(v: Variables, load: Value, n: Value, fuel_rate: Value) -> tuple[Value, Value, Value]:
    """The exhaust's flow, temperature and air excess ratio."""
    air, temperature = (
        Polyline(EXHAUST_LOADS.tolist(), elements(points) if is_traced(points) else points)(load)
        for points in (v.air_flows, v.exhaust_temperatures)
    )
    needed = fuel_rate * v.heating_value * STOICHIOMETRIC_AIR / GAS_OIL
    air = v.rated_power * air
    flow = maximum(n, 0.0) * air
    ratio = maximum(n, 1e-3) * air / maximum(needed, maximum(n, 1e-3) * air / MOST_AIR_EXCESS)
    return flow + fuel_rate, temperature, ratio
