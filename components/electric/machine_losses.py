"""A machine's steady losses at any speed and torque, from its dq model."""

from math import pi

import numpy as np

from ..contract.maths import Array
from .induction_motor import InductionMotor
from .magnet_motor import MagnetMotor

USUAL_MACHINE = {
    "rated_power": 1587e3,
    "rated_voltage": 3300.0,
    "rated_frequency": 50.0,
    "poles": 10,
    "stator_resistance": 0.05761,
    "stator_leakage_reactance": 0.79922,
    "magnetising_reactance": 12.57,
    "rotor_leakage_reactance": 0.59093,
    "rotor_resistance": 0.04889,
    "iron_loss": 0.007,
    "friction_loss": 0.004,
    "stray_loss": 0.005,
}
"""The circuit is from Geyer, Model Predictive Control of High Power Converters and Industrial
Drives. The last three are unconfirmed, and are those that any nameplate gets."""
_SYNCHRONOUS_SPEED = 2 * pi * 50 / 5
LOSS_SOURCES = {
    "induction": "an induction machine's losses, scaled from Geyer's circuit of 1,587 kW, with "
    "unconfirmed iron, friction and stray losses",
    "permanent_magnet": "a permanent-magnet machine's losses, with 1 % in its copper and an "
    "induction machine's iron, friction and stray losses (assumed)",
}
"""The kinds of machine, each with what its losses rest on."""


def loss_terms(kind: str, rated_efficiency: float | None = None) -> Array:
    """Return c₀, c₂, d₀, d₁ and d₂ of the usual machine of a kind, per unit.

        copper loss = c₀ + c₂ q²,    drag = n (d₀ + d₁ |n| + d₂ q²)

    q is the air-gap torque and n the speed. The dq model has exactly this form, so three of its
    steady states give the terms. A `rated_efficiency`, as a motor, scales them all alike.
    """
    rating = {name: USUAL_MACHINE[name] for name in ("rated_power", "rated_voltage")}
    motor = (
        InductionMotor(**USUAL_MACHINE)
        if kind == "induction"
        else MagnetMotor(**rating, rated_speed=_SYNCHRONOUS_SPEED)
    )
    torque = motor.rated_power / _SYNCHRONOUS_SPEED

    def per_unit(q: float, n: float) -> Array:
        losses = motor.steady_losses(q * torque, n * _SYNCHRONOUS_SPEED)
        return np.divide(losses, (motor.rated_power, n * torque))

    (c0, idle), loaded, (_, slower) = per_unit(0, 1), per_unit(1, 1), per_unit(0, 0.5)
    copper, drag = loaded
    terms = np.array([c0, copper - c0, 2 * slower - idle, 2 * (idle - slower), drag - idle])
    if rated_efficiency is None:
        return terms
    return np.asarray(terms * (1 - rated_efficiency) / (drag + rated_efficiency * copper))
