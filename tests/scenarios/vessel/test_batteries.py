"""The strategy `least_fuel`, fuel at equal charge, and ageing."""

import json

import foresight
import numpy as np
import pytest
from keelsim.components.electric.battery_ageing import DEPTHS, _turn, cycle_loss
from pytest import approx
from support import run
from voyage_ships import coaster

import keelsim
from keelsim import InputError
from validation.evidence import CLOSED_FORM, WORKED, reference, validates

pytestmark = pytest.mark.compiled
CASE, CAPACITY = "battery-dispatch.yaml", "ship.batteries.battery.capacity"
SPLIT = """
duration: 3 h
record: {interval: 5 s}
ship:
  buses: {a: &bus {voltage: 690 V, frequency: 60 Hz}, b: *bus}
  ties: {tie: {between: [a, b]}}
  gensets:
    dg1: {bus: a, engine_power: 1800 kW, generator_power: 1700 kW}
    dg2: {bus: b, engine_power: 700 kW, generator_power: 660 kW, speed: 1800 rpm}
  batteries:
    b1: {bus: a, power: 1500 kW, capacity: 700 kWh}
    b2: {bus: b, power: 800 kW, capacity: 1200 kWh}
  loads:
    hotel: {bus: a, power: 300 kW}
    deck: {bus: b, power: 150 kW}
  power_management: {strategy: least_fuel, survive: bus}
"""


def starts(result):
    return [event.time for event in result.events if event.message == "starts"]


@pytest.mark.long
def test_a_ship_that_needs_more_than_its_sets_starts_on_them_and_then_draws_on_its_batteries():
    storm = {"weather.wind.speed": "45 m/s", "weather.wind.from": "90 deg", "duration": "20 s"}
    weak = {"ship.gensets.*.engine_power": "550 kW", "ship.gensets.*.generator_power": "520 kW"}
    result = run("service-vessel-dp", storm | weak | {"events": None})
    assert result["battery_1.power"][0] == approx(0, abs=1e3)
    assert result["battery_1.power"][-1] > 300e3
    assert not result.summary["blackout"]


def by_depth(depth):
    return 4.0253 * (depth - 0.6) ** 3 + 1.0923


@validates("least_fuel, battery", WORKED, "The set at its best load, and the battery's losses")
def test_the_set_runs_near_its_best_load_and_stops():
    result = run(CASE)
    # At 75 % it gives 1080 kW for 219.4 kg/h. Of its 880 kW the battery loses 23.5 kW, and it
    # loses 4.1 kW while it gives 200 kW.
    running = 204.1 / (204.1 + 856.5)
    assert result.summary["fuel_at_equal_charge_kg"] == reference(
        "Fuel for 200 kW over 12 h, at equal charge", 12 * 219.4 * running, "kg", rel=5e-3
    )
    assert 487 < result.summary["fuel_at_equal_charge_kg"] < 540
    assert np.median(result["dg.engine_power"][result["dg.closed"] > 0]) == approx(1125e3, rel=0.03)
    assert len(starts(result)) == 2
    assert not result.summary["went_wrong"]
    assert "years to 80 %" in result._repr_html_()


@pytest.mark.long
def test_a_larger_battery_saves_more_and_starts_less():
    results = [run(CASE, {CAPACITY: f"{size} kWh"}) for size in (50, 200, 500, 1500, 6000)]
    fuels = [result.summary["fuel_at_equal_charge_kg"] for result in results]
    assert fuels[0] == approx(761 + 12 * 3 * 0.2, rel=2e-3)  # It is not cycled, and idles at 3 kW.
    assert fuels == sorted(fuels, reverse=True)
    counts = [len(starts(result)) for result in results[1:]]
    assert counts == sorted(counts, reverse=True)
    assert np.diff(starts(results[1])).min() > 1800


