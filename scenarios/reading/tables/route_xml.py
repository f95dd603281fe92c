"""Routes in RTZ (IEC 61174) and GPX, as the rows of a table. A row's line is its waypoint's."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from ....components.contract import InputError
from ....fmus.importing.element import Element
from ..size_limits import MOST_XML_BYTES, too_large
from .numbers import EXACT
from .rows import Grid, Row

_FORMALITIES = {"version", "creator", "schemaLocation", "id", "revision", "waypointId"}
"""Attributes that only hold the file together."""
_Point = tuple[int, dict[str, str]]


def routes(source: str, content: bytes) -> list[Grid]:
    """One for RTZ. For GPX, one for each route and track, or else one of the loose waypoints."""
    from ....fmus.importing.archive import parse_xml

    if len(content) > MOST_XML_BYTES:
        raise too_large(source, len(content), MOST_XML_BYTES)
    root = parse_xml(content, source)
    if root.tag not in ("route", "gpx"):
        raise InputError(f"{source} is XML, but not RTZ or GPX", "export it as RTZ, GPX or CSV")
    taker = _Taker()
    found = {"": _rtz(root, taker)} if root.tag == "route" else _gpx(root, taker)
    if not any(found.values()):
        raise InputError(f"{source} has no waypoints", "export it again, with its route")
    parts = tuple(dict.fromkeys(taker.left_in(root)))
    return [
        Grid(source, partial(_rows, points), sheet=name if len(found) > 1 else "", parts=parts)
        for name, points in found.items()
    ]


class _Taker:
    """Gives the values in a tree, and knows which are left."""

    def __init__(self) -> None:
        self._taken: set[tuple[Element | None, str]] = set()

    def attribute(self, element: Element | None, name: str) -> str:
        self._taken.add((element, name))
        return "" if element is None else str(element.get(name, "")).strip()

    def text(self, element: Element | None) -> str:
        self._taken.add((element, ""))
        return "" if element is None else str(element.text or "").strip()

    def left_in(self, root: Element) -> Iterator[str]:
        """An element of which nothing was taken is named as a whole."""
        used = {
            e
            for taken, _ in self._taken
            if taken is not None
            for e in (taken, *taken.iterancestors())
        }
        for element in root.iter("*"):
            if element in used:
                for name in element.attrib:
                    bare = name.rpartition("}")[2]
                    if (element, name) not in self._taken and bare not in _FORMALITIES:
                        yield f"{element.tag}.{bare}"
            elif element.getparent() in used and (len(element) or element.attrib or element.text):
                yield str(element.tag)


def _rtz(root: Element, take: _Taker) -> list[_Point]:
    """A waypoint's leg, and its speed in the first schedule, are those of the way to it."""
    planned: dict[str | None, list[Element]] = {}
    for element in root.xpath("schedules/schedule[1]/*/*[@waypointId]"):
        same = planned.setdefault(element.get("waypointId"), [])
        same.insert(0 if next(element.iterancestors()).tag == "manual" else len(same), element)
    usual, points = root.find("waypoints/defaultWaypoint/leg"), list[_Point]()
    for waypoint in root.iterfind("waypoints/waypoint"):
        position, legs = waypoint.find("position"), [waypoint.find("leg"), usual]
        cells = {
            "latitude": take.attribute(position, "lat"),
            "longitude": take.attribute(position, "lon"),
            "name": take.attribute(waypoint, "name"),
        }
        for heading, name, elements in (
            ("sailing", "geometryType", legs),
            ("speed [kn]", "speed", planned.get(waypoint.get("id"), [])),
            ("speed_limit [kn]", "speedMax", legs),
        ):
            value = next(filter(None, [take.attribute(e, name) for e in elements]), "")
            if points and value.strip("0."):  # No leg leads to the first, and zero is not given.
                cells[heading] = EXACT + value if heading.endswith("]") else value
        points.append((waypoint.sourceline, cells))
    return points


def _gpx(root: Element, take: _Taker) -> dict[str, list[_Point]]:
    def point(element: Element) -> _Point:
        return element.sourceline, {
            "latitude": take.attribute(element, "lat"),
            "longitude": take.attribute(element, "lon"),
            "name": take.text(element.find("name")),
            # A route's point bears the time when it was drawn.
            "time": take.text(element.find("time")) if element.tag == "trkpt" else "",
        }

    found, seen = dict[str, list[_Point]](), Counter[str]()
    for way in root.xpath("rte[rtept] | trk[trkseg/trkpt]"):
        name = take.text(way.find("name")) or ("route" if way.tag == "rte" else "track")
        seen[name] += 1
        points = [point(element) for element in way.iter("rtept", "trkpt")]
        if not all(cells["time"] for _, cells in points):
            points = [(line, cells | {"time": ""}) for line, cells in points]
        found[f"{name} {seen[name]}" if seen[name] > 1 else name] = points
    return found or {"": [point(element) for element in root.iterfind("wpt")]}


def _rows(points: list[_Point]) -> Iterator[Row]:
    filled = [heading for _, cells in points for heading, cell in cells.items() if cell]
    headings = list(dict.fromkeys(["latitude", "longitude", *filled]))
    yield 0, headings
    for line, cells in points:
        place = [cells[heading] or "-" for heading in headings[:2]]
        yield line, [*place, *(cells.get(heading, "") for heading in headings[2:])]
