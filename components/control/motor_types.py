"""The kinds of motor that a drive can have."""

from typing import Any, NamedTuple

from ..electric.induction_motor import InductionMotor
from ..electric.machine_data import MachineRating
from ..electric.magnet_motor import MagnetMotor, MappedMagnetMotor
from ..electric.mapped_motor import MappedMotor, MotorMap
from .current_control import CurrentControl
from .magnet_control import MagnetControl
from .vector_control import VectorControl


class MotorType(NamedTuple):
    """Its three components, which all take the dq motor's settings."""

    motor: type[MachineRating]
    control: type[CurrentControl]
    mapped: type[MotorMap]

    def data_of(self, machine: MachineRating) -> dict[str, Any]:
        """Return the settings that were given to one of them, and that all of them take."""
        return {k: machine.values[k] for k in self.motor.settings() if k in machine.given}


MOTOR_TYPES = {
    "induction": MotorType(InductionMotor, VectorControl, MappedMotor),
    "permanent_magnet": MotorType(MagnetMotor, MagnetControl, MappedMagnetMotor),
}


def type_of(machine: MachineRating) -> MotorType:
    return next(kind for kind in MOTOR_TYPES.values() if isinstance(machine, tuple(kind)))
