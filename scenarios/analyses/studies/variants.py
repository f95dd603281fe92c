"""Variants of one ship's machinery, each run at its best over the same voyage."""

import time
from collections.abc import Hashable, Mapping
from math import inf
from typing import Annotated, Any

from pydantic import Field

from ....components.contract import InputError
from ...operations.scenario import Scenario, locating, planner_of
from ...operations.voyage.plan import Plan, Planner
from ...operations.voyage.steps import planned_report
from ...reading.data_files import files_named
from ...reading.fields import Section, number, one_of
from ...vessel.steady_sailing import SharedSailing
from .changes import blaming
from .plan_checks import CHECKS
from .schema import Study


class Published(Section):
    fuel: Annotated[float | None, number("kg", above=0)] = None
    payback_years: Annotated[float | None, number("1")] = None
    modes: dict[str, str] = Field(default_factory=dict)


class Variant(Section):
    set: dict[str, Any] = Field(default_factory=dict)
    investment: Annotated[float | None, number("1")] = None
    paper: Published = Field(default_factory=Published)


class Sweep(Section):
    key: str
    values: list[Any]


class VariantsStudy(Study):
    scenario: str
    set: dict[str, Any] = Field(default_factory=dict)
    variants: dict[str, Variant]
    trips_per_year: Annotated[float | None, number("1", above=0)] = None
    sweep: Sweep | None = None
    check: list[Annotated[str, one_of(*CHECKS)]] = Field(default_factory=list)


class Comparison:
    """The first variant is the one that the others are held against."""

    def __init__(self, study: VariantsStudy, scenario: Scenario) -> None:
        if not study.variants:
            raise InputError("there are none", "add one, such as `as built: {}`", ("variants",))
        self._study, self._plans = study, dict[Hashable, tuple[Planner, Plan]]()
        self._sailings: SharedSailing = {}
        with blaming(study.set, "set"):
            self._scenario = scenario.with_changes(study.set)

    def report(self) -> dict[str, Any]:
        study, variants = self._study, self._compare({})
        for name, variant in study.variants.items():
            planner, plan = self._plan(name, {})
            variants[name] |= {
                "checks": {method: _check(planner, plan, method) for method in study.check},
                "paper": variant.paper.as_data(exclude_unset=True),
            }
        report: dict[str, Any] = {"variants": variants}
        if sweep := study.sweep:
            swept = [self._compare({sweep.key: value}) for value in sweep.values]
            report["sweep"] = {
                "key": sweep.key,
                "values": [str(value) for value in sweep.values],
                "fuel_kg": {k: [row[k]["fuel_kg"] for row in swept] for k in variants},
                "saving": {k: [row[k]["saving"] for row in swept] for k in variants},
            }
        return report

    def _compare(self, swept: Mapping[str, Any]) -> dict[str, Any]:
        reports = {
            name: planned_report(self._plan(name, swept)[1]) for name in self._study.variants
        }
        first = next(iter(reports.values()))
        for report, variant in zip(reports.values(), self._study.variants.values(), strict=True):
            report["saving"] = (
                1 - report["fuel_kg"] / first["fuel_kg"] if first["fuel_kg"] else None
            )
            if variant.investment is not None and report is not first:
                report["investment"] = variant.investment
                report["payback_years"] = self._payback(variant.investment, first, report)
        return reports

    def _payback(
        self, investment: float, first: dict[str, Any], other: dict[str, Any]
    ) -> float | None:
        """Undiscounted; None if it never pays."""
        if not self._study.trips_per_year or "cost" not in first or "cost" not in other:
            raise InputError(
                "a payback needs the number of trips, and prices",
                "add `trips_per_year` here, and `voyage.prices` to the scenario",
                ("variants",),
            )
        yearly = self._study.trips_per_year * (first["cost"] - other["cost"])
        return max(investment, 0) / yearly if yearly > 0 else None

    def _plan(self, name: str, swept: Mapping[str, Any]) -> tuple[Planner, Plan]:
        """A variant's own changes come last, so it may undo the sweep's."""
        changes = self._study.variants[name].set
        key = ("sweep",) if swept else ("variants", name, "set")
        with blaming({**swept, **changes}, *key):
            scenario = self._scenario.with_changes(swept).with_changes(changes)
            case = repr(scenario._document.data), files_named(scenario._document)
            if case not in self._plans:
                planner = planner_of(scenario, self._sailings)
                with locating(scenario):
                    self._plans[case] = planner, planner.plan()
        return self._plans[case]


def _check(planner: Planner, plan: Plan, method: str) -> dict[str, Any]:
    """By how much our cost is above the method's, on the step where that is most.

    Each step is solved again in every mode, with the batteries as planned. Steps on which they
    hold the bus alone, or on which the method finds nothing legal, are not counted.
    """
    began, excesses = time.perf_counter(), []
    distinct = {(step.case, step.operation.battery): step.operation for step in plan.steps}
    for (case, battery), ours in distinct.items():
        free = [problem for problem in planner.problems(case) if not problem.battery_alone]
        theirs = min((CHECKS[method](problem, battery) for problem in free), default=inf)
        if 0 < theirs < inf and not ours.problem.battery_alone:
            excesses.append(ours.cost / theirs - 1)
    return {
        "largest_excess": max(excesses, default=None),
        "checked": len(excesses),
        "distinct_steps": len(distinct),
        "wall_s": time.perf_counter() - began,
    }
