"""Places in a table: north and east, or latitude and longitude as navigators write them."""

import re
import unicodedata
from math import asin, atan2, ceil, cos, degrees, hypot, isnan, radians, remainder, sin, sqrt
from typing import NamedTuple

from .headings import Heading, called, plain
from .numbers import CellError, is_missing
from .table import Table

NAUTICAL_MILE = 1852.0
_GLOBE = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "long", "lng")}
POSITION_HEADINGS = (*_GLOBE["latitude"], *_GLOBE["longitude"], "north", "east")
_SIDES = {"latitude": "NS", "longitude": "EW"}
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([-−+NSEW]?) ?({_PART})(?:(?: ?[°º:-] ?| )({_PART})(?:(?: ?['’′´:-] ?| )({_PART}))?)?"
    r"[ °º'’′´\"”″]*([NSEW]?)"
)
_NOT_AVAILABLE = {"latitude": 91, "longitude": 181}
"""What AIS sends for a place that it does not know."""
_SAILINGS = {
    **dict.fromkeys(("gc", "greatcircle", "orthodrome"), True),
    **dict.fromkeys(("rl", "rhumbline", "rhumb", "loxodrome"), False),
}
_WHOLE = re.compile(r"[-+−]?\d+([.,]0*)?°?")
_MINUTES, _SECONDS = r"min(ute)?s?|['′]", r"sec(ond)?s?|[\"″]|′′"


class Fix(NamedTuple):
    """In degrees."""

    latitude: float
    longitude: float

    def keys(self) -> dict[str, str]:
        return {key: f"{value:.14g} deg" for key, value in self._asdict().items()}


def on_globe(table: Table) -> bool:
    return bool(table.first_of(*_GLOBE["latitude"], *_GLOBE["longitude"]))


def read_ways(table: Table) -> list[list[dict[str, str]]]:
    """For each row, the waypoints that lead to its place, as a scenario writes them.

    That is the place alone, unless a great circle leads to it; or none, if the row gives no place.
    """
    if not on_globe(table):
        columns = {k: table.column(k, "m", gaps=True).values.tolist() for k in ("north", "east")}
        places = _whole(table, columns)
        return [[{k: f"{x:.14g} m" for k, x in place.items()}] if place else [] for place in places]
    ways, before = [], None
    for fix, is_great in zip(read_fixes(table), _great_circles(table), strict=True):
        between: list[Fix] = along_great_circle(before, fix) if before and fix and is_great else []
        ways.append([point.keys() for point in (*between, fix)] if fix else [])
        before = fix or before
    return ways


def read_fixes(table: Table) -> list[Fix | None]:
    parts = {
        key: _columns_of_angle(table, table.first_of(*_GLOBE[key]) or key, key) for key in _GLOBE
    }
    if len({sum(not _is_side(table, h) for h in headings) for headings in parts.values()}) > 1:
        cause = "only one of latitude and longitude has its minutes or seconds in the next cell"
        raise table.error(cause, "write both alike; if that cell is something else, head it")
    columns = {key: _degrees(table, headings, key) for key, headings in parts.items()}
    return [Fix(**place) if place else None for place in _whole(table, columns)]


def miles_between(first: Fix, second: Fix) -> float:
    """Along the great circle."""
    (north, east), (to_north, to_east) = map(radians, first), map(radians, second)
    across = cos(north) * cos(to_north) * sin((to_east - east) / 2) ** 2
    return 120 * degrees(asin(sqrt(min(1, abs(sin((to_north - north) / 2) ** 2 + across)))))


def _whole(table: Table, columns: dict[str, list[float]]) -> list[dict[str, float]]:
    places = []
    for row in range(len(table)):
        place = {key: x[row] for key, x in columns.items() if not isnan(x[row])}
        if any(place.get(key) == mark for key, mark in _NOT_AVAILABLE.items()):
            place = {}
        if len(place) == 1:
            raise table.error("this row gives half a place", f"give {' and '.join(columns)}", row)
        places.append(place)
    return places


def _great_circles(table: Table) -> list[bool]:
    """Whether one leads to each row, by a column that says GC or RL, whatever its heading."""
    for position, cells in table.look_at_all(50).items():
        heading = next((h for h in table.headings if h.position == position), None)
        said = [plain(cell) in _SAILINGS for cell in cells if not is_missing(cell)]
        if heading and said and (all(said) or plain(heading.name) in ("sail", "sailing")):
            texts = table.texts(heading)
            for row, text in enumerate(texts):
                if plain(text) not in _SAILINGS and not is_missing(text):
                    if not any(said) and table.header_line:
                        break  # It is about something else.
                    cause = f"'{text[:40]}' is neither a rhumb line nor a great circle"
                    raise table.error(cause, "write Loxodrome or Orthodrome, or RL or GC", row)
            else:
                return [_SAILINGS.get(plain(text), False) for text in texts]
    return [False] * len(table)


def along_great_circle(start: Fix, end: Fix) -> list[Fix]:
    """A point for each degree of longitude. Rhumb lines between them are under 0.01 % longer."""
    count = ceil(abs(remainder(end.longitude - start.longitude, 360)))
    arc = radians(miles_between(start, end) / 60)
    ends = [
        (cos(north) * cos(east), cos(north) * sin(east), sin(north))
        for north, east in (map(radians, start), map(radians, end))
    ]
    points = []
    for k in range(1, count):
        before, after = sin(arc * (1 - k / count)), sin(arc * k / count)
        x, y, z = (before * a + after * b for a, b in zip(*ends, strict=True))
        points.append(Fix(degrees(atan2(z, hypot(x, y))), degrees(atan2(y, x))))
    return points


def _degrees(table: Table, headings: list[Heading], key: str) -> list[float]:
    heading = headings[0]
    if heading.unit.lower() == "rad":
        return list(table.column(heading, "deg", gaps=True).values.tolist())
    texts = []
    for row, parts in enumerate(zip(*map(table.texts, headings), strict=True)):
        if len({is_missing(part) for part in parts}) > 1:
            cause = f"a part of the {key} is missing in '{' | '.join(parts)[:60]}'"
            raise table.error(cause, "fill in each of its cells", row)
        texts.append("" if is_missing(parts[0]) else " ".join(map(_written_out, parts)))
    # A heading such as `longitude [°W]` counts the other way.
    flipped = re.fullmatch(r"(°|deg(rees?)?)?[ _]?(s|w|south|west)", heading.unit, re.IGNORECASE)
    with table.reading(heading):
        return [_angle(row, text, _SIDES[key], bool(flipped)) for row, text in enumerate(texts)]


def _written_out(text: str) -> str:
    """A number with no exponent."""
    if re.fullmatch(r"[-+]?\d[.,]?\d*[eE][-+]?\d{1,2}", text):
        return f"{float(text.replace(',', '.')):.14f}"
    return text


def _is_side(table: Table, heading: Heading) -> bool:
    return {cell.upper() for cell in table.look(heading) if not is_missing(cell)} <= {*"NSEW"}


def _columns_of_angle(table: Table, name: str, key: str) -> list[Heading]:
    """Its degrees; then its minutes, seconds and side, where they have columns of their own."""
    stem, sides = rf"({'|'.join(_GLOBE[key])})", _SIDES[key].lower()

    def says(heading: Heading, words: str) -> bool:
        return bool(re.fullmatch(rf"{stem}?[\[(]?({words})[\])]?", plain(heading.text)))

    named = called(name, table.headings)
    whole = [h for h in named if not says(h, f"{_MINUTES}|{_SECONDS}")]
    first = whole[0] if len(whole) == 1 else table.heading(name)
    following = {h.position: h for h in (*table.headings, *table.unheaded_after(first))}
    own = [h for h in table.headings if re.match(stem, plain(h.text))]
    texts = [_written_out(text) for text in table.texts(first) if not is_missing(text)]
    in_degrees = 2 * sum(bool(_WHOLE.fullmatch(text)) for text in texts) >= len(texts)
    columns = [first]
    for words in (_MINUTES, _SECONDS) if in_degrees else ():
        found = [h for h in own if says(h, words)]
        beside = following.get(columns[-1].position + 1)
        if beside and (says(beside, words) or not beside.text):
            found += [beside] if any(re.match(r"\W?\d", c) for c in table.look(beside)) else []
        columns += found[:1]
    side = rf"{sides[0]}/?{sides[1]}|hemi(sphere)?|dir(ection)?|side|sign"
    beside = following.get(columns[-1].position + 1)
    for heading in (*([beside] if beside else []), *(h for h in table.headings if says(h, side))):
        letters = {cell.lower() for cell in table.look(heading) if not is_missing(cell)}
        meant = not heading.text or says(heading, side) or sides[1] in letters
        if meant and letters and letters <= {*sides}:
            return [*columns, heading]
    # Whatever else stands under its heading is a part of it too, and is read or refused with it.
    unheaded = beside and not beside.text and any(len(c) == 1 for c in table.look(beside))
    return [*columns, beside] if beside and unheaded else columns


def _angle(row: int, text: str, sides: str, flipped: bool) -> float:
    if is_missing(text):
        return float("nan")
    like = f"write it like 60.39, -5.32 or 60°23.4'{sides[0]}"
    marked = text.replace("º", "°").replace("´", "'")
    spelt = re.sub(r" ?DEG(REES)?", "°", unicodedata.normalize("NFKC", marked).upper())
    if not (match := _ANGLE.fullmatch(spelt)):
        raise CellError(row, f"'{text[:40]}' is no angle", like)
    parts = [float(part.replace(",", ".")) for part in match.group(2, 3, 4) if part]
    side = match[1] + match[5]
    if side not in ("", "+", "-", "−", *sides):
        raise CellError(row, f"'{text}' is not plainly {sides[0]} or {sides[1]}", like)
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        raise CellError(row, f"'{text}' has no true minutes or seconds", like)
    if (angle := sum(part / 60**k for k, part in enumerate(parts))) > 360:
        raise CellError(row, f"'{text}' is more than 360 degrees", like)
    negative = side == sides[1] if side.isalpha() else (side in ("-", "−")) != flipped
    return -angle if negative else angle
