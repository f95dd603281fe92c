"""A YAML file as plain data that remembers where each key stood."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from .far_out import blaming_extremes
from .size_limits import MOST_LEVELS, MOST_VALUES
from .yaml_text import Node, compose, dump, too_much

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
        node = compose(text, origin.source)
        document = cls(None, {(): replace(origin, line=1)})
        if node is not None:
            document.data = document._plain(node, (), origin)
        return document

    def _plain(self, node: Node, key: Key, origin: Place) -> Any:
        here = replace(origin, line=node.line)
        self.places.setdefault(key, here)
        if len(key) > MOST_LEVELS or len(self.places) > MOST_VALUES:
            raise too_much(str(here))
        if node.kind == "list":
            return [self._plain(item, (*key, k), origin) for k, item in enumerate(node.items)]
        if node.kind != "section":
            return node.scalar()
        mapping = {}
        for name, (name_node, value) in _entries(node, origin, 0).items():
            self.places[*key, name] = replace(origin, line=name_node.line)
            mapping[name] = self._plain(value, (*key, name), origin)
        return mapping

    def place(self, key: Key) -> Place:
        """Where `key` stands, or else the nearest section around it."""
        while key not in self.places:
            key = key[:-1]
        return self.places[key]

    def holds(self, key: Key) -> bool:
        """Whether the key is written here, and was not added while the data was read."""
        try:
            reduce(getitem, key, self.data)
        except (LookupError, TypeError):
            return False
        return True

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
        return dump(self.data)


def _entries(node: Node, origin: Place, depth: int) -> dict[str, tuple[Node, Node]]:
    """A mapping's entries by their keys' text, after those that `<<` merges in."""
    merged: dict[str, tuple[Node, Node]] = {}
    own: dict[str, tuple[Node, Node]] = {}
    for name, value in zip(node.items[::2], node.items[1::2], strict=True):
        place = str(replace(origin, line=name.line))
        if name.kind in ("section", "list"):
            raise InputError("this key is not plain text", "write name: value", place=place)
        if (text := name.text) in own:
            raise InputError(
                f"'{text}' is already given on line {own[text][0].line}",
                "remove one of the two, or rename it",
                place=place,
            )
        if text != "<<":
            own[text] = name, value
            continue
        for source in value.items if value.kind == "list" else [value]:
            if source.kind != "section" or depth > 8:
                raise InputError("cannot merge this", "give << the alias of a section", place=place)
            merged = _entries(source, origin, depth + 1) | merged
    return merged | own
