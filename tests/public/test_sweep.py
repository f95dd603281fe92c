"""Sweeps: in this process, in local ones and on a cluster."""

import csv
import json
import os
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.scenarios.operations.variations import read_variations
from pytest import approx
from support import CASES, TESTS, command, scenario
from typer.testing import CliRunner

import keelsim
from keelsim import sweeping
from keelsim.batch import pools
from keelsim.batch.pools import open_pool
from keelsim.batch.store import Batch
from keelsim.batch.worker import Job, Worker
from keelsim.cli import app
from keelsim.presenting.plots import sweep as plots

INERTIA = "components.shaft.inertia"


@pytest.fixture
def series(tmp_path):
    for name in ("series.yaml", "torque.csv"):
        (tmp_path / name).write_bytes((CASES / name).read_bytes())
    return tmp_path / "series.yaml"


@pytest.fixture
def _no_plot(monkeypatch):
    monkeypatch.setattr(plots, "save_sweep", lambda *_: None)


def table(folder):
    with (folder / "sweep.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def arrays(file):
    with h5py.File(file) as result:
        names = "time", "signals/shaft/speed"
        return np.array([result[name][:] for name in names])


@contextmanager
def cluster(folder, size):
    folder.mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, TESTS / "loopback_cluster.py", *arguments],
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        address = start().stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        workers = [start(address) for _ in range(size)]
        assert all(worker.stdout.readline() for worker in workers)
        yield address, workers, start


@pytest.mark.long
@pytest.mark.usefixtures("_no_plot")
def test_200_cases_are_identical_here_in_processes_and_on_a_cluster_that_loses_a_worker(series):
    if not os.environ.get("CI"):
        pytest.importorskip("distributed")
    folder, inertias = series.parent, np.arange(10, 2010, 10)
    vary = {INERTIA: [f"{inertia} kg m^2" for inertia in inertias]}
    serial = keelsim.sweep(series, vary, folder / "serial", workers=0)
    local = keelsim.sweep(series, vary, folder / "local", workers=2)

    with cluster(folder / "elsewhere", 2) as (address, workers, _):

        def progress(finished, _):
            (folder / "torque.csv").unlink(missing_ok=True)
            if finished == 80:
                workers[0].kill()

        remote = sweeping.Sweep(keelsim.load(series), vary, 1, [])
        remote.run(Batch(folder / "remote", cluster=address, progress=progress))
        assert [worker.poll() is None for worker in workers] == [False, True]

    expected = np.array([arrays(row["file"]) for row in serial])
    assert expected[:, 1, -1] == approx(51250 / inertias)
    for rows in (local, remote.rows):
        assert np.array_equal([arrays(row["file"]) for row in rows], expected)
    assert table(folder / "serial") == table(folder / "local") == table(folder / "remote")


@pytest.mark.usefixtures("_no_plot")
def test_a_seed_gives_the_same_gusts_in_a_sweep_as_alone(tmp_path):
    gusty = scenario(
        "duration: 30 s\nseed: 6\ncomponents: {wind: {type: wind}}\n"
        "inputs: {wind.mean_speed: 10 m/s, wind.direction_from: 0 deg}"
    )
    rows = keelsim.sweep(gusty, {}, tmp_path, seeds=2, workers=0)
    first, second = (keelsim.read(row["file"]) for row in rows)
    alone = keelsim.run(gusty.with_changes({"seed": 7}))["wind.speed"]
    assert np.array_equal(second["wind.speed"], alone)
    assert not np.array_equal(first["wind.speed"], alone)
    assert second.summary["seed"] == rows[1]["seed"] == 7


def test_a_crash_takes_only_its_own_job():
    jobs = [Job("os:_exit", (3,)), Job("os:write", (1, b"noise\n")), Job("math:sqrt", (-1,))]
    jobs.append(Job("builtins:bytes", (2,)))
    with open_pool(1, None) as pool:
        found = dict(pool.outcomes(enumerate(jobs)))
    assert found[0] == (None, "its process crashed (exit status 3)")
    assert found[2].failure.startswith("ValueError")
    assert (found[1].content, found[3].content) == (6, b"\0\0")


@pytest.mark.usefixtures("_no_plot")
def test_it_resumes_with_what_is_missing_damaged_or_changed(series, monkeypatch):
    ran, run_case, stop_at = [], sweeping.run_case, [3]

    def counted(parcel):
        if len(ran) in stop_at:
            raise KeyboardInterrupt
        ran.append(parcel.data["seed"])
        return run_case(parcel)

    def again(seeds):
        ran.clear()
        return keelsim.sweep(series, {}, series.parent / "out", seeds=seeds, workers=0)

    monkeypatch.setattr(sweeping, "run_case", counted)
    with pytest.raises(KeyboardInterrupt):
        again(5)
    assert [row["status"] for row in table(series.parent / "out")][2:4] == ["complete", "not run"]
    stop_at.clear()
    rows = again(5)
    assert ran == [3, 4]
    rows[1]["file"].write_bytes(rows[1]["file"].read_bytes()[:3000])
    assert again(6)[:5] == rows
    assert ran == [1, 5]
    series.with_name("torque.csv").write_text("time [s],torque [kNm]\n0,1\n30,1\n")
    assert again(2)[0]["shaft.speed final [rad/s]"] == approx(30)
    assert ran == [0, 1]


