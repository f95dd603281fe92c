"""Routes, weather and logs as their makers write them give the right value, or a refusal."""

import gzip
import io
import json
import math
import zipfile
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import pytest
import yaml
from maker_files import AIS, ERA5, GPX, JRC, NDBC, OPEN_METEO, RTZ
from openpyxl import Workbook
from pytest import approx
from support import command, scenario

import keelsim
from keelsim import InputError

FAULTS = Path(__file__).with_name("tables")
HULL = "{hull: {length: 70 m, breadth: 16 m, draught: 5.5 m, displacement: 4300 t}}"
SHAFT = "components: {s: {type: shaft, inertia: 1 kg m^2}}\n"


def written(folder, content, text):
    (folder / "data").write_bytes(content.encode() if isinstance(content, str) else content)
    return scenario(text, folder)


def zipped(**members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("folder", "miles"),
    [("route-split-degrees-minutes", 41.9), ("route-rtz", 30), ("route-ais-out-of-order", 31.8)],
)
def test_a_route_has_its_length(folder, miles):
    done = command("study", "voyage.yaml", "--json", cwd=FAULTS / folder)
    assert json.loads(done.stdout)["distance_m"] / 1852 == approx(miles, abs=0.05)


def voyage(folder, content, legs="{sea: {speed: 10 kn, waypoints: {file: data}}}"):
    return yaml.safe_load(written(folder, content, f"voyage: {{legs: {legs}}}").to_yaml())["voyage"]


def places(voyage):
    points = [voyage["start"], *(p for leg in voyage["legs"].values() for p in leg["waypoints"])]
    return [tuple(round(float(p[k].split()[0]), 9) for k in p) for p in points]


SOUTH = [(-33.9, 18), (-34.4, 18), (-34.65, 18)]
WEST = [(44.1, -63.5), (43.9, -62.57)]
ROUTES = {
    "ecdis": (JRC, SOUTH),
    "headed parts": (
        "E/W;Lat min;Lon deg;N/S;Lat deg;Lon min\nW;6,0;63;N;44;30,0\nW;54,0;62;N;43;34,2\n",
        WEST,
    ),
    "seconds": ("Lat,,,,Lon,,,\n44,6,0,N,63,30,0,W\n43,54,0,N,62,34,12,W\n", WEST),
    "sides": ("lat,ns,lon,hemisphere\n44.1,N,63.5,W\n43.9,N,62.57,W\n", WEST),
    "gpx": (GPX, [(58, 4), (58.5, 4)]),
    "utf-16 gpx": (GPX.encode("utf-16"), [(58, 4), (58.5, 4)]),
    "gpx track": (
        GPX.replace("rtept", "trkpt")
        .replace("<rte>", "<trk><trkseg>")
        .replace("</rte>", "</trkseg></trk>"),
        [(58.5, 4), (58, 4)],
    ),
    "ais": (AIS, [(56, 11), (56.2, 11), (56.4, 11)]),
    "unix times": ("lat,lon,timestamp\n57,4,1700030000\n56,4,1700000000\n", [(56, 4), (57, 4)]),
    "serial dates": ("lat,lon,time\n57,4,45322.9\n56,4,45322.1\n", [(56, 4), (57, 4)]),
    "to and fro": (
        "time,lat,lon\n" + "".join(f"2024-01-01 0{k}:00,56.{k % 2},4\n" for k in range(4)),
        [(56, 4), (56.1, 4)] * 2,
    ),
}


@pytest.mark.parametrize("form", ROUTES)
def test_a_route_passes_its_places(tmp_path, form):
    content, expected = ROUTES[form]
    assert places(voyage(tmp_path, content)) == expected


def test_an_ecdis_sheet_gives_legs_their_speeds(tmp_path):
    legs = voyage(tmp_path, JRC, "{file: data}")["legs"]
    assert {name: leg["speed"] for name, leg in legs.items()} == {"WP": "10 kn", "WP (2)": "15 kn"}


def test_a_passage_plan_may_list_the_distances_between_its_places(tmp_path):
    plan = "WP,Lat,Lon,Course,Distance (NM),Speed (kts)\n1,58,4,,,\n2,58.5,4,000,30.1,12\n"
    assert places(voyage(tmp_path, plan, "{file: data}")) == [(58, 4), (58.5, 4)]


