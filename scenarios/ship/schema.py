"""The keys that describe a ship, its weather and its station."""

from math import pi, radians
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from ...components.contract import InputError
from ...components.control.allocation.actuator import THRUSTER_TYPES, Actuator
from ...components.control.allocation.allocator import ThrustAllocator
from ...components.control.dp.controller import DpController
from ...components.control.genset_control import GensetControl
from ...components.control.speed_control import SpeedControl
from ...components.control.voltage_regulator import VoltageRegulator
from ...components.electric.consumer import Consumer
from ...components.electric.frequency_converter import FrequencyConverter
from ...components.electric.generator import Generator
from ...components.electric.induction_motor import InductionMotor
from ...components.engines.diesel_engine import DieselEngine
from ...components.engines.governor import Governor
from ...components.environment.wave_load import WaveLoad
from ...components.environment.waves import Waves
from ...components.environment.wind import Wind
from ...components.environment.wind_load import WindLoad
from ...components.hull.hull import Hull
from ...components.propulsion.four_quadrant import LARGEST_PITCH
from ...components.propulsion.gearbox import Gearbox, ShaftBearings
from ...components.propulsion.propeller import Propeller
from ..fields import PartName, Section, like, number, one_of, reader, section_of

if TYPE_CHECKING:
    HullKeys = WindageKeys = WaveLoadKeys = WindKeys = WavesKeys = ConsumerKeys = Section
    EngineKeys = GeneratorKeys = GovernorKeys = RegulatorKeys = SequenceKeys = Section
    PropellerKeys = MotorKeys = GearKeys = BearingKeys = ConverterKeys = SpeedKeys = Section
    ControllerKeys = Section
else:
    _RATINGS = "rated_power rated_speed rated_voltage rated_current"
    HullKeys = section_of(Hull)
    WindageKeys = section_of(WindLoad, optional="ship_type frontal_area lateral_area length")
    WaveLoadKeys = section_of(WaveLoad, omit="length breadth draught water_density")
    WindKeys, WavesKeys, ConsumerKeys = section_of(Wind), section_of(Waves), section_of(Consumer)
    EngineKeys = section_of(DieselEngine, omit=f"{_RATINGS} sfoc")
    GeneratorKeys = section_of(Generator, omit=f"{_RATINGS} efficiency")
    GovernorKeys = section_of(Governor, omit=f"{_RATINGS} droop")
    RegulatorKeys = section_of(VoltageRegulator, omit=_RATINGS)
    SequenceKeys = section_of(GensetControl, omit=_RATINGS)
    PropellerKeys = section_of(Propeller, omit="water_density zero_pitch_speed")
    MotorKeys = section_of(InductionMotor)
    GearKeys = section_of(Gearbox, omit=f"{_RATINGS} ratio")
    BearingKeys = section_of(ShaftBearings, omit=f"{_RATINGS} ratio")
    ConverterKeys = section_of(FrequencyConverter, omit=_RATINGS)
    SpeedKeys = section_of(SpeedControl, omit=f"{_RATINGS} inertia")
    ControllerKeys = section_of(DpController, omit="mass_matrix damping_matrix")

Power = Annotated[float, number("W", above=0)]
Speed = Annotated[float, number("rad/s", above=0)]
Inertia = Annotated[float | None, number("kg m^2", above=0)]
Share = Annotated[float | None, number("1", at_least=0, below=1)]
DriveModel = Annotated[str | None, one_of("dq", "map")]


class Bus(Section):
    voltage: Annotated[float, number("V", above=0)]
    frequency: Annotated[float, number("Hz", above=0)]


class Genset(Section):
    bus: str
    engine_power: Power
    generator_power: Annotated[float | None, number("W", above=0)] = None
    speed: Speed = 720 * pi / 30
    inertia: Inertia = None
    sfoc: Annotated[Any, like(DieselEngine.sfoc)] = None
    generator_efficiency: Annotated[Any, like(Generator.efficiency)] = None
    droop: Annotated[float, like(Governor.droop)] = 0.0
    running: Any = True
    engine: EngineKeys = Field(default_factory=EngineKeys)
    generator: GeneratorKeys = Field(default_factory=GeneratorKeys)
    governor: GovernorKeys = Field(default_factory=GovernorKeys)
    voltage_regulator: RegulatorKeys = Field(default_factory=RegulatorKeys)
    control: SequenceKeys = Field(default_factory=SequenceKeys)


class Load(ConsumerKeys):
    bus: str
    power: Any


class ControllablePitch(Section):
    min_ratio: Annotated[float, number("1", at_least=-LARGEST_PITCH, at_most=0)] = 0.0
    max_ratio: Annotated[float, number("1", above=0, at_most=LARGEST_PITCH)]
    rate: Annotated[float | None, number("1/s", above=0)] = None
    min_speed: Annotated[float | None, number("rad/s", above=0)] = None


class Thruster(Section):
    type: Annotated[str, one_of(*THRUSTER_TYPES)]
    bus: str
    x: Annotated[float, number("m")]
    y: Annotated[float, number("m")] = 0.0
    direction: Annotated[float | None, number("rad")] = None
    propeller: PropellerKeys
    speed: Speed
    pitch_ratio: Annotated[float | None, number("1", above=0, at_most=LARGEST_PITCH)] = None
    controllable_pitch: ControllablePitch | None = None
    motor: MotorKeys
    drive_model: DriveModel = None
    inertia: Inertia = None
    azimuth_rate: Speed = radians(12)
    ramp_time: Annotated[float, like(Actuator.ramp_time)] = Actuator.ramp_time.default
    forbidden: Annotated[Any, like(Actuator.forbidden)] = ()
    wake_fraction: Share = None
    thrust_deduction: Share = None
    running: Any = True
    gearbox: GearKeys = Field(default_factory=GearKeys)
    shaft_line: BearingKeys = Field(default_factory=BearingKeys)
    converter: ConverterKeys = Field(default_factory=ConverterKeys)
    speed_control: SpeedKeys = Field(default_factory=SpeedKeys)


class Dp(ControllerKeys):
    wave_period: Annotated[float | None, number("s", above=0)] = None
    switching_margin: Annotated[float | None, like(ThrustAllocator.switching_margin)] = None


class Ship(Section):
    title: str = ""
    hull: HullKeys | None = None
    windage: WindageKeys = Field(default_factory=WindageKeys)
    wave_load: WaveLoadKeys = Field(default_factory=WaveLoadKeys)
    buses: dict[PartName, Bus] = {}
    gensets: dict[PartName, Genset] = {}
    loads: dict[PartName, Load] = {}
    thrusters: dict[PartName, Thruster] = {}
    drive_model: DriveModel = "dq"
    dp: Dp = Field(default_factory=Dp)
    power_management: Annotated[str, one_of("manual")] = "manual"


def _refuse_direction(_: Any) -> None:
    raise InputError(
        "a direction does not say whether it is from or to", "call the key `from` or `to`"
    )


class Directed(Section):
    from_: Any = Field(None, alias="from")
    to: Any = None
    direction: Annotated[None, reader(_refuse_direction)] = None


class WindWeather(Directed, WindKeys):
    speed: Any


class WaveWeather(Directed, WavesKeys):
    significant_height: Any
    peak_period: Any


class CurrentWeather(Directed):
    speed: Any


class Weather(Section):
    wind: WindWeather | None = None
    waves: WaveWeather | None = None
    current: CurrentWeather | None = None


class Station(Section):
    north: Any = 0
    east: Any = 0
    heading: Any = 0
