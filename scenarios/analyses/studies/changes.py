"""The scenario that a study names, the study's changes to it, and the user's to the study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key, suggest
from ... import library
from ...operations.scenario import Scenario, read_document
from ...reading.changes import Change
from ...reading.data_files import Changed, folder_for
from ...reading.document import Document, Place
from ...reading.fields import under
from ...vessel.units.propulsor import Propulsor, propelling
from ...vessel.units.unit import Vessel


def named_scenario(name: str, study: Document, vessel: bool = False) -> Scenario:
    """With `vessel`, for a study that needs no voyage, the name may be a vessel's instead."""
    with under("scenario"):
        kind = "vessels" if vessel and name in library.bundled("vessels") else "scenarios"
        document = read_document(name, kind, folder_for(study.place(("scenario",)), name))
        if vessel and document.holds(("hull",)):
            document = Document({}, {(): document.places[()]}).with_part(("ship",), document)
        return Scenario(Path(name).stem, document, study.places[()].folder)


def places_of_ship(study: Document) -> dict[Key, Place]:
    """Return where the study and its `ship` stand, for a scenario that is made around that."""
    return {key: at for key, at in study.places.items() if key[:1] in ((), ("ship",))}


def study_vessel(study: Document) -> Scenario:
    """Return a scenario of nothing but the study's `ship`, which it names or holds."""
    ship, top = study.data["ship"], study.places[()]
    name = Path(ship if isinstance(ship, str) else top.source).stem
    return Scenario(name, Document({"ship": ship}, places_of_ship(study)), top.folder)


def changed_study(study: Document, changes: Iterable[tuple[str, Any]]) -> Document:
    """Return the study with new values at dotted keys. What is no mapping is left to be refused."""
    top = study.places[()]
    beside = Path.cwd() if top.folder.parent == library.FOLDER else top.folder
    for name, value in changes if isinstance(study.data, dict) else ():
        origin = Changed(f"{top.source} with {name} set", Path.cwd(), beside=beside)
        change = Change.of(name, value, origin)
        with Document({}, {(): origin}).locating():
            key = study.key_of(change.dotted)
            if depth := _depth_of_changes(key):
                section, inner = (".".join(map(str, part)) for part in (key[:depth], key[depth:]))
                study = _pass_on(study, section, replace(change, dotted=inner))
            elif key[0] == "ship" and key[1:] and isinstance(study.data.get("ship"), str):
                study = _pass_on(study, "set", change)
            else:
                study = change.made_in(study)
    return study


def _depth_of_changes(key: Key) -> int:
    """Return how many of its steps lead to a section of changes to the scenario, or else 0."""
    depth = 2 if key[0] == "sensitivities" else key.index("set") + 1 if "set" in key else 0
    return depth if depth < len(key) else 0


def _pass_on(study: Document, section: str, change: Change) -> Document:
    """Make a change the last of a section's own, with its dots, its stars and its null."""
    for key in map(study.key_of, study.matches(section)):
        if study.holds(key) and isinstance(reduce(getitem, key, study.data), list):
            raise InputError("is a list", "write its changes as key: value", key)
        study = study.with_part((*key, change.dotted), Document(None, {(): change.origin}))
        reduce(getitem, key, study.data)[change.dotted] = change.data
    return study


@contextmanager
def blaming(changes: Mapping[str, Any], *key: str) -> Iterator[None]:
    """A mistake is put down to the study's own line, with the scenario's in its text."""
    try:
        yield
    except InputError as error:
        if not changes:
            raise
        raise InputError.of(
            replace(
                p, key=key, place="", cause=f"{'.'.join(map(str, p.key))}: {p.cause} ({p.place})"
            )
            for p in error.problems
        ) from None


def dotted(*key: object) -> str:
    return ".".join(map(str, key))


def named_propulsors(vessel: Vessel, names: Sequence[str] = ()) -> list[Propulsor]:
    """Return those that drive the ship on a voyage: the ones named, or else all."""
    units = {unit.name: unit for unit in propelling(vessel)}
    for name in sorted({*names} - units.keys()):
        raise InputError(f"{name!r} does not drive the ship", suggest(name, units))
    return [unit for name, unit in units.items() if name in names or not names]


def fixed_pitch(vessel: Vessel, pitch_ratios: Mapping[str, float]) -> dict[str, Any]:
    """Return the changes that fix the blades of these propellers, of drivetrains or thrusters."""
    changes: dict[str, Any] = {}
    for name, ratio in pitch_ratios.items():
        unit = vessel.units[name]
        given = {"controllable_pitch", "constant_speed", "combinator"} & unit.keys.model_fields_set
        keys = dict.fromkeys(sorted(given)) | {"pitch_ratio": ratio}
        changes |= {dotted(*unit.key, key): value for key, value in keys.items()}
    return changes
