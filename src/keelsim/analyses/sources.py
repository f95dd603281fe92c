"""What an analysis is asked about: a scenario, a vessel or a study, with the user's changes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..loading import Source, as_scenario
from ..results.result_file import SUFFIXES
from ..scenarios.library import bundled
from ..scenarios.operations.scenario import Scenario, read_document
from ..scenarios.reading.changes import plain
from ..scenarios.reading.document import Document, Place
from ..scenarios.reading.fmu_packages import SYSTEM_SUFFIXES

Changes = Mapping[str, object] | Iterable[tuple[str, object]]
"""New values at dotted keys, as `--set` gives them. They are made in their order."""


class Written(NamedTuple):
    """A file or a mapping that may be something else than a scenario."""

    name: str
    document: Document

    @property
    def keys(self) -> set[str]:
        return set(self.document.data) if isinstance(self.document.data, dict) else set()

    @property
    def is_a_vessel(self) -> bool:
        return bool(self.keys & {"hull", "buses"}) and not self.keys & {"ship", "duration"}


class Asked(NamedTuple):
    scenario: Scenario
    only_a_vessel: bool = False
    """Whether a vessel was given, and no change has added a key outside `ship`."""


def read_source(source: Source, kind: str, trust: bool) -> Scenario | Written:
    """Read it. A name is that of a bundled scenario, or else of one of the bundled `kind`."""
    if isinstance(source, Mapping):
        return Written("scenario", Document(plain(source), {(): Place("the mapping", Path.cwd())}))
    if isinstance(source, Scenario) or Path(source).suffix.lower() in (*SUFFIXES, *SYSTEM_SUFFIXES):
        return as_scenario(source, trust)
    path, scenarios, others = Path(source), bundled("scenarios"), bundled(kind)
    if not (path.suffix or path.exists() or str(source) in scenarios | others):
        remedy = suggest(str(source), others | scenarios)
        raise InputError(f"'{source}' is neither a file nor a bundled name", remedy)
    kind = "scenarios" if str(source) in scenarios else kind
    return Written(path.stem, read_document(source, kind, Path()))


def ship_or_scenario(source: Source, changes: Changes = (), trust: bool = False) -> Asked:
    """Return the changed scenario. A vessel becomes the `ship` of one that holds nothing else."""
    found = read_source(source, "vessels", trust)
    if isinstance(found, Scenario):
        return Asked(changed(found, changes))
    if "study" in found.keys:
        with found.document.locating():
            remedy = "work it out with `keelsim study`, or name its scenario or its vessel here"
            raise InputError("this is a study", remedy, ("study",))
    if not found.is_a_vessel:
        return Asked(changed(Scenario(*found), changes))
    scenario = changed(Scenario(found.name, around_vessel(found.document, {})), changes)
    data = scenario._document.data
    return Asked(scenario, data.keys() == {"ship"} and isinstance(data["ship"], dict))


def around_vessel(vessel: Document, sections: Mapping[str, object]) -> Document:
    """Return a scenario with this vessel as its `ship`, and these other sections."""
    return Document(plain(sections), {(): vessel.places[()]}).with_part(("ship",), vessel)


def in_order(changes: Changes) -> list[tuple[str, object]]:
    given = list(changes.items() if isinstance(changes, Mapping) else changes or ())
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in given):
        remedy = 'write them like {"duration": "10 min"}'
        raise InputError("these are not keys with their values", remedy, place="changes")
    return given


def changed(scenario: Scenario, changes: Changes) -> Scenario:
    for key, value in in_order(changes):
        scenario = scenario.with_changes({key: value})
    return scenario
