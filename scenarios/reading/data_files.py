"""The files that a scenario names: which one a path means, and what a result keeps of it.

A path starts from the place where it is written. That is a file on the disk (`Place`), a change
that the user gave (`Changed`), or a result or a parcel, which holds its own files (`Packed`).
"""

import glob
import hashlib
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import getitem
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from .document import Document, Place
from .fmu_packages import read_file

_NAMING = ("file", "path", "type")
"""The keys whose text may be a path."""
NETCDF = ".nc", ".nc4", ".netcdf", ".cdf"
_GRIDS = *NETCDF, ".zip"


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
    extract: Callable[[], bytes] | None = None
    """If it was read as a table, this gives the columns that were read, as a file."""
    columns_read: set[int] = field(default_factory=set)
    """Their positions, over all the times that its key has read it."""
    in_part: bool = False
    """Whether it is too large to read whole. It then has no `content`, but only its `extract`."""

    @property
    def name(self) -> str:
        """For notices, and for all else that is stored or handed over."""
        return without_folders(self.written)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.whole()).hexdigest()

    def whole(self) -> bytes:
        """What a parcel holds of it."""
        return self.kept() if self.in_part else self.content

    def kept(self) -> bytes:
        """What a result holds of it: of a table, only the columns that were read."""
        return self.extract() if self.extract else self.content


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

    def stored(self, key: Key, written: str) -> bytes | None:
        """What a result or a parcel holds of that file, if the section stands in one."""
        place = self._place(key)
        return place.contents.get(_label(key, written)) if isinstance(place, Packed) else None

    def path(self, key: Key, written: str) -> Path:
        return path_from(self._place(key), written)

    def read_in_part(
        self, key: Key, written: str, source: str, extract: Callable[[], bytes]
    ) -> DataFile:
        """Count a file as read, of which `extract` gives the part that has been read so far."""
        file = DataFile(key, written, source, b"", extract, in_part=True)
        self._read[_label(key, written)] = file
        return file

    def read_code(self, key: Key, written: str) -> DataFile:
        """As `read`, a file that is to be run: Python or an FMU."""
        if isinstance(place := self._place(key), Packed) and not place.trusted:
            raise untrusted([written])
        return self.read(key, written)

    def starts(self, *section: str) -> list[Path]:
        """The folders from which a section's paths start. Two vessels may name files alike."""
        places = self._document.places.items()
        named = (k for key, k in places if key[: len(section)] == section and key[-1] == "file")
        return [place.folder for place in named]

    def whole(self) -> dict[str, bytes]:
        """The `contents` of a parcel, in which the scenario stands as it was written."""
        return {label: file.whole() for label, file in self._read.items()}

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
    path = folder_for(place, written) / written.replace("\\", "/")
    missing = not (os.path.lexists(path) or _is_file(path))
    if missing and isinstance(place, Changed) and (other := place.beside / written) != path:
        cause = f"the file {path} does not exist, and nor does {other}"
        raise InputError(cause, "check its name")
    return path


def _is_file(path: Path) -> bool:
    """Or lies in one, as in an SSP package. Unlike Path's, this test takes any name."""
    return any(map(os.path.isfile, (path, *path.parents))) or bool(matches(path))


def matches(path: Path) -> list[Path]:
    """The NetCDF files that a name with `*` in it stands for."""
    if not ("*" in str(path) and path.suffix.lower() in NETCDF):
        return []
    pattern = glob.escape(str(path)).replace("[*]", "*")
    return sorted(map(Path, glob.glob(pattern)))  # noqa: PTH207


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


def portable(data: object) -> Any:
    """A scenario's data as it is handed over, with no folder of this machine in its paths."""
    return _with_paths(data, lambda _, written: without_folders(written))


def from_one_folder(document: Document, saved_in: Path | None = None) -> Any:
    """Its data, with all its paths starting from the folder that it is to be `saved_in`.

    By default they start from its own folder, and a file outside that gets its whole path.
    """
    top = document.places[()].folder

    def from_top(key: Key, written: str) -> str:
        place, (path, mark, name) = document.place(key), written.partition(".py:")
        if isinstance(place, Packed) or (key[-1] == "type" and not mark):
            return written
        file = f"{path}.py" if mark else written
        if (folder := folder_for(place, file)) == top and not saved_in:
            return written
        whole = folder / file.replace("\\", "/")
        with suppress(ValueError):  # It lies outside, or on Windows on another drive.
            if saved_in:
                whole = Path(os.path.relpath(whole := whole.resolve(), saved_in.resolve()))
            else:
                whole = whole.relative_to(top)
        return whole.as_posix() + (f":{name}" if mark else "")

    return _with_paths(document.data, from_top)


def _with_paths(data: object, rewrite: Callable[[Key, str], str], key: Key = ()) -> Any:
    if isinstance(data, dict):
        return {name: _with_paths(part, rewrite, (*key, name)) for name, part in data.items()}
    if isinstance(data, list):
        return [_with_paths(part, rewrite, (*key, k)) for k, part in enumerate(data)]
    return rewrite(key, data) if isinstance(data, str) and _may_name_a_file(key) else data


def files_named(document: Document) -> frozenset[Hashable]:
    """Equal for two documents that read the same files."""
    named = set[Hashable]()
    for key, text in _texts_in(document.data):
        if key[-1] in ("file", "path") or (key[-1] == "type" and ".py:" in text):
            place = document.place(key)
            beside = isinstance(place, Changed) and place.beside
            named.add((key, text, isinstance(place, Packed), place.folder, beside))
            if key[:2] == ("weather", "hindcast") and text.lower().endswith(_GRIDS):
                named.add(repr(document.data))  # The voyage chooses which part is read.
            if key[-1] == "type":  # The settings of a user's component may choose what it reads.
                named.add(repr(reduce(getitem, key[:-1], document.data)))
    return frozenset(named)


def code_named(data: object) -> list[str]:
    """The Python classes and the FMUs that a scenario's data names."""
    code = (
        text
        for key, text in _texts_in(data)
        if _may_name_a_file(key) and (key[-1] == "path" or (key[-1] == "type" and ".py:" in text))
    )
    return list(dict.fromkeys(code))


def _texts_in(data: object, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if isinstance(data, dict | list):
        for step, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _texts_in(part, (*key, step))
    elif isinstance(data, str):
        yield key, data


def _may_name_a_file(key: Key) -> bool:
    """An FMU's own variables may have any name."""
    of_an_fmu = len(key) > 3 and key[-2] in ("parameters", "units", "ports")
    return bool(key) and key[-1] in _NAMING and not of_an_fmu
