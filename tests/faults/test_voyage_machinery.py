"""Direct drives, gensets' exhaust, standby sets and pushes, in the plan and in the run."""

import json
from pathlib import Path

import numpy as np
import pytest
from keelsim.scenarios.operations.voyage.steps import planned_report
from pytest import approx
from support import CASES, command
from voyage_ships import plan_of

import keelsim

FAULTS = Path(__file__).with_name("defaults")


def fault(name, changes=None):
    return keelsim.load(FAULTS / f"{name}.yaml").with_changes(changes or {})


def legs(**given):
    return {"voyage.legs": given}


def log(result, unit):
    return [event.message for event in result.events if event.component == unit]


def test_engine_and_propeller_of_one_speed_are_coupled_directly():
    result = keelsim.run(fault("direct-drive"))
    assert result["me.power"][-1] == approx(820e3, rel=0.03)
    assert result["me.speed"] == approx(np.array(result["screw.propeller_speed"]))
    (step,) = planned_report(plan_of(fault("direct-drive"))).to_dict()["steps"]
    assert step["powers_w"]["me"] == approx(result["me.power"][-1], rel=1e-3)


def test_a_two_strokes_exhaust_is_cool():
    result = keelsim.run(fault("two-stroke-exhaust"))
    assert 220 < result["me.exhaust_temperature"][-1] - 273.15 < 260


def test_a_direct_drive_stops_in_port_and_goes_dead_slow_in_bursts():
    voyage = legs(
        quay={"in_port": True, "duration": "1 h"},
        creep={"speed": "3 kn", "duration": "6 h"},
        sea={"speed": "12 kn", "duration": "6 h"},
        adrift={"speed": "0 kn", "duration": "3 h"},
    )
    result = keelsim.run(fault("direct-drive", voyage))
    sailed, time = result.summary["voyage"]["legs"], np.array(result.time)
    assert log(result, "me") == ["starts", "is ready", "stops"]
    assert all(abs(leg["steady_fuel_error"]) < 0.03 for leg in sailed.values())
    assert np.array(result["me.fuel_rate"])[(time < 3000) | (time > 14 * 3600)] == approx(0)
    (bursts,) = (notice for notice in result.summary["notices"] if "in bursts" in notice)
    assert "for up to 6.0" in bursts  # Hours: those with no fuel do not count.
    assert result.summary["energy_residual"] < 1e-4


def test_a_direct_drive_has_no_mode_without_its_engine():
    motor = {"drivetrain": "screw", "bus": "main", "power": "2 MW", "converter": True}
    loaded = fault("direct-drive", {"ship.shaft_machines": {"sm": motor}})
    assert "me" in planned_report(plan_of(loaded)).steps[0].powers_w


def test_a_gear_can_be_asked_for_and_an_impossible_direct_drive_is_refused():
    key = "ship.drivetrains.screw.direct_drive"
    direct, geared = (
        planned_report(plan_of(fault("two-stroke-exhaust", {key: x}))).steps[0].powers_w["me"]
        for x in (True, False)
    )
    assert direct / geared == approx(0.98, abs=0.005)
    with pytest.raises(keelsim.InputError, match="speed is not the propeller's"):
        plan_of(fault("direct-drive", {key: True, "ship.engines.me.speed": "90 rpm"}))


def boiler_fuel(changes=None):
    plan = plan_of(fault("genset-exhaust", changes))
    return [step.operation.figures["heat"]["fuel_rate"] for step in plan.steps]


def test_the_gensets_exhaust_meets_the_heat_demand_first():
    alone = 6e6 / 0.85 / 42.7e6
    assert boiler_fuel({"ship.heat.economiser": False}) == approx([alone] * 4)
    _, cruise, fast, port = boiler_fuel()
    assert cruise == fast == 0
    # In port, 8,900 kW of engines near half load give 8.5 kg/kWh of gas, from 350 to 150 °C.
    recovered = 8900 * 8.5 / 3600 * 1.07e3 * 200
    assert port == approx(alone * (1 - recovered / 6e6), rel=0.1)
    assert boiler_fuel({"ship.heat.exhaust_from": ["dg5"]})[3] > port


def test_the_cold_exhaust_of_an_idling_engine_takes_no_heat_from_the_others():
    loaded = fault("direct-drive", {"ship.heat.demand": "2 MW", "voyage.legs.slow.speed": "2 kn"})
    both, genset = (
        plan_of(loaded.with_changes(x)).steps[0].operation.figures["heat"]["fuel_rate"]
        for x in ({}, {"ship.heat.exhaust_from": ["dg1"]})
    )
    assert both == approx(genset)
    recovered = 880 * 8.4 / 3600 * 1.07e3 * (322 - 150)
    assert both == approx((2e6 - recovered) / 0.85 / 42.7e6, rel=0.02)


def test_a_run_recovers_heat_and_power_from_gensets_as_planned():
    small = {f"ship.gensets.dg{k}": None for k in (3, 4, 5)}
    changes = small | {"ship.heat.bus": "main", "ship.heat.demand": "3 MW"}
    voyage = legs(sea={"speed": "16 kn", "duration": "1 h"})
    result = keelsim.run(fault("genset-exhaust", changes | voyage))
    assert result["heat.recovered_heat"] == approx(3e6)
    assert result["recovery.power"][-1] > 0.01 * result["dg1.power"][-1] > 0
    assert result.summary["voyage"]["legs"]["sea"]["steady_fuel_error"] == approx(0, abs=2e-3)
    assert result.summary["energy_residual"] < 1e-4


