"""How a source with a speed and a load angle feeds a bus."""

from ..contract import Component, Parameter, Port, State, Variables
from ..contract.maths import PI, Value, select
from ..port_types import BUS


class SynchronousSource(Component, listed=False):
    rated_power = Parameter("W", "Rated electric power", above=0)
    stiffness = Parameter("1/rad", "K", default=3.0, above=0, basis="assumed")
    damping = Parameter("1", "D", default=60.0, above=0, basis="assumed")
    bus = Port(BUS)
    load_angle = State("rad", "φ", scale=0.3)


def feed_bus(v: Variables, speed: Value, closed: Value) -> Value:
    """Put the source on its bus, and give its power; both that and `speed` are per unit."""
    bus, rating = v.bus, closed * v.rated_power
    slip = speed - bus.frequency
    v.rate.load_angle = select(closed, 2 * PI * bus.rated_frequency * slip, -10 * v.load_angle)
    bus.rating, bus.weighted_speed = rating, rating * speed
    bus.source_power = rating * (v.stiffness * v.load_angle + v.damping * speed)
    bus.source_damping = rating * v.damping
    return closed * (v.stiffness * v.load_angle + v.damping * slip)