def test_the_command_goes_on_after_bad_and_failed_cases(tmp_path):
    key = "components.hull.damping_matrix.0.0"
    arguments = ["sweep", str(CASES / "hull-push.yaml"), "-o", str(tmp_path), "--workers", "0"]
    arguments += ["--vary", f"{key}==1+1, -1e6, 77071.05", "--signal", "hull.surge", "--json"]
    done = CliRunner().invoke(app, arguments)
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "failed")
    bad, unstable, good = table(tmp_path)
    assert (bad[key], bad["status"], bad["file"]) == ("'=1+1", "failed", "")
    assert "Remedy" in bad["failure"]
    assert "in 'hull'" in unstable["failure"]
    assert keelsim.read(tmp_path / unstable["file"]).time[-1] == 62
    assert float(good["hull.surge max [m/s]"]) == approx(0.8823, abs=1e-4)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.usefixtures("_no_plot")
def test_each_case_takes_its_own_files_along(series):
    series.with_name("steady").write_text("time [s],torque [kNm]\n0,1\n30,1\n")
    vary = {"inputs.shaft.drive_torque.file": ["missing.csv", "torque.csv", "steady"]}
    missing, *rows = keelsim.sweep(series, vary, series.parent / "out", workers=0)
    assert f"does not exist, and nor does {series.with_name('missing.csv')}" in missing["failure"]
    assert [row["shaft.speed final [rad/s]"] for row in rows] == approx([51.25, 30])


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ({"components.shaft.inertai": ["1 kg m^2", "2 kg m^2"]}, {}, "did you mean 'inertia'"),
        ({INERTIA: "1 kg m^2"}, {}, "needs a list"),
        ({INERTIA: []}, {}, "no values"),
        ({"seed": [1, 2]}, {"seeds": 2}, "given twice"),
        ({}, {"seeds": 0}, "cannot be 0 seeds"),
        ({"title": range(1000)}, {"seeds": 1000}, "more than 100,000 cases"),
        ({}, {"signals": ["shaft.sped"]}, "did you mean 'shaft.speed'"),
        ({}, {"timeout": 0}, "cannot be given 0 s"),
        ({}, {"timeout": 5, "workers": 0}, "cannot be timed out"),
        ({}, {"workers": -1}, "cannot be -1 workers"),
        ({}, {"cluster": "tcp://127.0.0.1:0"}, r"\.\[cluster\]"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(series, monkeypatch, vary, options, words):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(keelsim.InputError, match=words):
        keelsim.sweep(series, vary, series.parent / "out", **options)
    assert not (series.parent / "out").exists()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1 to 0.3 step 0.1", [0.1, 0.2, 0.3]),
        ("1 to 3", [1, 2, 3]),
        ("90 to -10 deg step -45", ["90 deg", "45 deg", "0 deg"]),
        ("4 %, null, {a: 1 m, b: 2}", ["4 %", None, {"a": "1 m", "b": 2}]),
        ("Bergen to Oslo", ["Bergen to Oslo"]),
    ],
)
def test_values_are_read(text, values):
    assert read_variations([f"key={text}"]) == {"key": values}


@pytest.mark.parametrize("text", ["", "1 to 2 step 0", "1 m to 2 km", "2 to 1", "[1", "0 to 1e99"])
def test_values_that_mean_nothing_are_refused(text):
    with pytest.raises(keelsim.InputError):
        read_variations([f"key={text}"])


@given(st.integers(-999, 999), st.integers(1, 999), st.integers(1, 50))
def test_a_range_holds_both_ends(first, step, count):
    last = first + step * count
    (values,) = read_variations([f"k={first / 100} to {last / 100} step {step / 100}"]).values()
    assert values == [hundredths / 100 for hundredths in range(first, last + 1, step)]


def test_a_case_that_hangs_is_stopped_and_the_rest_go_on():
    jobs = [Job("builtins:bytes", (1,)), Job("time:sleep", (600,)), Job("builtins:bytes", (2,))]
    worker = Worker()
    with closing(worker):
        first, hung, last = map(worker.do, jobs, (600, 0.2, 600))
    assert (first.content, hung.content, last.content) == (b"\0", None, b"\0\0")
    assert "stopped after 0.2 s" in hung.failure


def test_the_command_fails_a_case_that_passes_its_timeout(series):
    arguments = "sweep", series, "--seeds", 2, "--workers", 1, "--timeout", "1 ms"
    done = command(*arguments, cwd=series.parent)
    assert done.returncode == 1
    assert done.stderr.count("stopped after 0.001 s") == 2


def test_a_cluster_goes_on_if_its_last_worker_is_replaced_and_else_ends(
    tmp_path, monkeypatch, caplog
):
    if not os.environ.get("CI"):
        pytest.importorskip("distributed")
    with (
        cluster(tmp_path / "elsewhere", 1) as (address, workers, start),
        open_pool(None, address) as pool,
    ):
        jobs = [(k, Job("builtins:bytes", (k,))) for k in range(3)]
        assert dict(pool.outcomes(jobs[:1])) == {0: (b"", "")}
        workers[0].kill()
        watch = pool.watch

        def replace_it_once_missed():
            watch()
            if "last worker" in caplog.text and len(workers) == 1:
                workers.append(start(address))

        pool.watch = replace_it_once_missed
        assert dict(pool.outcomes(jobs[1:2])) == {1: (b"\0", "")}
        workers[1].kill()
        monkeypatch.setattr(pools, "WAIT_FOR_WORKER", 0)
        with pytest.raises(keelsim.RunError, match="has no worker left"):
            list(pool.outcomes(jobs[2:]))
