"""Machine code and the two forms of generated C, against each other and against CasADi."""

import casadi
import numpy as np
import pytest
from keelsim.components.contract import Component, Input, Output, State, Table, maths
from keelsim.components.contract.tables import Rows
from keelsim.solvers.codegen import c_source as codegen
from keelsim.solvers.graph import hubs
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.program import Program
from keelsim.solvers.graph.routine import Routine
from keelsim.solvers.graph.system import System
from keelsim.solvers.stepping.equations import Equations
from keelsim.solvers.stepping.native import NativeSimulator
from pytest import approx
from support import run, scenario

from keelsim.running import prepare

pytestmark = pytest.mark.compiled
PLANT = """
duration: 40 s
record: {interval: 0.1 s}
ship:
  buses: {a: &bus {voltage: 690 V, frequency: 60 Hz}, b: *bus}
  ties: {ab: {between: [a, b]}}
  gensets:
    dg1: &set {bus: a, engine_power: 1040 kW, generator_power: 1 MW}
    dg2: {<<: *set, bus: b}
  loads: {hotel: {bus: a, power: {0 s: 300 kW, 20 s: 900 kW}}}
events: [{at: 30 s, set: {ab.closed: false}}]
"""
STEPS = [
    lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: -a,
    lambda a, b: a / (1 + b * b), lambda a, b: (a < b) / (1 + (a >= b)), lambda a, b: 2 * a,
    lambda a, b: maths.select(a > b, a, 0.5), lambda a, b: maths.either(a == b, a != 0),
    lambda a, b: maths.both(a, maths.negate(b)), lambda a, b: maths.sign(a) - maths.floor(b),
    lambda a, b: maths.power(a, 1.7), lambda a, b: maths.sin(a) * maths.tanh(b),
    maths.minimum, maths.maximum, maths.atan2, maths.hypot, lambda a, b: a - -1.25,
]  # fmt: skip


class Tangle(Component, listed=False):
    """A random graph of every kind of operation, with reads of a table that lead to others."""

    given = Input("1", default=0.3)
    state = State("1", initial=-0.7)
    rows = Table()

    def prepare(self):
        self.rows = Rows(np.random.default_rng(0).normal(size=(5, 2)))

    def extra_declarations(self):
        return {f"out{k}": Output("1") for k in range(150)}

    def equations(self, v):
        draw, values = np.random.default_rng(1), [v.given, v.state, v.time]
        for count in range(600):
            a, b = (values[k] for k in draw.integers(len(values), size=2))
            step = STEPS[draw.integers(len(STEPS))]
            values += v.rows(maths.floor(4 * a)) if count % 40 == 0 else [step(a, b)]
        v.rate.state = -v.state
        for k in range(150):
            v[f"out{k}"] = values[-4 * k - 1]


@pytest.mark.parametrize(
    ("in_c", "quick", "most_straight"), [("", "", 0), ("1", "", 10**9), ("1", "1", 0), ("1", "", 0)]
)
def test_each_form_gives_casadis_numbers(monkeypatch, tmp_path, in_c, quick, most_straight):
    if in_c and not quick and not most_straight:  # The cache does not tell it from straight code.
        monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path))
    monkeypatch.setenv("KEELSIM_COMPILE_C", in_c)
    monkeypatch.setenv("KEELSIM_QUICK_COMPILE", quick)
    monkeypatch.setattr(codegen, "_MOST_STRAIGHT", most_straight)
    model = assemble(System({"it": Tangle()}))
    program = Program(model, [("it", f"out{k}") for k in range(150)])
    assert ("keelsim_evaluate(" in codegen.generate(program)["model_record.c"]) == (
        not most_straight
    )
    plant = NativeSimulator(program)
    plant.begin(model.start, 1.0, 1.0, 1e-6)
    plant.advance(0.0)
    states, held = np.split(model.start, [model.size])
    expected = program.routines.record.bind(states, held, model.data)(0.0)
    assert len(set(expected)) > 40
    assert plant.take()[0][0] == approx(expected, rel=1e-12)


@pytest.mark.parametrize("quick", ["", "1"])
def test_machine_code_and_c_agree_to_the_last_bit(monkeypatch, quick):
    direct = run(PLANT)
    monkeypatch.setenv("KEELSIM_COMPILE_C", "1")
    monkeypatch.setenv("KEELSIM_QUICK_COMPILE", quick)
    compiled = run(PLANT)
    assert all(np.array_equal(direct[name], compiled[name]) for name in compiled)
    assert direct.summary["fuel_kg"] == compiled.summary["fuel_kg"]


@pytest.mark.parametrize("least_sources", [1, 5])
def test_hubs_leave_the_jacobian_as_it_is(monkeypatch, least_sources, tmp_path):
    monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path))
    monkeypatch.setattr(hubs, "_LEAST_SOURCES", least_sources)
    prepared = prepare(scenario(PLANT))
    model = prepared.model
    assert model.hubs.numel()
    states, held = np.split(prepared.start, [model.size])
    whole = Routine(model, casadi.vec(casadi.jacobian(model.rates, model.states)))
    expected = whole.bind(states, held, model.data)(0.0).reshape(model.size, -1).T
    found, _ = Equations(Program(model, []), states.copy(), held).slopes(0.0, states)
    assert found == approx(expected, rel=1e-9, abs=1e-9)
