"""Tables as people save them: series, hindcasts, curves and routes; and the limits on size."""

import io
import math
import sys
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.scenarios.operations.scenario import checked_file, locating, planner_of, set_up
from keelsim.scenarios.reading import size_limits
from keelsim.scenarios.reading.data_files import DataFile
from keelsim.scenarios.reading.tables.hindcast import HindcastKeys, read_hindcast
from keelsim.scenarios.reading.tables.table import Table
from keelsim.scenarios.reading.tables.timeline import timeline
from keelsim.scenarios.reading.text import read_bytes
from openpyxl import Workbook
from pytest import approx
from support import CASES, scenario

import keelsim
from keelsim import InputError


def workbook(**sheets):
    book, stream = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if title == "percent" else ():
            cell.number_format = "0%"
    book.save(stream)
    return stream.getvalue()


def file(content):
    return DataFile((), "t", "t", content.encode() if isinstance(content, str) else content)


def table(content, *wanted):
    return Table(file(content), wanted)


def with_files(folder, text, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return scenario(text, folder)


def checked(loaded):
    with locating(loaded):
        return checked_file(loaded)


SAVED = {
    "sep line": "sep=;\nTime [s];Torque [kNm]\n0;1.250,5\n60;-2\n",
    "thousands": 'time [s],torque [kNm]\n0,"1,250.5"\n60,−2\n',
    "spaces in numbers": "time [s];torque [kNm]\n0;1\u202f250,5\n60;-2\n",
    "quoted commas": 'time [s],torque [kNm]\n0,"1250,5"\n60,-2\n',
    "settled elsewhere": "time [min];torque [Nm];x\n0;1.250.500;0,5\n1,000;-2.000;1\n",
    "capitals": "TIME (MIN)|TORQUE (KNM)\n0|1250.5\n1|-2\n",
    "endings": "time_s;Torque, kNm\n0;1250,5\n60;-2\n",
    "units in cells": "time,torque\n0,1.2505 MNm\n1 min,-2 kNm\n",
    "title like headings": "Torque,trial 5\n\nt,torque,note\ns,kNm,\n0,1250.5,a\n60,-2,b\n",
    "footer": "t [s],torque [kNm]\n0,1250.5\n,\n60,-2\nTotal,1248.5\n\nSource: yard\n",
    "joined files": "t [s],torque [kNm]\n0,1250.5\nt [s],torque [kNm]\n60,-2\n",
    "numpy": "# time [s] torque [kNm]\n0.0e+00 1.2505e+03\n6.0e+01 -2.0e+00\n",
    "newest first": "t [s],torque [kNm]\n60,-2\n0,1250.5\n",
    "beside a date": 'elapsed [µs],date,torque [MNm],note\n0,1/2/24,1.2505,"1,5 m"\n6e7,,-0.002,\n',
    "clock": "time,torque [kNm]\n14:05:00,1250.5\n14:06:00,-2\n",
    "stopwatch": "time [mm:ss],torque [kNm]\n0:00,1250.5\n1:00,-2\n",
    "utf-16": "t [s]\ttorque [kNm]\r\n0\t1250.5\r\n60\t-2\r\n".encode("utf-16"),
    "shift-jis": "試験、１\nt [s],torque [kNm]\n0,1250.5\n60,-2\n".encode("shift-jis"),
    "workbook": workbook(
        notes=[["torque"], ["by", "yard"]],
        data=[[], [None, "t [s]", "Torque [kNm]"], [None, 0, 1250.5], [], [None, 60, "-2,0"]],
    ),
    "durations": workbook(
        a=[["time", "torque [MNm]"], [timedelta(0), 1.2505], [timedelta(minutes=1), -0.002]]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_is_the_same_however_it_was_saved(form):
    read = table(SAVED[form], "torque")
    times = timeline(read)
    assert times.seconds == approx([0, 60])
    assert read.column("torque", "N m").values[times.rows] == approx([1250500, -2000])


@settings(max_examples=40)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=5),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
    st.integers(0, 4),
)
def test_a_number_in_any_locale_is_read_rightly_or_refused(numbers, marks, decimals):
    values = [number / 10**decimals for number in numbers]
    spelt = str.maketrans({".": marks[0], ",": marks[1]})
    cells = [f"{value:,.{decimals}f}".translate(spelt) for value in values]
    read = table("k;x\n" + "".join(f"1;{cell}\n" for cell in cells), "x")
    try:
        found = read.column("x", "1").values
    except InputError as error:
        found = str(error)
    if isinstance(found, str):
        assert "decimals or thousands" in found
    else:
        assert found == approx(values)


@settings(max_examples=150)
@given(st.text('0123456789.,;:-/ \n"#%eT', max_size=30))
def test_any_rows_give_finite_numbers_or_a_refusal(rows):
    try:
        read = table(f"time [s],x\n{rows}", "x")
        found = [*timeline(read).seconds, *read.column("x", "1").values]
    except InputError as error:
        found = [1 / len(error.problems[0].remedy)]
    assert np.isfinite(found).all()


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("time", "2024-01-31T18:30:00Z"),
        ("time", "2024-01-31 20:00:00.000+01:30"),
        ("time (UTC+1)", "2024/01/31 19:30"),
        ("time", "31.01.24 18:30"),
        ("time", "1/31/2024 6:30 PM"),
        ("time", "31-Jan-2024 18:30"),
        ("time", "January 31, 2024 18:30"),
        ("date;time", "31/01/2024;18:30"),
        ("year;month;day;hour;minute", "2024;1;31;18;30"),
        ("time [hours since 2024-01-31]", "18.5"),
        ("time [days since 1899-12-30]", "45322,7708333333"),
    ],
)
def test_dates_in_many_forms(heading, cells):
    times = timeline(table(f"x;{heading}\n1;{cells}\n", "x"))
    assert times.dated
    assert times.seconds[0] == approx(
        datetime(2024, 1, 31, 18, 30, tzinfo=UTC).timestamp(), abs=0.01
    )


