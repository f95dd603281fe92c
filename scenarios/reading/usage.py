"""Which of the keys that a user gave play a part in a result, and which defaults it rests on.

No list says which key serves what. A section counts each reading of a key. Where the value that was
read is only handed to a component, the component decides: the key is used if its equations, a
steady model or the builder read that setting, or if it was needed to prepare a component that
then took part. So new keys, components and analyses are covered without a word about them.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ...components.contract import Component, Curve, Parameter
from ...components.contract.errors import Key
from .document import Document, Place
from .fields import Reading, Section
from .tables.record import TableRecord

_LABELS = "title", "format_version"
"""They describe a file, and are not meant to change a result."""
_OPEN: ContextVar[tuple["Usage", ...]] = ContextVar("usage", default=())


@dataclass(eq=False)
class Part:
    """A component, and where its settings stand in the file."""

    name: str
    key: Key
    component: Component
    prepared_from: frozenset[str]
    """The settings that were read while it was made."""

    @property
    def takes_part(self) -> bool:
        return self.component.values.traced or bool(self.component.values.read)

    def uses(self, setting: str) -> bool:
        values = self.component.values
        if setting in values.read or (self.takes_part and setting in self.prepared_from):
            return True
        # Words, flags and counts shape the equations, which a cached graph does not run again.
        structure = not isinstance(self.component.declarations[setting], Parameter | Curve)
        return values.traced and structure


@dataclass(eq=False)
class _Given:
    key: Key
    place: Place
    reading: Reading
    handed_to: list[tuple[Part, str]] = field(default_factory=list)

    @property
    def used(self) -> bool:
        if self.reading.count > len(self.handed_to):
            return True
        return any(part.uses(setting) for part, setting in self.handed_to)


class Usage:
    """Gathers the keys that are read, and the components that are made, while it is `watching`."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.tables: list[TableRecord] = []
        self.subject: object = None
        """The first whole thing that was built, which a report describes."""
        self._given: list[_Given] = []
        self._by_value: dict[int, list[_Given]] = {}
        self._used_directly: list[Key] = []

    @contextmanager
    def watching(self) -> Iterator["Usage"]:
        token = _OPEN.set((*_OPEN.get(), self))
        try:
            yield self
        finally:
            _OPEN.reset(token)

    def unused(self) -> list[Key]:
        """Return the keys that nothing has used so far, in the order of their files."""
        used = {(given.key, given.place) for given in self._given if given.used}
        idle = dict.fromkeys(g.key for g in self._given if (g.key, g.place) not in used)
        return [key for key in idle if not any(key[: len(k)] == k for k in self._used_directly)]

    def _add(self, given: _Given) -> None:
        self._given.append(given)
        self._by_value.setdefault(id(given.reading.value), []).append(given)


def watch_keys(section: Section, document: Document) -> None:
    """Follow from now on every key of `section` that is written in `document`."""
    if usages := _OPEN.get():
        for key, reading in _readings(section, ()):
            if document.holds(key) and key[-1] not in _LABELS:
                given = _Given(key, document.place(key), reading)
                for usage in usages:
                    usage._add(given)


def watch_replaced(document: Document, *key: str) -> None:
    """Follow a key that an analysis replaces with its own before any section has read it."""
    if document.holds(key):
        for usage in _OPEN.get():
            usage._add(_Given(key, document.place(key), Reading(None)))


def watch_tables(*records: TableRecord) -> None:
    """Follow which columns of these tables are read."""
    for usage in _OPEN.get():
        usage.tables += records


def note_subject(subject: object) -> None:
    """Tell each usage what has been built, unless it knows of something already."""
    for usage in _OPEN.get():
        usage.subject = usage.subject or subject


def note_used(*key: str) -> None:
    """Count the keys at or below `key` as used, by code that reads the document itself."""
    for usage in _OPEN.get():
        usage._used_directly.append(key)


def _readings(value: object, key: Key) -> Iterator[tuple[Key, Reading]]:
    """Yield each innermost key. A section with nothing in it counts as one."""
    if isinstance(value, Section):
        for name, reading in value.count_readings().items():
            inner = list(_readings(reading.value, (*key, name)))
            yield from inner or [((*key, name), reading)]
    elif isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _readings(item, (*key, step))


def watch_part(name: str, key: Key, component: Component, settings: Mapping[str, Any]) -> None:
    """Follow a component that was just made from `settings`, which stand at or near `key`."""
    part = Part(name, key, component, frozenset(component.values.read))
    component.values.read.clear()
    handed: dict[_Given, str] = {}
    for usage in _OPEN.get():
        usage.parts.append(part)
        for setting, value in settings.items():
            # Python shares one object between equal words, flags and counts.
            shared = isinstance(value, str | int | tuple | None)
            for given in usage._by_value.get(id(value), ()):
                if given.reading.count and (not shared or given.key == (*key, setting)):
                    handed[given] = setting
    for given, setting in handed.items():
        given.handed_to.append((part, setting))
