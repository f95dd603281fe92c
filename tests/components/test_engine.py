"""The contract, the wiring and the clock, on small components with closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import (
    Component,
    Discrete,
    HostBlock,
    Input,
    Output,
    Parameter,
    State,
)
from keelsim.components.contract.maths import both, cos, sin
from keelsim.components.contract.tables import Axis, Spline
from keelsim.solvers.codegen.sparse_lu import plan_lu
from keelsim.solvers.stepping.choice import SOLVERS
from pytest import approx
from support import run

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    reference,
    validates,
)

every_solver = pytest.mark.parametrize("solver", SOLVERS)
both_drivers = pytest.mark.parametrize("solver", ["native", "interpreted"])


class Ball(Component, listed=False):
    height = State("m", initial=2.0)
    velocity = State("m/s")

    def equations(self, v):
        v.rate.height, v.rate.velocity = v.velocity, -9.81
        v.when(both(v.height < 0, v.velocity < 0), "bounces", velocity=-0.8 * v.velocity)


class Forced(Component, listed=False):
    """Prothero and Robinson's equation, whose solution is sin t for any stiffness."""

    stiffness = Parameter("1/s")
    x = State("1")

    def equations(self, v):
        v.rate.x = -v.stiffness * (v.x - sin(v.time)) + cos(v.time)


class Clock(Component, listed=False):
    now = Output("s")

    def equations(self, v):
        v.now = v.time


class Sampler(Component, listed=False):
    period = Parameter("s")
    source = Input("s")
    held = Discrete("s")

    def equations(self, v):
        v.every(v.period, held=v.source)


class HostSampler(HostBlock, listed=False):
    source = Input("s")
    held = Discrete("s")

    def exchange(self, time, inputs):
        return {"held": inputs["source"] if time < 50 else math.nan}


class Doubler(Component, listed=False):
    given_power = Input("W", default=0)
    other = Input("W", default=0)
    doubled = Output("kW")
    passed = Output("W")

    def equations(self, v):
        v.doubled, v.passed = 2 * v.given_power / 1000, v.other


class Flicker(Component, listed=False):
    on = Discrete("1")

    def equations(self, v):
        v.when(v.time > 2, "flips", on=1 - v.on)


@pytest.fixture(autouse=True)
def _listed(monkeypatch):
    for kind in (Ball, Forced, Clock, Sampler, HostSampler, Doubler, Flicker):
        monkeypatch.setitem(Component.types, kind.type_name, kind)


@validates("RODAS4, SciPy solvers", CLOSED_FORM, "A bouncing ball")
@every_solver
def test_a_state_event_happens_at_its_own_time(solver):
    result = run("duration: 2 s\ncomponents: {ball: {type: ball}}", solver=solver)
    first = math.sqrt(4 / 9.81)
    assert [event.time for event in result.events] == reference(
        "Times of two events", [first, 2.6 * first], "s", abs=2e-6
    )


@validates("RODAS4", CLOSED_FORM, "Prothero and Robinson's stiff equation")
@pytest.mark.parametrize("stiffness", [1, 1e6])
@both_drivers
def test_the_error_follows_the_tolerance_at_fourth_order(solver, stiffness):
    text = f"duration: 20 s\ncomponents: {{it: {{type: forced, stiffness: {stiffness} 1/s}}}}"
    loose, tight = (run(text, {"tolerance": tolerance}, solver) for tolerance in (1e-4, 1e-8))
    assert loose["it.x"][-1] == approx(math.sin(20), abs=1e-3)
    assert tight["it.x"][-1] == reference(
        "End value at a tolerance of 1e-8", math.sin(20), abs=1e-7
    )
    if stiffness == 1:
        assert tight["it.x"] == approx(np.sin(tight.time), abs=2e-7)
        assert tight.summary["steps"] < 12 * loose.summary["steps"]


def samplers(kind, duration, interval):
    """The slow one is listed first, but reads the fast one."""
    parts = [f"slow: {{type: {kind}, period: 0.03 s}}", "fast: {type: sampler, period: 0.02 s}"]
    return f"""
    duration: {duration}
    record: {{interval: {interval}}}
    components: {{{", ".join(parts)}, clock: {{type: clock}}}}
    connect: [clock.now -> fast.source, fast.held -> slow.source]
    """


