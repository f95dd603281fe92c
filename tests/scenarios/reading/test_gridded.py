"""Gridded weather: each maker's layout gives the weather of the ship's own place and time."""

import zipfile
from math import degrees, hypot

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.reading.gridded.mesh import Mesh
from pytest import approx
from voyage_ships import coaster, plan_of
from weather_grids import grid, packed, xarray

import keelsim

FIELDS = {
    "u10": lambda north, east, hours: 3 + east + hours / 4,
    "v10": lambda north, east, hours: north - 54,
    "swh": lambda north, east, hours: 1 + hours / 20,
    "pp1d": 8,
    "mwd": 350,
}


def voyage(file, start=(50, -1), end=(50, 1), pace="speed: 8 kn", **changes):
    place = "{{latitude: {} deg, longitude: {} deg}}".format
    keys = {
        "weather.hindcast.file": str(file),
        "voyage.start": place(*start),
        "voyage.legs": f"{{out: {{{pace}, waypoints: [{place(*end)}]}}}}",
    }
    return coaster(keys).with_changes(changes)


def written(dataset, path, **options):
    dataset.to_netcdf(path, **options)
    return path


def met(loaded, hours=2.0):
    """The weather in the middle of the first leg, at this time."""
    planner = planner_of(loaded)
    stretch = planner.route[0]
    middle = 0.0, stretch.distance / 2
    values = planner.channels.during(0, 3600 * hours - 1, 3600 * hours + 1, middle, 0.0)
    return planner.case(stretch, values).conditions


def _from_zero(dataset):
    return dataset.assign_coords(longitude=dataset.longitude % 360).sortby("longitude")


def _two_versions(dataset):
    late = dataset.valid_time > dataset.valid_time[1]
    both = xarray.concat([dataset.where(~late), dataset.where(late)], "expver")
    return both.assign_coords(expver=[1, 5]).rename(valid_time="time")


LAYOUTS = {
    "as it is": lambda x: x,
    "from 0 to 360": _from_zero,
    "rising latitudes": lambda x: x.sortby("latitude").rename(latitude="lat", longitude="lon"),
    "packed": packed,
    "two versions": _two_versions,
    "turned": lambda x: x.transpose("longitude", "valid_time", "latitude"),
    "knots": lambda x: x.assign(u10=(x.u10 * 3600 / 1852).assign_attrs(units="knots")),
}


def check(found):
    assert found.wind_speed == approx(hypot(3.5, 4), rel=2e-3)
    assert degrees(found.wind_from) == approx(-degrees(np.arctan2(3.5, 4)), abs=0.1)
    assert (found.wave_height, found.wave_period) == approx((1.1, 8), rel=2e-3)
    assert degrees(found.waves_from) == approx(-10, abs=0.1)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_weather_at_greenwich(tmp_path, layout):
    check(met(voyage(written(LAYOUTS[layout](grid(**FIELDS)), tmp_path / "a.nc"))))


def test_files_by_kind_and_by_time_are_one_whether_listed_or_zipped(tmp_path):
    whole = grid(**FIELDS)
    written(whole[["u10", "v10"]].isel(valid_time=slice(2, None)), tmp_path / "1.nc")
    written(whole[["u10", "v10"]].isel(valid_time=slice(2)), tmp_path / "2.nc")
    coarse = whole[["swh", "pp1d", "mwd"]].thin(latitude=2, longitude=2, valid_time=3)
    written(coarse, tmp_path / "3.nc", format="NETCDF3_64BIT")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for path in tmp_path.glob("*.nc"):
            archive.write(path, path.name)
    check(met(voyage(tmp_path / "*.nc")))
    check(met(voyage(tmp_path / "all.zip")))


@pytest.mark.parametrize("longitudes", [(0, 359.5), (-180, 179.5), (176, 184)])
def test_the_date_line_is_no_edge(tmp_path, longitudes):
    wind = {"u10": lambda north, east, hours: 5 + 100 * np.sin(np.radians(east)), "v10": 0}
    file = written(grid((51, 49), longitudes, hours=12, **wind), tmp_path / "a.nc")
    found = met(voyage(file, (50, 179.25), (50, -179.75)))
    assert found.wind_speed == approx(5 + 100 * np.sin(np.radians(179.75)), rel=2e-3)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(-720, 720), st.integers(2, 719), st.floats(0, 1), st.sampled_from([0, -180]))
def test_a_mesh_finds_each_longitude_however_the_file_counts_them(first, count, share, least):
    east = (first + np.arange(count)) / 2
    written = np.sort((east - least) % 360 + least)
    mesh, _, columns = Mesh.of(np.array([1.0, 0.0]), written)
    at = np.array([east[0] + share * (east[-1] - east[0])])
    cells, weights = mesh.corners(np.array([0.3]), at)
    turned = np.exp(1j * np.radians(written[columns[cells % mesh.columns]]))
    assert mesh.holds(np.array([0.3]), at).all()
    assert (weights * turned).sum() == approx(np.exp(1j * np.radians(at[0])), abs=1e-4)


