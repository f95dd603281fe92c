"""Every traced component, and a whole ship, as FMUs that reproduce keelsim's own run."""

from contextlib import nullcontext
from functools import cache

import numpy as np
import pytest
from fmu_guests import KINDS, both_versions, deviations, last_values, simulate
from keelsim.components.contract import Component, HostBlock, Input, Table
from keelsim.components.contract.declarations import Signal
from keelsim.fmus.exporting.part import cut
from keelsim.fmus.exporting.unit import Unit
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.program import Program
from keelsim.solvers.graph.system import System
from keelsim.solvers.stepping.choice import make_simulator
from keelsim.solvers.stepping.orchestrator import Change, Orchestrator, RunFailure
from library_examples import SCENARIOS, example_components

import keelsim
from keelsim.fmu_export import whole_of
from keelsim.running import execute, prepare

pytestmark = pytest.mark.compiled

TRACED = sorted(k for k, kind in Component.types.items() if not issubclass(kind, HostBlock))
DURATION, TOLERANCE = 12.0, 1e-8
NUDGE, SWITCH, SWITCH_BACK = 2.5, 5.5, 8.5
FROM_ZERO = {"N": 1e4, "N m": 1e4, "W": 1e4, "var": 1e4}
MOST_STEPS = 3000


@cache
def whole(position):
    return whole_of(prepare(SCENARIOS[position]))


RUN_AWAY_ALONE = ("frequency_converter",)
"""With its inputs held and no loop closed round it, each of these is compared until it fails."""


def in_its_scenario(example):
    """Where an example stands, so that its inputs and states begin at values that make sense."""
    return next(
        (whole(position), name)
        for position in reversed(range(len(SCENARIOS)))
        for name, component in reversed(whole(position).model.system.components.items())
        if type(component) is type(example)
    )


def disturbances(scenario, name):
    """Each input's value from 0 and from each of three times: all move, and switches turn."""
    values = {}
    for part, declaration in scenario.model.system.components[name].declarations.items():
        if isinstance(declaration, Input):
            start = scenario.starting_value((name, part))
            turned, nudged = float(not start), 0.97 * start or FROM_ZERO.get(declaration.unit, 0.01)
            values[part] = (
                (start, start, turned, start) if declaration.switch else (start, *[nudged] * 3)
            )
    return values


def own_run(scenario, name, inputs):
    """The component alone, on the solver in Python, for as long as it goes on."""
    component = scenario.model.system.components[name]
    model = assemble(
        System({name: component}, constants={(name, k): x[0] for k, x in inputs.items()})
    )
    there = scenario.model.spans()
    for key, slots in model.spans().items():
        if not isinstance(component.declarations.get(key[1]), Input | Table):
            model.start[slots] = scenario.start[there[key]]
    signals = [k for k, d in component.declarations.items() if isinstance(d, Signal)]
    signals = [k for k in signals if not getattr(component.declarations[k], "size", 0)]
    simulator, _, _ = make_simulator(Program(model, [(name, k) for k in signals]), "interpreted")
    simulator.begin(model.start, DURATION, 1.0, TOLERANCE)
    changes = [
        Change(time, (name, part), value, name, "")
        for part, values in inputs.items()
        for time, value in zip((NUDGE, SWITCH, SWITCH_BACK), values[1:], strict=True)
    ]
    rows = []

    def record(time, new, _):
        rows.extend(new)
        if simulator.head.steps > MOST_STEPS:
            raise RunFailure(time, name, "alone, it has run away")

    ends_early = type(component).type_name in RUN_AWAY_ALONE
    with pytest.raises(RunFailure) if ends_early else nullcontext():
        Orchestrator(simulator, changes, record).run()
    if simulator.head.time < DURATION:
        rows = rows[: int(np.ceil(simulator.head.time))]
    assert len(rows) > 2
    return dict(zip(signals, np.transpose(rows), strict=True))


def input_table(unit, name, inputs):
    """FMPy reads two rows at one time as a step."""
    times = [0, *np.repeat([NUDGE, SWITCH, SWITCH_BACK], 2), DURATION]
    variables = {
        part: unit.listing.inputs[i.held] for i in unit.part.inlets for part in i.target[1:]
    }
    columns = {variables[part].name: np.repeat(values, 2) for part, values in inputs.items()}
    return np.rec.fromarrays([times, *columns.values()], names=["time", *columns])


@pytest.mark.parametrize("type_name", TRACED)
def test_it_is_valid_and_reproduces_our_run_in_both_versions_and_kinds(
    type_name, tmp_path, record_property
):
    scenario, name = in_its_scenario(example_components()[type_name])
    inputs = disturbances(scenario, name)
    expected = own_run(scenario, name, inputs)
    last = len(next(iter(expected.values()), [0] * 3)) - 1
    unit = Unit(cut(scenario, [name]), type_name)
    floors = {v.name: 1e-3 * v.nominal for v in unit.variables if v.nominal}
    # A port may repeat a state, which then has the same floor under both names.
    floors |= {k: floors[own] for k in expected if (own := k.rpartition(".")[2]) in floors}
    driven = {"input": input_table(unit, name, inputs), "relative_tolerance": TOLERANCE}
    for version, path in both_versions(unit, tmp_path).items():
        for kind in KINDS:
            rows = simulate(path, kind, last, 1.0, **driven)
            assert rows["time"].tolist() == list(range(last + 1))
            assert set(rows.dtype.names) == {"time", *expected}
            found = deviations(rows, expected, floors)
            record_property(f"FMI {version} {kind}", float(max(found.values(), default=0)))
            assert {k: x for k, x in found.items() if not x < 1e-3} == {}, (version, kind)


def test_the_whole_supply_vessel_holds_position_by_itself_as_one_fmu(tmp_path):
    """With the bundled scenario's two moves brought forward."""
    moves = "[{at: 20 s, set: {station.north: 3 m}}, {at: 40 s, set: {station.heading: 5 deg}}]"
    changes = {"duration": "150 s", "events": moves, "tolerance": 1e-7}
    prepared = prepare(keelsim.load("supply-dp").with_changes(changes))
    result, ship = execute(prepared, None), whole_of(prepared)
    paths = both_versions(Unit(cut(ship, ship.traced), "supply"), tmp_path, nullcontext)
    # A demand that is met leaves a shortfall of rounding errors, so it is judged by the demand.
    floors = {f"dp.shortfall_{k}": abs(result[f"dp.demand_{k}"]).max() for k in ("x", "y", "yaw")}
    for version, path in paths.items():
        for kind in KINDS:
            rows = simulate(path, kind, 150, 1.0, output=list(result), relative_tolerance=1e-7)
            found = deviations(rows, {name: np.array(result[name]) for name in result}, floors)
            assert {k: x for k, x in found.items() if not x < 1e-3} == {}, (version, kind)
            assert np.hypot(rows["hull.north"][-1] - 3, rows["hull.east"][-1]) < 2
    in_libcosim = last_values(paths[2], 150, 1.0)["fmu"]
    for name in ("hull.north", "hull.east", "hull.heading", "dg1.fuel_used"):
        assert in_libcosim[name] == pytest.approx(result[name][-1], rel=1e-3)
