"""Reading a scatter diagram: a matrix of heights by periods, or a row for each sea state."""

import re
from collections.abc import Sequence

import numpy as np

from ...components.contract import InputError
from ...solvers.model import Array
from ..tables.grids import Grid, grids
from ..tables.hindcast import SIZES
from ..tables.numbers import CellError, decimal_marks, read_numbers, shown
from ..tables.table import Table
from .climate import Climate

PEAK_OVER_ZERO_CROSSING = 1.286
"""Tp/Tz of a JONSWAP spectrum with γ = 3.3. Source: DNV-RP-C205."""
_HEIGHTS, _PERIODS = ("hs", "hm0", "significant_height"), ("tp", "peak_period")
_WEIGHTS = ("count", "occurrences", "probability", "share", "percent", "hours")
_OPTIONAL = {"wind_speed": "m/s", "wind_from": "rad", "waves_from": "rad"}
_CORNER = re.compile(r"(?i)(?:hs|hm0)\s*([\[(]m[\])])?\s*[\\/]\s*t([pz])\s*([\[(]s[\])])?")
_SUM = re.compile(r"(?i)(sum|total|all)\b.*")
_LIKE = r"hs [m], tp [s], count; or a matrix whose corner is Hs [m] \ Tp [s]"


def read_scatter(source: str, content: bytes) -> Climate:
    matrices = (_matrix(grid) for grid in grids(source, content, None))
    climate = next(filter(None, matrices), None) or _rows(source, content)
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


def _rows(source: str, content: bytes) -> Climate:
    table = Table(source, content, [*_HEIGHTS, *_PERIODS, *_WEIGHTS], like=_LIKE)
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
    unit = "s" if table.heading(weight).unit == "h" else "1"
    notices = [f"the columns {', '.join(others)} play no part"] if others else []
    return Climate(columns, table.column(weight, unit).values, notices)


def _matrix(grid: Grid) -> Climate | None:
    """None if this reading of the file has no such corner. Sums at the edges are skipped."""
    rows = grid.rows()
    for _, (line, cells) in zip(range(100), rows, strict=False):  # noqa: B007
        at = next((k for k, cell in enumerate(cells) if cell), 0)
        if len(cells) > at + 1 and (corner := _CORNER.fullmatch(cells[at])):
            break
    else:
        return None
    body = [(n, row + [""] * (len(cells) - len(row))) for n, row in rows]
    body = [(n, row) for n, row in body if not _SUM.fullmatch(row[at])]
    marks = decimal_marks([*cells, *(cell for _, row in body for cell in row)])

    def numbers(texts: Sequence[str], line: int) -> Array:
        place = f"{grid.source}:{line}"
        try:
            values, units = read_numbers(texts, lambda: marks, grid.separator)
        except CellError as error:
            raise InputError(error.cause, "give a plain number", place=place) from None
        for k in [k for k, unit in units.items() if unit != "%"][:1]:
            raise InputError(f"'{shown(texts[k])}' is no plain number", "give one", place=place)
        return values

    def middle(text: str, line: int) -> float:
        value = float(numbers(re.split(r"(?<=\d)\s*[-–]\s*", text, maxsplit=1), line).mean())
        if np.isnan(value):
            remedy = "give its middle, or its ends like 2-3"
            raise InputError("a class has no size", remedy, place=f"{grid.source}:{line}")
        return value

    kept = [k for k, cell in enumerate(cells) if k > at and cell and not _SUM.fullmatch(cell)]
    for n, row in body:
        if any(cell and (k >= len(cells) or not cells[k]) for k, cell in enumerate(row)):
            remedy = "head its column with a period, or with Sum"
            raise InputError("a cell has no heading", remedy, place=f"{grid.source}:{n}")
    periods = np.array([middle(cells[k], line) for k in kept])
    heights = [middle(row[at], n) for n, row in body]
    counts = [numbers([row[k].strip("-–") and row[k] for k in kept], n) for n, row in body]
    notices = []
    if corner[2].lower() == "z":
        periods *= PEAK_OVER_ZERO_CROSSING
        notices.append(f"Tp is assumed to be {PEAK_OVER_ZERO_CROSSING} Tz, as in a JONSWAP sea")
    columns = {
        "significant_height": np.repeat(heights, len(periods)),
        "peak_period": np.tile(periods, len(heights)),
    }
    return Climate(columns, np.nan_to_num(np.ravel(counts)), notices)
