"""What a user does first, for `.ci/minimum` to run. Each dependency does its real job here."""

import json
import os
import shlex
import subprocess
import sys
import zipfile
from math import exp
from xml.etree import ElementTree

import fmpy
import openpyxl
import pytest
from distributed import LocalCluster

import keelsim

SHAFT = """
duration: 2 s  # In Windows' encoding, at 20 °C
record: {interval: 0.5 s}
components: {shaft: {type: shaft, inertia: 5 kg m^2}}
inputs: {shaft.drive_torque: 10 Nm}
"""


@pytest.fixture(autouse=True)
def _shaft(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shaft.yaml").write_text(SHAFT, "windows-1252")


def command(line, status=0, **environment):
    done = subprocess.run(
        ["keelsim", *shlex.split(line)],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Warning:" not in done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("name", ["", "run", "new", "sweep", "fmu export"])
def test_help(name):
    assert "Usage" in command(f"{name} --help")


def test_mistakes_are_explained():
    assert "Missing argument" in command("run", status=2)
    assert "did you mean 'duration'" in command("check shaft.yaml --set duraton=1", status=2)
    assert "definitions" in json.loads(command("schema"))


@pytest.mark.parametrize("ship", ["supply-dp", "tanker-voyage"])
def test_a_ship_runs_and_is_plotted_reported_and_exported(tmp_path, ship):
    command(f"run {ship} --set 'duration=2 min' -o ship.h5 --plot")
    command("report ship.h5 -o ship.html")
    command("export ship.h5 -o ship.xlsx")
    result = keelsim.read("ship.h5")
    assert result.summary["fuel_kg"] > 0
    assert (tmp_path / "ship.png").stat().st_size > 10_000
    assert "Plotly" in (tmp_path / "ship.html").read_text("utf-8")
    assert openpyxl.load_workbook("ship.xlsx").worksheets[0].max_row > len(result.time)
    assert len(result.to_pandas()) == result.to_xarray().sizes["time"] == len(result.time)


def test_a_workbook_is_read():
    book = openpyxl.Workbook()
    for row in ("time [s]", "torque [Nm]"), (0, 0), (2, 20):
        book.active.append(row)
    book.save("torque.xlsx")
    changes = {"inputs.shaft.drive_torque": {"file": "torque.xlsx", "column": "torque"}}
    result = keelsim.run(keelsim.load("shaft.yaml").with_changes(changes), solver="scipy-lsoda")
    assert result["shaft.speed"][-1] == pytest.approx(4)


def test_an_empty_table_is_seen_to_be_empty(tmp_path):
    (tmp_path / "empty.csv").touch()
    change = "inputs.shaft.drive_torque={file: empty.csv, column: torque}"
    assert "is empty" in command(f"check shaft.yaml --set '{change}'", status=2)


def test_a_linear_model():
    command("linearise shaft.yaml --from shaft.drive_torque --to shaft.speed -o linear")
    model = keelsim.linearise("shaft.yaml", ["shaft.drive_torque"], ["shaft.speed"])
    assert abs(model(1j)) == pytest.approx(1 / 5)


def test_a_sweep_on_a_cluster():
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        vary = {"duration": ["1 s", "2 s"]}
        rows = keelsim.sweep("shaft.yaml", vary, "sweep", cluster=cluster.scheduler_address)
    assert [row["status"] for row in rows] == ["complete"] * 2


@pytest.mark.parametrize("version", [2, 3])
def test_an_fmu_is_exported_and_imported(tmp_path, version):
    command(f"fmu export shaft.yaml -o shaft.fmu --fmi {version} --platform here")
    assert "drive_torque" in command("fmu info shaft.fmu")
    assert fmpy.simulate_fmu("shaft.fmu")["speed"][-1] == pytest.approx(4)
    (tmp_path / "loop.yaml").write_text(
        "{duration: 5 s, components: {a: {type: fmu, path: shaft.fmu, kind: model-exchange}},"
        " connect: [{from: a.speed, to: a.drive_torque, factor: -1, offset: 10}]}"
    )
    assert keelsim.run("loop.yaml")["a.speed"][-1] == pytest.approx(10 * (1 - exp(-1)))
    assert keelsim.run("shaft.fmu")["shaft.speed"][-1] == pytest.approx(4)


def test_degc_keeps_its_offset_and_an_alias_is_seen():
    """FMPy reads them from the description."""
    command("fmu export shaft.yaml -o plain.fmu --fmi 3 --platform none")
    with zipfile.ZipFile("plain.fmu") as plain, zipfile.ZipFile("warm.fmu", "w") as warm:
        for name in plain.namelist():
            content = plain.read(name)
            if name == "modelDescription.xml":
                root = ElementTree.fromstring(content)
                unit = ElementTree.SubElement(root.find("UnitDefinitions"), "Unit", name="degC")
                ElementTree.SubElement(unit, "BaseUnit", K="1", offset="273.15")
                root.find(".//*[@name='speed']").set("unit", "degC")
                ElementTree.SubElement(root.find(".//*[@name='speed']"), "Alias", name="heat")
                content = ElementTree.tostring(root)
            warm.writestr(name, content)
    assert keelsim.run("warm.fmu")["warm.heat"][-1] == pytest.approx(277.15)
    units = {unit.name: unit for unit in fmpy.read_model_description("warm.fmu").unitDefinitions}
    assert units["degC"].baseUnit.offset == 273.15


def test_ziglang_is_a_compiler():
    zig = f"{sys.executable} -m ziglang cc"
    assert json.loads(command("run shaft.yaml --json", CC=zig))["solver"] == "native"
