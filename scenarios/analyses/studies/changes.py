"""The scenario that a study names, the study's changes to it, and the user's to the study."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key
from ... import library
from ...operations.scenario import Scenario, read_document
from ...reading.changes import Change
from ...reading.data_files import Changed, folder_for
from ...reading.document import Document
from ...reading.fields import under


def named_scenario(name: str, study: Document) -> Scenario:
    with under("scenario"):
        document = read_document(name, "scenarios", folder_for(study.place(("scenario",)), name))
        return Scenario(Path(name).stem, document, study.places[()].folder)


def changed_study(study: Document, changes: Iterable[tuple[str, Any]]) -> Document:
    """Return the study with new values at dotted keys. What is no mapping is left to be refused."""
    top = study.places[()]
    beside = Path.cwd() if top.folder.parent == library.FOLDER else top.folder
    for dotted, value in changes if isinstance(study.data, dict) else ():
        origin = Changed(f"{top.source} with {dotted} set", Path.cwd(), beside=beside)
        change = Change.of(dotted, value, origin)
        with Document({}, {(): origin}).locating():
            key = study.key_of(change.dotted)
            if depth := _depth_of_changes(key):
                section, inner = (".".join(map(str, part)) for part in (key[:depth], key[depth:]))
                study = _pass_on(study, section, replace(change, dotted=inner))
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


def fixed_pitch(pitch_ratio: float) -> dict[str, Any]:
    """The changes that fix every propeller's blades."""
    keys = dict.fromkeys(("controllable_pitch", "constant_speed", "combinator"))
    return {f"ship.drivetrains.*.{k}": x for k, x in (keys | {"pitch_ratio": pitch_ratio}).items()}
