"""Letting searches that ask one question at a time have their questions answered in batches.

A search is written plainly. `side_by_side` stops it at the first answer that is not yet known,
does so with all the others, finds those answers together, and runs each search again from its
start. So a search must change nothing until it has asked its last question.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from ...components.contract import InputError

Question = TypeVar("Question", bound=Hashable)
Answer = TypeVar("Answer")
Item = TypeVar("Item")

MOST_AT_ONCE = 500
_GATHERING = ContextVar("gathering", default=False)


class Batched(Generic[Question, Answer]):
    """A function that keeps its answers, and finds many together sooner than one by one."""

    def __init__(self, solve: Callable[[Sequence[Question]], Iterable[Answer]]) -> None:
        self._solve = solve
        self._known: dict[Question, Answer] = {}

    def __call__(self, question: Question) -> Answer:
        if (answer := self._known.get(question)) is not None:
            return answer
        if _GATHERING.get():
            raise _Unanswered(self, question)
        return self.each([question])[0]

    def each(self, questions: Sequence[Question]) -> list[Answer]:
        if new := [x for x in dict.fromkeys(questions) if x not in self._known]:
            self._known.update(zip(new, self._solve(new), strict=True))
        return [self._known[x] for x in questions]


class _Unanswered(Exception):
    def __init__(self, function: Batched[Any, Any], question: Hashable) -> None:
        self.function, self.question = function, question


def side_by_side(search: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Return what `map` would, or raise what it would."""
    listed, found = list(items), []
    for first in range(0, len(listed), MOST_AT_ONCE):
        part = listed[first : first + MOST_AT_ONCE]
        done = {} if _GATHERING.get() else _in_rounds(search, dict(enumerate(part)))
        found += [done[k] if k in done else search(item) for k, item in enumerate(part)]
    return found


def _in_rounds(search: Callable[[Item], Answer], left: dict[int, Item]) -> dict[int, Answer]:
    """Return those that end well. The last one, and all after any refusal, are left undone."""
    done: dict[int, Answer] = {}
    with suppress(InputError):
        while len(left) > 1:
            asked, gathering = defaultdict(list), _GATHERING.set(True)
            try:
                for number, item in left.items():
                    try:
                        done[number] = search(item)
                    except _Unanswered as wanted:
                        asked[wanted.function].append(wanted.question)
            finally:
                _GATHERING.reset(gathering)
            for function, questions in asked.items():
                function.each(questions)
            left = {number: item for number, item in left.items() if number not in done}
    return done
