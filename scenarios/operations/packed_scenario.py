"""A scenario packed to run where neither the user's files nor their folder exist."""

import hashlib
import os
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...components.contract.errors import Key
from ..reading.data_files import DataFiles, Packed, files_named
from ..reading.document import Document, Place
from ..reading.tables.record import TableRecord
from .scenario import Scenario, set_up
from .setup import Setup


class PackedScenario(NamedTuple):
    name: str
    data: Any
    places: dict[Key, tuple[str, int]]
    """The file and the line of each key, for messages."""
    files: Mapping[str, bytes]
    sources: Mapping[str, str]
    routes: dict[Key, TableRecord]
    digest: str
    """Of the scenario and its files, wherever they lie."""

    def opened(self) -> Scenario:
        nowhere = Path(os.devnull)
        places = {
            key: Packed(source, nowhere, line, self.files, True, self.sources)
            for key, (source, line) in self.places.items()
        }
        scenario = Scenario(self.name, Document(self.data, dict[Key, Place](places)))
        scenario._routes = self.routes
        return scenario


class _Read(NamedTuple):
    contents: dict[str, bytes]
    sources: dict[str, str]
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
        self.remember(document, files)
        return setup

    def knows(self, document: Document) -> bool:
        return files_named(document) in self._read

    def remember(self, document: Document, files: DataFiles) -> None:
        """Note the files that were read for a document."""
        digests = sorted((repr(file.key), file.digest) for file in files)
        digests += sorted((path.name, _digest(path)) for path in files.read_by_code)
        self._read[files_named(document)] = _Read(files.whole(), files.sources(), repr(digests))

    def pack(self, scenario: Scenario) -> PackedScenario:
        document = scenario._document
        if not self.knows(document):
            self.set_up(scenario)
        read = self._read[files_named(document)]
        return PackedScenario(
            scenario.name,
            document.data,
            {key: (place.source, place.line) for key, place in document.places.items()},
            read.contents,
            read.sources,
            scenario._routes,
            hashlib.sha256(repr((document.data, read.digests)).encode()).hexdigest(),
        )


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""
