"""TableRecord a scatter diagram: a matrix of heights by periods, or a row for each sea state."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from ....components.contract import InputError
from ....components.contract.units import base_powers
from ....solvers.graph.model import Array
from ...reading.data_files import DataFile
from ...reading.tables.grids import grids, on_sheet
from ...reading.tables.headings import own_unit
from ...reading.tables.hindcast import SIZES
from ...reading.tables.layout import is_comment
from ...reading.tables.numbers import (
    CellError,
    check_saved,
    decimal_marks,
    read_numbers,
    shown,
    starts_as_number,
)
from ...reading.tables.rows import Grid
from ...reading.tables.table import Table, record_of
from ...reading.usage import watch_tables
from .climate import Climate

PEAK_OVER_ZERO_CROSSING = 1.286
"""Tp/Tz of a JONSWAP spectrum with γ = 3.3. Source: DNV-RP-C205."""
_HEIGHTS, _PERIODS = ("hs", "hm0", "significant_height"), ("tp", "peak_period")
_WEIGHTS = ("count", "occurrences", "probability", "share", "percent", "hours")
_OPTIONAL = {"wind_speed": "m/s", "wind_from": "rad", "waves_from": "rad"}
_CORNER = re.compile(r"(?i)(?:hs|hm0)\s*([\[(]m[\])])?\s*[\\/]\s*t([pz])\s*([\[(]s[\])])?")
_SHARE = re.compile(r"(?<!\s)\s*(\|\s*[\d.,]+\s*%|\(\s*[\d.,]+\s*%\s*\))$")
"""After a class, its share of the whole, as metocean-stats writes it."""
_SUM = re.compile(r"(?i)(sum|total|all)\b.*")
_LIKE = r"hs [m], tp [s], count; or a matrix whose corner is Hs [m] \ Tp [s]"


def read_scatter(file: DataFile) -> Climate:
    found, source = grids(file.source, file.content), file.source
    matrices = {grid.sheet: grid for grid in reversed(on_sheet(source, found, None)) if _top(grid)}
    if len(matrices) > 1:
        cause = f"it has such a diagram on the sheets {', '.join(map(repr, reversed(matrices)))}"
        raise InputError(cause, "keep one, and hide or remove the others", place=source)
    climate = _matrix(file, found, *matrices.values()) if matrices else _rows(file)
    used, columns = climate.weights > 0, climate.columns
    if not used.any():
        raise InputError("no sea state ever occurs", "give counts or shares", place=source)
    for name in SIZES.keys() & columns.keys():
        values = columns[name][used]
        strange = (values < 0) | (values > SIZES[name][1]) | (values == 0) & (name == "peak_period")
        for value in values[strange][:1]:
            remedy = "give the middle of each class, and check the unit"
            raise InputError(f"no sea has a {name} of {value:g}", remedy, place=source)
    if climate.weights.min() < 0:
        raise InputError("a count is negative", "correct it, or leave it empty", place=source)
    return Climate({k: v[used] for k, v in columns.items()}, climate.weights[used], climate.notices)


def _rows(file: DataFile) -> Climate:
    table = Table(file, [*_HEIGHTS, *_PERIODS, *_WEIGHTS], like=_LIKE)
    height, period, weight = (table.first_of(*names) for names in (_HEIGHTS, _PERIODS, _WEIGHTS))
    if not (height and period and weight):
        raise table.error("this is no scatter diagram", f"head it {_LIKE}")
    known = [table.heading(k) for k in (height, period, weight, *_OPTIONAL) if table.has(k)]
    others = [heading.name for heading in table.headings if heading not in known]
    for name in [name for name in others if re.search(r"(?i)dir|from|\bto\b|_to\b", name)][:1]:
        remedy = "call it waves_from or wind_from, if it is where they come from"
        raise table.error(f"the direction '{name}' is not known", remedy)
    columns = {k: table.column(k, unit).values for k, unit in _OPTIONAL.items() if table.has(k)}
    columns["significant_height"] = table.column(height, "m").values
    columns["peak_period"] = table.column(period, "s").values
    unit = "s" if base_powers(own_unit(table.heading(weight))) else "1"
    return Climate(columns, table.column(weight, unit).values)


def _top(grid: Grid) -> tuple[int, list[str], int, str] | None:
    """The line of the periods, its cells, the corner's place, and p or z for the kind of period."""
    for line, cells in islice(grid.rows(), 100):
        at = next(k for k, cell in enumerate(cells) if cell)
        if len(cells) > at + 1 and (corner := _CORNER.fullmatch(cells[at])):
            return line, cells, at, corner[2].lower()
    return None


