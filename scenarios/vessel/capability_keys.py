"""The keys that only `keelsim capability` reads."""

from math import radians
from typing import Annotated, Any

from pydantic import Field

from ...components.contract import Flag
from ...components.data import sheet
from ..reading.fields import PartName, Section, like, number, one_of


class Rudder(Section):
    profile: Annotated[str, one_of(*sheet("dnv_rudders")["profile"])]
    area: Annotated[float, number("m^2", above=0)]


class Level1ThrusterKeys(Section):
    actuator: Annotated[str | None, one_of(*sheet("dnv_actuators")["actuator"])] = None
    rim_driven: Annotated[bool, like(Flag())] = False
    rudder: Rudder | None = None


class Level1Keys(Section):
    wetted_length: Annotated[float | None, number("m", above=0)] = None
    wetted_length_centre: Annotated[float, number("m")] = 0.0
    wetted_area: Annotated[float | None, number("m^2", above=0)] = None
    wetted_area_centre: Annotated[float, number("m")] = 0.0
    skegs: Annotated[Any, number("m", shape=(-1, 2))] = ()
    thrusters: dict[PartName, Level1ThrusterKeys] = Field(default_factory=dict)


class WeatherStep(Section):
    wind: Annotated[float, number("m/s", at_least=0, at_most=150)]
    significant_height: Annotated[float, number("m", at_least=0)]
    peak_period: Annotated[float, number("s", at_least=2, at_most=30)]
    current: Annotated[float, number("m/s", at_least=0, at_most=10)]


class CapabilityKeys(Section):
    groups: dict[PartName, list[str]] | None = None
    weather: list[WeatherStep] | None = None
    position_limit: Annotated[float, number("m", above=0)] = 5.0
    heading_limit: Annotated[float, number("rad", above=0)] = radians(3)
    hold_time: Annotated[float, number("s", at_least=1, at_most=1e6)] = 900.0
    dnv: Level1Keys = Field(default_factory=Level1Keys)
