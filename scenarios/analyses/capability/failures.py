"""Failure cases: what is left of a ship after the loss of a redundancy group."""

from dataclasses import dataclass

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ...vessel.steady.plant import SteadyPlant
from ...vessel.units.drivetrain import Drivetrain
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.unit import Vessel
from .envelope import INTACT

_KEY = "ship", "capability", "groups"


@dataclass(frozen=True)
class Case:
    group: str
    """The one that is lost; empty for the intact ship."""
    plant: SteadyPlant

    @property
    def name(self) -> str:
        return f"{self.group} lost" if self.group else INTACT

    @property
    def working(self) -> list[str]:
        """The names of the propulsors that have power."""
        return [unit.name for unit in self.plant.propulsors]

    @property
    def unfed(self) -> list[str]:
        """Buses that are not lost, but have no source."""
        return [bus for island in self.plant.islands if not island.is_fed for bus in island.buses]


def failure_cases(vessel: Vessel) -> list[Case]:
    """The intact ship, then each group's loss."""
    ship, groups = vessel.keys, vessel.keys.capability.groups
    failing = (x for x in vessel.units.values() if x.failure or isinstance(x, Propulsor))
    known = [*ship.buses, *(unit.name for unit in failing)]
    for name, members in (groups or {}).items():
        if not members:
            raise InputError("is empty", "list its buses, sources or thrusters", (*_KEY, name))
        for position, member in enumerate(members):
            if member not in known:
                raise InputError(
                    f"there is no bus, source, engine or propulsor '{member}'",
                    suggest(member, known),
                    (*_KEY, name, position),
                )
    losses = _usual_groups(vessel) if groups is None else groups
    failed = [Case(name, SteadyPlant(vessel, lost)) for name, lost in losses.items()]
    return [Case("", SteadyPlant(vessel)), *failed]


def _usual_groups(vessel: Vessel) -> dict[str, list[str]]:
    """Each bus is one, with each drivetrain whose shaft machines are all on it. Any other
    drivetrain is a group of its own, and so is a thruster that outlives the loss of a bus.
    """
    groups = {bus: [bus] for bus in vessel.keys.buses}
    for train in vessel.of(Drivetrain):
        buses = {machine.bus for machine in train.machines}
        groups.setdefault(buses.pop() if len(buses) == 1 else train.name, []).append(train.name)
    return groups | {x.name: [x.name] for x in vessel.of(Propulsor) if len(x.buses) > 1}
