"""Sections of a ship that hold a component's own settings, less those that the ship supplies."""

# mypy: disable-error-code="misc"

from typing import Annotated

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.control.dp.controller import DpController
from ...components.control.least_fuel import LeastFuel
from ...components.control.motor_types import MOTOR_TYPES, MotorType
from ...components.control.speed_control import SpeedControl
from ...components.electric.frequency_converter import FrequencyConverter
from ...components.electric.power_quality import PowerQuality
from ...components.environment.added_resistance import AddedResistance
from ...components.environment.wave_load import WaveLoad
from ...components.environment.waves import Waves
from ...components.environment.wind import Wind
from ...components.environment.wind_load import Windage
from ...components.hull.hull import Hull
from ...components.propulsion.gearbox import Gearbox, ShaftBearings
from ...components.propulsion.propeller import Propeller
from ..reading.fields import one_of, section_of

RATINGS = "rated_power rated_speed rated_voltage rated_current"
_FROM_HULL_OR_RESISTANCE = " ".join([*AddedResistance.settings(), "wave_motion"])


class HullKeys(section_of(Hull, omit="loadings full_speed manoeuvres mmg")):
    pass


class WindageKeys(section_of(Windage, optional="ship_type frontal_area lateral_area length")):
    pass


class WaveLoadKeys(section_of(WaveLoad, omit=_FROM_HULL_OR_RESISTANCE)):
    pass


class WindKeys(section_of(Wind)):
    pass


class WavesKeys(section_of(Waves)):
    pass


class PropellerKeys(section_of(Propeller, omit="water_density zero_pitch_speed")):
    pass


class MotorKeys(*(section_of(x.motor, optional="rated_frequency") for x in MOTOR_TYPES.values())):
    """A thruster's motor, from its nameplate, or from its circuit with its rated power and voltage.

    A permanent-magnet motor needs `rated_power`, `rated_voltage` and `rated_speed`. It has no rotor
    loss and draws no magnetising current, so it gains most at low thrust.

    Its nameplate is fitted with surface magnets, by default to a power factor of 0.9 and an
    efficiency of 97.5 % (assumed), with the poles that come nearest to 50 Hz. A circuit takes the
    place of those two figures, and needs `poles`. It is the star equivalent, and its flux is the
    peak of one phase's linkage.
    """

    type: Annotated[str, one_of(*MOTOR_TYPES)] = "induction"
    """The kind of motor."""

    def chosen(self, key: Key) -> MotorType:
        """Return its type, if that takes all the settings, which stand at `key`."""
        kind = MOTOR_TYPES[self.type]
        for name in sorted(self.model_fields_set - {"type", *kind.motor.settings()}):
            other = next(k for k, x in MOTOR_TYPES.items() if name in x.motor.settings())
            cause = f"belongs to a motor of the type {other}, but the type is {self.type}"
            raise InputError(cause, f"remove it, or write `type: {other}`", (*key, name))
        return kind


class GearKeys(section_of(Gearbox, omit=f"{RATINGS} ratio")):
    pass


class BearingKeys(section_of(ShaftBearings, omit=f"{RATINGS} ratio")):
    pass


class ConverterKeys(section_of(FrequencyConverter, omit=RATINGS)):
    pass


class SpeedKeys(section_of(SpeedControl, omit=f"{RATINGS} inertia")):
    pass


class ManagementKeys(section_of(LeastFuel, omit="buses converted gensets batteries start_time")):
    pass


class LimitKeys(section_of(PowerQuality, omit="dc")):
    pass


_FROM_THE_SHIP = "mass_matrix damping_matrix max_force stands_by"


class ControllerKeys(section_of(DpController, omit=_FROM_THE_SHIP)):
    pass
