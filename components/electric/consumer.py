"""A load on a bus."""

from ..contract import Alarm, Component, Discrete, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, Value, both, either, negate, select, sqrt
from ..port_types import BUS
from ..timers import after_delay


class Consumer(Component):
    """A constant-power load, P = demand and Q = P tan φ, whatever the voltage and frequency.

    It draws nothing from a dead bus, and comes back along a ramp. A `reducible` load gives way at
    once to firm loads and thrusters, when the sources cannot carry all. A `sheddable` one is
    switched off after `shed_delay` of overload or low frequency, and back on once there has been
    room for it for `restore_delay`. Shorter delays shed first.
    """

    power_factor = Parameter("1", "cos φ", default=0.85, above=0, at_most=1, basis="assumed")
    pickup_time = Parameter("s", "Ramp on coming back", default=30.0, above=0, basis="assumed")
    shed_frequency = Parameter(
        "1", "Low frequency", default=0.95, above=0, below=1, basis="assumed"
    )
    shed_delay = Parameter("s", "Before shedding", default=0.5, above=0, basis="assumed")
    restore_delay = Parameter("s", "Before restoring", default=30.0, above=0, basis="assumed")

    demand = Input("W", "Power wanted", at_least=0)
    reducible = Input("1", "Whether fast load reduction acts on it", default=0, switch=True)
    sheddable = Input("1", "Whether it may be switched off", default=0, switch=True)
    bus = Port(BUS)

    whole_at = Discrete("s", "When the ramp ends; zero if there is none")
    shed = Discrete("1", "Whether it has been switched off")
    sheds_at = Discrete("s", "When it will be; zero while it will not")
    restores_at = Discrete("s", "When it will be switched on; zero while it will not")
    power = Output("W", "Power drawn")

    def equations(self, v: Variables) -> None:
        bus, waiting = v.bus, v.whole_at == NEVER
        fed, ramping = both(bus.live, negate(v.shed)), both(v.whole_at > 0, negate(waiting))
        left = select(ramping, v.whole_at - v.time, 0) / v.pickup_time
        share = (
            both(fed, negate(waiting)) * (1 - left) * select(v.reducible, bus.reducible_share, 1)
        )
        bus.load = v.power = share * v.demand
        bus.reactive_load = reactive_ratio(v.power_factor) * v.power
        # A load that is off still asks for its power, so that sets are started for it.
        yields = either(v.reducible, v.shed)
        bus.firm_demand, bus.reducible_demand = negate(yields) * v.demand, yields * v.demand
        v.when(both(negate(fed), negate(waiting)), whole_at=NEVER)
        v.when(both(fed, waiting), whole_at=v.time + v.pickup_time)
        v.at(select(ramping, v.whole_at, NEVER), whole_at=0)
        self._shed(v, fed)
        v.watch(v.power < 0.999 * v.demand, Alarm("got less power than it wanted"))
        v.account(into={"bus": v.power}, out={"consumers": v.power})

    @staticmethod
    def _shed(v: Variables, fed: Value) -> None:
        bus, armed, margin = v.bus, both(v.sheddable, fed), 0.02 * v.demand + 1

        def stressed(slack: float) -> Value:
            overloaded = both(negate(v.reducible), bus.spare < (slack - 1) * margin)
            return both(armed, either(overloaded, bus.speed < v.shed_frequency + slack * 1e-3))

        def room(slack: float) -> Value:
            enough = either(negate(v.sheddable), bus.spare > (2 - slack) * margin)
            return both(v.shed, bus.live, enough)

        after_delay(v, "sheds_at", stressed(0), stressed(1), v.shed_delay, "is shed", shed=1)
        after_delay(v, "restores_at", room(0), room(1), v.restore_delay, "is restored", shed=0)


def reactive_ratio(power_factor: Value) -> Value:
    """tan φ"""
    return sqrt(1 - power_factor**2) / power_factor
