"""Checks of a refusal by a run in time. Each gives the figures that bear it out, or nothing."""

import json
import re
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from math import cos, hypot, pi, radians, sin, sqrt
from unittest.mock import patch

import numpy as np
from keelsim.components.contract import Component, Input, Output, Parameter
from keelsim.components.control.voyage.barred_range import CLEARANCE
from keelsim.scenarios.operations import build
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.vessel.forces import add_forces
from keelsim.scenarios.vessel.schema import Weather
from keelsim.scenarios.vessel.steady.demand import propeller_curve
from keelsim.scenarios.vessel.steering import add_water_side
from keelsim.scenarios.vessel.units.propulsor import propelling
from keelsim.scenarios.vessel.units.sail import Sail
from random_parts import figure
from random_rules import (
    allowed_load,
    cargo_at_draught,
    forces_of,
    idling_speed,
    in_service,
    pace_of,
    rating_of,
    screws_of,
    sets_of,
    shaft_generators,
    speed_of,
    steady_weather,
    weather_of,
)
from random_sums import short_of_power
from support import run

import keelsim

_NEAR = 0.96
"""A run at the speed that a refusal offers must come this near the limit that it names."""
_GENERATING = 0.3
"""The share of its speed that a shaft generator needs, which binds where a clutch may slip."""


def fails_from_cold(ship, scenario):
    """Started cold, with no failure and no squall, the plant cannot stay whole."""
    changes = {"start": "cold", "duration": "6 min"}
    for key, value in ship.get("weather", {}).get("wind", {}).items():
        changes |= {f"weather.wind.{key}": value["0 s"]} if isinstance(value, dict) else {}
    result = keelsim.run(scenario.with_changes(changes))
    upsets = [event for event in result.events if re.match("trips|is shed", event.message)]
    return "".join(f"from cold, {e.component} {e.message} at {e.time:.0f} s" for e in upsets[:1])


def _alone(ship, leg, speed, onward):
    """The changes that sail a minute of this leg alone, at this speed or under this order."""
    ordered = isinstance(speed, dict)
    pace = speed if ordered else {"speed": f"{speed} m/s"}
    planned = speed_of(leg) if "speed" in leg else 3 if ordered else speed
    lasts = leg.get("duration") or f"{figure(leg['distance']) / planned} s"
    leg = {k: x for k, x in leg.items() if k not in ("distance", "shaft_speed", "shaft_power")}
    legs = {"trial": leg | pace | {"duration": lasts}}
    if in_service(ship["ship"], "batteries"):  # Time to charge them again.
        # It would brake for the quay at once, if that came next.
        ((key, (size, unit)),) = ((key, text.split()) for key, text in pace.items())
        legs["onward"] = legs["trial"] | {
            "duration": "1 h",
            key: f"{onward * float(size)} {unit}",
        }
        legs["rest"] = {
            "in_port": True,
            **({"eu": "within"} if "eu" in ship["voyage"] else {}),
            "duration": "50 h",
            "loads": dict.fromkeys(ship["ship"]["loads"], 0),
        }
    changes = {
        "voyage.legs": legs,
        "voyage.repeat": 1,
        "voyage.round_trip": False,
        "voyage.arrive_at": None,
        "voyage.return_legs": None,
        "voyage.return_loading": None,
        "duration": "60 s",
        "start": "balance",
    }
    if "cargo" in ship["voyage"]:
        changes["ship.cargo_at_draught"] = f"{cargo_at_draught(ship)} t"
    if weather := ship.get("weather"):
        changes["weather"] = steady_weather(weather)
    return changes


def _sail_alone(ship, scenario, leg, speed, changes):
    """Return that minute's result, or None if it is refused."""
    for onward in (1, 0.8) if in_service(ship["ship"], "batteries") else (1,):
        with suppress(keelsim.InputError):
            return keelsim.run(scenario.with_changes(_alone(ship, leg, speed, onward) | changes))
    return None


def in_barred_range(ship, scenario, leg):
    """With no range barred, the propellers settle within it, or within a plan's clearance of it."""
    trains = {k: x for k, x in screws_of(ship["ship"]).items() if "barred_speeds" in x}
    free = {f"ship.drivetrains.{name}.barred_speeds": None for name in trains}
    result = _sail_alone(ship, scenario, leg, pace_of(leg), free)
    if not result:  # The loads may be too much for the hour that follows the trial.
        idle = leg | {"loads": dict.fromkeys(ship["ship"]["loads"], 0)}
        result = _sail_alone(ship, scenario, idle, pace_of(leg), free)
    for name, train in trains.items() if result else ():
        low, high = map(figure, train["barred_speeds"])
        clear = CLEARANCE * figure(train["speed"])
        if low - clear < (rpm := result[f"{name}.propeller_speed"].to("rpm")[-1]) < high + clear:
            return f"it takes {rpm:.1f} rpm, and the range is from {low} to {high}"
    return ""


