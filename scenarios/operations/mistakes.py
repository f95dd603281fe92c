"""Finding all of a scenario's mistakes, and not only those that stop the first step of reading it.

Each named entry with a mistake is set aside and the rest is read again. What could follow from that
is not reported: a mistake outside all entries, one that names an entry set aside, and one in a
whole drivetrain or leg once the ship has lost a part.
"""

import copy
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key, Problem
from ..reading.document import Document
from ..vessel.ship_keys import named_sections
from .scenario import Scenario, set_up

_ROUNDS = 25
_SECTIONS = "weather", "forces", "components", "connect", "inputs", "initial", "events"
_DEPENDENT = ("ship", "drivetrains"), ("voyage", "legs")


def all_mistakes(
    scenario: Scenario, first: InputError, wire: Callable[[Scenario], object] = set_up
) -> InputError:
    """Return the `first` mistakes, and those that `wire` finds behind them."""
    document, found = scenario._document, list(first.problems)
    latest, aside = first.problems, list[Key]()
    for _ in range(_ROUNDS):
        more = [_to_set_aside(problem) for problem in latest]
        if not all(more) or set(more) <= set(aside):
            break
        aside += more
        try:
            wire(Scenario(scenario.name, _without(document, aside)))
            break
        except InputError as error:
            latest = [_as_written(problem, document, aside) for problem in error.problems]
        found += [p for p in latest if p not in found and not _may_follow(p, aside)]
    return InputError.of(found)


def _entry(key: Key) -> Key:
    of_ship = (("ship", section) for section in (*named_sections(), "loadings"))
    entries = [*of_ship, ("voyage", "legs"), *((section,) for section in _SECTIONS)]
    sections = (s for s in entries if key[: len(s)] == s and len(key) > len(s))
    return next((key[: len(section) + 1] for section in sections), ())


def _to_set_aside(problem: Problem) -> Key:
    return _entry(problem.key) or (problem.key if problem.is_unknown_key else ())


def _may_follow(problem: Problem, aside: list[Key]) -> bool:
    entry, gone = _entry(problem.key), [key[-1] for key in aside if isinstance(key[-1], str)]
    named = [*map(str, problem.key[1:]), problem.unknown_name or ""]
    if not entry or any(_belongs(name, unit) for name in named for unit in gone):
        return True
    lost_a_part = any(key[0] == "ship" for key in aside)
    return lost_a_part and entry == problem.key and entry[:-1] in _DEPENDENT


def _belongs(name: str, unit: str) -> bool:
    """Whether the name is that of the unit, or of one of its parts or signals."""
    return name == unit or name.startswith((f"{unit}_", f"{unit}."))


def _without(document: Document, aside: list[Key]) -> Document:
    data = copy.deepcopy(document.data)
    for key in sorted(set(aside), key=lambda k: (len(k), k[-1] if isinstance(k[-1], int) else 0))[
        ::-1
    ]:
        parent: Any = data
        for step in key[:-1]:
            parent = parent[step]
        with suppress(LookupError):  # It may be a key that is missing.
            del parent[key[-1]]
    return Document(data, document.places)


def _as_written(problem: Problem, document: Document, aside: list[Key]) -> Problem:
    """With the position that its entry had in its list, before others were set aside."""
    entry = _entry(problem.key)
    if not entry or not isinstance(position := entry[-1], int):
        return problem
    for gone in sorted({k[-1] for k in aside if k[:-1] == entry[:-1] and isinstance(k[-1], int)}):
        position += gone <= position
    key = (*entry[:-1], position, *problem.key[len(entry) :])
    return replace(problem, key=key, place=str(document.place(key)))
