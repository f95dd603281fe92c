"""A ship's particulars as tables of text."""

from collections.abc import Iterator

from ..scenarios.vessel.particulars import Particulars, Placed, Store
from .table import Table
from .wording import KWH, cell, duration

_UNITS = {"displacement": ("t", 1e3), "frontal_area": ("m²", 1), "lateral_area": ("m²", 1)}
_OF_PROPULSORS = (
    "", "type", "bus", "ahead [m]", "to starboard [m]", "above the keel [m]", "diameter [m]",
    "power [kW]", "no thrust towards",
)  # fmt: skip
_OF_BATTERIES = (
    "", "bus", "power [kW]", "capacity [kWh]", "charge", "floor", "endurance",
    "power for that time [kW]",
)  # fmt: skip


def ship_tables(ship: Particulars) -> Iterator[Table]:
    figures = []
    for name, value in ship.figures.items():
        unit, size = _UNITS.get(name, ("m", 1))
        figures.append(
            [name.replace("_", " "), f"{round(value / size, 2 * (unit == 'm')):,g} {unit}"]
        )
    yield Table("Main particulars", figures)
    propulsors = Table(
        "Propulsors, from midships", map(_propulsor, ship.propulsors), _OF_PROPULSORS
    )
    yield propulsors.without_empty_columns()
    yield Table("Batteries", map(_battery, ship.batteries), _OF_BATTERIES)


def _propulsor(unit: Placed) -> list[str]:
    return [
        unit.name,
        unit.type.replace("_", " "),
        ", ".join(unit.buses),
        *(cell(length, "z.2f") for length in (unit.x, unit.y, unit.z, unit.diameter)),
        cell(unit.power, ",.0f", 1e3),
        ", ".join(f"{start:.0f}° to {end:.0f}°" for start, end in unit.forbidden),
    ]


def _battery(unit: Store) -> list[str]:
    return [
        unit.name,
        unit.bus,
        cell(unit.power, ",.0f", 1e3),
        cell(unit.capacity, ",.0f", KWH),
        *(f"{charge:.0%}" for charge in (unit.charge, unit.min_charge)),
        duration(unit.endurance),
        cell(unit.lasting_power, ",.0f", 1e3),
    ]
