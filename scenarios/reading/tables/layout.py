"""Where a table stands in its file: its headings, its units, and the rows that are data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ....components.contract import InputError
from ....components.contract.errors import suggest
from .dates import is_date
from .headings import Heading, called, is_unit
from .numbers import starts_as_number
from .rows import Grid, Row

_MOST_LINES_ABOVE = 1000
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$|#+$)|//|```")
"""Not a spreadsheet's error, such as #REF! or ####."""
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|min(imum)?|max(imum)?):?", re.IGNORECASE)


@dataclass
class Header:
    grid: Grid
    line: int
    cells: list[str]
    rank: tuple[int, bool, int]
    """How many wanted names it has, whether it is free of numbers, and how wide it is."""


def is_comment(cells: Sequence[str]) -> bool:
    return bool(_COMMENT.match(next(filter(None, cells))))


def headings_of(cells: Sequence[str]) -> list[Heading]:
    return [Heading.of(cell, position) for position, cell in enumerate(cells)]


def find_header(source: str, grids: Sequence[Grid], wanted: Sequence[str], like: str) -> Header:
    """The row with most of the `wanted` names. With none, the widest row of words."""
    found, errors = list[Header](), list[InputError]()
    for grid in grids:
        try:
            if not (found and grid.separator == " ") and (header := _header_in(grid, wanted)):
                found.append(header)
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0] if errors else _no_header(source, grids, wanted, like)
    best = max(found, key=lambda header: header.rank)
    sheets = [*dict.fromkeys(h.grid.sheet for h in found if h.rank[:2] == best.rank[:2])]
    if len(sheets) > 1:
        raise InputError(
            f"{source} has several such tables: the sheets {', '.join(map(repr, sheets))}",
            f"choose one, with `sheet: {sheets[0]!r}` beside `file`",
        )
    return best


def _header_in(grid: Grid, wanted: Sequence[str]) -> Header | None:
    best, commented, numeric = None, None, 0
    for line, cells in islice(grid.rows(), _MOST_LINES_ABOVE):
        if is_comment(cells):  # NumPy, NDBC and ECDIS sheets write the headings as a comment.
            bare = _uncommented(cells, grid)
            if not (commented and _is_units_below(commented, line, bare)):
                commented = _as_header(grid, line, bare, wanted)
            continue
        filled = list(filter(None, cells))
        numbers = sum(map(starts_as_number, filled))
        is_data = len(filled) > 1 and 2 * numbers >= len(filled)
        heads = commented and (is_data or (numbers > 1 and commented.rank[0] > 1))
        if commented and heads and not (best and best.rank >= commented.rank):
            best = commented
        commented = None
        header = _as_header(grid, line, cells, wanted)
        repeated = best and (
            cells == best.cells or (line == best.line + 1 and _is_units(cells, strict=True))
        )
        if header and not repeated and (not best or header.rank >= best.rank):
            best, numeric = header, 0
        elif best:
            numeric += is_data
            # After a full row of numbers, what looks like headings is a second table.
            begun = wanted and best.rank[1:] == (True, numbers)
            if begun or numeric > 20:
                break
    return best


def _uncommented(cells: list[str], grid: Grid) -> list[str]:
    bare = [cells[0].lstrip("#/ "), *cells[1:]]
    return bare[1:] if grid.separator == " " and not bare[0] else bare


def _is_units_below(header: Header, line: int, cells: list[str]) -> bool:
    """Whether a comment gives the units of headings that are a comment too."""
    filled = list(filter(None, cells))
    fits = line == header.line + 1 and len(cells) == len(header.cells)
    return fits and 3 * sum(is_unit(cell.strip("[]()")) for cell in filled) > len(filled)


def _as_header(grid: Grid, line: int, cells: list[str], wanted: Sequence[str]) -> Header | None:
    filled = list(filter(None, cells))
    words = [cell for cell in filled if not starts_as_number(cell)]
    if len(filled) < 2 or (not wanted and len(words) < max(2, len(filled) / 2)):
        return None
    headings = headings_of(cells)
    count = sum(bool(called(name, headings)) for name in wanted)
    rank = count, len(words) == len(filled), len(filled)
    return Header(grid, line, cells, rank) if count or not wanted else None


def _no_header(source: str, grids: Sequence[Grid], wanted: Sequence[str], like: str) -> InputError:
    remedy = f"head the columns like {like}"
    if not any(any(True for _ in grid.rows()) for grid in grids):
        return InputError(f"{source} is empty", "save it again, with its table")
    if not wanted:
        return InputError(f"{source} has no row of headings", remedy)
    others = [h for grid in grids if grid.separator != " " and (h := _header_in(grid, ()))]
    if others:
        cells = max(others, key=lambda header: header.rank).cells
        names = [heading.name for heading in headings_of(cells) if heading.name]
        near = suggest(wanted[0], names)
        remedy = near if len(wanted) == 1 else f"{remedy}; it has {', '.join(names[:20])}"
    return InputError(f"{source} has no column '{wanted[0]}'", remedy)


def _is_units(cells: Sequence[str], strict: bool = False) -> bool:
    """Whether a row right below the headings gives units."""
    filled = list(filter(None, cells))
    if not (strict or any(starts_as_number(cell) or is_date(cell) for cell in filled)):
        return True
    units = [cell for cell in filled if cell != "1"]
    return bool(units) and all(c[0] in "[(" or is_unit(c) for c in units)


class Layout:
    """`headings`, `notes` and `footer` are whole once `data` has been gone through."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self.headings = headings_of(header.cells)
        self.notes: list[Row] = []
        """The lines above the headings, and the comments."""
        self.footer: list[Row] = []

    def data(self) -> Iterator[Row]:
        header, first, last_line = self._header, True, 0
        for line, cells in header.grid.rows():
            if line > header.line and is_comment(cells):
                self.notes.append((line, cells))
                if first and _is_units_below(
                    header, line, bare := _uncommented(cells, header.grid)
                ):
                    self._take_units(bare)
            elif line < header.line:
                self.notes.append((line, cells))
            elif line == header.line or cells == header.cells:
                pass
            elif first and _is_units(cells):
                self._take_units(cells)
                first = False
            elif not first and _is_footer(cells, apart=bool(self.footer) or line > last_line + 1):
                self.footer.append((line, cells))
            else:
                yield from self.footer  # It was no footer after all.
                yield line, cells
                self.footer, first = [], False
            last_line = line

    def _take_units(self, cells: Sequence[str]) -> None:
        for position, (heading, cell) in enumerate(zip(self.headings, cells, strict=False)):
            unit = Heading.of(cell if cell[:1] in ("[", "(") else f"[{cell}]").unit
            if unit and not is_unit(heading.unit):
                self.headings[position] = replace(heading, unit=unit)


def _is_footer(cells: Sequence[str], apart: bool) -> bool:
    """A row of totals, or a remark that stands apart from the table."""
    first = next(filter(None, cells))
    if not first[0].isalpha() and first[0] != "*":
        return False
    alone = sum(map(bool, cells)) == 1
    return bool(_SUMMARY.fullmatch(first)) or (apart and alone and not is_date(first))
