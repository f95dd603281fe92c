"""A connection to the grid ashore."""

from ..contract import Accumulated, Discrete, Input, Output, Parameter, State, Variables
from ..contract.declarations import Declaration
from ..contract.maths import both, negate
from ..timers import after_delay
from .converter_fed import PlanFollower
from .synchronous_source import usable_plan


class ShorePower(PlanFollower):
    """A supply from ashore, as a grid-forming source with a droop of 1 % around its plan.

        2 H df/dt = min(p_plan + (1 − f) / 0.01, 1.1) − p,    H = 1 s (assumed)

    It closes in step with the bus. Overloaded, it trips after 1 s below 85 % frequency, until it
    is disconnected. On a DC bus the voltage takes the place of the frequency. Its energy is metered
    ashore, before the transformer and rectifier that a DC bus needs.
    """

    loss_group = "shore connections"

    efficiency = Parameter(
        "1", "From the meter to the bus", default=None, above=0.5, at_most=1,
        basis="1 on AC; on DC 0.965, FEEMS's active front end and transformer",
    )  # fmt: skip

    connected = Input("1", "Whether it is to feed the bus", default=1, switch=True)
    planned_power = Input("W", "Its power at rated frequency", default=0)
    fault = Input("1", "A failure: the supply is lost", default=0, switch=True)

    emf = State("1", "Its inner voltage", initial=1)
    closed = Discrete("1", "Whether its breaker is closed")
    tripped = Discrete("1", "Whether its protection has opened the breaker")
    trips_at = Discrete("s", size=1)
    power = Output("W", "Power to the bus")
    shore_energy = Accumulated("J", "Energy taken from ashore")

    def prepare(self) -> None:
        self.efficiency = self.efficiency or (0.965 if self.dc else 1.0)

    def extra_declarations(self) -> dict[str, Declaration]:
        return self.plan_states()

    def equations(self, v: Variables) -> None:
        wanted = both(v.connected, negate(v.fault), v.bus.healthy, negate(v.tripped))
        v.at_balance(closed=wanted)
        v.when(both(wanted, negate(v.closed)), "closes its breaker", closed=1)
        v.when(both(v.closed, negate(wanted)), "opens its breaker", closed=0)
        v.when(both(v.tripped, negate(v.connected)), tripped=0)
        self.hold_voltage(v, v.closed)
        load, held = self.follow_plan(v, v.closed, usable_plan(v, v.closed), 1.1)
        slow = both(v.closed, held < 0.85)
        after_delay(v, "trips_at", slow, slow, 1.0, "trips on overload", tripped=1)
        v.power = v.rated_power * load
        v.rate.shore_energy = bought = v.power / v.efficiency
        v.bus.capacity = v.bus.capability = v.closed * v.rated_power
        v.account(into={"shore": bought}, out={"bus": v.power}, lost=bought - v.power)
