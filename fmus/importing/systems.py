"""A system of FMUs as an SSP or OSP file describes it, in terms that the two share."""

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
from .description import Description, Variable, describe, is_time
from .values import Values

Read = Callable[[Path], bytes]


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
        return self.units.get(name) or self.variable(name).unit

    def variable(self, name: str) -> Variable:
        return Values(self.description.variables, {}).find(name)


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


class Reader:
    """What reading either kind of file needs. Each refusal names the file and the line."""

    def __init__(self, path: Path, read: Read) -> None:
        self.path, self.read = path, read
        self.system = SystemFile(str(path))

    def structure(self, root: Any) -> SystemFile:
        raise NotImplementedError

    def refusal(self, element: Any, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, place=f"{element.base or self.path}:{element.sourceline}")

    def text(self, element: Any, attribute: str) -> str:
        if (found := element.get(attribute)) is None:
            raise self.refusal(element, f"{element.tag} has no {attribute}", "add it")
        return str(found)

    def number(self, element: Any, attribute: str = "", positive: bool = False) -> float | None:
        """Of an attribute, or else of the text; None if that or the element is absent."""
        if (
            element is None
            or (text := element.get(attribute) if attribute else element.text) is None
        ):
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

    def time(self, element: Any, attribute: str = "", positive: bool = False) -> float | None:
        seconds = self.number(element, attribute, positive)
        if seconds is None or is_time(seconds):
            return seconds
        name = attribute or element.tag
        if name in ("stopTime", "EndTime") and seconds > 1:  # It stands for no end.
            return None
        raise self.refusal(element, f"{name} is {seconds:g} s, which no run can have", "correct it")

    def value(self, element: Any) -> Any:
        """Of an element such as Real or Boolean. An FMI 3 array is a list."""
        text = self.text(element, "value")
        if element.tag in ("String", "Enumeration"):
            return text
        words = {"true": True, "false": False}
        kind = float if element.tag.startswith(("Real", "Float")) else int
        try:
            values = [words[word] if word in words else kind(word) for word in text.split()]
        except ValueError:
            values = []
        if not values:
            raise self.refusal(element, f"{text!r} is no {element.tag}", "mend it")
        return values if len(values) > 1 else values[0]

    def located(self, element: Any, reference: str) -> Path:
        """The file that a URI names. Nothing is fetched from a network."""
        try:
            parts = urlsplit(reference.replace("\\", "/"))
        except ValueError:
            parts = None
        if not parts or parts.netloc not in ("", "localhost") or parts.scheme not in ("", "file"):
            remedy = "put the file beside this one, and give its relative path"
            raise self.refusal(element, f"{reference!r} is no file on this machine", remedy)
        return in_any_case(Path(os.path.normpath(self.path.parent / url2pathname(parts.path))))

    def content(self, element: Any, path: Path) -> bytes:
        try:
            return self.read(path)
        except InputError as error:
            raise self.refusal(element, error.problems[0].cause, error.problems[0].remedy) from None

    def add_member(self, element: Any, name: str, path: Path) -> Member:
        if name in self.system.members:
            raise self.refusal(element, f"the name '{name}' is used twice", "rename one")
        description = describe(str(path), self.content(element, path))
        member = self.system.members[name] = Member(name, path, description, element.sourceline)
        return member

    def end(self, element: Any, name: str, variable: str) -> End:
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
