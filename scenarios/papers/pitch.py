"""The study `pitch`: what a controllable pitch saves over a route, against its design pitch."""

import time
from collections.abc import Mapping
from dataclasses import field, replace
from math import degrees
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...components.contract import Count, InputError
from ...components.contract.errors import suggest
from ...components.propulsion.pitch_angle import pitch_angle_at
from ..analyses.studies.battery_use import BatteryUse
from ..analyses.studies.changes import blaming, dotted, fixed_pitch, named_propulsors
from ..analyses.studies.outside_series import OutsideSeries, outside_series
from ..analyses.studies.schema import Study
from ..analyses.studies.selection import best_fixed_pitches
from ..operations.scenario import Scenario, locating, planner_of
from ..operations.voyage.figures import PlanFigures, StepFigures
from ..operations.voyage.plan import Plan, Planner, range_notices
from ..operations.voyage.steps import planned_report
from ..reading.fields import Section, like, number
from ..reading.figures import INLINE, Figures
from ..vessel.steady_sailing import SharedSailing
from .rival_search import SearchFigures, compare_searches

Mass = Annotated[float | None, number("kg", above=0)]
Force = Annotated[float | None, number("N", above=0)]
Seeds = Annotated[int, like(Count(at_least=0))]
_MEASURES = {
    "fuel": "fuel_energy_j", "co2": "co2_kg", "well_to_wake": "well_to_wake_kg", "cost": "cost",
    "shore energy": "shore_j",
}  # fmt: skip


class PublishedLeg(Section):
    angle: Annotated[float, number("rad")]
    speed: Annotated[float | None, number("rad/s", above=0)] = None
    thrust: Force = None
    efficiency: Annotated[float | None, number("1", above=0, below=1)] = None
    fuel_per_nmi: Mass = None


class Published(Section):
    fuel: Mass = None
    fixed_fuel: Mass = None
    fuel_per_nmi: Mass = None
    thrust: Force = None
    legs: dict[str, PublishedLeg] = Field(default_factory=dict)


class PitchCase(Section):
    """One case of the comparison."""

    set: dict[str, Any] = Field(default_factory=dict)
    """Its own changes to the scenario."""
    genetic_seeds: Seeds = 0
    """How many times the genetic algorithm solves it."""
    paper: Published = Field(default_factory=Published)
    """Published figures to print beside ours."""


class PitchStudy(Study):
    """What a controllable pitch saves against a fixed one, on a drivetrain or a thruster.

    Each propeller is fixed at its `design_ratio` for the comparison. One that has none gets the
    best fixed pitch for the case's voyage, so that a poor guess cannot swell the saving. The saving
    is in the voyage's `objective`, or in shore energy for a ship that burns nothing. A case that
    the plant cannot sail is reported as infeasible, with its reason. The study plots each case's
    pitch, speed and thrust by leg, and for the first case the route and the open-water curves by
    blade angle.
    """

    scenario: str
    """A scenario with a voyage."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it for all cases. To try a controllable pitch on a ship that has none, write
    `ship.drivetrains.*.pitch_ratio: null` and `ship.drivetrains.*.controllable_pitch: {max_ratio:
    1.3}`.
    """
    cases: dict[str, PitchCase] = Field(default_factory=lambda: {"as written": PitchCase()})
    """The cases by name. By default there is one, with no changes."""
    genetic_seeds: Seeds = 0
    """How many times the genetic algorithm of Tian et al. solves the first case, both plain and
    improved. It is there for comparison, as keelsim's own search is quicker and finds less fuel.
    """
    remarks: list[str] = Field(default_factory=list)
    """Lines to print."""


class Searches(Figures):
    case: str
    methods: dict[str, SearchFigures]


class CaseFigures(Figures):
    paper: Published
    thrust_n: float | None = None
    """The mean over the time under way, which is known even if the plant cannot give it."""
    infeasible: str | None = None
    plan: PlanFigures | None = field(default=None, metadata=INLINE)
    design_ratios: dict[str, float] | None = None
    """By propeller, the pitch at which it is fixed for the comparison."""
    design_found: list[str] | None = None
    """Those that have no `design_ratio`, and so were given the best one for this voyage."""
    fixed_infeasible: str | None = None
    fixed_fuel_kg: float | None = None
    fixed_shore_j: float | None = None
    fixed_cost: float | None = None
    saving: float | None = None
    saving_of: str | None = None
    """The voyage's objective; or shore energy, for a ship that burns nothing."""
    outside_series: OutsideSeries | None = None
    searches: Searches | None = None


class PitchFigures(Figures):
    cases: dict[str, CaseFigures]
    remarks: list[str]
    notices: list[str]
    wall_s: float
    searches: Searches | None = None


