"""The study `pitch`, with its tables and plots."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.plans import search_spread
from ...presenting.plots.propellers import Series, by_leg, generations, open_water_by_angle
from ...presenting.plots.route import route_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...results.wording import RPM, cell, duration
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.operations.voyage.figures import PlanFigures, StepFigures
from ...scenarios.papers.pitch import (
    CaseFigures,
    PitchComparison,
    PitchFigures,
    PitchStudy,
    Searches,
)
from ...scenarios.reading.document import Document
from .series_marks import series_notes

Study = PitchStudy
_NMI, _KWH = 1852.0, 3.6e6


class _Pair(NamedTuple):
    """One of our figures, and the paper's if it gives one."""

    ours: float | None
    theirs: float | None
    form: str

    def __str__(self) -> str:
        ours, theirs = cell(self.ours, self.form), cell(self.theirs, self.form)
        return f"{ours} ({theirs})".strip() if theirs else ours


def compute(study: PitchStudy, document: Document) -> tuple[PitchFigures, dict[str, Figure]]:
    comparison = PitchComparison(study, named_scenario(study.scenario, document))
    report, figures = comparison.report(), dict[str, Figure]()
    for number, (name, case) in enumerate(report.cases.items(), 1):
        if not (case.plan and (designs := case.design_ratios)):
            continue
        if not figures:
            train = next(x for x in comparison.plans[name].trains if x.name in designs)
            figures = route_figures(name, case.plan, train)
            figures["blade_angles"] = open_water_by_angle(train, designs[train.name])
        if steps := _working(case.plan):
            figures[f"settings_{number}"] = _settings(name, steps, case)
        if case.searches:
            figures[f"generations_{number}"] = _generations(case.searches)
    if searches := report.searches:
        figures["searches"] = search_spread({k: m.excess for k, m in searches.methods.items()})
        figures["generations"] = _generations(searches)
    return report, figures


def tables(report: PitchFigures) -> Iterator[Content]:
    cases = report.cases.items()
    if any(case.paper.model_fields_set for _, case in cases):
        yield "The paper's figures stand in brackets."
    yield _filled("Fuel", [(name, _totals(case)) for name, case in cases])
    yield from series_notes({name: case.outside_series for name, case in cases})
    refusals = [
        (name + suffix, why)
        for name, case in cases
        for why, suffix in ((case.infeasible, ""), (case.fixed_infeasible, ", at design pitch"))
        if why
    ]
    yield Table("Infeasible", refusals)
    found = [
        (name, ", ".join(f"{k}: P/D {case.design_ratios[k]:.3f}" for k in case.design_found))
        for name, case in cases
        if case.design_found and case.design_ratios
    ]
    yield Table(
        "With no design_ratio, the design pitch is the best fixed one for the voyage", found
    )
    for name, case in cases:
        if case.plan:
            yield _legs_table(name, case.plan, case)
    yield f"Worked out in {duration(report.wall_s)}"
    searched = [x for x in (report.searches, *(case.searches for _, case in cases)) if x]
    yield from map(_searches_table, searched)
    yield Table("Remarks", ([text] for text in report.remarks))


def _filled(title: str, lines: Sequence[tuple[str, dict[str, object]]]) -> Table:
    """Return a table of those columns that have something in them."""
    headings = [k for k in (lines[0][1] if lines else ()) if any(str(row[k]) for _, row in lines)]
    cells = ([name, *(str(row[k]) for k in headings)] for name, row in lines)
    return Table(title, cells, ["", *headings])


def _totals(case: CaseFigures) -> dict[str, object]:
    paper, plan = case.paper, case.plan
    saving = 1 - paper.fuel / paper.fixed_fuel if paper.fuel and paper.fixed_fuel else None
    shore, cost = (plan.shore_j or None, plan.cost) if plan else (None, None)
    measure = f" of {case.saving_of}" if case.saving_of not in (None, "fuel") else ""
    return {
        "fuel [kg]": _Pair(plan.fuel_kg, paper.fuel, ",.1f") if plan else "infeasible",
        "at design pitch": _Pair(case.fixed_fuel_kg, paper.fixed_fuel, ",.1f"),
        "shore [kWh]": cell(shore, ",.0f", _KWH),
        "at design pitch ": cell(case.fixed_shore_j or None, ",.0f", _KWH),
        "cost": cell(cost, ",.0f"),
        "at design pitch  ": cell(case.fixed_cost, ",.0f"),
        "saving": f"{_Pair(case.saving, saving, 'z.2%')}{measure}"
        + " *" * bool(case.outside_series),
        "kg/nmi": _Pair(plan.fuel_per_nmi_kg if plan else None, paper.fuel_per_nmi, ".2f"),
        "mean thrust [kN]": _Pair(_over(case.thrust_n, 1e3), _over(paper.thrust, 1e3), ".1f"),
    }


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else value / unit


