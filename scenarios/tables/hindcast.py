"""Wind, waves and current by time, from one file."""

import re
from dataclasses import dataclass
from math import pi

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import convert, show
from ...solvers.model import Array
from ..fields import under
from .file_keys import TimedFile
from .headings import Heading
from .table import Table
from .timeline import Timeline, timeline

USUAL_GAP = 3 * 3600.0
SIZES = {
    "wind_speed": ("m/s", 120.0, ("wind_speed", "wind_speed_10m")),
    "significant_height": ("m", 35.0, ("significant_height", "hs", "hm0", "swh")),
    "peak_period": ("s", 50.0, ("peak_period", "tp", "pp1d")),
    "current_speed": ("m/s", 15.0, ("current_speed",)),
}
"""Each one's unit, the most that nature gives, and the headings that need no naming."""
_UNDECLARED = {
    "wind": ("wind_direction", "wind_direction_10m", "wind_dir"),
    "waves": ("wave_direction", "thq", "mwd", "wave_dir"),
    "current": ("current_direction", "current_dir"),
}
"""Headings of directions, which serve only if the file says elsewhere whether from or to."""
KINDS = {
    "wind": ("wind_speed", "wind_from"),
    "waves": ("significant_height", "peak_period", "waves_from"),
    "current": ("current_speed", "current_to"),
}
_FILL_VALUES = (-32768, -32767, -9999, -999.9, -999, -99.9, 999, 999.9, 9999, 99999)
OPPOSITE = {"from": "to", "to": "from"}


class HindcastKeys(TimedFile):
    """The file, and the heading of each column that is not found by itself."""

    wind_speed: str | None = None
    wind_from: str | None = None
    wind_to: str | None = None
    significant_height: str | None = None
    peak_period: str | None = None
    waves_from: str | None = None
    waves_to: str | None = None
    current_speed: str | None = None
    current_from: str | None = None
    current_to: str | None = None


@dataclass(frozen=True)
class Hindcast:
    source: str
    times: Timeline
    columns: dict[str, Array]
    """In SI, under the names in `KINDS`, with NaN for a missing value. Directions are 0 to 2π."""
    headings: dict[str, str]
    """What the file calls each."""
    max_gap: float
    """The longest time between two values that may be bridged."""


def read_hindcast(source: str, content: bytes, keys: HindcastKeys) -> Hindcast:
    named = [getattr(keys, name, None) for name in (*SIZES, "wind_from", "waves_from")]
    wanted = [*filter(None, named), *(name for _, _, names in SIZES.values() for name in names)]
    like = "time, wind_speed [m/s], wind_from [deg], hs [m], tp [s], waves_from [deg]"
    table = Table(source, content, wanted, keys.sheet, like)
    times = timeline(table, keys.time_column, keys.date_order)
    columns, headings = {}, {}
    for kind, (*sizes, direction) in KINDS.items():
        found = {name: getattr(keys, name) or table.first_of(*SIZES[name][2]) for name in sizes}
        if not any([*found.values(), *(getattr(keys, f"{kind}_{sense}") for sense in OPPOSITE)]):
            continue
        for name, heading in found.items():
            if not heading:
                raise InputError(
                    f"{table.source} gives {kind}, but no column is known to be its {name}",
                    f"name it, with `{name}: HEADING`",
                )
            unit, most, _ = SIZES[name]
            headings[name] = table.heading(heading).name
            columns[name] = _values(table, heading, unit, 0, most)[times.rows]
        sense, heading = _direction(table, keys, kind)
        turn = 0 if direction.endswith(sense) else pi
        angles = _values(table, heading, "rad", -pi, 2 * pi)[times.rows]
        columns[direction], headings[direction] = (
            (angles + turn) % (2 * pi),
            table.heading(heading).name,
        )
    if "peak_period" in columns:  # Models write zero where there is ice or no sea.
        columns["peak_period"][columns["peak_period"] == 0] = np.nan
    step = float(np.median(np.diff(times.seconds))) if len(table) > 1 else 0.0
    return Hindcast(table.source, times, columns, headings, keys.max_gap or max(USUAL_GAP, step))


def stated_sense(heading: Heading) -> str | None:
    """Whether the file says that a direction is "from" or "to"."""
    words = set(re.split(r"[^a-z]+", f"{heading.name} {heading.meaning}".lower()))
    said = {"to" if word == "towards" else word for word in words} & OPPOSITE.keys()
    return said.pop() if len(said) == 1 else None


def check_sense(sense: str, heading: Heading) -> None:
    if (stated := stated_sense(heading)) and stated == OPPOSITE.get(sense):
        called = heading.name + (f" ({heading.meaning})" if heading.meaning else "")
        raise InputError(
            f"the key says '{sense}', but the column is called '{called}'",
            f"use the key with '{stated}'",
        )


def _direction(table: Table, keys: HindcastKeys, kind: str) -> tuple[str, str]:
    """Whether it is "from" or "to", and its heading."""
    given = {sense: name for sense in OPPOSITE if (name := getattr(keys, f"{kind}_{sense}"))}
    if not given:
        stems = kind, kind.removesuffix("s"), f"{kind.removesuffix('s')} direction"
        own = {sense: table.first_of(*(f"{stem} {sense}" for stem in stems)) for sense in OPPOSITE}
        given = {sense: name for sense, name in own.items() if name}
    if len(given) > 1:
        raise InputError(f"the {kind} has two directions", f"name one: {kind}_from or {kind}_to")
    for sense, name in given.items():
        with under(f"{kind}_{sense}"):
            check_sense(sense, table.heading(name))
        return sense, name
    usual = table.first_of(*_UNDECLARED[kind])
    if usual and (stated := stated_sense(table.heading(usual))):
        return stated, usual
    heading = table.heading(usual).name if usual else "HEADING"
    raise InputError(
        f"{table.source} does not say whether '{heading}' is from or to"
        if usual
        else f"{table.source} gives {kind}, but no column is known to be its direction",
        f"declare it, with `{kind}_from: {heading}` or `{kind}_to: {heading}`",
    )


def _values(table: Table, name: str, unit: str, least: float, most: float) -> Array:
    column = table.column(name, unit, gaps=True, fills=True)
    values, written = column.values, np.round(convert(column.values, unit, column.unit), 6)
    fills = _FILL_VALUES if unit == "rad" else (*_FILL_VALUES, -99, 99, 99.9)
    strange = (values < least - 1e-9) | (values > most + 1e-9)
    # 99 is a real wind in knots, and a fill value in m/s.
    filled = np.isin(written, fills) & (strange | (values >= 99)) | (np.abs(written) > 1e19)
    for row in np.flatnonzero(strange & ~filled)[:1].tolist():
        raise table.error(
            f"under '{column.heading.name}', {show(values[row], unit)} lies outside "
            f"{show(least, unit)} to {show(most, unit)}",
            "check the column's unit; leave a cell empty where its value is missing",
            row,
        )
    return np.where(filled, np.nan, values)
