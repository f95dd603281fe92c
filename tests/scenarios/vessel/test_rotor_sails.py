"""Rotor sails: their forces, their best spin, and their control in a run."""

from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.propulsion.rotor_sail import RotorSail
from keelsim.scenarios.operations.scenario import planner_of, set_up
from keelsim.scenarios.vessel.mean_loads import MeanLoads
from pytest import approx
from support import CASES, Bench, run, scenario

import keelsim
from validation.evidence import CLOSED_FORM, PUBLISHED, SIBLING, WORKED, reference, validates

COASTER = (CASES / "rotor-coaster.yaml").read_text("utf-8")
BEAM_WIND = {"voyage.legs.head wind": None, "voyage.legs.fairway": None}


def rotor(**settings):
    size = {"x": 40, "y": 3, "height": 30, "diameter": 5, "shear": 0, "air_density": 1.2}
    return Bench(RotorSail(**size | settings, steady=True))


def planned(changes):
    return planner_of(scenario(COASTER).with_changes(changes)).plan().steps


@validates("rotor_sail", PUBLISHED, "Tillig and Ringsberg's fit, 2020, from secondary copies")
def test_the_published_fit_gives_its_check_values():
    found = rotor(coefficients="fit", motor_power=1e5)(order=3, wind_east=-10)
    push = 0.6 * 10**2 * 150
    air = (found["demand"] - 500) * 0.9 - 1e4 * found["speed"] / (47 / 2.5)
    ours = [found["force_x"] / push, -found["force_y"] / push, air / (push * 10)]
    assert ours == reference(
        "C_L, C_D and C_P at a spin ratio of 3", [9.517, 2.634, 0.297], rel=2e-3
    )


@validates("rotor_sail", CLOSED_FORM, "Lift across and drag along the apparent wind")
def test_its_loads_follow_the_apparent_wind_at_its_own_height():
    found = rotor(shear=1 / 9, foot_height=15)(order=3, wind_east=-8, motion__surge=6)
    across = 8 * 3 ** (1 / 9)
    angle, push = np.arctan2(across, 6), 0.6 * (across**2 + 36) * 150
    x = push * (7.2 * np.sin(angle) - 3.27 * np.cos(angle))
    y = -push * (7.2 * np.cos(angle) + 3.27 * np.sin(angle))
    ours = [found[name] for name in ("force_x", "force_y")]
    assert ours == reference("Thrust and side force", [x, y], "N", rel=1e-4)
    assert found["moment_z"] == approx(40 * y - 3 * x, rel=1e-4)


def test_it_keeps_its_limits_and_never_spins_for_less_thrust():
    bench = rotor()

    @settings(max_examples=150)
    @given(st.floats(0.5, 40), st.floats(-pi, pi), st.floats(0, 4))
    def check(wind, angle, order):
        air = {"wind_north": -wind * np.cos(angle), "wind_east": -wind * np.sin(angle)}
        found, stopped = bench(order=order, **air), bench(order=0, **air)
        mirrored = bench(order=-order, **air | {"wind_east": -air["wind_east"]})
        assert abs(found["speed"]) <= 47 / 2.5 * 1.0001
        assert np.hypot(found["force_x"], found["force_y"]) <= 300e3 * 1.001
        assert 0 < found["demand"] <= 115.5e3 * (1 / 0.9 + 0.0051)
        assert found["force_x"] >= stopped["force_x"] - 0.05 * 0.6 * wind**2 * 150
        assert wind < 30 or not found["speed"]
        assert mirrored["force_x"] == approx(found["force_x"], abs=1e-3)

    check()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lift_curve": {1: 2, 3: 8}}, "must begin at a spin ratio of 0"),
        ({"spin_ratio": 5}, "beyond its curves"),
    ],
)
def test_curves_that_do_not_cover_its_spin_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        rotor(**keys)


def test_a_plan_spins_them_only_where_that_pays_and_is_allowed():
    beam, head, fairway = (step.sailing for step in planned({}))
    assert all(sail.order > 2 and sail.force_y < 0 for sail in beam.sails.values())
    assert beam.leeway < 0
    assert beam.thrust_saved > 0
    assert not any(x.speed for sailing in (head, fairway) for x in sailing.sails.values())
    apparent = 12 * 1.4 ** (1 / 9) + 11 * 1852 / 3600
    assert head.sails["fore"].force_x == approx(-0.6375 * 0.6125 * apparent**2 * 54, rel=2e-3)


