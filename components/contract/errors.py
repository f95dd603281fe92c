"""Bad input, described so that the user can mend it."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace

Key = tuple[str | int, ...]


class Suggestion(str):
    """The remedy for a name that stands for nothing. It keeps that name, as `unknown`."""

    unknown: str


@dataclass(frozen=True)
class Problem:
    """One mistake. `key` is its path in the input, and `place` its file and line."""

    cause: str
    remedy: str
    key: Key = ()
    place: str = ""
    is_unknown_key: bool = False

    @property
    def unknown_name(self) -> str | None:
        """The name that stands for nothing, if that is the mistake."""
        return self.remedy.unknown if isinstance(self.remedy, Suggestion) else None

    def __str__(self) -> str:
        parts = [self.place, ".".join(map(str, self.key)), self.cause]
        text = ": ".join(part for part in parts if part) + f"\n  Remedy: {self.remedy}"
        return text.encode(errors="backslashreplace").decode()  # An argument may hold any byte.


class InputError(Exception):
    """The input cannot be used. `problems` lists each mistake with its place, cause and remedy."""

    def __init__(self, cause: str, remedy: str, key: Key = (), place: str = "") -> None:
        super().__init__(cause, remedy, key, place)
        self.problems = [Problem(cause, remedy, key, place)]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> "InputError":
        first, *others = problems
        error = cls(first.cause, first.remedy, first.key, first.place)
        error.problems = [first, *others]
        return error

    def under(self, *prefix: str | int) -> "InputError":
        """The same problems, with their keys moved below `prefix`."""
        return self.of(p if p.place else replace(p, key=prefix + p.key) for p in self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def nearest(word: object, names: list[str]) -> list[str]:
    """Return the names of which `word` may be a misspelling."""
    same_letters = [name for name in names if name.lower() == str(word).lower()]
    return same_letters or difflib.get_close_matches(str(word), names, n=1, cutoff=0.65)


def suggest(word: object, known: Iterable[str], otherwise: str = "remove it") -> str:
    """A remedy for an unknown name: the nearest known one, or else the list of them."""
    names, words = list(known), otherwise
    if close := nearest(word, names):
        words = f"did you mean {' or '.join(map(repr, close))}?"
    elif names:
        words = f"use one of: {', '.join(names[:40])}" + (", ..." if len(names) > 40 else "")
    remedy = Suggestion(words)
    remedy.unknown = str(word)
    return remedy
