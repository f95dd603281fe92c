"""A little seeded fuzzing of each reader, and what longer fuzzing has found."""

import importlib
import io
import json
import subprocess
import sys
import warnings
from functools import reduce
from operator import getitem
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import h5py
import pytest
from fuzz import oracle, results, scenario, systems, tables
from fuzz.fence import fenced
from fuzz.mutation import joined, zipped
from keelsim.components.contract.units import given_unit, quantity, si_unit
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.tables.grids import grids
from keelsim.scenarios.reading.text import read_bytes
from openpyxl import Workbook
from supplier_fmus import description

from keelsim import InputError
from keelsim.results.run_tables import run_tables
from keelsim.results.summary import Summary

NINES = "9" * 5000


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *(("scenario", 60), ("units", 400), ("tables", 150), ("systems", 120), ("logs", 80)),
        ("grids", 20),
        pytest.param("results", 40, marks=pytest.mark.long),
    ],
)
def test_a_changed_input_is_read_or_refused(tmp_path, name, count):
    reader, random = importlib.import_module(f"fuzz.{name}"), Random(0)
    cases = [reader.mutate(seed, random) for seed in random.choices(reader.seeds(), k=count)]
    outcomes = [oracle.outcome(reader, case, tmp_path) for case in cases]
    assert min(outcomes.count("read"), outcomes.count("refused")) > count / 10


@pytest.mark.parametrize(
    ("read", "finding"),
    [
        (lambda: {}[0], KeyError),
        (lambda: tables.np.ones(1) / 0, RuntimeWarning),
        (lambda: oracle.check_finite({"a": [float("nan")]}), AssertionError),
        (lambda: quantity("a", "m"), AssertionError),
        (lambda: [1 for _ in iter(int, 1) if False], oracle.Hang),
    ],
    ids=["exception", "warning", "nan", "no place", "hang"],
)
def test_the_oracle_tells_a_faulty_reader(tmp_path, monkeypatch, read, finding):
    monkeypatch.setattr(oracle, "PATIENCE", 0.1 if finding is oracle.Hang else 10)
    reader = SimpleNamespace(read=lambda *_: read(), NAMES_FILES=True)
    with pytest.raises(finding):
        oracle.outcome(reader, b"", tmp_path)


def test_a_fuzzed_input_stays_in_its_folder_and_runs_nothing(tmp_path):
    (inside := tmp_path / "scratch").mkdir()
    (outside := tmp_path / "other.csv").write_text("a")
    (inside / "own.py").write_text("raise SystemExit")
    with fenced(inside):
        with pytest.raises(InputError, match="may not open"):
            read_bytes(inside / "../other.csv")
        with pytest.raises(PermissionError):
            outside.write_text("b")
        with pytest.raises(PermissionError):
            subprocess.run(["true"], check=False)
        with pytest.raises(InputError, match="may not exec"):
            scenario.read(b"yaml\nduration: 1 s\ncomponents: {it: {type: 'own.py:It'}}", inside)


def component(**entry):
    return json.dumps({"duration": "1 s", "components": {"it": entry}})


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def mixed_fmu(old, new):
    return systems.fmu_of(changed(description("mixed", 3, {}, {}), old, new))


