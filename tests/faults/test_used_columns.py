"""All of a data file is used or named as unused, and a result holds only what was used."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from maker_files import GPX, RTZ
from openpyxl import Workbook
from support import command, scenario
from test_own_propellers import SERIES

import keelsim
from keelsim import InputError

FILES = Path(__file__).with_name("files")
SHAFT = """
duration: 60 s
components: {s: {type: shaft, inertia: 1 kg m^2}}
inputs:
  s.drive_torque: {file: log, column: drive}
  s.load_torque: {file: ./log, column: load}
"""
LOG = """Secret title
# Secret comment
time [s];drive [Nm];Wage;load [Nm];
0;1.250;77777,5;1.000;Secret remark
60;1.480;88888,5;1.000;
Total;2.730
"""


def all_in(path):
    """Every byte of a file, and of the files that it holds."""
    held = [path.read_bytes()]
    if path.suffix == ".h5":
        with h5py.File(path) as file:
            held += [stored[:].tobytes() for stored in file["scenario_files"].values()]
    for content in list(held):
        if content.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            held += [archive.read(name) for name in archive.namelist()]
    return b"".join(held).lower()


def assert_same(first, second):
    assert [*first] == [*second]
    assert all(np.array_equal(first[name], second[name]) for name in first)


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logged")
    (folder / "log").write_text(LOG)
    (folder / "a.yaml").write_text(SHAFT)
    return keelsim.run(folder / "a.yaml", output=folder / "a.h5")


def test_what_no_key_reads_is_named_by_every_command(logged):
    (unused,) = logged.summary["unused_data"]
    assert (unused["file"], unused["lines"]) == ("log", ["1", "6"])
    assert unused["columns"] == ["'Wage'", "E (no heading)"]
    for words in ("check",), ("run", "-o", "b.h5"), ("linearise",):
        done = command(words[0], "a.yaml", *words[1:], cwd=logged.path.parent)
        assert "log: columns 'Wage', E (no heading); lines 1, 6" in done.stdout, done.stderr


@pytest.mark.compiled
def test_nothing_unused_is_handed_over(logged):
    folder = logged.path.parent
    keelsim.report(logged, folder / "a.html")
    keelsim.export_fmu(folder / "a.yaml", folder / "a.fmu", platforms=["here"])
    for name in ("a.h5", "a.html", "a.fmu"):
        held = all_in(folder / name)
        assert not [text for text in (b"secret ", b"77777,5", b"2.730;") if text in held]


def test_a_result_runs_again_though_an_unused_column_settled_its_numbers(logged, tmp_path):
    shutil.copy(logged.path, tmp_path)
    assert logged["s.speed"][-1] == pytest.approx(60 * (1365 - 1000))
    assert_same(keelsim.run(tmp_path / "a.h5"), logged)
    with pytest.raises(InputError, match="holds only what its run used"):
        keelsim.run(
            keelsim.load(tmp_path / "a.h5").with_changes({"inputs.s.drive_torque.column": "Wage"})
        )


def test_a_sweep_names_what_none_of_its_cases_reads(logged):
    vary = "--vary", "inputs.s.load_torque.column=load, drive"
    done = command("sweep", "a.yaml", *vary, "--workers", "1", "-o", "s", cwd=logged.path.parent)
    assert "log: columns 'Wage', E (no heading); lines 1, 6" in done.stdout, done.stderr


def holding(result, content):
    with h5py.File(result, "r+") as file:
        for number, stored in list(file["scenario_files"].items()):
            name = stored.attrs["name"]
            del file["scenario_files"][number]
            file["scenario_files"][number] = np.frombuffer(content, np.uint8)
            file["scenario_files"][number].attrs["name"] = name


@pytest.mark.compiled
def test_a_workbook_leaves_only_its_curve_also_from_a_released_result(tmp_path):
    first = keelsim.run(FILES / "workbook.yaml", output=tmp_path / "a.h5")
    assert first.summary["unused_data"][0]["hidden_sheets"] == 1
    shutil.copy(tmp_path / "a.h5", tmp_path / "released.h5")
    holding(tmp_path / "released.h5", (FILES / "engine.xlsx").read_bytes())
    assert b"confidential" in all_in(tmp_path / "released.h5")
    assert_same(keelsim.run(tmp_path / "released.h5", output=tmp_path / "b.h5"), first)
    assert_same(keelsim.run(tmp_path / "b.h5"), first)
    for name in ("a.h5", "b.h5"):
        held = all_in(tmp_path / name)
        assert not [text for text in (b"confidential", b"our prices", b"openpyxl") if text in held]


STORED = (
    '{"keelsim_table":1,"sheet":null,"separator":";","decimal_marks":[","],"notes":[],"headings":['
    '{"text":"t [s]","name":"t","unit":"s","position":0,"meaning":"","role":"","gap_mark":null,'
    '"zone":""},{"text":"drive [Nm]","name":"drive","unit":"Nm","position":1},'
    '{"text":"load [Nm]","name":"load","unit":"Nm","position":3}],'
    '"columns":[["0","60"],["1.250","1.480"],["\\u00011000.0","1.000"]]}'
)


def test_a_stored_table_of_this_release_opens_and_a_damaged_one_is_refused(logged, tmp_path):
    holding(result := shutil.copy(logged.path, tmp_path), STORED.encode())
    assert_same(keelsim.run(result), logged)
    holding(result, STORED.replace('"0",', "").encode())
    with pytest.raises(InputError, match="is damaged"):
        keelsim.run(result)


def test_sheets_are_summed_over_the_keys_that_read_them(tmp_path):
    book = Workbook()
    book.active.title = "Costs"
    for title in ("drive", "load"):
        sheet = book.create_sheet(title)
        for row in ["t [s]", f"{title} [Nm]", "by"], [0, 1, "me"], [60, 1, "me", None, 5]:
            sheet.append(row)
    book.save(tmp_path / "log")
    (unused,) = keelsim.run(scenario(SHAFT, tmp_path)).summary["unused_data"]
    assert unused["sheets"] == ["Costs"]
    assert unused["columns"] == [
        f"{column} of '{title}'"
        for title in ("drive", "load")
        for column in ("'by'", "E (no heading)")
    ]


@pytest.mark.parametrize(
    ("content", "part"), [(RTZ, "leg.legNote1"), (GPX, "wpt")], ids=["rtz", "gpx"]
)
def test_a_route_leaves_only_its_way(tmp_path, content, part):
    (tmp_path / "r").write_text(content.replace('lon="170"', 'lon="-130.5"'))
    legs = "{sea: {speed: 12 kn, waypoints: {file: r}}}"
    (tmp_path / "a.yaml").write_text(f"ship: tanker\nvoyage: {{legs: {legs}}}")
    assert "Secret" not in keelsim.load(tmp_path / "a.yaml").to_yaml()
    done = command("study", "a.yaml", "--json", cwd=tmp_path)
    assert part in json.loads(done.stdout)["unused_data"][0]["parts"]
    assert "Secret" not in done.stdout


def test_a_propeller_series_keeps_only_the_comments_that_are_read(tmp_path):
    (tmp_path / "s").write_text(f"# author: Secret yard\n{SERIES}")
    text = """
    duration: 1 s
    components:
      p: {type: propeller, diameter: 2 m, series: polynomial, polynomial: {file: s}}
    inputs: {p.speed: 200 rpm, p.pitch_ratio: 1}
    """
    first = keelsim.run(scenario(text, tmp_path), output=tmp_path / "a.h5")
    assert b"secret yard" not in all_in(tmp_path / "a.h5")
    assert_same(keelsim.run(tmp_path / "a.h5"), first)


TABLES = {
    "series": (
        SHAFT + "start_date: 2024-01-01",
        "when,drive [Nm],load [Nm],running [h],T [degC]",
        "2023-12-31 23:59,5,1,0,20",
        "2024-01-01 00:02,8,2,7,21",
    ),
    "elapsed": (SHAFT, "since [min],drive [Nm],load [Nm],lag [s]", "0,5,1,3", "1,8,2,4"),
    "hindcast": (
        "duration: 5 s\nweather: {hindcast: {file: log}, wind: {gusts: none}}\n"
        "ship: {hull: {length: 70 m, breadth: 16 m, draught: 5.5 m, displacement: 4300 t}}",
        "date,hour,u10,v10,hs [m],tp [s],waves_to [deg]",
        "2024-01-01,0,3,4,2,8,10",
        "2024-01-01,1,5,4,3,9,20",
    ),
    "curve": (
        (FILES / "workbook.yaml").read_text().replace("engine.xlsx, sheet: Shop test", "log"),
        "no,load [%],sfoc [g/kWh],exhaust [degC]",
        "1,25,220,300",
        "2,100,190,350",
    ),
    "route": (
        "voyage: {legs: {file: log}}",
        "name,lat deg,lat min,N/S,lon deg,lon min,E/W,speed [kn],depth [m]",
        "a,4,6,S,3,30,W,,",
        "b,4,30,S,3,10,W,10,25",
    ),
}


@pytest.mark.compiled
@pytest.mark.parametrize("kind", TABLES)
def test_a_result_does_not_depend_on_the_order_of_the_columns(tmp_path, kind):
    text, *rows = TABLES[kind]
    rows = [row.split(",") for row in rows]

    def outcome(order):
        (tmp_path / "log").write_text("\n".join(",".join(row[k] for k in order) for row in rows))
        loaded = scenario(text, tmp_path)
        if kind == "route":
            return loaded.to_yaml()
        return {name: signal.tolist() for name, signal in keelsim.run(loaded).items()}

    columns = list(range(len(rows[0])))
    expected = outcome(columns)

    @settings(max_examples=100 if kind == "route" else 8, derandomize=True, deadline=None)
    @given(st.permutations(columns))
    def check(order):
        assert outcome(order) == expected

    check()
