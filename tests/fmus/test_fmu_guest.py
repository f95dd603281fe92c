"""An exported FMU as a host meets it: calls, events, saved states, slopes and its binary."""

import math
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmu_guests import KINDS, VERSIONS, Guest, both_versions, guest, simulate, whole_from
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import (
    Accumulated,
    Component,
    Derived,
    Discrete,
    Input,
    Output,
    Parameter,
    State,
)
from keelsim.components.contract.maths import both
from keelsim.fmus.exporting.part import cut
from keelsim.fmus.exporting.unit import Unit
from keelsim.solvers.graph.system import System
from support import TESTS

pytestmark = pytest.mark.compiled

GRAVITY = 9.81
FALL = math.sqrt(2 * 5 / GRAVITY)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's tools")


class Ball(Component, listed=False):
    """A bouncing ball, with one of each thing that a component can have."""

    mass = Parameter("kg", "Mass", default=2.0, above=0)
    last_bounce = Parameter("1", "The run ends with this bounce", default=1000)
    weight = Derived("N")
    lift = Input("N", "Upward force", default=0, at_least=0)
    height = State("m", "Above the floor")
    speed = State("m/s", "Upward")
    bounces = Discrete("1")
    bounced_at = Discrete("s")
    sampled_lift = Discrete("N")
    ended = Discrete("1")
    power = Output("W", "Of the lift")
    work = Accumulated("J")

    def prepare(self):
        self.weight = self.mass * GRAVITY

    def equations(self, v):
        v.rate.height, v.rate.speed = v.speed, (v.lift - v.weight) / v.mass
        v.rate.work = v.power = v.lift * v.speed
        v.when(
            both(v.height < 0, v.speed < 0), "bounces 100%",
            speed=-v.speed, bounces=v.bounces + 1, bounced_at=v.time,
        )  # fmt: skip
        v.every(0.25, sampled_lift=v.lift)
        v.finish(both(v.bounces >= v.last_bounce, v.ended == 0), ended=1)
        v.require(v.height < 100, "flew away")
        v.watch(v.height > 10, "is too high")


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    whole = whole_from(System({"ball": Ball()}, initial={("ball", "height"): 5.0}))
    return both_versions(Unit(cut(whole, ["ball"]), "ball"), tmp_path_factory.mktemp("ball"))


@pytest.fixture(params=VERSIONS)
def path(request, paths):
    return paths[request.param]


