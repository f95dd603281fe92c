"""A scenario as several units and the wires between them, for SSP and OSP."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from ...components.contract.units import conversion
from ...solvers.graph.system import Name
from .description import identifier
from .part import Whole, cut
from .unit import Unit
from .variables import Variable


@dataclass
class End:
    element: str
    signal: Name
    variable: Variable

    @property
    def port(self) -> str:
        """The port of which it is a field, as the FMU names it, if any."""
        return self.variable.name.rpartition(".")[0] if "." in self.signal[1] else ""


@dataclass
class Wire:
    start: End
    end: End

    @property
    def scaling(self) -> dict[str, float]:
        """The factor and offset from one end's unit to the other's; empty if they are alike."""
        factor, offset = conversion(self.start.variable.unit, self.end.variable.unit)
        return {} if (factor, offset) == (1, 0) else {"factor": factor, "offset": offset}


@dataclass
class Structure:
    whole: Whole
    step: float
    units: dict[str, Unit]
    """By the name of the element. Each unit's own name is also that of its file."""
    wires: list[Wire]


def divide(whole: Whole, groups: Mapping[str, Sequence[str]], step: float) -> Structure:
    units: dict[str, Unit] = {}
    for element, members in groups.items():
        stem, used = identifier(element), {unit.name.lower() for unit in units.values()}
        names = (stem if k == 1 else f"{stem}_{k}" for k in count(1))
        name = next(name for name in names if name.lower() not in used)
        units[element] = Unit(cut(whole, members, apart=True), name)
    homes = {member: element for element, members in groups.items() for member in members}
    wires = [
        Wire(
            End(homes[source[0]], source, units[homes[source[0]]].listing.outputs[source]),
            End(element, inlet.target, unit.listing.inputs[inlet.held]),
        )
        for element, unit in units.items()
        for inlet in unit.part.inlets
        for source in inlet.sources
        if source[0] in homes
    ]
    return Structure(whole, step, units, wires)
