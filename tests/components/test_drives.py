import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.electric.induction_motor import InductionMotor
from pytest import approx
from support import run

from validation.evidence import (
    CLOSED_FORM,
    PUBLISHED,
    SIBLING,
    WORKED,
    reference,
    validates,
)

NAMEPLATE = (
    "rated_power: 2 MW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 1190 rpm, "
    "power_factor: 0.86"
)
ON_THE_LINE = f"""
duration: 1 s
start: balance
components:
  supply: {{type: ac_supply, line_voltage: 690 V, frequency: 60 Hz}}
  motor: {{type: induction_motor, {NAMEPLATE}}}
connect: [supply.terminals -> motor.terminals]
inputs: {{motor.speed: 1190 rpm}}
"""
PLANT = """
duration: 30 s
record: {interval: 0.02 s}
ship:
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets: {dg: {bus: main, engine_power: 20 MW}}
components:
  converter:
    {type: frequency_converter, rated_power: 2070 kW, rated_voltage: 690 V, rated_current: 2020 A}
  speed: {type: speed_control, rated_power: 2 MW, rated_speed: 1190 rpm, inertia: 180 kg m^2}
  shaft: {type: shaft, inertia: 180 kg m^2, rated_speed: 1190 rpm}
"""
WIRES = """
inputs: {speed.speed_demand: 600 rpm, shaft.load_torque: 8 kNm}
connect:
  - main.feeders -> converter.bus
  - converter.available -> speed.available
  - motor.torque -> shaft.drive_torque
  - shaft.speed -> motor.speed
  - shaft.speed -> speed.speed
"""
DQ_DRIVE = f"""{PLANT}  motor: {{type: induction_motor, {NAMEPLATE}}}
  vector: {{type: vector_control, {NAMEPLATE}}}
{WIRES}
  - converter.terminals -> motor.terminals
  - converter.control -> vector.inverter
  - shaft.speed -> vector.speed
  - speed.torque_demand -> vector.torque_demand
  - vector.granted_torque -> speed.granted_torque
"""
MAPPED_DRIVE = f"""{PLANT}  motor: {{type: mapped_motor, {NAMEPLATE}}}
{WIRES}
  - converter.feeder -> motor.feeder
  - speed.torque_demand -> motor.torque_demand
  - motor.granted_torque -> speed.granted_torque
"""


def test_a_nameplate_alone_gives_a_circuit_with_its_rated_point():
    result = run(ON_THE_LINE)
    assert result["motor.torque"][-1] * 1190 * np.pi / 30 == approx(2e6, rel=1e-6)
    apparent = np.sqrt(3) * 690 * result["motor.current"][-1]
    assert result["motor.power"][-1] / apparent == approx(0.86, rel=1e-6)
    assert "nameplate" in result.summary["approximations"][0]


@given(st.floats(3, 7), st.floats(0.004, 0.05), st.floats(0.7, 0.93), st.sampled_from([2, 4, 6, 8]))
def test_any_nameplate_is_reproduced_by_the_phasor_circuit(decade, slip, power_factor, poles):
    synchronous = 4 * np.pi * 50 / poles
    motor = InductionMotor(
        rated_power=10**decade, rated_voltage=400, rated_frequency=50, power_factor=power_factor,
        rated_speed=synchronous * (1 - slip), iron_loss=0, friction_loss=0, stray_loss=0,
    )  # fmt: skip
    rotor = motor.rotor_resistance / slip + 1j * motor.rotor_leakage_reactance
    gap = 1 / (1 / rotor + 1 / (1j * motor.magnetising_reactance))
    current = (
        400 / np.sqrt(3) / (motor.stator_resistance + 1j * motor.stator_leakage_reactance + gap)
    )
    assert motor.poles == poles
    assert 3 * abs(current) ** 2 * gap.real * (1 - slip) == approx(10**decade)
    assert np.cos(np.angle(current)) == approx(power_factor)


@validates("induction_motor, ac_supply", WORKED, "The phasor circuit of Krause's 2250 hp machine")
@pytest.mark.parametrize(
    ("speed", "torque", "current"),
    [(1786, 9173.52, 469.56), (1711.82, 28417.3, 2029.68), (0, 2932.98, 2944.4)],
)
def test_krauses_machine_in_steady_state(speed, torque, current):
    held = {"components.shaft": None, "connect": ["supply.terminals -> motor.terminals"]}
    result = run(
        "motor-start.yaml", held | {"inputs": {"motor.speed": f"{speed} rpm"}, "start": "balance"}
    )
    assert result["motor.torque"] == reference("Torque at three speeds", torque, "N m", rel=1e-4)
    assert result["motor.current"] == reference("Current at three speeds", current, "A", rel=1e-4)


