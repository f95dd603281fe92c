"""The year of an operating profile.

Each mode is divided into states of its weather. Each state is planned by itself, with the plant at
its best and the batteries ending as charged as they began. On station the propulsors take what they
did in a short run in time, in gusts and waves, and the plant keeps its reserve in the
heaviest gusts.
"""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ...presenting.plots.profile import year_by_mode
from ...results.fuel_tables import fuel_tables
from ...results.summary import Summary
from ...results.table import Content, Table
from ...results.voyage_tables import filled_table, speed_cell
from ...results.wording import KWH, cell, headline_figures
from ...scenarios.analyses.profile.figures import ProfileFigures, year_figures
from ...scenarios.analyses.profile.gusts import short_runs
from ...scenarios.analyses.profile.modes import read_profile
from ...scenarios.analyses.profile.year import plan_year, year_planner
from ...scenarios.operations.scenario import Scenario, locating
from ...scenarios.operations.voyage.figures import UnitFigures
from . import plan
from .outcome import Outcome


def compute(scenario: Scenario) -> tuple[ProfileFigures, dict[str, Figure]]:
    profile, expanded = read_profile(scenario)
    planner, gusts = year_planner(profile, expanded), short_runs(profile, expanded)
    with locating(expanded):
        figures = year_figures(plan_year(planner, profile, gusts), profile, gusts)
    return figures, {"year": year_by_mode(figures)}


def outcome(year: ProfileFigures) -> Outcome:
    verdict = f"The year is planned to burn {year.fuel_kg / 1e3:,.1f} t of fuel."
    return plan.outcome(year)._replace(verdict=[verdict])


def tables(year: ProfileFigures) -> Iterator[Content]:
    as_a_run = Summary(
        status="planned", fuel_kg=year.fuel_kg, co2_kg=year.co2_kg, distance_m=year.distance_m,
        voyage=year, **year.fuel_figures(),
    )  # fmt: skip
    lives = ((f"life of {k}", f"{x:.1f} years") for k, x in year.battery_life_years.items())
    yield Table("The year", [*headline_figures(as_a_run), *lives])
    yield from fuel_tables(year)
    yield filled_table(
        "Modes",
        year.modes.items(),
        ("hours", lambda mode: cell(mode.duration_s, ",.0f", 3600)),
        ("share", lambda mode: cell(mode.share, ".1%")),
        ("fuel t", lambda mode: cell(mode.fuel_kg, ",.1f", 1e3)),
        ("kg/h", lambda mode: cell(3600 * mode.fuel_kg / mode.duration_s, ",.1f")),
        ("CO2 t", lambda mode: cell(mode.co2_kg, ",.1f", 1e3)),
        ("NOx t", lambda mode: cell(mode.nox_kg, ",.2f", 1e3)),
        ("shore MWh", lambda mode: cell(mode.shore_j, ",.1f", 1e3 * KWH)),
        ("cost", lambda mode: cell(mode.cost, ",.0f")),
    )
    by_mode = [
        (f"{name}: {k}", x) for name, own in year.modes.items() for k, x in own.units.items()
    ]
    yield _units("Units", list(year.units.items()))
    yield _units("Units by mode", [(name, x) for name, x in by_mode if x.fuel_kg or x.shore_j])
    yield filled_table(
        "States of the weather",
        [(x.mode, x) for x in year.conditions],
        ("hours", lambda x: cell(x.duration_s, ",.0f", 3600)),
        ("Hs m", lambda x: cell(x.wave_height_m or None, ".1f")),
        ("wind m/s", lambda x: cell(x.wind_speed_m_s or None, ".1f")),
        ("off bow °", lambda x: cell(x.weather_off_bow_deg, ".0f")),
        ("speed", lambda x: speed_cell(x.speed_m_s, year.inland) if x.speed_m_s else ""),
        ("DP kW", lambda x: cell(x.propulsors_w, ",.0f", 1e3)),
        ("in gusts", lambda x: cell(x.in_gusts_w, ",.0f", 1e3)),
        ("kg/h", lambda x: cell(x.fuel_kg_h, ",.1f")),
        ("running", lambda x: x.running),
    )


def _units(title: str, units: list[tuple[str, UnitFigures]]) -> Table:
    return filled_table(
        title,
        units,
        ("hours", lambda unit: cell(unit.running_s, ",.0f", 3600)),
        ("fuel t", lambda unit: cell(unit.fuel_kg, ",.1f", 1e3)),
        ("CO2 t", lambda unit: cell(unit.co2_kg, ",.1f", 1e3)),
        ("shore MWh", lambda unit: cell(unit.shore_j, ",.1f", 1e3 * KWH)),
        ("cycles", lambda unit: cell(unit.cycles, ",.0f")),
        ("cost", lambda unit: cell(unit.cost, ",.0f")),
    )
