"""The study `propeller`, with its tables and plots."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ...presenting.plots.propellers import iterations, thrust_by_speed
from ...presenting.plots.route import route_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...results.wording import RPM, cell
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.analyses.studies.propeller import (
    ChoiceFigures,
    PaperChoice,
    PlannedChoice,
    PropellerFigures,
    PropellerStudy,
    PublishedLeg,
    Selection,
)
from ...scenarios.reading.document import Document

Study = PropellerStudy


def compute(
    study: PropellerStudy, document: Document
) -> tuple[PropellerFigures, dict[str, Figure]]:
    selection = Selection(study, named_scenario(study.scenario, document))
    report = selection.report()
    train = next(x for x in selection.plans["chosen"].trains if x.name in selection.names)
    name, plan = _name(report.chosen.choice), report.chosen.plan
    plots = route_figures(name, plan, train) | {"iterations": iterations(report.iterations)}
    if selection.curves:
        plots["thrust"] = thrust_by_speed(name, selection.curves, "km/h" if plan.inland else "kn")
    return report, plots


def tables(report: PropellerFigures) -> Iterator[Content]:
    chosen, paper, compromise = report.chosen, report.paper, report.compromise
    if paper:
        title = f"The paper's {_name(paper.ours.choice)}, at its speeds"
        yield _legs_table(title, paper.ours, paper.theirs.legs)
    yield _legs_table(f"Our optimum: {_name(chosen.choice)}", chosen, {})
    yield _totals_table(chosen, paper)
    own_costs = (
        (
            name,
            f"{x.duration_s / 3600:.2f} h",
            f"{x.energy_j / 3.6e6:,.0f} kWh",
            f"{x.cost:,.0f}",
            f"{x.printed:,.0f}",
            f"{x.cost / x.printed:.3f}",
        )
        for name, x in (paper.own_costs if paper else {}).items()
    )
    checked = "", "under way", "energy", "cost", "printed", "ratio"
    yield Table("What the paper's own powers cost", own_costs, checked)
    candidates = (
        (
            _name(c),
            f"{0.0 - c.saving:+.2%}" if c.feasible else "cannot",
            cell(c.light_running, ".1%"),
            "; ".join(c.binding),
        )
        for c in report.candidates.values()
    )
    columns = "", "against ours", "light running", "limits that bind"
    yield Table("Each candidate at its best", candidates, columns)
    rows = []
    for leg in compromise.legs:
        alone, pitched = leg.own_propeller, leg.controllable_pitch
        rows.append([leg.leg, _name(alone), f"{alone.saving:.2%}"])
        rows[-1] += [f"{pitched.pitch_ratio:.3f}", f"{pitched.saving:.2%}"]
    own, turned = compromise.own_propeller_saving, compromise.controllable_pitch_saving
    rows.append(["all", "", f"{own:.2%}", "", f"{turned:.2%}"])
    headings = "", "best for this leg alone", "saves", "controllable pitch", "saves"
    yield Table("What the compromise costs, at the same speeds", rows, headings)
    yield Table("Remarks", ([text] for text in report.remarks))


def _name(choice: ChoiceFigures) -> str:
    return f"{choice.candidate}, {choice.diameter_m:.2f} m, P/D {choice.pitch_ratio:.3f}"


def _legs_table(title: str, planned: PlannedChoice, published: dict[str, PublishedLeg]) -> Table:
    rows = []
    for step in planned.plan.steps:
        if step.under_way:
            screw = next(step.propellers[k] for k in planned.propellers if k in step.propellers)
            power = sum(point.power_w for point in step.propellers.values())
            row = [step.leg, speed_cell(step.speed_m_s, planned.plan.inland)]
            row += [f"{screw.advance_ratio:.2f}", f"{screw.open_water_efficiency:.3f}"]
            row += [f"{planned.cavitation[step.leg]:.2f}", f"{screw.speed_rpm:.0f}"]
            row.append(f"{power / 1e3:.1f} kW")
            if theirs := published.get(step.leg):
                row += [f"{theirs.shaft_speed / RPM:.0f}", f"{theirs.power / 1e3:g} kW"]
                row.append(f"{power / theirs.power - 1:+.1%}")
            rows.append(row)
    headings = ["", "speed", "J", "efficiency", "Keller", "rpm", "power"]
    return Table(title, rows, [*headings, *["paper's rpm", "power", "ours"] * bool(published)])


def _totals_table(chosen: PlannedChoice, paper: PaperChoice | None) -> Table:
    columns = {"our optimum": chosen} | ({"the paper's choice": paper.ours} if paper else {})
    plans, currency = [column.plan for column in columns.values()], chosen.plan.currency
    rows = [
        ["under way", *(f"{column.under_way_s / 3600:.2f} h" for column in columns.values())],
        ["fuel", *(f"{plan.fuel_kg:,.1f} kg" for plan in plans)],
    ]

    if any(plan.shore_j for plan in plans):
        rows.append(["shore energy", *(f"{cell(x.shore_j, ',.0f', 3.6e6)} kWh" for x in plans)])

    def costs(divisor: float) -> list[str]:
        return [f"{cell(plan.cost, ',.1f', divisor)} {currency}" for plan in plans]

    if chosen.plan.cost is not None:
        rows.append(["physical cost" if paper else "cost", *costs(1)])
        if paper and (divisor := paper.theirs.cost_divisor) != 1:
            rows.append([f"over {divisor:g}: our inference of the paper's way", *costs(divisor)])
        if paper:
            rows.append(["as the paper prints it", "", f"{paper.theirs.cost:,.0f} {currency}"])
    return Table("The whole route", rows, ["", *columns])
