"""Choosing a plant for its cost over its life."""

import csv
import json
from math import inf

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.analyses.capability.own_models import OwnModels
from keelsim.scenarios.analyses.sizing.costs import Discounting
from keelsim.scenarios.analyses.sizing.holding import Capability, lack_of_capability
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.wear import planned_wear
from keelsim.solvers.optimise.lattice_search import LatticeSearch
from pytest import approx
from support import CASES, command
from test_profile import SHIP

import keelsim

PLANT = """
duration: 10 min
ship:
  buses: {main: {voltage: 690 V, frequency: 50 Hz}}
  gensets:
    dg: {bus: main, engine_power: 1000 kW, generator_power: 960 kW, sfoc: {file: sfoc.csv}}
  loads: {hotel: {bus: main, power: 600 kW}}
  power_management: {survive: nothing}
"""
ENGINE = "ship.gensets.dg.engine_power"
ANNUITY = sum(1.05**-t for t in range(1, 11))


@pytest.fixture
def size(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.yaml").write_text(PLANT)
    (tmp_path / "sfoc.csv").write_text("load [%],sfoc [g/kWh]\n25,240\n50,210\n100,200\n")

    def study(vary, output=None, workers=0, **more):
        keys = {
            "study": "sizing", "scenario": "plant.yaml", "years": 10, "discount_rate": "5 %",
            "repeats_per_year": 6000, "prices": {"currency": "EUR", "fuel_per_t": 700},
        }  # fmt: skip
        return keelsim.study(keys | {"vary": vary} | more, output, workers=workers)

    return study


@pytest.mark.compiled
def test_the_best_design_costs_what_its_vessel_file_burns(size, tmp_path):
    values = ["500 kW", "750 kW", "1.5 MW"]
    found = size({ENGINE: {"values": values, "price_per_kw": 300}}, "out/study")
    best, designs = found.figures.best, found.to_dict()["designs"]
    assert best.values == {ENGINE: 750e3}
    assert [bool(x.get("reason")) for x in designs] == [False, False, True]
    assert designs[2]["lifetime_cost"] is None
    assert [x.extra_cost is None for x in found.figures.limits] == [True, False]
    assert found.basis.unused == []
    written = (tmp_path / "out/study/vessel.yaml").read_text()
    assert "generator_power: 720 kW" in written
    (tmp_path / "out/run.yaml").write_text("{duration: 10 min, ship: study/vessel.yaml}")
    fuel = keelsim.run(tmp_path / "out/run.yaml").summary["fuel_kg"]
    assert best.lifetime_cost == approx(750 * 300 + ANNUITY * 6000 * 0.7 * fuel, rel=1e-4)
    with (tmp_path / "out/study/designs.csv").open(encoding="utf-8-sig") as table:
        assert len(list(csv.DictReader(table))) == 3


@pytest.mark.compiled
def test_the_cheapest_steady_design_fails_in_time_and_is_rejected(size, tmp_path):
    """Two small sets keep their reserve, but one cannot take up the other's load at once."""
    legs = "{sail: {share: 100 %, speed: 3 kn}}"
    (tmp_path / "year.yaml").write_text(f"{SHIP}voyage: {{legs: {legs}}}")
    changes = {"ship.power_management.survive": "genset", "ship.loads.hotel.power": "800 kW"}
    changes["limits.frequency_transient"] = "5 %"
    found = size(
        {"ship.gensets.*.engine_power": {"values": ["900 kW", "2000 kW"], "price_per_kw": 300}},
        scenario="year.yaml", repeats_per_year=None, set=changes,
    ).figures  # fmt: skip
    large, small = found.designs
    assert small.rejected_cost < large.lifetime_cost
    assert (small.lifetime_cost, small.proven, found.best) == (None, False, large)
    assert "rejected in time (sail, as dg1 is lost)" in small.reason
    assert [trial.event for trial in found.proof] == ["none", "dg1 is lost"]
    assert 0.005 < found.proof[1].frequency_deviation < 0.05


@pytest.mark.compiled
def test_a_load_step_asks_for_a_larger_set(size):
    vary = {ENGINE: {"values": ["750 kW", "3000 kW"], "price_per_kw": 300}}
    assert size(vary, load_step="500 kW").figures.best.values == {ENGINE: 3e6}


@pytest.mark.compiled
def test_a_rejection_names_the_worst_trial_and_not_the_first(size):
    """The loss of a set comes first, and passes a limit. The step of load blacks the bus out."""
    changes = {
        "ship.gensets.dg2": {"bus": "main", "engine_power": "1000 kW"},
        "ship.power_management.survive": "genset", "limits.frequency_transient": "0.5 %",
    }  # fmt: skip
    found = size({ENGINE: {"values": ["1000 kW"]}}, set=changes, load_step="3 MW")
    assert "as 3,000 kW more load): Bus main blacked out" in found.figures.designs[0].reason
    found = size({ENGINE: {"values": ["1000 kW"]}}, set=changes, load_step="2 kW")
    assert " is lost)" in found.figures.designs[0].reason


@pytest.mark.compiled
def test_units_are_counted_and_priced_each(size, tmp_path):
    vary = {
        "ship.gensets.dg.count": {"from": 1, "to": 2, "price_each": 1000},
        ENGINE: {"values": {"400 kW": 50_000}},
    }
    found = size(vary).figures
    assert found.best.values["ship.gensets.dg.count"] == 2
    assert found.best.costs.investment == 102_000
    assert list(yaml.safe_load(found.vessel.text(tmp_path))["gensets"]) == ["dg", "dg_2"]


@pytest.mark.compiled
def test_with_no_design_that_will_do_there_is_no_best(size, tmp_path):
    size({ENGINE: {"values": ["900 kW"]}}, "out")
    found = size({ENGINE: {"from": "300 kW", "to": "300 kW"}}, "out")
    assert not (tmp_path / "out/vessel.yaml").exists()
    assert found.to_dict()["best"] is None
    assert "None of the 1 designs" in found.went_wrong[0]


@pytest.mark.compiled
def test_workers_get_the_ships_files_and_find_the_same(size):
    vary = {ENGINE: {"values": ["500 kW", "750 kW", "900 kW"], "price_per_kw": 300}}
    assert size(vary, workers=1).report == size(vary).report


@pytest.mark.parametrize(("wind", "holds"), [(11, True), (13, False)])
def test_a_design_has_the_capability_that_its_envelope_shows(wind, holds):
    """With these small sets, `keelsim capability` gives 12 m/s within 30° of the bow."""
    sets = {"ship.gensets.*.engine_power": "400 kW", "ship.gensets.*.generator_power": "383 kW"}
    ship = keelsim.load({"ship": str(CASES / "ships/csov.yaml")}).with_changes(sets)
    lack = lack_of_capability(ship, Capability(wind, np.radians(30), after_loss=True))
    assert (lack == "") == holds
    assert holds or "the limit is power of" in lack


def test_a_lack_of_capability_names_the_case_and_the_direction_that_hold_least():
    small = {"ship.thrusters.bow2.motor.rated_power": "500 kW"}
    ship = keelsim.load({"ship": str(CASES / "ships/csov.yaml")}).with_changes(small)
    own = OwnModels(subject := AssessedShip(ship, ""))
    share, case, direction = min(
        (own.holding(x, np.radians(k), 25).largest().multiple, x.name, k)
        for x in subject.cases
        for k in (*range(0, 70, 10), *range(300, 360, 10))
    )
    lack = lack_of_capability(ship, Capability(25, np.radians(60), after_loss=True))
    assert (case, direction) != (subject.cases[-1].name, 60)  # That is the first to be tried.
    assert lack.startswith(
        f"{case}, it does not hold 25 m/s from {direction}°, but {share // 0.01:g}"
    )


@pytest.mark.parametrize(
    ("vary", "more", "message"),
    [
        ({"ship.gensets.dq.engine_power": {"values": ["1 MW"]}}, {}, "has no 'dq' there"),
        ({"ship.gensets.dg.engine_pwr": {"values": ["1 MW"]}}, {}, "did you mean 'engine_power'"),
        ({"duration": {"values": ["1 h"]}}, {}, "is no key of the ship"),
        ({ENGINE: {"from": "2 MW", "to": "1 MW"}}, {}, "lies below `from`"),
        ({ENGINE: {"from": "2 kWh", "to": "1 MW"}}, {}, "from"),
        ({ENGINE: {"values": ["1 MW"], "price_per_kwh": 3}}, {}, "not in kWh"),
        ({"ship.gensets.dg.count": {"values": [1.5]}}, {}, "a whole number"),
        ({ENGINE: {"values": ["1 MW"]}}, {"repeats_per_year": 1e5}, "more than a year"),
        ({ENGINE: {"values": ["1 MW"]}}, {"repeats_per_year": None}, "how many times a year"),
        ({ENGINE: {"values": ["1 MW"]}}, {"prices": None}, "needs the price"),
    ],
)
def test_a_mistake_in_the_study_is_not_taken_for_a_bad_design(size, vary, more, message):
    with pytest.raises(InputError, match=message):
        size(vary, **more)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(1, 30), st.sampled_from([0, 0.03, 0.12]), st.floats(0.05, 40))
