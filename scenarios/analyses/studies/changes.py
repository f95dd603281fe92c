"""The scenario that a study names, and mistakes in the study's changes to it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ...operations.scenario import Scenario, read_document
from ...reading.document import Document
from ...reading.fields import under


def named_scenario(name: str, study: Document) -> Scenario:
    with under("scenario"):
        folder = study.place(("scenario",)).folder
        return Scenario(Path(name).stem, read_document(name, "scenarios", folder), folder)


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
