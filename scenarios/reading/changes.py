"""Changes to a scenario, as `--set` gives them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import Key
from .document import Document, Place
from .tables.file_keys import DatedFile


@dataclass(frozen=True)
class Change:
    """New `data` at a dotted key. None removes the key, and * stands for every name."""

    dotted: str
    data: Any
    origin: Place

    @classmethod
    def of(cls, dotted: str, value: object, origin: Place) -> "Change":
        """Text is read as YAML."""
        with _placed(origin):
            if dotted.encode(errors="replace").decode() != dotted:
                raise InputError("this key has bytes that are no text", "write it in UTF-8")
            data = Document.parse(value, origin).data if isinstance(value, str) else plain(value)
        return cls(dotted.strip(), data, origin)

    def made_in(self, document: Document) -> Document:
        with _placed(self.origin):
            keys = [document.key_of(match) for match in document.matches(self.dotted)]
        for key in keys:
            document = document.with_part(key, Document(self.data, {(): self.origin}))
        return document

    def lies_in(self, dotted: str) -> bool:
        return lies_in(self.dotted, dotted)

    def names_another_file(self, route: Key) -> bool:
        """Whether it replaces the section that named a route's file, or a key of that section."""
        section = ".".join(map(str, route))
        keys = (f"{section}.{name}" for name in DatedFile.model_fields)
        return any(lies_in(key, self.dotted) for key in keys)

    def needs_no_reading(self, document: Document) -> bool:
        """Whether it is of the system or the voyage as they are written, not of their files."""
        section, steps = document.data, self.dotted.split(".")
        for step in steps:
            if not isinstance(section, dict):
                break
            if isinstance(section.get("file"), str) and step not in DatedFile.model_fields:
                return False
            section = section.get(step)
        return steps[0] in ("system", "voyage")


def lies_in(dotted: str, section: str) -> bool:
    """Whether a key is that of the section, or of something in it."""
    steps, outer = dotted.strip().split("."), section.strip().split(".")
    pairs = zip(steps, outer, strict=False)
    return len(steps) >= len(outer) and all(wanted in (step, "*") for step, wanted in pairs)


def read_changes(texts: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The key and the value of each `KEY=VALUE`."""
    for text in texts:
        key, equals, value = text.partition("=")
        if not (key.strip() and equals and value.strip()):
            raise InputError(
                f"'{text}' is no change", 'write it like "duration=10 min"', place="--set"
            )
        yield key, value


@contextmanager
def _placed(origin: Place) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problem = error.problems[0]
        raise InputError(problem.cause, problem.remedy, place=str(origin)) from None


def plain(value: object) -> Any:
    """Return a copy of a Python value as the data that YAML could have given."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if isinstance(value, bool | int | float | None) else str(value)
