"""A result as CSV or as a workbook, in SI. Users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from math import isclose, isfinite
from pathlib import Path
from typing import Any

from ..components.contract import InputError
from ..fmus.exporting.markup import clean
from .extras import require
from .paths import written_whole
from .result import Result, matching, row_blocks, units_of
from .wording import flattened

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@])")
"""A spreadsheet that expects another separator starts a cell after it, too."""


def export(result: Result, path: Path, signals: Sequence[str], interval: float | None) -> None:
    """All signals or those named, in every row or one each `interval` seconds."""
    kind = path.suffix.lower()
    if kind not in (".csv", ".xlsx"):
        raise InputError("unknown kind of table", "end its name in .csv or .xlsx", place=str(path))
    names, every = matching(result, signals) or list(result), _rows_in(result, interval)
    units = units_of(result, names)
    header = ["time [s]", *(f"{name} [{unit}]" for name, unit in zip(names, units, strict=True))]
    if kind == ".xlsx":
        _check_fits(path, -(-len(result.time) // every), len(header))
    rows = (row for block in row_blocks(result, names, every) for row in block.tolist())
    with written_whole(path) as draft:
        if kind == ".csv":
            _write_csv(draft, header, rows)
        else:
            _write_workbook(draft, header, rows, result)


def as_text_cells(row: Iterable[object]) -> list[object]:
    """For CSV: text that a spreadsheet would take for a formula gets an apostrophe before it."""
    return [_FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in row]


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO(newline="")
    csv.writer(stream).writerows(map(as_text_cells, rows))
    return stream.getvalue()


def _rows_in(result: Result, interval: float | None) -> int:
    if interval is None or len(result.time) < 2:
        return 1
    recorded = float(result.time[1] - result.time[0])
    every = round(interval / recorded)
    if every < 1 or not isclose(every * recorded, interval, rel_tol=1e-6):
        raise InputError(
            f"rows were recorded every {recorded:g} s, so there is none every {interval:g} s",
            f"give a whole multiple of {recorded:g} s",
            place="--interval",
        )
    return min(every, len(result.time))


def _check_fits(path: Path, rows: int, columns: int) -> None:
    if rows >= _SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns do not fit a sheet, which holds"
            f" {_SHEET_ROWS - 1:,} of {_SHEET_COLUMNS:,}",
            "give a longer --interval, name fewer signals, or export to .csv",
            place=str(path),
        )


def _write_csv(path: Path, header: list[str], rows: Iterable[list[float]]) -> None:
    """Excel reads UTF-8 only after a byte-order mark, which plain ASCII is spared."""
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(as_text_cells(header))
        writer.writerows(rows)


def _write_workbook(
    path: Path, header: list[str], rows: Iterable[list[float]], result: Result
) -> None:
    openpyxl = require("openpyxl", "xlsx", "a workbook")
    book = openpyxl.Workbook(write_only=True)

    def cells(sheet: Any, row: Iterable[object]) -> Iterator[Any]:
        for value in row:
            if isinstance(value, str):
                cell = openpyxl.cell.WriteOnlyCell(sheet, clean(value))
                cell.data_type, cell.quotePrefix = "s", True
                yield cell
            else:
                yield None if isinstance(value, float) and not isfinite(value) else value

    sheets: dict[str, tuple[list[str], Iterable[Iterable[object]]]] = {
        "signals": (header, rows),
        "summary": (["key", "value"], flattened({"name": result.name} | result.summary)),
        "events": (["time [s]", "component", "message"], result.events),
    }
    with path.open("wb") as stream:
        for title, (headings, content) in sheets.items():
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "B2"
            for number, heading in enumerate(headings, 1):
                width = max(len(heading) + 2, 12) if title == "signals" else 36
                sheet.column_dimensions[openpyxl.utils.get_column_letter(number)].width = width
            sheet.append(list(cells(sheet, headings)))
            for row in content:
                sheet.append(list(cells(sheet, row)))
        book.save(stream)
