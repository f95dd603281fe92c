"""What a sea trial's shaft power and speed say of the propellers' thrust and wake."""

from math import pi
from typing import NamedTuple

import numpy as np

from ....components.contract import InputError
from ...vessel.steady.machinery import Train

_WAKES = -0.2, 0.7
"""No hull has a wake fraction beyond these."""
_POINTS = 400


class Working(NamedTuple):
    thrust: float
    inflow: float


def working_point(
    train: Train, power: float, shaft_speed: float | None, inflow: float, water_speed: float
) -> Working:
    """Return where a propeller takes this power. `inflow` is what its own wake would give.

    With a fixed pitch, a shaft speed tells the inflow instead, by the torque identity. A
    controllable pitch with no shaft speed is taken to turn at its top speed.
    """
    (_, most), speed = train.pitches, shaft_speed or train.top_speeds[0]
    steps = np.linspace(0, 1, _POINTS)
    if train.controllable:
        speeds, pitches, inflows = speed + 0 * steps, most * steps, inflow + 0 * steps
    elif shaft_speed:
        wakes = _WAKES[0] + (_WAKES[1] - _WAKES[0]) * steps
        speeds, pitches, inflows = speed + 0 * steps, most + 0 * steps, water_speed * (1 - wakes)
    else:
        speeds, pitches, inflows = 1.5 * speed * steps, most + 0 * steps, inflow + 0 * steps
    thrusts, torques = train.propeller.loads(speeds, pitches, inflows)
    powers = np.maximum.accumulate(np.where(thrusts > 0, torques * speeds, 0))
    reached = powers[powers > 0]
    if not (len(reached) and reached[0] <= power <= reached[-1]):
        at = f" at {speed * 30 / pi:.4g} rpm" * bool(shaft_speed or train.controllable)
        takes = f"{reached[0] / 1e3:,.0f} to {reached[-1] / 1e3:,.0f} kW" if len(reached) else ""
        raise InputError(
            f"gives {train.name} {power / 1e3:,.0f} kW, but{at} it "
            + (f"can take only {takes}" if takes else "gives no thrust at this speed"),
            "check the trial, and the propeller's diameter and pitch",
        )
    return Working(*(float(np.interp(power, powers, x)) for x in (thrusts, inflows)))
