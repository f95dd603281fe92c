"""Tables of text, which a result makes and the terminal, the notebook and the report draw."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import markup


@dataclass(frozen=True, init=False)
class Table:
    """Figures as they are shown, rounded and with their units. All rows have the same length."""

    title: str
    rows: tuple[tuple[str, ...], ...]
    headings: tuple[str, ...]
    """Empty if the columns have none."""

    def __init__(
        self, title: str, rows: Iterable[Sequence[str]], headings: Iterable[str] = ()
    ) -> None:
        top, *cells = lines = [tuple(headings), *map(tuple, rows)]
        width = max(map(len, lines))

        def filled(row: tuple[str, ...]) -> tuple[str, ...]:
            return row + ("",) * (width - len(row))

        vars(self).update(title=title, rows=tuple(map(filled, cells)), headings=top and filled(top))

    def without_empty_columns(self) -> "Table":
        kept = [k for k, column in enumerate(zip(*self.rows, strict=True)) if any(column)]
        headings = [self.headings[k] for k in kept] if self.headings else []
        return Table(self.title, ([row[k] for k in kept] for row in self.rows), headings)

    def _repr_html_(self) -> markup.Html:
        heading = markup.tag("h4", self.title)
        return markup.tag("div", heading, markup.table(self.rows, self.headings, inline=True))


Content = Table | str
"""A table, or a line of text between tables."""


class Tabulated(ABC):
    """A result that shows as tables."""

    @abstractmethod
    def _tabulate(self) -> Iterable[Content]:
        """Yield what there is to show, in order. A table may have no rows."""

    @cached_property
    def contents(self) -> tuple[Content, ...]:
        """Its tables that have rows, and the lines of text between them."""
        return tuple(part for part in self._tabulate() if isinstance(part, str) or part.rows)

    @property
    def tables(self) -> tuple[Table, ...]:
        """The tables that its command prints."""
        return tuple(part for part in self.contents if isinstance(part, Table))

    def _repr_html_(self) -> markup.Html:
        parts = (
            markup.tag("p", part) if isinstance(part, str) else part._repr_html_()
            for part in self.contents
        )
        # With these classes, Jupyter does not take text between dollar signs for a formula.
        return markup.tag("div", *parts, class_="tex2jax_ignore mathjax_ignore")


class Findings(Tabulated):
    """The result of an analysis."""

    @abstractmethod
    def _figures(self) -> dict[str, object]:
        """Return its figures under the keys of `--json`."""

    def to_dict(self) -> dict[str, Any]:
        """Return what its command prints with `--json`, less the paths of the files written."""
        plain: dict[str, Any] = json.loads(json.dumps(self._figures()))
        return plain


def described(kind: str, name: str, facts: Iterable[str], went_wrong: Sequence[str] = ()) -> str:
    """Return a result's `repr`: its leading facts, and the first thing that went wrong."""
    more = f" (and {len(went_wrong) - 1} more)" if len(went_wrong) > 1 else ""
    wrong = f"; went wrong: {went_wrong[0]}{more}" if went_wrong else ""
    return f"<{kind} of {name}: {', '.join(facts)}{wrong}>"
