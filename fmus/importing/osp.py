"""Reading the Open Simulation Platform's system structure."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import parse_qs, quote, urlsplit

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...components.contract.units import UNSTATED, is_known
from .archive import parse_xml
from .element import Element
from .systems import End, Link, Member, Reader, SystemFile, in_any_case, receives
from .units import definitions, our_unit, same_unit


class OspReader(Reader):
    def structure(self, root: Element) -> SystemFile:
        system = self.system
        if (algorithm := root.findtext("Algorithm", "fixedStep").strip()).lower() != "fixedstep":
            cause = f"the algorithm '{algorithm}' is not offered"
            raise self.refusal(
                root.findall("Algorithm")[0], cause, "use fixedStep, with a BaseStepSize"
            )
        self.usage.mark_whole(root.findall("Algorithm")[:1])
        self.read_span((root.find("StartTime"), ""), (root.find("EndTime"), ""))
        self._described: dict[Path, Element] = {}
        system.step = self.time(root.find("BaseStepSize"), positive=True)
        for element in self.all(root, "Simulators/Simulator"):
            self._add_simulator(element, system.step)
        signals: dict[str, dict[str, list[End]]] = defaultdict(dict)
        for connection in self.all(root, "Connections/*"):
            sides = [self._ends(e) for e in connection if e.tag in ("Variable", "VariableGroup")]
            signal = connection.xpath("Signal | SignalGroup")
            if len(sides) + len(signal) != 2 or not sides:
                raise self.refusal(connection, "a connection has two ends", "mend it")
            if signal:
                function, name = (self.text(signal[0], key) for key in ("function", "name"))
                if name != "out" and name in signals[function]:
                    raise self.refusal(connection, f"{function}.{name} is fed twice", "remove one")
                while name in signals[function]:
                    name += " again"
                signals[function][name] = sides[0]
            else:
                self._join(connection, *sides)
        for element in self.all(root, "Functions/*"):
            self._apply(element, signals.pop(self.text(element, "name"), {}))
        for name in signals:
            raise self.refusal(root, f"there is no function '{name}'", "add it under Functions")
        for link in system.links:
            self.check_signals(link)
        return system

    def _add_simulator(self, element: Element, base: float | None) -> None:
        """Its step is rounded down to a whole number of base steps, as libcosim does."""
        source = self.text(element, "source")
        proxied = source.startswith("proxyfmu://localhost?")
        if proxied:
            source = quote(parse_qs(urlsplit(source).query).get("file", [""])[0], safe="/:")
        member = self.add_member(element, self.text(element, "name"), self.located(element, source))
        if proxied:
            member.keys["isolate"] = True
        if wanted := self.time(element, "stepSize", positive=True):
            member.step = max(1, int(wanted / base + 1e-9)) * base if base else wanted
        for value in reversed(self.all(element, "InitialValues/InitialValue/*")):
            holder = next(value.iterancestors())
            if holder.get("variable", "") not in member.parameters:  # The last one counts.
                _, variable = self.end(value, member.name, self.text(holder, "variable"))
                found = self.values(value)
                member.parameters[variable] = found if len(found) > 1 else found[0]

    def _ends(self, element: Element) -> list[End]:
        simulator, name = self.text(element, "simulator"), self.text(element, "name")
        if element.tag == "Variable" or simulator not in self.system.members:
            end = self.end(element, simulator, name)
            if element.get("causality") == end[0].variable(name).causality:
                self.usage.mark(element, "causality")
            return [end]
        groups = self._groups(element, self.system.members[simulator])
        if name not in groups:
            cause = f"'{simulator}' has no variable group '{name}'"
            raise self.refusal(element, cause, suggest(name, groups, "add it to its description"))
        return [self._grouped(entry, simulator) for entry in _variables(groups[name])]

    def _grouped(self, entry: Element, simulator: str) -> End:
        """A group's variable. Its unit counts where the FMU states none."""
        member, name = self.end(entry, simulator, self.text(entry, "ref"))
        self.usage.watch(Path(entry.base).name, entry)
        defined = definitions(entry.xpath("/*/UnitDefinitions/Unit"))
        unit = our_unit(entry.get("unit"), defined)
        if is_known(unit) and member.unit(name) == UNSTATED:
            member.state_unit(member.variable(name), unit)
        if same_unit(unit, member.unit(name)):
            self.usage.mark(entry, "unit")
        return member, name

    def _groups(self, element: Element, member: Member) -> dict[str, Element]:
        """From its OSP model description, beside the FMU or beside the system's file."""
        stems = member.description.model.modelName, member.path.stem
        for stem in stems:
            for folder in (member.path.parent, self.path.parent):
                path = in_any_case(folder / f"{stem}_OspModelDescription.xml")
                if path not in self._described:
                    try:
                        content = self.read(path)
                    except InputError:
                        continue
                    self._described[path] = parse_xml(content, str(path))
                groups = self._described[path].xpath("VariableGroups//*[@name]")
                return {group.attrib["name"]: group for group in reversed(groups)}
        raise self.refusal(
            element,
            f"the groups of '{member.name}' need {stems[0]}_OspModelDescription.xml",
            "put it beside the FMU",
        )

    def _join(self, connection: Element, first: list[End], second: list[End]) -> None:
        if len(first) != len(second):
            cause = f"these groups have {len(first)} and {len(second)} variables"
            raise self.refusal(connection, cause, "connect groups of one size")
        for pair in zip(first, second, strict=True):
            if receives(pair[0]) == receives(pair[1]):
                names = " and ".join(f"{member.name}.{variable}" for member, variable in pair)
                raise self.refusal(
                    connection, f"{names} go the same way", "join an output to an input"
                )
            start, end = sorted(pair, key=receives)
            self.system.links.append(Link([start], end, connection.sourceline))

    def _apply(self, function: Element, signals: dict[str, list[End]]) -> None:
        """All three functions are linear: LinearTransformation, Sum and VectorSum."""
        if function.tag not in ("LinearTransformation", "Sum", "VectorSum"):
            raise self.refusal(function, f"unknown function {function.tag}", "remove it")
        terms = [ends for name, ends in signals.items() if not name.startswith("out")]
        results = [ends for name, ends in signals.items() if name.startswith("out")]
        linear = function.tag == "LinearTransformation"
        count = 1 if linear else self.number(function, "inputCount") or 1
        if len(terms) != count or len({len(ends) for ends in signals.values()}) != 1:
            cause = f"'{function.get('name')}' needs {count:g} input(s), of its output's size"
            raise self.refusal(function, cause, "connect each of them")
        if function.get("dimension") == str(len(terms[0])):
            self.usage.mark(function, "dimension")
        factor, offset = (
            self.number(function, k) if linear else None for k in ("factor", "offset")
        )
        for ends in results:
            for *starts, end in zip(*terms, ends, strict=True):
                scale = 1.0 if factor is None else factor
                self.system.links.append(
                    Link(starts, end, function.sourceline, scale, offset or 0.0)
                )


def _variables(group: Element) -> Iterator[Element]:
    """Those of its subgroups first, and then its own, as libcosim pairs them."""
    for child in group:
        if child.tag != "Variable":
            yield from _variables(child)
    yield from group.findall("Variable")
