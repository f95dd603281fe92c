"""Reading an SSP system structure description, with its nested systems laid out flat."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...components.contract import InputError
from ...components.contract.units import UNSTATED, conversion, convert, is_known, si_unit
from .archive import parse_xml
from .plan import CO_SIMULATION, MODEL_EXCHANGE
from .systems import Link, Member, Reader, SystemFile
from .units import Definitions, definitions, our_unit

_FMU = "application/x-fmu-sharedlibrary"
_KINDS = {"CoSimulation": CO_SIMULATION, "ModelExchange": MODEL_EXCHANGE}

Connector = tuple[str, str]
"""The dotted name of a component or a system, and the name of one of its connectors."""


@dataclass
class _Given:
    """A parameter's value, and the element that gives it."""

    value: Any
    unit: str
    element: Any


class SspReader(Reader):
    def structure(self, root: Any) -> SystemFile:
        system, top = self.system, root.find("System")
        if top is None:
            raise self.refusal(root, "there is no System", "add one")
        self._defined = definitions(root.findall("Units/Unit"))
        self._units: dict[Connector, str] = {}
        self._kinds: dict[Connector, str] = {}
        self._feeds: dict[Connector, tuple[Connector, Any]] = {}
        self._given: dict[Connector, _Given] = {}
        experiment = root.find("DefaultExperiment")
        system.title = root.get("description") or ""
        system.start = self.time(experiment, "startTime") or 0.0
        system.stop = self.time(experiment, "stopTime")
        # SSP has no step of its own: these are libcosim's and OMSimulator's annotations.
        system.step = self.time(
            root.find(".//FixedStepAlgorithm"), "baseStepSize", positive=True
        ) or self.time(root.find(".//FixedStepMaster"), "stepSize", positive=True)
        self._add_system(top, "")
        for connector, given in self._given.items():
            if connector[0] in system.members:
                self._set(connector, given)
        for connector in self._feeds:
            if connector[0] in system.members:
                self._link(connector)
        return system

    def _add_system(self, element: Any, name: str) -> None:
        """The bindings of an outer system come last, and so win."""
        self._add_connectors(element, name)
        for child in element.findall("Elements/*"):
            inner = _joined(name, self.text(child, "name"))
            if child.tag == "System":
                self._add_system(child, inner)
            elif child.tag == "Component" and child.get("type", _FMU) == _FMU:
                self._add_component(child, inner)
            else:
                kind = child.get("type", child.tag)
                remedy = "use only FMUs and nested systems"
                raise self.refusal(child, f"'{inner}' is a {kind}, which cannot be run", remedy)
        for connection in element.findall("Connections/Connection"):
            self._add_connection(connection, name)
        self._bind(element, name)

    def _add_component(self, element: Any, name: str) -> None:
        member = self.add_member(element, name, self.located(element, self.text(element, "source")))
        if kind := _KINDS.get(element.get("implementation")):
            member.keys["kind"] = kind
        member.step = self.time(element.find(".//StepSizeHint"), "value", positive=True)
        self._add_connectors(element, name)
        self._bind(element, name)

    def _add_connectors(self, element: Any, owner: str) -> None:
        for connector in element.findall("Connectors/Connector"):
            name = owner, self.text(connector, "name")
            self._kinds[name] = connector.get("kind", "")
            if stated := connector.xpath("*/@unit"):
                self._units[name] = our_unit(stated[0], self._defined)

    def _add_connection(self, connection: Any, system: str) -> None:
        """Its start and end need not follow the flow."""
        start, end = (
            (_joined(system, connection.get(f"{side}Element", "")), self.text(connection, key))
            for side, key in (("start", "startConnector"), ("end", "endConnector"))
        )
        if self._sends(connection, end, system) and not self._sends(connection, start, system):
            start, end = end, start
        if end in self._feeds:
            raise self.refusal(connection, f"{'.'.join(end)} is fed twice", "remove one connection")
        self._feeds[end] = start, connection

    def _sends(self, connection: Any, connector: Connector, system: str) -> bool:
        if connector[0] not in self.system.members and connector in self._kinds:
            kind = self._kinds[connector]
        else:
            member, variable = self.end(connection, *connector)
            kind = member.variable(variable).causality
            stated = self._units.pop(connector, UNSTATED)
            if is_known(stated) and stated != member.unit(variable):
                member.units[variable] = stated
        return (kind in ("input", "parameter")) == (connector[0] == system)

    def _unit(self, connector: Connector) -> str:
        member = self.system.members.get(connector[0])
        return member.unit(connector[1]) if member else self._units.get(connector, UNSTATED)

    def _link(self, end: Connector) -> None:
        """Follow the connections back, through systems' connectors, to an FMU or a value."""
        members, hops, here = self.system.members, list[tuple[Connector, Any]](), end
        while here in self._feeds and (here == end or here[0] not in members):
            if len(hops) > len(self._feeds):
                raise self.refusal(hops[0][1], "the connections run in a circle", "remove one")
            hops.insert(0, (here, self._feeds[here][1]))
            here = self._feeds[here][0]
        given = None if here[0] in members else self._given.get(here)
        if not (given or here[0] in members):
            return
        unit = given.unit if given and given.unit != UNSTATED else self._unit(here)
        factor, offset, stated = 1.0, 0.0, False
        for target, connection in hops:
            steps = self._transformations(connection, unit, self._unit(target))
            for times, plus in steps:
                factor, offset = times * factor, times * offset + plus
            stated |= len(steps) != 1
            unit = unit if self._unit(target) == UNSTATED else self._unit(target)
        connection = hops[-1][1]
        if given:
            value = given.value * factor + offset if isinstance(given.value, float) else given.value
            self._set(end, _Given(value, UNSTATED, connection))
            return
        link = Link([(members[here[0]], here[1])], (members[end[0]], end[1]), connection.sourceline)
        if stated or (len(hops) > 1 and (factor, offset) != (1, 0)):
            link.factor, link.offset = factor, offset
        self.system.links.append(link)

    def _transformations(self, element: Any, source: str, target: str) -> list[tuple[float, float]]:
        """Of a connection or a mapping: the units' factor and offset, and then its own."""
        steps = [(1.0, 0.0)]
        if element.get("suppressUnitConversion") in ("true", "1"):
            steps *= 2
        elif is_known(source) and is_known(target):
            try:
                steps = [conversion(source, target)]
            except InputError:
                cause = f"this joins a value in {source} to one in {target}"
                remedy = 'mend the units, or add suppressUnitConversion="true"'
                raise self.refusal(element, cause, remedy) from None
        for child in element.xpath("*[contains(name(), 'Transformation')]"):
            if child.tag != "LinearTransformation":
                raise self.refusal(child, f"a {child.tag} is not offered", "remove it")
            factor = self.number(child, "factor")
            steps.append((1.0 if factor is None else factor, self.number(child, "offset") or 0.0))
        return steps

    def _bind(self, element: Any, owner: str) -> None:
        """A name that matches nothing is passed over, as the standard says."""
        for binding in element.findall("ParameterBindings/ParameterBinding"):
            values = self._part(binding, "ParameterValues/ParameterSet")
            mapping = binding.find("ParameterMapping")
            entries = [] if mapping is None else self._part(mapping, "ParameterMapping")
            defined = {**self._defined, **definitions(values.findall("Units/Unit"))}
            for name, given in self._parameters(values, binding.get("prefix", ""), defined):
                mapped = [entry for entry in entries if entry.get("source") == name]
                for entry in mapped or [None]:
                    wanted = name if entry is None else self.text(entry, "target")
                    if target := self._connector(_joined(owner, wanted)):
                        self._given[target] = self._mapped(entry, given, target)

    def _part(self, element: Any, inline: str) -> Any:
        """What an element holds, or names as its source."""
        if source := element.get("source"):
            path = self.located(element, source)
            return parse_xml(self.content(element, path), str(path))
        if (found := element.find(inline)) is None:
            raise self.refusal(element, f"{element.tag} is empty", "give it a source")
        return found

    def _parameters(self, values: Any, prefix: str, defined: Definitions) -> Iterator[Any]:
        for parameter in values.findall("Parameters/Parameter"):
            for typed in parameter.xpath("*[@value]"):
                given = _Given(self.value(typed), our_unit(typed.get("unit"), defined), typed)
                yield prefix + self.text(parameter, "name"), given

    def _mapped(self, entry: Any, given: _Given, target: Connector) -> _Given:
        if entry is None or not isinstance(given.value, float):
            return given
        value = given.value
        for factor, offset in self._transformations(entry, given.unit, self._unit(target)):
            value = value * factor + offset
        return _Given(value, UNSTATED, entry)

    def _connector(self, dotted: str) -> Connector | None:
        for name, member in self.system.members.items():
            variable = dotted.removeprefix(f"{name}.")
            if variable != dotted and _has(member, variable):
                return name, variable
        return next((name for name in self._kinds if _joined(*name) == dotted), None)

    def _set(self, connector: Connector, given: _Given) -> None:
        member, variable = self.end(given.element, *connector)
        value, unit = given.value, member.units.get(variable) or member.variable(variable).unit
        unit = self._units.get(connector, unit) if unit == UNSTATED else unit
        if isinstance(value, float) and is_known(given.unit) and is_known(unit):
            try:
                value = float(convert(value, given.unit, unit))
            except InputError:
                cause = f"this is in {given.unit}, but {'.'.join(connector)} is in {unit}"
                raise self.refusal(given.element, cause, f"use {si_unit(unit)}") from None
        member.parameters[variable] = value


def _has(member: Member, variable: str) -> bool:
    try:
        return bool(member.variable(variable))
    except InputError:
        return False


def _joined(outer: str, inner: str) -> str:
    return f"{outer}.{inner}" if outer and inner else outer or inner