@pytest.mark.parametrize("content", [RTZ, zipped(a_rtz=RTZ, notes_txt="a,b")], ids=["rtz", "rtzp"])
def test_an_rtz_gives_speeds_and_great_circles(tmp_path, content):
    found = voyage(tmp_path, content, "{file: data}")
    over, down = found["legs"].values()
    assert (over["speed"], down["speed"], down["speed_limit"]) == ("14 kn", "12 kn", "13 kn")
    way = places(found)[:-1]
    miles = sum(
        60 * math.hypot(b[0] - a[0], (b[1] - a[1]) % 360 * math.cos(math.radians(a[0] + b[0]) / 2))
        for a, b in pairwise(way)
    )
    # On one parallel, sin(d/2) = cos φ sin(Δλ/2). The rhumb line is 2,314 nmi.
    assert miles == approx(120 * math.degrees(math.asin(math.cos(math.radians(50)) / 2)), rel=1e-4)
    assert len(down["waypoints"]) == 1


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (AIS.replace("219000001,56.4", "219000002,56.4"), "holds 2 ships"),
        (
            AIS.replace(",56.4,", ",66.4,").replace(",0,0,", ",56.3,11,"),
            r"data:2: this place lies 606\.0 nmi",
        ),
        (JRC.replace("34,24.000", "34,"), "data:5: a part of the latitude is missing"),
        (JRC.replace("24.000,S", "24.000,W"), "data:5: .*not plainly N or S"),
        ("lat,lon,\n56,4,12\n57,4,12\n", "only one of latitude and longitude"),
        (RTZ.replace("Loxodrome", "Spiral"), "data:8: 'Spiral' is neither"),
        (GPX.replace("</gpx>", '<rte><rtept lat="1" lon="1"/></rte></gpx>'), "`sheet: 'North'`"),
        ('<?xml version="1.0"?><kml/>', "not RTZ or GPX"),
    ],
    ids=range(8),
)
def test_a_doubtful_route_is_refused(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        voyage(tmp_path, content)


def weather(loaded, changes=()):
    """At the start, on a bare hull: wind speed and direction, and the same of the waves if any."""
    bare = {"ship": HULL, "duration": "1 s", "weather.wind.gusts": "none"}
    result = keelsim.run(loaded.with_changes(bare | dict(changes)))
    found = [result["wind.mean_speed"][0], result["wind.direction_from"].to("deg")[0] % 360]
    if "waves.significant_height" in result:
        found += [result["waves.significant_height"][0]]
        found += [result["waves.direction_from"].to("deg")[0] % 360]
    return found, result.summary


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("folder", "changes", "expected"),
    [
        ("weather-u10-v10-dropped", {}, [20, 0, 2, 10]),
        ("weather-utc-offset-ignored", {}, [15, 30]),
        ("buoy-hash-headings", {}, [6, 200]),
        ("buoy-hash-headings", {"start_date": "2021-03-05 00:50"}, [6, 200]),
        ("buoy-mm-gap", {"start_date": "2021-03-05 00:10"}, [6.5, 205]),
    ],
)
def test_a_hindcast_gives_its_weather(folder, changes, expected):
    loaded = keelsim.load(FAULTS / folder / "site.yaml")
    assert weather(loaded, {"station": None} | changes)[0] == approx(expected)


