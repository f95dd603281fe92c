"""DC buses, the converters that join them to AC, and power that is fed back."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.scenarios.operations.scenario import planner_of, set_up
from keelsim.scenarios.vessel.plausibility import implausible
from keelsim.scenarios.vessel.steady.plant import SteadyPlant
from support import run, scenario

import keelsim
from validation.evidence import CLOSED_FORM, CONSERVATION, SIBLING, WORKED, reference, validates

pytestmark = pytest.mark.compiled

PLANT = """
duration: 100 s
record: {interval: 0.1 s}
ship:
  buses:
    dc: {type: dc, voltage: 1000 V}
    ac: {voltage: 440 V, frequency: 60 Hz}
  converters:
    link: {between: [dc, ac], power: 500 kW, efficiency: {10 %: 0.96, 100 %: 0.96}}
  gensets:
    big: {bus: dc, engine_power: 2100 kW, generator_power: 2000 kW, rectifier_efficiency: 1}
    small: {bus: dc, engine_power: 1050 kW, generator_power: 1000 kW, rectifier_efficiency: 1}
    harbour: {bus: ac, engine_power: 1050 kW, generator_power: 1000 kW, running: false}
  batteries:
    battery: {bus: dc, power: 400 kW, capacity: 200 kWh, running: false}
  loads:
    crane: {bus: dc, power: 900 kW}
    hotel: {bus: ac, power: 240 kW}
  braking_resistors:
    resistor: {bus: dc, power: 300 kW, running: false}