def test_the_order_of_day_and_month_is_told_by_a_key_or_by_another_row():
    unsure = table("time,x\n01/02/2024,1\n", "x")
    for order, date in ("day_first", "2024-02-01"), ("month_first", "2024-01-02"):
        times = timeline(unsure, None, order)
        assert times.text(times.seconds[0]) == f"{date} 00:00"
    assert (
        np.diff(timeline(table("time,x\n01/02/2024,1\n13/02/2024,1\n", "x")).seconds) == 12 * 86400
    )


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("time,x [m]\n01/02/2024,1\n", "t:2: .*day or the month first"),
        ("time,x [m]\n24-01-13,1\n", "t:2: .*start or end with its year"),
        ("time,x [m]\n2023-02-29 00:00,1\n", "t:2: .*is no date"),
        ("time,x [m]\n2024-01-01 00:00Z,1\n2024-01-01 01:00,1\n", "t:3: .*time zone"),
        ("time,x [m]\n45322.5,1\n", "dates as numbers"),
        ("t [s];x [m]\n0;1.200\n1;900\n", "t:2: .*point in '1.200' could mark"),
        ("t [s];x [m]\n0;1,5\n1;2.5\n", "t:3: .*another decimal mark"),
        ("t [s];x [m]\n0;1,250\n1;2.5\n", "t:2: .*decimals or thousands"),
        ("t [s],x [m]\n0,1\nt [h],x [km]\n1,2\n", "t:3: "),
        ("t [s],x [m]\n0,1\n#N/A,2\n", "t:3: .*'#N/A' is not"),
        ("t [s],x [m]\n0,2 kW\n", "t:2: .*cannot be converted"),
        ("t [s],x [nm]\n0,1\n", "ambiguous"),
        ("t [s],x [m],x [m]\n0,1,2\n", "several columns"),
        ('t [s],x [m],note\n0,1,"a\n1,2,b\n2,3,c\n', "t:2: .*quotation mark"),
        ("t [s],x [m]\n", "no rows"),
        ("", "is empty"),
        (b"\xd0\xcf\x11\xe0", "old or a locked"),
        (b"PK\x03\x04 cut off", "damaged"),
        (workbook(a=[["t", "x"], [0, 1]], b=[["t", "x"], [0, 2]]), "sheets 'a', 'b'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_ambiguous_is_refused_with_its_cause(content, said):
    def read():
        found = table(content, "x")
        return timeline(found), found.column("x", "m")

    with pytest.raises(InputError, match=said):
        read()


def test_without_openpyxl_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"\.\[xlsx\]"):
        table(SAVED["workbook"], "torque")


NORA3_HEADS = [
    """#NORA3_wind_wave;LONGITUDE:3.0;LATITUDE:60.0
#Variable_name;standard_name;long_name;units
#hs;sea_surface_wave_significant_height;Total significant wave height;m
#tp;-;Total peak period;s
#thq;sea_surface_wave_to_direction;Total mean wave direction;degree
#wind_speed_10m;wind_speed;-;m/s
#wind_direction_10m;wind_from_direction;-;degrees clockwise from north (meteorological)
""",
    "#NORA3_wave_sub DATA. LONGITUDE:3.0, LATITUDE:60.0\n",
]


