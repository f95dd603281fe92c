"""A connection to the grid ashore."""

from ..contract import Accumulated, Discrete, Input, Output, State, Variables
from ..contract.maths import both, negate
from ..timers import after_delay
from .synchronous_source import SynchronousSource, follow_plan, hold_voltage, usable_plan


class ShorePower(SynchronousSource):
    """A supply from ashore, as a grid-forming source with a droop of 1 % around its plan.

        2 H df/dt = min(p_plan + (1 − f) / 0.01, 1.1) − p,    H = 1 s (assumed)

    It closes in step with the bus. Overloaded, it trips after 1 s below 85 % frequency, until it
    is disconnected. Its energy is metered at the bus, so its losses are ashore.
    """

    connected = Input("1", "Whether it is to feed the bus", default=1, switch=True)
    planned_power = Input("W", "Its power at rated frequency", default=0)
    fault = Input("1", "A failure: the supply is lost", default=0, switch=True)

    frequency = State("1", "f", initial=1)
    emf = State("1", "Its inner voltage", initial=1)
    closed = Discrete("1", "Whether its breaker is closed")
    tripped = Discrete("1", "Whether its protection has opened the breaker")
    trips_at = Discrete("s", size=1)
    power = Output("W", "Power to the bus")
    shore_energy = Accumulated("J", "Energy taken from ashore")

    def equations(self, v: Variables) -> None:
        wanted = both(v.connected, negate(v.fault), v.bus.healthy, negate(v.tripped))
        v.at_balance(closed=wanted)
        v.when(both(wanted, negate(v.closed)), "closes its breaker", closed=1)
        v.when(both(v.closed, negate(wanted)), "opens its breaker", closed=0)
        v.when(both(v.tripped, negate(v.connected)), tripped=0)
        slow = both(v.closed, v.frequency < 0.85)
        after_delay(v, "trips_at", slow, slow, 1.0, "trips on overload", tripped=1)
        hold_voltage(v, v.closed)
        planned = usable_plan(v, v.closed)
        v.rate.shore_energy = v.power = v.rated_power * follow_plan(v, v.closed, planned, 1.1)
        v.bus.capacity = v.bus.capability = v.closed * v.rated_power
        v.account(into={"shore": v.power}, out={"bus": v.power})
