"""A YAML file as plain data that remembers where each key stood."""

import copy
import io
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from ..components.contract import InputError
from ..components.contract.errors import Key
from .extremes import blaming_extremes
from .size_limits import MOST_LEVELS, MOST_VALUES
from .yaml_size import check_yaml_size, too_much

_DOTTED_SECTIONS = ("inputs", "initial", "set")
"""Sections whose own keys hold dots."""
_FOREIGN_SECTIONS = ("parameters", "units", "ports")
"""Sections whose keys are an FMU's names, with any number of dots."""


@dataclass(frozen=True)
class Place:
    """`folder` is where paths written here start from."""

    source: str
    folder: Path
    line: int = 0

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


@dataclass
class Document:
    data: Any
    places: dict[Key, Place]

    @classmethod
    def parse(cls, text: str, origin: Place) -> "Document":
        check_yaml_size(text, origin.source)
        parser = YAML(typ="safe", pure=True)
        parser.composer.warn_double_anchors = False  # YAML allows them, and the later one counts.
        try:
            node = parser.compose(text)
        except MarkedYAMLError as error:
            mark = error.problem_mark or error.context_mark
            opened = error.context_mark and error.context_mark.line != mark.line
            context = (
                f" ({error.context}, from line {error.context_mark.line + 1})" if opened else ""
            )
            raise InputError(
                f"this is not valid YAML: {error.problem or error.context}{context}",
                "check the indentation (no tabs), the brackets, and a space after each colon",
                place=str(replace(origin, line=mark.line + 1)),
            ) from None
        except (YAMLError, RecursionError, AssertionError, ValueError, OverflowError) as error:
            cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
            raise InputError(
                f"this is not valid YAML: {cause}", "save it as plain YAML", place=str(origin)
            ) from None
        document = cls(None, {(): replace(origin, line=1)})
        if node is not None:
            document.data = document._plain(node, (), origin)
        return document

    def _plain(self, node: Node, key: Key, origin: Place) -> Any:
        here = replace(origin, line=node.start_mark.line + 1)
        self.places.setdefault(key, here)
        if len(key) > MOST_LEVELS or len(self.places) > MOST_VALUES:
            raise too_much(str(here))
        if isinstance(node, SequenceNode):
            return [self._plain(item, (*key, k), origin) for k, item in enumerate(node.value)]
        if not isinstance(node, MappingNode):
            return _scalar(node, here)
        mapping = {}
        for name, (name_node, value) in _entries(node, origin, 0).items():
            self.places[*key, name] = replace(origin, line=name_node.start_mark.line + 1)
            mapping[name] = self._plain(value, (*key, name), origin)
        return mapping

    def place(self, key: Key) -> Place:
        """Where `key` stands, or else the nearest section around it."""
        while key not in self.places:
            key = key[:-1]
        return self.places[key]

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give the problems raised inside their files and lines."""
        try:
            with blaming_extremes(self.data):
                yield
        except InputError as error:
            raise InputError.of(
                p if p.place else replace(p, place=str(self.place(p.key))) for p in error.problems
            ) from None

    def with_part(self, key: Key, part: "Document") -> "Document":
        """A copy in which `part` stands at `key`. A part that is null removes the key."""
        data = copy.deepcopy(self.data)
        places = {k: place for k, place in self.places.items() if k[: len(key)] != key}
        parent = data
        for depth, step in enumerate(key[:-1], 1):
            inner = parent.get(step) if isinstance(parent, dict) else parent[step]
            if not isinstance(inner, dict | list):
                parent[step], places[key[:depth]] = {}, part.places[()]
            parent = parent[step]
        parent[key[-1]] = copy.deepcopy(part.data)
        if part.data is None:
            del parent[key[-1]]
        return Document(data, places | {key + k: place for k, place in part.places.items()})

    def matches(self, dotted: str) -> list[str]:
        """The dotted keys that one with `*` for some of its names stands for."""
        before, star, after = f"{dotted}.".partition(".*.")
        if not star:
            return [dotted]
        section = self.data
        for step in self.key_of(before):
            held = isinstance(step, int) or (isinstance(section, dict) and step in section)
            section = section[step] if held else None
        if not (isinstance(section, dict) and section):
            raise InputError(f"there are no names under '{before}'", "check the key before the *")
        return [
            key for name in section for key in self.matches(f"{before}.{name}.{after}".rstrip("."))
        ]

    def key_of(self, dotted: str) -> Key:
        """The path that `a.b.0.c` means here, whether or not its end exists yet."""
        parts, key, here = dotted.strip().split("."), list[str | int](), self.data
        if len(parts) > MOST_LEVELS:
            raise InputError(f"this key has more than {MOST_LEVELS} parts", "check its dots")
        while parts:
            if isinstance(here, list):
                if not (parts[0].isdecimal() and float(parts[0]) < len(here)):
                    raise InputError(
                        f"'{parts[0]}' is no position in this list of {len(here)}",
                        "count from 0, or set the whole list",
                    )
                position = int(float(parts.pop(0)))
                key.append(position)
                here = here[position]
                continue
            here = here if isinstance(here, dict) else {}
            lengths = [n for n in range(1, len(parts) + 1) if ".".join(parts[:n]) in here]
            count = max(lengths, default=2 if key and key[-1] in _DOTTED_SECTIONS else 1)
            if len(key) > 2 and key[-1] in _FOREIGN_SECTIONS:
                count = len(parts)
            key.append(".".join(parts[:count]))
            parts, here = parts[count:], here.get(key[-1])
        return tuple(key)

    def dump(self) -> str:
        writer, stream = YAML(typ="safe", pure=True), io.StringIO()
        writer.representer.sort_base_mapping_type_on_output = False
        writer.width = sys.maxsize  # Where it folds a line, it may lose spaces.
        writer.dump(self.data, stream)
        return stream.getvalue()


def _entries(node: MappingNode, origin: Place, depth: int) -> dict[str, tuple[Node, Node]]:
    """A mapping's entries by their keys' text, after those that `<<` merges in."""
    merged: dict[str, tuple[Node, Node]] = {}
    own: dict[str, tuple[Node, Node]] = {}
    for name, value in node.value:
        place = str(replace(origin, line=name.start_mark.line + 1))
        if not isinstance(name.value, str):
            raise InputError("this key is not plain text", "write name: value", place=place)
        if (text := _whole_characters(name.value, place)) in own:
            raise InputError(
                f"'{text}' is already given on line {own[text][0].start_mark.line + 1}",
                "remove one of the two, or rename it",
                place=place,
            )
        if text != "<<":
            own[text] = name, value
            continue
        for source in value.value if isinstance(value, SequenceNode) else [value]:
            if not isinstance(source, MappingNode) or depth > 8:
                raise InputError("cannot merge this", "give << the alias of a section", place=place)
            merged = _entries(source, origin, depth + 1) | merged
    return merged | own


def _whole_characters(text: str, place: Place | str) -> str:
    """JSON writes a rare character as two escapes, neither of which is one by itself."""
    try:
        return text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        cause = f"{text[:40]!a} holds half a character"
        raise InputError(cause, "write the character itself", place=str(place)) from None


def _scalar(node: Node, place: Place) -> Any:
    kind, text = str(node.tag).rpartition(":")[2], _whole_characters(node.value, place)
    if kind == "null":
        return None
    if kind == "bool":
        return text.lower() == "true"
    try:
        value = {"int": int, "float": float}.get(kind, str)(text)
    except ValueError:
        return text
    return text if isinstance(value, float) and not math.isfinite(value) else value
