"""The variables of NetCDF files, read a few cells at a time."""

import lzma
import shutil
import warnings
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from ....components.contract import InputError
from ....components.contract.units import conversion
from ....solvers.graph.model import Array
from ....solvers.stepping.scratch import scratch_folder
from ..data_files import NETCDF, matches
from ..tables.dates import date_text
from ..tables.headings import unit_meant
from ..text import read_bytes
from .mesh import Indices, Mesh

_LATITUDES, _LONGITUDES = ("latitude", "lat"), ("longitude", "lon")
_WIND_HEIGHT, _DEEPEST = 10.0, 15.0
"""In metres: the level of the wind, and the deepest first level that counts as the surface."""
_BLOCK = 2_000_000
"""How many values are in memory at once."""
_COAST, _COAST_CELLS = 0.5, (2, 40)
"""A missing value is taken from the nearest cell within so many degrees, and so many cells."""
BAD_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
)
_BAD_NETCDF = (
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
    TypeError,
    AttributeError,
    MemoryError,
)
"""What netCDF4 and xarray raise for a damaged file, or for an attribute of the wrong kind."""
_FAR_APART = 64
"""In columns: beyond such a gap, as across a file's edge, it pays to read in two parts."""


def is_netcdf(path: Path) -> bool:
    """Or a zip file of them, as the Climate Data Store delivers wind and waves together."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with _unpacking(path) as archive:
            return any(_members(archive))
    return path.suffix.lower() in NETCDF


@contextmanager
def _unpacking(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except BAD_ZIP as error:
        remedy = "download it again; or unpack it yourself, and name its files like folder/*.nc"
        raise InputError(f"cannot unpack {path}: {error}", remedy) from None


def _members(archive: zipfile.ZipFile) -> list[str]:
    names = (name for name in archive.namelist() if not Path(name).name.startswith("._"))
    return [name for name in names if name.lower().endswith(NETCDF)]


@dataclass(frozen=True)
class _File:
    path: Path
    shown: str

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """Closing it frees what the library has cached, so it is opened for each reading."""
        try:
            with warnings.catch_warnings():  # Its wheels warn of numpy's size, which is harmless.
                warnings.simplefilter("ignore", RuntimeWarning)
                import netCDF4  # noqa: F401
            import xarray
        except ImportError:
            raise InputError(
                "reading NetCDF needs xarray and netCDF4, which are not both installed",
                'install the extra `netcdf`: in keelsim\'s folder, pip install ".[netcdf]"',
            ) from None
        try:
            options: Any = {"engine": "netcdf4", "cache": False, "decode_timedelta": False}
            with (
                warnings.catch_warnings(action="ignore"),  # What we take from it is checked.
                xarray.open_dataset(self.path, **options) as dataset,
            ):
                yield dataset
        except InputError as error:
            cause, remedy = error.problems[0].cause, error.problems[0].remedy
            raise InputError(f"{self.shown}: {cause}", remedy) from None
        except _BAD_NETCDF as error:
            reason = getattr(error, "strerror", None) or str(error).split(". ")[0]
            raise InputError(
                f"cannot read {self.shown} as NetCDF: {reason}",
                "download it again, in the format NetCDF and not GRIB; if you wrote it, check its "
                "attributes",
            ) from None


class Archive:
    """The files that one name stands for: itself, its matches for `*`, or a zip file's members."""

    def __init__(self, path: Path, time_name: str | None) -> None:
        self.time_name = time_name
        paths = [path] if path.is_file() else matches(path)
        if not paths:
            read_bytes(path)  # It raises, and says where else the file may be.
        self.files: dict[str, list[_File]] = {}
        """By variable, those that hold it."""
        self.standard_names: dict[str, str] = {}
        for file in (file for path in paths for file in self._files_in(path)):
            with file.opened() as dataset:
                _check_whole(file.path, dataset)
                for name, variable in dataset.data_vars.items():
                    if variable.ndim > 1:
                        self.files.setdefault(name, []).append(file)
                        self.standard_names[name] = str(variable.attrs.get("standard_name", ""))

    def _files_in(self, path: Path) -> Iterator[_File]:
        with path.open("rb") as stream:
            zipped = stream.read(4) == b"PK\x03\x04"
        if not zipped:
            yield _File(path, str(path))
            return
        folder = scratch_folder()
        weakref.finalize(self, folder.cleanup)
        with _unpacking(path) as archive:
            for number, name in enumerate(_members(archive)):
                copy = Path(folder.name, f"{number}.nc")
                with archive.open(name) as source, copy.open("wb") as target:
                    shutil.copyfileobj(source, target)
                yield _File(copy, f"{path}/{name}")

    def first_of(self, *names: str) -> str | None:
        """The first variable with one of these as its name, in any case, or its standard name."""
        known = {x: k for k, x in reversed(self.standard_names.items())}
        known |= {name.lower(): name for name in self.files}
        return next((known[name.lower()] for name in names if name.lower() in known), None)


