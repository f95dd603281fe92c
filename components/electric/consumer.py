"""A load on a bus."""

from ..contract import Alarm, Component, Discrete, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, Value, both, either, maximum, negate, select, sqrt
from ..port_types import BUS
from ..timers import after_delay


class Consumer(Component):
    """A constant-power load, P = demand and Q = P tan φ, whatever the voltage and frequency.

    It draws nothing from a dead bus, and comes back along a ramp. A `reducible` load gives way at
    once to firm loads and thrusters, when the sources cannot carry all. A `sheddable` one is
    switched off after `shed_delay` of overload or low frequency, and back on once there has been
    room for it for `restore_delay`. Shorter delays shed first. On DC it gives way to a low voltage.

    A negative demand is power fed back, on which the power management does not count. If nothing
    takes it, the frequency or the DC voltage rises, and the load trips at `trip_level`. It too
    comes back after `restore_delay`.
    """

    power_factor = Parameter("1", "cos φ", default=0.85, above=0, at_most=1, basis="assumed")
    pickup_time = Parameter("s", "Ramp on coming back", default=30.0, above=0, basis="assumed")
    shed_frequency = Parameter(
        "1", "Low frequency", default=0.95, above=0, below=1, basis="assumed"
    )
    shed_delay = Parameter("s", "Before shedding", default=0.5, above=0, basis="assumed")
    restore_delay = Parameter("s", "Before restoring", default=30.0, above=0, basis="assumed")
    trip_level = Parameter(
        "1", "High frequency or DC voltage, while it feeds back", default=1.12, above=1,
        basis="assumed",
    )  # fmt: skip

    demand = Input("W", "Power wanted; negative if it is fed back")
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
        share, wanted = both(fed, negate(waiting)) * (1 - left), maximum(v.demand, 0)
        drawn = share * select(v.reducible, bus.reducible_share, 1) * bus.supported * wanted
        bus.load = v.power = drawn + share * (v.demand - wanted)
        bus.reactive_load = reactive_ratio(v.power_factor) * drawn
        # A load that is off still asks for its power, so that sets are started for it.
        yields = either(v.reducible, v.shed)
        bus.firm_demand, bus.reducible_demand = negate(yields) * wanted, yields * wanted
        v.when(both(negate(fed), negate(waiting)), whole_at=NEVER)
        v.when(both(fed, waiting), whole_at=v.time + v.pickup_time)
        v.at(select(ramping, v.whole_at, NEVER), whole_at=0)
        self._shed(v, fed)
        racing = both(v.power < 0, bus.speed > v.trip_level)
        v.when(racing, Alarm("trips, as nothing takes the power that it feeds back"), shed=1)
        v.watch(drawn < 0.999 * wanted, Alarm("got less power than it wanted"))
        v.account(into={"bus": v.power}, out={"consumers": v.power})

    @staticmethod
    def _shed(v: Variables, fed: Value) -> None:
        bus, armed, margin = (
            v.bus,
            both(v.sheddable, fed, v.demand >= 0),
            0.02 * maximum(v.demand, 0) + 1,
        )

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
