"""Writing a user's file again with new values, each marked by a comment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from pathlib import Path

from ...components.contract.errors import Key
from .changes import plain
from .data_files import from_one_folder
from .document import Document
from .yaml_text import dump


@dataclass(frozen=True)
class Revision:
    """A new `value` at a dotted key, in which * stands for every name. None removes the key."""

    dotted: str
    value: object
    comment: str


def section_at(document: Document, *key: str) -> Document:
    """Return one section as a document of its own, such as a scenario's `ship`."""
    inner = document.places.items()
    places = {k[len(key) :]: place for k, place in inner if k[: len(key)] == key}
    return Document(reduce(getitem, key, document.data), places | {(): document.place(key)})


def revised(document: Document, revisions: Iterable[Revision]) -> Document:
    """Return a copy with the revisions made. Each value stands in the place of the old one."""
    for revision in revisions:
        for key in map(document.key_of, document.matches(revision.dotted)):
            new = Document(plain(revision.value), {(): document.place(key)})
            document = document.with_part(key, new)
    return document


@dataclass(frozen=True)
class RevisedFile:
    """A document with revisions, and a `heading` that becomes a comment at its top."""

    document: Document
    revisions: Sequence[Revision]
    heading: str = ""

    def text(self, folder: Path) -> str:
        """Return it as it is saved in this folder, from which the paths of its data files start.

        Each revision stands below its comment, which ends with the value that it replaces.
        """
        document, comments = self.document, list[tuple[Key, str]]()
        for revision in self.revisions:
            for key in map(document.key_of, document.matches(revision.dotted)):
                old = reduce(getitem, key, document.data) if document.holds(key) else None
                was = f" (was {old})" if isinstance(old, str | int | float) else ""
                comments.append((key, revision.comment + was))
            document = revised(document, [revision])
        text = dump(from_one_folder(document, folder))
        written, above = Document.parse(text, document.places[()]), defaultdict(list)
        for key, comment in comments:
            above[written.place(key).line].append(f"{key[-1]}: {comment}")
        lines = _commented([self.heading], "")
        for number, line in enumerate(text.split("\n"), 1):
            lines += [*_commented(above[number], line), line]
        return "\n".join(lines)


def _commented(texts: Iterable[str], below: str) -> list[str]:
    """Return them as comment lines, indented as the line below them is."""
    indent = below[: len(below) - len(below.lstrip())]
    lines = (line for text in texts for line in text.splitlines())
    return [f"{indent}# {''.join(filter(str.isprintable, line))}".rstrip() for line in lines]
