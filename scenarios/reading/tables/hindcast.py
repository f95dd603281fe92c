"""Wind, waves and current by time, from one file.

These makers' files need only `file`, as their units, directions, time zones and gap marks are
known:

- NORA3, as metocean-api writes it, has `wind_speed_10m`, `wind_direction_10m`, `hs`, `tp` and `thq`
  (to).
- ERA5 has `u10`, `v10`, `swh`, `pp1d` or `mwp`, and `mwd` (from).
- Open-Meteo, with its first two lines, has `wind_speed_10m`, `wind_direction_10m`, `wave_height`,
  `wave_peak_period` or `wave_period`, `wave_direction` (from), `ocean_current_velocity` and
  `ocean_current_direction` (to).
- NDBC's buoys have `WSPD`, `WDIR`, `WVHT`, `DPD` and `MWD` (from).
- Copernicus Marine has `VHM0`, `VTPK` or `VTM10`, `VMDR` (from), `uo` and `vo`.

A missing row, an empty cell, `NaN`, `MM`, a fill value such as −999 or 9999, and a peak period of
zero are gaps. Up to `max_gap` between two values is bridged by a straight line, angles the short
way round, and the run's notices say so. By default that is 3 h, or the file's usual step if it is
longer. A longer gap within the run is refused with its dates, and one outside it does no harm. Any
other impossible value is refused. With no `start_date`, the run begins once every column has a
value.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from math import pi
from typing import Annotated

import numpy as np

from ....components.contract import InputError
from ....components.contract.units import convert, show
from ....solvers.graph.model import Array
from ..data_files import DataFile
from ..fields import number, under
from . import makers
from .file_keys import TimedFile
from .headings import Heading
from .history import USUAL_GAP
from .table import Table
from .timeline import Timeline, timeline

SIZES = {
    "wind_speed": ("m/s", 120.0, ("wind_speed", "wind_speed_10m")),
    "significant_height": (
        "m", 35.0,
        ("significant_height", "hs", "hm0", "swh", "sea_surface_wave_significant_height"),
    ),
    "peak_period": ("s", 50.0, ("peak_period", "tp", "pp1d")),
    "current_speed": ("m/s", 15.0, ("current_speed", "sea_water_speed")),
}  # fmt: skip
"""Each one's unit, the most that nature gives, and the headings that need no naming."""
COMPONENTS = {
    "wind": (
        ("wind_east", "u10", "10u", "eastward_wind"),
        ("wind_north", "v10", "10v", "northward_wind"),
    ),
    "current": (
        ("current_east", "uo", "eastward_sea_water_velocity"),
        ("current_north", "vo", "northward_sea_water_velocity"),
    ),
}
"""Headings of the velocity towards the east and the north; the first is also its key."""
_UNDECLARED = {
    "wind": ("wind_direction", "wind_direction_10m", "wind_dir", "wind_from_direction"),
    "waves": ("wave_direction", "thq", "mwd", "wave_dir", "sea_surface_wave_from_direction"),
    "current": ("current_direction", "current_dir", "sea_water_velocity_to_direction"),
}
"""Headings of directions, which serve only if the file says elsewhere whether from or to."""
KINDS = {
    "wind": ("wind_speed", "wind_from"),
    "waves": ("significant_height", "peak_period", "waves_from"),
    "current": ("current_speed", "current_to"),
}
PEAK_OVER_MEAN = 1.107
"""Tp over the energy period m₋₁/m₀ of a JONSWAP spectrum with γ = 3.3, by integration."""
WIND_SHEAR = 0.11
"""The exponent of the wind's rise with height at sea. Source: Hsu, Meindl and Gilhousen 1994."""
_FILL_VALUES = (-32768, -32767, -9999, -999.9, -999, -99.9, 999, 999.9, 9999, 99999)
OPPOSITE = {"from": "to", "to": "from"}