@pytest.mark.long
@validates("least_fuel", WORKED, "Dynamic programming over the known load, with free starts")
@pytest.mark.parametrize("profile", ["ferry", "offshore", "tug", *range(1, 13)])
def test_it_comes_near_the_plan_that_knows_the_future(profile):
    plant = foresight.drawn(profile) if isinstance(profile, int) else getattr(foresight, profile)()
    result = run(json.dumps(plant.scenario(), indent=1))
    least = plant.least_fuel(result["battery.charge"][-1])
    kind = "drawn at random" if isinstance(profile, int) else f"of the {profile}"
    assert result.summary["fuel_kg"] == reference(f"Fuel on profiles {kind}", least, "kg", rel=0.03)
    assert result.summary["fuel_kg"] > 0.999 * least
    assert not result.summary["went_wrong"]
    assert len(starts(result)) <= foresight.HOURS


def test_it_knows_only_the_past():
    short = {CAPACITY: "300 kWh", "duration": "2 h"}
    later = {"events": [{"at": "90 min", "set": {"hotel.power": "900 kW"}}]}
    same, other = (run(CASE, short | x)["battery.charge"] for x in ({}, later))
    assert same[:180] == approx(other[:180], abs=1e-9)
    assert same[-1] != approx(other[-1], abs=0.01)


def test_the_reserve_for_a_bus_is_kept_in_power_and_energy():
    result = run(SPLIT)
    for genset, rating, battery in (("dg1", 1700e3, "b1"), ("dg2", 660e3, "b2")):
        left = rating * result[f"{genset}.closed"] + result[f"{battery}.reserve"]
        assert left.min() >= 450e3
    assert (result["dg1.closed"] + result["dg2.closed"]).min() == 0
    worst = result.time[np.argmin(result["b1.charge"])]
    fault = {"events": [{"at": f"{worst} s", "set": {"b.fault": True}}], "duration": "90 min"}
    after = run(SPLIT, fault)
    assert worst < 5000
    assert after["hotel.power"].min() == approx(300e3)
    assert not after.summary["blackout"]


def test_split_buses_cycle_each_by_itself():
    result = run(SPLIT, {"ship.ties.tie.closed": False, "duration": "4 h"})
    assert not result.summary["went_wrong"]
    for genset in ("dg1", "dg2"):
        closed = result[f"{genset}.closed"] > 0
        assert 0 < closed.mean() < 0.5
        assert np.median(result[f"{genset}.load"][closed]) > 0.65


def test_one_bus_that_is_to_survive_keeps_a_set_running():
    result = run(CASE, {"ship.power_management.survive": "bus", "duration": "1 h"})
    assert result["dg.closed"].min() == 1


def test_the_manual_mode_has_no_strategy():
    with pytest.raises(InputError, match="manual mode"):
        run(CASE, {"ship.power_management.mode": "manual"})


@pytest.mark.long
@pytest.mark.parametrize(("survive", "lowest"), [("nothing", 0.2), ("genset", 0.45)])
def test_a_voyage_cycles_within_its_legs(survive, lowest):
    changes = {"ship.power_management.survive": survive}
    result = run("survey-day.yaml", changes)
    usual = run("survey-day.yaml", changes | {"ship.power_management.strategy": "load_dependent"})
    summary = result.summary
    assert summary["fuel_at_equal_charge_kg"] < 0.8 * usual.summary["fuel_at_equal_charge_kg"]
    assert summary["fuel_kg"] == approx(summary["voyage"]["planned_fuel_kg"], rel=0.03)
    assert summary["distance_m"] == approx(usual.summary["distance_m"], rel=1e-3)
    assert result["battery.charge"].min() > lowest
    assert not summary["went_wrong"]


def test_fuel_at_equal_charge_does_not_depend_on_where_a_cycle_is_cut():
    summaries = [run(CASE, {"duration": f"{hours} h"}).summary for hours in (2, 4)]
    assert summaries[0]["fuel_kg"] == 0
    first, second = (x["fuel_at_equal_charge_kg"] / x["simulated_s"] for x in summaries)
    assert first == approx(second, rel=0.01)


