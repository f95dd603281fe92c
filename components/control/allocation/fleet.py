"""The allocator's thrusters as symbols, in units that make every number about one."""

from dataclasses import dataclass, fields
from math import prod
from typing import Any

import numpy as np

from ...contract import Variables
from ...contract.maths import (
    Value,
    absolute,
    both,
    clip,
    cos,
    either,
    elements,
    maximum,
    negate,
    select,
    sin,
    vector,
    wrap,
)
from ...propulsion.jet_interaction import Flushing
from .actuator import Actuator
from .cost_curve import fit_marginals, share_at, value_at


@dataclass
class Wedge:
    """Directions about `centre`, in which the share of thrust kept is linear."""

    centre: Value
    half_width: Value
    kept: Value = 1
    slope: Value = 0

    def offset(self, angle: Value) -> Value:
        return wrap(angle - self.centre)

    def holds(self, angle: Value) -> Value:
        return absolute(self.offset(angle)) <= self.half_width + 1e-9


def choose(condition: Value, first: Wedge, second: Wedge) -> Wedge:
    pairs = ((getattr(first, f.name), getattr(second, f.name)) for f in fields(Wedge))
    return Wedge(*(a if a is b else select(condition, a, b) for a, b in pairs))


def wedge_at(wedges: list[Wedge], angle: Value) -> Wedge:
    """The last wedge that holds `angle`, or else the first."""
    found = wedges[0]
    for wedge in wedges[1:]:
        found = choose(wedge.holds(angle), wedge, found)
    return found


@dataclass
class Response:
    """A thruster's best thrust at given prices, with slopes by price and by thrust."""

    thrust: Value
    slope: Value
    cost: Value
    power: Value
    marginal_power: Value


class Member:
    """One thruster. `arcs` are its allowed directions, and `pieces` their convex parts.

    `flushings` are the neighbours that its jet can strike. One that is dead costs nothing.
    """

    def __init__(self, v: Variables, index: int, actuator: Actuator, order: Any) -> None:
        row = elements(v[f"thruster {index}"])
        self.x, self.y, self.ahead, astern, self.idle, self.ramp, self.slew, self.direction = row
        self.steers, self.branches, self.bus = actuator.steers, actuator.branches, actuator.bus
        self.lossy, self.jumps, self.order = actuator.lossy, actuator.jumps, order
        self.second_bus = actuator.second_bus
        able = order.available * (1 if self.second_bus is None else 1 - order.derated)
        self.high, self.low = able * self.ahead, 0 if self.steers else -able * astern
        self._astern = maximum(astern, 1e-12)
        self._curves = v[f"curves {index}"]
        arcs, pieces = v[f"arcs {index}"], v[f"pieces {index}"]
        self.arcs = [Wedge(*elements(arcs[k, :].T)) for k in range(arcs.shape[0])]
        width = 4 if self.lossy else 2
        self.pieces = [Wedge(*elements(pieces[k, :width].T)) for k in range(pieces.shape[0])]
        self.flushings: list[Flushing] = []
        if actuator.flushings:
            working = [v[f"order_{name}"].available for name in actuator.flushings]
            self._flush(working, v[f"flushings {index}"])

    def _flush(self, working: list[Value], rows: Value) -> None:
        """Each row is a `Flushing`, then its loss at the two ends of each piece."""
        for k, on in enumerate(working):
            self.flushings.append(Flushing(rows[k, 0], rows[k, 1], on * rows[k, 2]))
        for number, piece in enumerate(self.pieces):
            first, last = (
                prod(1 - on * rows[k, 3 + 2 * number + end] for k, on in enumerate(working))
                for end in (0, 1)
            )
            piece.kept, piece.slope = (first + last) / 2, (last - first) / (2 * piece.half_width)

    def share_from(self, island: Value) -> Value:
        """Return the share of its power that an island gives."""
        order = self.order
        if self.second_bus is None:
            return order.island == island
        first, second = order.island == island, order.second_island == island
        return (1 - order.second_share) * first + order.second_share * second

    def effect_of(self, ahead: Value, abeam: Value) -> Value:
        return vector(ahead, abeam, self.x * abeam - self.y * ahead)

    def kept(self, angle: Value) -> Value:
        if not self.lossy:
            return 1
        piece = wedge_at(self.pieces, angle)
        return select(piece.holds(angle), piece.kept + piece.slope * piece.offset(angle), 1)

    def effect(self, angle: Value) -> Value:
        """The force and moment on the hull of a unit thrust."""
        return self.kept(angle) * self.effect_of(cos(angle), sin(angle))

    def unhindered(self, angle: Value) -> Value:
        """Whether a direction is allowed and loses nothing."""
        if not self.branches:
            return 1
        return both(either(*(arc.holds(angle) for arc in self.arcs)), self.kept(angle) > 1 - 1e-9)

    def respond(self, price: Value, power_price: Value, low: Value, high: Value) -> Response:
        most, cost, power = self._side(price >= 0)
        share, slope = share_at(elements(cost + power_price * power), price * most)
        thrust = clip(most * share, low, high)
        slope *= both(most * share > low, most * share < high) * most**2
        most, cost, power = self._side(thrust >= 0)
        drawn, marginal = value_at(elements(power), thrust / most)
        return Response(
            thrust, slope, value_at(elements(cost), thrust / most)[0], drawn, marginal / most
        )

    def _side(self, ahead: Value) -> tuple[Value, Value, Value]:
        """The most thrust, and the marginals of cost and of power by its share."""
        curves = self._curves
        if self.steers:
            return self.ahead, curves[:, 0], curves[:, 1]
        cost, power = (select(ahead, curves[:, k], curves[:, k + 2]) for k in (0, 1))
        return select(ahead, self.ahead, -self._astern), cost, power


