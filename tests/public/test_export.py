"""A result as CSV, as a workbook, and in pandas and xarray."""

import csv
import sys

import h5py
import numpy as np
import openpyxl
import pytest
from pytest import approx
from support import CASES, scenario
from typer.testing import CliRunner

import keelsim
from keelsim.cli import app
from keelsim.results import exporting
from keelsim.results import result as result_module

NAMES = ["=1+1", "<script>", "@SUM(A1)", "a;=2+2", 'Bjørn, "x"']


def export(*words):
    return CliRunner().invoke(app, ["export", *map(str, words)], catch_exceptions=False)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    shafts = {
        "components": {name: {"type": "shaft", "inertia": "3 kg m^2"} for name in NAMES},
        "events": [{"at": "0 s", "set": {"=1+1.drive_torque": "-1 Nm"}}],
    }
    odd = scenario('duration: 10 s\nrecord: {interval: 1 s}\ntitle: "=2+2\\a"').with_changes(shafts)
    return keelsim.run(odd, tmp_path_factory.mktemp("export") / "odd.h5", solver="interpreted")


def test_csv_holds_every_digit_and_no_formula(result, tmp_path, monkeypatch):
    monkeypatch.setattr(result_module, "_BLOCK_NUMBERS", 13)
    export(result.path, "-o", tmp_path / "a.csv", "--interval", "3 s")
    header, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    guarded = ["'=1+1", "<script>", "'@SUM(A1)", "a;'=2+2", 'Bjørn, "x"']
    assert header == ["time [s]", *(f"{name}.speed [rad/s]" for name in guarded)]
    assert np.array_equal(
        np.array(rows, float).T, np.array([result.time, *result.values()])[:, ::3]
    )


def test_a_workbook_holds_numbers_and_text_only(result, tmp_path):
    export(result.path, "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    header, *rows = book["signals"].values
    assert header[1:] == tuple(f"{name}.speed [rad/s]" for name in NAMES)
    assert [row[1] for row in rows] == approx(-np.arange(11) / 3)
    assert list(book["events"].values)[1] == (0, "=1+1", "drive_torque set to -1 Nm")
    summary = dict(book["summary"].values)
    assert (summary["title"], summary["simulated_s"]) == ("=2+2\ufffd", 10)


def test_an_export_feeds_another_scenario(tmp_path):
    first = keelsim.run(CASES / "series.yaml", tmp_path / "a.h5", solver="interpreted")
    export(first.path, "shaft.*")
    export(first.path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-2.csv", "a.csv", "a.h5"]
    fed = scenario(
        "duration: 30 s\nrecord: {interval: 1 s, signals: [loop.speed]}\n"
        "components: {loop: {type: speed_control, rated_power: 1 kW, rated_speed: 600 rpm,"
        " inertia: 1 kg m^2}}\n"
        "inputs: {loop.speed: {file: a.csv, column: shaft.speed}, loop.speed_demand: 0,"
        " loop.granted_torque: 0}",
        tmp_path,
    )
    assert keelsim.run(fed, solver="scipy-lsoda")["loop.speed"] == approx(first["shaft.speed"])


def test_a_killed_run_is_exported_with_a_warning(result, tmp_path):
    (tmp_path / "a.h5").write_bytes(result.path.read_bytes())
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file.attrs["status"], file["time"][4:] = "interrupted", np.nan
        del file["summary"]
    assert "not complete" in export(tmp_path / "a.h5").output
    assert len((tmp_path / "a.csv").read_bytes().splitlines()) == 5


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-o", "a.ods"], r"\.csv or \.xlsx"),
        (["-o", "a.xlsx"], "do not fit a sheet"),
        (["-o", "a.xlsx", "--interval", "5 s"], r"extra `xlsx`"),
        (["--interval", "1.5 s"], "whole multiple of 1 s"),
        (["--interval", "5"], "--interval: 5 has no unit"),
        (["nothing*"], "no recorded signal"),
    ],
)
def test_a_refused_export_changes_no_file(result, words, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(exporting, "_SHEET_ROWS", 11)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    (tmp_path / "a.xlsx").write_text("mine")
    with pytest.raises(keelsim.InputError, match=cause):
        export(result.path, *words)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert list(result.path.parent.iterdir()) == [result.path]


def test_pandas_and_xarray_keep_time_and_units(result):
    frame = result.to_pandas()
    assert list(frame) == list(result)
    assert frame.loc[6.0, "=1+1.speed"] == approx(-2)
    assert frame.attrs["units"]["=1+1.speed"] == "rad/s"
    dataset = result.to_xarray(["=*"])
    assert list(dataset) == ["=1+1.speed"]
    assert dataset["=1+1.speed"].sel(time=6).item() == approx(-2)
    assert dataset["=1+1.speed"].attrs == {"units": "rad/s", "long_name": "Speed of rotation"}