@validates("battery_ageing", WORKED, "Naumann and others' fits")
@pytest.mark.parametrize(("celsius", "factor"), [(25, 1.0), (45, 1.5438)])
def test_a_year_on_the_shelf(celsius, factor):
    battery = {"running": False, "target_charge": 0.5, "temperature": f"{celsius} degC"}
    changes = {f"ship.batteries.battery.{key}": value for key, value in battery.items()}
    changes |= {"ship.power_management": "manual", "duration": "365 d", "record.interval": "1 d"}
    aged = run(CASE, changes).summary["batteries"]["battery"]
    assert aged["calendar_loss"] == reference(
        "Capacity lost in a year at half charge", 0.0425 * factor, rel=1e-3
    )
    assert aged["cycle_loss"] == 0
    assert aged["life_years"] == approx((0.2 / 0.0425 / factor) ** 2, rel=3e-3)


def loss_along(charges, rate):
    lows = highs = [charges[0]] * len(DEPTHS)
    wear, cycles = 0.0, np.abs(np.diff(charges)).sum() / 2
    for charge in charges[1:-1]:
        lows, highs, more = _turn(np.array(lows), np.array(highs), np.array(charge))
        wear += more
    return cycle_loss(cycles, (0.063 * rate + 0.0971) ** 2 * cycles, wear, lows, highs, charges[-1])


@validates("battery_ageing", WORKED, "Naumann and others' fits")
def test_deep_cycles():
    # The loss grows with the root of the cycles, so 30 lose a tenth of what 3,000 do.
    assert 10 * loss_along([0.1, 0.9] * 38, 1) == reference(
        "Capacity lost in 3,000 full cycles at 1 C and 80 % depth", 0.0986, rel=1e-3
    )


@validates("battery_ageing", CLOSED_FORM, "A rainflow count by hand")
def test_ripples_do_not_hide_a_deep_cycle():
    charges = [0.2, 0.5, 0.4, 0.7, 0.6, 0.9, 0.5, 0.7, 0.2]
    counted = sum(depth * by_depth(depth) ** 2 for depth in (0.1, 0.1, 0.2, 0.7))
    assert loss_along(charges, 0) == reference(
        "Loss in a deep cycle with three ripples", 0.01 * 0.0971 * counted**0.5, rel=1e-9
    )


def test_a_run_ages_its_battery_whatever_is_recorded():
    changes = {CAPACITY: "500 kWh", "duration": "4 h"}
    fine, coarse = (run(CASE, changes | {"record.interval": x}) for x in ("1 s", "4 h"))
    aged = coarse.summary["batteries"]["battery"]
    assert aged == approx(fine.summary["batteries"]["battery"], rel=1e-9)
    charge = np.asarray(fine["battery.charge"])
    steps = np.diff(charge)
    turns = charge[[0, *(1 + np.flatnonzero(steps[1:] * steps[:-1] < 0)), -1]]
    depths, passed = np.abs(np.diff(turns)), np.abs(steps)
    of_rate = np.average((0.063 * 3600 * passed + 0.0971) ** 2, weights=passed)
    by_use = 0.01 * np.sqrt(of_rate * np.sum(depths / 2 * by_depth(depths) ** 2))
    by_time = np.sqrt(np.sum((1.2571e-5 * (2.8575 * (charge - 0.5) ** 3 + 0.60225)) ** 2))
    assert [aged["calendar_loss"], aged["cycle_loss"]] == approx([by_time, by_use], rel=3e-3)


def test_a_plan_does_not_spend_the_reserve_for_which_it_stopped_a_set():
    store = {"bus": "main", "power": "300 kW", "capacity": "500 kWh", "target_charge": "80 %"}
    ship = coaster({
        "ship.gensets.dg2": {"bus": "main", "engine_power": "400 kW"},
        "ship.batteries.store": store,
        "ship.shore_power.shore": {"bus": "main", "power": "600 kW"},
        "ship.power_management": "automatic",
        "voyage.legs.out.distance": "30 nmi",
        "voyage.legs.quay": {"in_port": True, "duration": "3 h"},
    })  # fmt: skip
    result = keelsim.run(ship)
    assert result.summary["voyage"]["legs"]["out"]["mode"] == "me, dg"
    assert result["store.charge"].min() < 0.6
    assert result["store.reserve"].min() > 150e3, "it could carry the hotel if the set tripped"