@validates("speed_control, vector_control", CLOSED_FORM, "Two poles at the bandwidth")
@pytest.mark.compiled
def test_vector_control_holds_flux_and_the_load_step_has_its_closed_form():
    result = run(DQ_DRIVE, {"events": "[{at: 5 s, set: {shaft.load_torque: 12 kNm}}]"})
    after = np.maximum(result.time - 5, 0)
    dip = 4000 / 180 * after * np.exp(-2 * after)
    slower = 20 * np.pi - result["shaft.speed"]
    assert slower == reference(
        "Dip in speed after a step in load", dip, "rad/s", abs=0.02 * dip.max()
    )
    assert result["motor.flux_d"] == approx(result["vector.flux"][0], rel=2e-3)
    assert np.abs(result["motor.flux_q"]).max() < 2e-3 * result["motor.flux_d"][0]
    assert result.summary["energy_residual"] < 1e-5


@pytest.mark.compiled
def test_the_field_weakens_above_rated_speed_and_the_limits_hold():
    changes = {
        "events": "[{at: 1 s, set: {speed.speed_demand: 2000 rpm}}]",
        "components.speed.ramp_time": "0.5 s",
        "components.speed.torque_limit": 3,
    }
    result = run(DQ_DRIVE, changes)
    assert result["shaft.speed"].to("rpm")[-1] == approx(2000, rel=1e-3)
    assert result["motor.flux_d"][-1] < 0.62 * result["motor.flux_d"][0]
    assert result["motor.current"].max() == approx(1.2 * 2020, rel=5e-3)


@pytest.mark.compiled
def test_braking_goes_to_the_resistor_and_never_to_the_bus():
    changes = {
        "events": "[{at: 1 s, set: {speed.speed_demand: -600 rpm}}]",
        "inputs.shaft.load_torque": 0,
    }
    result = run(DQ_DRIVE, changes)
    assert result["motor.power"].min() < -50e3
    assert result["converter.power"].min() >= 0
    assert 1.1 < 1 - result["converter.link_sag"].min() < 1.15
    assert result["shaft.speed"].to("rpm")[-1] == approx(-600, rel=1e-3)
    assert result.summary["energy_residual"] < 1e-4


@validates("mapped_motor, stiff_inverter", SIBLING, "The dq drive")
@pytest.mark.compiled
@pytest.mark.parametrize(
    ("speed", "torque"), [(1190, 16), (650, 5), (230, 1), (-830, -9), (1750, 7)]
)
def test_the_map_gives_the_dq_models_steady_state(speed, torque):
    point = {
        "inputs.speed.speed_demand": f"{speed} rpm",
        "inputs.shaft.load_torque": f"{torque} kNm",
    }
    dq, mapped = (run(drive, point | {"duration": "1 s"}) for drive in (DQ_DRIVE, MAPPED_DRIVE))
    assert mapped["converter.power"][-1] == reference(
        "Power at five points", dq["converter.power"][-1], "W", rel=2e-3
    )
    assert mapped["motor.loss"][-1] == reference(
        "The motor's loss there", dq["motor.loss"][-1], "W", rel=0.03
    )


@pytest.mark.compiled
def test_the_converter_has_its_rated_efficiency():
    point = {"inputs.speed.speed_demand": "1190 rpm", "inputs.shaft.load_torque": "16.05 kNm"}
    result = run(DQ_DRIVE, point | {"duration": "1 s"})
    assert result["motor.power"][-1] / result["converter.power"][-1] == approx(0.967, abs=1e-3)


@validates(
    "generator, frequency_converter, induction_motor, mapped_motor, stiff_inverter",
    PUBLISHED,
    "The design example of the MAN 32/40 project guide, 2016",
    inputs="Default losses; the motor's are assumed",
)
@pytest.mark.compiled
@pytest.mark.parametrize("drive", [DQ_DRIVE, MAPPED_DRIVE], ids=["dq", "map"])
def test_from_the_engines_flange_to_the_motors_shaft_9_percent_are_lost(drive):
    point = {"inputs.speed.speed_demand": "1190 rpm", "inputs.shaft.load_torque": "16.05 kNm"}
    result = run(drive, point | {"ship.gensets.dg.engine_power": "2400 kW", "duration": "1 s"})
    efficiency = 16050 * result["shaft.speed"][-1] / result["dg.engine_power"][-1]
    assert efficiency == reference("Efficiency from engine to motor shaft", 0.91, rel=0.01)