class Fleet:
    """The members, and a limit on the power of each island that feeds some of them.

    An island's limit stands at its first bus; `feeds[limit][member]` is the share of a member's
    power that it covers.
    """

    def __init__(self, v: Variables, actuators: list[Actuator], orders: list[Any]) -> None:
        pairs = enumerate(zip(actuators, orders, strict=True))
        self.members = [Member(v, k, actuator, order) for k, (actuator, order) in pairs]
        by_bus = {m.bus: (m.order.island, m.order.power_budget) for m in self.members}
        for m in (member for member in self.members if member.second_bus is not None):
            by_bus.setdefault(m.second_bus, (m.order.second_island, m.order.second_budget))
        heads = list(by_bus.values())
        self.feeds, self.budgets = [], []
        for k, (island, budget) in enumerate(heads):
            first = negate(either(*(other == island for other, _ in heads[:k])))
            feeds = [first * member.share_from(island) for member in self.members]
            idle = sum(
                f * m.order.available * m.idle for f, m in zip(feeds, self.members, strict=True)
            )
            self.feeds.append(feeds)
            self.budgets.append(clip(budget / v.power_unit - idle, 1e-9, 1e6))


def limit_count(actuators: list[Actuator]) -> int:
    return len({bus for a in actuators for bus in (a.bus, a.second_bus) if bus is not None})


def fleet_values(actuators: list[Actuator], period: float) -> dict[str, Any]:
    """The run-time values that `Member` reads. `units` are those of force, force and moment."""
    force = max(a.max_thrust for a in actuators)
    power = max(a.max_power for a in actuators)
    cost = max(float(a.cost(a.max_thrust) - a.cost(0.0)) for a in actuators)
    length = max(1.0, *(abs(a.x) + abs(a.y) for a in actuators))
    values: dict[str, Any] = {"units": [force, force, force * length]}
    values |= {"power_unit": power, "cost_unit": cost}
    for index, a in enumerate(actuators):
        values[f"thruster {index}"] = [
            a.x / length, a.y / length, a.max_thrust / force, a.max_astern_thrust / force,
            float(a.power(0.0)) / power, a.max_thrust / force * period / a.ramp_time,
            a.azimuth_rate * period, a.direction,
        ]  # fmt: skip
        values[f"curves {index}"] = np.column_stack(
            [
                fit_marginals(lambda share, f=curve, most=most: f(share * most)) / unit
                for most in a.reaches
                for curve, unit in ((a.cost, cost), (a.power, power))
            ]
        )
        values[f"arcs {index}"], values[f"pieces {index}"] = a.arcs, a.pieces
        if a.flushings:
            ends = (a.pieces[:, :1] + a.pieces[:, 1:2] * [-1, 1]).ravel()
            values[f"flushings {index}"] = np.array(
                [[*f, *f.loss(ends)] for f in a.flushings.values()]
            )
    return values
