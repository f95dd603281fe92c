"""A file as rows of text cells: a CSV file by each separator, or a workbook by each sheet."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ..size_limits import MOST_TABLE_BYTES, MOST_TABLE_COLUMNS, MOST_TABLE_ROWS
from ..text import decode
from .numbers import EXACT

Row = tuple[int, list[str]]
"""A line's number, and its cells."""

_SHEET_ROWS = 2**20
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [\[(][^\])]*[\])])?)')
_LONG_LINE = 2**20
_ONE_ROW_EACH = "give each quantity a column, and each time or point a row"
_SAVE_AGAIN = "save it as xlsx or CSV, with no password"


@dataclass(frozen=True)
class Grid:
    """One way to read a file. `rows` leaves out the empty ones."""

    source: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    """None for a sheet."""
    sheet: str = ""


def grids(source: str, content: bytes, sheet: str | None) -> list[Grid]:
    """The content tells the kind of file, whatever its name."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or a locked Excel workbook", _SAVE_AGAIN)
    if content.startswith(b"PK\x03\x04"):
        return _sheets(source, content, sheet)
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_TABLE_ROWS:
        raise InputError(
            f"{source} has more than {MOST_TABLE_ROWS:,} lines", "keep only what the run needs"
        )
    for start in range(0, len(content) - _LONG_LINE, _LONG_LINE):  # Spares decoding it all.
        if all(content.find(end, start, start + _LONG_LINE) < 0 for end in (b"\n", b"\r")):
            raise InputError(f"{source} has a line of more than 1 MB", _ONE_ROW_EACH)
    text = decode(content, source)
    return [Grid(source, partial(_text_rows, source, text, mark), mark) for mark in ",;\t| "]


def _lines(source: str, text: str, separator: str) -> Iterator[str]:
    for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
        start, end = match.span()
        if end - start > MOST_TABLE_COLUMNS <= text.count(separator.strip(" ") or " ", start, end):
            raise InputError(
                f"this row has more than {MOST_TABLE_COLUMNS:,} cells",
                _ONE_ROW_EACH,
                place=f"{source}:{number}",
            )
        # A spreadsheet that expects semicolons pads the lines of a file with commas.
        yield match[0].rstrip(";\n") + "\n" if separator == "," else match[0]


def _text_rows(source: str, text: str, separator: str) -> Iterator[Row]:
    lines = _lines(source, text, separator)
    if separator == " ":
        for number, line in enumerate(lines, 1):
            if any(cells := [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]):
                yield number, cells
        return
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    row_inside = re.compile(rf"\n.*{re.escape(separator)}-?\d|\n-?\d.*{re.escape(separator)}")
    try:
        for cells in reader:
            if reader.line_num > number and any(map(row_inside.search, cells)):
                raise csv.Error("a quotation mark here takes in the rows below it")
            if any(cells := [cell.strip() for cell in cells]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        place = f"{source}:{number}"
        raise InputError(str(error), "check its quotation marks", place=place) from None


def _sheets(source: str, content: bytes, wanted: str | None) -> list[Grid]:
    from ...fmus.importing.archive import check_unpacked_size

    check_unpacked_size(source, io.BytesIO(content), MOST_TABLE_BYTES)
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
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise _damaged(source, error) from None
    if wanted is None:
        chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        name = wanted.strip().casefold()
        chosen = [sheet for sheet in book.worksheets if sheet.title.strip().casefold() == name]
        if not chosen:
            raise InputError(f"{source} has no sheet '{wanted}'", suggest(wanted, book.sheetnames))
    return [
        Grid(f"{source}[{sheet.title}]", partial(_sheet_rows, source, sheet), sheet=sheet.title)
        for sheet in chosen
    ]


def _damaged(source: str, error: Exception) -> InputError:
    return InputError(f"{source} is no xlsx workbook, or is damaged: {error}"[:400], _SAVE_AGAIN)


def _sheet_rows(source: str, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    try:
        numbered = enumerate(sheet.iter_rows(), 1)
        for number, row in _unwarned((k, row) for k, row in numbered if row or k > _SHEET_ROWS):
            if number > _SHEET_ROWS:
                raise ValueError(f"it has more than {_SHEET_ROWS:,} rows")
            if any(cells := [_as_text(cell) for cell in row]):
                yield number, cells
    except Exception as error:
        raise _damaged(source, error) from None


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
