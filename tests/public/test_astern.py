"""Ships with a fixed pitch go astern, and keep clear of a barred speed range."""

from functools import cache

import numpy as np
import pytest
from keelsim.scenarios.operations.scenario import set_up
from pytest import approx
from scipy.integrate import quad
from support import CASES, run, scenario

import keelsim
from validation.evidence import CLOSED_FORM, reference, validates

KNOT, RPM = 1852 / 3600, np.pi / 30
BARRED = {"ship.drivetrains.screw.barred_speeds": "[38 rpm, 46 rpm]"}
MOTOR = {
    "ship.engines": None,
    "ship.shaft_machines.m": "{drivetrain: screw, bus: main, power: 1800 kW, converter: true}",
    "ship.gensets.dg.engine_power": "2600 kW",
}
PTO = {
    "ship.shaft_machines.sg": "{drivetrain: screw, bus: main, power: 250 kW, converter: true}",
    "ship.gensets.dg.sfoc": "260 g/kWh",
}


def crash_stop(ship, knots, minutes):
    return f"""
    ship: ships/{ship}.yaml
    duration: {minutes} min
    record: {{interval: 1 s}}
    voyage: {{legs: {{sea: {{duration: {minutes} min, speed: {knots} kn}}}}}}
    events: [{{at: 1 min, set: {{voyage.crash_stop: true}}}}]
    """


def times(result, component, message):
    return [x.time for x in result.events if (x.component, x.message) == (component, message)]


@cache
def vlcc_stop():
    return run(crash_stop("vlcc", 15.5, 30), BARRED)


def test_a_two_stroke_stops_a_vlcc_through_a_real_reversal():
    result = vlcc_stop()
    (reversed_at,), time = times(result, "screw_reversing", "reverses"), np.asarray(result.time)
    speed, fuel = np.asarray(result["screw.propeller_speed"]), np.asarray(result["me.fuel_rate"])
    assert 8 < result.summary["crash_stop"]["track_reach_m"] / 320 < 20
    assert result.summary["energy_residual"] < 1e-3
    assert not result.summary["went_wrong"]
    assert 0 < speed[time < reversed_at][-1] < 0.45 * 78 * RPM
    assert fuel[(time > 62) & (time < reversed_at)].max() < 1e-6 * fuel[0]
    assert speed.min() < -0.7 * 78 * RPM
    assert abs(speed[-1]) < 0.01
    assert result["screw.starting_air"].min() < 30e5 * 3 ** (-1 / 12)
    assert 0 < result["screw.barred_time"][-1] < 60


@validates("reversing", CLOSED_FORM, "The hull's momentum, under the propeller's own curves")
def test_a_stop_at_steady_revolutions_takes_the_time_of_newtons_law():
    """Once the shaft has settled astern, ∫ m dV / (R − (1 − t) T) is the time that is left."""
    text = crash_stop("vlcc", 15.5, 45)
    changes = BARRED | {"ship.drivetrains.screw.control.astern_speed": "70 %"}
    changes["ship.drivetrains.screw.propeller_walk"] = 0  # So that it runs straight.
    result, setup = run(text, changes), set_up(scenario(text).with_changes(changes))[0]
    parts = setup.system.components
    wake, deduction = parts["screw_mount"].under_way
    speeds, resistance = (
        np.asarray(result[k])[600:] for k in ("hull.water_speed", "resistance.total")
    )
    moving = speeds > 0.02

    def braking(speed):
        thrust, _ = parts["screw_propeller"].loads(-0.7 * 78 * RPM, 0.721, (1 - wake) * speed)
        return (
            np.interp(speed, speeds[moving][::-1], resistance[moving][::-1])
            - (1 - deduction) * thrust
        )

    mass = parts["hull"].mass_matrix[0, 0]
    left = quad(lambda speed: mass / braking(speed), 0, speeds[0], limit=200)[0]
    found = result.summary["crash_stop"]["time_s"] + 60 - 600
    assert found == reference("Time to stop, at 70 % speed astern", left, "s", rel=2e-3)


@validates("starting_air", CLOSED_FORM, "Twelve starts from 30 to 10 bar")
def test_the_receivers_hold_twelve_starts_and_then_refuse():
    opened = [f"{{at: {k + 1} s, set: {{air.open: {str(k % 2 == 0).lower()}}}}}" for k in range(24)]
    result = run(f"""
    duration: 30 s
    components:
      air: {{type: starting_air, rated_power: 10 MW, rated_speed: 90 rpm, filling_time: 1e9 s}}
    inputs: {{air.speed: 5 rpm}}
    record: {{signals: [air.pressure, air.ready], interval: 0.5 s}}
    events: [{", ".join(opened)}]
    """)
    assert result["air.pressure"][-1] == reference("Pressure that is left", 10e5, "Pa", rel=1e-5)
    assert (result["air.ready"][44], result["air.ready"][-1]) == (1, 0)


