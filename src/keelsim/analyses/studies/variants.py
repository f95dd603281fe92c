"""The study `variants`, with its tables and plots."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ...presenting.plots.plans import power_by_leg, savings_lines
from ...results.table import Content, Table
from ...results.wording import KWH, cell, duration
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.analyses.studies.variants import (
    Comparison,
    VariantFigures,
    VariantsFigures,
    VariantsStudy,
)
from ...scenarios.reading.document import Document

Study = VariantsStudy


def compute(study: VariantsStudy, document: Document) -> tuple[VariantsFigures, dict[str, Figure]]:
    report = Comparison(study, named_scenario(study.scenario, document)).report()
    plans = {f"{k}: {v.plan.fuel_kg:,.1f} kg": v.plan.steps for k, v in report.variants.items()}
    figures, (first, *others) = {"plans": power_by_leg(plans)}, report.variants
    if (sweep := report.sweep) and others:
        lines = {f"Against {first}": {name: sweep.saving[name] for name in others}}
        figures["sweep"] = savings_lines(sweep.key, sweep.values, lines, {})
    return report, figures


def tables(report: VariantsFigures) -> Iterator[Content]:
    variants = report.variants
    columns = [column for column in _columns(list(variants.values())) if any(column[1:])]
    headings, *rows = zip(["", *variants], *columns, strict=True)
    yield Table("Each trip", rows, headings)
    for name, variant in variants.items():
        yield _modes_table(name, variant)
    if sweep := report.sweep:
        first, *others = variants
        swept = [
            [first, *(f"{fuel:,.1f} kg" for fuel in sweep.fuel_kg[first])],
            *([name, *(cell(x, ".1%") for x in sweep.saving[name])] for name in others),
        ]
        yield Table(f"Savings by {sweep.key}", swept, ["", *sweep.values])
    checks = [
        (
            name,
            method,
            f"{c.checked} of {c.distinct_steps}",
            cell(c.largest_excess, "+.4%"),
            duration(c.wall_s),
        )
        for name, variant in variants.items()
        for method, c in variant.checks.items()
    ]
    yield Table("Checks", checks, ["", "method", "distinct steps", "ours, at worst", "its time"])
    yield f"Worked out in {duration(report.wall_s)}"


def _columns(ours: list[VariantFigures]) -> Iterator[list[str]]:
    """Each with its heading first."""
    plans, papers, paybacks = zip(*((v.plan, v.paper, v.payback) for v in ours), strict=True)

    def years(count: float | None) -> str:
        return "never" if count is None else f"{count:.1f} years"

    base = papers[0].fuel
    saved = [1 - paper.fuel / base if base and paper.fuel else None for paper in papers]
    cycles = [sum(unit.cycles or 0 for unit in plan.units.values()) for plan in plans]
    yield ["fuel", *(f"{plan.fuel_kg:,.1f} kg" for plan in plans)]
    yield ["paper", *(f"{paper.fuel:,.1f} kg" if paper.fuel else "" for paper in papers)]
    yield ["saving", "", *(cell(variant.saving, ".1%") for variant in ours[1:])]
    yield ["paper", "", *(cell(share, ".1%") for share in saved[1:])]
    yield ["shore", *("" if p.shore_j is None else f"{p.shore_j / KWH:,.0f} kWh" for p in plans)]
    yield ["battery cycles", *(f"{count:.2f}" if count else "" for count in cycles)]
    yield ["cost", *(cell(plan.cost, ",.0f") for plan in plans)]
    yield ["investment", *(f"{own.investment:,.0f}" if own else "" for own in paybacks)]
    yield ["payback", *(years(own.payback_years) if own else "" for own in paybacks)]
    yield [
        "paper",
        *(years(p.payback_years) * ("payback_years" in p.model_fields_set) for p in papers),
    ]


def _modes_table(name: str, variant: VariantFigures) -> Table:
    named = variant.paper.modes
    rows, agreeing = [], 0
    for step in variant.plan.steps:
        theirs = named.get(step.leg, "")
        agreeing += (same := set(theirs.split(", ")) == set(step.mode.split(", ")))
        paper = [theirs + "  (differs)" * bool(theirs and not same)] if named else []
        fuel = f"{step.fuel_kg:,.1f} kg"
        rows.append([step.leg, fuel, step.mode, *paper, "; ".join(map(str, step.binding))])
    title = f"{name}: {agreeing} of {len(named)} modes are the paper's" if named else name
    return Table(title, rows, ["", "fuel", "running", *["paper"] * bool(named), "limits that bind"])
