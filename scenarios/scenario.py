"""A scenario: its text, the files that it names, and changes to it."""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np

from ..components.contract import InputError
from ..components.contract.errors import Key, suggest
from .build import ReadFile, build, empty_setup
from .document import Document, Place
from .fields import under, validate
from .fmu.packages import read_file as read_packed
from .named_files import with_named_files
from .schema import FORMAT_VERSION, ScenarioFile
from .setup import Setup
from .ship.sailing_trim import Trims
from .size_limits import MOST_YAML_BYTES, check_parts, check_rows
from .text import decode, read_bytes, tidied
from .voyage.build import equip
from .voyage.leg_files import RouteFiles
from .voyage.plan import Planner


def bundled(kind: str) -> dict[str, Path]:
    """The "bundled" scenarios, the "vessels" or the "studies", by name."""
    return {path.stem: path for path in sorted(Path(__file__).with_name(kind).glob("*.yaml"))}


def read_document(name: str | Path, kind: str, folder: Path) -> Document:
    """A file by its path from `folder`, or else a bundled one by its name."""
    path, known = folder / name, bundled(kind)
    # Unlike pathlib's tests, these do not raise for a name that is too long.
    if str(name) in known and not os.path.isfile(path):  # noqa: PTH113
        path = known[str(name)]
    elif not path.suffix and not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"'{name}' is neither a file nor a bundled name", suggest(name, known))
    text = tidied(decode(read_bytes(path, MOST_YAML_BYTES), str(path)))
    return Document.parse(text, Place(str(path), path.parent.absolute()))


class Scenario:
    """A scenario that can be changed and run. `keelsim.load` makes one."""

    def __init__(
        self, name: str, document: Document, files: Mapping[str, bytes] | None = None
    ) -> None:
        """`files` stand in for those on the disk, when the scenario comes from a result."""
        self.name = name
        self._stored = dict(files or {})
        with document.locating():
            if not isinstance(document.data, dict):
                raise InputError(
                    "this is not a scenario", "start it with a line like duration: 60 s"
                )
            if "system" in document.data:
                from .fmu.systems import with_system

                with under("system"):
                    document = with_system(document)
            if "duration" not in document.data and document.data.keys() & {"hull", "buses"}:
                raise InputError(
                    "this is a vessel, not a scenario",
                    "name it under `ship:` in a scenario; `keelsim list drillship-dp` prints one",
                )
            if isinstance(vessel := document.data.get("ship"), str):
                with under("ship"):
                    part = read_document(vessel, "vessels", document.place(("ship",)).folder)
                document = document.with_part(("ship",), part)
            check_parts(document.data)
            route = RouteFiles(document, self._keep_file)
            document, self._notices = route.written_out(), route.notices
        if document.data.get("station", {}) is None:  # A bare `station:` still asks for DP.
            document = document.with_part(
                ("station",), Document({}, {(): document.place(("station",))})
            )
        self._document = document

    def _keep_file(self, document: Document, key: Key, written: str) -> tuple[str, bytes]:
        """Read a route, which is written out in the document, and keep it for the result."""
        path = _path_of(document, key, written)
        self._stored[_label(key, written)] = content = read_packed(path)
        return str(path), content

    def with_changes(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with new values at dotted keys, as in `{"duration": "10 min"}`.

        Text is read as YAML, as `--set` reads it. None removes a key, and * stands for every name.
        """
        scenario = self
        for dotted, value in changes.items():
            document = scenario._document
            folder = document.places[()].folder
            if folder == Path(__file__).with_name("bundled").absolute():
                folder = Path.cwd()  # No file of the user's lies beside a bundled scenario.
            origin = Place(f"{document.places[()].source} with {dotted} set", folder)
            try:
                data = (
                    Document.parse(value, origin).data if isinstance(value, str) else _plain(value)
                )
                keys = [document.key_of(match) for match in document.matches(dotted)]
            except InputError as error:
                problem = error.problems[0]
                raise InputError(problem.cause, problem.remedy, place=str(origin)) from None
            for key in keys:
                document = document.with_part(key, Document(data, {(): origin}))
            before, scenario = scenario, Scenario(self.name, document, scenario._stored)
            scenario._notices = scenario._notices or before._notices
        return scenario

    def to_yaml(self) -> str:
        """The whole scenario as one text, with its vessel and all changes in it."""
        return Document({"format_version": FORMAT_VERSION, **self._document.data}, {}).dump()

    def __repr__(self) -> str:
        return f"<Scenario {self.name}>"


def set_up(scenario: Scenario) -> tuple[Setup, Document, dict[str, bytes]]:
    """The setup, the document for locating later errors, and the files that were read."""
    files = {k: content for k, content in scenario._stored.items() if k.startswith("voyage.legs")}
    with locating(scenario):
        setup = build(checked_file(scenario, files), _file_reader(scenario, files))
    setup.notices += scenario._notices
    return setup, scenario._document, files


def planner_of(scenario: Scenario, trims: Trims | None = None) -> Planner:
    """What plans its voyage. Errors of the planning are placed by `locating`."""
    with locating(scenario):
        file = checked_file(scenario, {})
        return equip(empty_setup(file, _file_reader(scenario, {})), file, trims)


def checked_file(scenario: Scenario, files: dict[str, bytes]) -> ScenarioFile:
    """Its keys, with the curves and the hindcast that they name. Those are added to `files`."""
    data = with_named_files(scenario._document.data, _file_reader(scenario, files))
    file = validate(ScenarioFile, data)
    check_rows(file.duration or 0.0, file.record.interval)
    return file


def locating(scenario: Scenario) -> AbstractContextManager[None]:
    return scenario._document.locating()


def _file_reader(scenario: Scenario, files: dict[str, bytes]) -> ReadFile:
    document = scenario._document

    def read_file(key: Key, written: str) -> tuple[str, bytes]:
        label = _label(key, written)
        if label in scenario._stored:
            files[label] = scenario._stored[label]
            return written, files[label]
        path = _path_of(document, key, written)
        files[label] = read_packed(path)
        return str(path), files[label]

    return read_file


def _label(key: Key, written: str) -> str:
    return f"{'.'.join(map(str, key))}: {written}"


def _path_of(document: Document, key: Key, written: str) -> Path:
    return document.place((*key, "file")).folder / written.replace("\\", "/")


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, bool | int | float | None) else str(value)
