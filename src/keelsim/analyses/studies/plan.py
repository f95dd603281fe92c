"""The plan of a scenario's voyage, without sailing it."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ...presenting.plots.plans import power_by_leg
from ...presenting.plots.route import route_figures
from ...results.fuel_tables import fuel_tables
from ...results.summary import Summary
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell, voyage_tables
from ...results.wording import cell, headline_figures
from ...scenarios.operations.scenario import Scenario, locating, planner_of
from ...scenarios.operations.voyage.figures import PlanFigures, StepFigures
from ...scenarios.operations.voyage.steps import planned_report
from .outcome import Outcome


def compute(scenario: Scenario) -> tuple[PlanFigures, dict[str, Figure]]:
    planner = planner_of(scenario)
    with locating(scenario):
        report = planned_report(planner.plan())
    title = f"The plan of {scenario.name}"
    figures = route_figures(title, report, planner.trains[0])
    return report, figures | {"plan": power_by_leg({title: report.steps})}


def outcome(report: PlanFigures) -> Outcome:
    fuel = f"{report.fuel_kg:,.1f} kg of fuel"
    return Outcome([f"The voyage is planned to burn {fuel}."], report.went_wrong, [fuel], "")


def tables(report: PlanFigures) -> Iterator[Content]:
    fuel, co2, way = report.fuel_kg, report.co2_kg, report.distance_m
    as_a_run = Summary(
        status="planned", fuel_kg=fuel, co2_kg=co2, distance_m=way, voyage=report,
        **report.fuel_figures(),
    )  # fmt: skip
    yield Table("The plan", headline_figures(as_a_run))
    yield from fuel_tables(report)
    yield from voyage_tables(report)
    steps = (
        (
            step.leg,
            speed_cell(step.speed_m_s, report.inland),
            _propellers(step),
            _powers(step),
            "; ".join(map(str, step.binding)),
        )
        for step in report.steps
    )
    yield Table("Setpoints", steps, ["", "speed", "rpm at pitch ratio", "kW", "limits that bind"])
    yield _sails_table(report)


def _sails_table(report: PlanFigures) -> Table:
    rows = []
    for step in report.steps:
        if own := step.under_sail:
            sails = own.sails.values()
            rows.append([
                step.leg,
                ", ".join(f"{x.speed_rpm:.0f}" for x in sails),
                f"{sum(x.thrust_n for x in sails) / 1e3:z,.1f}",
                f"{sum(x.side_force_n for x in sails) / 1e3:z,.1f}",
                f"{sum(x.power_w for x in sails) / 1e3:,.0f}",
                f"{own.leeway_deg:+z.1f}°",
                f"{own.rudder_deg:+z.1f}°",
                cell(own.thrust_saved_n, "z,.1f", 1e3),
            ])  # fmt: skip
    headings = "rpm", "thrust kN", "side force kN", "kW", "leeway", "rudder", "kN saved by spinning"
    return Table("Sails", rows, ["", *headings])


def _propellers(step: StepFigures) -> str:
    return ", ".join(
        f"{screw.speed_rpm:.1f} at {screw.pitch_ratio:.2f}" for screw in step.propellers.values()
    )


def _powers(step: StepFigures) -> str:
    powers = step.powers_w | step.shaft_machines_w | step.drives_w
    return ", ".join(f"{name} {watts / 1e3:,.0f}" for name, watts in powers.items())
