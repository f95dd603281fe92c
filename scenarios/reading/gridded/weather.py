"""A scenario's gridded weather: from its files, or from what a result holds of them.

The latter is a part of the result's format, so every later release must open it: a NumPy `.npz`
file with a JSON `head`, and for each kind its `times`, `cells` and `values`.
"""

import io
import json
from collections.abc import Collection
from dataclasses import astuple, dataclass
from tokenize import TokenError
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from ....components.contract import InputError
from ....components.environment.weather_field import SEA_KINDS
from ..data_files import NETCDF, DataFiles
from ..fields import under
from ..tables.hindcast import HindcastKeys
from ..tables.history import USUAL_GAP
from ..tables.record import TableRecord
from ..tables.timeline import Calendar, Timeline
from ..usage import watch_tables
from .corridor import Corridor
from .kinds import Finder
from .mesh import FINEST, Mesh
from .netcdf import BAD_ZIP, Archive, is_netcdf

KEY = "weather", "hindcast"
_HEAD = "keelsim_grid"
_GRIB = ".grib", ".grb", ".grib2", ".grb2"


@dataclass(eq=False)
class GriddedWeather:
    source: str
    """For errors."""
    corridors: dict[str, Corridor]
    start: float
    """The run's, in seconds since 1970."""
    holds_after_end: bool
    max_gap: float | None

    def longest_step(self, corridor: Corridor) -> float:
        usual = float(np.median(np.diff(corridor.times))) if len(corridor.times) > 1 else 0.0
        return self.max_gap or max(USUAL_GAP, 1.5 * usual)


@dataclass(frozen=True)
class Gridded:
    """Stands for a figure of the weather that a voyage will take from a grid."""

    weather: GriddedWeather
    kind: str
    figure: str


def is_gridded(files: DataFiles, written: str) -> bool:
    if written.lower().endswith(_GRIB):
        raise InputError("keelsim does not read GRIB", "download it in the format NetCDF")
    if (stored := files.stored(KEY, written)) is not None:
        return written.lower().endswith(NETCDF) or f"{_HEAD}.npy".encode() in stored[:100]
    return is_netcdf(files.path(KEY, written))


def open_weather(
    files: DataFiles, keys: HindcastKeys, given: Collection[str], calendar: Calendar
) -> GriddedWeather:
    """Only the files' headers are read here. `given` are the kinds that are not wanted."""
    for name in sorted(keys.model_fields_set & {"sheet", "decimal_mark", "date_order"}):
        raise InputError("belongs to a table, and this is NetCDF", "remove it", (name,))
    if (stored := files.stored(KEY, keys.file)) is not None:
        source, (corridors, told) = keys.file, _opened(keys.file, stored)
        corridors = {kind: x for kind, x in corridors.items() if kind not in given}
    else:
        with under("file"):
            archive = Archive(path := files.path(KEY, keys.file), keys.time_column)
        finder, source = Finder(archive, keys), str(path)
        sources = finder.sources(given)
        corridors = {own.kind: Corridor.empty(own) for own in sources}
        read = sorted({x.name for own in sources for x in own.variables.values()})
        told = {"variables": list(archive.files), "read": read, "notices": finder.notices}
    if not corridors:
        raise InputError(
            f"{source} gives no weather that the scenario lacks; it has "
            + (", ".join(told["variables"][:12]) or "no grids"),
            "name its variables, as with `wind_east` and `wind_north`, or remove the hindcast",
        )
    first = max(float(corridor.times[0]) for corridor in corridors.values())
    start = calendar.zero(Timeline(np.array([first]), True, slice(None)), source)
    file = files.read_in_part(KEY, keys.file, source, lambda: _packed(corridors, told))
    names = dict(enumerate(told["variables"]))
    read_ones = {k for k, name in names.items() if name in told["read"]}
    record = TableRecord(file.name, file.name, columns=names, read=read_ones)
    record.notices += told["notices"]
    watch_tables(record)
    return GriddedWeather(source, corridors, start, keys.after_end == "hold", keys.max_gap)


def _packed(corridors: dict[str, Corridor], told: dict[str, list[str]]) -> bytes:
    head = {
        "version": 1,
        "told": told,
        "meshes": {k: astuple(x.mesh) for k, x in corridors.items()},
    }
    arrays: dict[str, Any] = {_HEAD: np.frombuffer(json.dumps(head).encode(), np.uint8)}
    for kind, own in corridors.items():
        arrays[f"{kind}_times"], arrays[f"{kind}_cells"] = own.held_times, own.cells
        arrays[f"{kind}_values"] = own.values
    np.savez_compressed(stream := io.BytesIO(), **arrays)
    return stream.getvalue()


class _Head(BaseModel):
    model_config = ConfigDict(defer_build=True, allow_inf_nan=False)

    version: Literal[1]
    told: dict[str, list[str]]
    meshes: dict[
        Literal["wind", "waves", "swell", "current"], tuple[float, float, float, float, int, int]
    ]


def _is_whole(own: Corridor) -> bool:
    mesh, (times, cells, values) = own.mesh, (own.times, own.cells, own.values)
    steps = mesh.row_step, mesh.column_step
    return bool(
        [x.dtype.name for x in (times, cells, values)] == ["float64", "int64", "float16"]
        and values.shape == (*cells.shape, *times.shape, 4 if own.kind in SEA_KINDS else 2)
        and values.size
        and not np.isinf(values).any()
        and (np.abs(times) < 1e10).all()
        and all((np.diff(x) > 0).all() for x in (times, cells))
        and FINEST <= min(steps) <= max(steps) <= 360
        and all(1 < count <= 360 / FINEST for count in (mesh.rows, mesh.columns))
        and max(abs(mesh.south), abs(mesh.west)) <= 360
    )


def _opened(source: str, content: bytes) -> tuple[dict[str, Corridor], dict[str, list[str]]]:
    try:
        with np.load(io.BytesIO(content)) as arrays:
            head = _Head.model_validate_json(bytes(arrays[_HEAD]))
            corridors: dict[str, Corridor] = {}
            for kind, mesh in head.meshes.items():
                parts = ("times", "cells", "values")
                times, cells, values = (np.asarray(arrays[f"{kind}_{k}"]) for k in parts)
                corridors[kind] = Corridor(
                    kind, Mesh(*mesh), times, None, cells, range(len(times)), values
                )
        if all(map(_is_whole, corridors.values())):
            return corridors, {k: head.told[k] for k in ("variables", "read", "notices")}
    except (*BAD_ZIP, KeyError, TypeError, MemoryError, SyntaxError, TokenError):
        pass  # The last two are NumPy's, for an array's header.
    raise InputError(f"the stored weather {source} is damaged", "name your own file")