SITE = "weather: {hindcast: {file: data}}\nduration: 1 s"
MAST = "time [h],wind_speed_100m [m/s],wind_from [deg]\n0,10,40\n1,10,40\n"
FROM_3_4 = 180 + math.degrees(math.atan(3 / 4))


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("content", "changes", "expected", "assumed"),
    [
        (ERA5, {}, [5, FROM_3_4, 2, 250], "1.107 times 'mwp'"),
        (zipped(era5_csv=ERA5), {"weather.wind.speed": "9 m/s"}, [9, FROM_3_4, 2, 250], ""),
        (NDBC, {}, [6, 99, 1.5, 295], "give `wind_height`"),
        (
            gzip.compress(NDBC.encode(), mtime=0),
            {"weather.hindcast.wind_height": "4.1 m", "start_date": "2019-08-01 00:40"},
            [6.5 * (10 / 4.1) ** 0.11, (99 + 230) / 2, 1.6, 295],
            "1.103 times 'WSPD' at 4.1 m",
        ),
        (NDBC.replace(" 1.50", "   MM").replace(" 1.70", "   MM"), {}, [5, 230], "gives no waves"),
        (OPEN_METEO, {"start_date": "2025-01-10 04:00"}, [15 * 0.44704, 270, 2, 90], ""),
        (MAST, {"weather.hindcast.wind_speed": "wind_speed_100m"}, [10 * 0.1**0.11, 40], "100 m"),
    ],
    ids=["era5", "era5 zip", "ndbc", "ndbc gzip", "no wave sensor", "open-meteo", "mast"],
)
def test_a_makers_file_needs_no_keys_and_runs_again(tmp_path, content, changes, expected, assumed):
    loaded = written(tmp_path, content, SITE)
    found, summary = weather(loaded, changes)
    assert found == approx(expected)
    assert assumed in " ".join(summary["approximations"])
    bare = {"ship": HULL, "weather.wind.gusts": "none"}
    keelsim.run(loaded.with_changes(bare | changes), output=tmp_path / "a.h5")
    (tmp_path / "data").unlink()
    assert weather(keelsim.load(tmp_path / "a.h5"))[0] == found


def test_scatter_classes_may_carry_their_shares(tmp_path):
    from keelsim.scenarios.analyses.operability.scatter import read_scatter
    from keelsim.scenarios.reading.data_files import DataFile

    content = (FAULTS / "scatter-classes-with-shares" / "scatter.csv").read_bytes()
    found = read_scatter(DataFile((), "s", "s", content))
    states = zip(*found.columns.values(), found.weights, strict=True)
    assert [*states] == [(1.5, 5.5, 25), (1.5, 6.5, 45), (0.5, 5.5, 15), (0.5, 6.5, 15)]
    (tmp_path / "s.csv").write_bytes(content.replace(b"01.0-02.0", b"over 1"))
    done = command("operability", "supply", "--scatter", "s.csv", cwd=tmp_path)
    assert "s.csv:2: 'over 1 | 70.00%' is no class" in done.stderr


@pytest.mark.parametrize(
    ("file", "said"),
    [
        ("thousands/plant.yaml", r"log\.csv:2: .*'1\.250' could mark decimals or thousands"),
        ("long-gap/plant.yaml", "no value between 2024-03-01 00:05 and 2024-03-04 00:00"),
        ("formula/voyage.yaml", "the cell E3 has a formula with no saved value"),
    ],
)
def test_what_could_be_misread_is_refused(file, said):
    with pytest.raises(InputError, match=said):
        keelsim.run(FAULTS / file)


def torque(folder, content, keys="", top="duration: 60 s"):
    text = f"{SHAFT}inputs: {{s.drive_torque: {{file: data, column: q, {keys}}}}}\n{top}"
    result = keelsim.run(written(folder, content, text))
    return result["s.speed"][-1] / result.time[-1], result.summary["notices"]


AT_NOON = "duration: 60 s\nstart_date: 2024-07-01 12:00"


@pytest.mark.parametrize(
    ("content", "keys", "top"),
    [
        ("t [s];q [Nm]\n0;1.250\n60;1.250\n", "decimal_mark: comma", "duration: 60 s"),
        ("t [s];q [kNm]\n0;1.250\n60;1.250\n", "decimal_mark: point", "duration: 60 s"),
        ("t [s],q,unit\n0,1.25,kNm\n60,1250,Nm\n", "", "duration: 60 s"),
        ("t [s],q,\n0,1.25,kNm\n60,1.25,kNm\n", "", "duration: 60 s"),
        ("time (CEST),q [Nm]\n2024-07-01 14:00,1250\n2024-07-01 14:01,1250\n", "", AT_NOON),
        (
            "Time zone: Europe/Oslo\ntime,q [Nm]\n2024-07-01 14:00,1250\n2024-07-01 14:01,1250\n",
            "",
            AT_NOON,
        ),
        ("time,tz,q [Nm]\n2024-07-01 07:00,-05:00,1250\n2024-07-01 13:01,+1,1250\n", "", AT_NOON),
        ("date,,,q [Nm]\n2024-07-01,11:59,AM,1250\n2024-07-01,12:01,PM,1250\n", "", AT_NOON),
        ("date,hour,q [Nm]\n2024-06-30,23,1250\n2024-07-01,13,1250\n", "", AT_NOON),
        (
            "year,month,day,hour,minute,second,q [Nm]\n"
            "2024,7,1,11,59,30,1250\n2024,7,1,12,1,5,1250",
            "",
            AT_NOON,
        ),
    ],
    ids=range(10),
)
def test_a_cell_beside_the_one_that_is_read_counts(tmp_path, content, keys, top):
    assert torque(tmp_path, content, keys, top)[0] == approx(1250)


