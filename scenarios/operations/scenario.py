"""A scenario: its text, the files that it names, and changes to it."""

import os
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...components.contract import InputError
from ...components.contract.errors import suggest
from .. import library
from ..library import bundled
from ..reading.changes import Change, read_changes
from ..reading.data_files import Changed, DataFiles, folder_for, from_one_folder, portable
from ..reading.document import Document, Place
from ..reading.fields import only_checking, under, validate
from ..reading.named_files import with_named_files
from ..reading.size_limits import MOST_YAML_BYTES, check_parts, check_rows
from ..reading.text import decode, read_bytes, tidied
from ..reading.usage import watch_keys, watch_tables
from ..vessel.steady_sailing import SharedSailing
from .build import build, new_builder
from .schema import FORMAT_VERSION, ScenarioFile
from .setup import Setup
from .voyage.leg_files import RouteFiles

if TYPE_CHECKING:
    from .voyage.plan import Planner


def read_document(name: str | Path, kind: str, folder: Path) -> Document:
    """A file by its path from `folder`, or else a bundled one by its name."""
    path, known = folder / name, bundled(kind)
    # Unlike pathlib's tests, these do not raise for a name that is too long.
    if str(name) in known and not os.path.isfile(path):  # noqa: PTH113
        path = known[str(name)]
        return Document.parse(path.read_text("utf-8"), Place(str(path), path.parent.absolute()))
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"'{name}' is neither a file nor a bundled name", suggest(name, known))
    text = tidied(decode(read_bytes(path, MOST_YAML_BYTES), str(path)))
    return Document.parse(text, Place(str(path), path.parent.absolute()))


class Scenario:
    """A scenario that can be changed and run. `keelsim.load` makes one."""

    def __init__(self, name: str, document: Document, changed_in: Path | None = None) -> None:
        """`changed_in` is the folder of the study that changes it, if one does."""
        self.name, self._changed_in = name, changed_in
        self._given, self._changes = document, tuple[Change, ...]()
        self._system_notices: list[str] = []
        with document.locating():
            if not isinstance(document.data, dict):
                raise InputError(
                    "this is not a scenario", "start it with a line like duration: 60 s"
                )
            if "system" in document.data:
                from ..vessel.fmu.systems import with_system

                with under("system"):
                    document, self._system_notices = with_system(document)
            if "duration" not in document.data and document.data.keys() & {"hull", "buses"}:
                raise InputError(
                    "this is a vessel, not a scenario",
                    "name it under `ship:` in a scenario; `keelsim list drillship-dp` prints one",
                )
            if isinstance(vessel := document.data.get("ship"), str):
                with under("ship"):
                    folder = folder_for(document.place(("ship",)), vessel)
                    part = read_document(vessel, "vessels", folder)
                document = document.with_part(("ship",), part)
            check_parts(document.data)
            route = RouteFiles(document)
            document, self._routes = route.written_out(), route.records
        if document.data.get("station", {}) is None:  # A bare `station:` still asks for DP.
            document = document.with_part(
                ("station",), Document({}, {(): document.place(("station",))})
            )
        self._document = document

    def with_changes(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with new values at dotted keys, as in `{"duration": "10 min"}`.

        Text is read as YAML, as `--set` reads it. None removes a key, and * stands for every name.
        A relative path starts from the working folder or the scenario's, whichever has the file.
        """
        top, folder = self._document.places[()], self._changed_in or Path.cwd()
        # No file of the user's lies beside a bundled scenario.
        beside = folder if top.folder.parent == library.FOLDER else top.folder
        scenario = self
        for dotted, value in changes.items():
            origin = Changed(f"{top.source} with {dotted} set", folder, beside=beside)
            scenario = scenario._with(Change.of(dotted, value, origin))
        return scenario

    def _with(self, change: Change) -> "Scenario":
        if change.dotted == "system" or any(map(change.names_another_file, self._routes)):
            scenario = self._read_again(change)
        else:
            scenario = Scenario(self.name, change.made_in(self._document), self._changed_in)
            scenario._routes = self._routes | scenario._routes
            scenario._system_notices = self._system_notices
        scenario._given, scenario._changes = self._given, (*self._changes, change)
        return scenario

    def _read_again(self, last: Change) -> "Scenario":
        """A system or a route is written out as it is read, and nothing of the old one may stay."""
        document, later = self._given, []
        for change in (*(k for k in self._changes if not k.lies_in(last.dotted)), last):
            if change.needs_no_reading(document):
                document = change.made_in(document)
            else:
                later.append(change)
        scenario = Scenario(self.name, document, self._changed_in)
        for change in later:
            routes, notices = scenario._routes, scenario._system_notices
            scenario = Scenario(self.name, change.made_in(scenario._document), self._changed_in)
            scenario._routes, scenario._system_notices = routes | scenario._routes, notices
        return scenario

    def to_yaml(self) -> str:
        """The whole scenario as one text, with its vessel and all changes in it.

        Its paths start from the scenario's folder.
        """
        return _yaml(from_one_folder(self._document))

    def __repr__(self) -> str:
        return f"<Scenario {self.name}>"


def apply_changes(scenario: Scenario, changes: Iterable[str]) -> Scenario:
    """Each is written `KEY=VALUE`."""
    for key, value in read_changes(changes):
        scenario = scenario.with_changes({key: value})
    return scenario


def rewritten(scenario: Scenario, document: Document) -> Scenario:
    """Return the scenario with this document, which an analysis has made from its own."""
    other = Scenario(scenario.name, document, scenario._changed_in)
    other._routes, other._system_notices = scenario._routes, scenario._system_notices
    return other


def set_up(scenario: Scenario) -> tuple[Setup, Document, DataFiles]:
    """The setup, the document for locating later errors, and the files that were read."""
    files = DataFiles(scenario._document)
    with locating(scenario):
        setup = build(checked_file(scenario, files), files)
    setup = replace(setup, notices=(*setup.notices, *scenario._system_notices))
    return setup, scenario._document, files


def planner_of(
    scenario: Scenario, sailings: SharedSailing | None = None, files: DataFiles | None = None
) -> "Planner":
    """What plans its voyage. Errors of the planning are placed by `locating`."""
    from .voyage.build import equip

    files = files or DataFiles(scenario._document)
    with locating(scenario):
        file = checked_file(scenario, files)
        return equip(new_builder(file, files), file, sailings)


def checked_file(scenario: Scenario, files: DataFiles | None = None) -> ScenarioFile:
    """Its keys, with the curves and the hindcast that they name, which `files` reads."""
    data = with_named_files(scenario._document.data, files or DataFiles(scenario._document))
    file = validate(ScenarioFile, data)
    watch_keys(file, scenario._document)
    watch_tables(*scenario._routes.values())
    with only_checking():
        check_rows(file.duration or 0.0, file.record.interval)
    return file


def locating(scenario: Scenario) -> AbstractContextManager[None]:
    return scenario._document.locating()


def portable_yaml(scenario: Scenario) -> str:
    """As `to_yaml`, for a result: its paths name the files that the result holds."""
    return _yaml(portable(scenario._document.data))


def _yaml(data: dict[str, Any]) -> str:
    return Document({"format_version": FORMAT_VERSION, **data}, {}).dump()