SHAFT = "duration: 1 s\ncomponents: {a: {type: shaft, inertia: 1 kg m^2}}\n"
TORQUE = "t [s];torque [Nm]\n"
OVERLAY = {"@name": "a", "@column": "a", "@unit": "m", "@given": False, "kept": {"=": [True]}}
OVERLAY |= {name: {"=": [0.0]} for name in ("time", "logged", "ours")}
FERRY = scenario.read_document("ferry-day", "scenarios", scenario.ROOT).dump()
REFUSED = {
    scenario: [
        ("yaml", 'title: "\\U7fffffff"', "not valid YAML"),
        ("yaml", 'title: "\\ud800"', "case.yaml:1: .*invalid Unicode character"),
        ("yaml", "ship: " + "a" * 300, "neither a file nor a bundled name"),
        ("yaml", f"system: {'a' * 300}.ssp/b.fmu", "too long"),
        ("yaml", SHAFT + "tolerance: 1e999", "tolerance: '1e999' is not a finite"),
        ("yaml", SHAFT + "inputs: {a.load_torque: {0: 1e308 Nm, 1 s: -1e308 Nm}}", "too large"),
        ("yaml", changed(FERRY, "200 rpm", "1e300 rpm"), "drivetrains.port.speed: is too large"),
        ("yaml", changed(FERRY, "200 rpm", "1e-300 rpm"), "port.speed: is too large or too small"),
        ("data", component(type="exhaust_mixer", engines=10**6), "engines: is more than 2,000"),
        (
            "data",
            component(
                type="rudder", x=0, area="9 m^2", propeller_diameter="4 m", aspect_ratio=1.7e308
            ),
            "to compute with",
        ),
        ("set", "duration.a.*.b=1", "no names under 'duration.a'"),
        ("set", "record.signals.0.a=1", "is not a list of names"),
        ("set", f"record.signals.{NINES}=1", "no position in this list"),
        ("set", f"duration={'1' * 100_000} Nm", "duration"),
        ("vary", f"seed={'1' * 100_000}.1.1 to 2", "cannot read this range"),
        ("set", "a." * 3000 + "a=1", "more than 50 parts"),
    ],
    tables: [
        ("series", '""', "table is empty"),
        ("series", f"time [mm:ss],torque [Nm]\n0:00,1\n{NINES}:00,1", "table:3: .*no clock time"),
        ("series", "time,torque [Nm]\n0000-01-01 00:00,1", "ends at 0000-01-01 00:00"),
        ("series", "time,torque [Nm]\n9999-12-31 24:00,1", "ends at 10000-01-01 00:00"),
        ("series", "t [d since 2020-01-01],torque [Nm]\n1e305,1", "table:2: .*too large"),
        ("series", f"{TORQUE}-1.7e308;1\n1.7e308;1", "table:2: .*too large"),
        ("series", f"{TORQUE}0;1.7e308\n60;-1.7e308", "table:2: .*too large"),
        ("series", f"{TORQUE}0;1.200\n60;{NINES}", "decimals or thousands"),
        ("curve", "speed [m/s],power [W]\n-1.7e308,1\n1.7e308,2", "table:2: .*too large"),
        ("curve", "P [W];" * 8000 + "\n" + "1;" * 8000, "no two columns"),
        ("polynomial", changed(tables.SERIES, "0.65", NINES), "does not state its area_ratio"),
        ("scatter", "Hs/Tz,1.7e308\n1,2", "table:1: .*too large"),
    ],
    systems: [
        (systems.OSP_FILE, changed(systems.OSP, ">0.05<", ">5e-324<"), "xml:3: .*no run can have"),
        (systems.OSP_FILE, changed(systems.OSP, '"0.1"/', '"1.7e308"/'), "xml:5: .*no run can"),
        (systems.OSP_FILE, changed(systems.MIXED, '"3"', f'"{NINES[:400]}"'), "not a whole number"),
        (
            "alone.fmu",
            mixed_fmu('start="2"', f'start="{NINES[:400]}"'),
            "'vector' has no usable size",
        ),
    ],
}
READ = {
    scenario: [
        ("yaml", SHAFT + "title: &a one\nseed: &a 2"),
        ("yaml", f"{SHAFT}title: a{' ' * 200}b"),
        ("data", component(**scenario.guessed_entry("waterway"))),
    ],
    tables: [("hindcast", "t [h],hs [m],tp [s],waves_to [deg]\n0,1,8,0\n1,1.7e308,8,0\n2,1,8,0")],
    systems: [
        (systems.OSP_FILE, changed(systems.OSP, ">2<", ">1.7e308<")),
        ("alone.fmu", mixed_fmu('stopTime="2.0"', 'stopTime="5e-324"')),
    ],
}