def beyond_envelope(ship, scenario, leg):
    """With engines three times as large, each speed that can be sailed overloads the real ones."""
    own = ship["ship"]
    if any(machine["role"] != "PTO" for machine in own.get("shaft_machines", {}).values()):
        return ""
    engines = {k: x for k, x in own["engines"].items() if x.get("running", True)}
    larger = {f"ship.engines.{k}.power": f"{3 * figure(x['power'])} kW" for k, x in engines.items()}
    parts, loads = planner_of(scenario).vessel.system.components, []
    top = 0.4 * sqrt(9.81 * figure(own["hull"]["length"]))
    for speed in np.geomspace(0.02 * top, top, 16):
        if not (result := _sail_alone(ship, scenario, leg, speed, larger)):
            continue
        most = 0.0
        for name, keys in engines.items():
            engine, train = parts[f"{name}_engine"], own["drivetrains"][keys["drivetrain"]]
            free = "controllable_pitch" in train and "combinator" not in train
            most += engine.most_power(engine.rated_speed if free else result[f"{name}.speed"][-1])
        loads.append(sum(result[f"{name}.power"][-1] for name in engines) / most)
    least = min(loads, default=0) / ship["voyage"].get("max_load", 0.95)
    return f"sailed with larger engines, it needs {least:.0%} of the limit or more" * int(least > 1)


def at_its_limit(ship, scenario, leg, speed, units, limit, allowed=None):
    """Sail that leg alone at the speed on offer, and see that the limit is then reached."""
    changes = {}
    if in_service(ship["ship"], "batteries") and limit != "most load":
        # A leg is judged as if they had been charged for it, which leaves this limit alone.
        changes["ship.batteries.*.target_charge"] = 0.85
    if (batteries := in_service(ship["ship"], "batteries")) and not sets_of(ship["ship"]):
        for name, own in batteries.items():  # So that the trial's charge is no reason to refuse it.
            changes[f"ship.batteries.{name}.capacity"] = f"{100 * figure(own['capacity'])} kWh"
            shore = {"bus": own["bus"], "power": own["power"]}
            changes[f"ship.shore_power.for_{name}"] = shore
    if not (result := _sail_alone(ship, scenario, leg, speed, changes)):
        return ""
    share = _share_of_limit(ship, result, units, limit)
    if allowed and limit == "most load" and shaft_generators(ship["ship"], leg):
        # The sums here leave out what shaft generators do to the reserve.
        share = sum(result[f"{k}.power"][-1] for k in units) / 1e3 / allowed
    held = isinstance(speed, dict) or abs(result["autopilot.ground_speed"][-1] / speed - 1) < 0.01
    return f"sailed at that speed, it is at {share:.1%} of that limit" * int(held and share > _NEAR)


def _share_of_limit(scenario, result, units, limit):
    ship, max_load = scenario["ship"], scenario["voyage"].get("max_load", 0.95)
    if limit in ("envelope", "most torque"):
        checks = result.summary["voyage"]["limits"]
        loads = [x["measured"] for x in checks if x["unit"] in units and x["check"] == "load"]
        if not loads:  # A thruster's motor.
            motor = ship["thrusters"][units[0]]["motor"]
            rated = 1e3 * figure(motor["rated_power"]) / (figure(motor["rated_speed"]) * pi / 30)
            loads = [result[f"{units[0]}.motor_torque"][-1] / rated]
        return max(loads) / max_load
    if limit in ("most power", "no load"):
        own = next(x[units[0]] for x in ship.values() if isinstance(x, dict) and units[0] in x)
        rating = figure(own["motor"]["rated_power"] if "motor" in own else own["power"])
        load = abs(result[f"{units[0]}.power"][-1]) / 1e3 / rating
        return load / max_load if limit == "most power" else 1 - load
    if limit == "most load" and units[0] in ship["buses"]:
        # A side of a converter must outlive the loss of that, and of its own largest set.
        own = [rating_of(x) for x in sets_of(ship).values() if x["bus"] in units]
        links = [
            figure(x["power"]) for x in ship["converters"].values() if units[0] in x["between"]
        ]
        return result[f"{units[0]}.load"][-1] / 1e3 / (sum(own + links) - max(own + links))
    if limit == "most load":
        # The reserve must cover what the batteries carry too.
        shares = (
            sum(result[f"{k}.power"][-1] for k in own) / 1e3 / allowed_load(scenario, units)
            for own in (units, [*units, *in_service(ship, "batteries")])
        )
        return min(shares, key=lambda share: abs(share - 1))
    if not (train := screws_of(ship).get(units[0])):
        return 0.0
    if limit in ("largest pitch", "end of the combinator"):
        return result[f"{units[0]}.pitch_ratio"][-1] / train["controllable_pitch"]["max_ratio"]
    rpm = result[f"{units[0]}.{'speed' if 'motor' in train else 'propeller_speed'}"].to("rpm")[-1]
    speeds = [figure(train[key]) for key in ("speed", "slow_speed") if key in train]
    if limit == "barred speed range":
        (low, high), clear = map(figure, train["barred_speeds"]), CLEARANCE * speeds[0]
        speeds = [low - clear, high + clear]
    if limit == "lowest speed":
        idle = max(idling_speed(engine, train) for engine in ship["engines"].values())
        speeds = [(_GENERATING if train.get("slipping_clutch") else idle) * top for top in speeds]
    return max(min(rpm / edge, edge / rpm) for edge in speeds)


