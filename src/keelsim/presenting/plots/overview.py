"""The time histories that a result shows unless others are asked for.

A panel shows if the result has the units and the signals for it, whatever the ship's job.
"""

import numpy as np

from ...components.contract.maths import wrap
from ...results.result import Result
from ...results.wording import route_unit
from ...scenarios.vessel.burners import flow_names
from .panels import History, Lines, Panels, log_histories, signal_histories

_MOST_SIGNALS = 24
_RESISTANCES = "total", "calm", "allowance", "wind", "waves", "towing", "steering", "sails"
_HEAT = "demand", "boiler_heat", "exhaust_exergy", "available_exergy"
_SOURCES = "genset", "source", "shaft machine", "battery", "shore", "recovery"
_BURN = "genset", "source", "engine", "heat"
_BALANCES = {"bus": "frequency", "DC bus": "voltage"}
_HELD = 0.002
"""In radians: a heading that varies less was held by a replay."""
_DEEP = 100.0
"""In metres: a keel clearance that is not worth showing."""


def is_ship(result: Result) -> bool:
    """Whether it is of a ship or its plant, and not of bare components."""
    buses = (f"{k}.{_BALANCES[role]}" for k, role in result.roles.items() if role in _BALANCES)
    return bool({"voyage", "sensor", "log"} & {*result.roles.values()}) or any(
        k in result for k in buses
    )


def usual_histories(result: Result) -> list[History]:
    """The panels that apply to a ship; for any other result, its first signals."""
    if not is_ship(result):
        return [*log_histories(result), *signal_histories(result, list(result)[:_MOST_SIGNALS])]
    panels = Panels(result)
    panels += log_histories(result)
    for add in (_add_motion, _add_surroundings, _add_propulsors, _add_plant):
        add(panels)
    return panels


def _add_motion(panels: Panels) -> None:
    """How well it kept its station or its speed; or else, with neither to keep, how it moved."""
    of, add, named = panels.of, panels.add, panels.named
    errors = named({k: f"station.{k}_error" for k in ("north", "east")})
    add("Position error", errors, "m", "m")
    add("Heading error", of("heading_error", "station"), "rad", "deg")
    speeds = named({
        "made good": "autopilot.ground_speed",
        "through water": "hull.water_speed",
        "planned": "voyage.planned_speed",
    })  # fmt: skip
    unit = "km/h" if route_unit(panels.result.figures) == "km" else "kn"
    add("Speed", _not_zero(speeds), "m/s", unit)
    if not (errors or "planned" in speeds):
        headings, replayed = of("heading", "hull"), "log.speed" in panels.result
        add(
            "Heading",
            {} if replayed and not _any_varies(headings, _HELD) else headings,
            "rad",
            "deg",
        )
        motion = {} if replayed else named({k: f"hull.{k}" for k in ("surge", "sway")})
        add("Speed over ground", motion, "m/s", "m/s")


def _add_surroundings(panels: Panels) -> None:
    add, named = panels.add, panels.named
    add("Wind speed", panels.of("speed", "wind"), "m/s", "m/s")
    heights = panels.of("significant_height", "waves")
    add("Significant wave height", heights if _any_varies(heights) else {}, "m", "m")
    currents = panels.of("speed", "current")
    add("Speed of the current", currents if _any_varies(currents) else {}, "m/s", "kn")
    water = named({k.replace("_", " "): f"waterway.{k}" for k in ("keel_clearance", "squat")})
    shallow = {k: np.where(x < _DEEP, x, np.nan) for k, x in _not_zero(water).items()}
    if np.isfinite(shallow.get("keel clearance", np.nan)).any():
        add("Under the keel", shallow, "m", "m")
    add("Resistance", _not_zero(named({k: f"resistance.{k}" for k in _RESISTANCES})), "N", "kN")


def _add_propulsors(panels: Panels) -> None:
    of, add = panels.of, panels.add
    add("Thrust", of("thrust", "drivetrain") | of("thrust", "thruster"), "N", "kN")
    if _any_varies(directions := of("azimuth", "thruster")):
        turning = {name: _broken_at_wraps(angles) for name, angles in directions.items()}
        add("Direction of thrust, clockwise from ahead", turning, "rad", "deg")
    add("Rudder angle", of("angle", "rudder"), "rad", "deg")
    speeds = of("propeller_speed", "drivetrain") | of("speed", "thruster")
    add("Propeller speed", speeds, "rad/s", "rpm")
    turned = of("pitch_ratio", "thruster")
    pitches = of("pitch_ratio", "drivetrain") | (turned if _any_varies(turned) else {})
    add("Pitch ratio", pitches, "1", "1")
    add("Speed of the rotor sails", of("speed", "sail"), "rad/s", "rpm")
    pulls = {"thrust": of("thrust", "sail"), "to starboard": of("side_force", "sail")}
    add("Force of the sails", _summed(pulls), "N", "kN")


def _add_plant(panels: Panels) -> None:
    of, add = panels.of, panels.add
    add("Engine load", of("load", "engine"), "1", "%")
    consumed = {"consumers": of("power", "load"), "thrusters": of("power", "thruster")}
    consumed["sails"] = of("power", "sail")
    add("Electric power consumed", _summed(consumed), "W", "kW")
    add("Power of each source", of("power", *_SOURCES), "W", "kW")
    heat = panels.named({k.replace("_", " "): f"heat.{k}" for k in _HEAT})
    add("Heat", _not_zero(heat), "W", "kW")
    add("Power through converters, from DC to AC", of("power", "converter"), "W", "kW")
    add("Power to braking resistors", _not_zero(of("power", "braking resistor")), "W", "kW")
    add("Bus frequency, while live", _while_live(of("frequency", "bus")), "Hz", "Hz")
    if voltages := of("voltage", "DC bus"):
        add("DC bus voltage, while live", _while_live(voltages), "V", "V")
        add("Genset speed", _not_zero(of("speed", "genset")), "rad/s", "rpm")
    planned = {f"{k}, planned": x for k, x in of("planned_charge", "battery").items()}
    add("Battery charge", of("charge", "battery") | planned, "1", "%")
    by_fuel = {
        fuel: {f"{k}.{name}": x for name in flow_names(fuel) for k, x in of(name, *_BURN).items()}
        for fuel in panels.result.figures.fuel_by_type_kg or ()
    }
    rates = _summed(by_fuel) or _summed({"all": of("fuel_rate", *_BURN)})
    add("Fuel rate", rates, "kg/s", "kg/h")


def _while_live(lines: Lines) -> Lines:
    return {label: np.where(values > 0, values, np.nan) for label, values in lines.items()}


def _not_zero(lines: Lines) -> Lines:
    return {label: values for label, values in lines.items() if np.any(values)}


def _any_varies(lines: Lines, by: float = 1e-9) -> bool:
    return any(np.ptp(values) > by for values in lines.values())


def _summed(groups: dict[str, Lines]) -> Lines:
    return {name: np.sum(list(lines.values()), axis=0) for name, lines in groups.items() if lines}


def _broken_at_wraps(angles: np.ndarray) -> np.ndarray:
    wrapped = np.asarray(wrap(angles))
    wrapped[1:][np.abs(np.diff(wrapped)) > np.pi] = np.nan
    return wrapped
