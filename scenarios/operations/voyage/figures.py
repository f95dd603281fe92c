"""The figures of a voyage, whether planned or sailed. docs/voyages.md describes them."""

from dataclasses import dataclass, field
from typing import Any

from ...reading.figures import INLINE, Figures
from ...vessel.steady.limits import Limit
from ..fuel_use import FuelUse
from ..limits import LimitCheck


class Totals(FuelUse):
    """What was used on a leg, or on the whole voyage. Only a run has planned figures beside."""

    duration_s: float
    distance_m: float
    fuel_kg: float
    co2_kg: float
    shore_j: float | None = None
    fuel_per_nmi_kg: float | None = None
    planned_duration_s: float | None = None
    planned_fuel_kg: float | None = None


class LegFigures(Totals):
    mode: str
    cargo_kg: float | None = None
    draught_m: float | None = None
    fuel_by_engine_kg: dict[str, float]
    steady_fuel_error: float | None = None
    max_position_error_m: float | None = None
    """Of a leg on station in a run, from the point ordered."""


class UnitFigures(Figures):
    fuel_kg: float | None = None
    co2_kg: float | None = None
    running_s: float | None = None
    shore_j: float | None = None
    distance_m: float | None = None
    cycles: float | None = None
    sail_work_j: float | None = None
    """What a sail's forces put into the ship's motion."""
    sail_energy_j: float | None = None
    """What it took from its bus."""
    start_charge: float | None = None
    final_charge: float | None = None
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
    lost_s: float
    """Zero on a leg that ends by time, which loses only distance."""
    lost_m: float | None = None
    limit: str | None = None
    """In words, the limit of the plant that held the ship back where it was slowest."""
    start_s: float | None = None
    end_s: float | None = None
    ordered_speed_m_s: float | None = None
    least_speed_m_s: float | None = None
    wind_speed_m_s: float | None = None
    """The weather where it was slowest, as are those below."""
    wave_height_m: float | None = None
    wave_period_s: float | None = None
    head_current_m_s: float | None = None


class VoyageFigures(Totals):
    eeoi: float | None = None
    cii: CarbonRating | None = None
    inland: bool
    legs: dict[str, LegFigures]
    units: dict[str, UnitFigures]
    arrived: bool | None = None
    limits: list[LimitCheck] | None = None
    ordered_duration_s: float | None = None
    late_s: float | None = None
    delays: list[Delay] | None = None


class CrashStop(Figures):
    time_s: float
    track_reach_m: float
    head_reach_m: float
    lateral_deviation_m: float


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
