"""Promises that hold for every component."""

import casadi
import h5py
import numpy as np
import pytest
from keelsim.components.contract import Component, Input, maths
from keelsim.components.contract.quick_operators import quick_operators
from keelsim.solvers.graph.model import column
from keelsim.solvers.graph.routine import Routine
from library_examples import SCENARIOS, example_components
from support import Bench, command

import keelsim
from keelsim.presenting.catalogue import describe


@pytest.fixture
def examples():
    return example_components()


def slopes(bench, expressions):
    model = bench.model
    inputs = [
        model.held[model.slots["it", name] - model.size]
        for name, declaration in model.system.components["it"].declarations.items()
        if isinstance(declaration, Input)
    ]
    jacobian = casadi.jacobian(expressions, column([model.states, *inputs, model.time]))
    states, held = np.split(bench.values, [model.size])
    return Routine(model, casadi.vec(jacobian)).bind(states, held, model.data)


@pytest.mark.parametrize("name", sorted(Component.types))
def test_values_and_slopes_are_finite_at_rest_off_and_saturated(examples, name):
    bench = Bench(examples[name])
    model = bench.model
    jacobian = slopes(bench, column([model.rates, *model.signals.values()]))
    inputs = {k: d for k, d in examples[name].declarations.items() if isinstance(d, Input)}
    generator = np.random.default_rng(0)
    for size in (0, 0, 1, 1, 1e3, 1e3, 1e7, 1e7):
        bench.values[: model.size] = size * generator.normal(size=model.size)
        for part, declaration in inputs.items():
            value = size * generator.normal()
            if declaration.switch or part.endswith(("available", "live")):
                value = generator.integers(2)
            elif declaration.above is not None or declaration.at_least == 0:
                value = abs(value) + (declaration.above is not None)
            bench.set(**{part: value})
        assert np.isfinite(list(bench().values())).all()
        assert np.isfinite(jacobian(0.0)).all()


@pytest.mark.parametrize("name", sorted(Component.types))
def test_it_is_described(name):
    assert describe(Component.types[name]).partition("\n")[0].endswith(".")


def test_the_list_knows_the_type_fmu(tmp_path):
    assert "Someone else's FMU" in command("list", cwd=tmp_path).stdout
    rows = [line.split() for line in command("list", "fmu", cwd=tmp_path).stdout.splitlines()]
    assert ["path", "required"] in rows
    assert ["timeout", "60", "s"] in rows


@pytest.mark.compiled
def test_each_components_own_energy_account_closes(tmp_path):
    events = "[{at: 100 s, set: {bow.running: false, dg1.running: false}}]"
    keelsim.run(
        SCENARIOS[0].with_changes({"duration": "5 min", "events": events}), tmp_path / "a.h5"
    )
    with h5py.File(tmp_path / "a.h5") as file:
        terms = file["energy"][:]
    for owner in set(terms["component"]):
        own = terms[terms["component"] == owner]
        signed = np.where(np.isin(own["term"], [b"lost", b"stored"]), -1, 1) * own["joules"]
        assert abs(signed.sum()) < 2e-4 * np.abs(signed).sum() + 1, owner
        assert own["joules"][own["term"] == b"lost"] >= 0, owner


def test_quick_operators_make_the_same_graph_and_leave_casadi_as_it_was():
    a, b, pair = casadi.SX.sym("a"), casadi.SX.sym("b"), casadi.SX.sym("p", 2)

    def graph():
        total = a
        total += b
        arithmetic = a - b, 2 - a, a / 3, 3.0 / a, True * a, 0 + a, a * pair, pair / b, np.pi * b
        others = total, a**2, a**b, a**0.3, pair**2, a < 1, a <= b, a > b, a >= 2, a == b, a != 1
        return str([*arithmetic, *others, pair @ pair.T * a, casadi.diag(pair) + b])

    usual, multiply = graph(), casadi.SX.__mul__
    with quick_operators():
        assert graph() == usual
    assert casadi.SX.__mul__ is multiply
    for choice in ((a, b, 2), (a < b, pair, 0), (pair > 0, pair, b)):
        assert str(maths.select(*choice)) == str(casadi.if_else(*choice))
