"""A genset's speed governor."""

from ..contract import Component, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import Value, clip, select
from ..port_types import BUS

SHARING_GAIN = 0.04


class Governor(Component):
    """A PI governor that shares load isochronously, or by droop.

        e = n_ref − n − 0.04 (p − share · p_mean)     isochronous (droop = 0)
        e = n_ref − n − droop (p − share · p_0)       with droop
        r_demand = Kp e + Ki ∫ e

    p is the set's load, and p_mean that of all isochronous sets on the bus. The integral is held
    back while the rack is at a limit. `share` brings an incoming set's load up from nothing.
    """

    rated_power = Parameter("W", "The generator's rated power", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    droop = Parameter(
        "1", "Fall in speed from no load to full load", default=0, at_least=0, below=0.2
    )
    rated_speed_load = Parameter(
        "1", "p_0: the load at which a set with droop runs at rated speed", default=0.5, at_least=0,
        basis="assumed",
    )  # fmt: skip
    gain = Parameter("1", "Kp", default=12.0, above=0, basis="MarPowSim's rig genset")
    integral_gain = Parameter("1/s", "Ki", default=12.0, above=0, basis="MarPowSim's rig genset")

    speed = Input("rad/s", "Shaft speed")
    load = Input("1", "The generator's power over its rating")
    rack_limit = Input("1", "The engine's fuel limit")
    speed_reference = Input("1", "Wanted speed over rated", default=1)
    fuel_on = Input("1", "Whether the engine is to run", default=1, switch=True)
    closed = Input("1", "Whether the breaker is closed", default=1, switch=True)
    share = Input("1", "How much of its full share it is to take", default=1)
    bus = Port(BUS)

    integral = State("1", "The integral term")
    rack_demand = Output("1", "Wanted fuel")

    def equations(self, v: Variables) -> None:
        bias = sharing_bias(v, v.rated_power)
        govern(v, v.speed_reference - v.speed / v.rated_speed - bias, v.fuel_on)


def sharing_bias(v: Variables, rating: Value) -> Value:
    """Put the set on the load-sharing line, and give what that takes off its wanted speed."""
    gain = select(v.droop == 0, SHARING_GAIN, v.droop)
    return v.closed * gain * (v.load - fair_share(v, rating))


def fair_share(v: Variables, rating: Value) -> Value:
    """Put the set on the load-sharing line, and give the load at which it needs no droop."""
    isochronous = v.droop == 0
    on_line = isochronous * v.closed * rating
    v.bus.shared_power, v.bus.shared_rating = on_line * v.load, on_line * v.share
    return v.share * select(isochronous, v.bus.mean_load, v.rated_speed_load)


def govern(v: Variables, error: Value, fuel_on: Value) -> None:
    """Set `rack_demand` by a PI law, whose `integral` is held back at the rack's limits."""
    v.rack_demand = fuel_on * (v.gain * error + v.integral)
    excess = v.rack_demand - clip(v.rack_demand, 0, v.rack_limit)
    winding = v.integral_gain * (error - excess / v.gain)
    v.rate.integral = select(fuel_on, winding, -v.integral)
    v.balance.integral = select(fuel_on, v.integral_gain * error, -v.integral)
