"""Linear models against closed forms, python-control and runs in time."""

import json

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import Component, Discrete, Input, Parameter
from keelsim.components.contract.maths import maximum
from keelsim.components.propulsion.shaft import Shaft
from keelsim.solvers import linear
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.system import System
from keelsim.solvers.linear import stability
from keelsim.solvers.linear.sampled_linear import sampled
from pytest import approx
from support import CASES, run
from typer.testing import CliRunner

import keelsim
from keelsim.cli import app
from validation.evidence import (
    CLOSED_FORM,
    PEER,
    record,
    reference,
    validates,
)

GENSETS = keelsim.load(CASES / "gensets.yaml")


def matrices(system):
    ss = control.ss(system)
    return linear.Linear(ss.A, ss.B, ss.C, ss.D, np.arange(ss.nstates), ss.dt or 0.0)


def test_a_hull_in_surge_is_a_mass_and_a_damper():
    system = keelsim.linearise(CASES / "hull-push.yaml", ["hull.force_x"], ["hull.north"])
    assert (system.input_labels, system.output_labels) == (["hull:force_x"], ["hull:north"])
    assert system.state_labels == ["hull:north", "hull:surge"]
    for s in 1j * np.array([1e-3, 0.1, 10]):
        assert system(s) == approx(1 / (s * (6.7644e6 * s + 77071.05)), rel=1e-10, abs=0)


@validates("linear models", CLOSED_FORM, "The eigenvalues of its matrices")
def test_a_hulls_modes_are_those_of_its_matrices(caplog):
    mass = [[6.7644e6, 0, 0], [0, 1.13412e7, -3.401568e7], [0, -3.401568e7, 4.452378e9]]
    damping = [[77071.05, 0, 0], [0, 254678.9, -2034159], [0, -672584.9, 3.850073e8]]
    expected = [*np.linalg.eigvals(-np.linalg.solve(mass, damping)), 0, 0, 0]
    poles = keelsim.linearise(CASES / "hull-push.yaml").poles()
    record("A hull's poles", np.sort(poles).real, np.sort(expected).real, "1/s")
    assert np.sort(poles) == approx(np.sort(expected))
    assert "not steady at the start: hull.surge" in caplog.text


def test_an_input_that_a_series_feeds_can_be_disturbed():
    system = keelsim.linearise(CASES / "series.yaml", "shaft.drive_torque", "shaft.speed")
    assert system(2j) == approx(1 / (1000 * 2j))


def test_droop_is_the_steady_gain_from_load_to_frequency():
    drooping = GENSETS.with_changes({"ship.gensets.*.droop": "4 %"})
    system = keelsim.linearise(drooping, ["hotel.power"], ["main.frequency", "dg1.power"])
    assert system.dcgain().ravel() == approx([-0.04 * 60 / 3456e3, 2304 / 3456], rel=1e-6)


def test_a_cut_loop_closes_to_the_whole_plant():
    loop = keelsim.linearise(GENSETS, loop="dg1_engine.rack_demand")
    whole = keelsim.linearise(GENSETS, ["dg1_engine.rack_demand"], ["dg1_governor.rack_demand"])
    for s in (0.1j, 3j, 30j):
        assert whole(s) == approx(-loop(s) / (1 + loop(s)))


def test_a_small_load_step_follows_the_run():
    step = {"events": [{"at": "1 s", "set": {"hotel.power": "2593 kW"}}], "tolerance": 1e-9}
    result = run(
        "gensets.yaml", step | {"duration": "6 s", "record.interval": "0.05 s"}, "scipy-lsoda"
    )
    system = keelsim.linearise(GENSETS, ["hotel.power"], ["main.frequency"])
    predicted = 1e3 * np.asarray(control.step_response(system, np.array(result.time[:-20])).outputs)
    assert result["main.frequency"][20:] - 60 == approx(
        predicted, abs=0.005 * float(np.ptp(predicted))
    )


class Brake(Component, listed=False):
    """A sampled PI controller, which with a floor of zero only ever brakes."""

    period = Parameter("s", default=0.5)
    floor = Parameter("N m", default=-1e9)
    speed = Input("rad/s")
    integral = Discrete("N m")
    torque = Discrete("N m")

    def equations(self, v):
        torque = maximum(4e6 * v.speed + v.integral, v.floor)
        v.every(v.period, torque=torque, integral=v.integral + 1e6 * v.speed)


def braked(**brakes):
    system = System({"shaft": Shaft(inertia=1e7), **brakes})
    for name in brakes:
        system.connect("shaft.speed", f"{name}.speed")
        system.connect(f"{name}.torque", "shaft.load_torque")
    return system


