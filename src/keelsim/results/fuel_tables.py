"""The fuels of a run or a plan, and the estimates of its emissions and of the EU's charges."""

from collections.abc import Iterator

from ..scenarios.operations.fuel_use import FuelUse
from .table import Table
from .wording import cell, mass, only_gas_oil


def fuel_tables(use: FuelUse) -> Iterator[Table]:
    yield _fuels(use)
    yield Table("Emissions and EU rules (estimates)", list(_estimates(use)))


def _fuels(use: FuelUse) -> Table:
    """It has no rows where gas oil alone is burnt."""
    masses, energies = use.fuel_by_type_kg or {}, use.fuel_energy_by_type_j or {}
    costs, whole = use.fuel_cost_by_type or {}, use.fuel_energy_j or 1.0
    rows = [
        [
            name,
            cell(masses.get(name), ",.1f"),
            f"{energy / 1e9:,.2f}",
            f"{energy / whole:.1%}",
            *([cell(costs.get(name), ",.0f")] if costs else []),
        ]
        for name, energy in energies.items()
        if not only_gas_oil(use)
    ]
    return Table("Fuels", rows, ["", "kg", "GJ", "of the energy", *["cost"] * bool(costs)])


def _estimates(use: FuelUse) -> Iterator[tuple[str, str]]:
    for label, kg in (("NOx", use.nox_kg), ("SOx", use.sox_kg), ("methane", use.methane_kg)):
        if kg:
            yield label, mass(kg)
    if use.well_to_wake_kg:
        yield "well to wake", f"{mass(use.well_to_wake_kg)} of CO2e"
    if rule := use.fueleu:
        limit = rule.limit_g_per_mj
        against = f"; the limit in {rule.year} is {limit:.2f}" if limit else ""
        yield "FuelEU intensity", f"{rule.intensity_g_per_mj:.2f} g/MJ{against}"
        if rule.balance_kg is not None:
            yield "FuelEU balance", f"{rule.balance_kg / 1e3:+,.3f} t of CO2e"
            yield "FuelEU penalty", f"{rule.penalty_eur:,.0f} EUR"
    if use.ets_allowances is not None:
        yield "EU ETS allowances", f"{use.ets_allowances:,.{1 if use.ets_allowances >= 10 else 3}f}"
