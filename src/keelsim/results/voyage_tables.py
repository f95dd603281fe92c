"""A voyage's figures as tables, whether planned or sailed."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TypeVar

from ..scenarios.operations.voyage.figures import LegFigures, VoyageFigures
from ..scenarios.operations.voyage.speeds import KMH, KNOT, NAUTICAL_MILE
from .table import Table
from .wording import KWH, cell, duration

Row = TypeVar("Row")
_EXERGY = {
    "in": "in the exhaust",
    "to_heat": "to heating",
    "to_power": "to electric power",
    "destroyed": "destroyed",
    "unused": "dumped",
    "stored": "stored",
}


def speed_cell(speed: float, inland: bool) -> str:
    return f"{speed / KMH:.2f} km/h" if inland else f"{speed / KNOT:.2f} kn"


def voyage_tables(voyage: VoyageFigures) -> Iterator[Table]:
    unit, size = ("km", 1000.0) if voyage.inland else ("nmi", NAUTICAL_MILE)
    yield filled_table(
        "Legs",
        voyage.legs.items(),
        ("time", lambda leg: duration(leg.duration_s)),
        ("planned", lambda leg: "" if (s := leg.planned_duration_s) is None else duration(s)),
        (unit, lambda leg: cell(leg.distance_m, ",.1f", size)),
        ("fuel kg", lambda leg: cell(leg.fuel_kg, ",.1f")),
        ("planned", lambda leg: cell(leg.planned_fuel_kg, ",.1f")),
        ("steady", lambda leg: cell(leg.steady_fuel_error, "+.2%")),
        (f"kg/{unit}", lambda leg: cell(leg.fuel_per_nmi_kg, ",.2f", NAUTICAL_MILE / size)),
        ("cost", lambda leg: cell(leg.cost, ",.0f")),
        ("running", lambda leg: leg.mode),
    )
    yield from _fuels_by_leg(voyage)
    yield filled_table(
        "Units",
        voyage.units.items(),
        ("fuel kg", lambda unit: cell(unit.fuel_kg, ",.1f")),
        ("CO2 kg", lambda unit: cell(unit.co2_kg, ",.1f")),
        ("hours", lambda unit: cell(unit.running_s, ",.2f", 3600)),
        ("kWh", lambda unit: cell(unit.shore_j, ",.0f", KWH)),
        ("kWh of wind", lambda unit: cell(unit.sail_work_j, "z,.0f", KWH)),
        ("kWh drawn", lambda unit: cell(unit.sail_energy_j, ",.0f", KWH)),
        ("cycles", lambda unit: cell(unit.cycles, ".2f")),
        ("charge at start", lambda unit: cell(unit.start_charge, ".1%")),
        ("at end", lambda unit: cell(unit.final_charge, ".1%")),
    )


def _fuels_by_leg(voyage: VoyageFigures) -> Iterator[Table]:
    def mass_of(fuel: str) -> Callable[[LegFigures], str]:
        return lambda leg: cell((leg.fuel_by_type_kg or {}).get(fuel) or None, ",.1f")

    fuels = voyage.fuel_by_type_kg or {}
    if len(fuels) > 1 or voyage.ets_allowances is not None:
        yield filled_table(
            "Fuels and EU rules by leg (estimates)",
            voyage.legs.items(),
            *((f"{fuel} kg", mass_of(fuel)) for fuel in fuels),
            ("GJ", lambda leg: cell(leg.fuel_energy_j, ",.2f", 1e9)),
            ("CO2 kg", lambda leg: cell(leg.co2_kg, ",.1f")),
            ("g/MJ", lambda leg: cell(leg.fueleu.intensity_g_per_mj, ".2f") if leg.fueleu else ""),
            (
                "balance t",
                lambda leg: cell(leg.fueleu.balance_kg, "+,.3f", 1e3) if leg.fueleu else "",
            ),
            ("allowances", lambda leg: cell(leg.ets_allowances, ",.2f")),
        )


def exergy_rows(exergy: Mapping[str, float]) -> list[list[str]]:
    whole = max(exergy.get("in", 0.0), 1.0)
    return [
        [label, f"{exergy[key] / KWH:>12,.1f} kWh", f"{exergy[key] / whole:>6.1%}"]
        for key, label in _EXERGY.items()
        if key in exergy
    ]


def filled_table(
    title: str, rows: Collection[tuple[str, Row]], *columns: tuple[str, Callable[[Row], str]]
) -> Table:
    """Return a table of these named rows, with the columns that some row has."""
    kept = [(heading, show) for heading, show in columns if any(show(x) for _, x in rows)]
    cells = [[name, *(show(row) for _, show in kept)] for name, row in rows]
    return Table(title, cells, ["", *(heading for heading, _ in kept)])
