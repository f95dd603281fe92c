"""Failure cases: what is left of a ship after the loss of a redundancy group."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ...vessel.units.load import Load
from ...vessel.units.source import Supply
from ...vessel.units.unit import Unit, Vessel
from .envelope import INTACT

_KEY = "ship", "capability", "groups"


@dataclass(frozen=True)
class Island:
    """Buses that closed ties join, with the sources and loads that are left on them."""

    buses: tuple[str, ...]
    supplies: tuple[Supply, ...]
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class Case:
    name: str
    lost: frozenset[str]
    """Buses, and the ties, sources, loads and thrusters that go."""
    islands: Mapping[str, Island]
    """Those with a source."""
    supplies: Mapping[str, str]
    """The island of each thruster that works."""
    unfed: tuple[str, ...]
    """Buses that are not lost, but have no source."""


def failure_cases(vessel: Vessel) -> list[Case]:
    """The intact ship, then each group's loss. By default each bus is a group."""
    ship, groups = vessel.keys, vessel.keys.capability.groups
    known = [*ship.buses, *(supply.name for supply in vessel.of(Supply)), *ship.thrusters]
    for name, members in (groups or {}).items():
        if not members:
            raise InputError("is empty", "list its buses, sources or thrusters", (*_KEY, name))
        for position, member in enumerate(members):
            if member not in known:
                raise InputError(
                    f"there is no bus, genset, battery or thruster '{member}'",
                    suggest(member, known),
                    (*_KEY, name, position),
                )
    if groups is None:
        groups = {bus: [bus] for bus in ship.buses}
    failed = [_case(vessel, f"{name} lost", members) for name, members in groups.items()]
    return [_case(vessel, INTACT, []), *failed]


def _case(vessel: Vessel, name: str, members: Collection[str]) -> Case:
    ship = vessel.keys
    lost = {*members, *(unit.name for unit in vessel.of(Unit, members))}
    lost |= {name for name, thruster in ship.thrusters.items() if thruster.bus in members}
    lost |= {tie for tie, keys in ship.ties.items() if set(keys.between) & set(members)}
    closed = (tie for tie, keys in ship.ties.items() if keys.closed and tie not in lost)
    islands = {}
    for buses in ship.islands(closed):
        left = tuple(x for x in vessel.of(Supply, buses) if x.keys.running and x.name not in lost)
        if left:
            islands["+".join(buses)] = Island(buses, left, tuple(vessel.of(Load, buses)))
    fed = {bus: label for label, island in islands.items() for bus in island.buses}
    supplies = {
        k: fed[thruster.bus]
        for k, thruster in ship.thrusters.items()
        if thruster.running and k not in lost and thruster.bus in fed
    }
    unfed = tuple(bus for bus in ship.buses if bus not in lost and bus not in fed)
    return Case(name, frozenset(lost), islands, supplies, unfed)
