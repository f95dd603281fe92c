"""The study `pitch`, with its tables and plots."""

from collections.abc import Iterator
from math import degrees
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.plans import search_spread
from ...presenting.plots.route import route_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...results.wording import RPM, cell, duration
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.papers.pitch import PitchComparison, PitchStudy
from ...scenarios.reading.document import Document

Study = PitchStudy


def compute(study: PitchStudy, document: Document) -> tuple[dict[str, Any], dict[str, Figure]]:
    comparison = PitchComparison(study, named_scenario(study.scenario, document))
    report, figures = comparison.report(), {}
    for name, plan in list(comparison.plans.items())[:1]:
        figures = route_figures(name, report["cases"][name], plan.machinery.trains[0])
    if searches := report.get("searches"):
        figures["searches"] = search_spread(
            {k: m["excess"] for k, m in searches["methods"].items()}
        )
    return report, figures


def tables(report: dict[str, Any]) -> Iterator[Content]:
    cases = report["cases"]
    headings = "fuel", "paper", "at design pitch", "paper", "saving", "paper", "kg/nmi", "paper"
    yield Table("Fuel", ([k, *_totals(case)] for k, case in cases.items()), ["", *headings])
    refusals = [
        (name + suffix, case[key])
        for name, case in cases.items()
        for key, suffix in (("infeasible", ""), ("fixed_infeasible", ", at design pitch"))
        if key in case
    ]
    yield Table("Infeasible", refusals)
    for name, case in cases.items():
        yield _legs_table(name, case)
    yield f"Worked out in {duration(report['wall_s'])}"
    if searches := report.get("searches"):
        rows = [
            [name, *(f"{x:+.4%}" for x in np.percentile(method["excess"], (0, 50, 100)))]
            + [f"{np.median(method[k]):,.0f}" for k in ("generations", "evaluations")]
            + [duration(method["wall_s"])]
            for name, method in searches["methods"].items()
        ]
        seeds = len(searches["methods"]["plain GA"]["excess"])
        title = f"Fuel above the gradient solver's, over {seeds} seeds ({searches['case']})"
        columns = "least", "median", "most", "generations", "evaluations", "each run"
        yield Table(title, rows, ["", *columns])
    yield Table("Remarks", ([text] for text in report["remarks"]))


def _totals(case: dict[str, Any]) -> list[str]:
    paper = case["paper"]
    saving = (
        1 - paper["fuel"] / paper["fixed_fuel"] if paper["fuel"] and paper["fixed_fuel"] else None
    )
    pairs = [
        (case.get("fuel_kg"), paper["fuel"], ",.1f"),
        (case.get("fixed_fuel_kg"), paper["fixed_fuel"], ",.1f"),
        (case.get("saving"), saving, ".2%"),
        (case.get("fuel_per_nmi_kg"), paper["fuel_per_nmi"], ".2f"),
    ]
    cells = [cell(value, form) for *values, form in pairs for value in values]
    return [cells[0] or "infeasible", *cells[1:]]


def _legs_table(title: str, case: dict[str, Any]) -> Table:
    rows, published = [], case["paper"]["legs"]
    for step in case.get("steps", ()):
        if step["distance_m"]:
            screws, theirs = list(step["propellers"].values()), published.get(step["leg"])
            rows.append([
                step["leg"],
                speed_cell(step["speed_m_s"], case["inland"]),
                f"{sum(screw['thrust_n'] for screw in screws) / 1e3:.1f} kN",
                f"{screws[0]['open_water_efficiency']:.2f}",
                f"{step['pitch_angle_deg']:+.1f}°",
                f"{degrees(theirs['angle']):+.1f}°" if theirs else "",
                cell(max(step["engine_speeds_rpm"].values(), default=None), ",.0f"),
                f"{theirs['speed'] / RPM:,.0f}" if theirs else "",
                "; ".join(dict.fromkeys(limit.partition(": ")[2] for limit in step["binding"])),
            ])  # fmt: skip
    headings = "over ground", "thrust", "efficiency", "pitch", "paper", "engine rpm", "paper"
    return Table(title, rows, ["", *headings, "limits that bind"])