def _matrix(file: DataFile, found: list[Grid], grid: Grid) -> Climate:
    """Sums at the edges are skipped."""
    top = _top(grid)
    assert top
    line, cells, at, kind = top
    record = record_of(file, found, grid, line)
    watch_tables(record)
    rows = [(n, row) for n, row in grid.rows() if not is_comment(row) and row[0][:4] != "sep="]
    record.lines = [n for n, _ in rows if n < line]
    body = [(n, row + [""] * (len(cells) - len(row))) for n, row in rows if n > line]
    # A remark below it, with no figures.
    while body and sum(map(bool, body[-1][1])) == 1 and not re.match(r"\W?\d", body[-1][1][at]):
        record.lines.append(body.pop()[0])
    body = [(n, row) for n, row in body if not _SUM.fullmatch(row[at])]
    marks = decimal_marks([*cells, *(cell for _, row in body for cell in row)])

    def numbers(texts: Sequence[str], line: int) -> Array:
        place = f"{grid.source}:{line}"
        try:
            check_saved(texts)
            values, units = read_numbers(texts, lambda: marks, grid.separator)
        except CellError as error:
            raise InputError(error.cause, error.remedy, place=place) from None
        for k in [k for k, unit in units.items() if unit != "%"][:1]:
            raise InputError(f"'{shown(texts[k])}' is no plain number", "give one", place=place)
        return values

    def middle(text: str, line: int) -> float:
        ends = re.split(r"(?<=\d)\s*(?:[-–]|to)\s*", _SHARE.sub("", text), maxsplit=1)
        if not all(map(starts_as_number, ends)) or np.isnan(value := numbers(ends, line).mean()):
            cause = f"'{shown(text)}' is no class with a size"
            remedy = "give its middle, or both its ends, like 2-3"
            raise InputError(cause, remedy, place=f"{grid.source}:{line}")
        return float(value)

    kept = [k for k, cell in enumerate(cells) if k > at and cell and not _SUM.fullmatch(cell)]
    for k in [k for k in kept if not re.search(r"\d", cells[k])]:
        if any(starts_as_number(row[k]) for _, row in body):
            continue  # It holds counts, and is refused below.
        kept.remove(k)
        record.columns[k] = repr(cells[k])
    for n, row in body:
        if any(cell and (k >= len(cells) or not cells[k]) for k, cell in enumerate(row)):
            remedy = "head its column with a period, or with Sum"
            raise InputError("a cell has no heading", remedy, place=f"{grid.source}:{n}")
    periods = np.array([middle(cells[k], line) for k in kept])
    heights = [middle(row[at], n) for n, row in body]
    counts = [numbers([row[k].strip("-–") and row[k] for k in kept], n) for n, row in body]
    notices = []
    if kind == "z":
        periods *= PEAK_OVER_ZERO_CROSSING
        notices.append(f"Tp is assumed to be {PEAK_OVER_ZERO_CROSSING} Tz, as in a JONSWAP sea")
    columns = {
        "significant_height": np.repeat(heights, len(periods)),
        "peak_period": np.tile(periods, len(heights)),
    }
    return Climate(columns, np.nan_to_num(np.ravel(counts)), notices)
