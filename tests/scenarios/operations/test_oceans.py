"""Great circles, legs by shaft speed or power, swell, and speeds for the weather to come."""

from math import acos, cos, degrees, hypot, radians, sin

import numpy as np
import pytest
from keelsim.scenarios.operations.voyage.route import stretches
from keelsim.scenarios.operations.voyage.schema import Voyage
from keelsim.scenarios.operations.voyage.steps import planned_report
from keelsim.solvers.optimise.timing import Part, timed_speeds
from pytest import approx
from support import run
from voyage_ships import KNOT, coaster, plan_of

import keelsim

GALE = "{{significant_height: {{0 h: 0 m, 2 h: 0 m, 3 h: {0} m, 6 h: {0} m, 7 h: 0 m}}, "
GALE += "peak_period: 8 s, from: 0}}"


def planned(legs, **changes):
    return planned_report(plan_of(coaster({"voyage.legs": legs, **changes})))


def route(start, end, track="great_circle"):
    start, end = ({"latitude": f"{a} deg", "longitude": f"{b} deg"} for a, b in (start, end))
    leg = {"speed": "10 kn", "track": track, "waypoints": [end]}
    return stretches(Voyage.model_validate({"start": start, "legs": {"out": leg}}))


@pytest.mark.parametrize(
    "ends", [((34.9, 140), (37.75, -122.7)), ((-34, 18), (-33, -71)), ((60, 5), (10, 5))]
)
def test_a_great_circle_has_the_length_of_the_law_of_cosines(ends):
    (a, x), (b, y) = (map(radians, end) for end in ends)
    miles = 60 * degrees(acos(sin(a) * sin(b) + cos(a) * cos(b) * cos(x - y)))
    assert sum(line.distance for line in route(*ends)) / 1852 == approx(miles, rel=1e-4)


@pytest.mark.parametrize(
    ("ends", "words"), [(((70, 0), (70, 179)), "beyond 85°"), (((10, 0), (-10, 180)), "opposite")]
)
def test_a_great_circle_that_cannot_be_sailed_is_refused(ends, words):
    with pytest.raises(keelsim.InputError, match=words):
        route(*ends)


@pytest.mark.compiled
def test_the_ocean_case_keeps_its_shaft_speed_along_the_great_circle():
    result = run("ocean.yaml")
    # On a sphere of 6,371 km it is 4,471 nmi. Here a minute of arc is a mile.
    assert result.figures.distance_m / 1852 == approx(4471 * 6366.707 / 6371, rel=2e-4)
    assert np.asarray(result["screw.propeller_speed"].to("rpm")) == approx(65, rel=1e-3)
    end = [result[f"hull.{k}"].to("deg")[-1] for k in ("latitude", "longitude")]
    assert end == approx([37.75, -122.7], abs=0.005)
    assert result.figures.energy_residual < 1e-3
    assert not result.figures.went_wrong


def test_an_order_gives_the_speed_that_needs_it():
    (step,) = planned("{a: {distance: 10 nmi, speed: 10 kn}}").steps
    screw = step.propellers["screw"]
    for order in (f"shaft_speed: {screw.speed_rpm} rpm", f"shaft_power: {screw.power_w} W"):
        for way in ("distance: 10 nmi", "duration: 1 h"):
            plan = planned(f"{{a: {{{way}, {order}}}}}")
            assert (plan.distance_m, plan.duration_s) == approx((18520, 3600), rel=1e-5)


def test_a_sea_slows_a_ship_under_an_order_and_makes_it_late_only_at_the_plants_limit():
    sea = "waves: {significant_height: 3 m, peak_period: 8 s, from: 0}"
    calm, easy, hard = (
        planned(f"{{a: {{distance: 30 nmi, shaft_speed: {rpm} rpm, {weather}}}}}")
        for rpm, weather in ((120, ""), (120, sea), (185, sea))
    )
    assert easy.duration_s > 1.2 * calm.duration_s
    assert (easy.late_s, easy.delays) == (approx(0, abs=1), [])
    assert hard.steps[0].propellers["screw"].speed_rpm < 180
    assert hard.late_s == approx(hard.delays[0].lost_s, rel=0.01)
    assert "me: envelope" in hard.went_wrong[0]


def test_a_speed_limit_stands_before_an_order():
    plan = planned("{a: {distance: 3 nmi, shaft_speed: 170 rpm, speed_limit: 6 kn}}")
    assert plan.steps[0].speed_m_s == approx(6 * KNOT)


@pytest.mark.parametrize(
    ("leg", "words"),
    [
        ("shaft_speed: 230 rpm", r"cannot hold 230.0 rpm(?s:.*)order 18\d.\d rpm or less"),
        ("shaft_power: 3 MW", "cannot hold 3,000 kW"),
        ("shaft_speed: 90 rpm, current: {speed: 9 kn, from: 0}", "no headway"),
        ("shaft_speed: 90 rpm, speed: 5 kn", "one way to tell"),
        ("speed: 5 kn, track: great_circle", "places on the globe"),
    ],
)
def test_an_order_that_cannot_be_followed_is_refused(leg, words):
    with pytest.raises(keelsim.InputError, match=words):
        planned(f"{{a: {{distance: 10 nmi, {leg}}}}}")


