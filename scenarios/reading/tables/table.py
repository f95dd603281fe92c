"""The one reader of tables: columns by name, in SI. It knows which of them were read.

These are read as they are:

- Cells are parted by commas, semicolons, tabs, bars or spaces. The text is UTF-8, Windows-1252, or
  UTF-16 with its byte order mark, with any line ends, and may be zipped or gzipped.
- A workbook gives its visible sheet that has the columns, and a formula its saved value. The files
  in a zip file count as its sheets.
- Titles above the headings, empty rows, `#` and `//` comments, other columns and a last row of
  totals are passed over. The headings may stand in the last comment.
- In a heading, letter case, spaces, `_` and `-` do not matter.
- A unit stands in the heading, like `torque [kNm]`, `torque (kNm)`, `torque_kNm` or `torque, kNm`;
  or in a row below it, in each cell, or in a column beside it. One that has lost its letter case is
  told by its dimension, so `KN` is kN for a force and knots for a speed.
- Numbers are written like `1250.5`, `1250,5`, `1,250.5`, `1.250,5`, `1 250,5` or `1.25E3`. `1,250`
  and `1.250` are settled by the column's other numbers, or else by the other columns. Only between
  commas, bars or spaces is a lone `1.250` taken for 1.25.

These are refused, with the line and the cause:

- `.xls`, `.ods` and locked workbooks; several sheets that have the columns; a formula with no saved
  value; and a number that is merged over several rows.
- A row with more cells than headings, and two headings of one name.
- No unit where one is needed, two units that differ, and `nm` for a length.
- Both decimal marks in one column, a mark that nothing settles, and `(5)` or `5-`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile, zip_longest

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.contract.units import conversion, convert
from ....solvers.graph.model import Array
from ..data_files import DataFile
from ..size_limits import MOST_TABLE_ROWS
from ..usage import watch_tables
from .beside import check_unsplit, with_units_beside
from .extract import ONLY_USED, START, Extract
from .file_keys import TableKeys
from .grids import grids, on_sheet
from .headings import Heading, called, is_unit, unit_meant
from .layout import Layout, find_header, is_comment
from .makers import described
from .numbers import (
    DECIMAL_MARKS,
    EXACT,
    CellError,
    UnsureMarkError,
    check_saved,
    decimal_marks,
    not_a_number,
    read_numbers,
    shown,
)
from .record import TableRecord
from .rows import Grid, letters

_BETWEEN = "\0"
"""A row is kept as one text, which takes a tenth of the memory of its cells."""


@dataclass
class Column:
    heading: Heading
    values: Array
    unit: str
    """The one that the file gives it in."""


def record_of(file: DataFile, found: Sequence[Grid], grid: Grid, header_line: int) -> TableRecord:
    """A fresh record of the table in `grid`, which is one of those `found` in the file."""
    visible, hidden = (
        tuple(dict.fromkeys(g.sheet for g in found if g.sheet and g.hidden == state))
        for state in (False, True)
    )
    return TableRecord(
        file.name, file.digest, grid.sheet, header_line,
        sheets=visible, hidden_sheets=hidden, parts=grid.parts,
    )  # fmt: skip


class Table:
    """The rows below the line that has most of the `wanted` headings.

    `like` shows in messages how its columns should be headed. A column counts as read once
    `cells`, `texts` or `column` has given it. A result keeps those, and `record` names the others.
    """

    def __init__(
        self,
        file: DataFile,
        wanted: Sequence[str] = (),
        keys: TableKeys | None = None,
        like: str = "time [s], speed [kn]",
        most_rows: int = MOST_TABLE_ROWS,
        sheet: str | None = None,
    ) -> None:
        self._sheet, self._keys = keys.sheet if keys else sheet, keys
        self._lines: list[int] = []
        self._rows: list[str] = []
        self._unheaded: set[int] = set()
        self._slots: dict[int, int] | None = None
        """In a result's table: where in a row each of the file's columns stands."""
        self.notes: list[tuple[int, str]] = []
        """The lines above the headings, and the comments."""
        self.kept_notes: list[str] = []
        """What a reader took from those, for a result to keep."""
        if file.content.startswith(START):
            self._open_extract(file)
        else:
            self._open_file(file, wanted, like, most_rows)
        self.record.columns = {h.position: repr(h.text) for h in self.headings}
        self.record.columns |= {k: f"{letters(k)} (no heading)" for k in self._unheaded}
        self.record.read, file.extract = file.columns_read, self.extract
        watch_tables(self.record)

    def _open_file(self, file: DataFile, wanted: Sequence[str], like: str, most_rows: int) -> None:
        found = grids(file.source, file.content)
        header = find_header(file.source, on_sheet(file.source, found, self._sheet), wanted, like)
        self.source, self.header_line = header.grid.source, header.line
        self.separator, self._width = header.grid.separator, len(header.cells)
        layout = Layout(header)
        blank = [position for position, cell in enumerate(header.cells) if not cell]
        for line, cells in layout.data():
            self._lines.append(line)
            self._check_row(cells, most_rows)
            cells = cells + [""] * (self._width - len(cells))
            if blank or len(cells) > self._width:
                self._unheaded.update(
                    k for k in (*blank, *range(self._width, len(cells))) if cells[k]
                )
            self._rows.append(_BETWEEN.join(cells))
        if not self._rows:
            raise self.error("no rows follow the headings", "add the data")
        headings = [heading for heading in layout.headings if heading.text]
        self.headings, understood = described(headings, layout.notes, self._rows[0].split(_BETWEEN))
        gap = f"{self.separator.strip()} "
        self.notes = [(line, gap.join(filter(None, cells))) for line, cells in layout.notes]
        self.record = record_of(file, found, header.grid, header.line)
        self.record.lines = [
            line
            for line, cells in (*layout.notes, *layout.footer)
            if not (line in understood or is_comment(cells) or cells[0].startswith("sep="))
        ]

    def _check_row(self, cells: list[str], most_rows: int) -> None:
        if len(self._lines) > most_rows:
            cause = f"this kind of table may have {most_rows:,} rows, and here are more"
            raise self.error(cause, "keep the points that give its shape", row=-1)
        if self.separator and any(cells[self._width :]):
            raise self.error(
                "this row has more cells than there are headings",
                "if its numbers have decimal commas, separate the cells with semicolons",
                row=-1,
            )
        if self.separator == " " and len(cells) < self._width:
            cause = "this row has fewer cells than there are headings"
            raise self.error(cause, "separate the cells with commas or tabs", row=-1)

    def _open_extract(self, file: DataFile) -> None:
        extract = Extract.opened(file.source, file.content, self._sheet)
        self.source, self.header_line, self.separator = file.source, 1, extract.separator
        columns = ([cell.replace(_BETWEEN, " ") for cell in cells] for cells in extract.columns)
        self._rows = [_BETWEEN.join(cells) for cells in zip(*columns, strict=True)]
        self._lines = list(range(2, len(self._rows) + 2))
        self._width = len(extract.headings)
        self._slots = {heading.position: k for k, heading in enumerate(extract.headings)}
        self.headings = [heading for heading in extract.headings if heading.text]
        self._unheaded = {abs(h.position) for h in extract.headings if not h.text} & {*self._slots}
        self._decimal_marks = set(extract.decimal_marks)
        self.notes = [(0, text) for text in extract.notes]
        self.record = TableRecord(file.name, file.digest)

    def extract(self) -> bytes:
        """What a result holds of it. Read as a table, that gives the same numbers."""
        known = {heading.position: heading for heading in self.headings}
        headings = [known.get(k, Heading("", "", "", k)) for k in sorted(self.record.read)]
        extract = Extract.model_construct(
            sheet=self._sheet,
            separator=self.separator,
            decimal_marks=sorted(self._decimal_marks),
            notes=self.kept_notes,
            headings=headings,
            columns=[self.look(heading) for heading in headings],
        )
        return extract.model_dump_json().encode()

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
            remedy = suggest(name, known) if self._slots is None else ONLY_USED
            raise self.error(f"no column is called '{name}'", remedy)
        if len(found) > 1:
            cause = f"several columns are called '{name}'"
            raise self.error(cause, "give each column its own heading")
        return found[0]

    def look(self, heading: Heading) -> list[str]:
        """A column's cells, to tell what it is. They do not count as read."""
        k = heading.position if self._slots is None else self._slots[heading.position]
        if k < self._width:
            return [row.split(_BETWEEN, k + 1)[k] for row in self._rows]
        return ["".join(row.split(_BETWEEN, k + 1)[k : k + 1]) for row in self._rows]

    def look_at_all(self, rows: int | None = None) -> dict[int, tuple[str, ...]]:
        """By position, down to `rows`. For a wide table it is far quicker than `look`."""
        cells = (row.split(_BETWEEN) for row in self._rows[:rows])
        columns = list(zip_longest(*cells, fillvalue=""))
        return (
            {position: columns[k] for position, k in self._slots.items()}
            if self._slots
            else dict(enumerate(columns))
        )

    def cells(self, name: str | Heading) -> list[str]:
        """As `numbers` and `dates` want them."""
        cells = self.look(heading := self.heading(name))
        self.record.read.add(heading.position)
        if not self.separator:
            with self.reading(heading):
                check_saved(cells)
        return cells

    def unheaded_after(self, heading: Heading) -> list[Heading]:
        """The columns with no heading on its right, over which its own may be meant to run."""
        following = range(heading.position + 1, heading.position + 4)
        positions = takewhile(self._unheaded.__contains__, following)
        return [Heading("", heading.name, "", position) for position in positions]

    def keep_rows(self, rows: Sequence[int]) -> None:
        """Go on with these alone, in this order."""
        self._rows, self._lines = [self._rows[k] for k in rows], [self._lines[k] for k in rows]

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
        mark = DECIMAL_MARKS.get(self._keys.decimal_mark or "") if self._keys else None
        with self.reading(heading):
            check_unsplit(self, heading, cells)
            cells = with_units_beside(self, heading, cells, unit, stated)
            values, units = read_numbers(
                cells, lambda: self._decimal_marks, self.separator, fills, mark
            )
            if heading.gap_mark is not None:
                values[values == heading.gap_mark] = np.nan
            for row in [] if gaps else np.flatnonzero(np.isnan(values))[:1].tolist():
                if cells[row] and (heading.gap_mark or cells[row] == "MM"):
                    remedy = "give its value; or bridge the gaps of a series, with `max_gap`"
                    raise CellError(row, f"'{shown(cells[row])}' marks a gap", remedy)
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
                f"head it {heading.name} [UNIT], with the unit that its numbers are in",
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
            keyed = isinstance(error, UnsureMarkError) and self._keys
            key = "; or add `decimal_mark: point` or `decimal_mark: comma` beside `file`"
            raise self.error(cause, error.remedy + (key if keyed else ""), error.row) from None

    def error(self, cause: str, remedy: str, row: int | None = None) -> InputError:
        """At a row of the data, or else at the headings."""
        return InputError(cause, remedy, place=f"{self.source}:{self.line(row)}".removesuffix(":0"))

    def line(self, row: int | None) -> int:
        return self.header_line if row is None else self._lines[row]


def _in_unit(row: int, cell: str, value: float, own: str, unit: str) -> float:
    if not is_unit(own):
        raise not_a_number(row, cell)
    try:
        return float(convert(value, unit_meant(own, unit), unit))
    except InputError as error:
        raise CellError(row, error.problems[0].cause, error.problems[0].remedy) from None
