"""When each row of a table holds: by elapsed time, by the clock, or by the date."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import convert
from ...solvers.model import Array
from ..usage import note_used
from .dates import (
    DAY_FIRST,
    MONTH_FIRST,
    date_text,
    is_clock,
    is_date,
    read_clocks,
    read_date,
    read_dates,
)
from .headings import Heading, called, is_unit, unit_meant
from .numbers import read_numbers
from .table import Table

_DATE_NAMES = ("timestamp", "date time", "date/time", "valid time", "date")
_CALENDAR = (("year", "yyyy", "yy"), ("month", "mm"), ("day", "dd"), ("hour", "hh"))


@dataclass(frozen=True)
class Timeline:
    seconds: Array
    """Rising. If `dated`, since 1970 in UTC."""
    dated: bool
    rows: slice
    """Puts the table's rows in that order."""

    def text(self, seconds: float) -> str:
        return date_text(seconds) if self.dated else f"{seconds:g} s"


def timeline(table: Table, name: str | None = None, date_order: str | None = None) -> Timeline:
    """From the column `name`; by default the one called time or the like, or else the first."""
    parts = [part for names in _CALENDAR if (part := table.first_of(*names))]
    heading = table.heading(name) if name else _usual_heading(table)
    if heading is None and len(parts) == len(_CALENDAR):
        seconds, dated = _from_calendar(table, parts), True
    else:
        first = [*called("t", table.headings), *table.headings][0]
        heading = heading or _first_dated(table) or first
        seconds, dated = _from_column(table, heading, date_order)
    newest_first = len(seconds) > 1 and bool(np.all(np.diff(seconds) < 0))
    for row in [] if newest_first else np.flatnonzero(np.diff(seconds) <= 1e-9)[:1].tolist():
        remedy = "sort the rows, and give a step two different times"
        if dated:
            remedy = "sort the rows and remove repeated ones; give local times their offset, +01:00"
        raise table.error("the time does not rise here", remedy, row + 1)
    rows = slice(None, None, -1 if newest_first else 1)
    return Timeline(seconds[rows], dated, rows)


def _usual_heading(table: Table) -> Heading | None:
    if table.has("time"):
        return table.heading("time")
    for heading in (*called("t", table.headings), table.headings[0]):  # T may be a temperature.
        with suppress(InputError):
            unit_meant(heading.unit or "1", "s")
            return heading
    return table.heading(name) if (name := table.first_of(*_DATE_NAMES)) else None


def _first_dated(table: Table) -> Heading | None:
    return next((h for h in table.headings[:50] if is_date(table.cells(h)[0])), None)


def _from_column(table: Table, heading: Heading, order: str | None) -> tuple[Array, bool]:
    cells = table.cells(heading)
    if is_clock(cells[0]):
        day = table.first_of("date", "day")
        if day and is_date((days := table.cells(day))[0]):
            with table.reading(table.heading(day)):
                midnights = read_dates(days, order or _order_of(table.heading(day)))
            with table.reading(heading):
                return midnights + read_clocks(cells, "") - _offset(heading), True
        with table.reading(heading):
            seconds = read_clocks(cells, heading.unit)
        return seconds - seconds.min(), False
    with table.reading(heading):
        if is_date(cells[0]):
            zoned = re.search(r":\d\d.*(Z|UTC|[-+]\d[\d:]*)$", cells[0])
            seconds = read_dates(cells, order or _order_of(heading))
            return seconds - (0 if zoned else _offset(heading)), True
        if since := re.fullmatch(r"(\w+) since (.+)", heading.unit):
            counts = read_numbers(cells, set, ",")[0]
            if np.all(np.abs(seconds := convert(counts, unit_meant(since[1], "s"), "s")) < 1e11):
                return read_date(since[2]) + seconds, True
    if not is_unit(heading.unit) and re.fullmatch(r"\W?\d{5,}([.,]\d*)?", cells[0]):
        raise table.error(
            f"the column '{heading.name}' has no unit, and may hold dates as numbers",
            f"format them as dates, or head it like {heading.name} [s], "
            f"{heading.name} [s since 1970-01-01] or {heading.name} [days since 1899-12-30]",
        )
    return table.column(heading, "s").values, False


def _from_calendar(table: Table, names: list[str]) -> Array:
    minute = table.first_of("minute", "min")
    columns = [table.texts(name) for name in names]
    columns.append(table.texts(minute) if minute else ["0"] * len(table))
    cells = [f"{y}-{m}-{d} {h}:{n:0>2}" for y, m, d, h, n in zip(*columns, strict=True)]
    with table.reading(table.heading(names[0])):
        return read_dates(cells, None)


def _order_of(heading: Heading) -> str | None:
    """From a heading like `date [dd/mm/yyyy]`."""
    return {"dd": DAY_FIRST, "mm": MONTH_FIRST}.get(heading.unit[:2].lower())


def _offset(heading: Heading) -> float:
    """From a heading like `time (UTC+1)`."""
    if match := re.search(r"(?:UTC|GMT) ?([-+])(\d\d?):?(\d\d)?", heading.text, re.IGNORECASE):
        return int(f"{match[1]}1") * (3600 * int(match[2]) + 60 * int(match[3] or 0))
    return 0.0


@dataclass
class Calendar:
    """The date at time zero: the scenario's `start_date`, or else where its dated files begin."""

    start: float | None = None
    _taken_from: str = ""

    def zero(self, times: Timeline, source: str) -> float:
        """The run's start, on the timeline."""
        if not times.dated:
            return 0.0
        first = float(times.seconds[0])
        note_used("start_date")
        if self.start is None:
            self.start, self._taken_from = first, source
        if self._taken_from and first != self.start:
            raise InputError(
                f"{source} begins on {date_text(first)}, "
                f"but {self._taken_from} on {date_text(self.start)}",
                f"say when the run starts, like `start_date: {date_text(max(first, self.start))}`",
            )
        return self.start