def test_a_file_must_last_as_long_as_the_order_turns_out_to_take(tmp_path):
    (tmp_path / "a.csv").write_text("time [h],wind [m/s]\n0,5\n2,5\n")
    wind = {"speed": {"file": str(tmp_path / "a.csv"), "column": "wind"}, "from": 0}
    with pytest.raises(keelsim.InputError, match="ends at 7200 s"):
        planned("{a: {distance: 40 nmi, shaft_speed: 150 rpm}}", **{"weather.wind": wind})


def test_a_storm_that_leaves_no_headway_is_ridden_out():
    plan = planned("{a: {distance: 60 nmi, speed: 9 kn}}", **{"weather.waves": GALE.format(9)})
    assert plan.distance_m == approx(60 * 1852)
    assert plan.late_s > 3 * 3600
    assert "no steady headway" in plan.went_wrong[0]


def test_a_swell_and_a_like_sea_add_up_by_their_energy():
    def resistance(**heights):
        seas = (
            f"{k}: {{significant_height: {x} m, peak_period: 9 s, from: 0}}"
            for k, x in heights.items()
        )
        plan = planned(f"{{a: {{distance: 9 nmi, speed: 7 kn, {', '.join(seas)}}}}}")
        return plan.steps[0].under_way.resistance_n

    assert resistance(waves=1, swell=2) == approx(resistance(waves=hypot(1, 2)))
    assert resistance(waves=1, swell=2) > 1.2 * resistance(waves=1, swell=0)


def test_timed_speeds_follow_the_cube_law_and_wait_for_a_storm_to_pass():
    speeds, starts = np.geomspace(0.3, 3, 600), np.linspace(0, 2, 81)
    parts = [Part(1.0, np.zeros(1), speeds, k * speeds[None] ** 3) for k in (1, 8)]
    found, missed = timed_speeds(parts, 0.0, 3.0)
    assert (*found, missed) == approx((1, 0.5, 0), abs=0.01)  # k v³ is equal on both.
    storm = np.where(starts < 1.2, 5, 1)[:, None] * speeds**3
    found, _ = timed_speeds([parts[0], Part(1.0, starts, speeds, storm)], 0.0, 2.0)
    assert 1 / found[0] == approx(1.2, abs=0.03)


def test_with_an_arrival_time_the_ship_eases_in_a_gale_and_burns_less():
    even, chosen = (
        planned(f"{{a: {{distance: 80 nmi, {pace}}}}}", **{"weather.waves": GALE.format(2.5)})
        for pace in ("duration: 10 h", "arrive_at: 10 h")
    )
    assert (chosen.duration_s, chosen.went_wrong) == (approx(36000, rel=2e-3), [])
    assert chosen.fuel_kg < 0.99 * even.fuel_kg
    assert (
        chosen.steps[0].speed_m_s > 8.3 * KNOT > 7.5 * KNOT > min(x.speed_m_s for x in chosen.steps)
    )


@pytest.mark.long
def test_an_arrival_time_that_the_weather_spoils_makes_the_ship_late():
    sea = "waves: {significant_height: 4 m, peak_period: 8 s, from: 0}"
    legs = f"{{a: {{distance: 20 nmi}}, b: {{distance: 40 nmi, {sea}}}}}"
    plan = planned(legs, **{"voyage.arrive_at": "5.3 h"})
    assert [delay.leg for delay in plan.delays] == ["b"]
    assert plan.late_s > 3600
    with pytest.raises(keelsim.InputError, match="cannot be met"):
        planned(legs, **{"voyage.arrive_at": "3 h"})


@pytest.mark.long
def test_an_arrival_time_is_kept_on_either_side_of_a_barred_range():
    changes = {
        "weather": f"{{waves: {GALE.format(1)}}}",
        "voyage.legs": "{a: {distance: 70 nmi, arrive_at: 10 h}}",
    }
    plan = planned_report(plan_of(keelsim.load("ocean-passage").with_changes(changes)))
    speeds = [step.propellers["propeller"].speed_rpm for step in plan.steps]
    assert plan.duration_s == approx(36000, rel=0.01)
    assert min(speeds) < 44 < 53 < max(speeds)
    assert not [speed for speed in speeds if 44 < speed < 53]


@pytest.mark.long
def test_in_weather_that_hardly_changes_the_speeds_are_those_for_a_calm():
    river = keelsim.load("inland-route")
    breeze = {"weather.wind": "{speed: {0 h: 0 m/s, 3 h: 0.1 m/s}, from: 0}"}
    calm, changing = (planned_report(plan_of(x)) for x in (river, river.with_changes(breeze)))
    assert (changing.fuel_kg, changing.duration_s) == approx(
        (calm.fuel_kg, calm.duration_s), rel=1e-3
    )
