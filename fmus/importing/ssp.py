"""Reading an SSP system structure description, with its nested systems laid out flat."""

from collections.abc import Iterator
from pathlib import Path

from ...components.contract.units import is_known
from .description import Variable
from .element import Element
from .plan import CO_SIMULATION, MODEL_EXCHANGE
from .ssp_bindings import bindings, defined_units
from .ssp_routes import Connector, Feed, Index, Routes
from .systems import Member, Reader, SystemFile
from .units import our_unit

_FMU = "application/x-fmu-sharedlibrary"
_KINDS = {"any": None, "CoSimulation": CO_SIMULATION, "ModelExchange": MODEL_EXCHANGE}
_INWARD = ("input", "parameter", "structuralParameter")
_OUTWARD = ("output", "calculatedParameter", "constant")
_STEPS = (".//FixedStepAlgorithm", "baseStepSize"), (".//FixedStepMaster", "stepSize")
"""SSP has no step of its own: these are libcosim's and OMSimulator's annotations."""


class SspReader(Reader):
    def structure(self, root: Element) -> SystemFile:
        system, top = self.system, root.find("System")
        if top is None:
            raise self.refusal(root, "there is no System", "add one")
        self._defined = defined_units(self, root)
        self._kinds: dict[Connector, str] = {}
        """Of the systems' connectors."""
        self._routes = Routes(self)
        system.title = root.get("description") or ""
        experiment = root.find("DefaultExperiment")
        self.read_span((experiment, "startTime"), (experiment, "stopTime"))
        for path, attribute in _STEPS:
            with self.usage.on_trial() as marks:
                step = self.time(root.find(path), attribute, positive=True)
            system.step = system.step or step
            if step == system.step:
                self.usage.confirm(marks)
        self._add_system(top, "")
        self._routes.resolve()
        return system

    def _add_system(self, element: Element, name: str) -> None:
        """The bindings of an outer system come last, and so win."""
        self.usage.mark(element)
        for connector in self.all(element, "Connectors/Connector"):
            own = name, self.text(connector, "name")
            self._kinds[own] = self.get(connector, "kind")
            for typed in connector.xpath("*[@unit]"):
                self._routes.units[own] = our_unit(self.text(typed, "unit"), self._defined)
            # It takes its type and its size from what it is joined to.
            self.usage.mark_whole(_types(connector) + connector.findall("Dimension"))
        for child in self.all(element, "Elements/*"):
            inner = _joined(name, self.text(child, "name"))
            if child.tag == "System":
                self._add_system(child, inner)
            elif child.tag == "Component" and self.get(child, "type", _FMU) == _FMU:
                self._add_component(child, inner)
            else:
                kind = child.get("type", child.tag)
                remedy = "use only FMUs and nested systems"
                raise self.refusal(child, f"'{inner}' is a {kind}, which cannot be run", remedy)
        for connection in self.all(element, "Connections/Connection"):
            self._add_connection(connection, name)
        self._bind(element, name, None)

    def _add_component(self, element: Element, name: str) -> None:
        member = self.add_member(element, name, self.located(element, self.text(element, "source")))
        if kind := _KINDS[self.choice(element, "implementation", tuple(_KINDS))]:
            member.keys["kind"] = kind
        member.step = self.time(element.find(".//StepSizeHint"), "value", positive=True)
        for connector in self.all(element, "Connectors/Connector"):
            if variable := _named(member, connector.get("name", "")):
                self._compare(connector, member, variable)
        self._bind(element, name, member.path)

    def _compare(self, connector: Element, member: Member, variable: Variable) -> None:
        """The FMU decides all but the unit, so what the connector says against it is not used."""
        kind = connector.get("kind")
        agrees = kind in (variable.causality, variable.variability, "unspecified")
        self.usage.mark(connector, *["kind"] * agrees)
        for typed in _types(connector):
            if _family(typed.tag) in (_family(variable.type), "Int" * bool(variable.items)):
                self.usage.mark(typed, "mime-type")
            if is_known(unit := our_unit(typed.get("unit"), self._defined)):
                member.state_unit(variable, unit)
            if unit == variable.unit or is_known(unit):
                self.usage.mark(typed, "unit")
        for stated, size in zip(connector.findall("Dimension"), variable.dimensions, strict=False):
            if isinstance(size, str) or stated.get("size", str(size)) == str(size):
                self.usage.mark_whole([stated])

    def _add_connection(self, connection: Element, system: str) -> None:
        """Its start and end need not follow the flow."""
        ends = [self._end(connection, side, system) for side in ("start", "end")]
        sends = [self._sends(connection, connector, system) for connector, _ in ends]
        if sends[0] == sends[1] is not None:
            names = " and ".join(".".join(filter(None, connector)) for connector, _ in ends)
            raise self.refusal(connection, f"{names} go the same way", "join an output to an input")
        if sends[0] is False or sends[1]:
            ends.reverse()
        (start, start_index), (end, end_index) = ends
        self._routes.add_feed(self._own(end), Feed(start, start_index, end_index, connection))

    def _end(self, connection: Element, side: str, system: str) -> tuple[Connector, Index]:
        owner = _joined(system, self.get(connection, f"{side}Element"))
        words = self.get(connection, f"{side}Indices").split()
        if not all(word.isdecimal() and len(word) < 20 for word in words):
            cause = f"{side}Indices is {' '.join(words)!r}"
            raise self.refusal(connection, cause, "give whole numbers from 0, parted by spaces")
        return (owner, self.text(connection, f"{side}Connector")), tuple(map(int, words))

    def _sends(self, connection: Element, connector: Connector, system: str) -> bool | None:
        """None if its kind leaves that open."""
        if connector in self._kinds:
            kind = self._kinds[connector]
            known = kind in _INWARD + _OUTWARD
            return (kind in _INWARD) == (connector[0] == system) if known else None
        if connector[0] == system or any(owner == connector[0] for owner, _ in self._kinds):
            cause = f"the system has no connector '{connector[1]}'"
            raise self.refusal(connection, cause, "add it under its Connectors")
        member = self.system.members.get(connector[0])
        if not (variable := member and _named(member, connector[1])):
            variable = self.end(connection, *connector)[0].variable(connector[1])
        return variable.causality not in _INWARD

    def _bind(self, element: Element, owner: str, fmu: Path | None) -> None:
        for bound in bindings(self, element, fmu, self._defined):
            for connector in self._connectors(owner, _joined(owner, bound.target)):
                self._routes.bound.pop(connector, None)
                self._routes.bound[connector] = bound

    def _connectors(self, owner: str, dotted: str) -> Iterator[Connector]:
        """All within `owner` that have this name, as names may hold dots."""
        members = self.system.members
        for name in [owner] if owner in members else members:
            variable = dotted.removeprefix(f"{name}.")
            if variable != dotted and _named(members[name], variable):
                yield self._own((name, variable))
        yield from (name for name in self._kinds if _joined(*name) == dotted)

    def _own(self, connector: Connector) -> Connector:
        """An alias is the variable that it stands for."""
        member = self.system.members.get(connector[0])
        if member and (variable := _named(member, connector[1])) and variable.same_as:
            return connector[0], variable.same_as + connector[1].removeprefix(variable.name)
        return connector


def _named(member: Member, name: str) -> Variable | None:
    """The variable, or the array with such an element, whose size may be yet to be set."""
    variables = member.description.variables
    array = variables.get(name.rpartition("[")[0])
    return variables.get(name) or (array if array and array.dimensions else None)


def _family(kind: str) -> str:
    return "Real" if kind.startswith("Float") else "Int" if "Int" in kind else kind


def _types(connector: Element) -> list[Element]:
    families = "Real", "Int", "Boolean", "String", "Enumeration", "Binary"
    return [child for child in connector if _family(child.tag) in families]


def _joined(outer: str, inner: str) -> str:
    return f"{outer}.{inner}" if outer and inner else outer or inner