"""
ON_AC = {
    "ship.gensets.big.running": False,
    "ship.gensets.small.running": False,
    "ship.gensets.harbour.running": True,
}


def at(result, name, time):
    return float(np.interp(time, result.time, result[name]))


def plant(changes, events=()):
    listed = [{"at": f"{time} s", "set": what} for time, what in events]
    result = run(PLANT, changes | {"events": listed})
    assert result.summary["energy_residual"] < 1e-4
    return result


@validates("best_speed", SIBLING, "The same set at its rated speed")
def test_the_dc_plant_runs_slowly_burns_less_and_stores_what_the_crane_feeds_back():
    result = run("dc-plant.yaml")
    fixed = run("dc-plant.yaml", {"ship.gensets.dg.min_speed": None})
    assert 900 < min(result["dg.speed"]) * 30 / np.pi < max(result["dg.speed"]) * 30 / np.pi < 1500
    assert 0.75 < result.summary["fuel_kg"] / fixed.summary["fuel_kg"] < 0.95
    assert at(result, "crane.power", 630) == -250e3
    assert at(result, "battery.power", 655) < -50e3
    assert at(result, "battery.charge", 660) > at(result, "battery.charge", 600)
    assert not result.summary["went_wrong"]
    assert result.summary["energy_residual"] < 1e-4
    assert "min_frequency_hz" not in result.summary
    assert {x["check"] for x in result.summary["limits"]} == {
        "voltage_transient",
        "voltage_recovery",
    }

    full = {"ship.loads.hotel.power": "1430 kW", "duration": "10 s", "events": None}
    rates = [
        run("dc-plant.yaml", full | {"ship.gensets.dg.min_speed": least})["dg.fuel_rate"][-1]
        for least in ("900 rpm", None)
    ]
    assert rates[0] == reference("Fuel at full load", rates[1], "kg/s", rel=0.01)


@validates("dc_bus", CLOSED_FORM, "A step of load settles with the time constant C V² δ / P")
def test_the_link_settles_with_its_time_constant():
    text = """
    duration: 0.1 s
    record: {interval: 0.5 ms}
    ship:
      buses:
        a: {type: dc, voltage: 1000 V, capacitance: 150 mF}
        b: {type: dc, voltage: 1000 V, capacitance: 50 mF}
      ties:
        tie: {between: [a, b]}
      batteries:
        battery: {bus: a, power: 1 MW, capacity: 1 MWh, droop: 5 %, shaving: 0}
      loads:
        load: {bus: b, power: 0 kW}
    events: [{at: 10 ms, set: {load.power: 100 kW}}]
    """
    result = run(text)
    lag, fall = 0.2 * 1000**2 * 0.05 / 1e6, 1000 * 0.05 * 0.1
    times = np.array([0.5, 1, 2, 8]) * lag
    fallen = [1000 - at(result, "a.voltage", 0.01 + time) for time in times]
    assert fallen == reference("Fall in voltage", fall * -np.expm1(-times / lag), "V", rel=0.005)
    assert list(result["a.voltage"]) == pytest.approx(list(result["b.voltage"]))
    assert result["a.tie_power"][-1] == pytest.approx(100e3, rel=1e-3)
    assert result.summary["energy_residual"] < 1e-4


@validates("dc_generator", CLOSED_FORM, "Sets share a load by rating over droop")
def test_sets_share_by_their_droops():
    droops = {"ship.gensets.big.droop": "6 %", "ship.gensets.small.droop": "2 %"}
    result = plant(droops, [(10, {"crane.power": "1550 kW"})])
    for time, load in ((5, 900e3 + 250e3), (99, 1550e3 + 250e3)):
        fall = (load - 0.5 * 3000e3) / (2000e3 / 0.06 + 1000e3 / 0.02)
        assert at(result, "dc.voltage", time) == reference(
            "Voltage", 1e3 * (1 - fall), "V", abs=0.02
        )
        assert at(result, "small.power", time) == reference(
            "Power of the smaller set", 1000e3 * (0.5 + fall / 0.02), "W", rel=1e-3
        )
    assert set(result["ac.frequency"]) == {60}


@validates("bus_converter", CONSERVATION, "The power on both sides, and its efficiency")
def test_sets_on_both_sides_of_a_converter_share_by_rating_until_it_is_full():
    result = plant({"ship.gensets.harbour.running": True}, [(10, {"crane.power": "2900 kW"})])
    load = (900e3 + 240e3) / 4000e3
    for name in ("big", "small", "harbour"):
        assert at(result, f"{name}.load", 5) == pytest.approx(load, abs=2e-3)
    assert at(result, "dc.voltage", 5) == pytest.approx(1000, abs=0.01)

    result = plant(
        {"ship.gensets.harbour.running": True, "ship.converters.link.power": "300 kW"},
        [(5, {"crane.power": "1900 kW"}), (25, {"crane.power": "2500 kW"})],
    )
    assert at(result, "harbour.power", 99) == pytest.approx(540e3, rel=1e-3)
    on_dc = at(result, "big.power", 99) + at(result, "small.power", 99)
    assert on_dc == reference(
        "Power of the DC sets", 2500e3 - 300e3 * (2 - 1 / 0.96), "W", rel=1e-4
    )
    assert not result.summary["went_wrong"]


def test_a_converter_takes_over_an_ac_bus_that_loses_its_set():
    result = plant({"ship.gensets.harbour.running": True}, [(10, {"harbour.fault": True})])
    assert not result.summary["blackout"]
    assert min(result["hotel.power"]) == 240e3
    assert result["link.power"][-1] == pytest.approx(240e3)


def test_an_overloaded_converter_trips_and_closes_again():
    result = plant({}, [(10, {"hotel.power": "700 kW"}), (20, {"hotel.power": "100 kW"})])
    assert "link trips on overload at 15 s." in result.summary["went_wrong"]
    assert result.summary["recovery_s"] == pytest.approx(10)
    assert min(result["dc.voltage"]) > 980


@validates("braking_resistor, consumer", CONSERVATION, "Where the power that is fed back goes")
@pytest.mark.parametrize("sets", [{}, ON_AC], ids=["sets on DC", "sets on AC"])
def test_power_fed_back_goes_to_loads_then_to_the_battery_then_to_the_resistor(sets):
    changes = {
        "ship.loads.crane.power": "100 kW",
        "ship.batteries.battery.running": True,
        "ship.batteries.battery.averaging_time": "5 s",
        "ship.braking_resistors.resistor.running": True,
    }
    steps = [(5, {"crane.power": "-450 kW"}), (50, {"crane.power": "-850 kW"})]
    result = plant(sets | changes, steps)
    taken = [-at(result, "battery.power", t) for t in (49, 99)]
    assert taken == reference("Power into the battery", [200e3, 400e3], "W", rel=0.01)
    burnt = [at(result, "resistor.power", t) for t in (49, 99)]
    assert burnt == reference("Power burnt", [0, 200e3], "W", abs=2e3)
    assert not result.summary["went_wrong"]


def test_a_load_trips_if_nothing_takes_what_it_feeds_back():
    result = plant({}, [(10, {"crane.power": "-400 kW"}), (20, {"crane.power": "100 kW"})])
    assert result.summary["went_wrong"][0].startswith("crane trips, as nothing takes the power")
    assert result.summary["limits"][0]["measured"] == pytest.approx(0.12, abs=1e-3)
    assert not result.summary["blackout"]
    assert result["crane.power"][-1] == 100e3


def test_on_ac_it_drives_the_set_until_that_trips():
    changes = ON_AC | {"ship.loads.crane.power": "0 kW"}
    result = plant(changes, [(10, {"hotel.power": "-100 kW"})])
    assert any("harbour trips on reverse power" in text for text in result.summary["went_wrong"])
    assert result.summary["blackout"]


def test_an_overload_pulls_the_voltage_down_until_the_set_trips():
    result = plant({"ship.gensets.big.running": False, "ship.loads.crane.power": "300 kW"},
                   [(10, {"crane.power": "1500 kW"})])  # fmt: skip
    assert 650 < at(result, "dc.voltage", 13) < 800
    assert at(result, "small.speed", 13) > 0.85 * 720 * np.pi / 30
    assert any("small trips on under-voltage" in text for text in result.summary["went_wrong"])


@pytest.mark.long
def test_the_management_keeps_a_set_running_behind_a_small_converter():
    changes = {
        "ship.gensets.harbour.running": True,
        "ship.gensets.harbour.sfoc": "{25 %: 300 g/kWh, 100 %: 270 g/kWh}",
        "ship.power_management": "{survive: nothing}",
        "ship.dp.objective": "fuel",
        "duration": "5 s",
    }
    assert not any(plant(changes)["harbour.closed"])
    assert all(plant(changes | {"ship.loads.hotel.power": "600 kW"})["harbour.closed"])


RESERVED = {
    "ship.gensets.harbour.running": True,
    "ship.gensets.harbour.sfoc": "{25 %: 300 g/kWh, 100 %: 270 g/kWh}",
    "ship.loads.crane.power": "500 kW",
    "ship.power_management": "{survive: genset}",
    "ship.dp.objective": "fuel",
}
SECOND_LINK = {"ship.converters.second": "{between: [dc, ac], power: 300 kW}"}


@pytest.mark.long
def test_survive_keeps_reserve_for_the_loss_of_a_converter():
    lost = plant(RESERVED, [(50, {"link.running": False})])
    assert all(lost["harbour.closed"])
    assert not lost.summary["blackout"]
    backed = plant(RESERVED | SECOND_LINK, [(50, {"link.running": False})])
    assert not at(backed, "harbour.closed", 49)
    assert backed["harbour.closed"][-1]
    assert not backed.summary["blackout"]


@pytest.mark.parametrize(
    ("changes", "runs"),
    [
        ({}, True),
        ({"ship.power_management.survive": "nothing"}, False),
        ({"ship.converters.converter_port.running": True}, False),
    ],
)
def test_a_plan_keeps_reserve_for_the_loss_of_a_converter(changes, runs):
    thirsty = "{bus: ac_port, engine_power: 600 kW, sfoc: {25 %: 400 g/kWh, 100 %: 370 g/kWh}}"
    one_link = {"ship.gensets.harbour": thirsty, "ship.converters.converter_port.running": False}
    scenario = keelsim.load("service-vessel-dp").with_changes(VOYAGE | {"ship.batteries": None})
    scenario = scenario.with_changes({"ship.power_management.survive": "genset"} | one_link)
    (step,) = planner_of(scenario.with_changes(changes)).plan().steps
    assert ("harbour" in step.operation.description) == runs


def test_a_load_that_feeds_back_is_not_taken_for_a_slip():
    scenario = keelsim.load("service-vessel-dp").with_changes({"ship.loads.crane.power": "-200 kW"})
    assert not implausible(set_up(scenario)[0].vessel)


DRIVES = """
duration: 50 s
record: {interval: 0.1 s, signals: ["*_converter.power", "*_converter.loss", dg.power]}
ship:
  hull: {length: 60 m, breadth: 14 m, draught: 4 m, displacement: 2200 t}
  buses:
    dc: {type: dc, voltage: 1000 V}
    ac: {voltage: 690 V, frequency: 60 Hz}
  gensets:
    dg: {bus: ac, engine_power: 600 kW}
  batteries:
    battery: {bus: dc, power: 300 kW, capacity: 100 kWh}
  loads:
    hotel: {bus: ac, power: 20 kW}
  drive_model: map
  thrusters:
    on_dc: &pod
      {type: tunnel, bus: dc, x: 0 m, speed: 350 rpm, pitch_ratio: 0.8, inertia: 100 kg m^2,
       propeller: {series: B, diameter: 1.4 m},
       motor: {rated_power: 200 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
               rated_speed: 1185 rpm, power_factor: 0.86}}
    on_ac: {<<: *pod, bus: ac, converter: {regenerative: true}}
