"""The study `arrangements`, with its tables and plots."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.arrangements import envelopes, fuel_per_mile, propeller_power
from ...presenting.plots.plans import savings_lines
from ...results.table import Content, Table
from ...results.wording import cell
from ...scenarios.analyses.studies.arrangements import (
    Arrangements,
    ArrangementsFigures,
    ArrangementsStudy,
    Point,
    Recovery,
)
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.operations.voyage.speeds import KNOT
from ...scenarios.papers.arrangements import FittedArrangements
from ...scenarios.reading.document import Document
from .series_marks import OUTSIDE

Study = ArrangementsStudy


def compute(
    study: ArrangementsStudy, document: Document
) -> tuple[ArrangementsFigures, dict[str, Figure]]:
    scenario, column = named_scenario(study.scenario, document, vessel=True), study.fit_to
    ours = FittedArrangements(study, scenario, column) if column else Arrangements(study, scenario)
    report = ours.report()
    labels = {name: _label(report, name) for name in study.arrangements}
    plots = {"savings": _savings_plot(report, labels), "fuel": fuel_per_mile(report, labels)}
    if curves := {x: own for x in study.arrangements if (own := ours.propeller_curves(x))}:
        plots["propeller"] = propeller_power(report, curves)
    if report.envelopes:
        plots["envelopes"] = envelopes(report.envelopes)
    return report, plots


def _label(report: ArrangementsFigures, name: str) -> str:
    if name == report.fitted_to:
        return f"{name} (fitted)"
    ideal = report.recovery and report.recovery.arrangement == name and report.recovery.ideal
    return f"{name} (ideal)" if ideal else name


def _savings_plot(report: ArrangementsFigures, labels: Mapping[str, str]) -> Figure:
    order, (base, *others) = np.argsort(report.speeds_m_s), labels
    names = {
        name: labels[name]
        + f", in part on {OUTSIDE}"
        * any(point.outside_series for row in report.results.values() for point in row[name])
        for name in others
    }

    def savings(
        changes: Mapping[str, Mapping[str, Sequence[float | None]]],
    ) -> dict[str, dict[str, list[float]]]:
        return {
            f"Against {base}" + f", with {label}" * bool(report.envelopes): {
                names[k]: (-np.array(row[k], float))[order].tolist() for k in others if k in row
            }
            for label, row in changes.items()
        }

    ours = {
        label: {name: [point.change for point in points] for name, points in row.items()}
        for label, row in report.results.items()
    }
    knots = [speed / KNOT for speed in sorted(report.speeds_m_s)]
    return savings_lines("speed [kn]", knots, savings(ours), savings(report.paper.changes))


def tables(report: ArrangementsFigures) -> Iterator[Content]:
    for label in report.results:
        yield _changes_table(report, label, calm=False)
    if report.unfitted_mean_error is not None:
        yield f"  Mean error of all not fitted to: {100 * report.unfitted_mean_error:.2f}"
    for label in report.results if report.margin else ():
        yield _changes_table(report, label, calm=True)
    rows = [row for results in (report.results, report.calm.results) for row in results.values()]
    if any(point.outside_series for row in rows for own in row.values() for point in own):
        yield f"  * It rests on {OUTSIDE}, where its power is assumed."
    for label in report.results:
        yield _running_table(report, label)
    if report.recovery:
        yield _recovery_table(report, report.recovery)
    yield _fit_table(report)
    yield _calm_table(report)
    yield Table("The paper", ([remark] for remark in report.paper.remarks))


def _knots(report: ArrangementsFigures) -> list[str]:
    return ["kn", *(f"{speed / KNOT:4.1f}" for speed in report.speeds_m_s)]


def _titled(report: ArrangementsFigures, label: str, title: str) -> str:
    return f"{label}: {title}" if report.envelopes else title[0].upper() + title[1:]


def _changes_table(report: ArrangementsFigures, label: str, calm: bool) -> Table:
    (base, usual), *others = (report.calm.results if calm else report.results)[label].items()
    paper = {} if calm else report.paper.changes.get(label, {})
    errors = report.mean_error.get(label, {})

    def fuel(point: Point) -> str:
        [amount] = report.per_mile([point])
        return "cannot" if amount is None else f"{amount:5.1f}"

    def change(point: Point) -> str:
        if point.change is None:
            return fuel(point) + f" {report.unit}" * bool(point.fuel_per_nmi_kg)
        return f"{100 * point.change:z5.1f}" + " *" * point.outside_series

    columns = [[*_knots(report), "mean error"], [f"{base}, {report.unit}", *map(fuel, usual), ""]]
    for name, points in others:
        error = "" if (share := errors.get(name)) is None else f"{100 * share:5.2f}"
        columns.append([_label(report, name), *map(change, points), error])
        if name in paper:
            columns.append(["paper", *(f"{100 * x:5.1f}" for x in paper[name]), ""])
    headings, *rows = zip(*columns, strict=True)
    water = "in calm water" if calm or not report.margin else f"at {report.margin:.0%} margin"
    title = _titled(report, label, f"fuel per mile against {base} in per cent, {water}")
    return Table(title, rows if paper else rows[:-1], headings)


def _running_table(report: ArrangementsFigures, label: str) -> Table:
    def running(point: Point) -> str:
        return f"{point.propeller_rpm:.0f} rpm: {point.mode}" if point.fuel_per_nmi_kg else "cannot"

    columns = ([name, *map(running, own)] for name, own in report.results[label].items())
    headings, *rows = zip(_knots(report), *columns, strict=True)
    return Table(
        _titled(report, label, f"what runs, at {report.margin:.0%} margin"), rows, headings
    )


def _recovery_table(report: ArrangementsFigures, recovery: Recovery) -> Table:
    columns, load = [_knots(report)], recovery.electric_load_w
    for label, points in recovery.points.items():
        exhausts = report.results[label][recovery.arrangement]
        exergy = (
            f"{x.available_exergy_w / 1e3:,.0f} kW" * bool(x.fuel_per_nmi_kg) for x in exhausts
        )
        columns += [
            [f"{label}: " * bool(report.envelopes) + "exergy", *exergy],
            ["efficiency needed", *(cell(x.efficiency_needed, ".0%") for x in points)],
            [
                "real cycle",
                *(f"{x.real_power_w / 1e3:,.0f} kW" * bool(x.real_power_w) for x in points),
            ],
        ]
    headings, *rows = zip(*columns, strict=True)
    title = (
        f"The exhaust of {recovery.arrangement}, against a load of {load / 1e3:,.0f} kW; a real "
        f"cycle has {recovery.exergy_efficiency:.0%} exergy efficiency"
    )
    return Table(title, rows, headings)


def _fit_table(report: ArrangementsFigures) -> Table:
    rows = []
    if regression := report.regression:
        error = regression.largest_error_on_own_propeller
        moved = np.divide(regression.top_speed_power_w, regression.own_top_speed_power_w) - 1
        rows += [
            ("regression", f"within {error:.1%} of the ship's own propeller, before the fit"),
            ("fitted", f"its 9 coefficients and the envelopes, to {report.fitted_to} alone"),
            ("power at top speed", f"moved by {moved.min():+.0%} to {moved.max():+.0%}"),
            ("engines", "the fewest that can give the power"),
        ]
    rows += [
        (name, f"full torque down to {e.knee:.1%} speed, then power as n^{e.exponent:.2f}")
        for name, e in report.envelopes.items()
    ]
    return Table("Propeller power and envelopes" if regression else "Envelopes", rows)


def _calm_table(report: ArrangementsFigures) -> Table:
    rows = [
        (
            f"second engine needed, {name}",
            f"above {v / KNOT:.1f} kn" if v else "no change within these speeds",
        )
        for name, v in report.calm.second_engine_m_s.items()
    ] + [
        (
            f"exergy efficiency needed, {count} engine{'s' * (count != '1')}",
            f"{low:.0%} to {high:.0%}",
        )
        for count, (low, high) in report.calm.exergy_efficiency_by_engines.items()
    ]
    envelope = f", with {next(iter(report.results))}" * bool(report.envelopes)
    return Table(f"In calm water{envelope}" + " (not fitted to)" * bool(report.fitted_to), rows)
