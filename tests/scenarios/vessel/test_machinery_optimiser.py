"""The optimiser of modes, speeds, pitch and load shares."""

import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.scenarios.analyses.studies.plan_checks import CHECKS
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.steps import planned_report
from keelsim.scenarios.vessel.steady.modes import describe
from keelsim.scenarios.vessel.steady.search import best_operation, best_operations
from keelsim.scenarios.vessel.units.engine import ENGINE_MODELS
from pytest import approx
from scipy.optimize import brentq
from voyage_ships import KNOT, coaster, plan_of, trawler

import keelsim
from keelsim.running import prepare
from validation.evidence import (
    PEER,
    WORKED,
    record,
    reference,
    validates,
)

SCREW = "ship.drivetrains.screw"
CONTROLLABLE = {f"{SCREW}.pitch_ratio": None, f"{SCREW}.controllable_pitch.max_ratio": 1.2}
BATTERY = {"ship.batteries.store": {"bus": "main", "power": "300 kW", "capacity": "400 kWh"}}


@cache
def planner(name):
    changes = {
        "father and son": CONTROLLABLE
        | {"ship.engines.son": {"drivetrain": "screw", "power": "700 kW", "speed": "1000 rpm"}},
        "recovery": CONTROLLABLE | {"ship.heat": {"demand": "60 kW", "bus": "main"}},
    }
    return planner_of(coaster(changes[name]) if name in changes else trawler(name))


@validates("machinery plan, sailing trim", WORKED, "Thrust from resistance, with no rudder")
def test_a_fixed_propeller_takes_the_power_that_a_hand_calculation_gives():
    lossless = {f"{SCREW}.gearbox.efficiency": 1, f"{SCREW}.shaft_line.efficiency": 1}
    plan = plan_of(coaster(lossless))
    thrust, inflow = 90e3 * (10 / 11) ** 2 / (1 - 0.15), 10 * KNOT * (1 - 0.25)
    loads = plan.trains[0].propeller.loads
    speed = brentq(lambda w: loads(w, 0.9, inflow)[0] - thrust, 5, 30)
    figures = plan.steps[0].operation.figures
    # The rudder's drag, and the creep of the clutch, add a little.
    assert figures["screw"]["speed"] == reference(
        "Speed of a fixed screw", speed, "rad/s", rel=0.01
    )
    assert 1 <= figures["me"]["power"] / (speed * loads(speed, 0.9, inflow)[1]) < 1.04
    assert figures["dg"]["power"] == approx(150e3)


def test_the_modes_follow_from_the_topology():
    own = planner("CPP")
    found = [
        describe(own.islands[0].machinery, p.mode, False)
        for p in own.islands[0].problems(own.cases[1], ())
    ]
    expected = ["mg PTI, gen", "me, gen", "me, mg PTO", "me, mg PTO, gen", "me, mg PTI, gen"]
    assert sorted(found) == sorted(expected)
    geared = planner("two-speed CPP")
    assert len(geared.islands[0].problems(geared.cases[1], ())) == 2 * len(expected)


@pytest.mark.parametrize(
    "name", ["FPP", "two-speed CPP", "variable-speed CPP", "father and son", "recovery"]
)
@settings(max_examples=8)
@given(knots=st.floats(2, 12), electric=st.floats(0.05, 0.9))
def test_exhaustive_search_finds_nothing_better(name, knots, electric):
    own = planner(name)
    rating = sum(own.islands[0].machinery.gensets[-1].ratings.values())
    case = own.cases[0]._replace(speed=knots * KNOT, electric=(electric * rating,))
    ours = own.best(case)
    theirs = min(
        CHECKS["exhaustive"](problem, 0.0) for problem in own.islands[0].problems(case, ())
    )
    assert ours.feasible or theirs == np.inf
    assert ours.cost <= theirs * (1 + 5e-4)


@settings(max_examples=10)
@given(
    knots=st.floats(2, 10), pitch=st.floats(0.75, 1.1), model=st.sampled_from(list(ENGINE_MODELS))
)
def test_a_run_starts_in_balance_at_the_planned_point(knots, pitch, model):
    changes = {f"{SCREW}.pitch_ratio": pitch, "ship.engines.me.model": model}
    prepared = prepare(coaster(changes | {"voyage.legs.out.speed": f"{knots} kn"}))
    planned = prepared.setup.plan.steps[0].operation.figures["screw"]["speed"]
    assert prepared.start[prepared.model.slots["screw_shaft", "speed"]] == approx(planned, rel=2e-3)


@pytest.mark.parametrize("name", ["FPP", "two-speed CPP", "father and son", "recovery"])
def test_legs_that_are_planned_together_come_out_as_they_do_alone(name):
    own, chance = planner(name), np.random.default_rng(0)
    rating = sum(own.islands[0].machinery.gensets[-1].ratings.values())
    legs = [
        own.islands[0].problems(own.cases[0]._replace(speed=speed, electric=(load,)), ())
        for speed, load in chance.uniform((1, 0.05 * rating), (7, 0.9 * rating), (8, 2))
    ]
    for modes, together in zip(legs, best_operations(legs, [0.0] * 8), strict=True):
        alone = best_operation(modes)
        assert (together.description, together.feasible) == (alone.description, alone.feasible)
        assert together.cost == approx(alone.cost, rel=1e-5)


