"""The keys that only `keelsim capability` reads."""

from math import radians
from typing import Annotated, Any

from pydantic import Field

from ...components.contract import Flag
from ...components.data import sheet
from ..reading.fields import PartName, Section, like, number, one_of


class Rudder(Section):
    """A rudder as DNV-ST-0111 sees it. By default it is the ship's own, with a `naca` profile."""

    profile: Annotated[str, one_of(*sheet("dnv_rudders")["profile"])]
    """Its section. The standard's factor for each is unconfirmed."""
    area: Annotated[float, number("m^2", above=0)]
    """The area of its blade."""


class Level1ThrusterKeys(Section):
    """What DNV-ST-0111 needs to know of one thruster or drivetrain."""

    actuator: Annotated[str | None, one_of(*sheet("dnv_actuators")["actuator"])] = None
    """By default it follows the type and the series, and a tunnel is assumed to have a conical
    inlet. The figures of the cycloidal ones are unconfirmed.
    """
    rim_driven: Annotated[bool, like(Flag())] = False
    """It then has a mechanical efficiency of 0.995 (unconfirmed)."""
    rudder: Rudder | None = None


class Level1Keys(Section):
    """Figures that only the method `dnv` uses.

    It takes the areas above water from `windage`, and the waterline's shape from `wave_load`.
    """

    wetted_length: Annotated[float | None, number("m", above=0)] = None
    """The overall length under water. By default it is the hull's length."""
    wetted_length_centre: Annotated[float, number("m")] = 0.0
    """The middle of that length, ahead of midships."""
    wetted_area: Annotated[float | None, number("m^2", above=0)] = None
    """The area of the side under water. By default it is the length times the draught."""
    wetted_area_centre: Annotated[float, number("m")] = 0.0
    """The centre of that area, ahead of midships."""
    skegs: Annotated[Any, number("m", shape=(-1, 2))] = ()
    """The aft end of each, like `[[-36 m, 0 m]]`."""
    thrusters: dict[PartName, Level1ThrusterKeys] = Field(default_factory=dict)


class WeatherStep(Section):
    """One step of a scale of weather."""

    wind: Annotated[float, number("m/s", at_least=0, at_most=150)]
    """The mean wind speed."""
    significant_height: Annotated[float, number("m", at_least=0)]
    """The height of the waves that go with it."""
    peak_period: Annotated[float, number("s", at_least=2, at_most=30)]
    """Their period."""
    current: Annotated[float, number("m/s", at_least=0, at_most=10)]
    """The speed of the current."""


class CapabilityKeys(Section):
    """How the ship's capability and operability are judged."""

    groups: dict[PartName, list[str]] | None = None
    """The redundancy groups by name, each a list of buses, sources, engines, shaft machines,
    thrusters and drivetrains. A bus takes its ties and all on it. By default each bus is a group,
    with the drivetrains whose shaft machines are on it. Any other drivetrain is a group of its own,
    and so is a thruster that is fed from two buses.
    """
    weather: list[WeatherStep] | None = None
    """For the methods `ship` and `time`: steps that rise from no wind, with straight lines between.
    By default it is DNV-ST-0111's scale, to 32.6 m/s.
    """
    position_limit: Annotated[float, number("m", above=0)] = 5.0
    """How far the ship may leave its station (assumed)."""
    heading_limit: Annotated[float, number("rad", above=0)] = radians(3)
    """How far it may leave its heading (assumed)."""
    hold_time: Annotated[float, number("s", at_least=1, at_most=1e6)] = 900.0
    """For how long a run in time is judged (assumed)."""
    dnv: Level1Keys = Field(default_factory=Level1Keys)
