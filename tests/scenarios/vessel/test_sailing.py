"""The hull at speed, with its rudders, autopilot and mooring, and the steady trim."""

from dataclasses import replace
from math import pi, radians

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.hull.hull import Hull
from keelsim.components.propulsion.rudder import Rudder, Strut
from keelsim.scenarios.vessel.steady_hull import Conditions
from pytest import approx
from sailing_ships import BOATS, FERRY, KNOT, TANKER, TRAWLER, trim
from support import Bench

from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    LIMIT,
    PUBLISHED,
    SIBLING,
    WORKED,
    record,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled
every_boat = pytest.mark.parametrize("boat", BOATS.values(), ids=BOATS)
CALM = Conditions()
ROUGH = Conditions(
    course=1, wind_speed=18, wind_from=1 + pi / 2, wave_height=1.5, wave_period=6, waves_from=1.5,
    current_speed=0.8, current_to=1 - pi / 2, margin=0.1,
)  # fmt: skip
SUPPLY = replace(
    FERRY,
    hull="""{mass_matrix: [[6.7644e6, 0, 0], [0, 1.13412e7, -3.4016e7], [0, -3.4016e7, 4.4524e9]],
    damping_matrix: [[77071, 0, 0], [0, 254679, -2034159], [0, -672585, 3.85e8]],
    length: 76.2 m, breadth: 18.8 m, draught: 6.25 m}""",
    speed=6,
    keys={"resistance": {"method": "table", "force_curve": {"0 m/s": 0, "6 m/s": "150 kN"}}},
)


def at_start(changes):
    return {"events": [{"at": "0 s", "set": changes}]}


def length(boat):
    return boat.setup().system.components["hull"].length


@validates("hull", WORKED, "Clarke, Gedling and Hine, 1983")
def test_a_hull_with_lift_has_clarkes_derivatives():
    hull = Hull(length=100, breadth=16, draught=6, lift=True, cross_flow_drag=0)
    bench, speed, small = Bench(hull), 7, 1e-6
    swaying = bench(surge=speed, sway=small)
    turning = bench(sway=0, yaw_rate=small / 100)
    # Clarke's leave out the centrifugal force of the ship's own mass.
    turning["net_force_y"] += hull.displacement * speed * small / 100
    scale = 1025 / 2 * 100**2 * speed * small / 1000
    derivatives = [
        *(out["net_force_y"] / scale for out in (swaying, turning)),
        *(out["net_moment_z"] / scale / 100 for out in (swaying, turning)),
    ]
    assert derivatives == reference(
        "Four damping derivatives, times 1000", [-19.754, 4.087, -7.284, -2.990], abs=2e-3
    )
    assert not [name for name in swaying if name.startswith("watch")]


@given(slender=st.floats(2, 12), flat=st.floats(1.5, 10), block=st.floats(0.35, 1))
def test_lift_never_adds_energy(slender, flat, block):
    breadth, draught = 100 / slender, 100 / slender / flat
    bench = Bench(
        Hull(
            length=100, breadth=breadth, draught=draught, lift=True, surge_drag=0,
            cross_flow_drag=0, displacement=1025 * block * 100 * breadth * draught,
        )
    )  # fmt: skip
    for surge in (-5, 5):
        for angle in np.linspace(0, pi, 40):
            sway, rate = np.cos(angle), np.sin(angle) / 50
            out = bench(surge=surge, sway=sway, yaw_rate=rate)
            work = out["net_force_x"] * surge + out["net_force_y"] * sway
            assert work + out["net_moment_z"] * rate < 1e-3


