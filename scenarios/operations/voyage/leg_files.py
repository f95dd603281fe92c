"""A voyage's legs, and a leg's waypoints, from tables. They become keys like those written out.

- Besides a leg's keys that take one value, the headings are `wind_speed`, `current_speed`,
  `significant_height` or `hs`, `peak_period` or `tp`, `swell_height`, `swell_period`, their
  directions such as `waves_from`, `ordered_fuel` for a leg's `fuel`, `canal_width`,
  `canal_bottom_width`, and the name of any of the ship's loads. A heading that is nearly a known
  one is refused.
- An empty cell leaves its key out, and a duration may be written `2:30`. A name loses its dots, so
  `St. John` becomes `St John`.
- With `latitude` and `longitude`, or `north` and `east`, a row gives the place where its leg ends.
  If every row does, the columns `distance` and `course` are not used. Degrees are written like
  `-5.32`, `5°19.2'W` or `5°19'12"W`, or with degrees, minutes and side in cells of their own.
- A first row where the ship already is adds nothing to sail. If there is no `voyage.start`, the
  first latitude and longitude are the start.
- An ECDIS route sheet, such as JRC's, gives the places, `Name`, `Speed[kn]`, and `RL` or `GC`.
- RTZ or RTZP gives the waypoints and their names, each leg's `geometryType`, its `speedMax` as the
  `speed_limit`, and the speeds of the first schedule.
- GPX gives the route or the track, or else the loose waypoints. If there are several, `sheet` names
  one.
- An AIS track, or any places with a column of dates such as `BaseDateTime` or `timestamp`, gives
  the places in order of time. `waypoints` leaves out reports with no place, lone ones that would
  take over 60 kn to reach, and those within 100 m of the last one kept. The run's approximations
  count them. A file with several ships is refused.
"""

import copy
import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key, Problem
from ....components.contract.units import convert, quantity
from ...reading.data_files import DataFiles
from ...reading.document import Document, Place
from ...reading.fields import under, validate
from ...reading.size_limits import MOST_ROUTE_ROWS, MOST_TRACK_ROWS
from ...reading.tables.dates import is_clock, read_clocks
from ...reading.tables.file_keys import DatedFile
from ...reading.tables.headings import called, plain
from ...reading.tables.numbers import is_missing
from ...reading.tables.positions import POSITION_HEADINGS, on_globe, read_ways
from ...reading.tables.record import TableRecord
from ...reading.tables.table import Table
from ...reading.tables.tracks import as_track
from .schema import ORDERS, WEATHERVANE

_LEGS = "voyage", "legs"
_SWITCH, _COUNT, _TEXT = "switch", "count", "text"
_WEATHER = {
    "wind_speed": "m/s", "wind_from": "deg", "wind_to": "deg",
    "waves_from": "deg", "waves_to": "deg", "swell_from": "deg", "swell_to": "deg",
    "current_speed": "m/s", "current_from": "deg", "current_to": "deg",
}  # fmt: skip
_PLAIN = {
    "distance": "m", "course": "deg", "speed": "m/s", "water_speed": "m/s", "speed_limit": "m/s",
    "shaft_speed": "rad/s", "shaft_power": "W",
    "duration": "s", "arrive_at": "s", "in_port": _SWITCH, "shore_power": _SWITCH,
    "river_current": "m/s", "locks": _COUNT, "lock_time": "s", "wake_fraction": "1",
    "thrust_deduction": "1", "margin": "1", "towing_force": "N", "heat": "W", "cargo": "kg",
    "depth": "m", "loading": _TEXT, "eu": _TEXT, "share": "1", "on_station": _SWITCH,
}  # fmt: skip
_COLUMNS: dict[str, tuple[tuple[str, ...], str]] = {
    **{name: ((name,), unit) for name, unit in _PLAIN.items()},
    **{name: (tuple(name.split("_")), unit) for name, unit in _WEATHER.items()},
    **dict.fromkeys(("significant_height", "hs"), (("waves", "significant_height"), "m")),
    **dict.fromkeys(("peak_period", "tp"), (("waves", "peak_period"), "s")),
    "swell_height": (("swell", "significant_height"), "m"),
    "swell_period": (("swell", "peak_period"), "s"),
    "ordered_fuel": (("fuel",), _TEXT),
    "canal_width": (("canal", "width"), "m"),
    "canal_bottom_width": (("canal", "bottom_width"), "m"),
}
"""By heading: the key within a leg, and the unit or the kind of its cells."""
_NAMES = ("name", "leg", "leg name", "waypoint")
_AT_SEA_ONLY = ("distance", "speed", "water_speed", "towing_force", "locks", *ORDERS)
_SWITCHES = dict.fromkeys(("true", "yes", "y", "x", "1", "ja"), True)
_SWITCHES |= dict.fromkeys(("false", "no", "n", "0", "nei", "nein"), False)