def test_replacements_are_what_buying_each_in_turn_costs(years, rate, life):
    times = np.arange(life, years, life)
    bought = np.minimum((years - times) / life, 1) / (1 + rate) ** times
    assert Discounting(years, rate).replacing(life) == approx(bought.sum(), abs=1e-9)


@pytest.mark.compiled
@pytest.mark.long
def test_a_plans_wear_is_that_of_its_run():
    ferry = keelsim.load("ferry-day").with_changes({"voyage.repeat": 2})
    plan, run = planner_of(ferry).plan(), keelsim.run(ferry).figures
    for name, own in run.batteries.items():
        wear = planned_wear(plan.vessel.units[name], plan.steps)
        assert wear.calendar_loss == approx(own.calendar_loss, rel=0.05)
        assert wear.cycle_loss == approx(own.cycle_loss, rel=0.15)


def test_the_search_finds_the_tip_of_a_wedge():
    def cost(point):
        x, y = point
        return 1000 + 2 * x + y + 0.002 * (x - y) ** 2 if y > 400 - 3 * x and y > x / 2 else inf

    lattice = LatticeSearch([400, 500])
    costs = {point: cost(point) for point in lattice.spread(24)}
    for _ in range(16):
        costs |= {point: cost(point) for point in lattice.promising(costs)}
    assert min(costs.values()) <= 1.005 * min(map(cost, np.ndindex(400, 500)))


@pytest.mark.long
@pytest.mark.compiled
def test_the_case_beats_a_grid_of_runs_around_it_whatever_the_workers(tmp_path):
    done = command("study", CASES / "sizing.yaml", "--json", "-o", "out", cwd=tmp_path)
    best = json.loads(done.stdout)["best"]
    grid = {
        "vary": {
            "ship.batteries.battery.capacity":
                {"from": "1040 kWh", "to": "1160 kWh", "step": "20 kWh", "price_per_kwh": 500},
            ENGINE: {"from": "540 kW", "to": "590 kW", "step": "10 kW", "price_per_kw": 350},
        }
    }  # fmt: skip
    whole = keelsim.study(CASES / "sizing.yaml", changes=grid, workers=0).figures
    assert len(whole.designs) == 42
    assert best["lifetime_cost"] <= 1.005 * whole.best.lifetime_cost
