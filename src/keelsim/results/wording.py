"""A summary's figures in words, for the terminal and for plots."""

from collections.abc import Callable, Iterator, Mapping
from math import pi
from typing import Any

from ..components.contract.units import convert
from ..scenarios.operations.fuel_use import FuelUse
from ..scenarios.operations.limits import LimitCheck
from ..scenarios.operations.voyage.figures import CrashStop, VoyageFigures
from .summary import Summary

KWH, RPM = 3.6e6, pi / 30
"""In joules, and in rad/s."""
Rows = list[tuple[str, str]]
_BUS_CHECKS = {
    "frequency_transient": ("frequency deviation", "{:.2%}"),
    "frequency_recovery": ("frequency time out of band", "{:.2f} s"),
    "voltage_transient": ("voltage deviation", "{:.2%}"),
    "voltage_recovery": ("voltage time out of band", "{:.2f} s"),
}


def duration(seconds: float) -> str:
    for length, unit in ((3600, "h"), (60, "min")):
        if seconds >= 2 * length or seconds == length:
            return f"{seconds / length:.4g} {unit}"
    return f"{seconds:.4g} s"


def percent(share: float) -> str:
    """Return a share in per cent, to two figures and with no exponent."""
    if share < 1e-5:
        return "under 0.001 %"
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def only_gas_oil(use: FuelUse) -> bool:
    return not (use.fuel_by_type_kg or {}).keys() - {"mgo"}


def energy_text(joules: float) -> str:
    return f"{joules / 1e9:,.2f} GJ" if joules >= 1e9 else f"{joules / 1e6:.4g} MJ"


def headline_figures(summary: Summary, by_fuel: bool = False) -> Rows:
    """(label, value) for each figure that the summary has. Gas oil alone is named `by_fuel`."""
    by_type = {} if only_gas_oil(summary) and not by_fuel else summary.fuel_by_type_kg or {}
    cost = summary.voyage or summary
    rows = _rows(
        ("simulated", summary.simulated_s, duration),
        ("fuel", summary.fuel_kg, mass),
        *((f"of it {name}", kg, mass) for name, kg in by_type.items()),
        ("fuel at equal charge", summary.fuel_at_equal_charge_kg, mass),
        ("fuel energy", summary.fuel_energy_j if by_type else None, energy_text),
        ("CO2", summary.co2_kg, mass),
        ("cost", cost.cost, lambda amount: f"{amount:,.0f} {cost.currency}".strip()),
        ("largest position error", summary.max_position_error_m, "{:.2f} m".format),
        ("largest heading error", summary.max_heading_error_deg, "{:.2f}°".format),
        ("distance over ground", summary.distance_m, lambda metres: _distance(summary, metres)),
        ("lowest frequency", summary.min_frequency_hz, "{:.2f} Hz".format),
        ("blackout", summary.blackout, lambda happened: "YES" if happened else "no"),
        ("recovered", summary.recovered, lambda recovered: "yes" if recovered else "NO"),
        ("live again after", summary.recovery_s, duration),
        ("energy residual", summary.energy_residual, percent),
    )
    if summary.start_date and summary.simulated_s is not None:
        rows.insert(
            1, ("dates, UTC", f"{summary.start_date} to {summary.date_at(summary.simulated_s)}")
        )
    rows += _voyage_rows(summary.voyage) if summary.voyage else []
    rows += _crash_stop_rows(summary.crash_stop) if summary.crash_stop else []
    for name, circle in (summary.watch_circles or {}).items():
        left = "never left" if circle.left_at_s is None else f"left at {circle.left_at_s:.0f} s"
        drift = "" if circle.drift_off_s is None else f"; drift-off {circle.drift_off_s:.0f} s"
        rows.append((f"{name} circle, {circle.radius_m:g} m", left + drift))
    return rows


def _rows(*figures: tuple[str, float | None, Callable[[float], str]]) -> Rows:
    return [(label, show(value)) for label, value, show in figures if value is not None]


def _voyage_rows(voyage: VoyageFigures) -> Rows:
    fuel, per_km = voyage.fuel_per_nmi_kg, convert(1, "km", "nmi")
    rows = _rows(
        ("fuel per km", fuel, lambda kg: f"{kg * per_km:,.2f} kg")
        if voyage.inland
        else ("fuel per mile", fuel, "{:,.1f} kg".format),
        ("shore power", voyage.shore_j, lambda joules: f"{joules / KWH:,.0f} kWh"),
        ("EEOI", voyage.eeoi, "{:.2f} g/(t nmi)".format),
    )
    if cii := voyage.cii:
        rows.append(("CII", f"{cii.attained:.2f} for {cii.required:.2f}: {cii.rating}"))
    return rows


def _crash_stop_rows(stop: CrashStop) -> Rows:
    return [
        ("stopping time", f"{stop.time_s:,.0f} s"),
        ("track reach", f"{stop.track_reach_m:,.0f} m"),
        ("head reach", f"{stop.head_reach_m:,.0f} m"),
        ("lateral deviation", f"{stop.lateral_deviation_m:,.0f} m"),
    ]


def flattened(data: object, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each value in nested sections and lists, with its dotted key."""
    if not isinstance(data, Mapping | list):
        yield key, data
        return
    for name, item in data.items() if isinstance(data, Mapping) else enumerate(data):
        yield from flattened(item, f"{key}.{name}" if key else str(name))


def cell(value: float | None, form: str, unit: float = 1.0) -> str:
    """In a `unit` of that size. It is empty where there is no figure."""
    return "" if value is None else format(value / unit, form)


def route_unit(summary: Summary) -> str:
    return "km" if summary.voyage and summary.voyage.inland else "nmi"


def _distance(summary: Summary, metres: float) -> str:
    unit = "m" if metres < 10_000 else route_unit(summary)
    return f"{convert(metres, 'm', unit):,.1f} {unit}"


def mass(kilograms: float) -> str:
    return f"{kilograms:,.1f} kg" if kilograms >= 10 else f"{kilograms:.3g} kg"


def limit_figures(check: LimitCheck) -> list[str]:
    """Return what a check is of, what was measured, and the limit."""
    label, form = _BUS_CHECKS.get(check.check, (check.check, "{:.1%}"))
    return [label, form.format(check.measured), form.format(check.limit)]
