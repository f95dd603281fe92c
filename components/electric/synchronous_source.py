"""How a source with a speed and a load angle feeds a bus."""

from ..contract import Component, Parameter, Port, State, Variables
from ..contract.maths import PI, Value, clip, maximum, minimum, select
from ..port_types import BUS

_REACTANCE, _VOLTAGE_DROOP, _VOLTAGE_LAG = 0.3, 0.01, 0.1
PLAN_DROOP, _INERTIA_TIME = 0.01, 1.0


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


def hold_voltage(v: Variables, closed: Value) -> None:
    """Hold the bus's voltage with a droop of 1 %, by the state `emf` behind a reactance."""
    bus = v.bus
    bus.source_admittance = closed * v.rated_power / _REACTANCE
    bus.source_reactive = bus.source_admittance * v.emf
    sag = bus.voltage + _VOLTAGE_DROOP * (v.emf - bus.voltage) / _REACTANCE
    v.rate.emf = (1 - select(closed, sag, v.emf)) / _VOLTAGE_LAG


def usable_plan(v: Variables, following: Value) -> Value:
    """Its `planned_power`, less what its island has no use for and would drive the gensets with."""
    giving, taking = maximum(v.planned_power, 0), minimum(v.planned_power, 0)
    v.bus.planned_supply, v.bus.planned_intake = following * giving, -following * taking
    return v.bus.planned_share * giving + taking


def follow_plan(v: Variables, closed: Value, planned: Value, most: Value, least: Value) -> Value:
    """Form the grid with the state `frequency`, and a droop of 1 % around the `planned` watts.

    Gives the power, which like `most` and `least` is per unit.
    """
    power = feed_bus(v, v.frequency, closed)
    wanted = planned / v.rated_power + (1 - v.frequency) / PLAN_DROOP
    # A balance leaves the limits out, but must not have one that takes nothing drive its shaft.
    wanted = select(least < 0, wanted, maximum(wanted, 0))
    swing(v, "frequency", closed, power, wanted, (least, most), _INERTIA_TIME)
    return power


def swing(
    v: Variables, state: str, closed: Value, power: Value, wanted: Value,
    limits: tuple[Value, Value], inertia_time: Value,
) -> None:  # fmt: skip
    """A converter's frequency f: 2 H df/dt = wanted − power. Open, it keeps step with the bus."""
    following = select(v.bus.live, v.bus.speed, 1) - v[state]
    accelerating = (clip(wanted, *limits) - power) / (2 * inertia_time)
    v.rate[state] = select(closed, accelerating, 10 * following)
    v.balance[state] = select(closed, wanted - power, following)
