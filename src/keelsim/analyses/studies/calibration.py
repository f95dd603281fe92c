"""The study `calibration`, with its tables, plots and files."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.calibration import predicted_figure, residuals_figure
from ...results.exporting import csv_text
from ...results.table import Content, Table
from ...results.wording import cell
from ...scenarios.analyses.calibration.calibration import Calibration
from ...scenarios.analyses.calibration.figures import CalibrationFigures, Predicted
from ...scenarios.analyses.calibration.schema import CalibrationStudy
from ...scenarios.analyses.calibration.scores import BAND, Scores
from ...scenarios.analyses.studies.changes import blaming, study_vessel
from ...scenarios.reading.data_files import DataFiles
from ...scenarios.reading.document import Document
from ...scenarios.reading.fields import under
from ...scenarios.reading.tables.dates import date_text
from ...scenarios.reading.usage import note_used
from .outcome import Outcome

Study = CalibrationStudy


def compute(
    study: CalibrationStudy, document: Document
) -> tuple[CalibrationFigures, dict[str, Figure]]:
    note_used("ship")
    vessel = study_vessel(document)
    with blaming(study.set, "set"):
        vessel = vessel.with_changes(study.set)
    with under("log"):
        file = DataFiles(document).read(("log",), study.log.file)
    report, title = Calibration(study, vessel, file).work_out(), study.title or vessel.name
    plots = {"predicted": predicted_figure, "residuals": residuals_figure}
    return report, {name: draw(title, report) for name, draw in plots.items()}


def outcome(report: CalibrationFigures) -> Outcome:
    errors = {k: (x.not_fitted or x.fitted).rows.mean_error for k, x in report.signals.items()}
    facts = [f"{name} is {error:.1%} off" for name, error in errors.items()]
    return Outcome([f"On rows left out of the fit, {x} on average." for x in facts], facts=facts)


def files(report: CalibrationFigures, folder: Path) -> dict[str, str]:
    return {
        "vessel.yaml": report.vessel.text(folder),
        "predicted.csv": _predicted(report.predicted),
    }


def _predicted(log: Predicted) -> str:
    times = [date_text(x) if log.dated else x for x in log.times.tolist()]
    columns: dict[str, list[object]] = {"time" if log.dated else "time [s]": times}
    for (name, own), measured in zip(log.signals.items(), log.measured.T, strict=True):
        (unit, factors), band = log.written_as[name], own.band()
        predicted, width = np.full((2, len(log.times)), np.nan)
        predicted[log.used], width[log.used] = own.predicted, np.nan if band is None else band
        predicted *= factors
        parts = {
            "predicted": predicted, "measured": measured,
            "low": predicted * np.exp(-width), "high": predicted * np.exp(width),
        }  # fmt: skip
        for part, values in parts.items():
            cells = [None if np.isnan(x) else float(f"{x:.7g}") for x in values.tolist()]
            columns[f"{name} {part} [{unit}]"] = [*cells]
    columns["use"] = [*log.uses]
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def tables(report: CalibrationFigures) -> Iterator[Content]:
    fitted = (
        (k, x.words, *(f"{y:.3f}" for y in (x.estimate, x.value)), f"{x.low:.3f} to {x.high:.3f}"
         + ", hardly determined" * (not x.determined))
        for k, x in report.figures.items()
        if x.fitted
    )  # fmt: skip
    yield Table(
        "Fitted figures", fitted, ("", "", "estimate", "fitted", "95 % range, of all at once")
    )
    held = {k: x for k, x in report.figures.items() if not x.fitted}
    for determined, words in ((False, "The log cannot determine"), (True, "`fit` leaves out")):
        if names := [k for k, x in held.items() if x.determined == determined]:
            yield f"{words} these, so they keep their estimates: {', '.join(names)}."
    errors = (
        row for k, x in report.signals.items() for row in _errors(k, x.not_fitted or x.fitted)
    )
    title = "Errors on the rows that were not fitted"
    if not any(x.not_fitted for x in report.signals.values()):
        title = "Errors on each part of the log, with that part left out of the fit"
    yield Table(
        title, errors, ("", "", "count", "mean", "median", f"{BAND:.0%} band", "in it", "bias")
    )
    before = ", ".join(f"{k} {x.described:.1%}" for k, x in report.signals.items())
    yield f"Before the fit, the mean error by row was: {before}."
    if report.weather_share:
        yield (
            f"Wind and waves added {report.weather_share:.1%} to the calm-water resistance. Give "
            "that as the `margin` of a voyage with no weather."
        )
    counts = [
        ("kept", f"{report.rows_kept:,}", ""),
        ("fitted", f"{report.rows_fitted:,}", f"an error lasts {report.persistence_rows:.1f} rows"),
        ("predicted", f"{report.rows_predicted:,}", ""),
    ]
    counts += [
        (f"set aside: {x.reason}", f"{x.count:,}",
         f"line {', '.join(map(str, x.first_lines))}" + " …" * (x.count > len(x.first_lines)))
        for x in report.set_aside
    ]  # fmt: skip
    yield Table("Rows", counts)


def _errors(name: str, scores: Scores) -> Iterator[tuple[str, ...]]:
    for per, x in (("rows", scores.rows), ("days", scores.days), ("passages", scores.passages)):
        if x and (per == "rows" or x.count != scores.rows.count):
            first = per == "rows"
            yield (
                name * first, per, f"{x.count:,}", f"{x.mean_error:.1%}", f"{x.median_error:.1%}",
                "±" * bool(x.band) + cell(x.band, ".1%"), cell(x.in_band, ".0%"),
                f"{scores.bias:+.1%}" * first,
            )  # fmt: skip
