"""A vessel's plant at a steady state: what works, what is joined to what, and what it can give.

The planner, the optimum on station and capability all ask this.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from ....components.control.power_management import ReserveRule
from ....components.electric.shaft_machine import GENERATING, MOTORING
from ..start_order import start_order
from ..units.battery import Battery
from ..units.drivetrain import Drivetrain
from ..units.engine import Engine
from ..units.load import Load
from ..units.propulsor import Propulsor
from ..units.shaft_machine import ShaftMachine
from ..units.source import Source, Supply
from ..units.unit import Joint, Unit, UnitT, Vessel
from .commitment import LOADS, Candidate, Commitments
from .sections import Crossing, Sections


@dataclass(frozen=True)
class Island:
    """Buses that closed ties and converters join, with the units that are in service on them."""

    buses: tuple[str, ...]
    units: tuple[Unit, ...]
    sections: Sections | None = None
    """Its groups of tied buses, if it has converters."""

    @property
    def parts(self) -> list["Island"]:
        """Each of those groups, taken by itself."""
        groups = self.sections.buses if self.sections else [self.buses]
        return [Island(own, tuple(x for x in self.units if x.bus in own)) for own in groups]

    @property
    def name(self) -> str:
        return "+".join(self.buses)

    def of(self, kind: type[UnitT]) -> list[UnitT]:
        return [unit for unit in self.units if isinstance(unit, kind)]

    @property
    def generators(self) -> list[ShaftMachine]:
        """The shaft machines that feed it where there is no plan."""
        return [x for x in self.of(ShaftMachine) if x.standing_role == GENERATING]

    @property
    def is_fed(self) -> bool:
        return bool(self.of(Supply) or self.generators)

    @property
    def spare_power(self) -> float:
        """What its own supplies have left after the loads that do not give way."""
        lasting = sum(supply.lasting_power for supply in self.of(Supply))
        return lasting - sum(load.firm_demand for load in self.of(Load))


@dataclass(frozen=True)
class Pool:
    """Some propulsors, whose power together, each by its weight, can be no more than `power`."""

    name: str
    power: float
    weights: Mapping[str, float]
    buses: tuple[str, ...] = ()
    """Those whose supplies it holds."""

    def taken(self, powers: Mapping[str, float]) -> float:
        """Return what the propulsors take of it, at these powers."""
        return sum(weight * powers[name] for name, weight in self.weights.items())


class SteadyPlant:
    """The plant as it stands at the start of a run, less the units and buses that are `lost`."""

    def __init__(self, vessel: Vessel, lost: Collection[str] = ()) -> None:
        self.vessel, ship = vessel, vessel.keys
        gone = {*lost, *(x.name for x in vessel.of(Unit, lost) if set(x.buses) <= set(lost))}
        gone |= {name for name, ends in vessel.joints.items() if set(ends) & set(lost)}
        for train in vessel.of(Drivetrain):
            if train.name in gone or (train.engines and {x.name for x in train.engines} <= gone):
                gone |= {train.name, *(unit.name for unit in train.units)}
        self.lost = frozenset(gone)
        """With the ties and the units that go with those."""
        self._working = [
            unit
            for unit in vessel.units.values()
            if unit.name not in gone
            and (unit.is_built if isinstance(unit, Propulsor) else True)
            and unit.in_service
        ]
        closed = (k for k in ship.ties if k not in gone and vessel.starting_value(f"{k}.closed"))
        ties = [ship.ties[k].between for k in closed]
        converters = [unit for unit in self._working if isinstance(unit, Joint)]
        self.islands = [
            self._island(buses, [own for own in ship.islands(ties) if own[0] in buses], converters)
            for buses in ship.islands([*ties, *(unit.joins for unit in converters)])
            if buses[0] not in gone
        ]

    def _island(
        self, buses: tuple[str, ...], groups: list[tuple[str, ...]], converters: list[Joint]
    ) -> Island:
        units = tuple(unit for unit in self._working if unit.bus in buses)
        if len(groups) == 1:
            return Island(buses, units)
        homes = {bus: number for number, group in enumerate(groups) for bus in group}
        ends = {
            x: (homes[x.joins[0]], homes[x.joins[1]]) for x in converters if x.joins[0] in homes
        }
        crossings = [
            Crossing(tuple(x for x in ends if ends[x] == pair), *pair)
            for pair in dict.fromkeys(ends.values())
        ]
        homes |= {unit.name: homes[unit.bus] for unit in units}
        return Island(buses, units, Sections(groups, crossings, homes))

    def island_of(self, bus: str) -> Island:
        return next(island for island in self.islands if bus in island.buses)

    @cached_property
    def sources(self) -> list[Source]:
        """Those that work, in the order in which equal ones are started."""
        return [source for source in start_order(self.vessel) if source in self._working]

    @cached_property
    def propulsors(self) -> list[Propulsor]:
        """Those that have power, where there is no plan."""
        return [x for x in self._working if isinstance(x, Propulsor) and self._has_power(x)]

    def largest_converter(self, bus: str, every: bool = False) -> float:
        """Return its rating, or zero. With `every`, those out of service count too."""
        joints = (x for x in self.vessel.of(Joint) if every or x in self._working)
        return max((x.rating for x in joints if bus in x.joins), default=0.0)

    def _has_power(self, unit: Propulsor) -> bool:
        if isinstance(unit, Drivetrain):
            return bool(unit.engines or self.machines(unit))
        return bool(self.shares(unit))

    def shares(self, unit: Unit) -> dict[str, float]:
        """Return the share of its power that each of its buses gives, of those that are fed."""
        fed = [bus for bus in unit.buses if bus not in self.lost and self.island_of(bus).is_fed]
        return {bus: 1 / len(fed) for bus in fed}

    def machines(self, train: Drivetrain) -> list[ShaftMachine]:
        """Those that pass power between it and a live bus."""
        on = (x for x in train.machines if x.standing_role and x in self._working)
        return [x for x in on if self.island_of(x.bus).is_fed]

    def engines(self, train: Drivetrain) -> list[Engine]:
        """Those of its engines that work."""
        return [x for x in train.engines if x in self._working]

    def candidates(
        self, objective: str, recovered: Collection[str] = (), every: bool = False
    ) -> list[Candidate]:
        """Return what can be run for the buses. With `every`, those out of service count too."""
        sources = start_order(self.vessel) if every else self.sources
        free = np.zeros(len(LOADS))
        return [Candidate.of(source, objective, source.name in recovered) for source in sources] + [
            Candidate(x.name, x.bus, x.lasting_power, free, free, always=True)
            for island in self.islands
            for x in island.generators
        ]

    def commitments(
        self,
        island: Island,
        candidates: Sequence[Candidate],
        reserve: Callable[[Battery], float],
        max_load: float = 1.0,
    ) -> Commitments:
        """Return the choices of an island's sources. An automatic management lends its rule."""
        reserves, management = dict.fromkeys(island.buses, 0.0), self.vessel.keys.power_management
        for battery in island.of(Battery):
            reserves[battery.bus] += reserve(battery)
        rule = management.given(ReserveRule) if management.automatic else {"survive": "nothing"}
        if self.vessel.planned or not management.automatic:
            rule["max_load"] = min(rule.get("max_load", 1), max_load)
        homes = island.sections.homes if island.sections else dict.fromkeys(island.buses, 0)
        return Commitments(
            [replace(x, section=homes[x.bus]) for x in candidates if x.bus in island.buses],
            reserves,
            ReserveRule(**rule),
            managed=self.vessel.planned or management.automatic,
            backed=any(other.is_fed for other in self.islands if other is not island),
            converters={bus: self.largest_converter(bus) for bus in island.buses},
        )

    def pools(self, own_power: Callable[[Island], float]) -> list[Pool]:
        """Return every limit on the propulsors' power, given what each island has of its own.

        Groups of tied buses and gearboxes pass power through converters and shaft machines. It can
        all be delivered just if no connected set of them wants more than it makes, and than those
        can bring in. A converter is taken to lose what it does at its rating.
        """
        fed = [island for island in self.islands if island.is_fed]
        islands = {part.name: part for island in fed for part in island.parts}
        home = {bus: name for name, part in islands.items() for bus in part.buses}
        crossings = [
            (home[x.converters[0].joins[0]], home[x.converters[0].joins[1]], x)
            for island in fed
            for x in (island.sections.crossings if island.sections else ())
        ]
        trains = {x.name: x for x in self.propulsors if isinstance(x, Drivetrain)}
        links = [
            (name, home[machine.bus], machine)
            for name, train in trains.items()
            for machine in self.machines(train)
        ]
        shares = {x.name: self.shares(x) for x in self.propulsors}
        found = [
            Pool(f"the feed of {x.name}", x.power_on_one_bus, {x.name: 1.0})
            for x in self.propulsors
            if len(shares[x.name]) < len(x.buses)
        ]
        for members in _connected([*islands, *trains], [x[:2] for x in (*links, *crossings)]):
            power = sum(own_power(islands[k]) for k in members if k in islands)
            weights = {
                name: sum(inside)
                for name, own in shares.items()
                if (inside := [share for bus, share in own.items() if home[bus] in members])
            }
            for ac, dc, crossing in crossings:
                if dc in members:
                    power -= crossing.loss(crossing.rating)
                if (ac in members) != (dc in members) and (ac in members or islands[ac].is_fed):
                    power += crossing.rating
            names = [k for k in members if k in islands]
            for name in (k for k in members if k in trains):
                worth = [x.worth for train, _, x in links if train == name] if names else []
                weights[name] = worth[0] if worth else 1.0
                engines = self.engines(trains[name])
                power += weights[name] * sum(engine.keys.power for engine in engines)
                names += [engine.name for engine in engines] or [name]
            for train, island, machine in links:
                motors = machine.standing_role == MOTORING
                giver, taker = (island, train) if motors else (train, island)
                if taker in members and giver not in members:
                    power += (
                        weights[train] * machine.keys.power if motors else machine.lasting_power
                    )
            buses = tuple(bus for k in members if k in islands for bus in islands[k].buses)
            found.append(Pool(" and ".join(names), power, weights, buses))
        return found


def _connected(nodes: Sequence[str], links: Sequence[tuple[str, str]]) -> Iterator[tuple[str, ...]]:
    """Yield each node, and each larger set of nodes that the links join."""
    yield from ((node,) for node in nodes)
    linked = [node for node in nodes if any(node in link for link in links)]
    for size in range(2, len(linked) + 1):
        for members in combinations(linked, size):
            reached, inside = {members[0]}, [set(x) for x in links if set(x) <= set(members)]
            for _ in members:
                reached = reached.union(*(link for link in inside if link & reached))
            if len(reached) == size:
                yield members