def listed(findings):
    return [
        pytest.param(reader, joined(*case[:2]), *case[2:], id=f"{reader.__name__}-{number}")
        for reader, cases in findings.items()
        for number, case in enumerate(cases)
    ]


@pytest.mark.parametrize(("reader", "case", "said"), listed(REFUSED))
def test_what_once_failed_is_refused_with_its_cause(tmp_path, reader, case, said):
    with pytest.raises(InputError, match=said):
        reader.read(case, tmp_path)


@pytest.mark.parametrize(("reader", "case"), listed(READ))
def test_what_once_failed_is_read(tmp_path, reader, case):
    assert oracle.outcome(reader, case, tmp_path) == "read"


def test_the_fuzzer_starts_as_the_manual_says():
    """Its seeds come from tests, which may move."""
    code = "import fuzzer; [__import__(f'fuzz.{x}') for x in fuzzer.READERS]"
    subprocess.run([sys.executable, "-c", code], cwd=scenario.ROOT / "tests", check=True)
    assert any("study: sizing" in text and "service-year" in text for text in scenario._texts())


@pytest.mark.parametrize(
    ("path", "new", "said"),
    [
        ("signals/shaft/speed/=", [1.0], "speed has fewer rows than its time"),
        ("signals/shaft/speed/=", "text", "speed is no column of values"),
        ("signals/shaft/speed/@unit", 3, "speed has no text `unit`"),
        ("@status", [1, 2], "has no text `status`"),
        ("time/=", [2.0, 1.0], "time has an impossible time"),
        ("events/=", [["a", "b"]], "damaged"),
        ("summary/=/fuel_kg", "nan", "the `fuel_kg` of its summary"),
        ("summary/=/start_date", "soon", "the dates of its summary"),
        ("summary/=/simulated_s", 1e308, "the dates of its summary"),
        ("log", {"0": OVERLAY | {"@signals": ["a.b"]}}, "lacks the signals that the log's a"),
        ("log", {"0": {"@name": "a", "time": {"=": [0.0]}}}, "damaged"),
    ],
)
def test_a_result_with_an_item_of_another_kind_is_damaged(tmp_path, path, new, said):
    with h5py.File(results.RELEASED / "result.h5") as file:
        tree = results._tree(file)
    *groups, name = path.split("/")
    reduce(getitem, groups, tree)[name] = new
    with pytest.raises(InputError, match=f"case.h5: .*{said}"):
        results.read(joined("data", json.dumps(tree)), tmp_path)


def test_a_summary_that_lacks_a_figure_shows_the_others():
    stored = {"status": "complete", "exergy_j": {"unused": 3.6e6}, "fuel_by_type_kg": {"hfo": 1}}
    summary = Summary.of(stored | {"fuel_energy_by_type_j": {"lng": 2e9}})
    tables = {table.title: table.rows for table in run_tables("a", summary, [])}
    assert (tables["Fuels"][0][2], tables["Exergy"][0][1].strip()) == ("2.00", "1.0 kWh")


def test_a_result_that_is_cut_short_says_so(tmp_path):
    with pytest.raises(InputError, match="it is cut short"):
        results.read(b"bytes\n" + (results.RELEASED / "result.h5").read_bytes()[:9000], tmp_path)


def test_a_report_with_a_ship_that_cannot_be_drawn_is_damaged(tmp_path):
    ship = {"title": "", "figures": {"length": "inf"}}
    ship |= {key: [] for key in ("bars", "links", "propulsors", "batteries")}
    kept = {"kind": "", "title": "", "verdict": [], "went_wrong": [], "chapters": {"Ship": [ship]}}
    with pytest.raises(InputError, match=r"keelsim-report\.json: is damaged"):
        results.read(joined("report", json.dumps(kept)), tmp_path)


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("valid_time", {"values": [0, 1e30, 2, 3]}, "cannot read .*grid.nc as NetCDF"),
        ("valid_time", {"values": []}, "'u10' holds no numbers"),
        ("swh", {"scale_factor": "a"}, "grid.nc"),
        ("swh", {"values": ["a"]}, "'swh' holds no numbers"),
        ("longitude", {"values": [0, "nan"]}, "a longitude of nan"),
        ("latitude", {"values": [5e6, 6e6]}, "a latitude of 5e"),
        ("latitude", {"values": [50, 50.000001]}, "latitudes lie only 1e-06° apart"),
    ],
)
def test_an_impossible_grid_is_refused(tmp_path, name, change, said):
    grids = importlib.import_module("fuzz.grids")
    variables = grids._EXAMPLES[0]["files"][0]
    case = {"files": [variables | {name: variables[name] | change}]}
    with pytest.raises(InputError, match=said):
        grids.read(joined("data", json.dumps(case)), tmp_path)


