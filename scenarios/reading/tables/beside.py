"""Cells beside a column of numbers that change its values: their unit, or the rest of a number."""

from typing import Protocol

from ....components.contract import InputError
from ....components.contract.units import conversion
from .headings import Heading, called, is_unit, plain, unit_meant
from .numbers import CellError, is_missing, shown, unit_in


class Columns(Protocol):
    """As much of a table as shows what stands beside a column."""

    headings: list[Heading]
    separator: str

    def unheaded_after(self, heading: Heading, /) -> list[Heading]: ...
    def look(self, heading: Heading, /) -> list[str]: ...
    def cells(self, heading: Heading, /) -> list[str]: ...


def check_unsplit(table: Columns, heading: Heading, cells: list[str]) -> None:
    """A comma within a number sends the rest of it to the next column."""
    for beside in table.unheaded_after(heading)[: table.separator == ","]:
        for row, (cell, rest) in enumerate(zip(cells, table.look(beside), strict=True)):
            if cell.lstrip("-").isdecimal() and rest.isdecimal():
                raise CellError(
                    row,
                    f"'{shown(cell)},{shown(rest)}' may be one number, split at its comma",
                    "if so, separate the cells with semicolons; if not, head the next column",
                )


def with_units_beside(
    table: Columns, heading: Heading, cells: list[str], unit: str, stated: str | None
) -> list[str]:
    """With the units that another column gives them: one called `unit`, or one unheaded."""
    own = heading.unit if is_unit(heading.unit) else stated
    general = [h for h in table.headings if plain(h.name) in ("unit", "units", "uom")]
    near = [h for h in general if h.position == heading.position + 1]
    named = called(f"{heading.name} unit", table.headings)
    anywhere = general if not own and unit != "1" else []
    for other in (*named, *table.unheaded_after(heading)[:1], *near, *anywhere):
        kinds = {*table.look(other)} - {""}
        given = {text: _size(text, unit) for text in kinds} if len(kinds) < 20 else {}
        if not any(given.values()):
            continue
        texts = table.cells(other)
        for row, text in enumerate(texts):
            if own and text and given[text] != _size(own, unit):
                cause = f"the unit beside this cell is {shown(text)}, but the column's is {own}"
                raise CellError(row, cause, "remove the one that is wrong")
        return [
            cell if is_missing(cell) or unit_in(cell) else f"{cell} {text}".strip()
            for cell, text in zip(cells, texts, strict=True)
        ]
    return cells


def _size(written: str, unit: str) -> tuple[float, float] | None:
    """In `unit`, if it is a unit of that kind."""
    try:
        return conversion(unit_meant(written, unit), unit) if written[:1] not in "-1" else None
    except InputError:
        return None
