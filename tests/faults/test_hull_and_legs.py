"""Waves, wind areas, cargo, ways back, turns, speed limits and lateness, on unlike ships."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.operations.voyage.steps import planned_report
from pytest import approx
from support import CASES, command, scenario
from voyage_ships import KNOT, coaster, plan_of, steady_hours

import keelsim

HERE = Path(__file__).parent
SHIPS = {
    "vlcc": "ships/vlcc.yaml",
    "tug": yaml.safe_load((CASES / "tug.yaml").read_text("utf-8"))["ship"],
    "river": "yangtze",
    "ferry": {
        "hull": {
            "length": "100 m", "breadth": "18 m", "draught": "4.5 m", "displacement": "4700 t",
        },
        "windage": {"ship_type": "ferry"},
        "drivetrains": {
            side: {
                "y": y, "speed": "200 rpm", "pitch_ratio": 1.0,
                "propeller": {"series": "B", "diameter": "3.2 m"},
            }
            for side, y in (("port", "-4 m"), ("stbd", "4 m"))
        },
        "engines": {
            f"me {side}": {"drivetrain": side, "power": "2400 kW", "speed": "750 rpm"}
            for side in ("port", "stbd")
        },
    },
}  # fmt: skip


def fault(name, changes=None):
    return keelsim.load(HERE / f"{name}.yaml").with_changes(changes or {})


def voyage_of(ship, legs, changes=None):
    keys = {"ship": SHIPS[ship], "record": {"interval": "2 s"}, "voyage": {"legs": legs}}
    return scenario(yaml.safe_dump(keys, sort_keys=False)).with_changes(changes or {})


def study(loaded):
    """The plan, as `keelsim study` reports it."""
    return planned_report(plan_of(loaded)).to_dict()


def said(result):
    return " ".join(result.summary["approximations"])


def wave_resistance(loaded):
    return {step.stretch.name: step.sailing.resistance["waves"] for step in plan_of(loaded).steps}


def test_a_beam_sea_costs_and_the_period_counts():
    result = keelsim.run(fault("defaults/beam-sea"))
    planned = wave_resistance(fault("defaults/beam-sea"))
    # With the helm and the drag of the leeway that 6 m abeam take, the ship cannot make its 12 kn.
    (delay,) = result.summary["voyage"]["delays"]
    assert (delay["leg"], delay["least_speed_m_s"]) == (
        "beam",
        approx(11.46 * 1852 / 3600, abs=0.05),
    )
    sailed = np.interp(np.array([20, 44, 68, 92]) * 3600, result.time, result["resistance.waves"])
    assert sailed == approx(list(planned.values()), rel=1e-3)
    assert planned["calm"] == 0
    assert planned["beam"] > planned["short"] > 3e5
    assert "SNNM" in said(result)
    # Short waves are thrown back, and those of the ship's length make it pitch. On this ship the
    # two cost alike at 6 s and 14 s, with a hollow between them and a fall beyond.
    periods = {
        f"voyage.legs.{k}.waves.peak_period": x for k, x in (("short", "9 s"), ("long", "22 s"))
    }
    other = wave_resistance(fault("defaults/beam-sea", periods))
    assert other["long"] < other["short"] < 0.8 * min(planned["short"], planned["long"])


@pytest.mark.parametrize("ship", ["ferry", "vlcc"])
def test_waves_cost_most_on_the_bow_and_alike_on_both_sides(ship):
    sea = {"significant_height": "1.5 m", "peak_period": "8 s"}
    legs = {
        f"from {x}": {"speed": "11 kn", "duration": "1 h", "waves": sea | {"from": f"{x} deg"}}
        for x in (0, 60, 300, 90, 170)
    }
    head, starboard, port, beam, following = wave_resistance(voyage_of(ship, legs)).values()
    assert starboard == approx(port)
    assert max(head, port) > beam > abs(following)


def test_the_keys_of_waves_all_act():
    sea = {"weather.waves": "{significant_height: 1 m, peak_period: 6 s, from: 0 deg}"}
    changes = [
        {},
        {"ship.resistance.bow_length": "12 m"},
        {"ship.resistance.pitch_gyration": 0.27},
        {"weather.waves.spectrum": "pierson_moskowitz"},
        {"ship.loadings.light.draught": "3 m", "voyage.legs.out.loading": "light"},
        {"ship.resistance.wave_method": "stawave", "ship.resistance.bow_length": "12 m"},
    ]
    forces = [wave_resistance(coaster(sea | change))["out"] for change in changes]
    assert np.diff(np.log(sorted(forces))).min() > 0.003
    assert forces[-1] == approx(1025 * 9.81 * 13 * (13 / 12) ** 0.5 / 16, rel=1e-3)


@pytest.mark.parametrize(
    ("hull", "windage", "areas"),
    [
        ("length: 80 m, breadth: 13 m, draught: 5 m", "{ship_type: cargo_loaded}", (118, 364)),
        ("length: 80 m, breadth: 13 m, draught: 5 m", "{}", (118, 364)),
        ("length: 60 m, breadth: 15 m, draught: 5 m", "{}", (194, 441)),
        ("length: 85 m, breadth: 13 m, draught: 5 m", "{ship_type: ferry}", (169, 884)),
    ],
)
def test_one_hull_has_one_wind_area(hull, windage, areas):
    wind = {"weather.wind": "{speed: 5 m/s, from: 0 deg, gusts: none}"}
    keys = {"ship.hull": f"{{{hull}}}", "ship.windage": windage, **wind}
    for loaded in (coaster(keys), scenario("duration: 1 s\nship: {}\n").with_changes(keys)):
        load = set_up(loaded)[0].system.components["wind_load"]
        assert (load.frontal_area, load.lateral_area) == approx(areas, abs=0.6)
        assert f"lateral_area {areas[1]} m^2" in " ".join(load.approximations)


def test_a_ship_returns_in_ballast_with_no_cargo():
    result = keelsim.run(fault("defaults/ballast-return"))
    voyage = result.summary["voyage"]
    assert voyage["eeoi"] == approx(voyage["co2_kg"] * 1e3 / (270_000 * 1000), rel=1e-4)
    assert voyage["eeoi"] == approx(3.57, rel=0.04)
    assert [(leg["cargo_kg"], leg["draught_m"]) for leg in voyage["legs"].values()] == [
        (270e6, approx(20.8)),
        (0, approx(9.5)),
    ]
    assert result.summary["energy_residual"] < 1e-5
    assert "no cargo in loading 'ballast'" in said(result)
    assert "Under the keel" not in [axes.get_title("left") for axes in keelsim.plot(result).axes]


def test_a_leg_back_can_be_changed():
    back = """{speed: 14.5 kn, cargo: 30000 t, wind: {speed: 10 m/s, from: 270 deg},
        loads: {hotel: 1 MW}}"""
    plan = study(fault("defaults/ballast-return", {"voyage.return_legs.sea": back}))
    out, home = plan["steps"]
    assert (out["speed_m_s"], home["speed_m_s"]) == approx((13 * KNOT, 14.5 * KNOT))
    assert (out["powers_w"]["dg1"], home["powers_w"]["dg1"]) == approx((850e3, 1e6))
    assert plan["legs"]["sea, back"]["draught_m"] == approx(9.5)
    assert plan["eeoi"] == approx(plan["co2_kg"] * 1e3 / (300_000 * 1000))


def test_a_way_back_keeps_its_length_and_its_locks():
    legs = """{timed: {speed: 8 kn, duration: 2 h}, quay: {in_port: true, duration: 1 h},
        canal: {distance: 12 nmi, speed: 6 kn, locks: 2, lock_time: 15 min},
        far end: {in_port: true, duration: 3 h}}"""
    back = "{timed: {speed: 10 kn}, quay: {duration: 2 h}, canal: {duration: 2 h}}"
    keys = {"voyage.legs": legs, "voyage.round_trip": True, "voyage.return_legs": back}
    hours = steady_hours(plan_of(coaster(keys)))
    assert {k: x for k, x in hours.items() if "back" in k} == approx(
        {"canal, back": 1.5, "canal, locks, back": 0.5, "quay, back": 2, "timed, back": 1.6}
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"voyage.return_legs.see.speed": "9 kn"}, "return_legs.see: .*did you mean 'sea'"),
        ({"voyage.return_legs.sea.course": "9 deg"}, "sea.course: the way back is the way out"),
        ({"voyage.return_legs.sea.speed": "30 kn"}, "return_legs.sea: the plant cannot make 30"),
        ({"voyage.return_legs.sea.loading": "balast"}, "sea.loading: there is no loading"),
        ({"voyage.return_legs.sea.cargo": "200000 t"}, "sea.cargo: 200,000 t .* is more than"),
        ({"voyage.legs.sea, back.speed": "9 kn"}, "write `voyage.return_legs.sea`"),
    ],
)
def test_a_mistake_on_the_way_back_is_named(changes, words):
    with pytest.raises(keelsim.InputError, match=f"(?s){words}"):
        plan_of(fault("defaults/ballast-return", changes))


def test_the_draught_follows_the_cargo():
    plans = [
        study(coaster({"ship.cargo_at_draught": "2500 t", "voyage.cargo": f"{tonnes} t"}))
        for tonnes in (0, 2400, 2500, 2700)
    ]
    draughts = [plan["legs"]["out"]["draught_m"] for plan in plans]
    # The empty ship takes ballast to cover its propeller; 100 t is 100 t over ρ C_WP L B.
    assert draughts[:3] == approx([0.9 * 3, 5 - 100 / (1.025 * 0.809 * 80 * 13), 5], abs=2e-3)
    assert np.diff([plan["fuel_kg"] for plan in plans]).min() > 0


def test_the_deadweight_or_other_legs_tell_the_draught():
    def draughts(loaded):
        return [leg["draught_m"] for leg in study(loaded)["legs"].values()]

    sea = {"sea": {"distance": "10 nmi", "speed": "12 kn"}}
    found = [draughts(voyage_of("vlcc", sea, {"voyage.cargo": f"{x} t"})) for x in (0, 15e4, 27e4)]
    assert np.ravel(found) == approx([9.5, 14.6, 20.8], abs=0.1)
    legs = "{a: {distance: 9 nmi, speed: 9 kn}, b: {distance: 9 nmi, speed: 9 kn, cargo: 1500 t}}"
    assert draughts(coaster({"voyage.cargo": "2500 t", "voyage.legs": legs})) == approx(
        [5, 3.82], abs=0.01
    )


def test_a_draught_that_cannot_follow_the_cargo_is_said_not_to(tmp_path):
    (tmp_path / "ship.yaml").write_text(coaster({"voyage.cargo": "0 t"}).to_yaml(), "utf-8")
    shown = command("check", "ship.yaml", cwd=tmp_path).stdout
    assert "the draught does not follow the cargo" in " ".join(shown.split())


def test_a_loading_is_one_ship_at_whatever_draught_its_hull_is_stated():
    """In its wind load, its inertia and its steering."""
    keys = {
        "record.interval": "5 s",
        "ship.resistance": "{method: holtrop, midship_coefficient: 0.98}",
        "ship.rudder.area": "7 m^2",
        "ship.speed_pilot.response_time": "60 s",
        "ship.loadings.light": {"draught": "3 m", "displacement": "2100 t"},
        "weather.wind": "{speed: 12 m/s, from: 50 deg, gusts: none}",
        "voyage.legs": """{a: {speed: 7 kn, duration: 2 min, loading: light},
            b: {speed: 10 kn, duration: 12 min, course: 70 deg, loading: light}}""",
    }

    def stated_at(draught, tonnes):
        areas = {"frontal_area": 120 + 13 * (5 - draught), "lateral_area": 360 + 80 * (5 - draught)}
        hull = {"ship.hull.draught": f"{draught} m", "ship.hull.displacement": f"{tonnes} t"}
        windage = {f"ship.windage.{name}": f"{area} m^2" for name, area in areas.items()}
        return keelsim.run(coaster(keys | hull | windage))

    one, other = stated_at(5, 3800), stated_at(3.2, 2270)
    for signal in ("hull.heading", "hull.surge", "hull.sway", "resistance.wind"):
        size = np.abs(other[signal]).max()
        assert np.asarray(one[signal]) == approx(np.asarray(other[signal]), abs=0.01 * size)


def test_a_turn_of_90_degrees_overshoots_by_under_10():
    heading = np.degrees(keelsim.run(fault("defaults/alter-course"))["hull.heading"])
    assert heading.max() < 100
    assert heading[-1] == approx(90, abs=0.5)


@pytest.mark.parametrize(
    ("ship", "knots"), [("vlcc", 15), ("ferry", 15), ("tug", 11), ("river", 7)]
)
@pytest.mark.parametrize("way", ["duration", "distance"])
def test_no_turn_overshoots_by_10_degrees(ship, knots, way):
    turns, time = np.array([30, -90, 150, -30, 90, -150]), 3000 if ship == "vlcc" else 1200
    courses = np.cumsum([0, *turns])
    length = f"{time} s" if way == "duration" else f"{time * knots * KNOT} m"
    legs = {
        f"leg {k}": {"speed": f"{knots} kn", "course": f"{course} deg", way: length}
        for k, course in enumerate(courses)
    }
    result = keelsim.run(voyage_of(ship, legs))
    for k, turn in enumerate(turns, 1):
        rows = np.flatnonzero(np.asarray(result["voyage.leg"]) == k)[: int(0.4 * time)]
        beyond = np.sign(turn) * (np.degrees(result["hull.heading"])[rows] - courses[k])
        assert -0.5 < beyond.max() < 10
        assert abs(beyond[-1]) < 6


def test_a_ship_wheels_over_before_a_corner():
    corner = [{"north": "20 km", "east": 0}, {"north": "20 km", "east": "20 km"}]
    result = keelsim.run(voyage_of("vlcc", {"sea": {"speed": "15 kn", "waypoints": corner}}))
    assert result["hull.north"].max() < 20e3 + 320
    assert (result["hull.north"][-1], result["hull.east"][-1]) == approx((20e3, 20e3), abs=20)


@pytest.mark.parametrize(
    ("ship", "before", "limit"),
    [
        ("vlcc", [{"distance": "40 nmi", "speed": "15 kn"},
                  {"distance": "2 nmi", "speed": "8 kn"}], 8),
        ("ferry", [{"duration": "40 min", "speed": "15 kn"}], 7),
        ("tug", [{"distance": "4 nmi", "speed": "12 kn"}], 6),
    ],
)  # fmt: skip
def test_a_ship_slows_down_in_time_for_a_speed_limit(ship, before, limit):
    legs = {f"leg {k}": leg for k, leg in enumerate(before)}
    legs["slow"] = {"distance": "3 nmi", "speed": f"{limit} kn", "speed_limit": f"{limit} kn"}
    result = keelsim.run(voyage_of(ship, legs))
    speed = result["autopilot.ground_speed"][np.asarray(result["voyage.leg"]) == len(before)] / KNOT
    assert 0.85 * limit < speed.min() < speed.max() < 1.005 * limit


@pytest.mark.parametrize(("ship", "course"), [("ferry", 180), ("vlcc", -120)])
def test_a_ship_leaves_port_on_its_new_course(ship, course):
    legs = {
        "loading": {"in_port": True, "duration": "10 min"},
        "in": {"distance": "4 nmi", "speed": "8 kn", "course": "30 deg"},
        "quay": {"in_port": True, "duration": "20 min"},
        "out": {"distance": "4 nmi", "speed": "8 kn", "course": f"{30 + course} deg"},
    }
    result = keelsim.run(voyage_of(ship, legs))
    heading, leg = np.degrees(result["hull.heading"]), np.asarray(result["voyage.leg"])
    braking = next(event.time for event in result.events if event.message == "slows down")
    assert heading[result.time < braking] == approx(30, abs=0.5)  # A single screw then veers.
    assert heading[leg == 3] == approx(30 + course, abs=6)
    booked = result.summary["voyage"]["legs"]
    assert booked["out"]["distance_m"] < 4 * 1852 + booked["quay"]["distance_m"] + 20
    assert "fuel_per_nmi_kg" not in booked["quay"]
    assert result.summary["energy_residual"] < 1e-3


@pytest.mark.parametrize("lost_engine", [False, True])
def test_a_speed_limit_is_blamed_for_no_more_than_it_can_cost(lost_engine):
    events = [
        {"at": "5 min", "set": {"me.fault": lost_engine}},
        {"at": "65 min", "set": {"me.fault": False}},
    ]
    legs = {
        "sea": {"distance": "40 nmi", "speed": "15 kn"},
        "slow": {"distance": "1 nmi", "speed": "8 kn", "speed_limit": "8 kn"},
    }
    summary = keelsim.run(voyage_of("vlcc", legs, {"events": events})).summary
    (late,) = (text for text in summary["went_wrong"] if "late" in text)
    assert ("the speed allowed on 'slow'" in late) != lost_engine


def test_a_shallow_approach_makes_no_river_of_a_sea_voyage():
    def inland(sea):
        legs = {
            "pilot": {"distance": "8 nmi", "speed": "8 kn", "depth": "12 m"},
            "sea": {"distance": sea, "speed": "10 kn"},
        }
        return study(coaster({"voyage.legs": legs}))["inland"]

    assert (inland("200 nmi"), inland("2 nmi")) == (False, True)


def test_run_and_plan_both_say_how_late_the_storm_makes_the_ship(tmp_path):
    summary = keelsim.run(fault("summary/storm")).summary
    plan = json.loads(command("study", HERE / "summary/storm.yaml", "--json", cwd=tmp_path).stdout)
    for figures, words in ((summary["voyage"], summary["went_wrong"]), (plan, plan["went_wrong"])):
        assert figures["ordered_duration_s"] == approx(4705.6 / 13 * 3600, rel=1e-4)
        assert figures["late_s"] == approx(figures["duration_s"] - figures["ordered_duration_s"])
        assert figures["late_s"] / 3600 == approx(16, abs=2)
        (delay,) = figures["delays"]
        assert (delay["leg"], delay["lost_s"]) == ("ocean", approx(figures["late_s"], rel=0.01))
        assert delay["wave_height_m"] > 6
        assert all(x in words[0] for x in ("h late", "'ocean'", "waves of 6", "me: envelope"))
    assert summary["voyage"]["fuel_kg"] == approx(plan["fuel_kg"], rel=0.005)


GALE = {
    "weather.wind": """{from: 0 deg,
        speed: {3 h: 5 m/s, 5 h: 25 m/s, 7 h: 25 m/s, 9 h: 5 m/s}}""",
    "weather.waves": """{significant_height: {3 h: 0.5 m, 5 h: 4 m, 7 h: 4 m, 9 h: 0.5 m},
        peak_period: 8 s, from: 0 deg}""",
}  # fmt: skip


def test_a_gale_is_made_up_for_where_there_is_a_time_to_keep():
    def plan(leg):
        return study(coaster(GALE | {"voyage.legs.out": leg}))

    by_speed, by_time = (
        plan("{distance: 900 nmi, speed: 10 kn}"),
        plan("{distance: 900 nmi, duration: 90 h}"),
    )
    assert by_speed["late_s"] == approx(by_speed["delays"][0]["lost_m"] / (10 * KNOT), rel=1e-6)
    assert by_speed["late_s"] > 3600
    assert (by_time["late_s"], by_time["distance_m"]) == approx((0, 900 * 1852), abs=1)
    timed = plan("{duration: 20 h, speed: 10 kn}")
    assert timed["distance_m"] + timed["delays"][0]["lost_m"] == approx(200 * 1852)
    assert "nmi" in timed["went_wrong"][0]


def test_a_speed_beyond_the_ship_in_a_calm_is_still_refused():
    with pytest.raises(keelsim.InputError, match="the plant cannot make 18"):
        plan_of(coaster(GALE | {"voyage.legs.out": "{distance: 300 nmi, speed: 18 kn}"}))
