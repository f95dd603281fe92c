"""The allocator's thrusters as symbols, in units that make every number about one."""

from dataclasses import dataclass
from typing import Any

from ...contract import Derived, Variables
from ...contract.declarations import Declaration
from ...contract.maths import (
    Value,
    absolute,
    both,
    clip,
    cos,
    either,
    maximum,
    select,
    sin,
    sqrt,
    vector,
    wrap,
)
from .actuator import Actuator

_FIELDS = ("x", "y", "ahead", "astern", "power", "ramp", "slew", "direction")


@dataclass
class Wedge:
    centre: Value
    half_width: Value

    def offset(self, angle: Value) -> Value:
        return wrap(angle - self.centre)

    def holds(self, angle: Value) -> Value:
        return absolute(self.offset(angle)) <= self.half_width + 1e-9


def choose(condition: Value, first: Wedge, second: Wedge) -> Wedge:
    return Wedge(
        select(condition, first.centre, second.centre),
        select(condition, first.half_width, second.half_width),
    )


class Member:
    """One thruster. `arcs` are its allowed directions, and `pieces` their convex parts."""

    def __init__(self, v: Variables, index: int, actuator: Actuator, available: Value) -> None:
        row = v[f"thruster {index}"]
        (
            self.x,
            self.y,
            self.ahead,
            self.astern,
            self.power,
            self.ramp,
            self.slew,
            self.direction,
        ) = (row[k] for k in range(len(_FIELDS)))
        self.steers, self.has_sectors = actuator.steers, bool(len(actuator.forbidden))
        self.high = available * self.ahead
        self.low = 0 if self.steers else -available * self.astern
        self.astern = maximum(self.astern, 1e-12)
        self.arcs, self.pieces = (
            [Wedge(table[k, 0], table[k, 1]) for k in range(table.shape[0])]
            for table in (v[f"arcs {index}"], v[f"pieces {index}"])
        )

    def effect(self, angle: Value) -> Value:
        """The force and moment of a unit thrust."""
        return self.effect_of(cos(angle), sin(angle))

    def effect_of(self, ahead: Value, abeam: Value) -> Value:
        return vector(ahead, abeam, self.x * abeam - self.y * ahead)

    def allows(self, angle: Value) -> Value:
        return either(*(arc.holds(angle) for arc in self.arcs)) if self.has_sectors else 1

    def arc_at(self, angle: Value) -> Wedge:
        """The arc that holds `angle`, or else the first."""
        found = self.arcs[0]
        for arc in self.arcs[1:]:
            found = choose(arc.holds(angle), arc, found)
        return found

    def respond(self, price: Value, low: Value, high: Value) -> tuple[Value, Value, Value]:
        """The thrust whose marginal power is `price`, its slope by price, and its power."""
        most = select(price >= 0, self.ahead, -self.astern)
        root = price * most / (1.5 * self.power)
        wanted = most * root**2
        thrust = clip(wanted, low, high)
        slope = both(wanted > low, wanted < high) * 2 * root * most**2 / (1.5 * self.power)
        share = thrust / select(thrust >= 0, self.ahead, -self.astern)
        return thrust, slope, self.power * share * sqrt(share)


def fleet_values(actuators: list[Actuator], period: float) -> dict[str, Any]:
    """The run-time values that `Member` reads, and `units`: of force, force and moment."""
    force = max(a.max_thrust for a in actuators)
    power = max(a.max_power for a in actuators)
    length = max(1.0, *(abs(a.x) + abs(a.y) for a in actuators))
    values: dict[str, Any] = {"units": [force, force, force * length]}
    for index, a in enumerate(actuators):
        values[f"thruster {index}"] = [
            a.x / length, a.y / length, a.max_thrust / force, a.max_astern_thrust / force,
            a.max_power / power, a.max_thrust / force * period / a.ramp_time,
            a.azimuth_rate * period, a.direction,
        ]  # fmt: skip
        values[f"arcs {index}"], values[f"pieces {index}"] = a.arcs, a.pieces
    return values


def fleet_declarations(values: dict[str, Any]) -> dict[str, Declaration]:
    return {name: Derived("1") for name in values}