def _check_whole(path: Path, dataset: Any) -> None:
    """The library reads zeros for what a file of the classic format lacks."""
    with path.open("rb") as stream:
        is_classic = stream.read(3) == b"CDF"
    needed = (
        sum(x.size * x.encoding["dtype"].itemsize for x in dataset.variables.values())
        if is_classic
        else 0
    )
    if path.stat().st_size < needed:
        raise InputError(
            f"it is cut short, as its values take {needed:,} bytes", "download it again"
        )


class _Part:
    """One variable in one file."""

    def __init__(self, file: _File, name: str, unit: str, time_name: str | None) -> None:
        self._file, self._name = file, name
        with file.opened() as dataset:
            variable = dataset[name]
            times = (time_name,) if time_name else ("valid_time", "time")
            time, north, east = (_axis(dataset, name, k) for k in (times, _LATITUDES, _LONGITUDES))
            self._axes = time.dims[0], north.dims[0], east.dims[0]
            if len({*self._axes}) < 3:
                raise InputError(f"'{name}' is a list of places, and no grid", "download an area")
            if variable.dtype.kind not in "fiu" or not variable.size:
                raise InputError(f"'{name}' holds no numbers", "download it again")
            if time.dtype.kind != "M" or np.isnat(time.values).any():
                raise InputError(
                    f"its '{time.name}' holds no dates of the usual calendar",
                    "give it units like 'hours since 1970-01-01'",
                )
            self.times = time.values.astype("datetime64[ms]").astype(np.int64) / 1e3
            places = (np.asarray(axis.values, float) for axis in (north, east))
            self.mesh, self._rows, self._columns = Mesh.of(*places)
            others = (k for k in variable.dims if k not in self._axes)
            self._levels = {k: _level(variable, k) for k in others}
            self.meaning = str(variable.attrs.get("standard_name", ""))
            self._factor = _factor(variable, unit)
            self._chunk = variable.encoding.get("preferred_chunks", {}).get(self._axes[0], 1)

    def read(self, cells: Indices, steps: Indices) -> Array:
        """Return the values by time and cell. One on land is that of the nearest sea, or NaN."""
        mesh, found = self.mesh, np.empty((len(steps), len(cells)), np.float32)
        rows, columns = np.divmod(cells, mesh.columns)
        reach = ceil(np.clip(_COAST / max(mesh.row_step, mesh.column_step) - 1e-3, *_COAST_CELLS))
        around = [(i, j) for i in range(-reach, reach + 1) for j in range(-reach, reach + 1)]
        around = sorted((x for x in around if np.hypot(*x) <= reach), key=lambda x: np.hypot(*x))
        near = np.divmod([mesh.cell(rows + i, columns + j) for i, j in around], mesh.columns)
        rows, columns = self._rows[near[0]], self._columns[near[1]]
        band, used = slice(rows.min(), rows.max() + 1), np.unique(columns)
        runs = np.split(used, np.flatnonzero(np.diff(used) > _FAR_APART) + 1)
        held = np.concatenate([np.arange(run[0], run[-1] + 1) for run in runs])
        at = (rows - band.start) * len(held) + np.searchsorted(held, columns)
        count = max(_BLOCK // ((band.stop - band.start) * len(held)), 1)
        if self._chunk <= 4 * count:  # Whole chunks, so that none is unpacked twice.
            count = max(count // self._chunk, 1) * self._chunk
        with self._file.opened() as dataset:
            variable = dataset[self._name].variable.isel(self._levels)
            for block in np.unique(steps // count):
                own = np.flatnonzero(steps // count == block)
                times = slice(steps[own].min(), steps[own].max() + 1)
                parts = [self._box(variable, times, band, slice(x[0], x[-1] + 1)) for x in runs]
                box = np.concatenate(parts, axis=2)[steps[own] - times.start]
                found[own] = _nearest(box.reshape(len(own), -1), at)
            return np.asarray(found * np.float32(self._factor))

    def _box(self, variable: Any, *slices: slice) -> Any:
        """Older ERA5 files hold each time under one of two versions, `expver`."""
        box = variable.isel(dict(zip(self._axes, slices, strict=True))).load()
        values = box.transpose(..., *self._axes).values.astype(np.float32)
        return np.fmax.reduce(values) if values.ndim > 3 else values


def _nearest(box: Any, at: Indices) -> Any:
    """`at` gives for each cell its own place in the box, then its neighbours', nearest first."""
    values = box[:, at[0]]
    for others in at[1:]:
        if not (lacking := np.flatnonzero(np.isnan(values).any(0))).size:
            break
        own = values[:, lacking]
        values[:, lacking] = np.where(np.isnan(own), box[:, others[lacking]], own)
    return values


def _axis(dataset: Any, variable: str, names: Sequence[str]) -> Any:
    dims = dataset[variable].dims
    own = [k for k, x in dataset.variables.items() if x.ndim == 1 and x.dims[0] in dims]
    known = {str(dataset[k].attrs.get("standard_name")): k for k in own}
    known |= {k.lower(): k for k in own}
    for name in (name.lower() for name in names if name.lower() in known):
        return dataset[known[name]]
    raise InputError(
        f"'{variable}' has no axis of {names[-1 if 'time' in names else 0]}, but {', '.join(dims)}",
        "give it on a regular grid of time, latitude and longitude",
    )


def _level(variable: Any, axis: str) -> int | slice:
    values = np.asarray(variable[axis].values)
    if axis == "expver":
        return slice(None)
    if axis.lower().startswith(("depth", "elevation")) and np.abs(values).min() <= _DEEPEST:
        return int(np.abs(values).argmin())
    if axis.lower().startswith("height") and _WIND_HEIGHT in values:
        return int(np.abs(values - _WIND_HEIGHT).argmin())
    if len(values) == 1 and "level" not in axis and not axis.lower().startswith("depth"):
        return 0
    raise InputError(
        f"'{variable.name}' also runs along '{axis}', and has no one value for the surface there",
        "keep one member of it: the wind at 10 m, or the current at the surface",
    )


def _factor(variable: Any, unit: str) -> float:
    if not (written := str(variable.attrs.get("units", "")).strip()):
        raise InputError(f"'{variable.name}' states no unit", "give it the attribute `units`")
    try:
        return conversion(unit_meant(written, unit), unit)[0]
    except InputError:
        raise InputError(
            f"'{variable.name}' is in '{written}', which is no unit like {unit}",
            "name another variable, or correct its attribute `units`",
        ) from None


class Variable:
    """One variable, over all the files that hold it, as where each has one month."""

    def __init__(self, archive: Archive, name: str, unit: str) -> None:
        self.name, self._archive = name, archive
        self._parts = [_Part(file, name, unit, archive.time_name) for file in archive.files[name]]
        self.mesh, self.meaning = self._parts[0].mesh, self._parts[0].meaning
        if any(part.mesh != self.mesh for part in self._parts):
            raise InputError(f"'{name}' is in files with different grids", "name those of one area")
        times = np.concatenate([part.times for part in self._parts])
        self._order = np.argsort(times, kind="stable")
        self.times: Array = times[self._order]
        for twice in self.times[1:][np.diff(self.times) == 0][:1].tolist():
            raise InputError(
                f"'{name}' is given twice for {date_text(twice)}",
                "let the files' times not overlap",
            )

    @cached_property
    def _ends(self) -> Indices:
        return np.cumsum([0, *(len(part.times) for part in self._parts)])

    def read(self, cells: Indices, steps: range) -> Array:
        """Return it in SI, by time and cell."""
        found, wanted = np.empty((len(steps), len(cells)), np.float32), self._order[steps]
        for part, first, last in zip(self._parts, self._ends, self._ends[1:], strict=False):
            if (own := (wanted >= first) & (wanted < last)).any():
                found[own] = part.read(cells, wanted[own] - first)
        return np.asarray(found)
