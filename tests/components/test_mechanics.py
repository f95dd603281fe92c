"""Servos, clutches, gears, moorings and mounts, against the solutions of their equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.propulsion.jet_interaction import JetInteraction
from keelsim.components.propulsion.thruster_mount import ThrusterMount
from support import Bench, run

from validation.evidence import CLOSED_FORM, CONSERVATION, WORKED, reference, validates

BLOCK = """
components:
  hull:
    type: hull
    mass_matrix: &mass [[1e6, 0, 0], [0, 2e6, 0], [0, 0, 1e9]]
    damping_matrix: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
"""


@validates("pitch_actuator, azimuth_actuator", CLOSED_FORM, "The integral of 1 over the rate")
@pytest.mark.parametrize(
    ("kind", "unit", "start", "demand", "travel"),
    [("pitch", "", -0.2, 1.0, 1.2), ("azimuth", "rad", 2.5, 3.7 - 2 * np.pi, 1.2)],
)
def test_a_servo_takes_the_time_that_its_rate_allows(kind, unit, start, demand, travel):
    state = {"pitch": "pitch_ratio", "azimuth": "azimuth"}[kind]
    text = f"""
    duration: 16 s
    components: {{it: {{type: {kind}_actuator, max_rate: 0.1 {unit or 1}/s, time_constant: 2 s}}}}
    inputs: {{it.demand: {demand} {unit}}}
    initial: {{it.{state}: {start} {unit}}}
    """
    result = run(text, solver="interpreted")
    root = (1 + ((start + travel - result[f"it.{state}"]) / 0.2) ** 4) ** 0.25
    to_go = 2 * (root + np.log((root - 1) / (root + 1)) / 4 - np.arctan(root) / 2)
    assert to_go[0] - to_go == reference("Time to each position", result.time, "s", abs=1e-3)


@validates("clutch, shaft", CONSERVATION, "Angular momentum, as in an inelastic collision")
def test_a_clutch_joins_two_shafts_and_loses_what_a_collision_does():
    text = """
    duration: 10 s
    components:
      engine: {type: shaft, inertia: 30 kg m^2}
      screw: {type: shaft, inertia: 280 kg m^2}
      clutch: {type: clutch, capacity: 400 Nm, rated_speed: 100 rad/s, ratio: 2}
    connect:
      - engine.speed -> clutch.speed
      - screw.speed -> clutch.output_speed
      - clutch.torque -> engine.load_torque
      - clutch.output_torque -> screw.drive_torque
    initial: {engine.speed: 100 rad/s}
    """
    result = run(text, solver="interpreted")
    speeds = [result["engine.speed"][-1], result["screw.speed"][-1]]
    assert speeds == reference("Speeds once joined", [30, 15], "rad/s", rel=1e-6)
    lost = result.summary["energy_j"]["lost"]["clutches"]
    assert lost == reference("Heat of slipping", 30 * 70 / 100 * 100**2 / 2, "J", rel=1e-5)


@validates("gearbox, shaft_bearings", CLOSED_FORM, "Riccati's equation of a run-down")
@pytest.mark.parametrize("kind", ["gearbox", "shaft_bearings"])
def test_an_unloaded_transmission_runs_down_by_its_losses(kind):
    """With loss torques a + b n + c n² and 4 a c > b², the speed follows a tangent."""
    a, b, c = 0.3, 0.2, 0.5
    text = f"""
    duration: 120 s
    components:
      shaft: {{type: shaft, inertia: 100 kg m^2}}
      it: {{type: {kind}, rated_power: 250 kW, rated_speed: 100 rad/s, efficiency: 0.96,
           constant_share: {a}, speed_share: {b}, churning_share: {c}}}
    connect: [shaft.speed -> it.speed, it.torque -> shaft.load_torque]
    initial: {{shaft.speed: 100 rad/s}}
    """
    result, root = run(text, solver="interpreted"), np.sqrt(4 * a * c - b * b)
    angle = np.arctan((2 * c + b) / root) - root / 2 * result.time / 100
    expected = 100 * (root * np.tan(angle) - b) / (2 * c)
    assert result["shaft.speed"] == reference("Speed with no load", expected, "rad/s", rel=1e-3)


@validates("mooring", CLOSED_FORM, "A critically damped mass")
def test_the_mooring_brings_a_drifting_ship_back_without_overshoot():
    text = """  lines: {type: mooring, mass_matrix: *mass, time_constant: 10 s}
duration: 120 s
connect: [hull.motion -> lines.motion]
inputs: {lines.moored: true}
initial: {hull.sway: 0.05 m/s}
"""
    result = run(BLOCK + text, solver="interpreted")
    expected = 0.05 * result.time * np.exp(-result.time / 20)
    assert result["hull.east"] == reference("Drift while it is stopped", expected, "m", abs=1e-4)


@validates("table_resistance, sailing_resistance", CLOSED_FORM, "Coasting against quadratic drag")
def test_a_ship_coasts_down_along_a_table_of_power():
    text = """  table: {type: table_resistance, power_curve: {2 m/s: 16 kW, 8 m/s: 1024 kW}}
  resistance: {type: sailing_resistance}
duration: 100 s
connect:
  - hull.motion -> resistance.motion
  - resistance.water_speed -> table.speed
  - table.force -> resistance.calm
inputs: {resistance.margin: 25 %}
initial: {hull.surge: 8 m/s}
"""
    result = run(BLOCK + text, solver="interpreted")
    expected = 8 / (1 + 1.25 * 2000 * 8 * result.time / 1e6)
    assert result["hull.surge"] == reference("Speed with no thrust", expected, "m/s", rel=1e-4)


@validates("position_sensor", CLOSED_FORM, "The integral of its spectrum")
def test_the_sensor_scatters_as_told_about_the_turned_wave_motion():
    text = """
    duration: 1 h
    components: {it: {type: position_sensor}}
    inputs: {it.hull_north: 5 m, it.hull_east: 0, it.hull_heading: 90 deg, it.wave_sway: 2 m,
             it.noise: 0.5 m}
    """
    result = run(text, solver="interpreted")
    read = np.array([result["it.north"], result["it.east"]])
    assert read.mean(axis=1) == pytest.approx([3, 0], abs=0.01)
    assert read.std(axis=1) == reference("Standard deviation over 1 h", [0.5, 0.5], "m", rel=0.05)


MOUNT = Bench(ThrusterMount(x=-30, y=7))


@validates("thruster_mount", CONSERVATION, "Thrust times inflow")
@given(st.floats(-3, 3), st.floats(-3, 3), st.floats(-0.1, 0.1), st.floats(-7, 7))
def test_a_mounts_force_and_moment_do_the_propellers_work(u, v, r, azimuth):
    out = MOUNT(
        thrust=1e5, azimuth=azimuth, motion__water_surge=u, motion__water_sway=v, motion__yaw_rate=r
    )
    work = out["motion.force_x"] * u + out["motion.force_y"] * v + out["motion.moment_z"] * r
    assert work == reference("Power into the hull", 1e5 * out["inflow"], "W", abs=1e-6)


@validates("jet_interaction", WORKED, "NumPy's periodic interpolation")
def test_an_interaction_curve_goes_round_any_number_of_turns():
    directions, shares = np.radians([-40, 90, 120, 200]), [0.9, 1, 0.6, 0.8]
    bench = Bench(JetInteraction(interaction=dict(zip(directions, shares, strict=True))))
    angles = np.linspace(-15, 15, 101)
    expected = np.interp(angles, directions, shares, period=2 * np.pi)
    assert [bench(azimuth=a)["kept"] for a in angles] == reference("Share of thrust kept", expected)
