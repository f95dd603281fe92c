"""Running other people's FMUs: each version and kind, the master, and what goes wrong."""

import gc
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from math import exp, sqrt
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract.units import conversion
from keelsim.fmus.importing import block
from keelsim.fmus.importing.description import describe
from keelsim.fmus.importing.opening import open_here
from keelsim.fmus.importing.units import our_unit
from supplier_fmus import SOURCES, build
from support import CASES, command, scenario

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled
KINDS = [(1, "co-simulation")] + [
    (v, k) for v in (2, 3) for k in ("co-simulation", "model-exchange")
]
every_kind = pytest.mark.parametrize(("version", "kind"), KINDS)
every_version = pytest.mark.parametrize("version", [1, 2, 3])
DISCARD, TERMINATE, ERROR, CRASH, HANG, NAN, WARN = range(1, 8)

GOVERNOR = """
from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

class governor(Fmi2Slave):
    def __init__(self, **options):
        super().__init__(**options)
        self.gain, self.speed, self.torque = 1.0, 0.0, 0.0
        fixed = Fmi2Variability.fixed
        self.register_variable(Real("gain", causality=Fmi2Causality.parameter, variability=fixed))
        self.register_variable(Real("speed", causality=Fmi2Causality.input))
        self.register_variable(Real("torque", causality=Fmi2Causality.output))

    def do_step(self, time, length):
        self.torque = self.gain * (10 - self.speed)
        return True
"""


def run(folder, fmus, duration="2 s", solver="interpreted", **sections):
    """Each of `fmus` is a model's name, or its keys. Other components give their type."""
    entries = {k: {"path": f"{v}.fmu"} if isinstance(v, str) else v for k, v in fmus.items()}
    components = {
        name: {"type": "fmu", "step": "0.1 s"} | entry if "path" in entry else entry
        for name, entry in entries.items()
    }
    text = {"duration": duration, "record": {"interval": "0.1 s"}, "components": components}
    return keelsim.run(scenario(json.dumps(text | sections), folder), solver=solver)


def failed(folder, fmus, **sections):
    with pytest.raises(keelsim.RunError) as caught:
        run(folder, fmus, **sections)
    return caught.value.result


def witness(mischief=0, **keys):
    return {"it": {"path": "witness.fmu", "parameters": {"mischief": mischief}, **keys}}


def noticed(result, words):
    return any(words in notice for notice in result.summary["notices"])


