"""Held work is redone whenever its inputs have changed, whoever changed them, and only then."""

import numpy as np
import pytest
from keelsim.components.contract import Component, Discrete, Input, Output, Parameter, State, maths
from keelsim.solvers.codegen import held_work
from keelsim.solvers.codegen.layout import lay_out
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.program import Program
from keelsim.solvers.graph.system import System
from keelsim.solvers.stepping.choice import make_simulator
from pytest import approx


class Mixer(Component, listed=False):
    """Held work of a parameter, an input, a mode, two samplers and a loop, alone and together."""

    gain = Parameter("1", default=2.0)
    given = Input("1", default=0.5)
    mode, fast, slow, root, passes = (Discrete("1") for _ in range(5))
    level = State("1")
    mixed = Output("1")

    def equations(self, v):
        settled = maths.exp(v.gain / 4) + maths.sin(v.mode) ** 2
        wanted = maths.sin(v.slow) + settled * v.given**2 + 1
        v.mixed = maths.cos(v.fast * settled) * maths.tanh(v.slow + v.given) + v.root * v.level
        v.rate.level = settled + maths.sin(v.fast) - v.level
        v.when(v.level > 1 + v.mode + 0.1 * maths.sin(v.slow), mode=v.mode + 1)
        v.every(0.7, slow=v.slow + v.level * settled)
        sample = v.every(0.2, fast=v.fast + maths.sqrt(settled), root=1, passes=0)
        sample.repeat(until=v.passes > 5, root=(v.root + wanted / v.root) / 2, passes=v.passes + 1)


def program():
    return Program(assemble(System({"it": Mixer()})), [("it", "mixed"), ("it", "mode")])


def rows_of(solver):
    simulator, used, _ = make_simulator(made := program(), solver)
    assert used == solver
    simulator.begin(made.model.start, 3, 0.1, 1e-9)
    saved, rows = simulator.block.copy(), []

    def advance(until):
        while not simulator.advance(until):
            assert not simulator.head.fault
            rows.append(simulator.take()[0])
        rows.append(simulator.take()[0])

    for until, name, value in [(1, "given", -1), (1.5, "gain", 1), (2, "fast", 0), (3, "mode", 0)]:
        advance(until)
        simulator.values[made.model.slots["it", name]] = value
    simulator.block[:] = saved
    advance(1)
    return np.vstack(rows)


@pytest.mark.compiled
@pytest.mark.parametrize("most_batches", [held_work.MOST_BATCHES, 2])
def test_the_kernel_agrees_with_the_solver_that_keeps_no_work(monkeypatch, most_batches):
    monkeypatch.setattr(held_work, "MOST_BATCHES", most_batches)
    monkeypatch.setattr(Program, "_digest", lambda _: f"mixer in {most_batches} batches")
    found = rows_of("native")
    assert found[:, 1].max() > 0
    assert found[-10:] == approx(found[:10], rel=0, abs=0)
    assert found == approx(rows_of("interpreted"), abs=1e-7)


def test_a_sample_spoils_no_work_of_parameters_alone():
    layout = lay_out(made := program())
    batches = layout.tapes[layout.sizes.first_batch :]
    (settled,) = (k for k, tape in enumerate(batches) if "EXP" in (x[0] for x in tape.operations))
    spoiling = {
        name
        for (_, name), slot in made.model.slots.items()
        if slot >= made.model.size and layout.tables.spoils[slot - made.model.size] >> settled & 1
    }
    assert spoiling == {"gain", "mode"}
