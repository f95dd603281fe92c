"""An xlsx workbook's sheets, as rows of text cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from ....components.contract import InputError
from .numbers import EXACT, NO_VALUE
from .rows import Grid, Row, letters

SAVE_AGAIN = "save it as xlsx or CSV, with no password"
_SHEET_ROWS = 2**20
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)(?<!/)>\s*+<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?\s*+"
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d{1,7}):[A-Z]+(\d{1,7})"')


def sheets(source: str, content: bytes) -> list[Grid]:
    try:
        from openpyxl import load_workbook  # type: ignore[import-untyped, unused-ignore]
    except ImportError:
        raise InputError(
            f"reading {source} needs openpyxl",
            'run pip install ".[xlsx]" in keelsim\'s folder, or save the sheet as CSV',
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and charts that it drops.
            book = load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
        archive = zipfile.ZipFile(io.BytesIO(content))
        settings = b"".join(archive.read(n) for n in archive.namelist() if n == "xl/workbook.xml")
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise _damaged(source, error) from None
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    return [
        Grid(
            f"{source}[{sheet.title}]",
            _Sheet(source, sheet, uncalculated).rows,
            sheet=sheet.title,
            hidden=sheet.sheet_state != "visible",
        )
        for sheet in book.worksheets
    ]


def _damaged(source: str, error: Exception) -> InputError:
    return InputError(f"{source} is no xlsx workbook, or is damaged: {error}"[:400], SAVE_AGAIN)


class _Sheet:
    """A cell that looks empty but is not becomes `NO_VALUE`, its cause and its remedy."""

    def __init__(self, source: str, sheet: Any, uncalculated: bool) -> None:
        self._source, self._sheet, self._uncalculated = source, sheet, uncalculated

    def rows(self) -> Iterator[Row]:
        self._sheet.reset_dimensions()  # Some programs state them wrongly.
        merged: dict[int, int] = {}
        """By column, the last row of the number that is merged downwards in it."""
        try:
            numbered = enumerate(self._sheet.iter_rows(), 1)
            for number, row in _unwarned((k, r) for k, r in numbered if r or k > _SHEET_ROWS):
                if number > _SHEET_ROWS:
                    raise ValueError(f"it has more than {_SHEET_ROWS:,} rows")
                cells = [_as_text(cell) for cell in row]
                if any(self._oddities):
                    self._mark(number, cells, merged)
                if any(cells):
                    yield number, cells
        except Exception as error:
            raise _damaged(self._source, error) from None

    def _mark(self, number: int, cells: list[str], merged: dict[int, int]) -> None:
        unsaved, last_rows = self._oddities
        for position in [p for p, last in merged.items() if number <= last and any(cells)]:
            cells += [""] * (position + 1 - len(cells))
            cells[position] = (
                f"{NO_VALUE}the cell {letters(position)}{number} is merged with the one above it"
                f"{NO_VALUE}unmerge them, and give each row its own value"
            )
        for position, cell in enumerate(cells):
            name = f"{letters(position)}{number}"
            if name in unsaved:
                cells[position] = (
                    f"{NO_VALUE}the cell {name} has a formula with no saved value"
                    f"{NO_VALUE}open the workbook in a spreadsheet program and save it"
                )
            elif name in last_rows and (cell.startswith(EXACT) or cell.lstrip("-")[:1].isdecimal()):
                merged[position] = last_rows[name]

    @cached_property
    def _oddities(self) -> tuple[set[str], dict[str, int]]:
        """The formulas with no value, and the last row of each merged cell.

        openpyxl tells neither when it reads values row by row. A program that writes formulas
        without working them out saves nothing for them, or else zero.
        """
        with self._sheet._get_source() as stream:
            markup = stream.read()
        unsaved = set()
        for match in _FORMULA.finditer(markup):
            empty = not match[2] and b't="str"' not in match[1]
            if (empty or (self._uncalculated and match[2] in (None, b"", b"0"))) and (
                name := re.search(rb'\br="(\w+)"', match[1])
            ):
                unsaved.add(name[1].decode())
        ranges = _MERGED.findall(markup)
        return unsaved, {(a + top).decode(): int(last) for a, top, last in ranges if top != last}


def _unwarned(rows: Iterator[Any]) -> Iterator[Any]:
    """openpyxl warns of what it drops, and of an impossible date, which it gives as #VALUE!."""
    while True:
        with warnings.catch_warnings(action="ignore"):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _as_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, int | float):
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
            return f"{EXACT}{value * 100:.15g} %"
        return str(value) if isinstance(value, int) else f"{EXACT}{value!r}"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return re.sub("[\xa0\u202f\u2009]", " ", str(value)).strip()