def track(ball, steps, lift=1.0):
    ball.set("lift", lift)
    rows = []
    for _ in range(steps):
        ball.step(0.3)
        rows.append(ball.get("height", "speed", "bounces", "work", "sampled_lift"))
    return rows


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("start", [0, 1000])
def test_the_first_bounce_is_at_its_own_time(path, kind, start):
    last = simulate(path, kind, start + 2, 0.5, start_time=start)[-1]
    assert last["bounces"] == 1
    assert last["bounced_at"] == pytest.approx(FALL, rel=1e-5)
    assert last["height"] == pytest.approx(5 - GRAVITY / 2 * (2 * FALL - 2) ** 2, rel=1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_parameters_and_starts_can_be_set_and_derived_values_follow(path, kind):
    values = {"mass": 4.0, "height": 8.0, "lift": 10.0}
    last = simulate(path, kind, 1, 0.5, start_values=values)[-1]
    drop = (GRAVITY - 10 / 4) / 2
    assert [last["height"], last["work"]] == pytest.approx([8 - drop, -10 * drop], rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_a_finish_event_ends_the_hosts_run(path, kind):
    rows = fmpy.simulate_fmu(
        path, fmi_type=kind, stop_time=10, output_interval=0.1, start_values={"last_bounce": 2}
    )
    assert rows["time"][-1] == pytest.approx(3 * FALL, abs=0.1)


def test_a_finish_event_asks_to_terminate_at_its_own_time(paths):
    with guest(paths[3]) as ball:
        ball.set("last_bounce", 1)
        _, terminate, _, reached = ball.start().step(2)
        assert (terminate, reached) == (True, pytest.approx(FALL))
    with guest(paths[2]) as ball:
        ball.set("last_bounce", 1)
        with pytest.raises(FMICallException, match="discard"):
            ball.start().step(2)
        assert ball.fmu.getBooleanStatus(fmpy.fmi2.fmi2Terminated)
        assert ball.fmu.getRealStatus(fmpy.fmi2.fmi2LastSuccessfulTime) == pytest.approx(FALL)


def test_a_sample_sees_the_input_that_is_set_at_its_instant(path):
    with guest(path) as ball:
        ball.start().step(0.25)
        ball.set("lift", 3.0)
        ball.step(0.1)
        assert ball.get("sampled_lift") == [3]
        ball.set("lift", 4.0)
        ball.step(0.1)
        assert ball.get("sampled_lift") == [3]


def test_events_and_warnings_are_logged_once_and_a_failure_is_named(path):
    with guest(path) as ball:
        ball.start().step(1.5)
        ball.set("lift", 30.0)
        ball.step(2)
        ball.step(0.1)
        with pytest.raises(FMICallException):
            ball.step(100)
        texts = [re.sub(r"[\d.]+ s, ", "", text).replace("%%", "%") for text in ball.messages]
        assert texts == ["at ball: bounces 100%", "from ball: is too high", "at ball: flew away"]


@pytest.mark.parametrize(
    ("misuse", "said"),
    [
        (lambda ball: ball.set("mass", 0.0), "mass was given 0, which is too low"),
        (lambda ball: ball.set("lift", math.nan), "give a finite number"),
        (lambda ball: ball.set("power", 1.0), "power cannot be set"),
        (lambda ball: ball.start().set("mass", 1.0), "mass cannot be set after initialisation"),
        (lambda ball: ball.step(1), "cannot take a step before initialisation"),
        (lambda ball: ball.start().fmu.doStep(5, 1), "the FMU is at 0 s"),
        (lambda ball: ball.start().step(-1), "cannot step by -1 s"),
        (lambda ball: ball.fmu.getBoolean([999]), "no variable of this type"),
        (lambda ball: ball.call("deserializeFMUstate", bytes(10**4)), "the state is damaged"),
    ],
)
def test_a_wrong_call_is_refused_with_its_cause(path, misuse, said):
    with guest(path) as ball:
        with pytest.raises(FMICallException):
            misuse(ball)
        assert said in ball.messages[-1]


def test_resources_are_found_under_an_odd_folder_and_damage_is_noticed(path, tmp_path):
    folder = fmpy.extract(path, tmp_path / "a b ø%41")
    with guest(path, folder=str(folder)) as ball:
        assert ball.start().get("height") == [5]
    resource = Path(folder, "resources", "model.bin")
    resource.write_bytes(resource.read_bytes().replace(b"height", b"weight"))
    with pytest.raises(Exception, match="instantiate"):
        Guest(path, folder=str(folder))


def test_two_instances_interleaved_equal_two_alone(path):
    with guest(path) as first, guest(path, folder=first.folder) as second:
        alone = [track(first.start(), 10, 1.0), track(second.start(), 10, 7.0)]
    with guest(path) as first, guest(path, folder=first.folder) as second:
        first.start(), second.start()
        turns = [(*track(first, 1, 1.0), *track(second, 1, 7.0)) for _ in range(10)]
    assert list(map(list, zip(*turns, strict=True))) == alone
    assert alone[0] != alone[1]


@on_linux
def test_two_thousand_loads_and_frees_leave_nothing_behind(path, tmp_path):
    """The host is in C, so that all the growth of its heap would be the FMU's."""
    folder = Path(fmpy.extract(path, tmp_path / "ball"))
    description = fmpy.read_model_description(folder)
    old = description.fmiVersion == "2.0"
    command = ["cc", f"-DOLD={old:d}", "-I", Path(fmpy.__file__).with_name("c-code")]
    command += [TESTS / "fmu_host.c", "-ldl", "-o", tmp_path / "host"]
    subprocess.run(command, check=True)
    resources = (folder / "resources").as_uri() if old else folder / "resources"
    arguments = [tmp_path / "host", next(folder.rglob("*.so")), description.guid, resources]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["2000", "loads,", "0", "bytes", "more"]


def test_reset_and_restore_give_identical_bits(path):
    with guest(path) as ball:
        first = track(ball.start(), 12)
        ball.fmu.reset()
        ball.set("mass", 9.0)
        ball.fmu.reset()
        assert track(ball.start(), 5) == first[:5]
        saved, time = ball.call("getFMUstate"), ball.time
        assert track(ball, 7, lift=5.0) != first[5:]
        ball.call("setFMUstate", saved)
        ball.time = time
        assert track(ball, 7) == first[5:]
        ball.call("freeFMUstate", saved)


def test_a_state_is_restored_in_a_new_process(path):
    with guest(path) as ball:
        ball.set("mass", 3.0)
        track(ball.start(), 5)
        saved = ball.call("serializeFMUstate", ball.call("getFMUstate")), ball.time
        expected = track(ball, 7)
    code = """if True:
        import pickle, sys
        sys.path.append("fmus")
        from test_fmu_guest import Guest, track
        path, (state, time) = pickle.load(sys.stdin.buffer)
        ball = Guest(path)
        ball.call("setFMUstate", ball.call("deserializeFMUstate", state))
        ball.time = time
        pickle.dump(track(ball, 7), sys.stdout.buffer)
    """
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps((path, saved)),
        cwd=TESTS, capture_output=True, check=True,
    )  # fmt: skip
    assert pickle.loads(done.stdout) == expected


@given(st.lists(st.floats(1e-6, 1.5), min_size=1, max_size=12), st.sampled_from(VERSIONS))
def test_steps_of_any_lengths_follow_the_closed_form(paths, lengths, version):
    with guest(paths[version]) as ball:
        ball.start()
        for length in lengths:
            ball.step(length)
        from_top = (ball.time + FALL) % (2 * FALL) - FALL
        assert ball.get("height") == pytest.approx([5 - GRAVITY / 2 * from_top**2], abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_directional_derivatives_are_exact(path, kind):
    with guest(path, kind) as ball:
        ball.set("speed", 3.0)
        ball.set("lift", 7.0)
        unknowns = ball.start().references("der(height)", "der(speed)", "power", "speed")
        knowns = ball.references("speed", "lift")
        slopes = ball.fmu.getDirectionalDerivative(unknowns, knowns, [10, 100])
    assert slopes == pytest.approx([10, 100 / 2, 7 * 10 + 3 * 100, 10], rel=1e-14)


def test_dependency_lists_are_exact(path):
    description = fmpy.read_model_description(path)
    listed = {
        unknown.variable.name: {v.name for v in unknown.dependencies if v.causality != "parameter"}
        for unknown in [*description.outputs, *description.derivatives]
    }
    assert listed["power"] == listed["der(work)"] == {"lift", "speed"}
    assert (listed["der(height)"], listed["der(speed)"]) == ({"speed"}, {"lift"})
    assert listed["sampled_lift"] == set()
    initial = {u.variable.name: u.dependencies for u in description.initialUnknowns}
    assert {v.name for v in initial["der(speed)"]} == {"lift", "mass"}


@on_linux
def test_the_binary_shows_every_function_of_its_version_and_needs_only_libc(path, tmp_path):
    folder = Path(fmpy.extract(path, tmp_path))
    (library,) = folder.rglob("*.so")
    prefix = f"fmi{fmpy.read_model_description(path).fmiVersion[0]}"
    header = Path(fmpy.__file__).with_name("c-code").joinpath(f"{prefix}Functions.h").read_text()
    shown = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
    assert set(shown.split()[2::3]) == set(
        re.findall(rf"#define ({prefix}\w+) +\w+FullName", header)
    )
    needed = subprocess.check_output(["readelf", "-d", library], text=True)
    assert set(re.findall(r"NEEDED.*\[(\w+)", needed)) <= {"libc", "libm"}


@on_linux
def test_the_listed_sources_alone_build_the_same_model(path, tmp_path):
    folder = Path(fmpy.extract(path, tmp_path / "ball"))
    (library,) = folder.rglob("*.so")
    library.unlink()
    (files,) = fmpy.read_model_description(path).buildConfigurations[0].sourceFileSets
    include = Path(fmpy.__file__).with_name("c-code")
    command = ["cc", "-shared", "-fPIC", "-I", include, *files.sourceFiles, "-lm", "-o", library]
    command.append("-DFMI3_OVERRIDE_FUNCTION_PREFIX")  # FMPy's header of FMI 2 adds no prefix.
    subprocess.run(command, cwd=folder / "sources", check=True)
    shutil.rmtree(folder / "sources")
    with guest(path, folder=str(folder)) as built, guest(path) as shipped:
        assert np.allclose(track(built.start(), 10), track(shipped.start(), 10), rtol=1e-9)