def test_a_sampled_controller_is_held_or_acts():
    model, ends = (
        assemble(braked(brake=Brake())),
        ([("shaft", "drive_torque")], [("shaft", "speed")]),
    )
    held = linear.continuous(model, model.start, *ends)
    assert stability.response(held, [2]).item() == approx(1 / (1e7 * 2j), rel=1e-9, abs=0)
    acting, kinked = sampled(model, model.start, *ends)
    z = np.exp(0.5j * 0.3)
    plant, law = 0.5 / 1e7 / (z - 1), 4e6 + 1e6 / (z - 1)
    assert stability.response(acting, [0.3]).item() == approx(
        plant / (1 + plant * law), rel=1e-9, abs=0
    )
    assert (acting.period, kinked) == (0.5, [])


@validates("linear models, tap", CLOSED_FORM, "The z-transform of a sampled PI loop")
@pytest.mark.parametrize("cut", [("brake", "speed"), ("shaft", "load_torque")])
def test_a_sampled_loop_has_one_gain_wherever_it_is_cut(cut):
    system = braked(brake=Brake())
    tap, _ = entry = linear.tap(system, cut)
    model = assemble(system)
    model.start[model.slots[tap, "opened"]] = 1
    loop, _ = sampled(model, model.start, [entry], [(tap, "given")], cut[0])
    z = np.exp(0.5j * 0.3)
    gain = abs((0.2 + 0.05 / (z - 1)) / (z - 1))
    record("Loop gain", abs(stability.response(loop, [0.3]).item()), gain)
    assert -stability.response(loop, [0.3]).item() == approx((0.2 + 0.05 / (z - 1)) / (z - 1))


def test_a_kink_is_named_and_two_periods_are_refused():
    model = assemble(braked(brake=Brake(floor=0)))
    assert sampled(model, model.start, [], [])[1] == ["brake"]
    model = assemble(braked(fast=Brake(), slow=Brake(period=2)))
    with pytest.raises(keelsim.InputError, match=r"fast 0\.5 s, slow 2 s"):
        sampled(model, model.start, [], [])


@given(st.floats(-2, 2).map(lambda x: 10**x), st.floats(0.01, 0.95))
def test_a_mode_has_its_frequency_and_damping(frequency, damping):
    oscillator = control.tf(1, [1, 2 * damping * frequency, frequency**2])
    (mode,) = stability.modes(matrices(oscillator))
    assert (abs(mode.pole), mode.damping) == approx((frequency, damping))


@given(st.floats(1.1, 100).filter(lambda gain: abs(gain - 8) > 0.01))
def test_three_lags_have_their_textbook_margins(gain):
    found = stability.margins(matrices(control.tf(gain, [1, 3, 3, 1])))
    crossover = np.sqrt(gain ** (2 / 3) - 1)
    phase = np.pi - 3 * np.arctan(crossover)
    assert (found.gain_db, found.phase_crossover_rad_s) == approx((20 * np.log10(8 / gain), 3**0.5))
    assert (found.phase_deg, found.gain_crossover_rad_s) == approx((np.degrees(phase), crossover))
    assert found.stable == (gain < 8)
    assert found.delay_s == (approx(phase / crossover) if gain < 8 else None)


def test_margins_at_the_ends_of_the_axis():
    slow = stability.margins(matrices(control.tf(1e-5, [1, 0])))
    assert (slow.gain_db, slow.phase_deg, slow.gain_crossover_rad_s) == (
        None,
        approx(90),
        approx(1e-5),
    )
    unstable_plant = stability.margins(matrices(control.tf(2, [1, -1])))
    assert (unstable_plant.stable, unstable_plant.gain_db) == (True, approx(-6.0206))
    summer = stability.margins(matrices(control.tf(0.2, [1, -1], 0.5)))
    assert (summer.gain_db, summer.phase_crossover_rad_s) == approx((20, 2 * np.pi))


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"inputs": ["hull.force_x"]}, "both inputs and outputs"),
        ({"inputs": ["hull.forse_x"], "outputs": ["hull.north"]}, "did you mean 'force_x'"),
        ({"inputs": ["hull.force_x"], "outputs": ["hull.sway"]}, "nothing leads from"),
        ({"inputs": ["hull.force_x"], "outputs": ["hull.distance"]}, "running total"),
        ({"loop": "hull.force_x"}, "no wire feeds"),
        ({"sampled": True}, "no sampled controller"),
    ],
)
def test_what_makes_no_system_is_refused(choice, words):
    with pytest.raises(keelsim.InputError, match=words):
        keelsim.linearise(CASES / "hull-push.yaml", **choice)


@validates("linear models", PEER, "python-control")
def test_the_command_gives_python_controls_margins(tmp_path):
    words = ["linearise", str(CASES / "gensets.yaml"), "--loop", "dg1_engine.rack_demand"]
    done = CliRunner().invoke(app, [*words, "-o", str(tmp_path)], catch_exceptions=False)
    stored = json.loads((tmp_path / "linear.json").read_text())
    _, phase, _, crossover = control.margin(control.ss(*(stored[name] for name in "ABCD")))
    assert stored["margins"]["phase_deg"] == reference("Phase margin of a governor", phase, "°")
    assert f"{phase:.3g}° at {crossover:.4g} rad/s" in done.stdout
    assert (tmp_path / "bode.png").read_bytes().startswith(b"\x89PNG")
