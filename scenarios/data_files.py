"""The files that a scenario names: which one a path means, and what a result keeps of it.

A path starts from the place where it is written. That is a file on the disk (`Place`), a change
that the user gave (`Changed`), or a result or a parcel, which holds its own files (`Packed`).
"""

import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import TYPE_CHECKING, Any

from ..components.contract import InputError
from ..components.contract.errors import Key
from .document import Document, Place
from .fmu.packages import read_file

if TYPE_CHECKING:
    from .tables.table import Table

_NAMING = ("file", "path", "type")
"""The keys whose text may be a path."""


@dataclass(frozen=True)
class Changed(Place):
    """A change to a scenario. Its paths start from `folder` or from the scenario's, `beside`."""

    beside: Path = Path()


@dataclass(frozen=True)
class Packed(Place):
    """Inside a result or a parcel. Its paths lead to `contents`, by label, and never to a disk."""

    contents: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    trusted: bool = False
    """Whether the code among them may run."""
    sources: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """Where they lay when a parcel was packed. A user's component finds its own files by this."""


@dataclass(eq=False)
class DataFile:
    """A file as it was read at one key of a scenario."""

    key: Key
    written: str
    source: str
    """Where it lies, for errors. It may name the user's folders, so nothing stores it."""
    content: bytes
    table: "Table | None" = None
    """What was made of it, if it was read as a table."""

    @property
    def name(self) -> str:
        """For notices, and for all else that is stored or handed over."""
        return without_folders(self.written)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def kept(self) -> bytes:
        """What a result holds of it: of a table, only the columns that were read."""
        return self.table.extract() if self.table else self.content


class DataFiles:
    """Reads the files that a document names, each once, and knows which were read."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._read: dict[str, DataFile] = {}
        self.read_by_code: set[Path] = set()
        """The files and local modules that the user's own components read. No result holds them."""

    def __iter__(self) -> Iterator[DataFile]:
        return iter(self._read.values())

    def read(self, key: Key, written: str) -> DataFile:
        """The file that the section at `key` names."""
        if (label := _label(key, written)) not in self._read:
            place = self._place(key)
            if isinstance(place, Packed) and label in place.contents:
                source = place.sources.get(label, written)
                self._read[label] = DataFile(key, written, source, place.contents[label])
            else:
                path = path_from(place, written)
                self._read[label] = DataFile(key, written, str(path), read_file(path))
        return self._read[label]

    def read_code(self, key: Key, written: str) -> DataFile:
        """As `read`, a file that is to be run: Python or an FMU."""
        if isinstance(place := self._place(key), Packed) and not place.trusted:
            raise untrusted([written])
        return self.read(key, written)

    def whole(self) -> dict[str, bytes]:
        """The `contents` of a parcel, in which the scenario stands as it was written."""
        return {label: file.content for label, file in self._read.items()}

    def sources(self) -> dict[str, str]:
        return {label: file.source for label, file in self._read.items()}

    def kept(self) -> dict[str, bytes]:
        """The `contents` of a result, in which the scenario stands as `portable` gives it."""
        return {_label(file.key, file.name): file.kept() for file in self}

    def _place(self, key: Key) -> Place:
        """That of the path itself, which a change may have set apart from its section."""
        given = (k for name in _NAMING if (k := (*key, name)) in self._document.places)
        return self._document.place(next(given, key))


def _label(key: Key, written: str) -> str:
    return f"{'.'.join(map(str, key))}: {written}"


def folder_for(place: Place, written: str) -> Path:
    """The folder on the disk from which a path at this place starts."""
    if isinstance(place, Packed):
        raise InputError(
            f"it names the file '{written}', but does not hold it",
            "name your own copy with --set; a result never reads from the disk by itself",
        )
    if not isinstance(place, Changed):
        return place.folder
    here, there = (folder / written.replace("\\", "/") for folder in (place.folder, place.beside))
    if not _is_file(there):
        return place.folder
    if _is_file(here) and here.resolve() != there.resolve():
        raise InputError(
            f"'{written}' could be {here} or {there}", "give the whole path of the one you mean"
        )
    return place.beside


def path_from(place: Place, written: str) -> Path:
    return folder_for(place, written) / written.replace("\\", "/")


def _is_file(path: Path) -> bool:
    """Or lies in one, as in an SSP package. Unlike Path's, this test takes any name."""
    return any(map(os.path.isfile, (path, *path.parents)))


def untrusted(code: list[str], place: str = "") -> InputError:
    return InputError(
        f"this result holds code, which would run with your rights: {', '.join(code)}",
        "if you trust its sender, give --trust, or trust=True in Python",
        place=place,
    )


def without_folders(written: str) -> str:
    """A path within the scenario's folder stays as it is. Any other becomes its last name."""
    path = PurePosixPath(written.replace("\\", "/"))
    return path.name if PureWindowsPath(written).anchor or ".." in path.parts else written


def portable(data: Any, key: Key = ()) -> Any:
    """A scenario's data as it is handed over, with no folder of this machine in its paths."""
    if isinstance(data, dict):
        return {name: portable(part, (*key, name)) for name, part in data.items()}
    if isinstance(data, list):
        return [portable(part, (*key, k)) for k, part in enumerate(data)]
    return without_folders(data) if isinstance(data, str) and _may_name_a_file(key) else data


def code_named(data: Any) -> list[str]:
    """The Python classes and the FMUs that a scenario's data names."""
    code = (
        text
        for key, text in texts_in(data)
        if _may_name_a_file(key) and (key[-1] == "path" or (key[-1] == "type" and ".py:" in text))
    )
    return list(dict.fromkeys(code))


def texts_in(data: Any, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if isinstance(data, dict | list):
        for step, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from texts_in(part, (*key, step))
    elif isinstance(data, str):
        yield key, data


def _may_name_a_file(key: Key) -> bool:
    """An FMU's own variables may have any name."""
    of_an_fmu = len(key) > 3 and key[-2] in ("parameters", "units", "ports")
    return bool(key) and key[-1] in _NAMING and not of_an_fmu