def test_a_classic_grid_that_is_cut_short_gives_no_calm(tmp_path):
    from weather_grids import grid

    grid(u10=9, v10=9).to_netcdf(tmp_path / "whole.nc", format="NETCDF3_64BIT")
    content = (tmp_path / "whole.nc").read_bytes()
    with pytest.raises(InputError, match=r"grid\.nc: it is cut short"):
        importlib.import_module("fuzz.grids").read(joined("bytes", content[:-5000]), tmp_path)


def test_damaged_archives_of_weather_are_refused(tmp_path):
    grids = importlib.import_module("fuzz.grids")
    packed = grids.seeds()[-2]
    with pytest.raises(InputError, match=r"cannot unpack .*grid\.nc"):
        grids.read(packed[:45] + bytes(9) + packed[54:], tmp_path)
    with pytest.raises(InputError, match=r"the stored weather grid\.nc is damaged"):
        grids.read(joined("stored", zipped({"keelsim_grid.npy": "{}"})), tmp_path)


def test_a_huge_figure_that_does_no_harm_stands_and_hides_no_fault_of_ours(tmp_path):
    never = SHAFT + "events: [{at: 1e300 s, set: {a.load_torque: 1 Nm}}]"
    assert oracle.outcome(scenario, joined("yaml", never), tmp_path) == "read"
    with pytest.raises(ZeroDivisionError), Document.parse(SHAFT, Place("a", tmp_path)).locating():
        _ = 1 / 0


def test_a_refusal_can_be_printed_whatever_bytes_an_argument_held(tmp_path):
    for change in (b"events\xd0", b"components.\xaa.inertia=2"):
        assert oracle.outcome(scenario, b"set\n" + change, tmp_path) == "refused"


def test_the_empty_rows_above_a_sheets_last_cost_nothing_each(tmp_path):
    book = Workbook()
    book.active.cell(2**20, 1, "stray")
    book.save(content := io.BytesIO())
    with patch.object(warnings, "catch_warnings", wraps=warnings.catch_warnings) as muted:
        assert list(grids("a", content.getvalue())[0].rows()) == [(2**20, ["stray"])]
    assert muted.call_count < 10


def test_a_character_that_json_wrote_as_two_escapes_is_one(tmp_path):
    assert Document.parse(json.dumps({"🚢": "🚢"}), Place("a", tmp_path)).data == {"🚢": "🚢"}


def test_degrees_among_other_factors_are_a_difference():
    assert quantity("1.1 kJ/(kg °C)", "J/(kg K)") == pytest.approx(1100)
    assert quantity("60 degC/min", "K/s") == pytest.approx(1)
    assert si_unit("m^9 m^9") == "m^9 m^9"


@pytest.mark.parametrize(
    "text", [".nan", "5e-324 N", "1e300 × m", "GJ^9 " * 4, "25" * 50_000, f"1 m{' ' * 99_999}s"],
    ids=lambda text: text[:10],
)  # fmt: skip
def test_an_impossible_unit_is_refused(text):
    with pytest.raises(InputError, match="unit"):
        given_unit(text)


def test_a_plot_with_a_name_that_no_file_can_have_is_missing(tmp_path):
    report = json.dumps(results._report()).replace('"plot"', f'"{"a" * 5000}"')
    with pytest.raises(InputError, match="plot is missing"):
        results.read(joined("report", report), tmp_path)