def nora3(hours, head=NORA3_HEADS[0]):
    """Made up. Wind and waves come from 350° and 10° by turns, and the wind gains 1 m/s an hour."""
    rows = (
        f"{datetime(2020, 1, 1) + timedelta(hours=h)},2.5,0.4,8.0,{170 + h % 2 * 20},"
        f"{h % 24}.0,{(350 + h % 2 * 20) % 360}\n"
        for h in hours
    )
    return f"{head}time,hs,hs_swell,tp,thq,wind_speed_10m,wind_direction_10m\n{''.join(rows)}"


def hindcast(content, **keys):
    return read_hindcast(file(content), HindcastKeys(file="t", **keys))


@pytest.mark.parametrize("head", NORA3_HEADS, ids=["described", "bare"])
def test_a_year_of_nora3_loads_as_it_is(head):
    year = hindcast(nora3(range(8784), head))
    assert year.times.text(year.times.seconds[-1]) == "2020-12-31 23:00"
    last = [values[-1] for values in year.columns.values()]
    assert last == approx([23, math.radians(10), 2.5, 8, math.radians(10)])
    with pytest.raises(InputError, match=r"the key says 'from'.*wave_to_direction"):
        hindcast(nora3(range(2), head), waves_from="thq")


def test_a_hindcast_needs_its_directions_declared_and_knows_fill_values():
    text = "time [h],U [kn],wind dir [deg]\n0,99,90\n1,-999,999\n"
    with pytest.raises(InputError, match="does not say whether 'wind dir' is from or to"):
        hindcast(text, wind_speed="U")
    columns = hindcast(text, wind_speed="U", wind_to="wind dir").columns
    assert columns["wind_speed"] == approx([99 * 1852 / 3600, math.nan], nan_ok=True)
    assert columns["wind_from"] == approx([1.5 * math.pi, math.nan], nan_ok=True)
    with pytest.raises(InputError, match=r"t:2: .*lies outside"):
        hindcast(text.replace("99,90", "9,900"), wind_speed="U", wind_to="wind dir")


ADRIFT = """
duration: 2 h
start_date: 2020-01-02 03:30
record: {interval: 30 min}
ship: {hull: {length: 70 m, breadth: 16 m, draught: 5.5 m, displacement: 4300 t}}
weather: {hindcast: {file: site}, wind: {gusts: none}}
"""


@pytest.mark.compiled
def test_a_hindcast_drives_a_run_from_its_start_date_and_is_stored_once(tmp_path):
    loaded = with_files(tmp_path, ADRIFT, site=nora3([*range(29), *range(30, 48)]))
    result = keelsim.run(loaded, output=tmp_path / "a.h5")
    assert result["wind.mean_speed"] == approx([3.5, 4, 4.5, 5, 5.5])
    assert np.cos(result["waves.direction_from"][0]) == approx(1)
    assert result["hull.north"][-1] < -100
    assert "the longest is 2 h, from 2020-01-02 04:00" in str(result.summary["notices"])
    assert list(result.scenario_files) == ["weather.hindcast: site"]
    (tmp_path / "site").unlink()
    assert np.array_equal(keelsim.run(tmp_path / "a.h5")["hull.north"], result["hull.north"])


def test_a_long_gap_is_refused_only_within_the_run(tmp_path):
    loaded = with_files(tmp_path, ADRIFT, site=nora3([*range(29), *range(33, 48)]))
    with pytest.raises(InputError, match="between 2020-01-02 04:00 and 2020-01-02 09:00"):
        set_up(loaded)
    assert not set_up(loaded.with_changes({"start_date": None}))[0].notices
    assert set_up(loaded.with_changes({"weather.hindcast.max_gap": "5 h"}))[0].notices
    for date, said in ("2019-12-31", "starts at 2020-01-01"), ("2020-02-01", "ends at 2020-01-02"):
        with pytest.raises(InputError, match=said):
            set_up(loaded.with_changes({"start_date": date, "weather.hindcast.after_end": "hold"}))