class PitchComparison:
    """A case that the plant cannot sail is a result. The study's own seeds search the first."""

    def __init__(self, study: PitchStudy, scenario: Scenario) -> None:
        self._study, self._sailings = study, SharedSailing()
        with blaming(study.set, "set"):
            self._scenario = scenario.with_changes(study.set)
            if study.set:
                planner_of(self._scenario, self._sailings)
        self.plans: dict[str, Plan] = {}

    def report(self) -> PitchFigures:
        began, study = time.perf_counter(), self._study
        cases = {name: self._case(name, case) for name, case in study.cases.items()}
        notices, wall = range_notices(*self.plans.values()), time.perf_counter() - began

        def searched(name: str, seeds: int) -> Searches | None:
            if not (seeds and (designs := cases[name].design_ratios)):
                return None
            methods = compare_searches(self.plans[name], designs, seeds)
            return Searches(case=name, methods=methods) if methods else None

        for name in self.plans:
            own = searched(name, study.cases[name].genetic_seeds)
            cases[name] = replace(cases[name], searches=own)
        first = searched(next(iter(self.plans)), study.genetic_seeds) if self.plans else None
        return PitchFigures(
            cases=cases, remarks=study.remarks, notices=notices, wall_s=wall, searches=first
        )

    def _case(self, name: str, case: PitchCase) -> CaseFigures:
        with blaming(case.set, "cases", name, "set"):
            scenario = self._scenario.with_changes(case.set)
            planner = planner_of(scenario, self._sailings)
            with locating(scenario):
                hubs = _hubs(planner)
            plan = _plan(scenario, planner)
            found = CaseFigures(paper=case.paper, thrust_n=_mean_thrust(planner))
            if isinstance(plan, str):
                return replace(found, infeasible=plan)
            designs = {k: ratio for k, ratio in hubs.items() if ratio}
            if unknown := [k for k in hubs if k not in designs]:
                designs = self._with_best_pitches(scenario, plan, designs, unknown)
                key = "controllable_pitch", "design_ratio"
                scenario = scenario.with_changes(
                    {dotted(*plan.vessel.units[k].key, *key): designs[k] for k in unknown}
                )  # The estimate of twin screws' rotative efficiency goes by it.
                if isinstance(plan := _plan(scenario, planner_of(scenario, self._sailings)), str):
                    return replace(found, infeasible=plan)
            scenario = scenario.with_changes(fixed_pitch(plan.vessel, designs))
            fixed = _plan(scenario, planner_of(scenario, self._sailings))
        self.plans[name], ours = plan, planned_report(plan)
        for leg in sorted(case.paper.legs.keys() - ours.legs.keys()):
            where = "cases", name, "paper", "legs", leg
            raise InputError("is no leg of this case", suggest(leg, ours.legs), where)
        ours = replace(ours, steps=[_with_pitch_angle(step, designs) for step in ours.steps])
        found = replace(found, plan=ours, design_ratios=designs, design_found=unknown or None)
        if isinstance(fixed, str):
            return replace(found, fixed_infeasible=fixed)
        return _compared(found, ours, planned_report(fixed), plan.voyage.objective)

    def _with_best_pitches(
        self, scenario: Scenario, plan: Plan, designs: dict[str, float], unknown: list[str]
    ) -> dict[str, float]:
        largest = {train.name: train.pitches[1] for train in plan.trains if train.name in unknown}
        fixed = scenario.with_changes(fixed_pitch(plan.vessel, designs | largest))
        batteries = BatteryUse(planner_of(scenario, self._sailings))
        return designs | best_fixed_pitches(
            planner_of(fixed, self._sailings), plan, largest, batteries
        )


def _hubs(planner: Planner) -> dict[str, float | None]:
    """Return the design pitch of each controllable propeller that drives the ship."""
    units = named_propulsors(planner.vessel)
    hubs = {x.name: hub.design_ratio for x in units if (hub := x.keys.controllable_pitch)}
    if not hubs:
        where = dotted(*units[0].key[:-1], "*")
        raise InputError(
            "this study needs a controllable pitch, and no propeller that drives the ship has one",
            f"under the study's `set`, write `{where}.pitch_ratio: null` and "
            f"`{where}.controllable_pitch: {{max_ratio: 1.3}}`",
            units[0].key,
        )
    return hubs


def _plan(scenario: Scenario, planner: Planner) -> Plan | str:
    """Return the plan, or the reason that there is none."""
    with locating(scenario):
        try:
            return planner.plan(strict=True)
        except InputError as refusal:
            problem = refusal.problems[0]
            return f"{problem.key[-1]}: {problem.cause}" if problem.key else problem.cause


def _mean_thrust(planner: Planner) -> float | None:
    try:
        sailings = [planner.sailing(case) for case in planner.cases]
    except InputError:  # The ship cannot be steered, which its plan says.
        return None
    pairs = zip(sailings, planner.route, strict=True)
    working = [(sum(sailing.thrusts), own.duration) for sailing, own in pairs if sailing]
    return (
        sum(thrust * t for thrust, t in working) / sum(t for _, t in working) if working else None
    )


def _compared(
    case: CaseFigures, ours: PlanFigures, fixed: PlanFigures, objective: str
) -> CaseFigures:
    case = replace(
        case, fixed_fuel_kg=fixed.fuel_kg, fixed_shore_j=fixed.shore_j, fixed_cost=fixed.cost
    )
    for measure in (objective, "fuel", "shore energy"):
        if usual := getattr(fixed, _MEASURES.get(measure, ""), None):
            saving = 1 - getattr(ours, _MEASURES[measure]) / usual
            return replace(
                case, saving=saving, saving_of=measure, outside_series=outside_series(fixed, ours)
            )
    return case


def _with_pitch_angle(step: StepFigures, designs: Mapping[str, float]) -> StepFigures:
    screws = step.propellers.items()
    angles = [pitch_angle_at(designs[k], own.pitch_ratio) for k, own in screws if k in designs]
    return replace(step, pitch_angle_deg=degrees(np.mean(angles))) if angles else step