def test_copernicus_gives_a_wind_sea_all_its_swell_and_the_current_at_the_surface(tmp_path):
    seas = grid(
        VHM0=2.5, VHM0_WW=1.5, VTM01_WW=5, VMDR_WW=90, VHM0_SW1=1.8, VTM01_SW1=10, VMDR_SW1=200
    )
    current = grid(uo=0.3, vo=0.4).expand_dims(depth=[0.49, 50], axis=1)
    file = written(seas.merge(current.where(current.depth < 1, 0)), tmp_path / "a.nc")
    found = met(voyage(file))
    assert (found.wave_height, found.swell_height) == approx((1.5, 2.0), rel=1e-3)
    assert (found.wave_period, found.swell_period) == approx((5.99, 11.98), rel=2e-3)
    assert (found.current_speed, found.current_along) == approx((0.5, 0.3), rel=1e-3)
    assert degrees(found.swell_from) == approx(-160, abs=0.1)


def test_land_beside_the_track_does_no_harm(tmp_path):
    sea = grid(swh=2, pp1d=8, mwd=90)
    coast = written(packed(sea.where(sea.latitude < 50)), tmp_path / "a.nc")
    steps = plan_of(voyage(coast, (50.1, -1), (50.1, 1))).steps
    assert [step.case.conditions.wave_height for step in steps] == approx([2] * len(steps))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda x: x.sel(longitude=slice(-4, 0)),
            r"at 50.00°N 0.0\d°E on 2024-01-01 04:5\d, outside the grid .* eastward to 0.00°E",
        ),
        (
            lambda x: x.isel(valid_time=slice(5)),
            r"at 50.00°N 0.1\d°W on 2024-01-01 04:0\d, after the last date .* 2024-01-01 04:00",
        ),
        (lambda x: x.drop_isel(valid_time=range(3, 8)), "gap .* 02:00 to 2024-01-01 08:00"),
        (lambda x: x.where(x.longitude < -0.7), r"0.5\d°E on .* as over land or ice"),
        (lambda x: x.drop_vars("mwd"), "no variable is known to be the direction of the waves"),
        (lambda x: x.drop_vars("v10"), "`wind_north: NAME`"),
        (lambda x: x.assign(swh=x.swh.copy(data=x.swh.data + 9999)), "nature does not give"),
        (lambda x: x.assign(swh=x.swh.assign_attrs(units="K")), "'swh' is in 'K'"),
        (lambda x: x.expand_dims(number=[0, 1]), "also runs along 'number'"),
        (lambda x: x.drop_isel(latitude=3), "not evenly spaced"),
        (lambda x: x.isel(latitude=[8]), "one latitude only"),
    ],
)
def test_what_a_file_cannot_give_is_refused_with_its_place(tmp_path, change, words):
    with pytest.raises(keelsim.InputError, match=words):
        plan_of(voyage(written(change(grid(**FIELDS)), tmp_path / "a.nc")))


def test_a_file_that_is_no_netcdf_and_a_voyage_with_no_place_are_refused(tmp_path):
    (tmp_path / "a.nc").write_bytes(b"GRIB" + bytes(100))
    with pytest.raises(keelsim.InputError, match=r"cannot read .*a\.nc as NetCDF"):
        plan_of(voyage(tmp_path / "a.nc"))
    with pytest.raises(keelsim.InputError, match="starts at a place on the globe"):
        plan_of(coaster({"weather.hindcast.file": str(tmp_path / "a.nc")}))


@pytest.mark.compiled
def test_a_run_meets_the_weather_of_its_place_and_time_and_runs_again_without_the_file(tmp_path):
    file = written(_from_zero(grid(**FIELDS)), tmp_path / "a.nc")
    own = {
        "voyage.legs.sound": "{distance: 9 nmi, shaft_power: 500 kW, wind: {speed: 2 m/s, to: 0}}",
        "start_date": "2024-01-01 02:30",
        "record.interval": "10 min",
    }
    result = keelsim.run(voyage(file, end=(50.7, 1), **own), tmp_path / "a.h5")
    north, east = (np.asarray(result[f"hull.{k}"].to("deg")) for k in ("latitude", "longitude"))
    time, wind = np.asarray(result.time), np.asarray(result["wind.speed"])
    sound = next(event.time for event in result.events if event.message == "begins sound")
    at = north, east, time / 3600 + 2.5
    true = np.hypot(FIELDS["u10"](*at), FIELDS["v10"](*at))
    assert wind[time < sound] == approx(true[time < sound], rel=1e-3)
    assert (wind[-1], result["screw.power"][-1]) == approx((2, 500e3), rel=1e-3)
    assert np.asarray(result["waves.significant_height"]) == approx(FIELDS["swh"](*at), rel=1e-3)
    assert (np.interp(sound, time, north), np.interp(sound, time, east)) == approx(
        (50.7, 1), abs=2e-3
    )
    figures = result.figures
    assert figures.fuel_kg == approx(figures.voyage.planned_fuel_kg, rel=0.01)
    assert figures.date_at(3600) == "2024-01-01 03:30"
    track = keelsim.plot(result).subfigs[1].axes[0]
    assert track.xaxis.get_major_formatter()(-0.5, 0) == "0.5°W"

    assert sum(map(len, result.scenario_files.values())) < file.stat().st_size / 20
    file.unlink()
    assert keelsim.run(tmp_path / "a.h5").figures.fuel_kg == figures.fuel_kg
    elsewhere = {"voyage.legs.out.waypoints.0.latitude": "48 deg"}
    with pytest.raises(keelsim.InputError, match="away from the route for which the result holds"):
        plan_of(keelsim.load(tmp_path / "a.h5").with_changes(elsewhere))
