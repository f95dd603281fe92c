"""Gridded weather: NetCDF files written from changed data, damaged ones, and a result's extract."""

import json
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from keelsim.scenarios.operations.scenario import Scenario, checked_file, locating
from keelsim.scenarios.operations.voyage.chart import Chart
from keelsim.scenarios.operations.voyage.route import stretches
from keelsim.scenarios.reading.data_files import DataFiles, Packed
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.gridded.weather import Gridded
from keelsim.scenarios.reading.tables.hindcast import HindcastKeys
from weather_grids import xarray  # noqa: F401 -- It loads netCDF4 with no warning.

from fuzz.data import as_data, keys_of, mutate_data, vocabulary
from fuzz.mutation import joined, mutate_bytes, mutate_zip, parts, zipped
from fuzz.oracle import Enough, check_finite

NAMES_FILES = True
_VOYAGE = {
    "start": {"latitude": "50 deg", "longitude": "-0.2 deg"},
    "legs": {"out": {"speed": "8 kn", "distance": "12 nmi", "course": "80 deg"}},
}
_WORDS = ("/", ".nc", "..", "._")
_UNWRITABLE = ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError
"""What changed data raises if no NetCDF file can hold it."""


def _file(fields, time="valid_time", north="latitude", east="longitude", **more):
    """Each variable has its attributes beside `dims`, `dtype` and `values`, which repeat."""
    axes = more | {
        time: {"values": [0, 1, 2, 4], "units": "hours since 2024-01-01", "calendar": "standard"},
        north: {"values": [50.5, 50, 49.5], "standard_name": "latitude"},
        east: {"values": [-0.5, 0, 0.5, 1], "units": "degrees_east"},
    }
    return {name: {"dims": [name], "dtype": "f8"} | axis for name, axis in axes.items()} | {
        name: {"dims": list(axes), "dtype": "f4", "values": values, "units": unit} | dict(*rest)
        for name, (values, unit, *rest) in fields.items()
    }


def _sea(*names):
    parts = ([1.5, 2, "nan"], "m"), ([8, 9], "s"), ([350, 10], "Degree true")
    return dict(zip(names, parts, strict=True))


_PACKED = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 1.0, "_FillValue": -32767}
_WIND = {"u10": ([300, -32767, 500], "m s**-1", _PACKED), "v10": ([-4, 2], "knots")}
_TO = {"standard_name": "sea_water_velocity_to_direction", "missing_value": -999.0}
_EXAMPLES = (
    {"files": [_file(_WIND | _sea("swh", "pp1d", "mwd"))]},
    {"files": [_file(_WIND, "time", expver={"values": [1, 5]})]},
    {"files": [_file(_sea("shww", "mpww", "mdww") | _sea("shts", "mpts", "mdts"))]},
    {
        "files": [
            _file(
                _sea("VHM0_WW", "VTM01_WW", "VMDR_WW")
                | _sea("VHM0_SW1", "VTM01_SW1", "VMDR_SW1")
                | {"VHM0": ([3], "m")}
            )
        ]
    },
    {
        "files": [
            _file(_WIND, "time", "lat", "lon", height={"values": [10, 100]}),
            _file({"uo": ([0.5], "m s-1"), "vo": ([0, 1], "m/s")}, depth={"values": [0.5, 9]}),
        ],
        "keys": {"wind_height": "20 m", "after_end": "hold", "max_gap": "3 h"},
    },
    {
        "files": [_file({"flow": ([0.5], "kn"), "set": ([90, -999], "degree", _TO)}, "step")],
        "keys": {"current_speed": "flow", "current_to": "set", "time_column": "step"},
        "start_date": "2024-01-01 00:30",
    },
)