@validates("FMU import, fmu", CLOSED_FORM, "A first-order loop")
def test_the_loop_case_runs_with_a_pythonfmu_fmu(tmp_path):
    (tmp_path / "governor.py").write_text(GOVERNOR)
    make = [sys.executable, "-m", "pythonfmu", "build", "-f", "governor.py"]
    subprocess.run(make, cwd=tmp_path, check=True)
    shutil.copy(CASES / "fmu-loop.yaml", tmp_path)
    done = command("run", "fmu-loop.yaml", "-o", "loop.h5", "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    speed = keelsim.read(tmp_path / "loop.h5")["shaft.speed"][-1]
    assert speed == reference(
        "Speed under a PythonFMU governor", 10 * (1 - exp(-1)), "rad/s", rel=5e-4
    )
    assert json.loads(done.stdout)["coupling_error"] < 1e-3


@every_kind
def test_a_lag_follows_its_closed_form(tmp_path, version, kind):
    build(tmp_path, "lag", version)
    keys = {"path": "lag.fmu", "kind": kind, "parameters": {"k": 3, "T": "500 ms"}}
    result = run(tmp_path, {"it": keys}, inputs={"it.u": 2})
    assert result["it.y"] == pytest.approx(6 * (1 - np.exp(-2 * result.time)), abs=1e-4)
    assert result.summary["fmus"]["it"]["kind"] == kind
    assert result.summary["notices"] == []


def test_a_stiff_model_exchange_fmu_is_integrated_too(tmp_path):
    build(tmp_path, "lag")
    keys = {"path": "lag.fmu", "kind": "model-exchange", "parameters": {"T": 1e-9, "u": 2}}
    assert run(tmp_path, {"it": keys})["it.y"][1:] == pytest.approx(2)


@every_kind
def test_whole_numbers_switches_choices_and_text(tmp_path, version, kind):
    build(tmp_path, "mixed", version)
    keys = {"path": "mixed.fmu", "kind": kind, "parameters": {"mode": "transit", "label": "four"}}
    event = {"at": "1 s", "set": {"it.on": True, "it.count": -4}}
    result = run(tmp_path, {"it": keys}, inputs={"it.count": 21}, events=[event])
    for name, before, after in (
        ("twice", 42, -8),
        ("off", 1, 0),
        ("next", 3, 3),
        ("letters", 4, 4),
    ):
        assert list(result[f"it.{name}"][[0, 10, 11]]) == [before, before, after]


@pytest.mark.parametrize("kind", ["co-simulation", "model-exchange"])
def test_arrays_take_their_size_from_a_parameter(tmp_path, kind):
    build(tmp_path, "mixed", 3)
    keys = {"path": "mixed.fmu", "kind": kind, "parameters": {"size": 3, "vector": [5, 6, 7]}}
    result = run(tmp_path, {"it": keys}, inputs={"it.vector[2]": 10})
    assert [result[f"it.scaled[{k}]"][-1] for k in (1, 2, 3)] == [5, 20, 21]


@validates("FMU import, fmu", CLOSED_FORM, "A bouncing ball")
@pytest.mark.parametrize("version", [2, 3])
def test_model_exchange_finds_state_and_time_events(tmp_path, version):
    build(tmp_path, "ball", version)
    result = run(tmp_path, {"it": {"path": "ball.fmu", "kind": "model-exchange"}}, "1 s")
    first, speed = sqrt(2 / 9.81), 0.7 * sqrt(2 * 9.81)
    assert result["it.bounce"][-1] == reference(
        "Time of an event in Model Exchange", first, "s", abs=1e-6
    )
    flown = 0.8 - first
    assert result["it.h"][8] == pytest.approx(speed * flown - 9.81 * flown**2 / 2, abs=1e-5)
    assert list(result["it.ticks"]) == list(result.time // 0.13)


@every_version
def test_resources_are_found_under_an_odd_folder(tmp_path, monkeypatch, version):
    (odd := tmp_path / "a b ø%41").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(odd))
    build(odd, "mixed", version)
    assert run(odd, {"it": "mixed"}, "0.1 s")["it.stored"][-1] == 42.5
    assert [path.name for path in odd.iterdir()] == ["mixed.fmu"]


def test_two_instances_equal_two_runs_alone_to_the_bit(tmp_path):
    build(tmp_path, "lag")
    fmus = {k: {"path": "lag.fmu", "parameters": {"T": t, "u": 1}} for k, t in (("a", 1), ("b", 2))}
    both = run(tmp_path, fmus)
    for name, keys in fmus.items():
        assert np.array_equal(both[f"{name}.y"], run(tmp_path, {name: keys})[f"{name}.y"])
    assert both["a.y"][-1] > both["b.y"][-1] > 0


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_two_thousand_loads_leave_nothing_behind(tmp_path):
    fmu = block.Fmu("it", describe("it", build(tmp_path, "gain").read_bytes()), block.Options())

    (unpacked := tmp_path / "unpacked").mkdir()
    fmu._description.archive.unpack(unpacked)
    plan = fmu._plan(unpacked, unpacked / fmu._members[0], 1.0)

    def use(times):
        """Unpacking is slow, so most loads share one folder."""
        for count in range(times):
            arrays = np.ones(1), (output := np.zeros(1))
            session = open_here(plan, *arrays) if count % 50 else fmu.open(*arrays, 1.0)
            session.start()
            session.close()
            assert output[0] == 1
            gc.collect(1)  # Garbage that waits for the collector is no leak.
        own = Path("/proc/self")
        resident = int((own / "statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
        return resident, len(list((own / "fd").iterdir())), (own / "maps").read_text()

    (memory, files, _), (later, files_later, mapped) = use(100), use(1900)
    assert later - memory < 10e6
    assert files_later == files
    assert "supplier.so" not in mapped


@every_version
def test_a_fixed_step_is_never_shortened(tmp_path, version):
    """The rigid witness would accept a shorter step, and count it as a whole one."""
    build(tmp_path, "witness", version, canHandleVariableCommunicationStepSize=False)
    keys = {"path": "witness.fmu", "parameters": {"rigid": True}}
    event = {"at": "0.55 s", "set": {"it.flow": 1}}
    result = run(tmp_path, {"it": keys}, "1.05 s", events=[event])
    assert (result["it.sum"][-1], result["it.clock"][-1]) == pytest.approx((1, 1))
    assert noticed(result, "cannot shorten a step")


@pytest.mark.parametrize("master", ["jacobi", "gauss-seidel"])
@pytest.mark.parametrize("solver", ["native", "interpreted", "scipy-lsoda"])
def test_a_change_meets_a_variable_step_at_its_own_time(tmp_path, master, solver):
    build(tmp_path, "witness")
    event = {"at": "5.5 s", "set": {"it.flow": 3}}
    result = run(tmp_path, witness(step="1 s"), "7.25 s", solver, events=[event], master=master)
    assert result["it.sum"][-1] == pytest.approx(5.5 + 3 * 1.75)
    assert np.all(result["it.clock"] <= result.time + 1e-9)


def test_an_fmu_that_allows_one_instance_gets_a_process_for_the_second(tmp_path, monkeypatch):
    monkeypatch.setattr(block, "_used_here", set())
    build(tmp_path, "witness", canBeInstantiatedOnlyOncePerProcess=True)
    result = run(tmp_path, {"a": "witness", "b": "witness"})
    assert result["a.process"][0] == os.getpid() != result["b.process"][0]
    assert result["a.siblings"][-1] == result["b.siblings"][-1] == 0
    assert np.array_equal(result["a.sum"], result["b.sum"])


def test_gauss_seidel_follows_the_signals_and_jacobi_lags_a_step_for_each_wire(tmp_path):
    build(tmp_path, "gain")
    build(tmp_path, "witness")
    fmus = {"third": "gain", "second": "gain", "first": "witness"}
    wires = ["first.sum -> second.u", "second.y -> third.u"]
    for master, lag in (("gauss-seidel", 0), ("jacobi", 0.2)):
        result = run(tmp_path, fmus, connect=wires, master=master)
        assert result["third.y"] == pytest.approx(np.maximum(result.time - lag, 0))


def test_each_fmu_keeps_its_own_step_without_drift(tmp_path):
    build(tmp_path, "witness")
    fmus = {k: {"path": "witness.fmu", "step": h} for k, h in (("a", "20 ms"), ("b", "30 ms"))}
    result = run(tmp_path, fmus, "600 s", "native", connect=["a.sum -> b.flow"], master="jacobi")
    assert [result.summary["fmus"][k]["steps"] for k in "ab"] == [30_000, 20_000]
    assert result["b.clock"][-1] == pytest.approx(600, abs=1e-9)
    # At the start of b's steps, a's newest value is 0 and 10 ms old in turn.
    assert result["b.sum"][-1] == pytest.approx(600**2 / 2 - 600 * (0.015 + 0.005), rel=1e-9)


def test_the_coupling_error_is_of_the_true_errors_size_and_order(tmp_path):
    build(tmp_path, "gain", units={"y": "kN.m", "u": "rpm"})
    estimates = []
    for step in ("50 ms", "5 ms"):
        figures = {"k": -0.5 * np.pi / 30, "bias": 5}
        fmus = {
            "it": {"path": "gain.fmu", "step": step, "parameters": figures},
            "shaft": {"type": "shaft", "inertia": "1000 kg m^2"},
        }
        wires = ["it.y -> shaft.drive_torque", "shaft.speed -> it.u"]
        result = run(tmp_path, fmus, connect=wires)
        error = result["shaft.speed"][-1] / (10 * (1 - exp(-1))) - 1
        estimates.append(result.summary["coupling_error"])
        assert error < estimates[-1] < 4 * error
        assert result["it.y"].unit == "N m"
    assert estimates[0] / estimates[1] == pytest.approx(10, rel=0.05)


def test_a_loop_is_solved_at_the_start_or_named(tmp_path):
    build(tmp_path, "gain")

    def loop(gain):
        fmus = {"a": {"path": "gain.fmu", "parameters": {"k": gain, "bias": 1}}, "b": "gain"}
        return run(tmp_path, fmus, connect=["a.y -> b.u", "b.y -> a.u"])

    assert loop(0.5)["a.y"] == pytest.approx(2)
    assert noticed(loop(-2), "a, b: an algebraic loop")


def test_wires_of_two_dimensions_are_refused_and_an_unknown_unit_can_be_stated(tmp_path):
    build(tmp_path, "gain", units={"y": "klbf.ft", "u": "kW"})
    shaft = {"type": "shaft", "inertia": "1 kg m^2"}
    with pytest.raises(keelsim.InputError, match=r"shaft.speed is in rad/s, but it.u is in kW"):
        run(tmp_path, {"it": "gain", "shaft": shaft}, connect=["shaft.speed -> it.u"])
    wires = ["it.y -> shaft.drive_torque"]
    with pytest.raises(keelsim.InputError, match="say what the unknown unit means"):
        run(tmp_path, {"it": "gain", "shaft": shaft}, connect=wires)
    keys = {"path": "gain.fmu", "units": {"y": "1355.8 Nm"}, "parameters": {"u": "1000 W"}}
    assert run(tmp_path, {"it": keys, "shaft": shaft}, connect=wires)["shaft.speed"][
        -1
    ] == pytest.approx(2 * 1355.8)


@settings(max_examples=20)
@given(st.floats(1e-6, 1e6), st.floats(-300, 300), st.integers(-2, 2), st.integers(1, 3))
def test_a_unit_means_what_its_definition_says(factor, offset, metres, seconds):
    base = {"m": metres, "s": -seconds, "factor": factor, "offset": offset}
    unit = our_unit("theirs", {"theirs": base})
    si = f"m^{metres} s^-{seconds}" if metres else f"s^-{seconds}"
    assert conversion(unit, si) == pytest.approx((factor, offset))


@pytest.mark.parametrize("shortcut", [True, False])
@pytest.mark.parametrize(
    ("version", "mischief", "words"),
    [
        (1, DISCARD, "fmiDoStep ended in discard; it said: the step is too long"),
        (2, DISCARD, "fmi2DoStep ended in discard; it said: the step is too long"),
        (3, DISCARD, "fmi3DoStep ended in discard; it said: the step is too long"),
        (2, TERMINATE, "it asked to end the run"),
        (3, TERMINATE, "it asked to end the run"),
        (2, ERROR, "ended in an error; it said: oil pressure is 0 %d"),
        (3, NAN, "sum is not a finite number"),
    ],
)
def test_a_step_that_fails_stops_the_run(tmp_path, monkeypatch, shortcut, version, mischief, words):
    if not shortcut:
        monkeypatch.setattr(block, "shortcut_library", str)
    build(tmp_path, "witness", version)
    result = failed(tmp_path, witness(mischief))
    assert result.summary["failure"].startswith("at 1 s, in 'it': ")
    assert words in result.summary["failure"]
    assert result["it.sum"] == pytest.approx(result.time)
    assert result.time[-1] >= 0.9


def test_an_fmu_may_be_allowed_to_end_the_run(tmp_path):
    build(tmp_path, "witness")
    result = run(tmp_path, witness(TERMINATE, may_end=True))
    assert (result.status, result.time[-1]) == ("complete", 1)
    assert result["it.sum"][-1] == pytest.approx(1)
    assert noticed(result, "asked to end the run, at 1 s")


@pytest.mark.parametrize(("mischief", "words"), [(CRASH, "crashed: Seg"), (HANG, "it hung")])
def test_an_isolated_crash_or_hang_is_named_and_the_results_are_kept(tmp_path, mischief, words):
    build(tmp_path, "witness")
    timeout = "2 s" if mischief == HANG else "60 s"
    result = failed(tmp_path, witness(mischief, isolate=True, timeout=timeout))
    assert result.summary["failure"].startswith("at 1 s, in 'it': ")
    assert words in result.summary["failure"]
    assert result["it.sum"] == pytest.approx(np.arange(10) / 10)
    with pytest.raises(ProcessLookupError):
        os.kill(int(result["it.process"][0]), 0)


def test_a_warning_is_an_event_once_and_prints_stay_off_standard_output(tmp_path, capfd):
    build(tmp_path, "witness")
    result = run(tmp_path, witness(WARN))
    assert result.events == [(1, "it", "warns: running hot")]
    assert result["it.sum"] == pytest.approx(result.time)
    printed = capfd.readouterr()
    assert "chatter" in printed.err
    assert printed.out == ""


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: xml.replace('name="k"', 'name="T"'),
        lambda xml: (
            xml[: xml.index("<InitialUnknowns>")] + "</ModelStructure></fmiModelDescription>"
        ),
    ],
)
def test_an_fmu_that_fails_validation_runs_with_a_warning(tmp_path, edit):
    build(tmp_path, "lag", edit=edit)
    result = run(tmp_path, {"it": "lag"}, inputs={"it.u": 1})
    assert result["it.y"][-1] == pytest.approx(1 - exp(-2), rel=1e-4)
    assert noticed(result, "fails validation, and was run all the same")


def windows_only(folder, sources):
    files = {"binaries/linux64/supplier.so": None, "binaries/win64/supplier.dll": "MZ"}
    files |= {f"sources/{path.name}": path.read_text() for path in SOURCES.iterdir() if sources}
    return build(folder, "lag", files=files)


def test_an_fmu_for_windows_is_built_from_its_sources(tmp_path):
    windows_only(tmp_path, sources=True)
    result = run(tmp_path, {"it": "lag"}, inputs={"it.u": 1})
    assert result["it.y"][-1] == pytest.approx(1 - exp(-2), rel=1e-4)


def cut_short(folder):
    path = build(folder, "lag")
    path.write_bytes(path.read_bytes()[:-200])


def in_a_folder(folder):
    with zipfile.ZipFile(folder / "lag.fmu", "w") as archive:
        archive.writestr("lag/modelDescription.xml", "<a/>")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda f: windows_only(f, False),
            r"no binary for .* \(only for win64\), and no C sources",
        ),
        (cut_short, "is not a zip archive, or is damaged"),
        (in_a_folder, "zip the folder's content"),
        (lambda f: build(f, "lag", files={"../out.txt": ""}), "lies outside its folder"),
        (lambda f: build(f, "lag", files={"zeros": bytes(70 * 2**20)}), "would unpack to 70 MB"),
        (lambda f: build(f, "lag", edit=lambda xml: xml[:-9]), "is not valid XML"),
        (lambda f: build(f, "lag", edit='<!DOCTYPE a [<!ENTITY e "x">]>{}'.format), "entities"),
        (lambda f: None, "does not exist"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(tmp_path, make, words):
    make(tmp_path)
    with pytest.raises(keelsim.InputError, match=rf"(?s)test.yaml:1: components.it.*{words}"):
        run(tmp_path, {"it": "lag"})


def test_a_library_that_does_not_load_fails_the_run(tmp_path):
    build(tmp_path, "lag", files={"binaries/linux64/supplier.so": "no library"})
    assert "its library does not load" in failed(tmp_path, {"it": "lag"}).summary["failure"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parameters": {"t": 1}}, "parameters.t: the FMU has no variable 't'.*did you mean 'T'"),
        ({"parameters": {"y": 1}}, "works this variable out itself"),
        ({"parameters": {"T": "1 kg"}}, "cannot be converted to s"),
        ({"steps": "1 s"}, "did you mean 'step'"),
        ({"step": "1e-9 s"}, "more than 1,000,000,000 steps"),
        ({"settle": True}, "needs a start in balance"),
    ],
)
def test_a_wrong_key_is_refused(tmp_path, keys, words):
    build(tmp_path, "lag")
    with pytest.raises(keelsim.InputError, match=f"(?s){words}"):
        run(tmp_path, {"it": {"path": "lag.fmu", **keys}})


