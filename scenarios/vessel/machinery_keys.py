"""The keys of a ship's fuels, its heat, its speed pilot and its carbon rating."""

# mypy: disable-error-code="misc"

from typing import Annotated, Any

from pydantic import Field

from ...components.control.voyage.speed_pilot import SpeedPilot
from ...components.data import sheet
from ...components.engines.waste_heat_recovery import WasteHeatRecovery
from ..reading.fields import PartName, Section, number, one_of, section_of
from .common_keys import Switch
from .fuel_keys import FuelKeys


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
    fuels: dict[PartName, FuelKeys] = Field(default_factory=dict)
    heat: Heat | None = None
    speed_pilot: SpeedPilotKeys = Field(default_factory=SpeedPilotKeys)
    cii: Rating | None = None