@validates("rudder", CONSERVATION, "The momentum of its jet")
def test_a_rudder_lifts_stalls_and_feels_the_race():
    bench = Bench(Rudder(x=-50, area=10, propeller_diameter=4, aspect_ratio=2, race_share=1))
    slope = 1025 / 2 * 10 * 6.13 * 2 / 4.25
    assert bench(inflow=5, angle=0.01)["force_y"] == approx(-slope * 25 * 0.01, rel=1e-3)
    assert bench(inflow=-5)["force_y"] == approx(slope * 25 * 0.01, rel=1e-3)
    lifts = [-bench(inflow=5, angle=radians(d))["force_y"] for d in (20, 35, 50)]
    assert lifts[2] < lifts[0] < lifts[1]
    # At bollard, the thrust is the momentum of a jet of half the disc's area.
    small = Bench(Rudder(x=-50, area=0.01, propeller_diameter=4, race_share=1))
    jet = small(inflow=0, thrust=2e5)["flow"]
    assert 1025 * pi * 4**2 / 8 * jet**2 == reference("Thrust behind the race at bollard", 2e5, "N")


@validates(
    "rudder", PUBLISHED, "DNV-ST-0111 level 1, for a NACA profile", inputs="`race_share` assumed"
)
def test_at_bollard_a_rudder_does_no_more_than_turn_the_whole_jet():
    bench = Bench(Rudder(x=-50, area=10, propeller_diameter=4))
    share = -bench(inflow=0, thrust=2e5, angle=radians(30))["force_y"] / 2e5
    allowed = 0.0126 * 1.1 * 10 / 4**2 * 30
    record("Side force over thrust, at bollard and 30°", share, allowed)
    assert allowed < share < np.sin(radians(30))
    large = Bench(Rudder(x=-50, area=20, propeller_diameter=4))
    assert share < -large(inflow=0, thrust=2e5, angle=radians(30))["force_y"] / 2e5 < 0.5


@validates("strut", CLOSED_FORM, "A foil's lift at a small angle")
def test_an_azimuths_body_steers_with_no_thrust_and_turns_against_the_helm_aft():
    aft, forward = (Bench(Strut(x=x, area=6, aspect_ratio=2, wake_fraction=0.2)) for x in (-40, 40))
    found = aft(motion__water_surge=5, azimuth=-0.01, demand=0.2)
    lift = 1025 / 2 * 6 * 6.13 * 2 / 4.25 * 4**2 * 0.01
    assert -found["force_y"] == reference("Side force", lift, "N", rel=1e-3)
    assert (found["azimuth_demand"], forward(demand=0.2)["azimuth_demand"]) == (-0.2, 0.2)
    # With thrust, the autopilot is told of the flow that would give the side force of both.
    assert aft(thrust=1e5)["flow"] ** 2 * lift / 4**2 == approx(lift + 1e5 * 0.01, rel=1e-3)


@validates("rudder, hull", LIMIT, "IMO MSC.137(76)", inputs="Ships and rudders assumed")
@every_boat
def test_the_turning_circle_meets_imos_standard(boat):
    """Resolution MSC.137(76): an advance under 4.5 lengths, and a tactical diameter under 5."""
    result = replace(boat, helm=radians(35)).sail(CALM, changes={"start": "cold"})
    heading = result["hull.heading"]
    advance = np.interp(pi / 2, heading, result["hull.north"]) / length(boat)
    diameter = np.interp(pi, heading, result["hull.east"]) / length(boat)
    record("Advance of three ships, hard over", advance, 4.5, "lengths")
    record("Their tactical diameter", diameter, 5, "lengths")
    assert 2.5 < advance < 4.5
    assert 2 < diameter < 5
    assert np.degrees(np.diff(result["rudder.angle"]).max()) / 2 == approx(65 / 28, rel=0.01)
    assert result.summary["energy_residual"] < 1e-4


@validates("sailing trim", SIBLING, "The speed that the trim was solved for")
@pytest.mark.parametrize(
    ("boat", "shares"), [(TANKER, None), (TRAWLER, None), (FERRY, (1, 0)), (SUPPLY, None)]
)
def test_a_run_stays_in_the_trim(boat, shares):
    steady, result = trim(boat, shares).solve(ROUGH, boat.speed), boat.sail(ROUGH, shares=shares)
    assert result["autopilot.ground_speed"] == reference(
        "Speed of a run given its thrust, in beam weather", boat.speed, "m/s", rel=1e-6
    )
    assert result["autopilot.cross_track"] == approx(0, abs=1e-3)
    assert abs(result["rudder.angle"][-1]) > 0.01
    for part, force in steady.resistance.items():
        assert result[f"resistance.{part}"][-1] == approx(force, rel=1e-5)
    mount = boat.setup().system.components[f"{boat.screws[0].name}_mount"]
    assert sum(steady.thrusts) * (1 - mount.thrust_deduction) == approx(steady.resistance["total"])
    wake = mount.wake_fraction * np.exp(-4 * steady.leeway**2)
    assert steady.inflows[0] == approx(steady.water_speed * (1 - wake))
    assert steady.resistance["allowance"] == approx(0.1 * steady.resistance["calm"])


