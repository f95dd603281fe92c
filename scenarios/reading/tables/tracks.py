"""A ship's recorded track, from AIS or a GPS log, as the way that it sailed."""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from .dates import DAY_FIRST, MONTH_FIRST, date_text, is_date
from .file_keys import DatedFile
from .headings import Heading, is_unit, plain
from .numbers import is_missing
from .positions import NAUTICAL_MILE, Fix, miles_between, read_fixes
from .table import Table
from .timeline import row_times

_TIME = re.compile(r"(base|position|aispos|ais|msg|gps|fix)?(date)?(time(stamp)?|date)(utc)?|dtg")
_COUNTED_DATE = re.compile(r"\W?([345]\d{4}|1\d{9}|1\d{12})([.,]\d*)?")
_FASTEST = 60 / 3600
"""In nautical miles a second; no ship is faster."""
_NEAREST = 100 / NAUTICAL_MILE
"""A ship that lies still is reported to wander by some tens of metres."""
_LONG_GAP = 3 * 3600.0


def as_track(table: Table, keys: DatedFile, thin: bool) -> None:
    """If the rows have dates, keep those that show where the ship sailed, in order of time."""
    if heading := table.first_of("mmsi"):
        ships = [*dict.fromkeys(filter(None, table.look(table.heading(heading))))]
        if len(ships) > 1:
            cause = f"it holds {len(ships)} ships, such as MMSI {ships[0]} and {ships[1]}"
            raise table.error(cause, "keep the rows of one ship")
    if (seconds := _times(table, keys)) is None:
        return
    fixes = read_fixes(table)
    order = np.argsort(seconds, kind="stable").tolist()
    if order != sorted(order):
        table.record.notice("the rows are taken in order of time, which is not their own")
    if not thin:
        table.keep_rows(order)
        return
    placed = {row: fix for row in order if (fix := fixes[row])}
    if not placed:
        raise table.error("no row gives a place", "check the columns")
    rows = _without_spikes(table, placed, seconds)
    kept = rows[:1]
    for row in rows[1:]:
        least = 2 / NAUTICAL_MILE if row == rows[-1] else _NEAREST
        if miles_between(placed[kept[-1]], placed[row]) >= least:
            kept.append(row)
    for count, why in (
        (len(order) - len(placed), "with no place"),
        (len(placed) - len(rows), "far off the track"),
        (len(rows) - len(kept), "within 100 m of the one before"),
    ):
        if count:
            table.record.notice(f"{count:,} of {len(order):,} reports, {why}, are left out")
    _note_longest_gap(table, [placed[row] for row in rows], seconds[rows])
    table.keep_rows(kept)


def _times(table: Table, keys: DatedFile) -> Array | None:
    heading = table.heading(keys.time_column) if keys.time_column else _time_heading(table)
    if heading is None:
        return None
    if _is_count(heading, table.look(heading)[0]):
        counts = table.column(heading, "1", "1").values
        if counts[0] < 1e5:
            return 86400 * (counts - 25569)
        return counts / (1000 if counts[0] > 1e11 else 1)
    for order in () if keys.date_order else (DAY_FIRST, MONTH_FIRST):
        with suppress(InputError):  # If the rows are in order either way, it does not matter.
            seconds, dated = row_times(table, heading, order)
            if dated and np.all(np.diff(seconds) >= 0):
                return seconds
    seconds, dated = row_times(table, heading, keys.date_order)
    return seconds if dated or keys.time_column else None


def _time_heading(table: Table) -> Heading | None:
    """One that gives the rows their dates. A plan's ETA is not among them."""
    for heading in sorted(table.headings, key=lambda h: ("time" not in h.name.lower(), h.name)):
        cells = table.look(heading) if _TIME.fullmatch(plain(heading.name)) else [""]
        dated = is_date(cells[0]) or _is_count(heading, cells[0])
        if dated and 10 * sum(map(is_missing, cells)) < len(cells):
            return heading
    return None


def _is_count(heading: Heading, cell: str) -> bool:
    """Whether it is a spreadsheet's number for a date, or a Unix time in s or ms."""
    return not is_unit(heading.unit) and bool(_COUNTED_DATE.fullmatch(cell))


def _without_spikes(table: Table, fixes: dict[int, Fix], seconds: Array) -> list[int]:
    """A lone report that the ship cannot have reached is a fault of the receiver."""
    by_day_only = not np.any(seconds % 86400)

    def reaches(first: int, second: int) -> bool:
        time = seconds[second] - seconds[first] + (86400 if by_day_only else 60)
        return bool(miles_between(fixes[first], fixes[second]) <= _FASTEST * time)

    rows = list(fixes)
    kept = rows[:1]
    for row, following in pairwise([*rows[1:], None]):
        assert row is not None
        if reaches(kept[-1], row):
            kept.append(row)
        elif following is None or not reaches(kept[-1], following):
            miles = miles_between(fixes[kept[-1]], fixes[row])
            raise table.error(
                f"this place lies {miles:,.1f} nmi from that on line {table.line(kept[-1])}, "
                f"only {seconds[row] - seconds[kept[-1]]:g} s later",
                "keep the rows of one ship, and remove false reports",
                row,
            )
    if len(rows) - len(kept) > max(1, len(rows) // 10):
        raise table.error("its places jump to and fro", "keep the rows of one ship")
    return kept


def _note_longest_gap(table: Table, fixes: list[Fix], seconds: Array) -> None:
    if not len(steps := np.diff(seconds)):
        return
    long = np.flatnonzero(steps > max(_LONG_GAP, 10 * np.median(steps))).tolist()
    gaps = [(miles_between(fixes[k], fixes[k + 1]), k) for k in long]
    if gaps and (longest := max(gaps))[0] > 1:
        start, end = (date_text(seconds[longest[1] + k]) for k in (0, 1))
        table.record.notice(
            f"it has no report between {start} and {end}; those {longest[0]:,.1f} nmi are "
            "taken as a straight line"
        )