events:
  - {at: 1 s, set: {on_dc.thrust_order: 15 kN, on_ac.thrust_order: 15 kN}}
  - {at: 40 s, set: {on_dc.thrust_order: 0 kN, on_ac.thrust_order: 0 kN}}
"""


@validates("inverter", WORKED, "FEEMS's stages: a drive on DC has no transformer and no rectifier")
def test_a_drive_on_dc_loses_less_and_drives_feed_back_what_can_be_taken():
    result = run(DRIVES)
    ratio = at(result, "on_dc_converter.loss", 39) / at(result, "on_ac_converter.loss", 39)
    expected = (1 / 0.986 - 1) / (1 / (0.965 * 0.986) - 1)
    assert ratio == reference("Loss on DC over that on AC", expected, "1", rel=0.02)
    assert min(result["on_dc_converter.power"]) < -40e3
    assert min(result["on_ac_converter.power"]) == pytest.approx(-20e3, rel=0.01)  # The hotel's.
    assert min(result["dg.power"]) > -500
    assert result.summary["energy_residual"] < 1e-4


CRASH_STOP = """
duration: 4 min
record: {interval: 0.2 s}
ship:
  hull: {length: 100 m, breadth: 18 m, draught: 4.5 m, displacement: 4700 t}
  resistance: {method: holtrop}
  buses:
    dc: {type: dc, voltage: 1000 V}
  gensets:
    dg1: &g {bus: dc, engine_power: 2200 kW, speed: 1800 rpm, min_speed: 900 rpm}
    dg2: *g
  loads:
    hotel: {bus: dc, power: 100 kW}
  drivetrains:
    screw: {speed: 190 rpm, pitch_ratio: 0.95, propeller: {series: B, blades: 4, diameter: 3.4 m}}
  shaft_machines:
    motor: {drivetrain: screw, bus: dc, power: 3000 kW, role: PTI}
