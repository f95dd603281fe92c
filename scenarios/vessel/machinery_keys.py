"""The keys of the machinery that a voyage runs."""

# mypy: disable-error-code="misc"

from typing import Annotated, Any

from pydantic import Field

from ...components.contract import Curve, Flag
from ...components.control.voyage.drivetrain_control import DrivetrainControl
from ...components.control.voyage.engine_control import EngineControl
from ...components.control.voyage.speed_pilot import SpeedPilot
from ...components.data import sheet
from ...components.electric.shaft_machine import GENERATING, MOTORING, ShaftMachine
from ...components.engines.mapped_engine import MappedEngine
from ...components.engines.mean_value_engine import MeanValueEngine
from ...components.engines.waste_heat_recovery import WasteHeatRecovery
from ...components.propulsion.open_water import LARGEST_PITCH
from ..reading.fields import PartName, Section, like, number, one_of, section_of
from .common_keys import ControllablePitch, Inertia, Power, Share, Speed, Switch
from .component_keys import BearingKeys, GearKeys, PropellerKeys

ENGINE_MODELS = {"map": MappedEngine, "mean_value": MeanValueEngine}
ROLES = {"PTO": (GENERATING,), "PTI": (MOTORING,), "both": (GENERATING, MOTORING)}
_RATINGS = "rated_power rated_speed"
_BUILT = f"{_RATINGS} fixed_pitch bursts"


class Combinator(Section):
    """By the lever's position, from 0 to 1."""

    speed: Annotated[Any, like(Curve("1", above=0, at_most=1))]
    pitch_ratio: Annotated[Any, like(Curve("1", at_least=0, at_most=LARGEST_PITCH))]


class DrivetrainControlKeys(
    section_of(
        DrivetrainControl, omit="rated_speed min_speed controllable min_pitch max_pitch sources"
    )
):
    pass


class Drivetrain(Section):
    x: Annotated[float | None, number("m")] = None
    y: Annotated[float, number("m")] = 0.0
    propeller: PropellerKeys
    speed: Speed
    slow_speed: Annotated[float | None, number("rad/s", above=0)] = None
    pitch_ratio: Annotated[float | None, number("1", above=0, at_most=LARGEST_PITCH)] = None
    controllable_pitch: ControllablePitch | None = None
    constant_speed: Switch = False
    combinator: Combinator | None = None
    direct_drive: Annotated[bool | None, like(Flag())] = None
    slipping_clutch: Annotated[bool | None, like(Flag())] = None
    inertia: Inertia = None
    wake_fraction: Share = None
    thrust_deduction: Share = None
    gearbox: GearKeys = Field(default_factory=GearKeys)
    shaft_line: BearingKeys = Field(default_factory=BearingKeys)
    control: DrivetrainControlKeys = Field(default_factory=DrivetrainControlKeys)


class EngineControlKeys(section_of(EngineControl, omit=f"{_RATINGS} has_clutch")):
    pass


class Engine(section_of(MappedEngine, omit=_BUILT), section_of(MeanValueEngine, omit=_BUILT)):
    drivetrain: str
    power: Power
    speed: Speed
    model: Annotated[str, one_of(*ENGINE_MODELS)] = "map"
    inertia: Inertia = None
    running: Switch = True
    control: EngineControlKeys = Field(default_factory=EngineControlKeys)


class Machine(section_of(ShaftMachine, omit=_RATINGS)):
    drivetrain: str
    bus: str
    power: Power
    speed: Annotated[float | None, number("rad/s", above=0)] = None
    role: Annotated[str, one_of(*ROLES)] = "both"
    running: Switch = True


class Heat(section_of(WasteHeatRecovery)):
    demand: Any = 0
    economiser: Switch = True
    exhaust_from: list[str] | None = None
    bus: str | None = None


class Rating(Section):
    """For the carbon intensity indicator."""

    ship_type: Annotated[str, one_of(*dict.fromkeys(sheet("cii_reference_lines")["ship_type"]))]
    deadweight: Annotated[float | None, number("kg", above=0)] = None
    gross_tonnage: Annotated[float | None, number("1", above=0)] = None


class SpeedPilotKeys(section_of(SpeedPilot, omit="propellers", optional="response_time")):
    pass


class MachineryKeys(Section):
    drivetrains: dict[PartName, Drivetrain] = Field(default_factory=dict)
    engines: dict[PartName, Engine] = Field(default_factory=dict)
    shaft_machines: dict[PartName, Machine] = Field(default_factory=dict)
    heat: Heat | None = None
    speed_pilot: SpeedPilotKeys = Field(default_factory=SpeedPilotKeys)
    cii: Rating | None = None
