"""The study `arrangements`, with its tables and plots."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.plans import savings_lines
from ...results.table import Content, Table
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.operations.voyage.speeds import KNOT
from ...scenarios.papers.arrangements import (
    Arrangements,
    ArrangementsFigures,
    ArrangementsStudy,
    Point,
)
from ...scenarios.reading.document import Document

Study = ArrangementsStudy


def compute(
    study: ArrangementsStudy, document: Document
) -> tuple[ArrangementsFigures, dict[str, Figure]]:
    report = Arrangements(study, named_scenario(study.scenario, document)).report()
    ours = {
        label: {name: [point.change for point in row[name]] for name in list(row)[1:]}
        for label, row in report.results.items()
    }
    knots = [speed / KNOT for speed in study.speeds]
    figure = savings_lines("speed [kn]", knots, _savings(ours), _savings(study.paper.changes))
    return report, {"savings": figure}


def _savings(
    changes: Mapping[str, Mapping[str, Sequence[float | None]]],
) -> dict[str, dict[str, list[float]]]:
    return {
        label: {name: (-np.array(column, float)).tolist() for name, column in row.items()}
        for label, row in changes.items()
    }


def tables(report: ArrangementsFigures) -> Iterator[Content]:
    for label in report.results:
        yield _envelope_table(report, label)
    yield "  A * marks one engine."
    if report.unfitted_mean_error is not None:
        yield f"  Mean error of all not fitted to: {100 * report.unfitted_mean_error:.2f}"
    regression, fitted = report.regression, report.fitted_to
    error = regression.largest_error_on_own_propeller
    rows = [("regression", f"within {error:.1%} of the ship's own propeller")]
    if fitted:
        moved = np.divide(regression.top_speed_power_w, regression.own_top_speed_power_w) - 1
        rows += [
            ("fitted", f"its 9 coefficients and the envelopes, to the {fitted} figures alone"),
            ("power at top speed", f"moved by {moved.min():+.0%} to {moved.max():+.0%}"),
        ]
    rows += [
        (name, f"full torque down to {e.knee:.1%} speed, then power as n^{e.exponent:.2f}")
        for name, e in report.envelopes.items()
    ]
    yield Table("Propeller power and envelopes", rows)
    calm = report.calm
    rows = [
        (
            f"second engine needed, {name}",
            f"above {v / KNOT:.1f} kn" if v else "not within these speeds",
        )
        for name, v in calm.second_engine_m_s.items()
    ] + [
        (f"exergy efficiency needed, {count} engine(s)", f"{low:.0%} to {high:.0%}")
        for count, (low, high) in calm.exergy_efficiency_by_engines.items()
    ]
    yield Table(f"In calm water, with {next(iter(report.results))} (not fitted to)", rows)
    yield Table("The paper", ([remark] for remark in report.paper.remarks))


def _envelope_table(report: ArrangementsFigures, label: str) -> Table:
    (base, usual), *others = report.results[label].items()
    paper, errors = report.paper.changes.get(label, {}), report.mean_error.get(label, {})

    def cell(point: Point, value: float | None, factor: float = 1) -> str:
        text = "cannot" if value is None else f"{factor * value:5.1f}"
        return f"{text} *" if point.engines == 1 else text

    columns = [
        ["kn", *(f"{speed / KNOT:4.1f}" for speed in report.speeds_m_s), "mean error"],
        [f"{base}, kg/nmi", *(cell(point, point.fuel_per_nmi_kg) for point in usual), ""],
    ]
    for name, points in others:
        heading = name + " (fitted)" * (name == report.fitted_to)
        error = "" if (share := errors.get(name)) is None else f"{100 * share:5.2f}"
        columns.append([heading, *(cell(point, point.change, 100) for point in points), error])
        if name in paper:
            columns.append(["paper", *(f"{100 * x:5.1f}" for x in paper[name]), ""])
    headings, *rows = zip(*columns, strict=True)
    title = f"{label}: fuel per mile against {base} in per cent, at {report.margin:.0%} margin"
    return Table(title, rows if paper else rows[:-1], headings)