@validates("machinery plan", PEER, "SciPy's COBYLA, in every mode")
def test_cobyla_agrees():
    own = planner("variable-speed CPP")
    case = own.cases[3]
    theirs = min(CHECKS["cobyla"](problem, 0.0) for problem in own.islands[0].problems(case, ()))
    record("Least fuel on a trawler's leg", 3600 * own.best(case).cost, 3600 * theirs, "kg/h")
    assert theirs * 0.995 < own.best(case).cost <= theirs * (1 + 1e-5)


def test_a_combinator_never_beats_a_free_choice_and_is_followed():
    lever = {"speed": {0: 0.7, 1: 1}, "pitch_ratio": {0: 0, 1: 1}}
    free, bound = (
        plan_of(coaster(CONTROLLABLE | more)).steps[0].operation
        for more in ({}, {f"{SCREW}.combinator": lever})
    )
    screw = bound.figures["screw"]
    assert screw["gearbox_speed"] == approx(0.7 + 0.3 * screw["pitch_ratio"], abs=1e-3)
    assert free.cost < bound.cost


@validates("battery plan", WORKED, "The best of 14 splits")
def test_a_battery_is_planned_as_well_as_by_trying_every_split():
    legs = {
        "quiet": {"duration": "1 h", "speed": "9 kn", "loads": {"hotel": "60 kW"}},
        "busy": {"duration": "2 h", "speed": "9 kn", "loads": {"hotel": "200 kW"}},
    }
    own = planner_of(coaster(BATTERY | {"voyage.legs": legs}))
    plan, bank = own.plan(), own.islands[0].machinery.bank
    drains = [
        step.stretch.duration * bank.drain(step.operation.parts[0].battery) for step in plan.steps
    ]
    assert sum(drains) == approx(0, abs=1e-5 * 400 * 3.6e6)

    def fuel(case, drain):
        free = [p for p in own.islands[0].problems(case, ()) if not p.battery_alone]
        operation = best_operation(free, bank.power_for(drain))
        return operation.total("fuel_rate") if operation.feasible else np.inf

    quiet, busy = own.cases
    alone = best_operation([p for p in own.islands[0].problems(quiet, ()) if p.battery_alone])
    tried = [3600 * fuel(quiet, d) + 7200 * fuel(busy, -d / 2) for d in np.linspace(-6e4, 6e4, 13)]
    tried += [3600 * alone.total("fuel_rate") + 7200 * fuel(busy, -bank.drain(alone.battery) / 2)]
    report = planned_report(plan).to_dict()
    record("Least fuel over two legs", report["fuel_kg"], min(tried), "kg")
    assert report["fuel_kg"] <= min(tried) * (1 + 2e-4)
    assert report["legs"]["quiet"]["mode"] == "me, store"
    assert report["units"]["store"]["cycles"] == approx(drains[0] / (400 * 3.6e6), rel=1e-4)


def test_prices_decide_between_shore_and_genset():
    port = {
        "ship.shore_power.quay": {"bus": "main", "power": "300 kW"},
        "voyage.legs": {"port": {"in_port": True, "duration": "2 h"}},
        "voyage.objective": "cost",
    }
    cheap, dear = (
        planned_report(
            plan_of(coaster(port | {"voyage.prices": {"fuel_per_t": 600, "shore_per_kwh": price}}))
        ).to_dict()
        for price in (0.05, 0.5)
    )
    assert (cheap["legs"]["port"]["mode"], dear["legs"]["port"]["mode"]) == ("quay", "dg")
    assert cheap["cost"] == approx(0.05 * 150 * 2)
    assert dear["cost"] == approx(0.6 * dear["fuel_kg"])


@pytest.mark.parametrize(
    ("loaded", "leg", "limit"),
    [
        (coaster({"ship.engines.me.power": "900 kW"}), "out", "me: envelope"),
        (coaster({"ship.engines.me.power": "4 MW"}), "out", "screw: top speed"),
        (keelsim.load("tanker-crash-stop"), "full ahead", "me1, me2: envelope"),
    ],
)
def test_too_high_a_speed_is_refused_with_the_limit_and_what_can_be_reached(loaded, leg, limit):
    def at(knots):
        return plan_of(loaded.with_changes({f"voyage.legs.{leg}.speed": f"{knots} kn"}))

    with pytest.raises(InputError, match=f"{leg}.*cannot make 20.00 kn.*'{limit}'") as refusal:
        at(20)
    most = float(re.search(r"most that it can make is ([\d.]+) kn", str(refusal.value))[1])
    assert at(most).steps[0].operation.feasible
    with pytest.raises(InputError, match="cannot make"):
        at(most + 0.03)


def test_a_battery_that_cannot_be_refilled_is_refused():
    with pytest.raises(InputError, match=r"out.*kWh from store.*end as charged"):
        plan_of(coaster(BATTERY | {"ship.loads.hotel.power": "450 kW"}))
