"""Which gensets run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..contract import (
    Alarm,
    Choice,
    Component,
    Count,
    Curve,
    Derived,
    Discrete,
    Flag,
    Group,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    Table,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import (
    Value,
    both,
    clip,
    either,
    elements,
    exp,
    floor,
    maximum,
    minimum,
    negate,
    select,
    vector,
)
from ..contract.tables import Rows
from ..port_types import BUS, CONVERSION

PER_WATT_SHORT = 1.0
"""In kg, so that covering the load comes before any saving."""
_LEAST_LOAD = 1e3
"""In watts, so that an island is kept live even while nothing asks for power."""


class ReserveRule(Component, listed=False):
    """How much load a choice of gensets may carry."""

    max_load = Parameter(
        "1", "Most load on the sets", default=0.9, above=0, at_most=1, basis="assumed"
    )
    spinning_reserve = Parameter("W", "Least spare power", default=0.0, at_least=0)
    survive = Choice(("nothing", "genset", "bus"), "The loss to keep reserve for", default="genset")
    guards = Derived("1")

    def prepare(self) -> None:
        self.guards = [float(self.survive != "nothing"), float(self.survive == "bus")]


class Sources(NamedTuple):
    """What feeds an island with one choice of gensets, in watts."""

    capacity: Value
    battery: Value
    largest_set: Value
    largest_bus: Value
    spread: Value
    """Whether more than one of its buses has a source in service."""
    backed: Value
    """Whether the ship has another island with a source."""
    carried: Value = 0.0
    """The load that its batteries may carry, where they are cycled."""


def most_load(v: Any, sources: Sources) -> Value:
    """The load that the reserve rule allows. Batteries are reserve, and may carry some load.

    An island that is fed from one bus cannot outlive that bus. If another island backs it, it need
    not, and keeps no reserve; if none does, it keeps reserve for its largest set, and its sets
    must be able to do without the batteries.
    """
    by_set, by_bus = v.guards[0], v.guards[1]
    expendable = by_bus * (1 - sources.spread) * sources.backed
    sole_bus = by_bus * (1 - sources.spread) * (1 - sources.backed)
    lost = maximum(
        v.spinning_reserve,
        by_set * (1 - expendable) * sources.largest_set,
        by_bus * sources.spread * sources.largest_bus,
    )
    lasting = v.max_load * sources.capacity + (1 - sole_bus) * sources.carried
    return minimum(lasting, sources.capacity + sources.battery - lost)


def most_behind_converters(v: Any, own: Sources, largest: Value, guarded: Value) -> Value:
    """The load that the rule allows a section, beyond what all its converters can bring in.

    If `guarded`, it must also outlive the loss of its `largest` converter. That holds wherever a
    loss is to be survived, and the section has a set that it could still start.
    """
    usual = maximum(most_load(v, own), 0)
    left = minimum(usual, own.capacity + own.battery - largest)
    return select(guarded, left, usual)


class Island(NamedTuple):
    """The buses that are tied to one bus, with one choice of gensets."""

    tied: list[Value]
    """Whether each of the ship's buses is in it."""
    ratings: list[list[Value]]
    """Of the chosen sets, on each of the ship's buses."""
    spread: Value
    backed: Value

    def total(self, by_bus: Sequence[Value]) -> Value:
        return sum(tied * own for tied, own in zip(self.tied, by_bus, strict=True))

    @property
    def capacity(self) -> Value:
        return self.total([sum(own) for own in self.ratings])

    def sources(self, reserves: Sequence[Value], carried: Value = 0.0) -> Sources:
        """Return what feeds it, given the batteries' reserve on each of the ship's buses."""
        buses = list(zip(self.tied, self.ratings, reserves, strict=True))
        largest_set = maximum(0, *(tied * rating for tied, own, _ in buses for rating in own))
        largest_bus = maximum(*(tied * (sum(own) + reserve) for tied, own, reserve in buses))
        largest, layout = (largest_set, largest_bus), (self.spread, self.backed)
        return Sources(self.capacity, self.total(reserves), *largest, *layout, carried)

    def shortage(self, load: Value, allowed: Value) -> Value:
        """Any start eases it, even one that needs a second to raise what is allowed."""
        load = maximum(load, _LEAST_LOAD)
        return maximum(load - allowed, 0) * (1 + load / (load + self.capacity))


