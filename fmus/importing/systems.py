"""A system of FMUs as an SSP or OSP file describes it, in terms that the two share.

Of SSP 1 and 2, keelsim reads nested systems (`a.b` becomes `a_b`), connectors' units, all four
transformations, arrays (whole, or by indices that count from 0), connections to parameters,
bindings and mappings (also from files inside an FMU), and libcosim's and OMSimulator's step. It
refuses references to signal dictionaries, components that are no FMUs, binary values and wires of
text.

Of OSP, it reads variable groups, with their units where the FMU states none, initial values,
`stepSize`, the three functions, and a local `proxyfmu` as `isolate`. Of a model description it
reads the connected groups. It refuses the ECCO algorithm and sources on a network, and does not
read OSP's scenario and log files. Unlike libcosim, it converts the units that two FMUs state.

Whatever else these files hold is named in a notice, with its file and line: a parameter that
matches no variable, or that a mapping leaves out or a later binding overrides, another tool's
annotation, or an attribute that keelsim does not know. Only geometry, descriptions and other
metadata are passed over.
"""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...components.contract.units import CYCLES
from .archive import parse_xml
from .description import Description, Variable, describe, is_time
from .element import Element
from .units import as_difference
from .usage import Usage
from .values import Values

Read = Callable[[Path], bytes]
_TEXTS, _REALS = ("String", "Enumeration"), ("Real", "Float")


@dataclass
class Member:
    name: str
    path: Path
    description: Description
    line: int
    keys: dict[str, Any] = field(default_factory=dict)
    """Of its entry in a scenario."""
    step: float | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    """Where the system knows better than the FMU."""

    def unit(self, name: str) -> str:
        variable = self.variable(name)
        return self.units.get(variable.same_as or variable.name, variable.unit)

    def state_unit(self, variable: Variable, unit: str) -> None:
        unit = as_difference(unit) if variable.relative else unit
        if unit != variable.unit and (variable.unit, unit) != (CYCLES, "Hz"):
            self.units[variable.same_as or variable.name] = unit

    def variable(self, name: str) -> Variable:
        return self.description.variables.get(name) or self._sized().find(name)

    def shape(self, variable: Variable) -> tuple[int, ...]:
        return self._sized().shape(variable) if variable.dimensions else ()

    def _sized(self) -> Values:
        variables = self.description.variables
        given = self.parameters.items()
        return Values(
            variables, {k: x for k, x in given if k in variables and variables[k].structural}
        )


End = tuple[Member, str]


@dataclass
class Link:
    """The sum of the starts' numbers, times `factor`, plus `offset`.

    With no `factor`, units are converted where they can be.
    """

    starts: list[End]
    end: End
    line: int
    factor: float | None = None
    offset: float = 0.0
    table: dict[int, int] = field(default_factory=dict)
    """Values that are then replaced."""


@dataclass
class SystemFile:
    source: str
    """The name of the XML file, for messages."""
    title: str = ""
    start: float = 0.0
    stop: float | None = None
    step: float | None = None
    members: dict[str, Member] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


