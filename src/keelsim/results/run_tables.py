"""A run's summary and events as tables of text. A table may have no rows."""

from collections.abc import Iterator, Sequence

from ..scenarios.vessel.battery_figures import BatteryFigures
from .basis_tables import basis_tables, listed, went_wrong_table
from .energy_terms import energy_terms
from .fuel_tables import fuel_tables
from .overlays import log_tables
from .summary import Coupling, Energy, FmuFigures, Summary
from .table import Table
from .voyage_tables import exergy_rows, voyage_tables
from .wording import KWH, cell, duration, headline_figures, limit_figures

Events = Sequence[tuple[float, str, str]]
"""The time, the component and the message of each."""
_MOST_EVENTS = 40
DATED_FROM = 7200.0
"""In seconds: a shorter run is about its transients, which dates would hide."""
_OF_BATTERIES = (
    "", "charge at start", "at end", "kg to restore", "cycles", "lost to time", "to cycles",
    "years to 80 %",
)  # fmt: skip


def run_tables(name: str, summary: Summary, events: Events) -> Iterator[Table]:
    """Yield all that the terminal and a notebook show of a run."""
    went_wrong, status = summary.went_wrong, summary.status
    yield went_wrong_table(went_wrong)
    outcome = "ran to its end" if went_wrong and status == "complete" else status
    yield Table(f"{name}: {outcome}", summary_rows(summary))
    yield from plant_tables(summary)
    yield from energy_tables(summary)
    yield from limit_tables(summary)
    yield Table("Events", event_rows(summary, events, _MOST_EVENTS))
    yield from assumption_tables(summary)


def assumption_tables(summary: Summary) -> Iterator[Table]:
    return basis_tables(summary.basis, summary.notices)


def summary_rows(summary: Summary, by_fuel: bool = False) -> list[tuple[str, str]]:
    rows = headline_figures(summary, by_fuel)
    if summary.simulated_s is not None and summary.wall_s is not None:
        pace = summary.simulated_s / max(summary.wall_s, 1e-6)
        solver = f"{summary.solver}, {summary.states} states, {summary.steps or 0:,} steps"
        timing = f"{duration(summary.wall_s)} ({pace:,.0f} times real time)"
        rows += [("solver", solver), ("stepping", timing)]
    return rows


def plant_tables(summary: Summary) -> Iterator[Table]:
    """The errors against a log, the fuels, a voyage's legs and units, the batteries and FMUs."""
    yield from log_tables(summary.log or {})
    yield from fuel_tables(summary)
    yield from voyage_tables(summary.voyage) if summary.voyage else ()
    yield _running_table(summary)
    batteries = [_battery_row(*item) for item in (summary.batteries or {}).items()]
    yield Table("Batteries (their ageing is an estimate for LFP cells)", batteries, _OF_BATTERIES)
    fmus = [_fmu_row(*item) for item in (summary.fmus or {}).items()]
    yield Table(f"FMUs ({summary.master})", fmus, ["name", "kind", "step", "coupling error", ""])


def energy_tables(summary: Summary) -> Iterator[Table]:
    yield Table("Energy", _energy_rows(summary.energy_j) if summary.energy_j else ())
    yield Table("Exergy", exergy_rows(summary.exergy_j) if summary.exergy_j else ())


def limit_tables(summary: Summary) -> Iterator[Table]:
    rows = (
        [check.unit or check.bus or "", *limit_figures(check), "pass" if check.passed else "FAIL"]
        for check in summary.checks
    )
    yield Table("Limits (no certification)", rows, ["", "check", "measured", "limit", ""])


def limit_assumption_tables(summary: Summary) -> Iterator[Table]:
    yield listed("These checks rest on assumed figures", summary.limits_rest_on or ())


def moment(summary: Summary, time: float) -> str:
    """Its date, if the run has one and is long; else its seconds, or from a day on its days."""
    if (summary.simulated_s or 0) > DATED_FROM and (date := summary.date_at(time)):
        return date
    days, minutes = divmod(round(time / 60), 1440)
    return f"{days} d {minutes // 60:02}:{minutes % 60:02}" if time >= 86400 else f"{time:.6g} s"


def event_rows(summary: Summary, events: Events, most: int) -> list[list[str]]:
    rows = [[moment(summary, time), part, message] for time, part, message in events[:most]]
    if len(events) > most:
        rows.append(["", "", f"and {len(events) - most} more in the file"])
    return rows


def _running_table(summary: Summary) -> Table:
    """A voyage has these hours in its table of units."""
    times, whole = ({} if summary.voyage else summary.running_s or {}), summary.simulated_s or 1
    rows = ([name, f"{x / 3600:,.2f}", f"{x / whole:.0%}"] for name, x in times.items())
    return Table("Running hours", rows, ["", "hours", "of the run"])


def _battery_row(name: str, battery: BatteryFigures) -> list[str]:
    return [
        name,
        *(f"{charge:.1%}" for charge in (battery.start_charge, battery.final_charge)),
        cell(battery.fuel_to_restore_kg, "z,.1f"),
        f"{battery.cycles:.2f}",
        *(f"{loss:.3%}" for loss in (battery.calendar_loss, battery.cycle_loss)),
        f"{battery.life_years:.1f}",
    ]


def _fmu_row(name: str, fmu: FmuFigures) -> list[str]:
    error = "" if fmu.coupling_error is None else f"{fmu.coupling_error:.3%}, {fmu.worst_variable}"
    if fmu.coupling:
        together = fmu.coupling is Coupling.SOLVED_TOGETHER
        error = f"none: {fmu.coupling}" if together else f"{error} ({fmu.coupling})"
    remarks = ["own process"] if fmu.isolated else []
    if fmu.settled_s is not None:
        remarks.append(f"settled for {fmu.settled_s:.0f} s")
    if fmu.unaccounted_j is not None:
        remarks.append(f"{fmu.unaccounted_j / KWH:,.1f} kWh unaccounted")
    return [name, f"FMI {fmu.fmi} {fmu.kind}", f"{fmu.step_s:g} s", error, ", ".join(remarks)]


def _energy_rows(energy: Energy) -> list[list[str]]:
    whole, terms = energy_terms(energy)
    digits = 1 if whole > 100 * KWH else 4
    return [[label, f"{j / KWH:>12,.{digits}f} kWh", f"{j / whole:>6.1%}"] for _, label, j in terms]
