"""The keys of a ship's resistance, rudders and autopilot."""

# mypy: disable-error-code="misc"

from math import exp
from typing import Annotated, Any

from pydantic import Field, model_validator

from ...components.contract import InputError, Parameter
from ...components.control.autopilot import Autopilot
from ...components.environment.added_resistance import AddedResistance
from ...components.hull.calm_water import PowerLawResistance, TableResistance
from ...components.hull.holtrop import HoltropResistance
from ...components.hull.mmg import Derivatives
from ...components.hull.sailing_resistance import SailingResistance, held_power_law
from ...components.propulsion.rudder import INTERACTION, Rudder
from ..reading.fields import (
    PartName,
    Section,
    like,
    number,
    one_of,
    only_checking,
    reader,
    refusal,
    section_of,
)
from ..reading.tables.dates import read_date

METHODS = {"holtrop": HoltropResistance, "power_law": PowerLawResistance, "table": TableResistance}
YEAR = 365.25 * 86400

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
    shaft_power: Annotated[float | None, number("W", above=0)] = None
    shaft_speed: Annotated[float | None, number("rad/s", above=0)] = None

    @model_validator(mode="after")
    def _has_one_figure(self) -> "Trial":
        with only_checking():
            if [self.force, self.power, self.shaft_power].count(None) != 2:
                remedy = "give the force, the effective power, or the shaft_power"
                raise refusal(InputError("needs one figure", remedy))
            if self.shaft_speed and not self.shaft_power:
                raise refusal(InputError("needs a power", "add `shaft_power`", ("shaft_speed",)))
        return self


class CalibrationKeys(section_of(SailingResistance, omit="calm_on_hull")):
    """What a ship's log shows of its hull, as factors on the resistance that is described.

    The calm-water resistance is multiplied by the component's k, and by (T / T₀)^c exp(fouling t).
    """

    level: Annotated[float, number("1", above=0, at_most=10)] = 1.0
    draught_exponent: Annotated[float, number("1", at_least=-3, at_most=3)] = 0.0
    draughts: Annotated[Any, like(Parameter("m", "Between which c acts", shape=(2,), above=0))] = (
        None
    )
    extra_wake_fraction: Annotated[float, number("1", at_least=-0.4, at_most=0.4)] = 0.0
    fouling_per_year: Annotated[float, number("1", at_least=-1, at_most=1)] = 0.0
    date: Annotated[float | None, reader(read_date)] = None
    """At which the level holds."""

    @model_validator(mode="after")
    def _is_whole(self) -> "CalibrationKeys":
        with only_checking():
            for key, needed in (("draught_exponent", "draughts"), ("fouling_per_year", "date")):
                if getattr(self, key) and getattr(self, needed) is None:
                    raise refusal(InputError(f"needs `{needed}`", "add it", (key,)))
            if self.draughts is not None and self.draughts[0] > self.draughts[1]:
                raise refusal(InputError("do not rise", "give the lower one first", ("draughts",)))
        return self

    def level_at(self, draught: float, date: float | None) -> float:
        """Return the factor at V₀. With no date it is that of the calibration's own."""
        level = self.level * self.fouled(date)
        if self.draughts is not None:
            low, high = self.draughts
            level = level * held_power_law(draught, low, high, self.draught_exponent)
        return float(level)

    def fouled(self, date: float | None) -> float:
        """Return how much the resistance has grown from the calibration's date to this one."""
        rate, own = self.fouling_per_year, self.date
        return 1.0 if date is None or own is None else exp(rate * (date - own) / YEAR)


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
    calibration: CalibrationKeys | None = None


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
