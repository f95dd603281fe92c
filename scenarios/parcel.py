"""A scenario packed to run where neither the user's files nor their folder exist."""

import hashlib
import os
import re
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..components.contract.errors import Key
from .data_files import Changed, Packed
from .document import Document, Place
from .scenario import Scenario, set_up
from .setup import Setup


class Parcel(NamedTuple):
    name: str
    data: Any
    places: dict[Key, tuple[str, int]]
    """The file and the line of each key, for messages."""
    files: Mapping[str, bytes]
    notices: list[str]
    digest: str
    """Of the scenario and its files, wherever they lie."""

    def opened(self) -> Scenario:
        nowhere = Path(os.devnull)
        places = {
            key: Packed(source, nowhere, line, self.files, trusted=True)
            for key, (source, line) in self.places.items()
        }
        scenario = Scenario(self.name, Document(self.data, dict[Key, Place](places)))
        scenario._notices = self.notices
        return scenario


class _Read(NamedTuple):
    contents: dict[str, bytes]
    digests: str


class Packer:
    """Only setting a scenario up tells which files it reads, and that is slow. So it is done once
    for all the scenarios that name the same files at the same keys, from the same folders.
    """

    def __init__(self) -> None:
        self._read: dict[frozenset[Hashable], _Read] = {}

    def set_up(self, scenario: Scenario) -> Setup:
        """It remembers the files, so that packing need not do this again."""
        setup, document, files = set_up(scenario)
        digests = sorted((repr(file.key), file.digest) for file in files)
        self._read[_named(document)] = _Read(files.whole(), repr(digests))
        return setup

    def pack(self, scenario: Scenario) -> Parcel:
        document = scenario._document
        if (named := _named(document)) not in self._read:
            self.set_up(scenario)
        read = self._read[named]
        return Parcel(
            scenario.name,
            document.data,
            {key: (place.source, place.line) for key, place in document.places.items()},
            read.contents,
            scenario._notices,
            hashlib.sha256(repr((document.data, read.digests)).encode()).hexdigest(),
        )


def _named(document: Document) -> frozenset[Hashable]:
    """Equal for two documents whose paths lead to the same files."""

    def start(place: Place) -> Hashable:
        return type(place), place.folder, isinstance(place, Changed) and place.beside

    names = _file_names(document.data, ())
    return frozenset((key, text, start(document.place(key))) for key, text in names)


def _file_names(data: Any, key: Key) -> Iterator[tuple[Key, str]]:
    """Each text that may name a file. One too many costs only time."""
    if isinstance(data, dict | list):
        for step, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _file_names(part, (*key, step))
    elif isinstance(data, str) and (key[-1] in ("file", "path") or re.search(r"\.[A-Za-z]", data)):
        yield key, data
