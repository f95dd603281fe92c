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
    """The ship's demand for heat, and the exhaust and the boiler that meet it."""

    demand: Any = 0
    """The heat that the ship needs. It may vary in time."""
    economiser: Switch = True
    """If false, the boiler gives all the heat."""
    exhaust_from: list[str] | None = None
    """The engines whose exhaust is used. By default these are all main engines and gensets, less
    any that is too cold to give heat.
    """
    bus: str | None = None
    """With a bus, the rest of the exhaust's heat makes electric power on a voyage."""


class Rating(Section):
    """What the carbon intensity indicator (CII) needs to know of the ship.

    IMO rates a year. Here its lines are applied to one voyage, without correction factors.
    """

    ship_type: Annotated[str, one_of(*dict.fromkeys(sheet("cii_reference_lines")["ship_type"]))]
    """The type in IMO's reference lines."""
    deadweight: Annotated[float | None, number("kg", above=0)] = None
    """The deadweight, for the types that are rated by it."""
    gross_tonnage: Annotated[float | None, number("1", above=0)] = None
    """The gross tonnage, for the others."""


class SpeedPilotKeys(section_of(SpeedPilot, omit="propellers", optional="response_time")):
    pass


class MachineryKeys(Section):
    fuels: dict[PartName, FuelKeys] = Field(default_factory=dict)
    heat: Heat | None = None
    speed_pilot: SpeedPilotKeys = Field(default_factory=SpeedPilotKeys)
    cii: Rating | None = None
