"""Shallow water, canals, river currents, locks, and speeds for an arrival time."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.hull.waterway import (
    Immersion,
    Section,
    Waterway,
    confined_flow,
    limit_speed,
)
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.steps import planned_report
from keelsim.solvers.optimise.pacing import Passage, pace
from pytest import approx
from support import Bench
from voyage_ships import KNOT, coaster, plan_of, steady_hours

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    WORKED,
    reference,
    validates,
)

OUT = "voyage.legs.out"
OPEN = {f"{OUT}.speed": None}


def canal(blockage, depth=4.0):
    return Immersion(80.0, 3000.0, 40.0), Section(1 / depth, 1 / depth, blockage / 40)


@validates("waterway", WORKED, "Schijf")
@pytest.mark.parametrize(("blockage", "froude"), [(0, 1), (0.1, 0.6228), (0.2, 0.4746)])
def test_the_limit_speed_is_schijfs(blockage, froude):
    assert limit_speed(*canal(blockage)) / (9.81 * 4) ** 0.5 == reference(
        "A canal's limit speed, as a Froude number", froude, abs=3e-4
    )


@validates("waterway", CONSERVATION, "Continuity, with Bernoulli's fall")
@given(blockage=st.floats(0.01, 0.6), share=st.floats(0, 0.99))
def test_the_return_flow_keeps_continuity_and_bernoulli(blockage, share):
    ship, section = canal(blockage)
    speed = share * limit_speed(ship, section)
    flow, squat, nearness = map(float, confined_flow(ship, section, speed))
    area, fall = 40 / blockage, speed**2 * (flow**2 - 1) / (2 * 9.81)
    assert flow * (area - 40 - area / 4 * fall) == reference(
        "Flow past a ship, over its speed", area, "m²", rel=1e-3
    )
    assert squat >= fall * 0.999
    assert nearness < 1


@validates("waterway", WORKED, "Raven, 2016")
def test_shallow_water_gives_ravens_worked_figures():
    hull = {"length": 180, "breadth": 32, "midship_coefficient": 1, "waterplane_coefficient": 0.88}
    bench = Bench(Waterway(**hull, draughts=[11], volumes=[50688], scales=[1], viscous_share=1))
    deep = bench(speed=12 * KNOT, deep_0=1.0)
    assert (deep["force"], deep["squat"]) == approx((1, 0), abs=1e-6)
    sinkage = (1 + 0.146 * 0.88 * 180 * 32 / 50688) ** (2 / 3)
    assert bench(shallowness=1 / 30)["force"] == reference(
        "Resistance in shallow water, over deep", 1.0946 * sinkage, rel=2e-4
    )


@validates("speed plan", CLOSED_FORM, "Lagrange's rule for cubic power")
@given(st.lists(st.tuples(st.floats(1, 9), st.floats(0.3, 3)), min_size=1, max_size=6))
def test_with_cubic_power_the_speeds_go_as_the_cube_root(legs):
    passages = [Passage(length, 0.2, 5, lambda v, k=k: k * v**3) for length, k in legs]
    lengths, factors = np.transpose(legs)
    exact = factors ** (-1 / 3) * (lengths * factors ** (1 / 3)).sum() / lengths.sum()
    speeds = pace(passages, lengths.sum())
    assert speeds == reference("Best speed on each leg", exact, "m/s", rel=3e-3)
    assert (lengths / speeds).sum() == approx(lengths.sum())


def test_open_speeds_beat_every_other_split_and_keep_a_speed_limit():
    legs = {
        "up": {"distance": "30 km", "depth": "8 m", "river_current": "-1 m/s"},
        "lake": {"distance": "40 km", "depth": "30 m"},
    }
    loaded = coaster({"voyage.legs": legs, "voyage.arrive_at": "5 h"})
    planner = planner_of(loaded)
    best = planned_report(planner.plan(strict=True)).to_dict()
    assert best["duration_s"] == approx(5 * 3600)
    for hours in np.linspace(2.1, 2.8, 8):
        other = planner.plan({0: 30e3 / hours / 3600, 1: 40e3 / (5 - hours) / 3600}, strict=True)
        assert planned_report(other).fuel_kg > best["fuel_kg"] * (1 - 1e-5)
    limited = plan_of(loaded.with_changes({"voyage.legs.lake.speed_limit": "14 km/h"}))
    assert [3.6 * step.case.speed for step in limited.steps] == approx([14, 14], rel=1e-6)


def test_the_resistance_passes_through_two_trials_wherever_they_were_made():
    trials = [
        {"speed": "8 kn", "force": "70 kN", "depth": "9 m"},
        {"speed": "10 kn", "power": "500 kW"},
    ]
    legs = {
        "shallow": {"duration": "1 h", "speed": "8 kn", "depth": "9 m"},
        "deep": {"duration": "1 h", "speed": "10 kn"},
    }
    plan = plan_of(coaster({"ship.resistance.trials": trials, "voyage.legs": legs}))
    found = [step.sailing.resistance["calm"] for step in plan.steps]
    assert found == approx([70e3, 500e3 / (10 * KNOT)], rel=1e-6)


def test_a_round_trip_comes_home_against_the_current_in_ballast():
    leg = {"distance": "30 km", "water_speed": "4 m/s", "river_current": "1 m/s", "depth": "20 m"}
    plan = plan_of(
        coaster(
            {
                "ship.loadings.light": {"draught": "3 m", "displacement": "1900 t"},
                "voyage.legs.out": leg | {"locks": 2, "lock_time": "20 min", "course": "70 deg"},
                "voyage.legs.quay": {"in_port": True, "duration": "3 h"},
                "voyage.round_trip": True,
                "voyage.return_loading": "light",
            }
        )
    )
    hours = steady_hours(plan)
    there = {"out": 30 / 18, "out, locks": 2 / 3, "quay": 3}
    assert hours == approx(there | {"out, back": 30 / 10.8, "out, locks, back": 2 / 3})
    first, last = plan.steps[0], plan.steps[-1]
    end = last.stretch.distance * np.exp(1j * last.stretch.course) + complex(*last.stretch.origin)
    assert abs(end) < 1e-6
    assert (last.sailing.water_speed, last.sailing.water["draught"]) == approx((4, 3))
    ratio = last.sailing.resistance["calm"] / first.sailing.resistance["calm"]
    assert ratio == approx(0.5 ** (2 / 3), rel=0.03)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({f"{OUT}.depth": "4.5 m"}, "out.depth: 4.5 m of water is too little for a draught of 5 m"),
        (
            {f"{OUT}.depth": "8 m", f"{OUT}.canal.width": "40 m"},
            "out: 18.52 km/h through the water is above the canal's limit speed, 15.11 km/h",
        ),
        ({f"{OUT}.depth": "5.5 m"}, r"out: at 18.52 km/h .* squats 0.\d\d m"),
        ({f"{OUT}.depth": "8 m", f"{OUT}.canal.width": "12 m"}, "out.canal: is 12 m wide"),
        ({f"{OUT}.canal.width": "40 m"}, "out.canal: needs a depth"),
        ({f"{OUT}.speed_limit": "9 kn"}, "out: 10.00 kn is above its limit of 9.00 kn"),
        ({f"{OUT}.river_current": "-8 m/s"}, "out: the current .* stronger than the ship.*me: "),
        (
            OPEN | {f"{OUT}.water_speed": "2 m/s", f"{OUT}.river_current": "-2.5 m/s"},
            "out: the current of 9.00 km/h against it is stronger than the ship, which makes 7.20",
        ),
        (
            OPEN | {f"{OUT}.river_current": "-8 m/s", "voyage.arrive_at": "9 h"},
            "out: the current .* stronger than the ship",
        ),
        (
            OPEN | {f"{OUT}.speed_limit": "8 kn", "voyage.arrive_at": "1 h"},
            "cannot be met: the soonest is 1.25 h, with out at 8.00 kn, by its speed limit",
        ),
        (OPEN | {"voyage.arrive_at": "30 min"}, r"the soonest is 0.\d+ h, with out at .* by '"),
        (OPEN | {"voyage.arrive_at": "20 h"}, "is too late"),
        ({"voyage.arrive_at": "2 h"}, "every leg has its own speed"),
        ({f"{OUT}.loading": "light"}, "out.loading: there is no loading condition 'light'"),
        ({f"{OUT}.locks": 2}, "needs all three"),
        ({f"{OUT}.trials": [{"speed": "9 kn", "force": "60 N"}]}, "trials.0: is 0.06 kN, where"),
    ],
)
def test_what_cannot_be_sailed_is_refused_with_the_leg_and_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        plan_of(coaster(changes))


def test_the_soonest_arrival_that_is_named_can_be_met():
    with pytest.raises(InputError) as refusal:
        plan_of(coaster(OPEN | {"voyage.arrive_at": "30 min"}))
    soonest = float(re.search(r"soonest is ([\d.]+) h", str(refusal.value))[1])
    plan = plan_of(coaster(OPEN | {"voyage.arrive_at": f"{soonest + 0.005} h"}))
    assert min(plan.steps[0].operation.margins.values()) < 0.05


@pytest.mark.compiled
@pytest.mark.parametrize(("name", "km"), [("inland-route", 845), ("yangtze-voyage", 1471)])
def test_the_river_scenarios_keep_to_their_plans(name, km):
    result = keelsim.run(name)
    summary, voyage = result.summary, result.summary["voyage"]
    assert summary["distance_m"] == approx(1e3 * km, rel=2e-3)
    assert voyage["duration_s"] == approx(voyage["planned_duration_s"], rel=5e-3)
    assert voyage["fuel_kg"] == approx(voyage["planned_fuel_kg"], rel=0.01)
    assert summary["energy_residual"] < 1e-3
    assert all(check["passed"] for check in voyage["limits"])
    assert result["waterway.keel_clearance"].min() > 0.1
    (shallow,) = [text for text in summary["notices"] if "shallower than 2 draughts" in text]
    if name == "inland-route":
        assert voyage["duration_s"] == approx(144 * 3600, rel=5e-3)
        assert sum(event.message == "begins canal, locks" for event in result.events) == 16
    else:
        assert shallow.startswith("leg 1; leg 2; leg 4; leg 5; leg 6; leg 7:")
