"""The study `powering`, of a voyage or of a vessel alone, with its tables and plots."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ...presenting.plots.powering import powering_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...scenarios.analyses.studies.changes import blaming, named_scenario
from ...scenarios.analyses.studies.powering import PoweringFigures, PoweringStudy, powering
from ...scenarios.operations.scenario import Scenario, locating, planner_of
from ...scenarios.operations.voyage.steps import planned_report
from ...scenarios.reading.document import Document
from ..vessel_trials import leg_for_each_loading

Study = PoweringStudy


def compute(study: PoweringStudy, document: Document) -> tuple[PoweringFigures, dict[str, Figure]]:
    """The legs of the scenario's plan are the operating points."""
    scenario = named_scenario(study.scenario, document)
    with blaming(study.set, "set"):
        scenario = scenario.with_changes(study.set)
        planner = planner_of(scenario)
        with locating(scenario):
            plan, report = planned_report(planner.plan()), powering(planner)
    title = study.title or scenario.name
    return report, powering_figures(title, report, planner.trains, plan.steps)


def of_vessel(vessel: Scenario) -> tuple[PoweringFigures, dict[str, Figure]]:
    document = vessel._document
    voyage = {"voyage": {"legs": leg_for_each_loading(document.data["ship"])}}
    scenario = Scenario(vessel.name, Document(document.data | voyage, document.places))
    planner = planner_of(scenario)
    with locating(scenario):
        report = powering(planner)
    title = planner.vessel.keys.title or vessel.name
    return report, powering_figures(title, report, planner.trains)


def tables(report: PoweringFigures) -> Iterator[Content]:
    for curve in report.curves:
        rows = (
            (
                speed_cell(point.speed_m_s, report.inland),
                f"{point.propeller_rpm:.1f}" + " (barred)" * point.barred,
                f"{point.propeller_power_w / 1e3:,.0f}",
                ", ".join(f"{k} {x.power_w / 1e3:,.0f}" for k, x in point.engines.items()),
                f"{point.fuel_kg_per_day / 1e3:,.2f}",
            )
            for point in curve.points
        )
        state = f"with {curve.margin:.0%} more resistance" if curve.margin else "on trial"
        headings = "speed", "rpm", "propellers, kW", "engines, kW", "fuel, t/day"
        yield Table(f"{curve.condition}, {state}", rows, headings)
        yield f"The top speed is set by {curve.limit}."
    if report.light_running is not None:
        yield f"The propeller has {report.light_running:.1%} of light running at 85 % power."
