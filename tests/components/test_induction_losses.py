"""A shaft machine with an induction machine's losses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.electric.induction_motor import InductionMotor
from keelsim.components.electric.machine_losses import USUAL_MACHINE
from keelsim.components.electric.shaft_machine import (
    ShaftMachine,
    air_gap_torque,
    bus_power,
    shaft_torque,
)
from pytest import approx
from support import run

from validation.evidence import SIBLING, reference, validates


def machine(**keys):
    return ShaftMachine(rated_power=1.0, rated_speed=1.0, losses="induction", **keys).numbers()


def loss(v, power, speed=1.0):
    return shaft_torque(v, air_gap_torque(v, power, speed), speed) * speed - power


@validates("shaft_machine", SIBLING, "`induction_motor` on a stiff supply")
@pytest.mark.parametrize(("rpm", "near"), [(594.75, 0.01), (598.5, 0.04), (604, 0.04)])
def test_its_losses_are_those_of_the_dq_model_on_the_line(rpm, near):
    """On the line the flux is 3 % higher at light load, and as a generator, than at its rating."""
    units = {"rated_power": " W", "rated_voltage": " V", "rated_frequency": " Hz"}
    keys = ", ".join(
        f"{key}: {x}{units.get(key, ' ohm' * key.endswith('tance'))}"
        for key, x in USUAL_MACHINE.items()
    )
    result = run(f"""
duration: 1 s
start: balance
components:
  supply: {{type: ac_supply, line_voltage: 3300 V, frequency: 50 Hz}}
  motor: {{type: induction_motor, {keys}}}
connect: [supply.terminals -> motor.terminals]
inputs: {{motor.speed: {rpm} rpm}}
""")
    drawn, lost = (float(result[f"motor.{name}"][-1]) for name in ("power", "loss"))
    ours = 1587e3 * loss(machine(), -drawn / 1587e3, rpm / 600)
    assert ours == reference("An induction machine's loss", lost, "W", rel=near)


@given(st.floats(-1.1, 1.1), st.floats(0.1, 1.1), st.floats(0.8, 0.99))
def test_it_always_loses_and_its_power_and_torque_are_inverses(torque, speed, efficiency):
    v = machine(converter=True, rated_efficiency=efficiency)
    power = bus_power(v, torque, speed)
    assert shaft_torque(v, torque, speed) * speed > power
    if torque < 0 or speed > 0.3:
        assert air_gap_torque(v, power, speed) == approx(torque, abs=1e-9)


def test_a_rated_efficiency_is_met_and_the_copper_loss_stays_at_low_speed():
    v = machine(rated_efficiency=0.93)
    assert shaft_torque(v, -1.0, 1.0) / bus_power(v, -1.0, 1.0) == approx(0.93)
    copper = InductionMotor(**USUAL_MACHINE).steady_losses(1587e3 / (20 * np.pi), 0.0)[0]
    assert shaft_torque(machine(), -1.0, 0.0) == -1
    assert bus_power(machine(), -1.0, 0.0) == approx(-copper / 1587e3)


@pytest.mark.parametrize(
    "keys", [{"losses": "induction", "efficiency": {0.5: 0.9, 1: 0.9}}, {"rated_efficiency": 0.9}]
)
def test_the_other_kinds_efficiency_is_refused(keys):
    with pytest.raises(InputError, match="has no effect with `losses"):
        ShaftMachine(rated_power=1.0, rated_speed=1.0, **keys)
