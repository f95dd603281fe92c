"""The diesel engine, from its fuel curve."""

import numpy as np

from ..contract import Derived, InputError, Output, Parameter, Variables
from ..contract.maths import Value, both, either, elements, is_traced, maximum, minimum, select
from ..contract.tables import Polyline
from .engine_class import exhaust_by_load
from .fuel import GAS_OIL
from .gas import MOST_AIR_EXCESS, STOICHIOMETRIC_AIR
from .rack_engine import BY_CLASS, LaggedBoost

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

    power_limit = Output("W", "The brake power of the most fuel, at rated speed")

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

    def equations(self, v: Variables) -> None:
        n, f = v.speed / v.rated_speed, v.friction
        load = (1 + f) * v.rack - f
        load_limit = minimum(v.max_load, self.smoke_limit(v, load, n))
        v.power_limit = load_limit * v.rated_power
        self.move_rack(v, (load_limit + f) / (1 + f))
        self.deliver(v, (1 + f) * v.rack - f * n, n * fuel_rate_at(v, load))
        v.exhaust_flow, v.exhaust_temperature, v.air_excess_ratio = exhaust_at(
            v, load, n, v.fuel_rate
        )

        first, last = v.sfoc.x[0], v.sfoc.x[-1]
        v.watch(
            both(v.rack > 1e-3, either(load < first - 1e-4, load > last + 1e-4)),
            "load outside the fuel curve, which was continued",
        )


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
