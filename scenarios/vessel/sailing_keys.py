"""The keys of a ship's resistance, rudders and autopilot."""

# mypy: disable-error-code="misc"

from math import exp
from typing import Annotated, Any

from pydantic import Field, model_validator

from ...components.constants import YEAR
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

Length = Annotated[float, number("m", above=0)]


class Canal(Section):
    """The cross-section of a canal."""

    width: Length
    """The width at the surface."""
    bottom_width: Annotated[float | None, number("m", at_least=0)] = None
    """The width at the bottom, if the banks slope."""


class Water(Section):
    """Where, and how deeply laden, a ship sails."""

    depth: Annotated[float | None, number("m", above=0)] = None
    """The depth of the water, which is deep without it."""
    canal: Canal | None = None
    loading: str | None = None
    """The name of one of the ship's `loadings`, which then sets the draught whatever the cargo."""

    @model_validator(mode="after")
    def _has_depth(self) -> "Water":
        if self.canal and not self.depth:
            raise refusal(InputError("needs a depth", "add `depth` beside it", ("canal",)))
        return self


class Trial(Water):
    """A measured point of the resistance.

    Trials scale the deep-water resistance by a power of the speed, through one or two points
    exactly, and through more by least squares.
    """

    speed: Annotated[float, number("m/s", above=0)]
    """The speed through the water."""
    force: Annotated[float | None, number("N", above=0)] = None
    """The resistance."""
    power: Annotated[float | None, number("W", above=0)] = None
    """The effective power, in the place of `force`."""
    shaft_power: Annotated[float | None, number("W", above=0)] = None
    """The power of all propellers, in the place of `force`."""
    shaft_speed: Annotated[float | None, number("rad/s", above=0)] = None
    """The propellers' speed at that power. With a fixed pitch, it sets the wake."""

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
    """The factor on the calm-water resistance."""
    draught_exponent: Annotated[float, number("1", at_least=-3, at_most=3)] = 0.0
    """c, by which that factor changes with the draught T."""
    draughts: Annotated[Any, like(Parameter("m", "Between which c acts", shape=(2,), above=0))] = (
        None
    )
    extra_wake_fraction: Annotated[float, number("1", at_least=-0.4, at_most=0.4)] = 0.0
    """What is added to the wake fraction."""
    fouling_per_year: Annotated[float, number("1", at_least=-1, at_most=1)] = 0.0
    """How fast the resistance grows with the time t since `date`."""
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
    """A loading condition."""

    draught: Length
    """The mean draught."""
    displacement: Annotated[float | None, number("kg", above=0)] = None
    """The displacement, if you know it."""
    cargo: Annotated[float | None, number("kg", at_least=0)] = None
    """The cargo on board, if you know it."""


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
    """The resistance in calm water and in waves.

    `holtrop` takes the figures of the hull's form, and estimates those that you leave out.
    `power_law` takes `reference_force`, `reference_speed` and `exponent`. `table` takes a
    `force_curve`, like `{10 kn: 300 kN, 14 kn: 640 kN}`, or a `power_curve` of effective power.
    """

    method: Annotated[str, one_of(*METHODS)] = "holtrop"
    """The model of the calm-water resistance."""
    margin: Annotated[float, number("1", above=-1)] = 0.0
    """A share that is added to the calm-water resistance, for fouling or sea."""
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
    """The hull's own coefficients for turning, by the MMG standard method.

    keelsim estimates those that you leave out, and lists them under Approximations. All are about
    midships. Forces are over ρ L T U² / 2, moments over L times that, and places are in lengths
    ahead of midships. They hold at the stated draught. In another loading the hull's change by as
    much as their estimates do (assumed).

    - `m_x`, `m_y`, `J_z` and `x_G` hold at rest too, so give them or a `mass_matrix`. By default
      they are Söding's and Clarke's, with the centre of gravity amidships.
    - `Y_v`, `Y_r`, `N_v` and `N_r` are without the added masses, and by default Kijima's (1990).
    - The other derivatives and the rudder's coefficients are by default Yoshimura and Masumoto's
      (2012). Twin rudders get half their `a_H`, and an `epsilon` of 1 (assumed).
    - `Y_vv`, `Y_rr`, `N_vv` and `N_rr` are for a set that is written with v′ and r′ times their own
      size, and are 0 by default.
    - `gamma_plus` and `gamma_minus` follow `rudder.straightening` if you give that, and `eta` and
      `f_alpha` follow `rudder.area` and `rudder.aspect_ratio`.
    - The nonlinear terms of one force are fitted together, so if you give one of them, the others
      of that force are zero.
    """

    x_H: Lengths = None
    """The place of the side force that the rudder brings on the hull."""
    l_R: Lengths = None
    """The lever of the flow's straightening at the rudder."""
    x_P: Lengths = None
    """The place of the propeller for the change of its wake. By default it is its own."""
    C_1: WakeChange = None
    """How fast the wake changes with the drift. Without it, the wake is Inoue's w exp(−4 β²)."""
    C_2_plus: WakeChange = None
    """How far the wake changes in a turn to starboard. Give it with `C_1`."""
    C_2_minus: WakeChange = None
    """How far the wake changes in a turn to port. Give it with `C_1`."""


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
    """The cargo on board when the hull floats at its stated draught."""
    rudder: RudderKeys = Field(default_factory=RudderKeys)
    """The settings of each rudder. At bollard a rudder can at most turn its propeller's whole jet.
    DNV-ST-0111 allows less, so lower `race_share` if you need its figure. That key acts at low
    speed, and `mmg.kappa` under way.
    """
    mmg: MmgKeys = Field(default_factory=MmgKeys)
    autopilot: AutopilotKeys = Field(default_factory=AutopilotKeys)
