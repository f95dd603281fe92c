"""A voyage's figures as tables, whether planned or sailed."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..scenarios.operations.voyage.speeds import KMH, KNOT, NAUTICAL_MILE
from .table import Table
from .wording import KWH, duration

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


def voyage_tables(voyage: Mapping[str, Any]) -> Iterator[Table]:
    unit, size = ("km", 1000.0) if voyage["inland"] else ("nmi", NAUTICAL_MILE)
    leg_columns = {
        "duration_s": ("time", duration),
        "planned_duration_s": ("planned", duration),
        "distance_m": (unit, lambda metres: f"{metres / size:,.1f}"),
        "fuel_kg": ("fuel kg", "{:,.1f}".format),
        "planned_fuel_kg": ("planned", "{:,.1f}".format),
        "steady_fuel_error": ("steady", "{:+.2%}".format),
        "fuel_per_nmi_kg": (f"kg/{unit}", lambda fuel: f"{fuel * size / NAUTICAL_MILE:,.2f}"),
        "cost": ("cost", "{:,.0f}".format),
        "mode": ("running", str),
    }
    unit_columns = {
        "fuel_kg": ("fuel kg", "{:,.1f}".format),
        "co2_kg": ("CO2 kg", "{:,.1f}".format),
        "running_s": ("hours", lambda seconds: f"{seconds / 3600:,.2f}"),
        "shore_j": ("kWh", lambda joules: f"{joules / KWH:,.0f}"),
        "cycles": ("cycles", "{:.2f}".format),
        "start_charge": ("charge at start", "{:.1%}".format),
        "final_charge": ("at end", "{:.1%}".format),
    }
    yield _table("Legs", voyage["legs"], leg_columns)
    yield _table("Units", voyage["units"], unit_columns)
    limits = [
        [
            c["unit"],
            c["check"],
            f"{c['measured']:.1%}",
            f"{c['limit']:.0%}",
            "pass" if c["passed"] else "FAIL",
        ]
        for c in voyage.get("limits", [])
    ]
    yield Table("Machinery limits", limits, ["unit", "check", "largest", "limit", ""])


def exergy_rows(exergy: Mapping[str, float]) -> list[list[str]]:
    whole = max(exergy["in"], 1.0)
    return [
        [label, f"{exergy[key] / KWH:>12,.1f} kWh", f"{exergy[key] / whole:>6.1%}"]
        for key, label in _EXERGY.items()
    ]


def _table(title: str, rows: Mapping[str, Any], columns: Mapping[str, Any]) -> Table:
    """With the columns that some row has."""
    kept = {k: column for k, column in columns.items() if any(k in row for row in rows.values())}
    cells = [
        [name, *(show(row[k]) if k in row else "" for k, (_, show) in kept.items())]
        for name, row in rows.items()
    ]
    return Table(title, cells, ["", *(heading for heading, _ in kept.values())])