class Reader:
    """What reading either kind of file needs. Each refusal names the file and the line.

    What is read through these methods is marked as used, and all else is named in a notice.
    """

    def __init__(self, path: Path, read: Read) -> None:
        self.path, self.read = path, read
        self.system, self.usage = SystemFile(str(path)), Usage()
        self._documents: dict[Path, Element] = {}

    def whole(self, root: Element) -> SystemFile:
        self.usage.watch(self.path.name, root)
        system = self.structure(root)
        system.notices += self.usage.notices()
        return system

    def structure(self, root: Element) -> SystemFile:
        raise NotImplementedError

    def refusal(self, element: Element, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, place=f"{element.base or self.path}:{element.sourceline}")

    def all(self, element: Element, path: str) -> list[Element]:
        """The elements at a path like `Connections/Connection`. Only their holders are marked."""
        for holder in element.findall(path.partition("/")[0]):
            self.usage.mark(holder)
        return list(element.findall(path))

    def get(self, element: Element, attribute: str, default: str = "") -> str:
        self.usage.mark(element, attribute)
        return element.get(attribute, default)

    def text(self, element: Element, attribute: str) -> str:
        if attribute not in element.attrib:
            raise self.refusal(element, f"{element.tag} has no {attribute}", "add it")
        return self.get(element, attribute)

    def choice(self, element: Element, attribute: str, options: tuple[str, ...]) -> str:
        """The first is the default."""
        if (found := self.get(element, attribute, options[0]).strip()) not in options:
            cause = f"{attribute}={found!r} is not offered"
            raise self.refusal(element, cause, f"use {' or '.join(options)}")
        return found

    def flag(self, element: Element, attribute: str) -> bool:
        return attribute in element.attrib and bool(self.scalar(element, attribute, "Boolean"))

    def number(
        self, element: Element | None, attribute: str = "", positive: bool = False
    ) -> float | None:
        """Of an attribute, or else of the text; None if that or the element is absent."""
        if element is None:
            return None
        self.usage.mark(element, attribute)
        if (text := element.get(attribute) if attribute else element.text) is None:
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or (positive and value <= 0):
            wanted = "a number" + " above zero" * positive
            cause = f"{attribute or element.tag} is {text!r}, which is not {wanted}"
            raise self.refusal(element, cause, f"give {wanted}, with a decimal point")
        return value

    def time(
        self, element: Element | None, attribute: str = "", positive: bool = False
    ) -> float | None:
        seconds = self.number(element, attribute, positive)
        if element is None or seconds is None or is_time(seconds):
            return seconds
        name = attribute or element.tag
        if name in ("stopTime", "EndTime") and seconds > 1:  # It stands for no end.
            return None
        raise self.refusal(element, f"{name} is {seconds:g} s, which no run can have", "correct it")

    def read_span(
        self, start: tuple[Element | None, str], stop: tuple[Element | None, str]
    ) -> None:
        """From an element and an attribute each. An end that is not after the start is not used."""
        self.system.start = self.time(*start) or 0.0
        with self.usage.on_trial() as marks:
            end = self.time(*stop)
        if end is None or end > self.system.start:
            self.system.stop = end
            self.usage.confirm(marks)

    def values(self, element: Element) -> list[Any]:
        """Of an element such as Real or Boolean: one, or an array's."""
        kind = element.tag
        if kind == "Binary":
            raise self.refusal(element, "a Binary value cannot be set", "remove it")
        if "value" not in element.attrib and (listed := element.findall("Value")):
            return [self.scalar(child, "value", kind) for child in listed]
        text = self.text(element, "value")
        words = [text] if kind in _TEXTS else text.split() or [text]
        return [self._parsed(element, word, kind) for word in words]

    def scalar(self, element: Element, attribute: str, kind: str) -> Any:
        return self._parsed(element, self.text(element, attribute), kind)

    def _parsed(self, element: Element, text: str, kind: str) -> Any:
        try:
            if kind == "Boolean":
                return {"true": True, "1": True, "false": False, "0": False}[text.strip()]
            return (str if kind in _TEXTS else float if kind.startswith(_REALS) else int)(text)
        except (KeyError, ValueError):
            raise self.refusal(element, f"{text!r} is no {kind}", "mend it") from None

    def located(self, element: Element, reference: str, inside: Path | None = None) -> Path:
        """The file that a URI names, beside this one or `inside` an FMU, but never on a network."""
        try:
            parts = urlsplit(reference.replace("\\", "/"))
        except ValueError:
            parts = None
        if not parts or parts.netloc not in ("", "localhost") or parts.scheme not in ("", "file"):
            remedy = "put the file beside this one, and give its relative path"
            raise self.refusal(element, f"{reference!r} is no file on this machine", remedy)
        folder = inside or self.path.parent
        return in_any_case(Path(os.path.normpath(folder / url2pathname(parts.path))))

    def content(self, element: Element, path: Path) -> bytes:
        try:
            return self.read(path)
        except InputError as error:
            raise self.refusal(element, error.problems[0].cause, error.problems[0].remedy) from None

    def document(self, element: Element, path: Path) -> Element:
        """The root of a further XML file, which `element` names."""
        if path not in self._documents:
            self._documents[path] = parse_xml(self.content(element, path), str(path))
            self.usage.watch(path.name, self._documents[path])
        return self._documents[path]

    def check_signals(self, link: Link) -> None:
        for member, name in (*link.starts, link.end):
            if not (variable := member.variable(name)).numeric:
                raise InputError(
                    f"{member.name}.{name} is of the type {variable.type}, which no wire carries",
                    "remove the connection, and give the value as a parameter",
                    place=f"{self.path}:{link.line}",
                )

    def add_member(self, element: Element, name: str, path: Path) -> Member:
        if name in self.system.members:
            raise self.refusal(element, f"the name '{name}' is used twice", "rename one")
        description = describe(str(path), self.content(element, path))
        member = self.system.members[name] = Member(name, path, description, element.sourceline)
        return member

    def end(self, element: Element, name: str, variable: str) -> End:
        if name not in self.system.members:
            remedy = suggest(name, self.system.members)
            raise self.refusal(element, f"there is no FMU '{name}'", remedy)
        try:
            self.system.members[name].variable(variable)
        except InputError as error:
            problem = error.problems[0]
            raise self.refusal(element, f"{name}: {problem.cause}", problem.remedy) from None
        return self.system.members[name], variable


def in_any_case(path: Path) -> Path:
    """A system that was made on Windows need not mind the letter case of a file's name."""
    with suppress(OSError, ValueError):
        alike = [
            other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()
        ]
        return alike[0] if len(alike) == 1 else path
    return path


def receives(end: End) -> bool:
    return end[0].variable(end[1]).causality in ("input", "parameter")