@pytest.mark.long
@validates("rotor_sail", WORKED, "Whole plans at each spin ratio from 0 to 4, in steps of 0.25")
@pytest.mark.parametrize("wind", ["40 deg", "90 deg", "150 deg"])
def test_no_fixed_spin_ratio_burns_less_than_the_plans(wind):
    def fuel(changes):
        steps = planned(BEAM_WIND | {"weather.wind.from": wind} | changes)
        return 3600 * steps[0].operation.total("fuel_rate")

    least = min(fuel({"ship.rotor_sails.*.spin_ratio": x}) for x in np.arange(17) / 4)
    assert fuel({}) == reference("Fuel at the best spin", least, "kg/h", rel=3e-3)


def test_they_are_eased_where_a_fixed_propeller_would_turn_too_slowly():
    light = BEAM_WIND | {
        "weather.wind": {"speed": "16 m/s", "from": "110 deg", "gusts": "none"},
        "voyage.legs.beam wind.speed": "10 kn",
        "ship.drivetrains.screw.controllable_pitch": None,
        "ship.drivetrains.screw.pitch_ratio": 0.9,
        "ship.drivetrains.screw.slipping_clutch": False,
        "ship.engines.me.min_speed": "55 %",
    }
    planner = planner_of(scenario(COASTER).with_changes(light))
    (step,) = planner.plan().steps
    assert step.operation.feasible
    assert step.sailing.thrust_saved > 0
    assert not planner.best(step.case._replace(sail_share=1.0)).feasible


@pytest.mark.compiled
@validates("rotor_sail", SIBLING, "The voyage's steady plan")
def test_a_run_follows_the_plan_and_stops_them_in_strong_wind():
    result, steps = run(COASTER), planned({})
    voyage, settled = result.summary["voyage"], np.searchsorted(result.time, 4000)
    steady = [1 + leg["steady_fuel_error"] for leg in voyage["legs"].values()]
    assert steady == reference("Fuel over the plan's, on steady legs", [1, 1, 1], rel=3e-3)
    sail = steps[0].sailing.sails["fore"]
    assert result["fore.thrust"][settled] == approx(sail.force_x, rel=1e-3)
    assert result["fore.power"][settled] == approx(sail.demand, rel=1e-3)
    assert result["rudder.angle"][settled] == approx(steps[0].sailing.rudder_angle, abs=1e-4)
    assert result.summary["energy_residual"] < 1e-5
    assert voyage["units"]["fore"]["sail_energy_j"] == approx(
        np.trapezoid(result["fore.power"], result.time), rel=0.01
    )
    squall = [
        {"at": "10 min", "set": {"wind.speed": "21 m/s"}},
        {"at": "30 min", "set": {"wind.speed": "12 m/s"}},
    ]
    result = run(COASTER, {"events": squall, "ship.rotor_sails.*.stop_wind": "20 m/s"})
    before, during, after = np.interp([500, 1700, 3500], result.time, result["fore.speed"])
    assert (during, after) == (approx(0, abs=1e-3), approx(before, rel=0.01))
    assert result["fore.power"].max() <= 770 * 54 * (1 / 0.9 + 0.0051)


def test_on_station_their_drag_joins_the_winds_load():
    def load(changes):
        ship = keelsim.load("supply-dp").with_changes(changes)
        setup = set_up(ship)[0]
        return MeanLoads(setup.builder(), setup.vessel.keys)(20, 0, 8, 0, (pi / 2,) * 3)

    keys = {
        "bus": "main",
        "x": "-20 m",
        "height": "18 m",
        "diameter": "3 m",
        "shear": 0,
        "spin_ratio": 3,
    }
    drag = 0.6375 * 0.6125 * 20**2 * 54
    added = load({"ship.rotor_sails.rotor": keys}) - load({})
    assert added == approx([0, -drag, 20 * drag], rel=1e-3, abs=1)
