"""The one reader of tables: columns by name, in SI, from a CSV file or a workbook."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...components.contract.units import conversion, convert, customary
from ...solvers.model import Array
from ..size_limits import MOST_TABLE_ROWS
from .grids import grids
from .headings import Heading, called, is_unit, unit_meant
from .layout import Layout, find_header
from .numbers import EXACT, CellError, decimal_marks, not_a_number, read_numbers

_BETWEEN = "\0"
"""A row is kept as one text, which takes a tenth of the memory of its cells."""


@dataclass
class Column:
    heading: Heading
    values: Array
    unit: str
    """The one that the file gives it in."""


class Table:
    """The rows below the line that has most of the `wanted` headings.

    `source` names the file in messages, and `like` shows how its columns should be headed.
    """

    def __init__(
        self,
        source: str,
        content: bytes,
        wanted: Sequence[str] = (),
        sheet: str | None = None,
        like: str = "time [s], speed [kn]",
        most_rows: int = MOST_TABLE_ROWS,
    ) -> None:
        header = find_header(source, grids(source, content, sheet), wanted, like)
        self.source, self.header_line = header.grid.source, header.line
        self._separator = header.grid.separator
        layout, width = Layout(header), len(header.cells)
        self._lines: list[int] = []
        self._rows: list[str] = []
        for line, cells in layout.data():
            self._lines.append(line)
            if len(self._lines) > most_rows:
                cause = f"this kind of table may have {most_rows:,} rows, and here are more"
                raise self.error(cause, "keep the points that give its shape", row=-1)
            if self._separator and any(cells[width:]):
                raise self.error(
                    "this row has more cells than there are headings",
                    "if its numbers have decimal commas, separate the cells with semicolons",
                    row=-1,
                )
            if self._separator == " " and len(cells) < width:
                cause = "this row has fewer cells than there are headings"
                raise self.error(cause, "separate the cells with commas or tabs", row=-1)
            self._rows.append(_BETWEEN.join(cells[:width] + [""] * (width - len(cells))))
        if not self._rows:
            raise self.error("no rows follow the headings", "add the data")
        self.headings = [heading for heading in layout.headings if heading.text]
        gap = f"{self._separator.strip()} "
        self.notes = [(line, gap.join(filter(None, cells))) for line, cells in layout.notes]
        """The lines above the headings, and the comments."""

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, name: str) -> bool:
        return bool(called(name, self.headings))

    def first_of(self, *names: str) -> str | None:
        return next(filter(self.has, names), None)

    def heading(self, name: str | Heading) -> Heading:
        found = [name] if isinstance(name, Heading) else called(name, self.headings)
        if not found:
            known = [heading.name for heading in self.headings]
            raise self.error(f"no column is called '{name}'", suggest(name, known))
        if len(found) > 1:
            cause = f"several columns are called '{name}'"
            raise self.error(cause, "give each column its own heading")
        return found[0]

    def cells(self, name: str | Heading) -> list[str]:
        """As `numbers` and `dates` want them."""
        position = self.heading(name).position
        return [row.split(_BETWEEN, position + 1)[position] for row in self._rows]

    def columns(self) -> list[tuple[str, ...]]:
        """The cells of all, by position. For a wide table it is far quicker than `cells`."""
        return list(zip(*(row.split(_BETWEEN) for row in self._rows), strict=False))

    def texts(self, name: str | Heading) -> list[str]:
        return [" ".join(cell.removeprefix(EXACT).split()) for cell in self.cells(name)]

    def column(
        self,
        name: str | Heading,
        unit: str,
        stated: str | None = None,
        *,
        gaps: bool = False,
        fills: bool = False,
    ) -> Column:
        """In `unit`. `stated` is for a file that gives none.

        With `gaps`, an empty cell is NaN; and with `fills` too, so is a huge number.
        """
        heading, cells = self.heading(name), self.cells(name)
        with self.reading(heading):
            values, units = read_numbers(cells, lambda: self._decimal_marks, self._separator, fills)
            for row in [] if gaps else np.flatnonzero(np.isnan(values))[:1].tolist():
                raise not_a_number(row, cells[row])
            bare = np.nan_to_num(values) != 0
            bare[list(units)] = False
            needed = bool(bare.any()) or not (units or np.isnan(values).all())
            written = self._unit(heading, unit, stated, needed)
            with np.errstate(over="ignore"):
                converted = convert(values, written, unit)
                for row, own in units.items():
                    converted[row] = _in_unit(row, cells[row], values[row], own, unit)
            for row in np.flatnonzero(np.isinf(converted))[:1].tolist():
                raise not_a_number(row, cells[row])
        return Column(heading, converted, written)

    def _unit(self, heading: Heading, unit: str, stated: str | None, needed: bool) -> str:
        own = heading.unit if is_unit(heading.unit) or not stated else ""
        if not (own or stated or unit == "1" or not needed):
            raise self.error(
                f"the column '{heading.name}' has no unit",
                f"write it in the heading, like {heading.name} [{customary(unit)}]",
            )
        try:
            units = [unit_meant(given, unit) for given in (own, stated) if given] or [unit]
        except InputError as error:
            raise self.error(error.problems[0].cause, error.problems[0].remedy) from None
        if conversion(units[0], unit) != conversion(units[-1], unit):
            cause = f"{self.source} gives '{heading.name}' in {own}"
            raise InputError(cause, "remove `unit`", ("unit",))
        return units[0]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        rows = self._rows[:: 1 + len(self._rows) // 2000]
        return decimal_marks(cell for row in rows for cell in row.split(_BETWEEN))

    @contextmanager
    def reading(self, heading: Heading) -> Iterator[None]:
        """Give the problem of a cell its file, line and heading."""
        try:
            yield
        except CellError as error:
            cause = f"under '{heading.name}', {error.cause}"
            raise self.error(cause, error.remedy, error.row) from None

    def error(self, cause: str, remedy: str, row: int | None = None) -> InputError:
        """At a row of the data, or else at the headings."""
        return InputError(cause, remedy, place=f"{self.source}:{self.line(row)}")

    def line(self, row: int | None) -> int:
        return self.header_line if row is None else self._lines[row]


def _in_unit(row: int, cell: str, value: float, own: str, unit: str) -> float:
    if not is_unit(own):
        raise not_a_number(row, cell)
    try:
        return float(convert(value, unit_meant(own, unit), unit))
    except InputError as error:
        raise CellError(row, error.problems[0].cause, error.problems[0].remedy) from None
