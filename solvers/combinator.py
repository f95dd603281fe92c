"""One thruster's own problem: the speed and pitch that give each thrust for the least power."""

from dataclasses import dataclass

import numpy as np

from ..components.contract import InputError
from ..components.propulsion.propeller import Propeller
from .model import Array

_LEVELS = 16


@dataclass
class Envelope:
    """What the drive and the hub allow, at the propeller. Equal pitches mean a fixed pitch."""

    min_speed: float
    max_speed: float
    max_torque: float
    min_pitch: float
    max_pitch: float


def combinator(propeller: Propeller, limits: Envelope) -> Array:
    """Rows of (thrust, speed, pitch ratio, power) at bollard, from most astern to most ahead."""
    if limits.min_pitch == limits.max_pitch:
        rows = [_fixed_pitch(propeller, limits, way) for way in (-1, 0, 1)]
        return np.array(rows)
    pitches = np.linspace(limits.min_pitch, limits.max_pitch, 200)
    thrusts, torques = np.array([propeller.loads(1.0, pitch) for pitch in pitches]).T
    fastest = np.minimum(limits.max_speed, np.sqrt(limits.max_torque / np.maximum(torques, 1e-9)))
    reach = (thrusts * fastest**2)[fastest >= limits.min_speed]
    if not len(reach) or reach.max() <= 0:
        raise InputError(
            "the drive cannot give thrust at min_speed",
            "keep min_speed at or below `speed`, and check the motor's power",
        )
    shares = np.linspace(0, 1, _LEVELS + 1)[1:] ** 2 * 0.999
    astern = reach.min() * shares[::-1] if limits.min_pitch < 0 else []
    speeds = np.linspace(limits.min_speed, limits.max_speed, 4000)
    rows = []
    for thrust in [*astern, 0.0, *(reach.max() * shares)]:
        wanted = thrust / speeds**2
        pitch = np.interp(wanted, thrusts, pitches)
        torque = np.interp(pitch, pitches, torques) * speeds**2
        legal = (wanted >= thrusts[0] - 1e-9) & (wanted <= thrusts[-1])
        legal &= torque <= limits.max_torque * 1.001
        best = np.argmin(np.where(legal, torque * speeds, np.inf))
        rows.append([thrust, speeds[best], pitch[best], torque[best] * speeds[best]])
    return np.array(rows)


def _fixed_pitch(propeller: Propeller, limits: Envelope, way: int) -> list[float]:
    _, torque = propeller.loads(way or 1.0, limits.max_pitch)
    speed = way * min(limits.max_speed, np.sqrt(limits.max_torque / abs(torque)))
    thrust, torque = propeller.loads(speed, limits.max_pitch)
    return [thrust, speed, limits.max_pitch, torque * speed]
