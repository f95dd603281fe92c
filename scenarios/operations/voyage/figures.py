"""The figures of a voyage, whether planned or sailed. docs/keys.md describes them."""

from dataclasses import dataclass, field
from typing import Any

from ...reading.figures import INLINE, Figures
from ...vessel.steady.limits import Limit
from ..fuel_use import FuelUse
from ..limits import LimitCheck


class Totals(FuelUse):
    """What was used on a leg, or on the whole voyage. Only a run has planned figures beside."""

    duration_s: float
    """The time."""
    distance_m: float
    """The distance over ground."""
    fuel_kg: float
    """The mass of all fuels."""
    co2_kg: float
    """From the funnel."""
    shore_j: float | None = None
    """The energy from ashore."""
    fuel_per_nmi_kg: float | None = None
    """The fuel for each nautical mile."""
    planned_duration_s: float | None = None
    """In a run, the plan's time."""
    planned_fuel_kg: float | None = None
    """In a run, the plan's fuel."""


class LegFigures(Totals):
    """The figures of one leg, over all laps."""

    mode: str
    """The units that run."""
    cargo_kg: float | None = None
    """The cargo on board."""
    draught_m: float | None = None
    """The mean draught."""
    fuel_by_engine_kg: dict[str, float]
    """The fuel of each engine."""
    steady_fuel_error: float | None = None
    """The fuel of the leg's second half against the optimiser's, with the batteries used as they
    really were. It is larger where the ship is making up time, as after a lock.
    """
    max_position_error_m: float | None = None
    """Of a leg on station in a run, from the point ordered."""


class UnitFigures(Figures):
    """What one unit did on the voyage."""

    fuel_kg: float | None = None
    """The fuel that it burnt."""
    co2_kg: float | None = None
    """Its CO2."""
    running_s: float | None = None
    """Its running time."""
    shore_j: float | None = None
    """The energy that it took from ashore."""
    distance_m: float | None = None
    """The hull's distance over ground."""
    cycles: float | None = None
    """A battery's equivalent full cycles."""
    sail_work_j: float | None = None
    """What a sail's forces put into the ship's motion."""
    sail_energy_j: float | None = None
    """What it took from its bus."""
    start_charge: float | None = None
    """A battery's charge at the start."""
    final_charge: float | None = None
    """A battery's charge at the end."""
    cost: float | None = None
    """Over the year of an operating profile."""


class CarbonRating(Figures):
    attained: float
    required: float
    rating: str
    year: int


@dataclass(frozen=True)
class Delay:
    """Time that was lost on one leg. What the plan did not foresee has no more than a limit."""

    leg: str
    """The name of the leg."""
    lost_s: float
    """Zero on a leg that ends by time, which loses only distance."""
    lost_m: float | None = None
    """The distance lost."""
    limit: str | None = None
    """In words, the limit of the plant that held the ship back where it was slowest."""
    start_s: float | None = None
    """When the ship began to be held back."""
    end_s: float | None = None
    """When that ended."""
    ordered_speed_m_s: float | None = None
    """The speed that was ordered."""
    least_speed_m_s: float | None = None
    """The least speed that it made."""
    wind_speed_m_s: float | None = None
    """The weather where it was slowest, as are those below."""
    wave_height_m: float | None = None
    """The significant height."""
    wave_period_s: float | None = None
    """The peak period."""
    head_current_m_s: float | None = None
    """The current against the ship."""


class VoyageFigures(Totals):
    """The figures of a whole voyage, whether planned or sailed."""

    eeoi: float | None = None
    """The energy efficiency operational indicator, in g/(t nmi)."""
    cii: CarbonRating | None = None
    """The carbon intensity indicator: `attained`, `required`, `rating` and `year`. It needs
    `ship.cii`.
    """
    inland: bool
    """Whether most of the way has a `depth` or a `river_current`. Tables and plots are then in km
    and km/h.
    """
    legs: dict[str, LegFigures]
    units: dict[str, UnitFigures]
    arrived: bool | None = None
    """Whether the ship reached the end."""
    limits: list[LimitCheck] | None = None
    """The same rows as the summary's `machinery_limits`."""
    ordered_duration_s: float | None = None
    """The voyage's time at the speeds and times that its legs give."""
    late_s: float | None = None
    """How much longer it takes, with what manoeuvres add. A run gives this once the ship has
    arrived.
    """
    delays: list[Delay] | None = None
    """Each time that the ship was held back. A run adds the legs that overran their plan."""


class CrashStop(Figures):
    """A crash stop, from the order until the ship has stopped."""

    time_s: float
    """The time that it took."""
    track_reach_m: float
    """The distance along the track."""
    head_reach_m: float
    """The distance along the first course."""
    lateral_deviation_m: float
    """The distance across it."""


class PropellerPoint(Figures):
    speed_rpm: float
    pitch_ratio: float
    power_w: float
    thrust_n: float
    advance_ratio: float
    open_water_efficiency: float
    outside_series: bool
    """Whether its loads are assumed here, as it works beyond its series or its own curves."""


class UnderWay(Figures):
    water_speed_m_s: float
    resistance_n: float
    speed_limit_m_s: float | None
    draught_m: float | None = None
    """On a leg with a depth, as are those below."""
    depth_m: float | None = None
    squat_m: float | None = None


class SailFigures(Figures):
    order: float
    """For a rotor, its spin ratio. It is positive for a wind from starboard."""
    speed_rpm: float
    thrust_n: float
    side_force_n: float
    yaw_moment_n_m: float
    power_w: float


class UnderSail(Figures):
    sails: dict[str, SailFigures]
    leeway_deg: float
    rudder_deg: float
    thrust_saved_n: float | None
    """How much less the propellers give than with the sails stopped, if the ship could so sail."""


class StepFigures(Figures):
    leg: str
    duration_s: float
    distance_m: float
    fuel_kg: float
    fuel_energy_j: float
    speed_m_s: float
    under_way: UnderWay | None = field(default=None, metadata=INLINE)
    heading_deg: float | None = None
    """On station."""
    under_sail: UnderSail | None = field(default=None, metadata=INLINE)
    mode: str
    engine_speeds_rpm: dict[str, float]
    binding: list[Limit]
    propellers: dict[str, PropellerPoint]
    powers_w: dict[str, float]
    """Engines give brake power. All else is electric, and negative if taken from the bus."""
    shaft_machines_w: dict[str, float]
    drives_w: dict[str, float]
    """What each thruster's drive takes from its bus, which is negative."""
    pitch_angle_deg: float | None = None
    """From the design pitch, where a study names one."""

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"binding": list(map(str, self.binding))}


class PlanFigures(VoyageFigures):
    steps: list[StepFigures]
    """Those of the first lap. Those of a leg that only locks divide are one."""
    went_wrong: list[str]
    notices: list[str]