def test_dated_files_share_one_start(tmp_path):
    loaded = with_files(
        tmp_path,
        """
        duration: 1 h
        components: {s: {type: shaft, inertia: 1 kg m^2}}
        inputs:
          s.drive_torque: {file: a, column: q, max_gap: 1 d}
          s.load_torque: {file: b, column: q}
        """,
        a="time,q [Nm]\n2024-05-01 00:00,0\n2024-05-01 01:00,\n2024-05-01 04:00,4\n",
        b=workbook(a=[["time", "q [Nm]"], [datetime(2024, 5, 1, 1), 7], [datetime(2024, 5, 2), 7]]),
    )
    with pytest.raises(InputError, match="`start_date: 2024-05-01 01:00`"):
        set_up(loaded)
    setup = set_up(loaded.with_changes({"start_date": "2024-05-01 01:00"}))[0]
    assert [setup.vessel.starting_value(f"s.{k}_torque") for k in ("drive", "load")] == approx(
        [1, 7]
    )


def sfoc(folder, content, keys=""):
    text = "ship: {gensets: {dg: {bus: b, engine_power: 1 MW, sfoc: {file: c, KEYS}}}}"
    return (
        checked(with_files(folder, text.replace("KEYS", keys), c=content)).ship.gensets["dg"].sfoc
    )


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Shop test\nBSFC;Power;Remark\ng/kWh;%;\n190;100;full\n200,0;50;\n", ""),
        ("no,load [%],A [g/kWh],B [g/kWh]\n1,50,1,200\n2,100,2,190\n", "column: B"),
        (workbook(percent=[["load [%]", "sfoc [g/kWh]"], [0.5, 200], [1, 190]]), ""),
        (workbook(a=[["x", "y"]], b=[["x", "y [g/kWh]"], [0.5, 200], [1, 190]]), "sheet: B"),
    ],
    ids=range(4),
)
def test_a_curve_comes_from_a_file(tmp_path, content, keys):
    assert sfoc(tmp_path, content, keys) * [1, 3.6e9] == approx(np.array([[0.5, 200], [1, 190]]))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("load,sfoc [g/kWh]\n50,200\n100,190\n", "if it is in per cent"),
        ("load [%],A [g/kWh],B [g/kWh]\n50,1,2\n100,1,2\n", "several columns could give sfoc"),
        ("load [%],sfoc\n50,200\n100,190\n", r"like load \[%\], sfoc \[g/kWh\]"),
        ("load [%],sfoc [g/kWh]\n50,200\n50,190\n", "c:3: this load is given twice"),
        ("load [%],sfoc [g/kWh]\n50,200\n75,-1\n", "c:3: 'sfoc' must be"),
    ],
)
def test_a_doubtful_curve_is_refused(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        sfoc(tmp_path, content)


def test_a_vessels_curve_is_found_beside_it_and_stored(tmp_path):
    (tmp_path / "yard").mkdir()
    (tmp_path / "yard" / "c.csv").write_text("load [%],sfoc [g/kWh]\n25,250\n100,250\n")
    (tmp_path / "yard" / "v.yaml").write_text(
        "buses: {b: {voltage: 690 V, frequency: 60 Hz}}\nloads: {hotel: {bus: b, power: 500 kW}}\n"
        "gensets: {dg: {bus: b, engine_power: 1 MW, sfoc: {file: c.csv}}}\n"
    )
    loaded = scenario("duration: 1 s\nship: yard/v.yaml", tmp_path)
    keelsim.run(loaded, output=tmp_path / "a.h5")
    (tmp_path / "yard" / "c.csv").unlink()
    again = keelsim.load(tmp_path / "a.h5")
    assert set_up(again)[0].ship.gensets["dg"].sfoc[:, 1] * 3.6e9 == approx(250)


LEGS = """Week 12
Leg;Distance [nmi];Speed [kn];Duration;In port;Wind speed [m/s];Wind to [deg];Hotel [kW];Crew
St. John;12,5;10;;no;8;90;300;A
quay;0;0;2:30;yes;;;100;B
Total;12,5
"""
VOYAGE = "ship: {loads: {hotel: {bus: b, power: 0}}}\nvoyage: {legs: {file: legs}}"


def test_legs_from_a_file_are_like_legs_written_out(tmp_path):
    loaded = with_files(tmp_path, VOYAGE, legs=LEGS)
    written = """
        St John: {distance: 12.5 nmi, speed: 10 kn, wind: {speed: 8 m/s, to: 90 deg},
                  loads: {hotel: 300 kW}}
        quay: {duration: 2.5 h, in_port: true, loads: {hotel: 100 kW}}
    """
    assert checked(loaded).voyage == checked(loaded.with_changes({"voyage.legs": written})).voyage
    slower = loaded.with_changes({"voyage.legs.St John.speed": "5 m/s"})
    (tmp_path / "legs").unlink()
    assert checked(scenario(slower.to_yaml())).voyage.legs["St John"].speed == 5


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Distance", "Distanse", "legs:2: unknown column 'Distanse'"),
        ("Wind to", "Wind direction", "whether it is from or to"),
        ("quay", "St John", "legs:4: .*already given on line 3"),
        ("quay", "#2", "legs:4: this row starts with #"),
        (";10;", ";-10;", "legs:3: voyage.legs.St John.speed: must be at least"),
        ("yes", "perhaps", "legs:4: .*neither true nor false"),
    ],
)
def test_a_mistake_in_a_route_is_placed_in_its_file(tmp_path, old, new, said):
    with pytest.raises(InputError, match=said):
        checked(with_files(tmp_path, VOYAGE, legs=LEGS.replace(old, new)))