class HindcastKeys(TimedFile):
    """Past weather from a file. Each key of the weather names a column or a NetCDF variable.

    A column is found by itself under the key's own name or its CF standard name. A heading like
    `wind_direction` is taken only if the file says whether it is from or to. A direction that
    neither the file nor a key declares is refused, and so is a key that contradicts the file.
    """

    wind_speed: str | None = None
    """Also found as `wind_speed_10m`."""
    wind_from: str | None = None
    """The direction from which the wind blows."""
    wind_to: str | None = None
    """The direction towards which it blows."""
    wind_east: str | None = None
    """The wind's velocity towards the east, in the place of speed and direction."""
    wind_north: str | None = None
    """The wind's velocity towards the north."""
    wind_height: Annotated[float | None, number("m", at_least=1, at_most=300)] = None
    """The height of the wind in the file: 10 m, unless a heading like `wind_speed_100m` gives
    another. The wind is brought to 10 m by a power law of 0.11 (Hsu, Meindl and Gilhousen 1994). A
    buoy's file does not state the height of its anemometer, so take it from the station's page.
    """
    significant_height: str | None = None
    """Also found as `hs`, `hm0` or `swh`."""
    peak_period: str | None = None
    """Also found as `tp` or `pp1d`. Where a file has only the mean period, the peak period is
    assumed to be 1.107 times as long, as in a JONSWAP sea with γ = 3.3.
    """
    waves_from: str | None = None
    """The direction from which the waves come."""
    waves_to: str | None = None
    """The direction in which they go."""
    current_speed: str | None = None
    """The speed of the current."""
    current_from: str | None = None
    """The direction from which the current comes."""
    current_to: str | None = None
    """The direction in which it goes."""
    current_east: str | None = None
    """The current's velocity towards the east."""
    current_north: str | None = None
    """The current's velocity towards the north."""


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


def read_hindcast(file: DataFile, keys: HindcastKeys, given: Collection[str] = ()) -> Hindcast:
    """`given` are the names in `KINDS` that the scenario gives itself; those are not read."""
    named = [getattr(keys, name) for name in (*SIZES, "wind_from", "waves_from")]
    wanted = [*filter(None, named), *(name for _, _, names in SIZES.values() for name in names)]
    for east, _ in COMPONENTS.values():
        wanted += [getattr(keys, east[0]) or east[0], *east[1:]]
    like = "time, wind_speed [m/s], wind_from [deg], hs [m], tp [s], waves_from [deg]"
    table = Table(file, [*wanted, *makers.HEADINGS], keys, like)
    times = timeline(table, keys.time_column, keys.date_order)
    found: dict[str, _Quantity] = {}
    for kind in KINDS:
        found |= _read_kind(table, keys, kind, given)
    if "wind_speed" in found:
        found["wind_speed"] = _at_ten_metres(table, found["wind_speed"], keys.wind_height)
    columns = {name: quantity.values[times.rows] for name, quantity in found.items()}
    headings = {name: quantity.heading.name for name, quantity in found.items()}
    if "peak_period" in columns:  # Models write zero where there is ice or no sea.
        columns["peak_period"][columns["peak_period"] == 0] = np.nan
    step = float(np.median(np.diff(times.seconds))) if len(table) > 1 else 0.0
    max_gap = keys.max_gap or max(USUAL_GAP, step)
    # A buoy measures the waves less often than the wind, so its first rows may lack them.
    firsts = [times.seconds[np.argmax(~np.isnan(values))] for values in columns.values()]
    if (wait := max(firsts, default=0.0) - times.seconds[0]) > 0 and wait <= max_gap:
        times = replace(times, wait=float(wait))
    return Hindcast(table.source, times, columns, headings, max_gap)


@dataclass
class _Quantity:
    heading: Heading
    values: Array