@both_drivers
def test_controllers_at_one_instant_run_in_the_order_of_signal_flow(solver):
    result = run(samplers("sampler", "0.12 s", "0.01 s"), solver=solver)
    assert result["fast.held"] * 100 == approx([0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12])
    assert result["slow.held"] * 100 == approx([0, 0, 0, 2, 2, 2, 6, 6, 6, 8, 8, 8, 12])


@both_drivers
def test_host_blocks_exchange_before_the_controllers_run(solver):
    result = run(samplers("host_sampler", "0.12 s", "0.03 s"), solver=solver)
    assert result["slow.held"] * 100 == approx([0, 2, 4, 8, 10])


@pytest.mark.compiled
def test_samples_do_not_drift_in_a_day():
    result = run(samplers("sampler", "86400.03 s", "3600 s"))
    assert result.time[-2:] == approx([86400, 86400.03], abs=1e-9)
    assert result["slow.held"][-2:] == approx([86400, 86400.02], abs=1e-9)


def test_a_host_block_that_gives_nan_fails_the_run_by_name():
    with pytest.raises(keelsim.RunError, match=r"at 50.01 s, in 'slow': its output held is nan"):
        run(samplers("host_sampler", "60 s", "1 s"))


@both_drivers
def test_an_event_that_never_stops_firing_fails_the_run(solver):
    with pytest.raises(
        keelsim.RunError, match="at 2 s, in 'it': the event 'flips' fires without end"
    ) as caught:
        run("duration: 5 s\ncomponents: {it: {type: flicker}}", solver=solver)
    assert caught.value.result.status == "failed"
    assert list(caught.value.result.time[:2]) == [0, 1]


DOUBLERS = """
duration: 1 s
components:
  a: {type: doubler}
  b: {type: doubler}
  hull: {type: hull, length: 50 m, breadth: 9 m, draught: 3 m}
"""


def test_a_wire_converts_units_and_the_file_holds_si():
    result = run(DOUBLERS + "connect: [a.doubled -> b.given_power]\ninputs: {a.given_power: 3 kW}")
    assert (result["b.doubled"][0], result["b.doubled"].unit) == (approx(12e3), "W")


def test_a_wire_between_dimensions_is_refused_naming_both_ends():
    with pytest.raises(keelsim.InputError, match=r"a\.doubled is in kW, but hull\.force_x is in N"):
        run(DOUBLERS + "connect: [a.doubled -> hull.force_x]")


def test_an_algebraic_loop_is_refused_with_its_members():
    with pytest.raises(keelsim.InputError, match="algebraic loop") as caught:
        run(DOUBLERS + "connect: [a.doubled -> b.given_power, b.doubled -> a.given_power]")
    assert "a.given_power" in str(caught.value)
    assert "b.given_power" in str(caught.value)


def test_components_may_feed_each_other_if_no_signal_loops():
    result = run(
        DOUBLERS
        + "connect: [a.doubled -> b.given_power, b.doubled -> a.other]\n"
        + "inputs: {a.given_power: 1 W}"
    )
    assert result["a.passed"][0] == approx(4)


@given(st.floats(-1, 2), st.floats(-50, 50))
def test_a_spline_reproduces_a_cubic_and_wraps_a_period(x, angle):
    xs, angles = np.linspace(-1, 2, 7), np.arange(90) * np.pi / 45
    samples = np.outer(xs**3 - xs, np.sin(angles))[..., None]
    spline = Spline(samples, Axis(-1, 0.5), Axis(0, np.pi / 45, periodic=True))
    assert spline(x, angle)[0] == approx((x**3 - x) * math.sin(angle), abs=1e-6)


def test_the_lu_plan_puts_an_arrows_hub_last_and_so_has_no_fill():
    arrow = [(0, k) for k in range(30)] + [(k, 0) for k in range(1, 30)]
    assert len(plan_lu(30, arrow).entries) == len(arrow) + 29