def _working(plan: PlanFigures) -> list[StepFigures]:
    return [step for step in plan.steps if step.under_way and step.propellers]


def _leg_figures(step: StepFigures, case: CaseFigures) -> dict[str, _Pair]:
    """The speed and the efficiency are those of the first controllable propeller."""
    names = sorted(step.propellers, key=lambda name: name not in (case.design_ratios or ()))
    screws, published = [step.propellers[name] for name in names], case.paper.legs
    theirs = published[step.leg].as_data() if step.leg in published else {}
    thrust = sum(screw.thrust_n for screw in screws) / 1e3
    per_mile = step.fuel_kg / step.distance_m * _NMI if step.distance_m and step.fuel_kg else None
    engines = max(step.engine_speeds_rpm.values(), default=None)
    return {
        "pitch [°]": _Pair(step.pitch_angle_deg, _over(theirs.get("angle"), pi / 180), "+z.1f"),
        "screw [rpm]": _Pair(screws[0].speed_rpm, None, ",.0f"),
        "engine [rpm]": _Pair(engines, _over(theirs.get("speed"), RPM), ",.0f"),
        "thrust [kN]": _Pair(thrust, _over(theirs.get("thrust"), 1e3), ".1f"),
        "efficiency": _Pair(screws[0].open_water_efficiency, theirs.get("efficiency"), ".2f"),
        "kg/nmi": _Pair(per_mile, theirs.get("fuel_per_nmi"), ".1f"),
    }


def _legs_table(title: str, plan: PlanFigures, case: CaseFigures) -> Table:
    improved = case.searches.methods["improved GA"].pitch_angles_deg if case.searches else {}
    rows: list[tuple[str, dict[str, object]]] = []
    for step in _working(plan):
        angles = improved.get(step.leg)
        rows.append((step.leg, {
            "over ground": speed_cell(step.speed_m_s, plan.inland),
            **_leg_figures(step, case),
            "GA's pitch [°]": f"{min(angles):+z.1f} to {max(angles):+z.1f}" if angles else "",
            "limits that bind": "; ".join(dict.fromkeys(x.bound.value for x in step.binding)),
        }))  # fmt: skip
    return _filled(title, rows)


def _settings(title: str, steps: Sequence[StepFigures], case: CaseFigures) -> Figure:
    rows = [_leg_figures(step, case) for step in steps]
    speed = "engine [rpm]" if all(step.engine_speeds_rpm for step in steps) else "screw [rpm]"
    panels: dict[str, Series] = {}
    for name in ("pitch [°]", speed, "thrust [kN]"):
        ours, theirs = [row[name].ours for row in rows], [row[name].theirs for row in rows]
        panels[name] = {"ours": ours} | ({"the paper's": theirs} if any(theirs) else {})
    return by_leg(title, [step.leg for step in steps], panels)


def _generations(searches: Searches) -> Figure:
    methods = searches.methods.items()
    return generations(
        searches.case, {k: (m.best_by_generation, m.mean_by_generation) for k, m in methods}
    )


def _searches_table(searches: Searches) -> Table:
    rows = [
        [name, *(f"{x:+.3%}" for x in np.percentile(method.excess, (0, 50, 100)))]
        + [f"{min(method.least_thrust):.2%}"]
        + [f"{np.median(counts):,.0f}" for counts in (method.generations, method.evaluations)]
        + [duration(method.wall_s)]
        for name, method in searches.methods.items()
    ]
    seeds = max(len(method.excess) for method in searches.methods.values())
    title = (
        f"{searches.case}: the GA's cost and penalty above the gradient solver's, seeds: {seeds}"
    )
    columns = "least", "median", "most", "least thrust", "generations", "evaluations", "each run"
    return Table(title, rows, ["", *columns])
