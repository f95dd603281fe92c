"""Faults of voyages that random ships brought to light, each on a plain ship that shows it."""

from math import pi

import pytest
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.orders import speed_under_order
from keelsim.scenarios.operations.voyage.refusals import limit_past
from keelsim.scenarios.vessel.steady.demand import propeller_curve
from pytest import approx
from voyage_ships import coaster, plan_of

import keelsim
from keelsim import InputError

pytestmark = pytest.mark.compiled
SCREW = "ship.drivetrains.screw"
SHALLOW_SCREW = {f"{SCREW}.z": "2.6 m"}
GALE = {"wind": {"speed": "24 m/s", "from": "90 deg", "gusts": "none"}}


def sailing(leg, changes=None):
    return coaster({"voyage.legs.out": {"distance": "10 nmi", **leg}} | (changes or {}))


def at_a_turbine(changes):
    legs = {
        "out": {"distance": "300 m", "speed": "4 kn", "course": "290 deg"},
        "turbine": {"on_station": True, "duration": "3 min", "heading": "240 deg"},
    }
    return keelsim.load("field-day").with_changes({"voyage.legs": legs} | changes)


def test_a_thruster_that_starts_raised_is_lowered_for_a_station():
    def drawn(lowered):
        gear = {"ship.thrusters.bow_1.retractable": {"lowered": lowered}}
        return dict(planner_of(at_a_turbine(gear)).cases[-1].holding.drawn)

    assert drawn(False) == drawn(True)
    assert drawn(False)["bow_1"] > 0


def test_trials_calibrate_a_ship_whose_propeller_can_draw_air():
    leg = {"speed": "8 kn", "trials": [{"speed": "8 kn", "force": "60 kN"}]}
    (step,) = plan_of(sailing(leg, SHALLOW_SCREW)).steps
    assert step.sailing.resistance["calm"] == approx(60e3, rel=1e-4)


def test_a_speed_at_which_the_propeller_draws_air_is_not_blamed_on_the_rudder():
    with pytest.raises(InputError, match=r"cannot make 25.00 kn .* the most that it can make"):
        plan_of(sailing({"speed": "25 kn"}, SHALLOW_SCREW))


@pytest.mark.parametrize(
    "changes",
    [SHALLOW_SCREW, {f"{SCREW}.pitch_ratio": None, f"{SCREW}.controllable_pitch.max_ratio": 0.9}],
)
def test_an_ordered_power_is_found_below_the_speeds_that_the_propeller_cannot_give(changes):
    (step,) = plan_of(sailing({"shaft_power": "400 kW"}, changes)).steps
    assert step.operation.figures["screw"]["power"] == approx(400e3, rel=1e-3)


def test_an_order_is_met_just_above_the_speeds_at_which_the_ship_cannot_be_steered():
    def planner(leg):
        return planner_of(sailing(leg, {"weather": GALE}))

    hull = planner({"speed": "10 kn"})
    with pytest.raises(InputError, match="rudder cannot hold"):
        hull.trim.solve(hull.cases[0].conditions, 1.9)
    steady = hull.trim.solve(hull.cases[0].conditions, 2.2)
    (turning,) = propeller_curve(hull.trains[0], *steady.thrusts, *steady.inflows).speeds
    ordered = planner({"shaft_speed": f"{turning} rad/s"})
    for guess in (3.0, 3.2, 3.4):
        case = ordered.cases[0]._replace(speed=guess)
        assert speed_under_order(ordered, ordered.route[0], case)[0] == approx(2.2, rel=1e-3)


def test_an_order_on_a_plant_that_cannot_feed_its_loads_names_that_limit():
    with pytest.raises(InputError, match="at any speed: the limit that binds is 'dg: most load'"):
        plan_of(sailing({"shaft_speed": "120 rpm"}, {"ship.loads.hotel.power": "500 kW"}))


