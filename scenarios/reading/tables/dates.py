"""Dates and clock times in cells, as seconds. A date with no offset from UTC is taken as UTC."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from .numbers import CellError, shown

DAY_FIRST, MONTH_FIRST = "day_first", "month_first"
_EPOCH = date(1970, 1, 1)
_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_CLOCK = r"(?P<h>\d{1,6}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))? ?(?P<half>[ap]\.?m\.?)?"
_ZONE = r"(?:z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zh>[01]?\d):?(?P<zm>[0-5]\d)?)?"
_FIELD = r"\d{1,4}|[a-z]{3,9}"
_DATE = re.compile(
    rf"(?P<a>{_FIELD})(?P<mark>[-/. ]) ?(?P<b>{_FIELD})[-/., ] ?(?P<c>\d{{1,4}})"
    rf"(?:(?:t|_|,? +){_CLOCK} ?{_ZONE})?",
    re.IGNORECASE,
)
_TIME = re.compile(rf"{_CLOCK} ?{_ZONE}", re.IGNORECASE)
_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d(?:[.,]\d+)?)")
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?\n)+")
_LIKE = "write it like 2024-01-31 18:00"


def is_date(cell: str) -> bool:
    match = _DATE.fullmatch(cell)
    return bool(match and (match["mark"] != " " or not (match["a"] + match["b"]).isdecimal()))


def is_clock(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell) or _MINUTES.fullmatch(cell))


def date_text(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s")).replace("T", " ").removesuffix(":00")


def read_date(given: object) -> float:
    """One date, as a scenario gives it."""
    text = str(given).strip()
    try:
        return float(read_dates([text], None)[0])
    except CellError as error:
        raise InputError(error.cause, _LIKE) from None


def read_dates(cells: Sequence[str], order: str | None) -> Array:
    """Seconds since 1970. `order` settles dates like 01/02/2024, if no other row does."""
    if _ISO.fullmatch("\n".join(cells) + "\n"):
        try:
            return np.array(cells, "datetime64[s]").astype(float)
        except ValueError:
            pass  # The cell at fault is found below.
    matches: list[re.Match[str]] = []
    for row, cell in enumerate(cells):
        if not (match := _DATE.fullmatch(cell)):
            cause = f"'{shown(cell)}' is no date" if cell else "the cell is empty"
            raise CellError(row, cause, _LIKE)
        if matches and _has_zone(match) != _has_zone(matches[0]):
            raise CellError(row, "only some dates give their time zone", "give it in all, or none")
        matches.append(match)
    order = order or _order(matches)
    seconds = np.empty(len(cells))
    for row, match in enumerate(matches):
        try:
            days = (_day(match, order) - _EPOCH).days
            seconds[row] = 86400 * days + _time_of_day(match, most_hours=24)
        except ValueError:
            raise CellError(row, f"'{shown(match[0])}' is no date", _LIKE) from None
    return seconds


def read_clocks(cells: Sequence[str], unit: str) -> Array:
    """Seconds. Two fields are hours and minutes, unless `unit` or a fraction says otherwise."""
    in_minutes = unit.lower() in ("mm:ss", "m:ss", "min:s", "min:sec", "min")
    in_minutes |= any(re.fullmatch(r"\d+:\d\d[.,]\d+", cell) for cell in cells)
    seconds = np.empty(len(cells))
    for row, cell in enumerate(cells):
        if in_minutes and (match := _MINUTES.fullmatch(cell)):
            seconds[row] = 60 * int(match[1]) + float(match[2].replace(",", "."))
        elif (match := _TIME.fullmatch(cell)) and not (match["half"] and int(match["h"]) > 12):
            seconds[row] = _time_of_day(match, most_hours=10**6)
        else:
            raise CellError(row, f"'{shown(cell)}' is no clock time", "write it like 18:30:00")
    return seconds


def _has_zone(match: re.Match[str]) -> bool:
    return bool(match["sign"]) or match[0].lower().endswith(("z", "utc", "gmt"))


def _order(matches: Sequence[re.Match[str]]) -> str:
    unsure = [
        (row, int(match["a"]), int(match["b"]), match)
        for row, match in enumerate(matches)
        if len(match["a"]) <= 2 and match["b"].isdecimal()
    ]
    for row, _, _, match in unsure:
        if match["mark"] == "-" and len(match["c"]) <= 2:
            raise CellError(row, f"'{match[0]}' could start or end with its year", _LIKE)
    if any(first > 12 for _, first, _, _ in unsure):
        return DAY_FIRST
    if any(second > 12 for _, _, second, _ in unsure):
        return MONTH_FIRST
    for row, first, second, match in unsure:
        if first != second and match["mark"] != ".":
            raise CellError(
                row,
                f"'{match[0]}' could have the day or the month first",
                f"add `date_order: {DAY_FIRST}` or `date_order: {MONTH_FIRST}` beside `file`",
            )
    return DAY_FIRST


def _day(match: re.Match[str], order: str) -> date:
    a, b, c = match["a"], match["b"], match["c"]
    if a.isdecimal() and len(a) == 4:
        year, month, day = a, b, c
    elif b.isalpha() or (a.isdecimal() and order == DAY_FIRST):
        day, month, year = a, b, c
    else:
        month, day, year = a, b, c
    if len(year) not in (2, 4):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
    if month.isalpha():
        month = str([name.startswith(month.lower()) for name in _MONTHS].index(True) + 1)
    return date(century + int(year), int(month), int(day))


def _time_of_day(match: re.Match[str], most_hours: int) -> float:
    hours = int(match["h"] or 0)
    if hours > (12 if match["half"] else most_hours):
        raise ValueError(hours)
    if match["half"]:
        hours = hours % 12 + 12 * match["half"].lower().startswith("p")
    ahead = (60 * int(match["zh"] or 0) + int(match["zm"] or 0)) * (
        -1 if match["sign"] == "-" else 1
    )
    minutes = 60 * hours + int(match["m"] or 0) - ahead
    return 60 * minutes + float((match["s"] or "0").replace(",", "."))
