"""When each row of a table holds: by elapsed time, by the clock, or by the date.

The time must rise, or fall throughout. It takes these forms:

- The time since the start is a number under a heading like `time [h]`.
- Of clock times like `14:05:00`, the earliest is the start. `14:05` is minutes and seconds only
  under `time [mm:ss]`.
- Dates are written like `2024-01-31T18:30Z`, `31.01.2024 18:30`, `1/31/24 6:30 PM` or `31 Jan
  2024`, or are a workbook's own. With dots, the day is first. A year of two digits lies from 1950
  to 2049.
- A date may be spread over `date` and `time` or `hour`; or over `year`, `month`, `day`, `hour`, and
  perhaps `minute` and `second`.
- A count from a date is headed like `time [s since 1970-01-01]`, and a spreadsheet's serial numbers
  `time [days since 1899-12-30]`.

Dates are in UTC, unless they give an offset or the file states a zone. It may do so in the heading,
like `time (UTC+1)`, in a column `time zone`, or above the table, like `Time zone: UTC+1`. A zone
may also be written like `CET` or `Europe/Oslo`.
"""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ....components.contract import InputError
from ....components.contract.units import convert
from ....solvers.graph.model import Array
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
from .headings import Heading, called, is_unit, plain, unit_meant
from .numbers import read_numbers, shown
from .table import Table
from .zones import ahead_of_utc, zone_in

_DATE_NAMES = ("timestamp", "date time", "date/time", "valid time", "date")
_CLOCK_NAMES = ("time", "clock", "time of day", "hour", "hh:mm", "utc")
_ZONE_NAMES = ("time zone", "tz", "utc offset", "utc_offset_seconds")
_SITE_NAMES = ("location_id", "latitude", "longitude")
_CALENDAR = (("year", "yyyy", "yy"), ("month", "MM"), ("day", "dd"), ("hour", "hh"))
_BESIDE_A_DATE = re.compile(r"(?i)[ap]\.?m\.?")


@dataclass(frozen=True)
class Timeline:
    seconds: Array
    """Rising. If `dated`, since 1970 in UTC."""
    dated: bool
    rows: slice
    """Puts the table's rows in that order."""
    wait: float = 0.0
    """From the first row until every column that is used has begun."""

    def text(self, seconds: float) -> str:
        return date_text(seconds) if self.dated else f"{seconds:g} s"


def timeline(
    table: Table, name: str | None = None, date_order: str | None = None, values: str = ""
) -> Timeline:
    """From the column `name`, or else the one that is found. That is never the one of `values`."""
    heading = table.heading(name) if name else _time_heading(table, values)
    seconds, dated = row_times(table, heading, date_order) if heading else _from_calendar(table)
    newest_first = len(seconds) > 1 and bool(np.all(np.diff(seconds) < 0))
    for row in [] if newest_first else np.flatnonzero(np.diff(seconds) <= 1e-9)[:1].tolist():
        remedy = "sort the rows, and give a step two different times"
        if dated:
            remedy = "sort the rows and remove repeated ones; give local times their offset, +01:00"
        if any(len({*table.look(h)}) > 1 for n in _SITE_NAMES for h in called(n, table.headings)):
            remedy = f"if the file holds several places, keep one; or else {remedy}"
        raise table.error("the time does not rise here", remedy, row + 1)
    rows = slice(None, None, -1 if newest_first else 1)
    return Timeline(seconds[rows], dated, rows)


def _time_heading(table: Table, values: str) -> Heading | None:
    """None if the date stands in parts. The columns' order counts only where nothing else does."""
    if table.has("time"):  # In a forecast, ERA5's `time` is when it was made.
        return table.heading(
            "valid_time" if any(h.name == "valid_time" for h in table.headings) else "time"
        )
    if found := [h for h in called("t", table.headings) if _is_time(h)]:  # Or a temperature.
        return found[0]
    taken = [h.position for h in called(values, table.headings)] if values else []
    others = [h for h in table.headings if h.position not in taken] or table.headings
    first_row = {position: cells[0] for position, cells in table.look_at_all(1).items()}
    named = [h for name in _DATE_NAMES for h in called(name, others)]
    if not named and all(table.first_of(*names) for names in _CALENDAR):
        return None
    dated = named or [h for h in others if is_date(first_row.get(h.position, ""))]
    whole = [h for h in dated[:50] if all(table.look(h))]
    counted = [h for h in others if _is_time(h) or is_clock(first_row.get(h.position, ""))]
    rising = [h for h in counted[:50] if len({*table.look(h)}) == len(table)]
    if whole and (len({*table.look(whole[0])}) == len(table) or _clock_beside(table, whole[0])):
        return whole[0]
    from_zero = [h for h in rising if re.fullmatch(r"\W?[0:.,]+", first_row.get(h.position, ""))]
    return [*from_zero, *rising, *dated, *counted, *called("t", others), *others][0]


def _is_time(heading: Heading) -> bool:
    with suppress(InputError):
        return bool(unit_meant(heading.unit or "1", "s"))
    return " since " in heading.unit


