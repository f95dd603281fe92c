"""The ways to read a file as rows: CSV by each separator, a workbook by each sheet, and so on."""

import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ..size_limits import MOST_TABLE_BYTES, MOST_TABLE_COLUMNS, MOST_TABLE_ROWS
from ..text import decode
from .route_xml import routes
from .rows import Grid, Row
from .workbooks import SAVE_AGAIN, sheets

_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [\[(][^\])]*[\])])?)')
_LONG_LINE = 2**20
_ONE_ROW_EACH = "give each quantity a column, and each time or point a row"
_XML = re.compile(rb"[\s\xef\xbb\xbf\xff\xfe]*<(\?xml|!--|(\w+:)?(route|gpx)\s)")
_MOST_PACKED_TABLES = 20


def grids(source: str, content: bytes) -> list[Grid]:
    """The content tells the kind of file, whatever its name."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or a locked Excel workbook", SAVE_AGAIN)
    if content.startswith(b"PK\x03\x04"):
        return _in_archive(source, content)
    return _unpacked(source, _gunzipped(source, content) if content[:2] == b"\x1f\x8b" else content)


def on_sheet(source: str, found: list[Grid], sheet: str | None) -> list[Grid]:
    """Those of the sheet that is named, or else the visible ones."""
    if sheet is None or not any(grid.sheet for grid in found):
        return [grid for grid in found if not grid.hidden]
    name = sheet.strip().casefold()
    if chosen := [grid for grid in found if grid.sheet.strip().casefold() == name]:
        return chosen
    names = dict.fromkeys(grid.sheet for grid in found)
    raise InputError(f"{source} has no sheet '{sheet}'", suggest(sheet, names))


def _in_archive(source: str, content: bytes) -> list[Grid]:
    """A workbook; or else the tables in a zip file, such as an RTZP or a download of ERA5."""
    from ....fmus.importing.archive import check_unpacked_size

    check_unpacked_size(source, io.BytesIO(content), MOST_TABLE_BYTES)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = [n for n in archive.namelist() if re.search(r"(?i)\.(csv|txt|rtz|gpx)$", n)]
        names = [n for n in names if n.lower().endswith(".rtz")] or names
        members = {n: archive.read(n) for n in names[:_MOST_PACKED_TABLES] if "__MACOSX" not in n}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, ValueError, EOFError):
        members = {}  # It is reported as a damaged workbook.
    if not members:
        return sheets(source, content)
    return [
        replace(grid, sheet=f"{name} {grid.sheet}".strip())
        for name, member in members.items()
        for grid in _unpacked(f"{source}[{name}]", member)
    ]


def _gunzipped(source: str, content: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_TABLE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source} is a damaged gzip file: {error}", "get it again") from None
    if len(content) > MOST_TABLE_BYTES:
        cause = f"{source} unpacks to more than {MOST_TABLE_BYTES // 2**20} MB"
        raise InputError(cause, "keep only what the run needs")
    return content


def _unpacked(source: str, content: bytes) -> list[Grid]:
    if _XML.match(content[:400].replace(b"\0", b"")):
        return routes(source, content)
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
