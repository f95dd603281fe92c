"""A voyage with legs on station, and ships that arrive and leave."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from support import CASES, run

import keelsim

KNOT = 1852 / 3600
SHORT_DAY = {
    "voyage.legs": """{
        quay: {in_port: true, duration: 3 min},
        out: {distance: 1.5 nmi, speed: 9 kn, course: 0 deg},
        turbine: {on_station: true, duration: 10 min, heading: weathervane, centre: {x: 20 m}},
        cable: {on_station: true, distance: 100 m, speed: 0.5 kn, course: 90 deg, heading: 45 deg,
                forces: {cable: 40 kN}},
        home: {waypoints: [{north: 0, east: 0}], speed: 9 kn},
        berth: {in_port: true, duration: 10 min}}""",
    "forces.cable": "{force: 0 kN, to: 270 deg, x: -35 m}",
}


def begins(result, leg):
    return next(x.time for x in result.events if x.message == f"begins {leg}")


def at(result, name, time):
    return np.interp(time, result.time, result[name])


def assert_sound(result, within):
    summary, voyage = result.summary, result.summary["voyage"]
    errors = [leg.get("max_position_error_m") for leg in voyage["legs"].values()]
    assert all(0 < error < 3 for error in errors if error is not None)
    assert max(filter(None, errors)) == approx(summary["max_position_error_m"], abs=0.02)
    assert np.hypot(result["hull.north"][-1], result["hull.east"][-1]) < 50
    assert summary["fuel_kg"] == approx(voyage["planned_fuel_kg"], rel=within)
    assert summary["energy_residual"] < 1e-3
    assert summary["went_wrong"] == []


@cache
def short_day():
    return run("field-day.yaml", SHORT_DAY)


def test_a_ship_sails_holds_station_follows_a_track_and_comes_home():
    result = short_day()
    assert_sound(result, 0.1)
    start, end = begins(result, "cable"), begins(result, "home")
    assert end - start == approx(100 / (0.5 * KNOT))
    assert (at(result, "hull.north", end), at(result, "hull.east", end)) == approx(
        (1.5 * 1852, 100), abs=1.5
    )
    assert at(result, "cable.force_y", end - 20) == approx(-40e3 * np.cos(np.pi / 4), rel=0.02)
    assert at(result, "bow1.power", begins(result, "out") + 200) == 0


def test_the_autopilot_orders_no_helm_on_station():
    result = short_day()
    on_station = result["station.on_station"] > 0
    assert on_station.sum() > 30
    assert not result["rudder.angle"][on_station].any()


def test_a_weathervaning_ship_heads_into_the_weather_about_its_centre():
    result = short_day()
    time = begins(result, "cable, positioning") - 10
    heading, north, east = (at(result, f"hull.{k}", time) for k in ("heading", "north", "east"))
    assert 30 < np.degrees(heading) < 40  # The weather is from 30°, and a weak current from 60°.
    assert (north + 20 * np.cos(heading), east + 20 * np.sin(heading)) == approx((2778, 0), abs=1)


@pytest.mark.long
@pytest.mark.parametrize("drives", ["map", "dq"])
def test_the_field_day_holds_each_station_and_burns_what_was_planned(drives):
    assert_sound(run("field-day.yaml", {"ship.drive_model": drives}), 0.05)


@pytest.mark.long
@pytest.mark.parametrize("leg", ["out", "turbine, positioning", "turbine", "cable", "home"])
def test_the_day_survives_the_loss_of_a_bus_in_each_phase(leg):
    failure = [{"at": f"{begins(short_day(), leg) + 60} s", "set": {"b.fault": True}}]
    result = run("field-day.yaml", SHORT_DAY | {"events": failure})
    assert result.summary["voyage"]["arrived"]
    assert result.summary["max_position_error_m"] < 3
    assert result["a.frequency"].min() > 57


def test_a_battery_ferry_slows_for_the_quay_and_takes_the_shore_energy_of_its_plan():
    result, plan = run("battery-ferry.yaml"), keelsim.study(CASES / "battery-ferry.yaml").report
    voyage, arrival = result.summary["voyage"], begins(result, "oppedal")
    assert result.summary["went_wrong"] == []
    assert result.summary["energy_residual"] < 1e-3
    assert voyage["shore_j"] == approx(plan["shore_j"], rel=0.05)
    assert voyage["duration_s"] == approx(plan["duration_s"], rel=0.02)
    assert voyage["legs"]["oppedal"]["duration_s"] == approx(17 * 600)
    assert at(result, "hull.surge", arrival) < 1.5 * KNOT
    assert result["hull.north"].max() < 5700 + 20


def test_a_double_ended_ferry_changes_ends_and_does_not_turn():
    result = run("battery-ferry.yaml", {"ship.hull.double_ended": True, "voyage.repeat": 1})
    assert [x.component for x in result.events if x.message == "changes ends"] == ["hull"]
    assert np.abs(result["hull.yaw_rate"]).max() < 1e-3
    assert abs(result["hull.north"][-1]) < 1


def test_gensets_take_the_bus_before_a_fixed_pitch_slows_its_shaft_generator():
    result = run("""
    ship: ships/coaster.yaml
    voyage:
      legs:
        sea: {distance: 4 nmi, speed: 11 kn}
        quay: {in_port: true, duration: 5 min}
    """, {
        "ship.shaft_machines.sg": "{drivetrain: screw, bus: main, power: 250 kW, converter: true}",
        "ship.gensets.dg.sfoc": "260 g/kWh",
    })  # fmt: skip
    order = [(x.component, x.message) for x in result.events]
    assert order.index(("sg", "opens its breaker")) < order.index(("approach", "slows down"))
    assert result.summary["went_wrong"] == []


@pytest.mark.parametrize(
    ("leg", "message"),
    [
        ("{on_station: true, duration: 1 h, heading: 90 deg, wind: {speed: 40 m/s, from: 0 deg}}",
         "cannot hold the heading of 90 deg"),
        ("{on_station: true, distance: 1 km}", "how long it lasts"),
        ("{on_station: true, in_port: true, duration: 1 h}", "no place on station"),
        ("{distance: 1 km, speed: 5 kn, heading: 0 deg}", "only a leg on station"),
        ("{distance: 1 km, speed: 5 kn, forces: {rope: 1 kN}}", "there is no force 'rope'"),
    ],
)  # fmt: skip
def test_a_leg_that_cannot_be_held_or_read_is_refused(leg, message):
    with pytest.raises(keelsim.InputError, match=message):
        keelsim.study(CASES / "field-day.yaml", changes={"voyage.legs": f"{{a: {leg}}}"})


def test_the_gensets_carry_the_bus_until_the_shaft_generator_has_its_speed():
    result = keelsim.run(CASES / "car-carrier.yaml")
    assert not result.summary["went_wrong"]
    closing = result["sg.power"] > 1e3
    needed = 1000 / (1200 * 0.965) * 105 * np.pi / 30
    assert result["screw.propeller_speed"][closing][0] == approx(needed, rel=0.01)
    assert not result["dg1.closed"][np.searchsorted(result.time, 4000)]


def test_a_ship_that_its_shaft_alone_can_feed_is_planned_to_slow_down_under_power():
    changes = {
        "ship.gensets": {},
        "ship.shaft_machines.sg.power": "2400 kW",
        "ship.batteries": {"b": {"bus": "main", "capacity": "500 kWh", "power": "500 kW"}},
        "voyage.legs": "{a: {distance: 20 nmi, speed: 14 kn}, b: {in_port: true, duration: 1 h}}",
        "ship.shore_power": {"shore": {"bus": "main", "power": "1500 kW"}},
    }
    plan = keelsim.study(keelsim.load(CASES / "car-carrier.yaml").with_changes(changes))
    assert [step["mode"].count("sg PTO") for step in plan.to_dict()["steps"]] == [1, 0]


def test_a_set_that_a_failure_leaves_overloaded_gets_help_though_a_battery_has_power_to_spare():
    result = run("""
    ship: service-vessel
    events: [{at: 60 s, set: {port.fault: true}}]
    voyage: {legs: {home: {duration: 30 min, speed: 11 kn}}}
    """)
    assert result["dg4.closed"][-1]
    assert np.ptp(result.time[result["dg3.load"] > 1.02]) < 90
    assert result["dg3.load"][-1] < 0.6
