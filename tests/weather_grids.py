"""NetCDF files as the weather services deliver them, with fields whose values are known."""

import warnings

import numpy as np
import pytest

with warnings.catch_warnings():
    warnings.simplefilter("ignore", RuntimeWarning)
    pytest.importorskip("netCDF4")
xarray = pytest.importorskip("xarray")

START = np.datetime64("2024-01-01T00", "ns")
UNITS = {"u": "m s**-1", "v": "m s-1", "mwd": "Degree true", "md": "degree", "VMDR": "degree"}
UNITS |= dict.fromkeys(("pp1d", "mwp", "mp", "VT"), "s")


def grid(latitudes=(54, 46), longitudes=(-4, 4), hours=48, **fields):
    """Each field is a number, or a function of latitude, longitude from −180°, and hours."""
    north = np.linspace(*latitudes, int(2 * abs(np.diff(latitudes)[0])) + 1)
    east, times = np.arange(longitudes[0], longitudes[1] + 0.1, 0.5), np.arange(hours + 1)
    t, y, x = np.meshgrid(times, north, (east + 180) % 360 - 180, indexing="ij")
    axes = {"valid_time": START + times * np.timedelta64(1, "h"), "latitude": north}
    axes["longitude"] = east
    return xarray.Dataset(
        {
            name: (list(axes), 0.0 * t + (f(y, x, t) if callable(f) else f), {"units": _unit(name)})
            for name, f in fields.items()
        },
        axes,
    )


def _unit(name):
    return next((unit for start, unit in UNITS.items() if name.startswith(start)), "m")


def packed(dataset):
    for name in dataset:
        dataset[name].encoding = {
            "dtype": "int16", "scale_factor": 0.01, "add_offset": 100.0, "_FillValue": -32767,
        }  # fmt: skip
    return dataset