@pytest.mark.parametrize(
    "legs", ["{out: {speed: 10 kn, waypoints: {file: way}}}", "{file: plan}"], ids=["way", "plan"]
)
def test_a_minute_of_latitude_in_a_file_is_a_mile(tmp_path, legs):
    way = "Lat;Lon\n60°00,0'N;005°30'W\nN60 06;5.5 W\n60°15'30\"N;-5.5\n"
    plan = "waypoint,latitude,longitude,speed [kn]\npier,60,-5.5,\nbuoy,60 15.5 N,-5.5,10\n"
    with_files(tmp_path, "duration: 1 s", way=way, plan=plan)
    legs = legs.replace("file: ", f"file: {tmp_path}/")
    loaded = keelsim.load("ferry-day").with_changes({"voyage": f"{{legs: {legs}}}"})
    route = planner_of(loaded).route
    assert sum(stretch.distance for stretch in route) == approx(15.5 * 1852)
    assert [stretch.course for stretch in route] == approx([0] * len(route))
    assert checked(loaded).voyage.start.longitude == approx(math.radians(-5.5))


def test_a_scenario_is_the_same_however_it_was_saved(tmp_path):
    text = (CASES / "gensets.yaml").read_text("utf-8").replace("main", "på")
    forms = [
        text.encode(),
        text.replace("\n", "\r\n").encode("cp1252"),
        text.replace(" kW", "\u202fkW").encode("utf-16"),
        ("```yaml\n" + text.replace("å", "a\u030a", 1) + "```\n").encode("utf-8-sig"),
    ]
    read = set()
    for content in forms:
        (tmp_path / "a.yaml").write_bytes(content)
        read.add(keelsim.load(tmp_path / "a.yaml").to_yaml())
    assert len(read) == 1


LAUGHS = "a0: &a0 [1, 1, 1, 1]\n" + "".join(
    f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12)
)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LAUGHS, r"test.yaml:7: .*1,000,000 values"),
        ("a: " + "[" * 51 + "]" * 51, "50 levels"),
        ("components:\n" + "".join(f" c{k}: 1\n" for k in range(2001)), "2,000 components"),
        ("duration: 1000 d\nrecord: {interval: 1 ms}", "1,000,000,000 rows"),
    ],
    ids=["aliases", "nesting", "components", "samples"],
)
def test_a_scenario_past_a_limit_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        checked(scenario(text))


def test_a_file_past_a_limit_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_bytes(b"#" * (size_limits.MOST_YAML_BYTES + 1))
    with pytest.raises(InputError, match="the most is 2 MB"):
        keelsim.load(tmp_path / "a.yaml")
    with pytest.raises(InputError, match="5,000,000 lines"):
        table(b"\n" * 5_000_001)
    with pytest.raises(InputError, match="2,000 rows"):
        sfoc(tmp_path, "load [%],sfoc [g/kWh]\n" + "50,200\n" * 2001)
    with pytest.raises(InputError, match="16,384 cells"):
        table(b"a," * 20_000, "a")
    with zipfile.ZipFile(tmp_path / "a.fmu", "w") as archive:
        archive.writestr("a", "")
        archive.infolist()[0].file_size = 200 * 2**20
    with pytest.raises(InputError, match="unpack to 200 MB, and the most is 64 MB"):
        read_bytes(tmp_path / "a.fmu")
    with pytest.raises(InputError, match="unpack to 200 MB, and the most is 150 MB"):
        table((tmp_path / "a.fmu").read_bytes())
