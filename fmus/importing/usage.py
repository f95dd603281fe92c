"""Which elements and attributes of a system's XML files were used, so that the rest are named."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .element import Element

Mark = tuple[Element, str]
"""An element, and one of its attributes; or "" for the element itself."""

_MOST_NAMED = 12
_FOR_PEOPLE = re.compile(r".*Geometry|GraphicalElements|MetaData|Signature")
_LABELS = re.compile(
    r"id|name|description|version|author|fileversion|copyright|license|generation.*|\{.*"
)
"""The standards say that these elements and attributes mean nothing to a run."""


class Usage:
    """Whatever a reader does not mark is unused, so that what it has never heard of is named."""

    def __init__(self) -> None:
        self._roots: list[tuple[str, Element]] = []
        self._marks: set[Mark] = set()

    def watch(self, file: str, root: Element) -> None:
        if (file, root) not in self._roots:
            self._roots.append((file, root))

    def mark(self, element: Element, *attributes: str) -> None:
        self._marks.update((element, attribute) for attribute in ("", *attributes))

    def mark_whole(self, elements: Iterable[Element]) -> None:
        for element in elements:
            for inner in element.iter():
                self.mark(inner, *inner.attrib)

    @contextmanager
    def on_trial(self) -> Iterator[set[Mark]]:
        """What is marked inside counts only once it is passed to `confirm`."""
        kept, self._marks = self._marks, set()
        try:
            yield self._marks
        finally:
            self._marks = kept

    def confirm(self, marks: set[Mark]) -> None:
        self._marks |= marks

    def notices(self) -> list[str]:
        """One for each file that has anything unused."""
        used = {
            outer for element, _ in self._marks for outer in (element, *element.iterancestors())
        }
        files: dict[str, list[str]] = {}
        for file, root in self._roots:
            for text in self._unused(root, used):
                files.setdefault(file, []).append(text)
        notices = []
        for file, texts in files.items():
            more = f"; and {len(texts) - _MOST_NAMED} more" * (len(texts) > _MOST_NAMED)
            notices.append(f"{file}: not used: {'; '.join(texts[:_MOST_NAMED])}{more}")
        return notices

    def _unused(self, element: Element, used: set[Element]) -> Iterator[str]:
        if _FOR_PEOPLE.fullmatch(element.tag):
            return
        label = next((element.get(k) for k in ("name", "source", "type") if element.get(k)), "")
        named = f"{element.tag} {label[:60]!r}" if label else element.tag
        if element not in used and (element.attrib or not len(element)):
            yield f"{named} (line {element.sourceline})"
            return
        for key, value in element.attrib.items():
            whose = (element.tag, key) == ("Annotation", "type")
            if not ((element, key) in self._marks or _LABELS.fullmatch(key) or whose):
                yield f"{key}={value[:60]!r} of {named} (line {element.sourceline})"
        for child in element:
            yield from self._unused(child, used)
