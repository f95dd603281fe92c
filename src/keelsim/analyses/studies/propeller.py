"""The study `propeller`, with its tables and plots."""

from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from ...presenting.plots.route import route_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...results.wording import RPM
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.analyses.studies.propeller import PropellerStudy, Selection
from ...scenarios.reading.document import Document

Study = PropellerStudy


def compute(study: PropellerStudy, document: Document) -> tuple[dict[str, Any], dict[str, Figure]]:
    selection = Selection(study, named_scenario(study.scenario, document))
    report, train = selection.report(), selection.plans["chosen"].machinery.trains[0]
    return report, route_figures(_name(report["chosen"]), report["chosen"], train)


def tables(report: dict[str, Any]) -> Iterator[Content]:
    chosen, paper = report["chosen"], report.get("paper")
    if paper:
        yield _legs_table(
            f"The paper's {_name(paper['ours'])}, at its speeds", paper["ours"], paper["legs"]
        )
    yield _legs_table(f"Our optimum: {_name(chosen)}", chosen, {})
    yield _totals_table(chosen, paper)
    candidates = (
        (
            _name(c),
            f"{0.0 - c['saving']:+.2%}" if c["feasible"] else "cannot",
            f"{c['light_running']:.1%}",
            "; ".join(c["binding"]),
        )
        for c in report["candidates"].values()
    )
    yield Table(
        "Each candidate at its best",
        candidates,
        ["", "against ours", "light running", "limits that bind"],
    )
    compromise = report["compromise"]
    rows = [
        [leg["leg"], _name(own := leg["own_propeller"]), f"{own['saving']:.2%}"]
        + [
            format(leg["controllable_pitch"][k], f)
            for k, f in (("pitch_ratio", ".3f"), ("saving", ".2%"))
        ]
        for leg in compromise["legs"]
    ]
    own, turned = (compromise[f"{k}_saving"] for k in ("own_propeller", "controllable_pitch"))
    rows.append(["all", "", f"{own:.2%}", "", f"{turned:.2%}"])
    headings = "", "best for this leg alone", "saves", "controllable pitch", "saves"
    yield Table("What the compromise costs, at the same speeds", rows, headings)
    yield Table("Remarks", ([text] for text in report["remarks"]))


def _name(choice: dict[str, Any]) -> str:
    return f"{choice['candidate']}, {choice['diameter_m']:.2f} m, P/D {choice['pitch_ratio']:.3f}"


def _legs_table(title: str, plan: dict[str, Any], published: dict[str, Any]) -> Table:
    rows = []
    for step in plan["steps"]:
        if step["distance_m"]:
            screws = list(step["propellers"].values())
            power = sum(screw["power_w"] for screw in screws)
            row = [step["leg"], speed_cell(step["speed_m_s"], plan["inland"])]
            row += [
                f"{screws[0]['advance_ratio']:.2f}",
                f"{screws[0]['open_water_efficiency']:.3f}",
            ]
            row += [f"{plan['cavitation'][step['leg']]:.2f}", f"{screws[0]['speed_rpm']:.0f}"]
            row.append(f"{power / 1e3:.1f} kW")
            if theirs := published.get(step["leg"]):
                row += [f"{theirs['shaft_speed'] / RPM:.0f}", f"{theirs['power'] / 1e3:g} kW"]
                row.append(f"{power / theirs['power'] - 1:+.1%}")
            rows.append(row)
    headings = ["", "speed", "J", "efficiency", "Keller", "rpm", "power"]
    return Table(title, rows, [*headings, *["paper's rpm", "power", "ours"] * bool(published)])


def _totals_table(chosen: dict[str, Any], paper: dict[str, Any] | None) -> Table:
    plans = {"our optimum": chosen} | ({"the paper's choice": paper["ours"]} if paper else {})
    rows = [
        ["under way", *(f"{plan['under_way_s'] / 3600:.2f} h" for plan in plans.values())],
        ["fuel", *(f"{plan['fuel_kg']:,.1f} kg" for plan in plans.values())],
    ]

    def costs(divisor: float) -> list[str]:
        return [f"{plan['cost'] / divisor:,.1f} {plan['currency']}" for plan in plans.values()]

    if "cost" in chosen:
        rows.append(["physical cost", *costs(1)])
        if paper and (divisor := paper["cost_divisor"]) != 1:
            rows.append([f"over {divisor:g}: our inference of the paper's way", *costs(divisor)])
        if paper:
            rows.append(
                ["as the paper prints it", "", f"{paper['cost']:,.0f} {chosen['currency']}"]
            )
    return Table("The whole route", rows, ["", *plans])