@pytest.mark.parametrize("changes", [{}, MOTOR], ids=["gear", "motor"])
def test_a_reversing_gear_and_a_motor_stop_a_coaster_and_it_sails_on(changes):
    text = crash_stop("coaster", 12, 20)
    back = [{"at": f"{k} min", "set": {"voyage.crash_stop": k == 1}} for k in (1, 7)]
    result = run(text, changes | {"events": back})
    assert 3 < result.summary["crash_stop"]["track_reach_m"] / 85 < 10
    assert result.summary["energy_residual"] < 1e-3
    assert not result.summary["went_wrong"]
    assert len(times(result, "screw_reversing", "reverses")) == 2
    assert result["hull.water_speed"][-1] == approx(12 * KNOT, rel=0.03)
    if changes:
        assert result["m.power"].max() <= 0  # What it brakes goes to its resistor.


@pytest.mark.parametrize("rating", ["250 kW", "195 kW"])
def test_a_shaft_generator_hands_its_bus_over_before_the_shaft_reverses(rating):
    result = run(crash_stop("coaster", 11, 6), PTO | {"ship.shaft_machines.sg.power": rating})
    assert result["sg.power"][30] == approx(120e3, rel=0.01)
    (closed,), (opened,) = (
        times(result, "dg", "closes its breaker"),
        times(result, "sg", "opens its breaker"),
    )
    assert closed < opened < times(result, "screw_reversing", "reverses")[0]
    assert "crash_stop" in result.summary
    assert not result.summary["went_wrong"]


@pytest.mark.long
def test_electric_azimuths_reverse_and_keep_the_heading():
    result = run(crash_stop("csov", 12, 5), {"weather.wind": "{speed: 10 m/s, from: 60 deg}"})
    assert 2 < result.summary["crash_stop"]["track_reach_m"] / 80 < 8
    assert result["aft_p.speed"].min() < -0.5 * 210 * RPM
    assert np.abs(result["hull.heading"][:170]).max() < np.radians(10)
    assert result.summary["energy_residual"] < 1e-3


@pytest.mark.long
def test_azimuths_with_no_pitch_astern_turn_round_outward():
    hub = {
        **{f"ship.thrusters.aft_{side}.pitch_ratio": None for side in "ps"},
        **{f"ship.thrusters.aft_{side}.controllable_pitch.max_ratio": 1.1 for side in "ps"},
    }
    result = run(crash_stop("csov", 12, 5), hub)
    port, starboard = (np.asarray(result[f"aft_{side}.azimuth"]) for side in "ps")
    assert port == approx(-starboard, abs=0.01)
    assert abs(port[120]) == approx(np.pi, abs=0.05)
    assert 2 < result.summary["crash_stop"]["track_reach_m"] / 80 < 8


@pytest.mark.long
def test_a_lever_astern_gives_that_thrust_through_the_gear():
    result = run("""
    ship: ships/coaster.yaml
    duration: 60 s
    inputs: {screw.thrust_order: 30 kN}
    events: [{at: 5 s, set: {screw.thrust_order: -30 kN}}]
    """)
    assert result["screw.thrust"][-1] == approx(-30e3, rel=0.1)
    assert result["screw.propeller_speed"][-1] < 0 < result["me.speed"][-1]


def vlcc_plan(voyage):
    return keelsim.study({"ship": str(CASES / "ships/vlcc.yaml"), "voyage": voyage}, changes=BARRED)


def test_a_plan_keeps_clear_of_a_barred_range():
    with pytest.raises(
        keelsim.InputError,
        match=r"barred .*\n.*at 7\.\d+ kn or less, or at 10\.\d+ kn or more",
    ):
        vlcc_plan({"legs": {"a": {"distance": "90 nmi", "speed": "9 kn"}}})
    legs = {"a": {"distance": "45 nmi"}, "b": {"distance": "45 nmi", "course": "10 deg"}}
    plan = vlcc_plan({"legs": legs, "arrive_at": "10 h"}).figures
    assert not any(38 < step.propellers["screw"].speed_rpm < 46 for step in plan.steps)
    assert plan.duration_s <= 36001


@validates("barred_range", CLOSED_FORM, "The edge of the range, with its clearance")
def test_a_trim_does_not_carry_the_shaft_into_a_barred_range():
    result = run("""
    duration: 10 s
    components: {it: {type: barred_range, rated_speed: 100 rpm, speeds: [40 rpm, 50 rpm]}}
    inputs: {it.ordered: 0.38, it.wanted: 0.47, it.speed: 39 rpm}
    events: [{at: 5 s, set: {it.ordered: 0.52}}]
    record: {signals: [it.shift]}
    """)
    kept = 0.47 + np.asarray(result["it.shift"])[[0, -1]]
    assert kept == reference("Wanted speed over rated, on each side", [0.39, 0.51], "", rel=1e-9)


def test_the_powering_study_follows_the_propeller_law_up_to_the_load_diagram():
    found = keelsim.study("bulk-carrier", changes={"ship.loadings": None})
    trial, service = found.figures.curves
    top, slow = trial.points[-1], trial.points[2]
    assert top.engines["me"].power_w == approx(0.95 * 9800e3, rel=5e-3)
    assert 90 < top.propeller_rpm <= 94.5
    assert top.speed_m_s > service.points[-1].speed_m_s
    law = (slow.propeller_rpm / top.propeller_rpm) ** 3
    assert slow.propeller_power_w / top.propeller_power_w == approx(law, rel=0.1)
    assert [x.barred for x in trial.points] == [43.1 < x.propeller_rpm < 53.9 for x in trial.points]
    assert found.figures.light_running == approx(0.05, abs=0.005)
    assert found.plots.keys() == {"speed_power", "load_diagram"}
