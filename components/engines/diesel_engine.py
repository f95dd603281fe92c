"""The diesel engine, from its fuel curve."""

from ..contract import (
    Accumulated,
    Component,
    Curve,
    Input,
    InputError,
    Output,
    Parameter,
    State,
    Variables,
)
from ..contract.maths import Value, both, clip, either, maximum, minimum, select

_GRAMS_PER_KWH = 1 / 3.6e9
_SFOC = {x: sfoc * _GRAMS_PER_KWH for x, sfoc in
         {0.25: 210, 0.5: 197, 0.75: 190, 0.85: 183, 1.0: 186}.items()}  # fmt: skip
_BEYOND_THE_RACK = (
    "would have to give more than the fuel stop allows, or less than nothing",
    "run more sets or lower the load, or let an overload come by an event; note that isochronous "
    "sets take all the load that those with droop leave",
)


class DieselEngine(Component):
    """A turbocharged engine near its rated speed, with a fuel rack r and a boost b.

        Q / Q_rated = (1 + f) r − f n,    load x = (1 + f) r − f
        T_rack dr/dt = min(r_demand, r_limit) − r,    x_limit = min(x_max, x_0 + 1.1 b)
        T_turbo db/dt = x n − b
        fuel rate = n P_rated x sfoc(x)

    n is the speed over rated, and f the friction. The sfoc is linear between its points and level
    above them; below them the fuel rate runs straight to zero at r = 0 (Willans's line). The smoke
    limit x_limit is assumed, sized to the load steps that medium-speed engines' makers allow.
    """

    loss_group = "engines"

    rated_power = Parameter("W", "Rated brake power", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    sfoc = Curve(
        "kg/J", "Specific fuel consumption by load", default=_SFOC, above=0,
        basis="MAN L32/40 project guide, 2016",
    )  # fmt: skip
    heating_value = Parameter(
        "J/kg", "Lower heating value", default=42.7e6, above=0, basis="gas oil, IMO MEPC.364(79)"
    )
    co2_factor = Parameter(
        "1", "CO2 per mass of fuel", default=3.206, at_least=0, basis="gas oil, IMO MEPC.364(79)"
    )
    friction = Parameter("1", "f", default=0.09, above=0, basis="derived: MAN 32/40 idle fuel")
    max_load = Parameter("1", "x_max", default=1.1, above=0, basis="MAN 32/40 fuel stop")
    unboosted_load = Parameter("1", "x_0", default=0.35, above=0, basis="assumed")
    turbo_lag = Parameter("s", "T_turbo", default=5.0, above=0, basis="assumed")
    rack_lag = Parameter("s", "T_rack", default=0.1, above=0, basis="assumed")

    speed = Input("rad/s", "Shaft speed")
    rack_demand = Input("1", "Wanted fuel: 0 for none, 1 for rated torque")

    rack = State("1", "r", at_limit=_BEYOND_THE_RACK)
    boost = State("1", "b: the load that the charge air matches")
    rack_limit = Output("1", "The most fuel that the air and the stop allow")
    power_limit = Output("W", "The brake power of that fuel, at rated speed")
    torque = Output("N m", "Brake torque")
    power = Output("W", "Brake power")
    fuel_rate = Output("kg/s", "Fuel flow")
    fuel_used = Accumulated("kg", "Fuel burnt")
    co2_emitted = Accumulated("kg", "Carbon dioxide emitted")

    def prepare(self) -> None:
        if self.sfoc[0, 0] <= 0:
            raise InputError("has a point at no load", "start above 0 %", ("sfoc",))
        if self.sfoc[:, 1].min() * self.heating_value <= 1:
            raise InputError(
                "would give more work than the fuel holds",
                "check its unit, usually g/kWh",
                ("sfoc",),
            )

    def equations(self, v: Variables) -> None:
        n, f = v.speed / v.rated_speed, v.friction
        load = (1 + f) * v.rack - f
        load_limit = minimum(v.max_load, v.unboosted_load + 1.1 * v.boost)
        v.rack_limit, v.power_limit = (load_limit + f) / (1 + f), load_limit * v.rated_power
        v.rate.rack = (clip(v.rack_demand, 0, v.rack_limit) - v.rack) / v.rack_lag
        v.balance.rack = v.rack_demand - v.rack
        v.rate.boost = (maximum(load, 0) * n - v.boost) / v.turbo_lag
        v.torque = v.rated_power / v.rated_speed * ((1 + f) * v.rack - f * n)
        v.power = v.torque * v.speed

        first, last = v.sfoc.x[0], v.sfoc.x[-1]
        v.fuel_rate = n * fuel_rate_at(v, load)
        v.rate.fuel_used, v.rate.co2_emitted = v.fuel_rate, v.co2_factor * v.fuel_rate
        v.watch(
            both(v.rack > 1e-3, either(load < first - 1e-4, load > last + 1e-4)),
            "load outside the fuel curve, which was continued",
        )
        heat = v.heating_value * v.fuel_rate
        v.account(into={"fuel": heat}, out={"speed": v.power}, lost=heat - v.power)


def fuel_rate_at(v: Variables, load: Value) -> Value:
    """At rated speed."""
    first, f = v.sfoc.x[0], v.friction
    light = first * v.sfoc.y[0] / (first + f) * maximum(load + f, 0)
    return v.rated_power * select(load < first, light, load * v.sfoc(load))
