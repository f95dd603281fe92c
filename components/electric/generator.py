"""The synchronous generator, as a bus sees it."""

from ..contract import Curve, Input, InputError, Output, Parameter, State, Variables
from ..contract.maths import Value, absolute, both, clip, either, maximum, select
from .synchronous_source import SynchronousSource, feed_bus

_EFFICIENCY = {0.25: 0.923, 0.5: 0.957, 0.75: 0.967, 1.0: 0.971, 1.1: 0.971}


class Generator(SynchronousSource):
    """A synchronous machine with a load angle φ and a transient emf E, per unit.

        dφ/dt = ω_rated (n − f),    p = K φ + D (n − f)
        T'd0 dE/dt = E_field − E − (Xd − X'd) q,    q = (E − V) / X'd

    n is its speed; f and V are the bus's frequency and voltage. Its loss follows the efficiency
    curve, and a + b p² below the curve's first point, times n². With the breaker open it idles at
    E. Linear in φ, so it cannot slip a pole; for electromechanical transients, not short circuits.
    """

    loss_group = "generators"

    rated_speed = Parameter("rad/s", "Speed at rated frequency", above=0)
    efficiency = Curve(
        "1", "Efficiency by load", default=_EFFICIENCY, above=0, at_most=1,
        basis="Baldi et al., 2018",
    )  # fmt: skip
    power_factor = Parameter("1", "Rated cos φ", default=0.8, above=0, at_most=1, basis="assumed")
    synchronous_reactance = Parameter("1", "Xd", default=2.06, above=0, basis="GridLAB-D's default")
    transient_reactance = Parameter("1", "X'd", default=0.3, above=0, basis="assumed")
    field_time = Parameter("s", "T'd0", default=4.45, above=0, basis="GridLAB-D's default")

    speed = Input("rad/s", "Shaft speed")
    field = Input("1", "Field voltage, per unit")
    closed = Input("1", "Whether the breaker is closed", default=1, switch=True)

    emf = State("1", "E")
    torque = Output("N m", "Torque that resists the engine")
    power = Output("W", "Electric power")
    reactive_power = Output("var", "Reactive power")
    load = Output("1", "Power over rated power")
    reactive_load = Output("1", "Reactive power over rated apparent power")
    voltage = Output("1", "Terminal voltage, per unit")

    def prepare(self) -> None:
        check_efficiency(self.efficiency)

    def equations(self, v: Variables) -> None:
        bus, n, on = v.bus, v.speed / v.rated_speed, v.closed
        apparent = on * v.rated_power / v.power_factor
        v.load = feed_bus(v, n, on)
        v.power = v.rated_power * v.load
        bus.source_admittance = apparent / v.transient_reactance
        bus.source_reactive = bus.source_admittance * v.emf
        v.reactive_load = on / v.transient_reactance * (v.emf - bus.voltage)
        v.reactive_power = apparent * v.reactive_load
        reaction = (v.synchronous_reactance - v.transient_reactance) * v.reactive_load
        v.rate.emf = (v.field - v.emf - reaction) / v.field_time
        v.voltage = select(on, bus.voltage, v.emf)

        drag = v.rated_power / v.rated_speed * n * loss_at(v, absolute(v.load))
        v.torque = v.power / maximum(v.speed, 0.1 * v.rated_speed) + drag
        first, last = v.efficiency.x[0] - 1e-4, v.efficiency.x[-1] + 1e-4
        v.watch(
            both(on, either(v.load < first, v.load > last)),
            "load outside the efficiency curve, which was continued",
        )
        v.account(into={"speed": v.torque * v.speed}, out={"bus": v.power}, lost=drag * v.speed)


def check_efficiency(points: Value) -> None:
    if points[0, 0] <= 0:
        raise InputError("has a point at no load", "start above 0 %", ("efficiency",))


def loss_at(v: Variables, load: Value) -> Value:
    """At rated speed, over rated power."""
    x, efficiency = v.efficiency.x, v.efficiency.y
    first, second = (x[k] * (1 / efficiency[k] - 1) for k in (0, 1))
    rise = clip((second - first) / (x[1] ** 2 - x[0] ** 2), 0, first / x[0] ** 2)
    light = first + rise * (load**2 - x[0] ** 2)
    return select(load < x[0], light, load * (1 / v.efficiency(load) - 1))
