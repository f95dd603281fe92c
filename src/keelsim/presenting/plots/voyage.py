"""The panels of a voyage."""

import numpy as np

from ...results.wording import route_unit
from .panels import Panels

_RESISTANCES = "total", "calm", "allowance", "wind", "waves", "towing", "steering"
_DEEP = 100.0
_HEAT = "demand", "boiler_heat", "exhaust_exergy", "available_exergy"


def add_voyage(panels: Panels) -> None:
    of, add, result = panels.of, panels.add, panels.result

    def named(names: dict[str, str]) -> dict[str, np.ndarray]:
        """Those that were recorded, and are not zero throughout."""
        found = {label: result[name] for label, name in names.items() if name in result}
        return {label: values for label, values in found.items() if np.any(values)}

    speeds = {
        "over ground": "autopilot.ground_speed",
        "through water": "hull.water_speed",
        "planned": "voyage.planned_speed",
    }
    add("Speed", named(speeds), "m/s", "km/h" if route_unit(result.summary) == "km" else "kn")
    water = {k.replace("_", " "): f"waterway.{k}" for k in ("keel_clearance", "squat")}
    shallow = {k: np.where(x < _DEEP, x, np.nan) for k, x in named(water).items()}
    if np.isfinite(shallow.get("keel clearance", np.nan)).any():
        add("Under the keel", shallow, "m", "m")
    add("Resistance", named({k: f"resistance.{k}" for k in _RESISTANCES}), "N", "kN")
    add("Rudder angle", of("angle", "rudder"), "rad", "deg")
    add("Propeller speed", of("propeller_speed", "drivetrain"), "rad/s", "rpm")
    add("Pitch ratio", of("pitch_ratio", "drivetrain"), "1", "1")
    add("Engine load", of("load", "engine"), "1", "%")
    electric = of("power", "genset", "source", "shaft machine", "battery", "shore", "recovery")
    add("Electric power to the bus", electric, "W", "kW")
    add("Heat", named({k.replace("_", " "): f"heat.{k}" for k in _HEAT}), "W", "kW")
