"""A summary's figures in words, for the terminal and for plots."""

from collections.abc import Iterator, Mapping
from functools import partial
from math import pi
from typing import Any

from ..components.contract.units import convert

KWH, RPM = 3.6e6, pi / 30
"""In joules, and in rad/s."""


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
        "recovered": ("recovered", lambda recovered: "yes" if recovered else "NO"),
        "recovery_s": ("live again after", duration),
        "energy_residual": ("energy residual", percent),
    }
    rows = [(label, show(summary[key])) for key, (label, show) in formats.items() if key in summary]
    if (by_type := summary.get("fuel_by_type_kg", {})).keys() - {"mgo"}:
        after = [label for label, _ in rows].index("fuel") + 1
        rows[after:after] = [(f"of it {name}", _mass(mass)) for name, mass in by_type.items()]
    rows += _voyage_rows(summary.get("voyage", {})) + _crash_stop_rows(
        summary.get("crash_stop", {})
    )
    return rows + _watch_circle_rows(summary)


def _voyage_rows(voyage: Mapping[str, Any]) -> list[tuple[str, str]]:
    formats: dict[str, tuple[str, Any]] = {
        "fuel_per_nmi_kg": ("fuel per mile", "{:,.1f} kg".format),
        "shore_j": ("shore power", lambda joules: f"{joules / KWH:,.0f} kWh"),
        "cost": ("cost", lambda cost: f"{cost:,.0f} {voyage['currency']}".strip()),
        "eeoi": ("EEOI", "{:.2f} g/(t nmi)".format),
        "cii": ("CII", lambda cii: "{attained:.2f} for {required:.2f}: {rating}".format(**cii)),
    }
    if voyage.get("inland"):
        per_km = convert(1, "km", "nmi")
        formats["fuel_per_nmi_kg"] = "fuel per km", lambda kg: f"{kg * per_km:,.2f} kg"
    return [(label, show(voyage[key])) for key, (label, show) in formats.items() if key in voyage]


def _crash_stop_rows(stop: Mapping[str, float]) -> list[tuple[str, str]]:
    labels = {
        "time_s": "stopping time",
        "track_reach_m": "track reach",
        "head_reach_m": "head reach",
        "lateral_deviation_m": "lateral deviation",
    }
    return [(label, f"{stop[k]:,.0f} {k[-1]}") for k, label in labels.items() if k in stop]


def _watch_circle_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    rows = []
    for name, circle in summary.get("watch_circles", {}).items():
        text = (
            "never left" if circle["left_at_s"] is None else f"left at {circle['left_at_s']:.0f} s"
        )
        if circle["drift_off_s"] is not None:
            text += f"; drift-off {circle['drift_off_s']:.0f} s"
        rows.append((f"{name} circle, {circle['radius_m']:g} m", text))
    return rows


def energy_terms(energy: Mapping[str, Any]) -> tuple[float, list[tuple[str, str, float]]]:
    """All that was supplied; and the kind, the label and the joules of each term that shows."""
    whole = sum(energy["supplied"].values()) + max(-energy["stored"], 0)
    words = {
        "supplied": "from {}",
        "delivered": "to {}",
        "lost": "lost in {}",
        "unaccounted": "unaccounted in {}' FMUs",
    }
    terms = [
        (kind, label.format(name), joules)
        for kind, label in words.items()
        for name, joules in energy.get(kind, {}).items()
    ]
    stored = energy["stored"]
    terms.append(("stored", "stored" if stored > 0 else "from store", abs(stored)))
    return whole, [term for term in terms if abs(term[2]) >= 5e-4 * whole > 0]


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


def limit_figures(check: Mapping[str, Any]) -> list[str]:
    """Return what a bus's check is of, what was measured, and the limit."""
    quantity, kind = check["check"].split("_")
    label, form = (
        ("deviation", "{:.2%}") if kind == "transient" else ("time out of band", "{:.2f} s")
    )
    return [f"{quantity} {label}", *(form.format(check[key]) for key in ("measured", "limit"))]