def _read_kind(
    table: Table, keys: HindcastKeys, kind: str, given: Collection[str]
) -> dict[str, _Quantity]:
    *sizes, direction = KINDS[kind]
    if all(name in given for name in KINDS[kind]):
        return {}
    found = {name: getattr(keys, name) or table.first_of(*SIZES[name][2]) for name in sizes}
    named = any(getattr(keys, k) for k in (*sizes, f"{kind}_from", f"{kind}_to"))
    components = _component_headings(table, keys, kind)
    if components and (getattr(keys, f"{kind}_east") or getattr(keys, f"{kind}_north")):
        if named:
            raise InputError(f"the {kind} is named twice", "name its components, or its speed")
        found = dict.fromkeys(sizes)
    completes = sizes[0] in given and (
        (kind == "waves" and table.has("mean_period"))
        or _direction(table, keys, kind, needed=False)
    )
    if not (any(found.values()) or named or components or completes):
        return {}
    read: dict[str, _Quantity] = {}
    for name in (name for name in sizes if name not in given):
        read[name] = _size(table, name, found[name], components)
        if np.isnan(read[name].values).all() and not named and name == sizes[0]:
            table.record.notice(f"'{read[name].heading.name}' has no values, so it gives no {kind}")
            return {}
    if direction in given:
        return read
    if components and not (found[sizes[0]] and _direction(table, keys, kind, needed=False)):
        east, north = _components(table, components, SIZES[sizes[0]][1])
        sense, heading, angles = "to", components[0], np.arctan2(east, north)
    else:
        sense, name = _direction(table, keys, kind) or ("", "")
        heading, angles = table.heading(name), _values(table, name, "rad", -pi, 2 * pi)
    turn = 0 if direction.endswith(sense) else pi
    return read | {direction: _Quantity(heading, (angles + turn) % (2 * pi))}


def _size(table: Table, name: str, heading: str | None, components: list[Heading]) -> _Quantity:
    unit, most, _ = SIZES[name]
    if heading:
        return _Quantity(table.heading(heading), _values(table, heading, unit, 0, most))
    if components:
        return _Quantity(components[0], np.hypot(*_components(table, components, most)))
    if name == "peak_period" and table.has("mean_period") and table.heading("mean_period").role:
        mean = table.heading("mean_period")
        table.record.notice(
            f"it has no peak period, which is assumed to be {PEAK_OVER_MEAN} times '{mean.name}', "
            "as in a JONSWAP sea"
        )
        return _Quantity(mean, PEAK_OVER_MEAN * _values(table, mean, unit, 0, most))
    kind = next(kind for kind, names in KINDS.items() if name in names)
    raise InputError(
        f"{table.source} gives {kind}, but no column is known to be its {name}",
        f"name it, with `{name}: HEADING`",
    )


def _component_headings(table: Table, keys: HindcastKeys, kind: str) -> list[Heading]:
    """Those of the velocity to the east and the north, if the file has both."""
    options = COMPONENTS.get(kind, ())
    names = [getattr(keys, usual[0]) or table.first_of(*usual) for usual in options]
    for usual, name in zip(options, names, strict=True):
        if not name and any(getattr(keys, other[0]) for other in options):
            raise InputError(f"the {kind} has one component only", f"add `{usual[0]}: HEADING`")
    return [table.heading(name) for name in names if name and all(names)]


def _components(table: Table, headings: list[Heading], most: float) -> list[Array]:
    return [_values(table, heading, "m/s", -most, most) for heading in headings]


def _at_ten_metres(table: Table, wind: _Quantity, height: float | None) -> _Quantity:
    """From the height that the key or the heading gives, by a power law."""
    name = wind.heading.name
    said = re.search(r"(?<![\d.])([1-9]\d{0,2}(?:\.\d+)?) ?m(?![a-z/])|^u(100)$", name)
    height = height or (float(said[1] or said[2]) if said else None)
    if height is None and wind.heading.gap_mark:
        table.record.notice(
            f"'{name}' is taken as the wind at 10 m; most buoys measure it near 4 m, where it is a "
            "tenth weaker, so give `wind_height`"
        )
    if height in (None, 10):
        return wind
    assert height
    factor = (10 / height) ** WIND_SHEAR
    table.record.notice(
        f"the wind at 10 m is assumed to be {factor:.3f} times '{name}' at {height:g} m, by a "
        f"power law of {WIND_SHEAR}"
    )
    return _Quantity(wind.heading, factor * wind.values)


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


def _direction(
    table: Table, keys: HindcastKeys, kind: str, needed: bool = True
) -> tuple[str, str] | None:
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
    if not needed:
        return None
    heading = table.heading(usual).name if usual else "HEADING"
    raise InputError(
        f"{table.source} does not say whether '{heading}' is from or to"
        if usual
        else f"{table.source} gives {kind}, but no column is known to be its direction",
        f"declare it, with `{kind}_from: {heading}` or `{kind}_to: {heading}`",
    )


def _values(table: Table, name: str | Heading, unit: str, least: float, most: float) -> Array:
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
