"""A run's summary and events as tables of text. A table may have no rows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..scenarios.reading.basis import Basis
from .basis_tables import basis_tables, listed, went_wrong_table
from .table import Table
from .voyage_tables import exergy_rows, voyage_tables
from .wording import KWH, duration, energy_terms, headline_figures, limit_figures

Summary = Mapping[str, Any]
"""That of a killed run holds only its status."""
Events = Sequence[tuple[float, str, str]]
"""The time, the component and the message of each."""
_MOST_EVENTS = 40


def run_tables(name: str, summary: Summary, events: Events) -> Iterator[Table]:
    """Yield all that the terminal and a notebook show of a run."""
    went_wrong, status = summary.get("went_wrong", []), summary["status"]
    yield went_wrong_table(went_wrong)
    outcome = "ran to its end" if went_wrong and status == "complete" else status
    yield Table(f"{name}: {outcome}", summary_rows(summary))
    yield from plant_tables(summary)
    yield from energy_tables(summary)
    yield from limit_tables(summary)
    yield Table("Events", event_rows(events, _MOST_EVENTS))
    yield from assumption_tables(summary)


def assumption_tables(summary: Summary) -> Iterator[Table]:
    """A killed run's summary has none of their keys, and an older one's only some."""
    whole = Basis.joined([]).to_dict() | dict(summary)
    return basis_tables(Basis.of_summary(whole), summary.get("notices", []))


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
    yield Table(
        f"FMUs ({summary.get('master')})", fmus, ["name", "kind", "step", "coupling error", ""]
    )


def energy_tables(summary: Summary) -> Iterator[Table]:
    yield Table("Energy", _energy_rows(summary.get("energy_j")))
    if "exergy_j" in summary:
        yield Table("Exergy", exergy_rows(summary["exergy_j"]))


def limit_tables(summary: Summary) -> Iterator[Table]:
    yield from filter(_holds_limits, _voyage_tables(summary))
    checks = [_limit_row(check) for check in summary.get("limits", [])]
    yield Table("Limits (no certification)", checks, ["bus", "check", "measured", "limit", ""])


def limit_assumption_tables(summary: Summary) -> Iterator[Table]:
    yield listed("These checks rest on assumed figures", summary.get("limits_rest_on", []))


def event_rows(events: Events, most: int) -> list[list[str]]:
    rows = [[f"{time:.6g} s", component, message] for time, component, message in events[:most]]
    if len(events) > most:
        rows.append(["", "", f"and {len(events) - most} more in the file"])
    return rows


def _voyage_tables(summary: Summary) -> Iterator[Table]:
    if "voyage" in summary:
        yield from voyage_tables(summary["voyage"])


def _holds_limits(table: Table) -> bool:
    return "limit" in table.headings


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