def test_an_fmu_settles_on_request_and_says_if_it_cannot(tmp_path):
    build(tmp_path, "lag")
    build(tmp_path, "witness")
    fmus = {
        "a": {"path": "lag.fmu", "settle": True, "step": "1 s", "parameters": {"u": 3}},
        "b": {"path": "lag.fmu", "settle": True, "step": "0.7 s"},
    }
    result = run(tmp_path, fmus, connect=["a.y -> b.u"], start="balance")
    assert result["b.y"] == pytest.approx(3, rel=1e-4)
    fmus["a"] = {"path": "witness.fmu", "settle": True, "step": "10 s"}
    fmus["b"]["step"] = "10 s"
    assert noticed(
        run(tmp_path, fmus, connect=["a.sum -> b.u"], start="balance"), "had not settled"
    )


def test_a_result_runs_again_without_its_fmu_and_odd_names_stay_text(tmp_path):
    name = 'a"b<c>*/'
    path = build(tmp_path, "lag", edit=lambda xml: xml.replace('"y"', '"out.x/y[1]"'))
    entry = {"type": "fmu", "path": "lag.fmu", "parameters": {"u": 1}}
    text = json.dumps({"duration": "1 s", "solver": "interpreted", "components": {name: entry}})
    first = keelsim.run(scenario(text, tmp_path), tmp_path / "first.h5")
    path.unlink()
    again = keelsim.run(tmp_path / "first.h5", trust=True)
    assert again[f"{name}.out.x_y[1]"][-1] == first[f"{name}.out.x_y[1]"][-1] > 0.6
