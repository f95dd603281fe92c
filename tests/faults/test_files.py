"""The file that was meant is the one that is read, and no file of the user's is lost."""

import json
import os
import shutil
import sys
import time
from contextlib import chdir
from pathlib import Path

import h5py
import pytest
import yaml
from keelsim.solvers.graph import cache
from pytest import approx
from supplier_fmus import build
from support import CASES, command

import keelsim
from keelsim.presenting.plots import sweep as plots

SPIN = """
duration: 10 s
components: {shaft: {type: shaft, inertia: 100 kg m^2}}
inputs: {shaft.drive_torque: {file: torque.csv, column: torque}}
"""
FINAL = "shaft.speed final [rad/s]"
OWN = """
from pathlib import Path
from keelsim.model import Component, Output, Parameter
{head}

class Source(Component):
    which = Parameter("1", "Which table", default=1)
    y = Output("1", "The figure")

    def equations(self, v):
        v.y = {figure}
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def torque(kilonewton_metres):
    """It spins the shaft up to 100 rad/s for each."""
    return f"time [s],torque [kNm]\n0,{kilonewton_metres}\n10,{kilonewton_metres}\n"


def end_speed(scenario, changes):
    return keelsim.run(keelsim.load(scenario).with_changes(changes))["shaft.speed"][-1]


@pytest.fixture
def _no_plot(monkeypatch):
    monkeypatch.setattr(plots, "save_sweep", lambda *_: None)


@pytest.fixture
def vessels(tmp_path):
    return shutil.copytree(Path(__file__).with_name("files"), tmp_path / "files")


@pytest.mark.usefixtures("_no_plot")
def test_two_vessels_each_burn_by_their_own_curve(vessels):
    vary = {"ship": ["a/vessel.yaml", "b/vessel.yaml"]}
    rows = keelsim.sweep(vessels / "two-vessels.yaml", vary, vessels / "out", workers=0)
    assert [row["fuel_kg"] for row in rows] == approx([197.9, 260.6], abs=0.05)

    shutil.copy(rows[0]["file"], vessels / "a.h5")
    shutil.rmtree(vessels / "a")
    for changes, fuel in ([], 197.9), (["--set", "ship=b/vessel.yaml"], 260.6):
        done = command("run", "a.h5", "--json", *changes, cwd=vessels)
        assert json.loads(done.stdout)["fuel_kg"] == approx(fuel, abs=0.05)


def test_a_result_given_a_file_of_the_same_name_reads_the_new_one(tmp_path):
    spin = write(tmp_path, {"spin.yaml": SPIN, "torque.csv": torque(1)})
    result = keelsim.run(spin, tmp_path / "spin.h5").path
    write(tmp_path, {"torque.csv": torque(2)})
    assert end_speed(result, {"title": "again"}) == approx(100)
    assert end_speed(result, {"inputs.shaft.drive_torque.file": "torque.csv"}) == approx(200)


def test_a_relative_path_in_a_change_is_found_where_it_is_or_refused_as_ambiguous(tmp_path):
    files = {"ship/spin.yaml": SPIN, "ship/torque.csv": torque(1), "ship/there.csv": torque(2)}
    spin = write(tmp_path, files | {"here.csv": torque(3), "torque.csv": torque(4)})
    key = "inputs.shaft.drive_torque.file"
    with chdir(tmp_path):
        assert end_speed(spin, {}) == approx(100)
        assert end_speed(spin, {key: "there.csv"}) == approx(200)
        assert end_speed(spin, {key: "here.csv"}) == approx(300)
    for arguments in (["run", "--set"], ["sweep", "--vary"]):
        done = command(arguments[0], spin, arguments[1], f"{key}=torque.csv", cwd=tmp_path)
        assert done.returncode == 2
        assert f"{tmp_path / 'torque.csv'} or {tmp_path / 'ship/torque.csv'}" in done.stderr
    with chdir(spin.parent):
        assert end_speed(spin, {key: "torque.csv"}) == approx(100)


def test_an_ambiguous_vessel_is_refused(vessels):
    shutil.copytree(vessels / "a", vessels.parent / "b")
    done = command(
        "check", "files/two-vessels.yaml", "--set", "ship=b/vessel.yaml", cwd=vessels.parent
    )
    assert done.returncode == 2
    assert f"{vessels.parent / 'b/vessel.yaml'} or {vessels / 'b/vessel.yaml'}" in done.stderr


@pytest.mark.usefixtures("_no_plot")
@pytest.mark.parametrize(
    ("head", "figure", "changed"),
    [
        ("GAIN = float(open('gain' + '.txt').read())", "GAIN", "gain.txt"),
        ("", "float((Path(__file__).parent / 'gain.txt').read_text())", "gain.txt"),
        ("import own_helper", "own_helper.read()", "gain.txt"),
        ("from own_helper import GAIN", "GAIN", "own_gain.py"),
        ("", "1.0", "own.py"),
    ],
)
def test_a_sweep_runs_again_when_what_a_component_reads_has_changed(
    tmp_path, head, figure, changed
):
    files = {
        "own.yaml": "duration: 1 s\ncomponents: {it: {type: own.py:Source}}",
        "own.py": OWN.format(head=head, figure=figure),
        "gain.txt": "1.0",
        "own_gain.py": "GAIN = 1.0",
        "own_helper.py": "from own_gain import GAIN\nread = lambda: float(open('gain.txt').read())",
    }
    own = write(tmp_path, files)

    def again():
        with chdir(tmp_path):
            (row,) = keelsim.sweep(own, {}, tmp_path / "out", workers=0)
        return row["it.y final"], row["file"].stat().st_ino

    first = again()
    assert first[0] == 1
    assert again() == first
    write(tmp_path, {changed: files[changed].replace("1.0", "2.0")})
    assert again()[0] == 2


def test_only_the_cases_whose_own_table_changed_run_again_in_workers(tmp_path):
    figure = "float(Path(__file__).with_name(f'{self.values[\"which\"]:g}.txt').read_text())"
    code = OWN.format(head="import own_scale", figure=f"own_scale.SCALE * {figure}")
    files = {"ship/own.yaml": "duration: 1 s\ncomponents: {it: {type: a/own.py:Source}}"}
    for folder, scale in ("a", 1), ("b", 10):
        files |= {f"ship/{folder}/{k}.txt": str(k) for k in (1, 2)}
        files |= {f"ship/{folder}/own.py": code, f"ship/{folder}/own_scale.py": f"SCALE = {scale}"}
    own = write(tmp_path, files)
    vary = ["components.it.type=a/own.py:Source, b/own.py:Source", "components.it.which=1, 2"]

    def again():
        options = "--vary", vary[0], "--vary", vary[1], "--workers", 1, "-o", "out", "--json"
        found = json.loads(command("sweep", own, *options, cwd=tmp_path).stdout)
        return found["reused"], [case["it.y final"] for case in found["cases"]]

    assert again() == (0, [1, 2, 10, 20])
    write(tmp_path, {"ship/b/2.txt": "3"})
    assert again() == (3, [1, 2, 10, 30])
    assert not [folder for folder in sys.path if str(tmp_path) in folder]


@pytest.mark.parametrize(
    ("arguments", "theirs"),
    [
        (["run", "spin.yaml", "-o", "a.h5", "--plot"], ["a.png"]),
        (["check", "plant.yaml", "--diagram", "line.png"], ["line.png"]),
        (["study", CASES / "allocation.yaml", "-o", "."], ["study.json", "thrusts.png"]),
        (["linearise", "spin.yaml", "-o", "."], ["linear.json"]),
        (
            ["sweep", "spin.yaml", "--seeds", 2, "--workers", 0, "-o", "."],
            ["sweep.csv", "sweep.png"],
        ),
        (["capability", "supply", "--method", "dnv", "-o", "."], ["dnv.csv", "dnv.png"]),
    ],
)
def test_a_file_of_the_users_is_kept_and_keelsims_own_is_replaced(tmp_path, arguments, theirs):
    plant = f"duration: 1 s\nship: {Path(__file__).with_name('files') / 'a/vessel.yaml'}"
    write(tmp_path, {"spin.yaml": SPIN, "torque.csv": torque(1), "plant.yaml": plant})
    write(tmp_path, dict.fromkeys(theirs, "mine"))
    for _ in range(2):
        assert command(*arguments, cwd=tmp_path).returncode == 0
        for name in theirs:
            assert (tmp_path / name).read_text() == "mine"
            assert (tmp_path / name.replace(".", "-2.")).stat().st_size > 20
    assert not list(tmp_path.glob("*-3.*"))


def test_a_plot_is_replaced_until_the_user_has_changed_it(tmp_path):
    write(tmp_path, {"spin.yaml": SPIN, "torque.csv": torque(1)})

    def plotted(seconds):
        arguments = "run", "spin.yaml", "-o", "a.h5", "--plot", "--set", f"duration={seconds} s"
        path = Path(json.loads(command(*arguments, "--json", cwd=tmp_path).stdout)["plot"])
        return path.name, path.read_bytes()

    first, second = plotted(4), plotted(5)
    assert (first[0], second[0]) == ("a.png", "a.png")
    assert first[1] != second[1]
    (tmp_path / "a.png").write_bytes(second[1] + b"retouched")
    assert plotted(6)[0] == "a-2.png"
    assert (tmp_path / "a.png").read_bytes().endswith(b"retouched")


def test_a_new_scenario_points_to_its_own_schema_beside_the_users(tmp_path):
    theirs = write(tmp_path, {"keelsim.schema.json": "{}"})
    for kind in ("dp", "cargo"):
        assert command("new", kind, cwd=tmp_path).returncode == 0
        assert "$schema=keelsim.schema-2.json" in (tmp_path / f"{kind}.yaml").read_text()
    assert theirs.read_text() == "{}"
    assert "definitions" in json.loads((tmp_path / "keelsim.schema-2.json").read_text())


def test_an_osp_system_replaces_its_own_fmus_but_not_the_users(tmp_path):
    spin = keelsim.load(write(tmp_path, {"spin.yaml": SPIN, "torque.csv": torque(1)}))

    def export(inertia):
        changed = spin.with_changes({"components.shaft.inertia": f"{inertia} kg m^2"})
        return keelsim.export_fmu(changed, tmp_path / "system.xml", platforms=["none"])[0]

    first = export(1).read_bytes()
    fmu = export(2)
    assert fmu.read_bytes() != first
    fmu.write_text("the supplier's")
    with pytest.raises(keelsim.InputError, match="keelsim did not write it"):
        export(3)
    assert fmu.read_text() == "the supplier's"


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_a_result_that_is_open_in_h5py_is_read(tmp_path, mode):
    spin = write(tmp_path, {"spin.yaml": SPIN, "torque.csv": torque(1)})
    path = keelsim.run(spin, tmp_path / "spin.h5").path
    with h5py.File(path, mode) as file:
        assert keelsim.read(path)["shaft.speed"][-1] == approx(100)
        assert file["time"][-1] == 10


@pytest.mark.parametrize(("most_bytes", "left"), [(10**9, "abcd"), (250, "ab"), (0, "a")])
def test_the_cache_drops_what_is_old_or_too_much_and_nothing_else(
    tmp_path, monkeypatch, most_bytes, left
):
    monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "MOST_BYTES", most_bytes)
    days = {"a": 99, "b": 1, "c": 2, "d": 59, "e": 61}
    files = {key: cache.cached_file(key, ".txt", lambda: bytes(100)) for key in days}
    files["mine"] = write(tmp_path, {"notes.txt": "mine"})
    for key, path in files.items():
        os.utime(path, (0, time.time() - 86400 * days.get(key, 999)))
    monkeypatch.setattr(cache, "_pruned", {})
    assert cache.cached_file("a", ".txt", None) == files["a"]
    assert all(path.exists() for path in files.values())
    new = cache.cached_file("new", ".txt", bytes)
    assert set(tmp_path.iterdir()) == {new, files["mine"], *(files[key] for key in left)}


@pytest.mark.usefixtures("_no_plot")
def test_a_change_within_a_varied_vessel_is_made_to_each(vessels):
    options = (
        "--set",
        "ship.loads.hotel.power=500 kW",
        "--vary",
        "ship=a/vessel.yaml, b/vessel.yaml",
    )
    done = command("sweep", "two-vessels.yaml", *options, "--workers", 0, "--json", cwd=vessels)
    for case in json.loads(done.stdout)["cases"]:
        assert keelsim.read(vessels / case["file"])["dg.power"][-1] == approx(500e3)


def test_a_scenarios_text_saved_beside_it_names_the_same_files(vessels):
    changed = keelsim.load(vessels / "two-vessels.yaml").with_changes({"ship": "b/vessel.yaml"})
    shutil.copy(vessels / "a/sfoc.csv", vessels)
    whole = write(vessels, {"whole.yaml": changed.to_yaml()})
    assert keelsim.run(whole).summary["fuel_kg"] == approx(260.6, abs=0.05)


@pytest.mark.parametrize(
    "change", [{"voyage.legs.file": "b.csv"}, {"voyage.legs": {"file": "b.csv"}}]
)
def test_another_route_leaves_nothing_of_the_first(tmp_path, change):
    route = "name,latitude,longitude,speed [kn]\nstart,{0},5,\nout,{0}.1,5,10\n".format
    trip = "ship: tanker\nvoyage: {{legs: {{file: {}.csv}}}}".format
    write(
        tmp_path, {"a.csv": route(60), "b.csv": route(50), "a.yaml": trip("a"), "b.yaml": trip("b")}
    )
    first, second = (
        keelsim.load(tmp_path / name).with_changes({"seed": 4}) for name in ("a.yaml", "b.yaml")
    )
    assert yaml.safe_load(first.with_changes(change).to_yaml()) == yaml.safe_load(second.to_yaml())


@pytest.mark.compiled
def test_another_system_leaves_nothing_of_the_first(tmp_path):
    for name in ("lag", "gain"):
        (tmp_path / name).mkdir()
        build(tmp_path / name, name, name="part")
    first = keelsim.load(write(tmp_path, {"a.yaml": "system: lag/part.fmu"}))
    changed = first.with_changes({"duration": "2 s", "system": "gain/part.fmu"})
    data = yaml.safe_load(changed.to_yaml())
    assert (data["components"]["part"]["path"], data["duration"]) == ("gain/part.fmu", "2 s")


def test_a_studys_variants_each_read_the_vessel_beside_the_study(tmp_path):
    vessel = yaml.safe_load(keelsim.load("tanker-voyage").to_yaml())["ship"]
    for engine in vessel["engines"].values():
        engine["sfoc"] = {"file": "sfoc.csv"}
    variants = {name: {"set": {"ship": f"{name}/vessel.yaml"}} for name in "ab"}
    files = {
        "study/both.yaml": yaml.dump(
            {"study": "variants", "scenario": "../trip.yaml", "variants": variants}
        ),
        "trip.yaml": "ship: tanker\nvoyage: {legs: {out: {distance: 10 nmi, speed: 12 kn}}}",
    }
    for name, sfoc in ("a", 180), ("b", 240):
        files[f"study/{name}/vessel.yaml"] = yaml.dump(vessel)
        files[f"study/{name}/sfoc.csv"] = f"load [%],sfoc [g/kWh]\n10,{sfoc}\n100,{sfoc}\n"
    found = json.loads(command("study", write(tmp_path, files), "--json", cwd=tmp_path).stdout)
    assert found["variants"]["b"]["fuel_kg"] > 1.2 * found["variants"]["a"]["fuel_kg"]