class _Throttle(Component, listed=False):
    """Whatever thrust holds the speed."""

    gain = Parameter("N s/m")
    speed = Parameter("m/s")
    ground_speed = Input("m/s")
    thrust = Output("N")

    def equations(self, v):
        v.thrust = v.gain * (v.speed - v.ground_speed)


def _sailed(scenario, leg):
    """The hull alone for an hour in time, with all the thrust that it wants."""

    equipped = planner_of(keelsim.load(scenario)).vessel
    propellers = [unit.mounting.screw for unit in propelling(equipped)]

    def add_ship(setup, vessel, file, _log):
        add_water_side(setup, ship := vessel.keys, file.weather or Weather(), propellers)
        add_forces(setup, file.forces)
        for sail in vessel.of(Sail):
            sail.stand_on_deck(setup, steady=True)
        for name in (screw.name for screw in propellers):
            setup.add(name, _Throttle, (), gain=ship.hull.displacement / 10, speed=speed_of(leg))
            setup.wire(
                ("autopilot.ground_speed", f"{name}.ground_speed"),
                (f"{name}.thrust", f"{name}_mount.thrust"),
            )

    text = {
        "duration": "1 h", "start": "cold", "weather": weather_of(scenario, leg),
        "forces": forces_of(scenario, leg),
        "ship": {k: x for k, x in scenario["ship"].items() if k != "batteries"},
        "initial": {"hull.heading": leg["course"], "hull.surge": f"{speed_of(leg)} m/s"},
        "inputs": {
            "autopilot.course": leg["course"], "resistance.towing_force": leg.get("towing_force", 0)
        },
    }  # fmt: skip
    with patch.object(build, "add_station", add_ship):
        return run(json.dumps(text, indent=1))


def cannot_crawl(scenario, leg):
    """At no speed does it need less than its propellers take for that thrust at bollard."""
    ship = scenario["ship"]
    runs = (_sailed(scenario, leg | {"speed": f"{speed} m/s"}) for speed in (0.1, 0.5, 1, 2, 4))
    thrust = max(min(result["resistance.total"][-1] for result in runs), 0)
    trains = planner_of(keelsim.load(scenario)).trains
    shares = np.array([x.rating for x in trains]) / sum(x.rating for x in trains)
    curves = (propeller_curve(x, k * thrust, 0.0) for x, k in zip(trains, shares, strict=True))
    power = sum(np.nanmin(curve.speeds * curve.torques) for curve in curves) / 1e3
    most = 0.0
    if "buses" in ship:
        loads = {name: load["power"] for name, load in ship["loads"].items()} | leg.get("loads", {})
        most = max(allowed_load(scenario, sets_of(ship)) - sum(map(figure, loads.values())), 0)
    most += sum(
        figure(x["power"]) for k in ("engines", "batteries") for x in ship.get(k, {}).values()
    )
    return f"its propellers need {power:.0f} kW, of {most:.0f} allowed" * int(power > most)


def blown_off(scenario, leg):
    off = abs(_sailed(scenario, leg)["autopilot.cross_track"][-1])
    length = figure(scenario["ship"]["hull"]["length"])
    return f"sailed in time, it ends {off:.0f} m off its track" * int(off > length)


