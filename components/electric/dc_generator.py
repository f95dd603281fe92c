"""A generator with its rectifier, on a DC bus."""

from ..contract import Component, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import Value, absolute, both, clip, either, maximum, select
from ..engines.governor import SHARING_GAIN, Governor, fair_share
from ..port_types import BUS
from .converter_fed import feed_link
from .generator import Generator, check_efficiency, loss_at

SPEED_GAP = 0.1
"""How far below its wanted speed the bus may drag the set, as a share of that speed (assumed)."""
_KEPT_BACK, _MOST_TORQUE = 0.1, 1.15
"""The share of its torque that is then left to the engine, and the most torque (assumed)."""


class DcGenerator(Component):
    """A generator at any speed n, whose field and rectifier hold the bus's voltage V; per unit.

        p = clip(p_set + (1 − V) / droop, 0, n q_max),    T dp_set/dt = share · p_0 − p_set
        Q η_rectifier = q + f n + (loss(q) − f) / n,    q = p / n,    f = loss(0)

    With no `droop` it has one of 4 % around p_0, the mean load of all such sets. So they share load
    by rating, and bring the voltage back to rated, as isochronous sets do the frequency. The loss
    is a `generator`'s at the same torque: the copper's part does not fall with the speed.

    It cannot take power from the bus. It may draw on the set's inertia, but q_max falls to 90 % of
    what the engine can give as the speed falls 10 % below that wanted. So an overload pulls the
    voltage down, and does not stall the engine.
    """

    loss_group = "generators"

    rated_power = Parameter("W", "Rated power to the bus", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    efficiency = Generator.efficiency
    rectifier_efficiency = Parameter(
        "1", "η", default=0.995, above=0.5, at_most=1, basis="FEEMS's diode rectifier"
    )
    droop = Parameter(
        "1", "Fall in voltage from no load to full load", default=0, at_least=0, below=0.2
    )
    rated_speed_load = Governor.rated_speed_load
    restoring_time = Parameter("s", "T", default=1.0, above=0, basis="assumed")

    speed = Input("rad/s", "Shaft speed")
    speed_reference = Input("1", "The wanted speed over rated", default=1)
    engine_limit = Input("W", "The engine's most torque now, as a power at rated speed")
    closed = Input("1", "Whether the breaker is closed", default=1, switch=True)
    share = Input("1", "How much of its full share it is to take", default=1)
    bus = Port(BUS)

    setpoint = State("1", "p_set")
    torque = Output("N m", "Torque that resists the engine")
    power = Output("W", "Power to the bus")
    load = Output("1", "p")
    wanted_load = Output("1", "What its droop asks of it, or its island's demand if that is more")
    power_limit = Output("W", "The engine's most power at its present speed")

    def prepare(self) -> None:
        check_efficiency(self.efficiency)

    def equations(self, v: Variables) -> None:
        bus, n = v.bus, v.speed / v.rated_speed
        engine = v.engine_limit * v.rectifier_efficiency / (1 + loss_at(v, 1.0)) / v.rated_power
        lead = (n / maximum(v.speed_reference, 0.1) - 1) / SPEED_GAP + 1
        most = maximum(n, 0) * clip((1 - _KEPT_BACK) * engine + lead, 0, _MOST_TORQUE)
        wanted = v.setpoint + (1 - bus.voltage) / select(v.droop > 0, v.droop, SHARING_GAIN)
        v.load = load = feed_link(v, v.closed, wanted, 0, most)
        fair = fair_share(v, v.rated_power)
        v.rate.setpoint = (v.closed * fair - v.setpoint) / v.restoring_time
        v.wanted_load = v.closed * maximum(wanted, v.share * (1 - bus.spare_share))

        v.power, v.power_limit = v.rated_power * load, n * v.engine_limit
        v.torque = shaft_torque(v, load, n)
        q, known = load / maximum(n, 0.1), v.efficiency.x
        v.watch(
            both(v.closed, either(q < known[0] - 1e-4, q > known[-1] + 1e-4)),
            "load outside the efficiency curve, which was continued",
        )
        taken = v.torque * v.speed
        v.account(into={"speed": taken}, out={"bus": v.power}, lost=taken - v.power)


def shaft_torque(v: Variables, load: Value, n: Value) -> Value:
    """In N m, from the power to the bus and the speed, both over rated."""
    turning = maximum(n, 0.1)
    q, idle = load / turning, loss_at(v, 0.0)
    drag = idle * n + (loss_at(v, absolute(q)) - idle) / turning
    return v.rated_power / v.rectifier_efficiency / v.rated_speed * (q + drag)
