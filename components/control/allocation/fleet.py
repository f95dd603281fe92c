"""The allocator's thrusters as symbols, in units that make every number about one."""

from dataclasses import dataclass, fields
from math import prod
from typing import Any

import numpy as np

from ...contract import Variables
from ...contract.maths import (
    Value,
    absolute,
    atan2,
    both,
    clip,
    cos,
    either,
    elements,
    is_traced,
    maximum,
    minimum,
    negate,
    select,
    sin,
    sqrt,
    vector,
    wrap,
)
from ...contract.tables import Rows
from ...propulsion.jet_interaction import Flushing
from .actuator import Actuator
from .cost_curve import SEGMENTS, Segments, fit_marginals, segments, share_at, value_at
from .sectors import sectors_between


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

    def most_along(self, ahead: Value, abeam: Value, wish: Value, size: Value) -> Value:
        """No less than the most that a unit thrust in it gives along a vector, times its `size`.

        That is at an edge, or else where tan(direction − `wish`) = slope / kept.
        """
        half, slope, offset = self.half_width, self.slope, self.offset(wish)
        ends = [(self.centre + side, self.kept + slope * side) for side in (-half, half)]
        edge = maximum(*(k * cos(angle) * ahead + k * sin(angle) * abeam for angle, k in ends))
        if not is_traced(slope):
            return select(absolute(offset) <= half, self.kept * size, edge)
        first, last = (atan2(slope, kept) for _, kept in ends)
        inside = both(offset >= -half - first, offset <= half - last)
        kept = self.kept + maximum(slope * first, slope * last) + slope * offset
        return select(inside, kept * maximum(cos(first), cos(last)) * size, edge)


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
    profit: Value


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
        self._curves, self._first_row = v.curves, 2 * SEGMENTS * index
        arcs, pieces = v[f"arcs {index}"], v[f"pieces {index}"]
        self.arcs = [Wedge(*elements(arcs[k, :].T)) for k in range(arcs.shape[0])]
        sectors = v[f"sectors {index}"] if actuator.barred else np.zeros((0, 2))
        self.sectors = [Wedge(*elements(sectors[k, :].T)) for k in range(sectors.shape[0])]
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

    def wish(self, prices: Value) -> tuple[Value, Value, Value]:
        """The prices of thrust ahead and abeam at its place, and the direction that they favour."""
        ahead, abeam = prices[0] - self.y * prices[2], prices[1] + self.x * prices[2]
        return ahead, abeam, atan2(abeam, ahead)

    def best_piece(self, prices: Value) -> tuple[Value, Value]:
        """The piece in which a thrust earns most, from 0, and no less than what it earns there."""
        ahead, abeam, wish = self.wish(prices)
        number, most, size = 0, 0, sqrt(ahead * ahead + abeam * abeam)
        for k, piece in enumerate(self.pieces):
            price = piece.most_along(ahead, abeam, wish, size)
            number, most = maximum(number, k * (price > most)), maximum(most, price)
        return number, minimum(most, size)

    def respond(self, price: Value, power_price: Value, low: Value, high: Value) -> Response:
        most, curve = self._side(price >= 0)
        share, slope = share_at(curve, price * most, power_price)
        thrust = clip(most * share, low, high)
        slope *= both(most * share > low, most * share < high) * most**2
        most, curve = self._side(thrust >= 0)
        cost, drawn, marginal = value_at(curve, thrust * (1 / most))
        profit = price * thrust - cost - power_price * drawn
        return Response(thrust, slope, cost, drawn, marginal * (1 / most), profit)

    def _side(self, ahead: Value) -> tuple[Value, Segments]:
        """The most thrust, and the curves of cost and of power by its share."""
        if self.steers:
            return self.ahead, lambda number: self._curves(self._first_row + number)
        first = self._first_row + SEGMENTS * negate(ahead)
        return select(ahead, self.ahead, -self._astern), lambda number: self._curves(first + number)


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
    curves = []
    for index, a in enumerate(actuators):
        values[f"thruster {index}"] = [
            a.x / length, a.y / length, a.max_thrust / force, a.max_astern_thrust / force,
            float(a.power(0.0)) / power, a.max_thrust / force * period / a.ramp_time,
            a.azimuth_rate * period, a.direction,
        ]  # fmt: skip
        for most in a.reaches:
            marginals = (
                fit_marginals(lambda share, f=curve, most=most: f(share * most)) / unit
                for curve, unit in ((a.cost, cost), (a.power, power))
            )
            curves.append(segments(*marginals))
        values[f"arcs {index}"], values[f"pieces {index}"] = a.arcs, a.pieces
        if a.barred:
            values[f"sectors {index}"] = sectors_between(a.arcs)
        if a.flushings:
            ends = (a.pieces[:, :1] + a.pieces[:, 1:2] * [-1, 1]).ravel()
            values[f"flushings {index}"] = np.array(
                [[*f, *f.loss(ends)] for f in a.flushings.values()]
            )
    return values | {"curves": Rows(np.vstack(curves))}
