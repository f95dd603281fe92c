"""A load on a bus."""

from ..contract import Component, Discrete, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, both, negate, select, sqrt
from ..port_types import BUS


class Consumer(Component):
    """A constant-power load, P = demand and Q = P tan φ, whatever the voltage and frequency.

    It draws nothing from a dead bus, and comes back along a ramp once the bus is live again.
    """

    power_factor = Parameter("1", "cos φ", default=0.85, above=0, at_most=1, basis="assumed")
    pickup_time = Parameter("s", "Ramp after a blackout", default=30.0, above=0, basis="assumed")

    demand = Input("W", "Power wanted", at_least=0)
    bus = Port(BUS)

    whole_at = Discrete("s", "When the ramp ends; zero if there is none")
    power = Output("W", "Power drawn")

    def equations(self, v: Variables) -> None:
        live, waiting = v.bus.live, v.whole_at == NEVER
        ramping = both(v.whole_at > 0, negate(waiting))
        left = select(ramping, v.whole_at - v.time, 0) / v.pickup_time
        v.bus.load = v.power = both(live, negate(waiting)) * (1 - left) * v.demand
        v.bus.reactive_load = sqrt(1 - v.power_factor**2) / v.power_factor * v.power
        v.when(both(negate(live), negate(waiting)), whole_at=NEVER)
        v.when(both(live, waiting), whole_at=v.time + v.pickup_time)
        v.at(select(ramping, v.whole_at, NEVER), whole_at=0)
        v.account(into={"bus": v.power}, out={"consumers": v.power})
