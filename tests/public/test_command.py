"""The command line, in processes of its own."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from keelsim.scenarios.operations.scenario import set_up
from keelsim.solvers.codegen.compiler import LIBRARY_SUFFIX
from pytest import approx
from support import CASES, command

import keelsim


def copy_designs(cache):
    """Give a cache of its own the supply vessel's gains and maps, which take seconds to make."""
    set_up(keelsim.load("supply-dp"))
    cache.mkdir()
    for path in Path(os.environ["KEELSIM_CACHE"]).glob("*.npz"):
        shutil.copy(path, cache)


def test_json_is_one_object_with_the_summary(tmp_path):
    done = command(
        "run", CASES / "gensets.yaml", "--json", "--plot", "--set", "duration=30 min", cwd=tmp_path
    )
    summary = json.loads(done.stdout)
    assert done.returncode == 0
    assert summary.keys() >= {
        "status",
        "solver",
        "states",
        "simulated_s",
        "wall_s",
        "co2_kg",
        "blackout",
    }
    assert summary["fuel_kg"] == approx(263.25)
    assert sorted(path.suffix for path in (tmp_path / "results").iterdir()) == [".h5", ".png"]


def test_nothing_is_overwritten_unless_it_is_named(tmp_path):
    arguments = [sys.executable, "-m", "keelsim", "run", CASES / "series.yaml"]
    cold = os.environ | {"KEELSIM_CACHE": str(tmp_path / "cache")}
    for process in [
        subprocess.Popen(arguments, cwd=tmp_path, stdout=subprocess.DEVNULL, env=cold)
        for _ in range(3)
    ]:
        assert process.wait() == 0
    first, *others = (tmp_path / "results").iterdir()
    assert [keelsim.read(path)["shaft.speed"][-1] for path in others] == approx([51.25] * 2)
    kinds = [path.suffix for path in (tmp_path / "cache").iterdir() if path.suffix != ".trace"]
    assert len(kinds) == len(set(kinds) & {".graph", ".txt", ".x86", LIBRARY_SUFFIX})
    for _ in range(2):
        assert command("plot", first, "shaft.*", cwd=tmp_path).returncode == 0
    assert len(list((tmp_path / "results").glob("*.png"))) == 2
    assert (
        command(
            "run", CASES / "series.yaml", "-o", first, "--set", "duration=-1 s", cwd=tmp_path
        ).returncode
        == 2
    )
    assert keelsim.read(first).time[-1] == 30
    assert (
        command(
            "run", CASES / "series.yaml", "-o", first, "--set", "duration=5 s", cwd=tmp_path
        ).returncode
        == 0
    )
    assert keelsim.read(first).time[-1] == 5


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "missing.yaml"],
        ["run", "drilship-dp"],
        ["run", "supply-dp", "--solver", "rk4"],
        ["run", "supply-dp", "--set", "duration"],
        ["check", "supply-dp", "--set", "ship.hul.length=3 m"],
        ["run", CASES / "series.yaml", "-o", "mine.yaml"],
        ["plot", "missing.h5"],
        ["list", "shaf"],
    ],
)
def test_bad_input_exits_2_with_a_remedy_and_leaves_nothing(tmp_path, arguments):
    done = command(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Remedy:" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("solver", ["native", "scipy-radau"])
def test_a_failed_run_exits_1_and_keeps_its_rows(tmp_path, solver):
    unstable = "components.hull.damping_matrix.0.0=-1e6"
    done = command(
        "run",
        CASES / "hull-push.yaml",
        "--set",
        unstable,
        "-o",
        "a.h5",
        "--solver",
        solver,
        cwd=tmp_path,
    )
    runaway = 6.7644 * np.log(1e4 + 1)
    assert done.returncode == 1
    assert f"at {runaway:.4f}"[:-1] in done.stderr
    assert "in 'hull'" in done.stderr
    result = keelsim.read(tmp_path / "a.h5")
    assert (result.status, result.time[-1]) == ("failed", 62)
    assert np.isfinite(result["hull.surge"]).all()


def test_with_no_compiler_it_says_so_once_and_gives_the_same_result(tmp_path):
    arguments = "run", "supply-dp", "--json", "--set", "duration=2 min"
    copy_designs(tmp_path / "cache")
    bare = command(*arguments, cwd=tmp_path, PATH="", CC="", KEELSIM_CACHE=str(tmp_path / "cache"))
    usual, summary = json.loads(command(*arguments, cwd=tmp_path).stdout), json.loads(bare.stdout)
    assert summary["solver"] == "interpreted"
    assert bare.stderr.count("no C compiler") == 1
    for figure in ("fuel_kg", "max_position_error_m"):
        assert summary[figure] == approx(usual[figure], rel=1e-6)


@pytest.mark.compiled
def test_only_structure_compiles_and_a_damaged_library_is_rebuilt(tmp_path, monkeypatch):
    def libraries(*changes, **environment):
        sets = [part for change in changes for part in ("--set", change)]
        done = command("run", "supply-dp", "--json", *sets, cwd=tmp_path, **environment)
        assert json.loads(done.stdout)["solver"] == "native"
        others = ".npz", ".trace", ".graph", ".txt"
        return {path for path in (tmp_path / "cache").iterdir() if path.suffix not in others}

    copy_designs(tmp_path / "cache")
    monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path / "cache"))
    built = libraries("duration=2 min")
    assert len(built) == 2, "the kernel and the model"
    values = (
        "seed=9",
        "duration=1 min",
        "ship.thrusters.bow_1.propeller.blades=5",
        "ship.gensets.dg1.droop=3 %",
    )
    more = "ship.gensets.dg4.running=true", "weather.waves.peak_period=6 s"
    assert libraries(*values, *more) == built
    for library in built:
        start = library.read_bytes()[:5000]
        library.unlink()  # This process may have loaded it, and must keep its own copy whole.
        library.write_bytes(start)
    assert libraries("duration=1 min", KEELSIM_CACHE=str(tmp_path / "cache")) == built
    assert all(library.stat().st_size > 5000 for library in built)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_leaves_a_file_that_opens(tmp_path, how):
    path = tmp_path / "a.h5"
    arguments = ["run", CASES / "motor-start.yaml", "-o", path, "--solver", "interpreted"]
    arguments += ["--set", "duration=600 s", "--set", "tolerance=1e-11"]
    process = subprocess.Popen(
        [sys.executable, "-m", "keelsim", *arguments], stdout=subprocess.DEVNULL
    )
    for _ in range(600):
        time.sleep(0.1)
        try:
            if len(keelsim.read(path).time):
                break
        except (keelsim.InputError, KeyError, OSError):
            continue
    process.send_signal(getattr(signal, how))
    assert process.wait(30) == {"SIGINT": 130, "SIGKILL": -9}[how]
    with h5py.File(path) as file:
        reached = np.isfinite(file["time"][:])
        assert file.attrs["status"] == "interrupted"
        assert reached.any()
        assert np.isfinite(file["signals/shaft/speed"][:][reached]).all()


def test_list_and_check(tmp_path):
    assert all(
        word in command("list", cwd=tmp_path).stdout for word in ("drillship-dp", "induction_motor")
    )
    assert "inertia" in command("list", "shaft", cwd=tmp_path).stdout
    (tmp_path / "mine.yaml").write_text(command("list", "supply-dp", cwd=tmp_path).stdout)
    assert (
        json.loads(command("check", "mine.yaml", "--json", cwd=tmp_path).stdout)["status"]
        == "valid"
    )


def test_a_name_that_is_too_long_for_the_disk_is_refused(tmp_path):
    done = command("run", CASES / "propeller.yaml", "-o", "a" * 300 + ".h5", cwd=tmp_path)
    assert (done.returncode, "too long" in done.stderr) == (2, True)