def _clock_beside(table: Table, day: Heading) -> Heading | None:
    """The column with the time of day, if that of the dates has none."""
    if ":" in table.look(day)[0]:
        return None
    named = [h for name in _CLOCK_NAMES for h in called(name, table.headings)]
    for heading in (*named, *table.unheaded_after(day)[:1]):
        first = table.look(heading)[0]
        if is_clock(first) or (plain(heading.text) == "hour" and first.isdecimal()):
            return heading
    return None


def _with_half_day(table: Table, heading: Heading) -> list[str]:
    """Its cells, with the AM or PM that another column gives them."""
    cells = table.cells(heading)
    named = [h for name in ("am/pm", "ampm") for h in called(name, table.headings)]
    for other in (*named, *table.unheaded_after(heading)[:1]):
        if _BESIDE_A_DATE.fullmatch(table.look(other)[0]):
            return [f"{cell} {half}" for cell, half in zip(cells, table.cells(other), strict=True)]
    return cells


def _in_utc(table: Table, headings: list[Heading], local: Array) -> Array:
    """By the zone that a heading states, or a column, or the lines above the table."""
    stated = next(filter(None, (zone_in(heading.text) for heading in headings)), "")
    named = [h for name in _ZONE_NAMES for h in called(name, table.headings)]
    unheaded = [h for h in table.unheaded_after(headings[-1]) if zone_in(table.look(h)[0])]
    column = None if stated else next(iter([*named, *unheaded]), None)
    zones = np.array(table.texts(column) if column else [stated or headings[0].zone or "UTC"])
    utc = local.copy()
    for zone in np.unique(zones).tolist():
        rows = np.broadcast_to(zones == zone, local.shape)
        try:
            if column and (column.unit == "s" or "second" in column.text.lower()):
                utc[rows] -= int(zone)
            else:
                utc[rows] -= ahead_of_utc(zone or "UTC", local[rows])
        except ValueError:
            cause = f"the time zone '{shown(zone)}' is not known"
            raise table.error(cause, "write it like UTC+01:00", int(rows.argmax())) from None
    return utc


def row_times(table: Table, heading: Heading, order: str | None) -> tuple[Array, bool]:
    """Each row's seconds, in any order, and whether they count from 1970 in UTC."""
    first = table.look(heading)[0]
    day, clock = (heading, _clock_beside(table, heading)) if is_date(first) else (None, None)
    if is_clock(first):
        days = [h for name in ("date", "day") for h in called(name, table.headings)]
        day, clock = next((h for h in days if is_date(table.look(h)[0])), None), heading
    seconds, cells = np.zeros(len(table)), table.cells(heading)
    if day:
        with table.reading(day):
            cells = table.cells(day) if clock else _with_half_day(table, day)
            seconds += read_dates(cells, order or _order_of(day))
    if clock:
        with table.reading(clock):
            cells = [
                f"{c}:00" if day and c.isdecimal() else c for c in _with_half_day(table, clock)
            ]
            seconds += read_clocks(cells, "" if day else clock.unit)
    if day:
        zoned = re.search(r"(?i):\d\d.*(Z|UTC|GMT|[-+]\d[\d:]*)$", cells[0])
        return seconds if zoned else _in_utc(table, [day, clock or day], seconds), True
    if clock:
        return seconds - seconds.min(), False
    if since := re.fullmatch(r"(\w+) since (.+)", heading.unit):
        with table.reading(heading):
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


def _from_calendar(table: Table) -> tuple[Array, bool]:
    parts = [table.heading(table.first_of(*names) or "") for names in _CALENDAR]
    for names in (("minute", "min", "mm"), ("second", "sec", "ss")):  # NDBC has both MM and mm.
        found = [h for name in names for h in called(name, table.headings) if h != parts[1]]
        parts += found[: len(parts) > 4 or "mm" in names]
    columns = [table.texts(heading) for heading in parts]
    columns += [["0"] * len(table)] * (6 - len(columns))
    columns[0] = [f"{19 + (y < '50')}{y}" if len(y) == 2 else y for y in columns[0]]
    rows = zip(*columns, strict=True)
    cells = [f"{y}-{m}-{d} {h}:{n:0>2}:{s:0>2}" for y, m, d, h, n, s in rows]
    with table.reading(parts[0]):
        return _in_utc(table, parts, read_dates(cells, None)), True


def _order_of(heading: Heading) -> str | None:
    """From a heading like `date [dd/mm/yyyy]`."""
    return {"dd": DAY_FIRST, "mm": MONTH_FIRST}.get(heading.unit[:2].lower())


@dataclass
class Calendar:
    """The date at time zero: the scenario's `start_date`, or else where its dated files begin."""

    start: float | None = None
    _taken_from: str = ""

    def zero(self, times: Timeline, source: str) -> float:
        """The run's start, on the timeline."""
        if not times.dated:
            return 0.0
        first = float(times.seconds[0]) + times.wait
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
