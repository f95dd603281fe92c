"""The time histories that a result shows unless others are asked for."""

import numpy as np

from ...components.contract.maths import wrap
from ...results.result import Result
from .panels import History, Panels, signal_histories
from .voyage import add_voyage

_MOST_SIGNALS = 24


def is_voyage(result: Result) -> bool:
    return "voyage" in result.roles.values()


def is_ship(result: Result) -> bool:
    buses = (f"{name}.frequency" for name, role in result.roles.items() if role == "bus")
    return is_voyage(result) or "sensor" in result.roles.values() or any(k in result for k in buses)


def usual_histories(result: Result) -> list[History]:
    """The panels that apply to a ship; for any other result, its first signals."""
    if not is_ship(result):
        return signal_histories(result, list(result)[:_MOST_SIGNALS])
    panels = Panels(result)
    of, add = panels.of, panels.add
    add_voyage(panels) if is_voyage(result) else _add_station(panels)
    live = {
        name: np.where(hertz > 0, hertz, np.nan) for name, hertz in of("frequency", "bus").items()
    }
    add("Bus frequency, while live", live, "Hz", "Hz")
    planned = {f"{k}, planned": x for k, x in of("planned_charge", "battery").items()}
    add("Battery charge", of("charge", "battery") | planned, "1", "%")
    if rates := of("fuel_rate", "genset", "source", "engine", "heat"):
        add("Fuel rate", {"all": np.sum(list(rates.values()), axis=0)}, "kg/s", "kg/h")
    return panels


def _add_station(panels: Panels) -> None:
    result, of, add = panels.result, panels.of, panels.add
    errors = {
        k: result[f"station.{k}_error"] for k in ("north", "east") if f"station.{k}_error" in result
    }
    add("Position error", errors, "m", "m")
    add("Heading error", of("heading_error", "station"), "rad", "deg")
    if not errors:
        add("Heading", of("heading", "hull"), "rad", "deg")
        add(
            "Speed over ground",
            {k: v for k in ("surge", "sway") for v in of(k, "hull").values()},
            "m/s",
            "m/s",
        )
    add("Wind speed", of("speed", "wind"), "m/s", "m/s")
    add("Thrust", of("thrust", "thruster"), "N", "kN")
    directions = of("azimuth", "thruster")
    if any(np.ptp(angles) > 0 for angles in directions.values()):
        turning = {name: _broken_at_wraps(angles) for name, angles in directions.items()}
        add("Direction of thrust, clockwise from ahead", turning, "rad", "deg")
    consumed = {"consumers": of("power", "load"), "thrusters": of("power", "thruster")}
    totals = {
        name: np.sum(list(lines.values()), axis=0) for name, lines in consumed.items() if lines
    }
    add("Electric power consumed", totals, "W", "kW")
    add("Power of each source", of("power", "genset", "source", "battery"), "W", "kW")


def _broken_at_wraps(angles: np.ndarray) -> np.ndarray:
    wrapped = np.asarray(wrap(angles))
    wrapped[1:][np.abs(np.diff(wrapped)) > np.pi] = np.nan
    return wrapped
