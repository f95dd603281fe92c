"""A sweep's table: a row for each case, with its values and its figures."""

import json
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from ..scenarios.operations.variations import as_numbers
from ..scenarios.reading.handing_over import told_apart, without_paths_in
from .exporting import csv_text
from .paths import write_unnamed
from .result import Result, statistics_of, units_of

Row = dict[str, Any]
HEADLINES = {
    "fuel_kg": "fuel [kg]",
    "fuel_at_equal_charge_kg": "fuel at equal charge [kg]",
    "max_position_error_m": "largest position error [m]",
    "max_heading_error_deg": "largest heading error [deg]",
    "min_frequency_hz": "lowest frequency [Hz]",
    "distance_m": "distance [m]",
}
_FOR_UNLIKE_FUELS = {"fuel_energy_j": "fuel energy [J]", "co2_kg": "CO2 [kg]", "cost": "cost"}
LABELS = HEADLINES | _FOR_UNLIKE_FUELS
_BY_TYPE = "fuel_by_type_kg"
_SECTIONS = "voyage", "crash_stop", _BY_TYPE, "fuel_energy_by_type_j", "fuel_cost_by_type", "fueleu"
_OF_THE_SOLVER = ("seed", "states", "steps", "wall_s")
_USUAL_SIGNALS = 2


def figures_of(result: Result, patterns: Sequence[str]) -> Row:
    """The summary's single figures, and four of each signal named.

    Where neither gives anything to compare, the first signals stand in.
    """
    summary = result.summary
    figures = {k: v for k, v in summary.items() if _is_figure(v) and k not in _OF_THE_SOLVER}
    for section in _SECTIONS:
        figures |= {
            f"{section}.{k}": v for k, v in summary.get(section, {}).items() if _is_figure(v)
        }
    if checks := result.figures.checks:
        figures["limits_passed"] = all(check.passed for check in checks)
    figures["notices"] = len(result.figures.notices)
    for name, errors in (result.figures.log or {}).items():
        if not errors.given:
            figures[f"{name} mean error [{errors.unit}]".removesuffix(" [1]")] = errors.mean_error
    names = [k for pattern in patterns for k in result if k == pattern or fnmatchcase(k, pattern)]
    if not (patterns or figures.keys() & HEADLINES):
        names = list(result)[:_USUAL_SIGNALS]
    for name, unit, found in zip(
        names, units_of(result, names), statistics_of(result, names), strict=True
    ):
        shown = "" if unit == "1" else f" [{unit}]"
        figures |= {f"{name} {kind}{shown}": value for kind, value in found._asdict().items()}
    return figures


def _is_figure(value: object) -> bool:
    return isinstance(value, int | float)


def figure_names(axes: Iterable[str], rows: Iterable[Row]) -> list[str]:
    others = {"case", "status", "file", "failure", "went_wrong", *axes}
    return list(dict.fromkeys(name for row in rows for name in row if name not in others))


def leading_figures(axes: Iterable[str], rows: Iterable[Row]) -> list[str]:
    """Those worth a plot: the signals', then the headlines. Unlike fuels have no common mass."""
    names, leading = figure_names(axes, rows), list(HEADLINES)
    if sum(name.startswith(f"{_BY_TYPE}.") for name in names) > 1:
        leading = [*_FOR_UNLIKE_FUELS, *(name for name in leading if not name.startswith("fuel_"))]
    signals = [name for name in names if " " in name and name.partition(".")[0] not in _SECTIONS]
    return signals + [name for name in leading if name in names]


def as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False)


def handed_over(
    axes: Mapping[str, list[object]], rows: Sequence[Row]
) -> tuple[dict[str, list[object]], list[Row]]:
    """The axes and the rows, with no more of a varied file's path than tells it from the others."""
    short: dict[str, dict[str, str]] = {}
    for key, values in axes.items():
        texts = list(map(as_text, values))
        if (told := told_apart(texts)) != texts:
            short[key] = dict(zip(texts, told, strict=True))
    return (
        {**axes, **{key: [short[key][as_text(x)] for x in axes[key]] for key in short}},
        [row | {key: short[key][as_text(row[key])] for key in short} for row in rows],
    )


def write_table(path: Path, axes: Mapping[str, list[object]], rows: Sequence[Row]) -> Path:
    """Values in one unit become numbers, with the unit in their heading."""
    axes, rows = handed_over(axes, rows)
    columns: dict[str, Sequence[object]] = {"case": [row["case"] for row in rows]}
    for key in axes:
        values = [row[key] for row in rows]
        numbers, unit = as_numbers(values) or ([], "")
        if unit:
            columns[f"{key} [{unit}]"] = numbers
        else:
            columns[key] = [v if _is_figure(v) else as_text(v) for v in values]
    for name in ("status", *figure_names(axes, rows)):
        columns[name] = [row.get(name) for row in rows]
    columns["went_wrong"] = [row.get("went_wrong", "") for row in rows]
    columns["file"] = [row["file"] and f"cases/{row['file'].name}" for row in rows]
    columns["failure"] = [" ".join((row["failure"] or "").split()) for row in rows]
    return write_csv(path, [list(columns), *zip(*columns.values(), strict=True)])


def write_csv(usual: Path, rows: Iterable[Sequence[object]]) -> Path:
    return write_unnamed(usual, csv_text(map(without_paths_in, rows)).encode("utf-8-sig"))