def test_the_standby_set_starts_whichever_way_the_plant_is_listed():
    bus = {"voltage": "440 V", "frequency": "60 Hz"}
    leg = {"duration": "30 min", "speed": "12 kn", "course": "0 deg"}
    common = legs(sea=leg, on=leg) | {"ship.loads.ha.power": "300 kW"}
    sets = {k: {"bus": b, "engine_power": "900 kW"} for k, b in (("dg2", "b"), ("dg1", "a"))}
    turned = {"ship.buses": {"b": bus, "a": bus}, "ship.gensets": sets}
    results = [keelsim.run(fault("second-bus", common | order)) for order in ({}, turned)]
    for result in results:
        assert log(result, "b") == ["blackout", "is live"]
        assert log(result, "dg2") == ["starts", "closes its breaker"]
        assert result["hb.power"][-1] == approx(200e3)
    assert results[0].summary["fuel_kg"] == approx(results[1].summary["fuel_kg"], rel=1e-5)


def test_a_standby_set_stays_on_while_the_planned_one_is_out_of_action():
    leg = {"duration": "30 min", "speed": "12 kn", "course": "0 deg"}
    failure = {"events": [{"at": "5 min", "set": {"dg1.fault": True}}]}
    result = keelsim.run(fault("second-bus", legs(sea=leg, on=leg) | failure))
    assert log(result, "dg2") == ["starts", "closes its breaker"]


def test_a_shaft_generator_cut_off_from_its_load_does_not_drive_the_genset_beside_it():
    leg = {"duration": "30 min", "speed": "12 kn", "course": "0 deg"}
    machine = {"drivetrain": "screw", "bus": "a", "power": "700 kW", "converter": True}
    changes = {"ship.shaft_machines": {"sg": machine | {"role": "PTO"}}, "ship.gensets.dg2": None}
    changes |= legs(sea=leg | {"loads": {"hb": "1000 kW"}})
    result = keelsim.run(fault("second-bus", changes))
    assert result["sg.power"][0] > 300e3 < result["dg1.power"][0]
    assert log(result, "dg1") == []
    assert result["sg.power"][-1] == approx(200e3, rel=0.02)


def test_a_tug_pushes_with_its_engines():
    result = keelsim.run(keelsim.load(CASES / "tug.yaml"))
    sailed = result.summary["voyage"]["legs"]
    assert 75 < sailed["push"]["fuel_kg"] < sailed["push"]["planned_fuel_kg"] < 110
    assert abs(sailed["push"]["distance_m"]) < 20
    assert all(abs(leg["steady_fuel_error"]) < 5e-3 for leg in sailed.values())
    pushing = int(np.searchsorted(result.time, 3500))
    thrust = result["port.thrust"][pushing] + result["stbd.thrust"][pushing]
    assert (thrust, result["resistance.towing"][pushing]) == approx((500e3, 500e3), rel=0.01)


def test_a_push_beyond_the_bollard_pull_is_refused_and_a_headwind_adds_to_one():
    tug = keelsim.load(CASES / "tug.yaml")
    with pytest.raises(keelsim.InputError, match=r"legs\.push.*cannot meet"):
        plan_of(tug.with_changes({"voyage.legs.push.towing_force": "900 kN"}))
    wind = {
        "weather.wind": {"speed": "20 m/s", "from": "20 deg"},
        "ship.windage.ship_type": "fishing",
    }
    push = legs(push={"speed": "0 kn", "duration": "10 min", "towing_force": "400 kN"})
    calm, windy = (plan_of(tug.with_changes(push | x)).steps[0].sailing for x in ({}, wind))
    assert windy.resistance["wind"] > 5e3
    assert sum(windy.thrusts) > sum(calm.thrusts) + windy.resistance["wind"]


@pytest.mark.parametrize(("key", "wanted"), [("", 0.05), ("light_running: 7 %", 0.07)])
def test_a_fixed_pitch_is_chosen_to_run_light(key, wanted, tmp_path):
    (tmp_path / "study.yaml").write_text(
        f"study: propeller\nscenario: {FAULTS / 'two-stroke-exhaust.yaml'}\n{key}\n"
        "min_diameter: 9.8 m\nmax_diameter: 9.8 m\n"
        "candidates: {B4: {series: B, blades: 4, area_ratio: 0.45}}"
    )
    report = json.loads(command("study", "study.yaml", "--json", cwd=tmp_path).stdout)
    assert report["chosen"]["light_running"] == approx(wanted, abs=1e-4)
    # The leg is calm too, so its own speed and power show the margin.
    (step,) = report["chosen"]["steps"]
    on_layout_curve = 78 * (step["powers_w"]["me"] / 27160e3) ** (1 / 3)
    assert step["engine_speeds_rpm"]["me"] / on_layout_curve - 1 == approx(wanted, abs=0.006)
