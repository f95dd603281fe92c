"""The keys of a ship's resistance, rudders and autopilot."""

# mypy: disable-error-code="misc"

from typing import Annotated

from pydantic import Field, model_validator

from ...components.contract import InputError
from ...components.control.autopilot import Autopilot
from ...components.environment.added_resistance import AddedResistance
from ...components.hull.calm_water import PowerLawResistance, TableResistance
from ...components.hull.holtrop import HoltropResistance
from ...components.hull.mmg import Derivatives
from ...components.propulsion.rudder import INTERACTION, Rudder
from ..reading.fields import PartName, Section, number, one_of, refusal, section_of

METHODS = {"holtrop": HoltropResistance, "power_law": PowerLawResistance, "table": TableResistance}


Length = Annotated[float, number("m", above=0)]


class Canal(Section):
    width: Length
    bottom_width: Annotated[float | None, number("m", at_least=0)] = None


class Water(Section):
    """Where, and how deeply laden, a ship sails."""

    depth: Annotated[float | None, number("m", above=0)] = None
    canal: Canal | None = None
    loading: str | None = None

    @model_validator(mode="after")
    def _has_depth(self) -> "Water":
        if self.canal and not self.depth:
            raise refusal(InputError("needs a depth", "add `depth` beside it", ("canal",)))
        return self


class Trial(Water):
    speed: Annotated[float, number("m/s", above=0)]
    force: Annotated[float | None, number("N", above=0)] = None
    power: Annotated[float | None, number("W", above=0)] = None


class Loading(Section):
    draught: Length
    displacement: Annotated[float | None, number("kg", above=0)] = None
    cargo: Annotated[float | None, number("kg", at_least=0)] = None


class ResistanceKeys(
    section_of(
        HoltropResistance,
        omit="breadth displacement_volume water_density screws propeller_diameter area_ratio "
        "pitch_ratio",
        optional="waterline_length draught_fore draught_aft",
    ),
    section_of(PowerLawResistance, optional="reference_force reference_speed"),
    section_of(TableResistance),
    section_of(
        AddedResistance,
        omit="length breadth draught trim block_coefficient loadings peakedness water_density",
    ),
):
    method: Annotated[str, one_of(*METHODS)] = "holtrop"
    margin: Annotated[float, number("1", above=-1)] = 0.0
    trials: list[Trial] = Field(default_factory=list)


_OF_RUDDER = " ".join([*INTERACTION, "eta", "f_alpha"])


class RudderKeys(
    section_of(
        Rudder,
        omit=f"y propeller_diameter water_density manoeuvres {_OF_RUDDER}",
        optional="x area",
    )
):
    pass


Lengths = Annotated[float | None, number("1", at_least=-1.5, at_most=0.5)]
WakeChange = Annotated[float | None, number("1", above=0, at_most=10)]
_NOT_MMG = " ".join(sorted(Rudder.settings().keys() - set(_OF_RUDDER.split()) | {"x_H", "l_R"}))


class MmgKeys(section_of(Derivatives), section_of(Rudder, omit=_NOT_MMG)):
    """The coefficients of the MMG standard method, all dimensionless."""

    x_H: Lengths = None
    l_R: Lengths = None
    x_P: Lengths = None
    C_1: WakeChange = None
    C_2_plus: WakeChange = None
    C_2_minus: WakeChange = None


class AutopilotKeys(
    section_of(
        Autopilot, omit="length yaw_inertia yaw_damping steering_moment rudders max_angle max_rate"
    )
):
    pass


class SailingKeys(Section):
    resistance: ResistanceKeys = Field(default_factory=ResistanceKeys)
    loadings: dict[PartName, Loading] = Field(default_factory=dict)
    cargo_at_draught: Annotated[float | None, number("kg", at_least=0)] = None
    rudder: RudderKeys = Field(default_factory=RudderKeys)
    mmg: MmgKeys = Field(default_factory=MmgKeys)
    autopilot: AutopilotKeys = Field(default_factory=AutopilotKeys)
