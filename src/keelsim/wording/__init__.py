"""A summary's figures in words, for the terminal and for plots."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ..components.contract.units import convert
from ..voyage_wording import crash_stop_rows, voyage_rows
from ..watch_wording import watch_circle_rows


def duration(seconds: float) -> str:
    for length, unit in ((3600, "h"), (60, "min")):
        if seconds >= 2 * length or seconds == length:
            return f"{seconds / length:.4g} {unit}"
    return f"{seconds:.4g} s"


def headline_figures(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for each figure that the summary has."""
    formats: dict[str, tuple[str, Any]] = {
        "simulated_s": ("simulated", duration),
        "fuel_kg": ("fuel", _mass),
        "co2_kg": ("CO2", _mass),
        "max_position_error_m": ("largest position error", "{:.2f} m".format),
        "max_heading_error_deg": ("largest heading error", "{:.2f}°".format),
        "distance_m": ("distance over ground", partial(_distance, summary)),
        "min_frequency_hz": ("lowest frequency", "{:.2f} Hz".format),
        "blackout": ("blackout", lambda happened: "YES" if happened else "no"),
        "recovery_s": ("live again after", duration),
        "energy_residual": ("energy residual", lambda share: f"{100 * share:.1e} %"),
    }
    rows = [(label, show(summary[key])) for key, (label, show) in formats.items() if key in summary]
    rows += voyage_rows(summary.get("voyage", {})) + crash_stop_rows(summary.get("crash_stop", {}))
    return rows + watch_circle_rows(summary)


def flattened(data: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each value in nested sections and lists, with its dotted key."""
    if not isinstance(data, Mapping | list):
        yield key, data
        return
    for name, item in data.items() if isinstance(data, Mapping) else enumerate(data):
        yield from flattened(item, f"{key}.{name}" if key else str(name))


def cell(value: float | None, form: str) -> str:
    """Empty where there is no figure."""
    return "" if value is None else format(value, form)


def route_unit(summary: Mapping[str, Any]) -> str:
    return "km" if summary.get("voyage", {}).get("inland") else "nmi"


def _distance(summary: Mapping[str, Any], metres: float) -> str:
    unit = "m" if metres < 10_000 else route_unit(summary)
    return f"{convert(metres, 'm', unit):,.1f} {unit}"


def _mass(kilograms: float) -> str:
    return f"{kilograms:,.1f} kg" if kilograms >= 10 else f"{kilograms:.3g} kg"