def _written(variables, path, kind="NETCDF4"):
    import netCDF4

    path.unlink(missing_ok=True)  # The library may still hold a damaged one open.
    with warnings.catch_warnings(action="ignore"), netCDF4.Dataset(path, "w", format=kind) as file:
        for name, own in variables.items():
            for axis in (axis for axis in own["dims"] if axis not in file.dimensions):
                file.createDimension(axis, len(variables.get(axis, {"values": "ab"})["values"]))
            values = np.array(own["values"])
            with suppress(ValueError):
                values = values.astype(float).astype(own["dtype"])
            dtype = str if values.dtype.kind == "U" else values.dtype
            made = file.createVariable(name, dtype, own["dims"], fill_value=own.get("_FillValue"))
            made.set_auto_maskandscale(False)
            made[...] = np.resize(values, made.shape)
            for key in own.keys() - {"dims", "dtype", "values", "_FillValue"}:
                made.setncattr(key, _number(own[key]))
    return path.read_bytes()


def _number(given):
    with suppress(ValueError, TypeError):
        return float(given)
    return given


@cache
def _vocabulary():
    values, sections = vocabulary(_EXAMPLES, [keys_of(HindcastKeys)])
    values["dtype"] += ["i1", "u1", "i4", "i8", "u8", "S1"]
    values["calendar"] += ["360_day", "noleap", "julian", "proleptic_gregorian"]
    values["units"] += ["days since 0001-01-01", "seconds since 1970-01-01 00:00 +01:00", "degC"]
    values |= {"coordinates": ["latitude", "u10"], "bounds": ["swh"], "_Unsigned": ["true"]}
    return values, [*sections, list(values)]


@cache
def seeds():
    with TemporaryDirectory() as name:
        path, variables = Path(name, "grid.nc"), _EXAMPLES[0]["files"][0]
        classic, usual = (_written(variables, path, k) for k in ("NETCDF3_CLASSIC", "NETCDF4"))
        (stored,) = _sail({}, Place("case.yaml", path.parent)).kept().values()
    whole = [joined("bytes", x) for x in (classic, usual, zipped({"a.nc": classic}))]
    return [*(joined("data", json.dumps(x)) for x in _EXAMPLES), *whole, joined("stored", stored)]


def mutate(case, random):
    kind, content = parts(case)
    if kind == "data" and (data := as_data(content)):
        mutate_data(data, random, _vocabulary())
        return joined(kind, json.dumps(data))
    if content.startswith(b"PK") and random.random() < 0.7:
        return joined(kind, mutate_zip(content, random, _WORDS, "keelsim"))
    return joined(kind, mutate_bytes(content, random))


def read(case, folder):
    kind, content = parts(case)
    data, place = {}, Place("case.yaml", folder)
    if kind == "stored":
        place = Packed("case.h5", folder, 0, {"weather.hindcast: grid.nc": content})
    elif kind == "data" and (data := as_data(content) or {}):
        try:
            files = [_written(variables, folder / "grid.nc") for variables in data.pop("files")]
            data["weather"] = {"hindcast": dict(data.pop("keys", {}))}
        except _UNWRITABLE:
            raise Enough from None
        content = (
            files[0] if len(files) == 1 else zipped({f"{k}.nc": x for k, x in enumerate(files)})
        )
    (folder / "grid.nc").unlink(missing_ok=True)
    (folder / "grid.nc").write_bytes(content)
    _sail(data, place).kept()


def _sail(data, place):
    """Read the weather along a short voyage, as its plan and its run would."""
    keys = data.get("weather", {}).get("hindcast", {}) | {"file": "grid.nc"}
    given = {"voyage": _VOYAGE, "weather": {"hindcast": keys}, "start_date": data.get("start_date")}
    scenario = Scenario("case", Document(given, {(): place}))
    files = DataFiles(scenario._document)
    with locating(scenario):
        file = checked_file(scenario, files)
        inputs = {
            (kind, name): value
            for kind in file.weather.model_fields_set - {"hindcast"}
            for name, value in vars(getattr(file.weather, kind)).items()
            if isinstance(value, Gridded)
        }
        chart = Chart(inputs, file.voyage.start, route := stretches(file.voyage))
        chart.check()
        check_finite(chart.mean(0, 0, route[0].end, route[0].origin, route[0].distance))
        for kind in chart.corridors:
            patch = chart.patch(kind, route[0].end)
            check_finite(patch.times)
            assert not np.isinf(patch.values).any(), "not finite: the weather"
    return files
