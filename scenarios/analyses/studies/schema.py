"""The keys of a study file."""

from typing import Annotated, Any

from pydantic import Field

from ....components.contract import Count
from ....components.control.allocation.actuator import Actuator
from ...reading.fields import PartName, Section, like, number, one_of, section_of

_LIMITS: Any = section_of(Actuator, omit="bus ramp_time azimuth_rate cost_curve power_curve")


class ThrusterLimits(_LIMITS):  # type: ignore[misc]
    pass


class Demand(Section):
    x: Annotated[float, number("N", at_least=-1e12, at_most=1e12)] = 0.0
    y: Annotated[float, number("N", at_least=-1e12, at_most=1e12)] = 0.0
    yaw: Annotated[float, number("N m", at_least=-1e14, at_most=1e14)] = 0.0


Figure = Annotated[str, one_of("fuel", "power", "power_fixed_pitch", "sea_states")]


class Study(Section):
    study: str
    title: str = ""


class AllocationStudy(Study):
    objective: Annotated[str, one_of("power", "least_squares", "thrust")] = "power"
    thrusters: dict[PartName, ThrusterLimits]
    demands: list[Demand]


class Sea(Section):
    significant_height: Annotated[float, number("m", at_least=0)] = 2.0
    peak_period: Annotated[float, number("s", above=0)] = 7.5
    current_speed: Annotated[float, number("m/s", at_least=0)] = 0.75


class FuelCurveShape(Section):
    """sfoc = least_sfoc (1 + curvature (x − x0)²) at the load x, whose best value x0 is fitted."""

    least_sfoc: Annotated[float, number("kg/J", above=0)]
    curvature: Annotated[float, number("1", above=0, at_most=5)]


class SolverGrid(Section):
    directions: Annotated[int, like(Count(at_least=1))] = 4
    winds: Annotated[int, like(Count(at_least=1))] = 1


class SavingsStudy(Study, Sea):
    scenario: str
    set: dict[str, Any] = Field(default_factory=dict)
    paper: dict[Figure, Annotated[float, number("1")]] = Field(default_factory=dict)
    sensitivities: dict[str, dict[str, Any]] = Field(default_factory=dict)
    fit: FuelCurveShape | None = None
    solver_grid: SolverGrid = Field(default_factory=SolverGrid)