def test_changing_weather_is_not_blamed_for_a_speed_that_a_calm_does_not_allow():
    wind = {"speed": {"0 s": "24 m/s", "1 h": "20 m/s"}, "from": "60 deg"}
    with pytest.raises(InputError) as calm:
        plan_of(sailing({"speed": "16 kn"}))
    with pytest.raises(InputError, match="even in a calm") as stormy:
        plan_of(sailing({"speed": "16 kn"}, {"weather": {"wind": wind}}))
    assert stormy.value.problems[0].cause[-9:] == calm.value.problems[0].cause[-9:]


def test_a_ship_that_is_blown_off_takes_more_power_to_turn_back():
    events = [{"at": f"{at} min", "set": {"me.fault": at == 1}} for at in (1, 50)]
    wind = {"speed": "24 m/s", "from": "100 deg", "gusts": "none"}
    changes = {"weather": {"wind": wind}, "events": events, "record": {"interval": "10 s"}}
    result = keelsim.run(sailing({"distance": "3 nmi", "speed": "5 kn"}, changes))
    assert result["hull.north"][-1] == approx(3 * 1852, abs=100)
    speeds = result["screw.propeller_speed"]
    assert speeds.max() > 1.3 * speeds[0]  # The speed pilot's own trim ends at 25 %.
    assert any("took more power" in line for line in result.summary["went_wrong"])


def test_a_leg_may_not_give_what_the_scenario_has_as_a_series():
    wind = {"speed": {"0 s": "5 m/s", "1 h": "9 m/s"}, "from": "60 deg"}
    leg = {"speed": "8 kn", "wind": {"speed": "3 m/s", "from": "0 deg"}}
    with pytest.raises(InputError, match="speed is given both by this leg and as a series"):
        plan_of(sailing(leg, {"weather": {"wind": wind}}))


def test_speeds_that_only_a_draining_battery_allows_are_not_blamed_on_the_water():
    battery = {"bus": "main", "power": "400 kW", "capacity": "2 MWh"}
    changes = {"ship.batteries.bank": battery, "ship.loads.hotel.power": "450 kW"}
    with pytest.raises(InputError, match=r"with no help from the batteries.*'dg: most load'"):
        plan_of(sailing({}, changes | {"voyage.arrive_at": "70 min"}))


def test_a_station_whose_mean_thrust_lies_in_a_barred_range_is_planned_just_above_it():
    def rpm(changes):
        leg = {"on_station": True, "duration": "1 h", "wind": {"speed": "30 m/s", "from": 0}}
        (step,) = plan_of(coaster({"voyage.legs.out": leg} | changes)).steps
        return step.operation.figures["screw"]["speed"] * 30 / pi

    free = rpm({})
    barred = {f"{SCREW}.barred_speeds": [f"{free - 5} rpm", f"{free + 5} rpm"]}
    assert free + 5 < rpm(barred) < free + 8


def test_a_station_is_not_refused_for_what_two_degrees_of_heading_make_up():
    def holding(degrees):
        wind = {"speed": "10 m/s", "from": f"{degrees} deg"}
        leg = {"on_station": True, "duration": "1 h", "wind": wind}
        return planner_of(coaster({"voyage.legs.out": leg})).cases[0].holding

    assert holding(1).heading == 0
    with pytest.raises(InputError, match="cannot hold the heading of 0 deg"):
        holding(20)


def test_a_speed_beyond_which_the_ship_cannot_be_steered_is_a_limit_and_no_refusal():
    planner = planner_of(sailing({"speed": "0.3 kn"}, {"weather": GALE}))
    limit = limit_past(planner, planner.cases[0], 0.2, planner.route[0])
    assert "the rudder cannot hold" in limit


def test_a_voyage_may_begin_on_station_with_a_directly_coupled_engine_at_rest():
    changes = {"voyage.legs.out": {"on_station": True, "duration": "1 min"}}
    result = keelsim.run(coaster(changes | {"ship.engines.me.speed": "190 rpm"}))
    assert result.summary["status"] == "complete"
    assert result["me.speed"][0] == approx(0, abs=0.01)
