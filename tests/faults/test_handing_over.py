"""A result holds no folder of its sender's, and does nothing to its receiver."""

import io
import shutil
import zipfile
from pathlib import Path

import h5py
import pytest
from pytest import approx
from supplier_fmus import build
from support import command

import keelsim

CLIENT = "Secret Client"
OWN = """
from pathlib import Path
from keelsim.model import Component, Output

Path("it ran").touch()

class Source(Component):
    y = Output("1", "The figure")

    def equations(self, v):
        v.y = 7.0
"""
SPIN = """
duration: 10 s
components: {shaft: {type: shaft, inertia: 100 kg m^2}}
inputs: {shaft.drive_torque: {file: torque.csv, column: torque}}
"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The sender's folder. The working folder is another."""
    folder = tmp_path / CLIENT
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    (folder / "spin.yaml").write_text(SPIN)
    (folder / "torque.csv").write_text("time [s],torque [kNm]\n0,1\n10,1\n")
    (folder / "own.py").write_text(OWN)
    (folder / "own.yaml").write_text("duration: 1 s\ncomponents: {it: {type: own.py:Source}}")
    return folder


def contents(content):
    yield content
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                yield from contents(archive.read(name))


def assert_no_folder_in(out):
    files = [path for path in out.rglob("*") if path.is_file()]
    assert files
    for path in files:
        for content in contents(path.read_bytes()):
            assert b"Secret" not in content, path
            assert out.parent.name.encode() not in content, path


def test_a_route_with_an_unused_column_leaves_no_folder_in_what_is_handed_over(home):
    (home / "route.csv").write_text("name,distance [m],speed [kn],agent\nout,200,12,Smith\n")
    (home / "trip.yaml").write_text("ship: tanker\nvoyage: {legs: {file: route.csv}}")
    for arguments in (
        ["run", f"{CLIENT}/trip.yaml", "-o", "out/trip.h5"],
        ["report", "out/trip.h5"],
        ["export", "out/trip.h5", "-o", "out/trip.xlsx"],
        ["study", home / "trip.yaml", "-o", "out"],
    ):
        assert command(*arguments, cwd=home.parent).returncode == 0
    assert "agent" in str(keelsim.read("out/trip.h5").summary)
    assert_no_folder_in(home.parent / "out")


@pytest.mark.parametrize("start", ["{home}", f"../{CLIENT}"])
def test_a_path_that_was_typed_is_not_stored_and_the_result_runs_again(home, start):
    folder = start.format(home=home)
    changes = {
        "inputs.shaft.drive_torque.file": f"{folder}/torque.csv",
        "components.it": {"type": f"{folder}/own.py:Source"},
    }
    scenario = keelsim.load(home / "spin.yaml").with_changes(changes)
    keelsim.run(scenario, "out/spin.h5")
    keelsim.export_fmu(scenario, "out/spin.ssp", platforms=["none"])
    assert_no_folder_in(home.parent / "out")
    shutil.rmtree(home)
    again = keelsim.run("out/spin.h5", trust=True)
    assert (again["shaft.speed"][-1], again["it.y"][-1]) == approx((100, 7))


def test_a_sweeps_table_tells_its_files_and_failures_apart_without_their_folders(home):
    codes = {"a": OWN, "b": OWN + "open(Path(__file__).with_name('gone.txt'))"}
    for name, code in codes.items():
        (home / name).mkdir()
        (home / name / "own.py").write_text(code)
    vary = {"components.it.type": [f"{home}/{name}/own.py:Source" for name in "abc"]}
    rows = keelsim.sweep(f"{CLIENT}/own.yaml", vary, "out", workers=0)
    assert [row["status"] for row in rows] == ["complete", "failed", "failed"]
    _, first, second, _ = Path("out/sweep.csv").read_text("utf-8").splitlines()
    assert first.startswith("1,a/own.py:Source,")
    assert second.startswith("2,b/own.py:Source,")
    assert "No such file or directory: 'gone.txt'" in second
    assert_no_folder_in(home.parent / "out")


@pytest.fixture
def received(home):
    keelsim.run(home / "own.yaml", "own.h5")
    Path("it ran").unlink()
    shutil.rmtree(home)
    return home.parent / "own.h5"


