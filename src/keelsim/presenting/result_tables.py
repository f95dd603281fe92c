"""A result as tables of text, for the terminal and the report. A table may have no rows."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..results.result import Result
from ..results.wording import KWH, duration, energy_terms, headline_figures, limit_figures
from .voyage_tables import Table, exergy_rows, voyage_tables

Summary = Mapping[str, Any]
"""That of a killed run holds only its status."""


def summary_rows(summary: Summary) -> list[list[str]]:
    rows = [list(figure) for figure in headline_figures(summary)]
    if "solver" in summary:
        pace = summary["simulated_s"] / max(summary["wall_s"], 1e-6)
        solver = f"{summary['solver']}, {summary['states']} states, {summary['steps']:,} steps"
        timing = f"{duration(summary['wall_s'])} ({pace:,.0f} times real time)"
        rows += [["solver", solver], ["stepping", timing]]
    return rows


def plant_tables(summary: Summary) -> Iterator[Table]:
    """A voyage's legs and units, and the FMUs."""
    yield from (table for table in _voyage_tables(summary) if not _holds_limits(table))
    fmus = [_fmu_row(*item) for item in summary.get("fmus", {}).items()]
    yield f"FMUs ({summary.get('master')})", fmus, ["name", "kind", "step", "coupling error", ""]


def energy_tables(summary: Summary) -> Iterator[Table]:
    yield "Energy", _energy_rows(summary.get("energy_j")), []
    if "exergy_j" in summary:
        yield "Exergy", exergy_rows(summary["exergy_j"]), []


def limit_tables(summary: Summary) -> Iterator[Table]:
    yield from filter(_holds_limits, _voyage_tables(summary))
    checks = [_limit_row(check) for check in summary.get("limits", [])]
    yield "Limits (no certification)", checks, ["bus", "check", "measured", "limit", ""]


def limit_assumption_tables(summary: Summary) -> Iterator[Table]:
    rows = [[text] for text in summary.get("limits_rest_on", [])]
    yield "These checks rest on assumed figures", rows, []


def event_rows(result: Result, most: int) -> list[list[str]]:
    rows = [[f"{e.time:.6g} s", e.component, e.message] for e in result.events[:most]]
    if len(result.events) > most:
        rows.append(["", "", f"and {len(result.events) - most} more in the file"])
    return rows


def _voyage_tables(summary: Summary) -> Iterator[Table]:
    if "voyage" in summary:
        yield from voyage_tables(summary["voyage"])


def _holds_limits(table: Table) -> bool:
    return "limit" in table[2]


def _fmu_row(name: str, fmu: Mapping[str, Any]) -> list[str]:
    error = (
        f"{fmu['coupling_error']:.3%}, {fmu['worst_variable']}" if "coupling_error" in fmu else ""
    )
    if "coupling" in fmu:
        together = fmu["coupling"] == "solved together"
        error = "none: solved together" if together else f"{error} ({fmu['coupling']})"
    remarks = ["own process"] * fmu.get("isolated", False)
    remarks += [f"settled for {fmu['settled_s']:.0f} s"] if "settled_s" in fmu else []
    if "unaccounted_j" in fmu:
        remarks.append(f"{fmu['unaccounted_j'] / KWH:,.1f} kWh unaccounted")
    return [
        name,
        f"FMI {fmu['fmi']} {fmu['kind']}",
        f"{fmu['step_s']:g} s",
        error,
        ", ".join(remarks),
    ]


def _limit_row(check: Mapping[str, Any]) -> list[str]:
    return [check["bus"], *limit_figures(check), "pass" if check["passed"] else "FAIL"]


def _energy_rows(energy: Mapping[str, Any] | None) -> list[list[str]]:
    whole, terms = energy_terms(energy) if energy else (0, [])
    digits = 1 if whole > 100 * KWH else 4
    return [[label, f"{j / KWH:>12,.{digits}f} kWh", f"{j / whole:>6.1%}"] for _, label, j in terms]
