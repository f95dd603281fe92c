"""The study `pitch`, with its tables and plots."""

from collections.abc import Iterator
from math import degrees

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.plans import search_spread
from ...presenting.plots.route import route_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...results.wording import RPM, cell, duration
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.operations.voyage.figures import PlanFigures
from ...scenarios.papers.pitch import (
    CaseFigures,
    PitchComparison,
    PitchFigures,
    PitchStudy,
    PublishedLeg,
)
from ...scenarios.reading.document import Document

Study = PitchStudy


def compute(study: PitchStudy, document: Document) -> tuple[PitchFigures, dict[str, Figure]]:
    comparison = PitchComparison(study, named_scenario(study.scenario, document))
    report, figures = comparison.report(), {}
    for name, plan in [(k, case.plan) for k, case in report.cases.items() if case.plan][:1]:
        figures = route_figures(name, plan, comparison.plans[name].trains[0])
    if searches := report.searches:
        figures["searches"] = search_spread({k: m.excess for k, m in searches.methods.items()})
    return report, figures


def tables(report: PitchFigures) -> Iterator[Content]:
    cases = report.cases.items()
    headings = "fuel", "paper", "at design pitch", "paper", "saving", "paper", "kg/nmi", "paper"
    yield Table("Fuel", ([name, *_totals(case)] for name, case in cases), ["", *headings])
    refusals = [
        (name + suffix, why)
        for name, case in cases
        for why, suffix in ((case.infeasible, ""), (case.fixed_infeasible, ", at design pitch"))
        if why
    ]
    yield Table("Infeasible", refusals)
    yield from (_legs_table(name, case.plan, case.paper.legs) for name, case in cases if case.plan)
    yield f"Worked out in {duration(report.wall_s)}"
    if searches := report.searches:
        rows = [
            [name, *(f"{x:+.4%}" for x in np.percentile(method.excess, (0, 50, 100)))]
            + [f"{np.median(counts):,.0f}" for counts in (method.generations, method.evaluations)]
            + [duration(method.wall_s)]
            for name, method in searches.methods.items()
        ]
        seeds = max(len(method.excess) for method in searches.methods.values())
        title = f"Fuel above the gradient solver's, over {seeds} seeds ({searches.case})"
        columns = "least", "median", "most", "generations", "evaluations", "each run"
        yield Table(title, rows, ["", *columns])
    yield Table("Remarks", ([text] for text in report.remarks))


def _totals(case: CaseFigures) -> list[str]:
    paper, plan = case.paper, case.plan
    saving = 1 - paper.fuel / paper.fixed_fuel if paper.fuel and paper.fixed_fuel else None
    pairs = [
        (plan.fuel_kg if plan else None, paper.fuel, ",.1f"),
        (case.fixed_fuel_kg, paper.fixed_fuel, ",.1f"),
        (case.saving, saving, ".2%"),
        (plan.fuel_per_nmi_kg if plan else None, paper.fuel_per_nmi, ".2f"),
    ]
    cells = [cell(value, form) for ours, theirs, form in pairs for value in (ours, theirs)]
    return [cells[0] or "infeasible", *cells[1:]]


def _legs_table(title: str, plan: PlanFigures, published: dict[str, PublishedLeg]) -> Table:
    rows = []
    for step in plan.steps:
        if step.distance_m:
            screws, theirs = list(step.propellers.values()), published.get(step.leg)
            rows.append([
                step.leg,
                speed_cell(step.speed_m_s, plan.inland),
                f"{sum(screw.thrust_n for screw in screws) / 1e3:.1f} kN",
                f"{screws[0].open_water_efficiency:.2f}",
                f"{cell(step.pitch_angle_deg, '+.1f')}°",
                f"{degrees(theirs.angle):+.1f}°" if theirs else "",
                cell(max(step.engine_speeds_rpm.values(), default=None), ",.0f"),
                f"{theirs.speed / RPM:,.0f}" if theirs else "",
                "; ".join(dict.fromkeys(limit.bound.value for limit in step.binding)),
            ])  # fmt: skip
    headings = "over ground", "thrust", "efficiency", "pitch", "paper", "engine rpm", "paper"
    return Table(title, rows, ["", *headings, "limits that bind"])