@dataclass
class RouteFiles:
    """Writes the tables out in `document`. `records` tell what was read of them, by key."""

    document: Document
    records: dict[Key, TableRecord] = field(default_factory=dict)

    def written_out(self) -> Document:
        voyage = self.document.data.get("voyage")
        if isinstance(voyage, dict) and isinstance(legs := voyage.get("legs"), dict):
            if isinstance(legs.get("file"), str):
                self._write_legs(legs)
            problems: list[Problem] = []
            for name, leg in self.document.data["voyage"]["legs"].items():
                if isinstance(leg, dict) and isinstance(given := leg.get("waypoints"), dict):
                    try:
                        self._write_waypoints(name, given)
                    except InputError as error:
                        problems += error.problems
            if problems:
                raise InputError.of(problems)
        return self.document

    def _table(self, key: Key, given: dict[str, Any], wanted: Iterable[str], like: str) -> Table:
        with under(*key):
            keys = validate(DatedFile, given)
            of_waypoints = key != _LEGS
            file = DataFiles(self.document).read(key, keys.file)
            most = MOST_TRACK_ROWS if of_waypoints else MOST_ROUTE_ROWS
            table = Table(file, [*wanted], keys, like, most)
            if on_globe(table):
                as_track(table, keys, thin=of_waypoints)
            if len(table) > MOST_ROUTE_ROWS:
                cause = f"a route may have {MOST_ROUTE_ROWS:,} waypoints, and here are more"
                raise table.error(cause, "keep the points that give its shape", MOST_ROUTE_ROWS)
        self.records[key] = table.record
        for line, text in table.notes:
            if line > table.header_line and re.match(r"#\d", text):
                raise InputError(
                    "this row starts with #, as a comment does, but may be part of the route",
                    "remove the #, or put a space after it to leave the row out",
                    place=f"{table.source}:{line}",
                )
        return table

    def _write_legs(self, given: dict[str, Any]) -> None:
        if any(isinstance(value, dict) for value in given.values()):
            raise InputError(
                "names a file beside its legs", "give one or the other, as a whole", _LEGS
            )
        columns = _COLUMNS | self._load_columns()
        like = "name, distance [nmi], speed [kn]"
        table = self._table(_LEGS, given, [*columns, *POSITION_HEADINGS], like)
        if table.has("on_station"):  # In any other table it is a logged heading, and no order.
            columns["heading"] = ("heading",), "deg"
        ways = read_ways(table) if table.first_of(*POSITION_HEADINGS) else [[]] * len(table)
        # Where every row has its place, a plan's distances and courses only follow from those.
        derived = ("distance", "course") if all(ways) else ()
        legs = _read_legs(table, {k: v for k, v in columns.items() if k not in derived})
        _check_spelling(table, [*columns, *_NAMES, *POSITION_HEADINGS])
        places = [way[-1] if way else {} for way in ways]
        rows = list(range(len(table)))
        if places[0] and self._is_start(places[0], None, table):
            if legs[0].keys() - {"in_port"} and not legs[0].get("in_port"):
                raise table.error(
                    "this row is where the voyage starts, so no leg leads to it",
                    "leave it only its place; give each leg's figures in the row where it ends",
                    row=0,
                )
            rows = rows[0 if legs[0].get("in_port") else 1 :]
        data, lines = {}, dict[Key, Place]({(): _place(table)})
        for row, name in zip(rows, _leg_names(table, rows, any(places)), strict=True):
            stays = legs[row].get("in_port") and (row == 0 or places[row] == places[row - 1])
            way = {"waypoints": ways[row]} if places[row] and not stays else {}
            data[name] = way | legs[row]
            lines[(name,)] = _place(table, row)
        self.document = self.document.with_part(_LEGS, Document(data, lines))

    def _write_waypoints(self, name: str, given: dict[str, Any]) -> None:
        key = (*_LEGS, name, "waypoints")
        table = self._table(key, given, POSITION_HEADINGS, "latitude, longitude")
        ways = read_ways(table)
        if [] in ways:
            raise table.error("this row gives no place", "fill it in", ways.index([]))
        rows = range(self._is_start(ways[0][0], name, table), len(table))
        moved = [row for row in rows if not (row and _same_place(ways[row][-1], ways[row - 1][-1]))]
        if not (points := [(row, place) for row in moved for place in ways[row]]):
            raise table.error("its places lead nowhere", "give at least two that differ")
        lines: dict[Key, Place] = {(k,): _place(table, row) for k, (row, _) in enumerate(points)}
        part = Document([place for _, place in points], lines | {(): _place(table)})
        self.document = self.document.with_part(key, part)

    def _is_start(self, place: dict[str, str], leg: str | None, table: Table) -> bool:
        """Whether the ship is there as the leg begins. The first latitude may set the start."""
        voyage = self.document.data["voyage"]
        here = voyage.get("start")
        for name, before in voyage["legs"].items() if leg else ():
            if name == leg:
                break
            if isinstance(before, dict) and not before.get("in_port"):
                waypoints = before.get("waypoints")
                here = waypoints[-1] if waypoints and isinstance(waypoints, list) else "elsewhere"
        if not here and "latitude" in place:
            start = Document(place, {(): _place(table, 0)})
            self.document = self.document.with_part(("voyage", "start"), start)
            return True
        return _same_place(place, here or {"north": 0, "east": 0})

    def _load_columns(self) -> dict[str, tuple[tuple[str, ...], str]]:
        ship = self.document.data.get("ship")
        loads = ship.get("loads") if isinstance(ship, dict) else None
        return {
            heading: (("loads", name), "W")
            for name in (loads if isinstance(loads, dict) else ())
            for heading in (name, f"{name} load", f"load {name}", f"loads.{name}")
            if heading not in _COLUMNS
        }