@pytest.mark.parametrize(
    "arguments",
    [
        ["run"], ["check"], ["capability"], ["operability"], ["linearise"],
        ["sweep", "--seeds", 2, "--workers", 0],
        ["fmu", "export", "-o", "a.fmu", "--platform", "none"],
    ],
)  # fmt: skip
def test_each_command_runs_the_code_in_a_result_only_with_trust(received, arguments):
    done = command(*arguments, received, cwd=received.parent)
    assert done.returncode == 2
    assert "own.py:Source" in done.stderr
    assert "--trust" in done.stderr
    assert list(received.parent.iterdir()) == [received]
    done = command(*arguments, received, "--trust", cwd=received.parent)
    assert "--trust" not in done.stderr
    assert Path("it ran").exists() or "needs a ship" in done.stderr or "weather" in done.stderr


@pytest.mark.parametrize(
    "use",
    [
        lambda path, **trust: keelsim.run(keelsim.load(path, **trust)),
        keelsim.run,
        keelsim.linearise,
        lambda path, **trust: keelsim.sweep(path, {}, "out", workers=0, **trust),
        lambda path, **trust: keelsim.export_fmu(path, "a.fmu", platforms=["none"], **trust),
    ],
)
def test_each_function_runs_the_code_in_a_result_only_with_trust(received, use):
    with pytest.raises(keelsim.InputError, match=r"own\.py:Source[^$]*trust=True"):
        use(received)
    assert not Path("it ran").exists()
    use(received, trust=True)
    assert Path("it ran").exists()


def test_looking_at_a_result_needs_no_trust_and_runs_nothing(received):
    for name in ("report", "export", "plot", "list"):
        assert command(name, received, cwd=received.parent).returncode == 0
    assert keelsim.read(received)["it.y"][-1] == 7
    assert not Path("it ran").exists()


@pytest.mark.compiled
def test_an_fmu_in_a_result_runs_only_with_trust(home):
    first = keelsim.run(build(home, "lag"), "out/lag.h5")
    assert_no_folder_in(home.parent / "out")
    shutil.rmtree(home)
    with pytest.raises(keelsim.InputError, match=r"holds code.*lag\.fmu"):
        keelsim.run("out/lag.h5")
    assert keelsim.run("out/lag.h5", trust=True)["lag.y"][-1] == first["lag.y"][-1]


@pytest.mark.parametrize(
    "text",
    [
        SPIN.replace("torque.csv", "'{home}/torque.csv'"),
        SPIN.replace("torque.csv", f"'{CLIENT}/torque.csv'"),
        "duration: 1 s\nship: '{home}/spin.yaml'",
        "system: '{home}/own.py'",
        "ship: tanker\nvoyage: {legs: {file: '{home}/torque.csv'}}",
        "duration: 1 s\ncomponents: {it: {type: '{home}/own.py:Source'}}",
    ],
)
def test_a_result_never_leads_to_the_receivers_files(home, text):
    keelsim.run(home / "spin.yaml", "spin.h5")
    with h5py.File("spin.h5", "r+") as file:
        del file["scenario"]
        file["scenario"] = text.replace("{home}", str(home))
    with pytest.raises(keelsim.InputError, match="does not hold it"):
        keelsim.run("spin.h5", trust=True)
    assert not Path("it ran").exists()


@pytest.mark.parametrize("kind", ["link", "stored outside", "virtual"])
def test_a_result_whose_data_lie_in_other_files_is_refused(home, kind):
    other = keelsim.run(home / "spin.yaml", home / "other.h5").path
    name = "signals/shaft/speed"
    with h5py.File(shutil.copy(other, "spin.h5"), "r+") as file:
        del file[name]
        if kind == "link":
            file[name] = h5py.ExternalLink(other, name)
        elif kind == "virtual":
            layout = h5py.VirtualLayout((11,), float)
            layout[:] = h5py.VirtualSource(other, name, (11,))
            file.create_virtual_dataset(name, layout)
        else:
            file.create_dataset(name, (11,), float, external=[(home / "own.py", 0, 88)])
    with pytest.raises(keelsim.InputError, match=f"'{name}' leads to another file"):
        keelsim.read("spin.h5")


def test_a_results_name_does_not_choose_where_output_goes(home):
    keelsim.run(home / "spin.yaml", "spin.h5")
    with h5py.File("spin.h5", "r+") as file:
        file.attrs["name"] = f"../{CLIENT}/spin"
    assert command("run", "spin.h5", cwd=home.parent).returncode == 0
    assert (len(list(Path("results").iterdir())), list(home.glob("*.h5"))) == (1, [])


def test_a_result_that_lacks_a_part_is_refused_as_damaged(home):
    keelsim.run(home / "spin.yaml", "spin.h5")
    with h5py.File("spin.h5", "r+") as file:
        del file["events"]
    with pytest.raises(keelsim.InputError, match="damaged"):
        keelsim.read("spin.h5")