@every_boat
def test_from_rest_and_facing_away_a_ship_finds_the_trim(boat):
    away = {"hull.surge": 0, "hull.sway": 0, "hull.heading": "220 deg", "autopilot.offset": 0}
    result = boat.sail(ROUGH, changes={"initial": away, "duration": "2 h"})
    assert result["autopilot.ground_speed"][-1] == approx(boat.speed, rel=2e-4)
    assert abs(result["autopilot.cross_track"][-1]) < 0.1
    assert result.summary["energy_residual"] < 1e-4


@every_boat
@pytest.mark.parametrize(("course", "turn"), [(20, 20), (180, 180), (190, -170), (-400, -40)])
def test_a_change_of_course_goes_the_short_way_and_settles(boat, course, turn):
    result = boat.sail(CALM, changes=at_start({"autopilot.course": f"{course} deg"}))
    assert np.degrees(result["hull.heading"][-1]) == approx(turn, abs=0.01)
    aside = result["autopilot.cross_track"] * np.sign(turn) / length(boat)
    # It eases the turn before the new heading, so as not to overshoot, and runs wider for that.
    assert np.abs(np.degrees(result["hull.heading"])).max() < abs(turn) + 10
    assert -6.5 < aside.min() < aside.max() < 0.3
    assert abs(aside[-1]) < 0.005


def test_the_integral_does_not_wind_up_far_from_the_track():
    far_off = at_start({"autopilot.track_east": "10 km"})
    result = TRAWLER.sail(CALM, changes=far_off | {"duration": "80 min"})  # It closes at 5°.
    assert result["autopilot.cross_track"].max() < 20
    assert abs(result["autopilot.cross_track"][-1]) < 0.5


def test_a_trawler_turns_about_under_heavy_tow():
    fishing = Conditions(
        wind_speed=15, wind_from=pi / 2, current_speed=0.4, current_to=-pi / 2, towing_force=3e5
    )
    back = at_start({"autopilot.course": "180 deg"})
    result = TRAWLER.sail(fishing, 2 * KNOT, back, hold=True)
    assert np.abs(result["autopilot.cross_track"]).max() < 120
    assert abs(result["autopilot.cross_track"][-1]) < 1
    assert result["autopilot.ground_speed"][-1] == approx(2 * KNOT, rel=1e-3)
    assert result["resistance.towing"][-1] == approx(3e5)
    assert result.summary["energy_residual"] < 1e-4


@validates(
    "power_law_resistance, sailing_resistance, thruster_mount",
    CLOSED_FORM,
    "Constant thrust and quadratic drag",
)
def test_a_crash_stop_in_calm_water_takes_the_time_of_the_closed_form():
    law = {"method": "power_law", "reference_force": "600 kN", "reference_speed": "14 kn"}
    screw = replace(TANKER.screws[0], thrust_deduction=0.2, walk=0.0)
    boat = replace(TANKER, keys={"resistance": law}, screws=[screw])
    result = boat.sail(CALM, changes=at_start(boat.thrust([-750e3])))
    mass = boat.setup().system.components["hull"].mass_matrix[0, 0]
    stopped = np.interp(0, -result["hull.surge"], result.time)
    assert stopped == reference("Time to stop", mass * boat.speed / 600e3 * pi / 4, "s", rel=1e-3)