def _check_spelling(table: Table, known: list[str]) -> None:
    """Refuse a heading that is nearly a known one."""
    used = {h.position for name in known for h in called(name, table.headings)} | table.record.read
    by_letters = {plain(name): name for name in known}
    for name in (heading.name for heading in table.headings if heading.position not in used):
        if match := re.fullmatch(r"(wind|wave|swell|current)s?dir(ection)?", plain(name)):
            kind = match[1].replace("wave", "waves")
            cause = f"'{name}' does not say whether it is from or to"
            raise table.error(cause, f"head it {kind}_from or {kind}_to")
        for near in difflib.get_close_matches(plain(name), by_letters, n=1, cutoff=0.85):
            if not table.has(by_letters[near]):
                remedy = f"did you mean '{by_letters[near]}'? If not, rename it"
                raise table.error(f"unknown column '{name}'", remedy)


def _place(table: Table, row: int | None = None) -> Place:
    return Place(table.source, Path(), table.line(row))


def _read_legs(
    table: Table, columns: dict[str, tuple[tuple[str, ...], str]]
) -> list[dict[str, Any]]:
    """An empty cell leaves its key out, and so does a zero that says that there is none."""
    legs: list[dict[str, Any]] = [{} for _ in range(len(table))]
    taken: dict[tuple[str, ...], str] = {}
    for name, (key, unit) in columns.items():
        if not table.has(name):
            continue
        if taken.setdefault(key, name) != name:
            raise table.error(f"'{name}' and '{taken[key]}' are the same", "remove one column")
        for leg, value in zip(legs, _cells(table, name, unit), strict=True):
            if value is not None:
                (leg.setdefault(key[0], {}) if key[1:] else leg)[key[-1]] = value
    for leg in legs:
        unneeded = _AT_SEA_ONLY if leg.get("in_port") else ("in_port", "shore_power", "lock_time")
        for name in (
            *unneeded,
            *(("distance", "speed") if leg.get("on_station") else ("on_station",)),
        ):
            if str(leg.get(name)).split()[0] in ("0", "False"):
                del leg[name]
    return legs


def _cells(table: Table, name: str, unit: str) -> list[Any]:
    heading, texts = table.heading(name), table.texts(name)
    if unit == _TEXT:
        return [text or None for text in texts]
    if unit == _SWITCH:
        for row, text in enumerate(texts):
            if text.lower() not in _SWITCHES and not is_missing(text):
                cause = f"under '{heading.name}', '{text[:40]}' is neither true nor false"
                raise table.error(cause, "write true or false, or yes or no", row)
        return [_SWITCHES.get(text.lower()) for text in texts]
    if unit == "s" and any(map(is_clock, texts)):
        texts = ["" if is_missing(text) else text for text in texts]
        with table.reading(heading):
            seconds = read_clocks([text or "0:00" for text in texts], heading.unit)
        return [f"{s:.15g} s" if text else None for s, text in zip(seconds, texts, strict=True)]
    if name == "heading" and WEATHERVANE in (words := [text.lower() for text in texts]):
        (rest := copy.copy(table)).keep_rows([k for k, x in enumerate(words) if x != WEATHERVANE])
        angles = iter(_cells(rest, name, unit) if len(rest) else ())
        return [word if word == WEATHERVANE else next(angles) for word in words]
    column = table.column(name, "1" if unit == _COUNT else unit, gaps=True)
    if unit == _COUNT:
        return [None if isnan(x) else int(x) if x % 1 == 0 else x for x in column.values.tolist()]
    written = convert(column.values, unit, column.unit).tolist()
    return [None if isnan(x) else f"{x:.14g} {column.unit}".removesuffix(" 1") for x in written]


def _leg_names(table: Table, rows: list[int], of_places: bool) -> list[str]:
    """A route may pass one place twice, so its name is numbered then."""
    heading = table.first_of(*_NAMES)
    texts = table.texts(heading) if heading else [""] * len(table)
    names: dict[str, int] = {}
    for row in rows:
        name = unicodedata.normalize("NFC", texts[row]).replace("->", "→")
        name = re.sub(r"\.(?!\S)", "", name).replace(".", "_") or f"leg {len(names) + 1}"
        if of_places and name in names:
            name = f"{name} ({len(names) + 1})"
        if names.setdefault(name, row) != row:
            cause = f"'{name}' is already given on line {table.line(names[name])}"
            raise table.error(cause, "give each leg its own name", row)
    return list(names)


def _same_place(place: dict[str, str], other: Any) -> bool:
    """Within a metre."""
    unit, metre = ("deg", 1e-5) if "latitude" in place else ("m", 1.0)
    try:
        return all(abs(quantity(place[k], unit) - quantity(other[k], unit)) < metre for k in place)
    except (InputError, KeyError, TypeError):
        return False
