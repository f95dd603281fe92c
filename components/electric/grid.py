"""Ties between buses, and the islands that they make."""

from ..contract import (
    Component,
    Count,
    Discrete,
    Flag,
    Group,
    Input,
    InputError,
    Parameter,
    Port,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import absolute, both, either, minimum, negate, select
from ..port_types import BUS, ISLAND, ISLAND_SUMS


class Tie(Component):
    """A bus-tie breaker. It opens at once, by order or on a fault on either side.

    After a fault it stays open until that bus is reset. It closes when a side is dead, or once the
    two frequencies, or on DC the voltages, are within `max_slip`; the phases are then taken to be
    matched. Between two AC voltages it stands for an ideal transformer.
    """

    max_slip = Parameter("1", "Between the sides, to close", default=0.01, above=0, basis="assumed")
    closed = Input("1", "Whether it is to be closed", default=1, switch=True)
    first = Port(BUS)
    second = Port(BUS)
    connected = Discrete("1", "Whether it is closed")

    def equations(self, v: Variables) -> None:
        first, second = v.first, v.second
        wanted = both(v.closed, first.healthy, second.healthy)
        dead_side = negate(both(first.live, second.live))
        matched = either(dead_side, absolute(first.speed - second.speed) < v.max_slip)
        v.watch(both(wanted, negate(v.connected)), "waited for its two sides to match")
        v.at_balance(connected=wanted)
        v.when(both(v.connected, negate(wanted)), "opens", connected=0)
        v.when(both(negate(v.connected), wanted, matched), "closes", connected=1)


class TieEnds(Component, listed=False):
    first = Count("The number of one bus")
    second = Count("The number of the other")


class Grid(Component):
    """Gives each bus the sums of the others in its island.

    The islands follow at run time from the ties' states, so opening one compiles nothing. Ties have
    no impedance, and may form a ring. It has a port `bus_NUMBER` for each bus, and an input
    `tie_NAME` for each tie.
    """

    buses = Count("How many buses there are", at_least=2)
    ties = Group(TieEnds, "The ties by name")
    carries_power = Flag("If not, it only gathers sums for the power management", default=True)

    def prepare(self) -> None:
        for name, ends in self.ties.items():
            if max(ends.first, ends.second) >= self.buses:
                raise InputError("there is no such bus", "count them from 0", ("ties", name))

    def extra_declarations(self) -> dict[str, Declaration]:
        return {
            **{f"bus_{k}": Port(ISLAND) for k in range(self.buses)},
            **{f"tie_{name}": Input("1", switch=True) for name in self.ties},
        }

    def equations(self, v: Variables) -> None:
        numbers = range(self.buses)
        joined = [[int(i == j) for j in numbers] for i in numbers]
        reach = [{k} for k in numbers]
        for name, ends in self.ties.items():
            i, j = ends.first, ends.second
            reach = [reach[i] | reach[j] if own & {i, j} else own for own in reach]
            joined[i][j] = joined[j][i] = either(joined[i][j], v[f"tie_{name}"])
        for k in numbers:  # Warshall's transitive closure.
            joined = [
                [either(row[j], both(row[k], joined[k][j])) for j in numbers] for row in joined
            ]
        buses = [v[f"bus_{k}"] for k in numbers]
        for i, bus in enumerate(buses):
            others = [(joined[i][j], buses[j]) for j in sorted(reach[i] - {i})]
            for name in ISLAND_SUMS:
                bus[f"other_{name}"] = sum(tied * other[name] for tied, other in others)
            bus.joined_to = 1 + minimum(*(select(joined[i][j], j, i) for j in numbers))
            rest = (x for x in buses if x is not bus)
            bus.others_live = either(*(both(x.rating > 0, x.healthy) for x in rest))
            bus.export = bus.surplus
        if self.carries_power:
            v.account(into={f"bus_{k}": bus.export for k, bus in enumerate(buses)})