voyage:
  legs:
    a: {duration: 20 min, speed: 14 kn}
events: [{at: 30 s, set: {voyage.crash_stop: true}}]
"""


@pytest.mark.long
def test_a_shaft_motor_on_dc_brakes_into_the_loads_and_keeps_the_voltage_in_its_band():
    result = run(CRASH_STOP)
    braking = result.time[np.argmax(result["dc.voltage"])]
    assert at(result, "motor.power", braking) == pytest.approx(100e3, rel=0.02)  # The hotel's.
    assert at(result, "dg1.power", braking) == 0
    assert max(result["dc.voltage"]) < 1090
    assert result.summary["crash_stop"]["time_s"] < 180
    assert not result.summary["went_wrong"]
    assert result.summary["energy_residual"] < 1e-4


@cache
def steady_sections():
    return SteadyPlant(set_up(scenario(PLANT))[0].vessel).islands[0].sections


@given(st.tuples(*2 * [st.floats(0, 3e6)]), st.tuples(*2 * [st.floats(1e5, 3e6)]))
def test_in_a_steady_state_each_side_of_a_converter_balances(needs, sizes):
    (on_dc, on_ac), (passed,), (loss,) = steady_sections().share(needs, sizes, free=True)
    assert on_ac + passed == pytest.approx(needs[1], abs=1)
    assert on_dc - passed - loss == pytest.approx(needs[0], abs=1)
    assert abs(passed) < 500e3 + 10
    if abs(passed) < 499e3:
        assert on_dc / sizes[0] == pytest.approx(on_ac / sizes[1], abs=1e-4)
    if abs(passed) > 50e3:
        assert loss == pytest.approx(abs(passed) * (1 / 0.96 - 1), rel=1e-3)


VOYAGE = {
    "ship": "service-vessel",
    "duration": None,
    "weather": None,
    "station": None,
    "events": None,
    "voyage": "{legs: {transit: {duration: 20 min, speed: 11 kn}}}",
}


@pytest.mark.long
@validates("machinery plan, bus_converter", SIBLING, "A DC ship's plan against its run in time")
@pytest.mark.parametrize("tied", [True, False])
def test_a_dc_ship_burns_what_its_plan_says(tied):
    changes = VOYAGE | {"ship.ties.tie.closed": tied, "ship.batteries": None}
    result = run("service-vessel-dp", changes | {"ship.power_management.survive": "nothing"})
    (leg,) = result.summary["voyage"]["legs"].values()
    assert leg["fuel_kg"] == reference("Fuel on the leg", leg["planned_fuel_kg"], "kg", rel=0.005)
    assert not result.summary["went_wrong"]


@pytest.mark.long
def test_a_plan_buys_the_losses_of_shore_power_and_burns_what_is_fed_back():
    legs = "{quay: {in_port: true, duration: 1 h}, lowering: {duration: 1 h, in_port: true, "
    changes = {
        "ship.batteries": None,
        "ship.shore_power.quay": "{bus: port, power: 1 MW}",
        "ship.braking_resistors.resistor": "{bus: starboard, power: 500 kW}",
        "voyage": f"{{legs: {legs} loads: {{crane: -800 kW}}}}}}}}",
    }
    plan = planner_of(keelsim.load("service-vessel-dp").with_changes(VOYAGE | changes)).plan()
    quay, lowering = (step.operation.figures for step in plan.steps)
    assert quay["quay"]["bought"] == pytest.approx((400e3 / 0.957 + 120e3) / 0.965, rel=0.003)
    assert lowering["quay"]["bought"] == pytest.approx(0, abs=20e3)


@pytest.mark.long
def test_capability_counts_a_converter_only_up_to_its_rating():
    changes = {"ship.thrusters.bow_1.bus": "ac_port", "ship.thrusters.bow_2.bus": "ac_port"}
    vessel = set_up(keelsim.load("service-vessel-dp").with_changes(changes))[0].vessel
    pools = SteadyPlant(vessel, ["starboard"]).pools(lambda island: island.spare_power)
    forward = next(pool for pool in pools if pool.name == "ac_port+ac_starboard")
    assert (forward.power, set(forward.weights)) == (700e3 - 400e3, {"bow_1", "bow_2"})


@pytest.mark.long
def test_the_service_vessel_rides_through_the_loss_of_a_genset_and_of_a_bus_section():
    result = run("service-vessel-dp")
    summary = result.summary
    assert (summary["blackout"], summary["dead_buses"]) == (False, ["starboard"])
    assert summary["max_position_error_m"] < 2
    assert all(check["passed"] for check in summary["limits"])
    assert min(result["hotel_starboard.power"]) == 200e3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ship.buses.dc.frequency": "60 Hz"}, "ship.buses.dc.frequency: a DC bus has none"),
        ({"ship.buses.ac.frequency": None}, "ship.buses.ac.frequency: is missing"),
        (
            {"ship.buses.ac.capacitance": "900 µF"},
            "ship.buses.ac.capacitance: only a DC bus has one",
        ),
        ({"ship.ties.tie": "{between: [ac, dc]}"}, "cannot join AC to DC"),
        ({"ship.converters.link.between": "[dc, dc]"}, "one AC bus to one DC bus"),
        ({"ship.converters.link.between": "[dc, acc]"}, "there is no bus 'acc'"),
        ({"ship.gensets.harbour.min_speed": "500 rpm"}, "must keep its speed"),
        ({"ship.gensets.big.min_speed": "900 rpm"}, "125 % of the set's speed of 720 rpm"),
        ({"ship.fuels.mgo.heating_value": 42.7}, "for example 42.7 MJ/kg"),
        ({"ship.loads.crane.power_factor": 0.9}, "no meaning on the DC bus"),
        ({"ship.loads.crane.power": "4 MW"}, "cannot carry the load"),
        ({"ship.loads.crane.power": "-1 MW"}, "nothing takes what is fed back"),
    ],
)
def test_mistakes_are_named(changes, words):
    with pytest.raises(keelsim.InputError, match=words):
        keelsim.run(scenario(PLANT).with_changes(changes))