def _held(scenario, leg, heading):
    """The leg as a `station` in time, with all the power that it wants.

    The weather is steady, and 5 % stronger for the plan's allowance of 10 % on its load.
    """
    ship, weather = deepcopy(scenario["ship"]), weather_of(scenario, leg)
    for own in weather.values():
        key = "speed" if "speed" in own else "significant_height"
        own[key] = f"{1.05 * figure(own[key])} {own[key].split()[1]}"
    forces = forces_of(scenario, leg)
    for pull in forces.values():
        pull["force"] = f"{1.1 * figure(pull['force'])} kN"
    for section in ("batteries", "fuel_cells", "shore_power", "loads", "heat", "converters"):
        ship.pop(section, None)
    power = f"{3 * sum(figure(x['motor']['rated_power']) for x in ship['thrusters'].values())} kW"
    machines = 3 * sum(figure(x["power"]) for x in ship.get("shaft_machines", {}).values())
    power = f"{figure(power) + machines} kW"
    ship["gensets"] = {f"dg_{bus}": {"bus": bus, "engine_power": power} for bus in ship["buses"]}
    ship["power_management"] = "manual"
    ship.setdefault("rudder", {"max_angle": "35 deg"})  # On a voyage each shaft line has one.
    for thruster in ship["thrusters"].values():
        thruster.pop("retractable", None)
    way, course = 900 * figure(leg.get("speed", 0)), radians(figure(leg["course"]))
    ends = {"north": way * cos(course), "east": way * sin(course)}
    station = {k: {"0 s": "0 m", "900 s": f"{end:.3f} m"} for k, end in ends.items()}
    text = {
        "duration": "890 s", "ship": ship, "weather": weather, "forces": forces,
        "station": station | {"heading": f"{heading} deg"},
    }  # fmt: skip
    return run(json.dumps(text, indent=1))


def short_on_station(scenario, leg):
    """With what the thrusters take in time, at the leg's heading or at the lightest of four."""
    ship, heading = scenario["ship"], leg.get("heading", leg["course"])
    units = [*in_service(ship, "thrusters"), *ship.get("shaft_machines", ())]
    drawn = []
    for degree in range(0, 360, 90) if heading == "weathervane" else [figure(heading)]:
        result = _held(scenario, leg, degree)
        drawn.append(sum(abs(result[f"{name}.power"][200:].mean()) for name in units) / 1e3)
    return short_of_power(scenario, leg, more=min(drawn))


def loses_station(scenario, leg, heading, force, moment):
    """The allocator falls short, by much or by at least half of the refusal's kN and kN m."""
    ship, result = scenario["ship"], _held(scenario, leg, heading)
    short = [abs(result[f"dp.shortfall_{axis}"][200:]) for axis in ("x", "y", "yaw")]
    length = figure(ship["hull"]["length"])
    lacking = np.mean([hypot(*three) for three in zip(*short[:2], short[2] / length, strict=True)])
    return f"held in time, it lacks {lacking / 1e3:.3g} kN on average" * int(
        lacking > min(0.02 * length**2, 0.5e3 * hypot(force, moment / length))
    )


def too_little_ordered(ship, scenario, leg, calm):
    """By a scan of the steady hull: every speed at which it can be steered takes more."""
    ((key, order),) = pace_of(leg).items()
    planner = planner_of(scenario.with_changes(_alone(ship, leg, 1.0, 1)))
    case, taken = planner.cases[0], np.full(200, np.inf)
    if calm:
        still = replace(case.conditions, wind_speed=0.0, wave_height=0.0, swell_height=0.0)
        case = case._replace(conditions=still)
    speeds = max(case.conditions.current_along, 0) + np.geomspace(0.06, 12, 200)
    for k, speed in enumerate(speeds):
        with suppress(keelsim.InputError):
            sailing = planner.trim.solve(case.conditions, speed, float(case.sail_share != 0))
            curves = list(map(propeller_curve, planner.trains, sailing.thrusts, sailing.inflows))
            power = sum(np.nanmin(x.speeds * x.torques) for x in curves) / 1e3
            rpm = max(x.speeds[0] for x in curves) * 30 / pi
            taken[k] = power if key == "shaft_power" else rpm
    if key == "shaft_power" and np.nanmin(taken) < figure(order) and planner.trains[0].controllable:
        # The machinery may not allow the best speed and pitch.
        for k in np.flatnonzero(taken < figure(order)):
            if k % 8 == 0 or not np.isfinite(taken[k - 1]):
                figures = planner.best(case._replace(speed=speeds[k])).figures
                more = sum(figures[x.name]["power"] for x in planner.trains) / 1e3 - taken[k]
            taken[k] += more
    # A balance that is gone at 3 % more or less speed cannot be sailed.
    least = np.nanmin(np.maximum(taken[1:], taken[:-1])) / figure(order)
    return f"where it can be steered, it takes {least:.0%} of the order or more" * int(least > 1)
