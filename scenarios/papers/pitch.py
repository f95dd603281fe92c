"""The study `pitch`: what a controllable pitch saves over a route, against its design pitch."""

import time
from dataclasses import field, replace
from math import degrees
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...components.contract import Count, InputError
from ...components.propulsion.pitch_angle import pitch_angle_at
from ..analyses.studies.changes import blaming, fixed_pitch
from ..analyses.studies.schema import Study
from ..operations.scenario import Scenario, locating, planner_of
from ..operations.voyage.figures import PlanFigures, StepFigures
from ..operations.voyage.plan import Plan, range_notices
from ..operations.voyage.steps import planned_report
from ..reading.fields import Section, like, number
from ..reading.figures import INLINE, Figures
from ..vessel.steady_sailing import SharedSailing
from ..vessel.units.propulsor import propelling
from .rival_search import SearchFigures, compare_searches

Mass = Annotated[float | None, number("kg", above=0)]


class PublishedLeg(Section):
    angle: Annotated[float, number("rad")]
    speed: Annotated[float, number("rad/s", above=0)]


class Published(Section):
    fuel: Mass = None
    fixed_fuel: Mass = None
    fuel_per_nmi: Mass = None
    legs: dict[str, PublishedLeg] = Field(default_factory=dict)


class PitchCase(Section):
    set: dict[str, Any] = Field(default_factory=dict)
    paper: Published = Field(default_factory=Published)


class PitchStudy(Study):
    scenario: str
    cases: dict[str, PitchCase] = Field(default_factory=lambda: {"as written": PitchCase()})
    genetic_seeds: Annotated[int, like(Count(at_least=0))] = 0
    remarks: list[str] = Field(default_factory=list)


class CaseFigures(Figures):
    paper: Published
    infeasible: str | None = None
    plan: PlanFigures | None = field(default=None, metadata=INLINE)
    fixed_infeasible: str | None = None
    fixed_fuel_kg: float | None = None
    saving: float | None = None


class Searches(Figures):
    case: str
    methods: dict[str, SearchFigures]


class PitchFigures(Figures):
    cases: dict[str, CaseFigures]
    remarks: list[str]
    notices: list[str]
    wall_s: float
    searches: Searches | None = None


class PitchComparison:
    """A case that the plant cannot sail is a result. The searches are compared on the first."""

    def __init__(self, study: PitchStudy, scenario: Scenario) -> None:
        self._study, self._scenario, self._sailings = study, scenario, SharedSailing()
        self.plans: dict[str, Plan] = {}

    def report(self) -> PitchFigures:
        began, study = time.perf_counter(), self._study
        cases = {name: self._case(name, case) for name, case in study.cases.items()}
        notices = range_notices(*self.plans.values())
        wall, searches = time.perf_counter() - began, None
        if study.genetic_seeds and self.plans:
            name, plan = next(iter(self.plans.items()))
            under_way = [step for step in plan.steps if step.sailing]
            steps = [(x, k.stretch.duration) for k in under_way for x in k.operation.parts]
            searches = Searches(case=name, methods=compare_searches(steps, study.genetic_seeds))
        return PitchFigures(
            cases=cases, remarks=study.remarks, notices=notices, wall_s=wall, searches=searches
        )

    def _case(self, name: str, case: PitchCase) -> CaseFigures:
        with blaming(case.set, "cases", name, "set"):
            scenario = self._scenario.with_changes(case.set)
            plan = self._plan(scenario)
            if isinstance(plan, str):
                return CaseFigures(paper=case.paper, infeasible=plan)
            with locating(scenario):
                design = _design_pitch(plan)
            fixed = self._plan(scenario.with_changes(fixed_pitch(design)))
        self.plans[name], ours = plan, planned_report(plan)
        ours = replace(ours, steps=[_with_pitch_angle(step, design) for step in ours.steps])
        if isinstance(fixed, str):
            return CaseFigures(paper=case.paper, plan=ours, fixed_infeasible=fixed)
        usual = planned_report(fixed).fuel_kg
        saving = 1 - ours.fuel_kg / usual
        return CaseFigures(paper=case.paper, plan=ours, fixed_fuel_kg=usual, saving=saving)

    def _plan(self, scenario: Scenario) -> Plan | str:
        """Or else why there is none."""
        planner = planner_of(scenario, self._sailings)
        with locating(scenario):
            try:
                return planner.plan(strict=True)
            except InputError as refusal:
                problem = refusal.problems[0]
                return f"{problem.key[-1]}: {problem.cause}" if problem.key else problem.cause


def _with_pitch_angle(step: StepFigures, design: float) -> StepFigures:
    if not (pitches := [screw.pitch_ratio for screw in step.propellers.values()]):
        return step
    return replace(step, pitch_angle_deg=degrees(pitch_angle_at(design, np.mean(pitches))))


def _design_pitch(plan: Plan) -> float:
    hubs = [unit.keys.controllable_pitch for unit in propelling(plan.vessel)]
    designs = {hub and hub.design_ratio for hub in hubs}
    if len(designs) > 1 or not isinstance(design := designs.pop(), float):
        raise InputError(
            "this study needs one design pitch",
            "give each drivetrain a controllable_pitch with the same design_ratio",
            ("ship", "drivetrains"),
        )
    return design