def log(times, values=None):
    rows = zip(times, values or range(len(times)), strict=True)
    return "t [s],q [Nm]\n" + "".join(f"{time},{value}\n" for time, value in rows)


def test_a_log_is_told_from_a_table_of_points(tmp_path):
    assert "the longest is 5 s" in torque(tmp_path, log([*range(30), *range(34, 61)]))[1][0]
    assert not torque(tmp_path, log([0, 1, 3, 3.1, 7, 8, 60]))[1]
    assert not torque(tmp_path, log([*range(6), 60], [*range(6), 5]))[1]
    with pytest.raises(InputError, match="between 9 s and 50 s"):
        torque(tmp_path, log([*range(10), *range(50, 61)]))
    assert torque(tmp_path, log([*range(10), *range(50, 61)]), "max_gap: 41 s")[1]


def sheet(rows, merge=None, change=(b"", b"")):
    book, stream = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(stream)
    saved = zipfile.ZipFile(stream)
    with zipfile.ZipFile(changed := io.BytesIO(), "w") as archive:
        for name in saved.namelist():
            archive.writestr(name, saved.read(name).replace(b"<v/>", b"<v></v>").replace(*change))
    return changed.getvalue()


FORMULAS = [["t [s]", "q [Nm]", "x"], [0, 1250, "=1/0"], [60, "=B2"]]


def test_a_formula_gives_its_saved_value_and_an_unused_one_needs_none(tmp_path):
    content = sheet(FORMULAS, change=(b"B2</f><v>", b"B2</f><v>1250"))
    assert torque(tmp_path, content)[0] == approx(1250)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (sheet(FORMULAS, change=(b"<v></v>", b"<v>0</v>")), "B3 has a formula with no saved"),
        (sheet([["t [s]", "q [Nm]"], [0, 5], [30], [60, 1]], "B2:B3"), "B3 is merged"),
        (sheet([["time", "q [Nm]"], [datetime(2024, 1, 1), "1.250"]]), "decimals or thousands"),
        ("t [s],q [Nm],\n0,1,250\n60,1,480\n", "'1,250' may be one number"),
        ("t [s],q [Nm],unit\n0,1,kNm\n60,1,kNm\n", "is kNm, but the column's is Nm"),
        ("time,tz,q [Nm]\n2024-07-01 07:00,ship,1\n", "time zone 'ship' is not known"),
        ("t [s]\tq [Nm]\n0\t1\n".encode("utf-16-le"), "no byte order mark"),
    ],
    ids=range(7),
)
def test_a_cell_that_could_change_the_value_is_refused(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        torque(tmp_path, content, "max_gap: 1 h")


@pytest.mark.parametrize("heading", ["q [GNm]", "q [mNm]", "q [daNm]", "q [Nmm]", "q"])
def test_a_remedy_offers_no_unit_of_another_size(tmp_path, heading):
    with pytest.raises(InputError) as refused:
        torque(tmp_path, f"t [s],{heading}\n0,1\n60,1\n")
    assert "did you mean" not in refused.value.problems[0].remedy
    assert "Nm]" not in refused.value.problems[0].remedy


def test_words_mean_what_yaml_1_2_says():
    text = 'a: &på [no, on, 1e3, 010, 12:30, "1e3", "\\ud83d\\ude00", "*.x &ø"]\nb: *på\n'
    loaded = scenario(text)
    expected = ["no", "on", 1000.0, 10, "12:30", "1e3", "😀", "*.x &ø"]
    assert yaml.safe_load(loaded.to_yaml())["b"] == expected
    assert scenario(loaded.to_yaml()).to_yaml() == loaded.to_yaml()