@every_boat
def test_in_a_crash_stop_twin_screws_hold_the_heading_and_a_single_one_swings_to_starboard(boat):
    breeze = Conditions(wind_speed=8, wind_from=1)
    astern = [-0.7 * thrust for thrust in trim(boat).solve(breeze, boat.speed).thrusts]
    result = boat.sail(breeze, changes=at_start(boat.thrust(astern)) | {"duration": "20 min"})
    stopped = np.argmax(result["hull.surge"] < 0)
    assert stopped > 0
    heading = np.degrees(result["hull.heading"][:stopped])
    assert np.abs(heading).max() < 10 if len(boat.screws) == 2 else 10 < heading[-1] < 120
    assert result.summary["steps"] < 500


@every_boat
def test_the_mooring_stops_a_ship_holds_it_in_a_storm_and_lets_it_go(boat):
    thrusts = trim(boat).solve(ROUGH, boat.speed).thrusts
    events = [
        {"at": "0 s", "set": boat.thrust([0] * len(thrusts)) | {"mooring.moored": True}},
        {"at": "10 min", "set": {"wind.speed": "35 m/s"}},
        {"at": "30 min", "set": {"wind.speed": "18 m/s", "mooring.moored": False}},
        {"at": "30 min", "set": boat.thrust(thrusts)},
    ]
    result = boat.sail(ROUGH, changes={"events": events, "duration": "2 h"})
    speed = np.hypot(result["hull.surge"], result["hull.sway"])
    assert speed[120:300].max() < 0.01
    assert speed[600:900].max() < 1e-3
    assert result["rudder.angle"][899] == approx(0, abs=1e-6)
    assert result["autopilot.ground_speed"][-1] == approx(boat.speed, rel=1e-3)
    assert result.summary["energy_residual"] < 1e-4


def test_a_month_at_sea_takes_few_steps():
    veering = "{0 s: 0, 10 d: 170 deg, 20 d: 300 deg, 30 d: 20 deg}"
    changes = {"duration": "30 d", "record.interval": "1 h", "weather.wind.from": veering}
    result = TANKER.sail(ROUGH, changes=changes)
    assert result["hull.east"][-1] > 1e7
    assert np.abs(result["autopilot.cross_track"][1:]).max() < 1
    assert result.summary["steps"] < 500


def test_the_trim_at_rest_and_in_a_head_current():
    assert trim(FERRY).solve(CALM, 0).thrusts == (0, 0)
    stemming = trim(FERRY).solve(Conditions(current_speed=2, current_to=pi), 0)
    assert stemming.resistance["calm"] == approx(trim(FERRY).solve(CALM, 2).resistance["calm"])


def test_the_trim_says_why_a_course_cannot_be_held():
    with pytest.raises(InputError, match="the rudder cannot hold the course of 0 deg"):
        trim(FERRY).solve(Conditions(wind_speed=30, wind_from=2), 2)
    with pytest.raises(InputError, match="would go astern"):
        trim(FERRY).solve(Conditions(current_speed=2), 1)


def test_the_resistance_replaces_the_surge_damping_of_a_given_matrix():
    assert trim(SUPPLY).solve(CALM, 6).resistance["total"] == approx(150e3)


def test_the_users_wake_and_margin_come_before_the_estimates():
    screw = replace(TANKER.screws[0], wake_fraction=0.0)
    boat = replace(TANKER, screws=[screw], keys={"resistance": {"margin": "15 %"}})
    steady = trim(boat).solve(CALM, 7)
    assert steady.inflows == approx((7,))
    assert steady.thrusts[0] == approx(1.15 * trim(TANKER).solve(CALM, 7).thrusts[0])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"resistance": {"exponent": 3}}, "ship.resistance.exponent: belongs to the method power"),
        ({"resistance": {"method": "power_law"}}, "ship.resistance: 'reference_force' is missing"),
        ({"resistance": {"edition": 1978}}, "ship.resistance.edition"),
        ({"rudder": {"x": "90 m"}}, "ship.rudder.x: is not near the stern"),
    ],
)
def test_errors_name_the_key(keys, words):
    with pytest.raises(InputError, match=words):
        replace(TANKER, keys=keys).setup()
