"""The study `variants`, with its tables and plots."""

import time
from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from ...presenting.plots.plans import power_by_leg, savings_lines
from ...results.table import Content, Table
from ...results.wording import KWH, cell, duration
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.analyses.studies.variants import Comparison, VariantsStudy
from ...scenarios.reading.document import Document

Study = VariantsStudy


def compute(study: VariantsStudy, document: Document) -> tuple[dict[str, Any], dict[str, Figure]]:
    began = time.perf_counter()
    report = Comparison(study, named_scenario(study.scenario, document)).report()
    report |= {"wall_s": time.perf_counter() - began, "notices": []}
    variants = report["variants"]
    plans = {f"{name}: {v['fuel_kg']:,.1f} kg": v["steps"] for name, v in variants.items()}
    figures = {"plans": power_by_leg(plans)}
    if (sweep := report.get("sweep")) and len(variants) > 1:
        first, *others = variants
        lines = {f"Against {first}": {name: sweep["saving"][name] for name in others}}
        figures["sweep"] = savings_lines(sweep["key"], sweep["values"], lines, {})
    return report, figures


def tables(report: dict[str, Any]) -> Iterator[Content]:
    variants = report["variants"]
    columns = {k: cells for k, cells in _columns(variants) if any(cells)}
    rows = zip(variants, *columns.values(), strict=True)
    yield Table("Each trip", rows, ["", *(heading.partition(":")[0] for heading in columns)])
    for name, variant in variants.items():
        yield _modes_table(name, variant)
    if sweep := report.get("sweep"):
        first, *others = variants
        swept = [
            [first, *(f"{fuel:,.1f} kg" for fuel in sweep["fuel_kg"][first])],
            *([name, *(cell(x, ".1%") for x in sweep["saving"][name])] for name in others),
        ]
        yield Table(f"Savings by {sweep['key']}", swept, ["", *sweep["values"]])
    checks = [
        (
            name,
            method,
            f"{c['checked']} of {c['distinct_steps']}",
            cell(c["largest_excess"], "+.4%"),
            duration(c["wall_s"]),
        )
        for name, variant in variants.items()
        for method, c in variant["checks"].items()
    ]
    yield Table("Checks", checks, ["", "method", "distinct steps", "ours, at worst", "its time"])
    yield f"Worked out in {duration(report['wall_s'])}"


def _columns(variants: dict[str, Any]) -> Iterator[tuple[str, list[str]]]:
    ours = list(variants.values())
    papers = [variant["paper"] for variant in ours]

    def cells(rows: list[dict[str, Any]], key: str, form: str) -> list[str]:
        values = [row.get(key, "") for row in rows]
        return ["never" if x is None else "" if x == "" else form.format(x) for x in values]

    if base := papers[0].get("fuel"):
        papers = [p | ({"saving": 1 - p["fuel"] / base} if "fuel" in p else {}) for p in papers]
    cycles = [sum(unit.get("cycles", 0) for unit in v["units"].values()) for v in ours]
    yield "fuel", cells(ours, "fuel_kg", "{:,.1f} kg")
    yield "paper:fuel", cells(papers, "fuel", "{:,.1f} kg")
    yield "saving", ["", *(cell(variant["saving"], ".1%") for variant in ours[1:])]
    yield "paper:saving", ["", *cells(papers[1:], "saving", "{:.1%}")]
    yield "shore", [f"{v['shore_j'] / KWH:,.0f} kWh" if "shore_j" in v else "" for v in ours]
    yield "battery cycles", [f"{count:.2f}" if count else "" for count in cycles]
    yield "cost", cells(ours, "cost", "{:,.0f}")
    yield "investment", cells(ours, "investment", "{:,.0f}")
    yield "payback", cells(ours, "payback_years", "{:.1f} years")
    yield "paper:payback", cells(papers, "payback_years", "{:.1f} years")


def _modes_table(name: str, variant: dict[str, Any]) -> Table:
    named = variant["paper"].get("modes", {})
    rows, agreeing = [], 0
    for step in variant["steps"]:
        theirs = named.get(step["leg"], "")
        agreeing += (same := set(theirs.split(", ")) == set(step["mode"].split(", ")))
        paper = [theirs + "  (differs)" * bool(theirs and not same)] if named else []
        fuel = f"{step['fuel_kg']:,.1f} kg"
        rows.append([step["leg"], fuel, step["mode"], *paper, "; ".join(step["binding"])])
    title = f"{name}: {agreeing} of {len(named)} modes are the paper's" if named else name
    return Table(title, rows, ["", "fuel", "running", *["paper"] * bool(named), "limits that bind"])