class Verdict(NamedTuple):
    """What a choice of gensets costs, and how far it is short of the reserve rule."""

    cost: Value
    short: Value
    noted: dict[str, Value]
    """What is to be kept of the present choice, by the names of discrete states."""


class ManagedSet(Component, listed=False):
    bus = Count("The number of its bus", default=0)
    rated_power = Parameter("W", "The generator's rated power", above=0)
    cost = Curve("kg/s", "Fuel, or whatever is to be least, by load")
    priority = Parameter("1", "Between equal choices, the lowest runs", default=0)
    always = Flag(
        "Whether it runs whenever it is available, as a shaft generator does", default=False
    )


class PowerManagement(ReserveRule):
    """Load-dependent start and stop, for the least cost over a horizon.

        cost = horizon Σ cost_i(load) + start_cost starts,    load ≤ the reserve rule's, by island

    Each sample it tries starting or stopping each set, and some exchanges. A start is ordered at
    once. A stop or an exchange must save more than a start costs, throughout `stop_delay`, and
    must leave room for the recent peak of the load, which fades over the horizon.
    Between equal choices it spreads the sets over the buses, and then goes by `priority`.
    It starts every set of a dead island. It has a port `bus_NUMBER` for each bus, and
    `available_NAME`, `closed_NAME` and `wanted_NAME` for each set.
    """

    buses = Count("How many buses there are", default=1, at_least=1)
    converted = Flag("Whether converters join buses, each with `converters_NUMBER`", default=False)
    gensets = Group(ManagedSet, "The gensets by name")
    period = Parameter("s", "Time between samples", default=1.0, above=0)
    filter_time = Parameter(
        "s", "Lag of the load that it sees", default=30.0, above=0, basis="assumed"
    )
    horizon = Parameter(
        "s", "Over which a start must pay", default=3600.0, above=0, basis="assumed"
    )
    start_cost = Parameter("kg", "One start, as fuel", default=10.0, at_least=0, basis="assumed")
    stop_delay = Parameter("s", "Before a stop", default=300.0, at_least=0, basis="assumed")
    knots = Derived("1")
    ranks = Derived("1", "Each set's place by priority, from 0: the order in which it is tried")
    costs = Table()

    def prepare(self) -> None:
        super().prepare()
        # One table for all the sets, so that a trial looks each bus's load up only once.
        curves = [genset.cost.T for genset in self.gensets.values()]
        self.knots = knots = np.array(sorted({0.0, 1.0}.union(*(x for x, _ in curves))))
        self.costs = Rows(np.column_stack([knots, *(np.interp(knots, *xy) for xy in curves)]))
        priorities = [genset.priority for genset in self.gensets.values()]
        self.ranks = np.argsort(np.argsort(priorities, kind="stable")).astype(float)
        for name, genset in self.gensets.items():
            if genset.bus >= self.buses:
                raise InputError("there is no such bus", "count them from 0", ("gensets", name))
            self.values[f"rating {name}"] = genset.rated_power

    def extra_declarations(self) -> dict[str, Declaration]:
        declarations: dict[str, Declaration] = {f"bus_{k}": Port(BUS) for k in range(self.buses)}
        if self.converted:
            for k in range(self.buses):
                declarations[f"converters_{k}"] = Port(CONVERSION)
                declarations[f"largest_converter_{k}"] = Input("W", "Its rating", default=0)
        for name in self.gensets:
            declarations |= {
                f"available_{name}": Input("1", switch=True),
                f"closed_{name}": Input("1", switch=True),
                f"wanted_{name}": Output("1", "Whether the set is to run"),
                f"rating {name}": Derived("W"),
            }
        sizes = dict.fromkeys(("chosen", "best"), len(self.gensets)) | {
            "loads": self.buses,
            "peaks": self.buses,
        }
        sizes |= dict.fromkeys(
            ("trial", "best_cost", "rounds", "content_at", "started", "short"), 1
        )
        return declarations | {name: Discrete("1", size=size) for name, size in sizes.items()}

    def equations(self, v: Variables) -> None:
        names, buses = list(self.gensets), [v[f"bus_{k}"] for k in range(self.buses)]
        available = vector(*(v[f"available_{name}"] for name in names))
        demands = vector(*(bus.own_demand for bus in buses))
        for k, name in enumerate(names):
            v[f"wanted_{name}"] = v.chosen[k]
        last_trial = v.trial >= 2 * len(names)

        homes = [buses[genset.bus] for genset in self.gensets.values()]
        black = vector(*(negate(bus.live) for bus in homes))
        kept = v.started * exp(-v.period / v.filter_time)
        loads = kept * v.loads + (1 - kept) * demands
        sample = v.every(
            v.period, trial=0, started=1, loads=loads,
            chosen=available * maximum(v.chosen, black), **self._observe(v, buses, loads),
        )  # fmt: skip
        sample.repeat(until=last_trial, **self._try(v, buses, available, running=1))
        stops = either(*elements(v.best < v.chosen))
        settled = both(*(v[f"closed_{name}"] == v.chosen[k] for k, name in enumerate(names)))
        waits = both(stops, settled)
        starts = either(*elements(v.best > v.chosen))
        due = both(waits, v.time - v.content_at >= v.stop_delay)
        pending = both(waits, negate(due))
        # In an exchange the new set starts now, and the old one's stop comes up by itself.
        moved = select(starts, maximum(v.best, v.chosen), v.best)
        sample.then(
            chosen=select(
                either(negate(stops), due, both(starts, self._urgent(v))), moved, v.chosen
            ),
            content_at=select(pending, v.content_at, v.time),
            rounds=v.rounds + negate(pending),  # The partners stay while a change proves itself.
        )

        v.watch(v.short > 0, Alarm("the sets that it could choose were short of the reserve"))

        trial = self._try(v, buses, available, running=0)
        # The start tries every exchange. Partners more than halfway round would only repeat them.
        last_trial = v.trial >= len(names) * (1 + len(names) // 2)
        improved = both(last_trial, either(*elements(trial["best"] != v.chosen)))
        balance = v.at_balance(trial=0, loads=demands, chosen=available * v.chosen)
        balance.repeat(
            until=both(last_trial, negate(improved)),
            **trial | {"trial": select(improved, 0, v.trial + 1)},
            chosen=select(improved, trial["best"], v.chosen),
        )

    def _urgent(self, v: Variables) -> Value:
        """Return whether the present choice cannot wait for a better one to prove itself."""
        return v.short > 0

    def _with_those_always_on(self, choice: Value) -> Value:
        pairs = zip(self.gensets.values(), elements(choice), strict=True)
        return vector(*(1 if genset.always else chosen for genset, chosen in pairs))

    def _try(
        self, v: Variables, buses: list[Any], available: Value, running: int
    ) -> dict[str, Value]:
        """Trial 0 is the present choice; then each set is switched; then each with a partner."""
        count = len(self.gensets)
        turn = floor((v.trial - 0.5) / count)
        first = v.trial - 1 - maximum(turn, 0) * count
        partner = _modulo(first + 1 + _modulo(v.rounds + turn - 1, max(count - 1, 1)), count)
        switched = vector(
            *(either(first == k, both(turn > 0, partner == k)) for k in elements(v.ranks))
        )
        choice = available * self._with_those_always_on(select(switched, 1 - v.chosen, v.chosen))
        cost, short, noted = self._judge(v, buses, choice, running)
        if self.converted:
            cut_off = self._behind_converters(v, buses, choice, running)
            cost, short = cost + PER_WATT_SHORT * cut_off, short + cut_off
        cost += running * v.start_cost * sum(elements(choice != v.chosen))
        better = either(v.trial == 0, cost < v.best_cost - 1e-7)
        return {
            "trial": v.trial + 1,
            **{k: select(v.trial == 0, x, v[k]) for k, x in (noted | {"short": short}).items()},
            "best": select(better, choice, v.best),
            "best_cost": select(better, cost, v.best_cost),
        }

    def _behind_converters(
        self, v: Variables, buses: list[Any], choice: Value, running: int
    ) -> Value:
        """Return how far sections are short, where converters cannot bring in what others have."""
        stops = either(*elements(choice < v.chosen))
        loads = elements(select(running * stops, maximum(v.peaks, v.loads), v.loads))
        reserves, short = [bus.own_reserve for bus in buses], 0.0
        for k, (bus, island) in enumerate(zip(buses, self._islands(v, buses, choice), strict=True)):
            tied = [other.section == bus.section for other in buses]
            section, imported = Island(tied, island.ratings, 0, 0), v[f"converters_{k}"].importable
            own = section.sources(reserves, section.total(reserves))
            others = island.capacity + island.total(reserves) - own.capacity - own.battery
            ratings = (t * v[f"largest_converter_{j}"] for j, t in enumerate(tied))
            standing = (
                both(tied[x.bus], v[f"available_{name}"], negate(on))
                for (name, x), on in zip(self.gensets.items(), elements(choice), strict=True)
            )
            largest = clip(imported, 0, maximum(0, *ratings))
            guarded = both(v.guards[0], either(*standing))
            allowed = most_behind_converters(v, own, largest, guarded) + imported
            binds = both(bus.healthy, others > select(guarded, 1, maximum(imported, 1)))
            short += binds * section.shortage(section.total(loads), allowed)
        return short

    def _observe(self, v: Variables, buses: list[Any], loads: Value) -> dict[str, Value]:
        """Return what a sample notes before its trials, given the filtered load on each bus."""
        faded = loads + (v.peaks - loads) * exp(-v.period / v.horizon)
        return {"peaks": select(sum(elements(faded - loads)) > 0, faded, loads)}

    def _islands(self, v: Variables, buses: list[Any], choice: Value) -> list[Island]:
        """Return the island of each bus."""
        ratings: list[list[Value]] = [[] for _ in buses]
        fed = [bus.own_reserve > 0 for bus in buses]
        for on, (name, genset) in zip(elements(choice), self.gensets.items(), strict=True):
            ratings[genset.bus].append(on * v[f"rating {name}"])
            fed[genset.bus] = either(fed[genset.bus], v[f"available_{name}"])
        found = []
        for bus in buses:
            tied = [other.island == bus.island for other in buses]
            inside = sum(t * source for t, source in zip(tied, fed, strict=True))
            found.append(Island(tied, ratings, inside > 1, sum(fed) > inside))
        return found

    def _preference(self, v: Variables, island: Island, choice: Value) -> Value:
        """Return a cost so small that it only decides between equal choices."""
        crowding = sum(sum(rating > 0 for rating in own) ** 2 for own in island.ratings)
        return 1e-3 * crowding + 1e-6 * sum(elements(choice * v.ranks))

    def _judge(self, v: Variables, buses: list[Any], choice: Value, running: int) -> Verdict:
        stops = either(*elements(choice < v.chosen))
        peaks = elements(select(running * stops, v.peaks, v.loads))
        islands, reserves = self._islands(v, buses, choice), [bus.own_reserve for bus in buses]
        cost, short = self._preference(v, islands[0], choice), 0.0
        for number, (bus, island) in enumerate(zip(buses, islands, strict=True)):
            allowed = most_load(v, island.sources(reserves))
            short += bus.healthy * island.shortage(island.total(peaks), allowed)
            share = island.total(elements(v.loads)) / maximum(island.capacity, 1)
            row = sum(share >= knot for knot in elements(v.knots)[1:-1])
            (start, *low), (end, *high) = v.costs(row), v.costs(row + 1)
            along = clip((share - start) / (end - start), 0, 1)
            for k, genset in enumerate(self.gensets.values()):
                if genset.bus == number:
                    cost += choice[k] * v.horizon * (low[k] + along * (high[k] - low[k]))
        return Verdict(cost + PER_WATT_SHORT * short, short, {})


def _modulo(x: Value, count: int) -> Value:
    return x - count * floor((x + 0.5) / count)
