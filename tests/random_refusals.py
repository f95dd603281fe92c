"""Checks of a refusal that do not use the code that refused: plain sums, or a run in time.

Each gives the figures that bear the refusal out, or nothing.
"""

import json
import re
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from math import cos, degrees, hypot, pi, radians, sin, sqrt
from unittest.mock import patch

import numpy as np
import pytest
from keelsim.components.contract import Component, Input, Output, Parameter
from keelsim.components.control.voyage.barred_range import CLEARANCE
from keelsim.scenarios.operations import build
from keelsim.scenarios.operations.scenario import checked_file, planner_of
from keelsim.scenarios.operations.voyage.route import stretches
from keelsim.scenarios.vessel.forces import add_forces
from keelsim.scenarios.vessel.schema import Weather
from keelsim.scenarios.vessel.steady.demand import propeller_curve
from keelsim.scenarios.vessel.steering import add_water_side
from keelsim.scenarios.vessel.units.propulsor import propelling
from keelsim.scenarios.vessel.units.sail import Sail
from support import run

import keelsim

_UNITS = {"kn": 1852 / 3600, "km/h": 1 / 3.6}
_NEAR = 0.96
"""A run at the speed that a refusal offers must come this near the limit that it names."""
_GENERATING = 0.3
"""The share of its speed that a shaft generator needs, which binds where a clutch may slip."""


def confirmation(ship, problem, path):
    cause, scenario = problem.cause, keelsim.load(path).with_changes({"events": None})
    if "cannot start in balance" in cause:
        return _overloaded(ship["ship"]) or _fails_from_cold(ship, scenario)
    if problem.key == ("voyage", "arrive_at"):
        return _cannot_hurry(ship, scenario, cause)
    if "is where the ship already is" in cause:
        return _sailed_twice(ship["voyage"])
    if problem.key[:2] not in (("voyage", "legs"), ("voyage", "return_legs")):
        return ""
    legs = _plain_legs(ship, scenario, problem.key[2])
    if named := re.search(r"(?:course|heading) of (\d+) deg", cause):
        legs.sort(key=lambda leg: -cos(radians(_number(leg["course"]) - int(named[1]))))
    checks = (_of_a_leg(ship, scenario, leg, problem) for leg in legs)
    return next(filter(None, checks), "")


def _sailed_twice(voyage):
    """The only way of a lap is to one waypoint, where the next lap then begins."""
    moving = [
        leg for leg in voyage["legs"].values()
        if leg.keys() & {"waypoints", "distance", "course"} and leg.get("speed") != "0 m/s"
    ]  # fmt: skip
    one = len(moving) == 1 and len(moving[0].get("waypoints", ())) == 1
    return "its second lap begins at its only waypoint" * (one and voyage.get("repeat", 1) > 1)


def _plain_legs(ship, scenario, name):
    """Each straight line of this leg, out and back, as a leg of its own with a course."""
    voyage, found = ship["voyage"], {}
    for line in stretches(checked_file(scenario).voyage):
        leg = voyage["legs"][name]
        if line.key[-1] != name or line.positioning or line.leg.in_port != ("in_port" in leg):
            continue
        if line.name != name:
            leg = leg | voyage.get("return_legs", {}).get(name, {})
            if "return_loading" in voyage:
                leg["loading"] = voyage["return_loading"]
            if "river_current" in leg:
                leg["river_current"] = f"{-_number(leg['river_current'])} m/s"
        dropped = "waypoints", "track", "arrive_at", "water_speed", "locks", "lock_time"
        leg = {k: x for k, x in leg.items() if k not in dropped}
        if "in_port" not in leg:
            leg["course"] = f"{degrees(line.course) % 360:.4f} deg"
        if line.distance and (line.by_distance or "on_station" in leg):
            leg.pop("duration", None)
            leg["distance"] = f"{line.distance} m"
            if not (line.paced or line.leg.order):
                leg["speed"] = f"{line.distance / line.duration:.9f} m/s"
        found.setdefault(json.dumps(leg), leg)
    return list(found.values())


def _of_a_leg(ship, scenario, leg, problem):
    cause = problem.cause
    if heading := re.search(r"thrusters cannot hold the heading of (\d+) deg", cause):
        said = map(float, re.search(r"lack (\S+) kN and (\S+)", cause.replace(",", "")).groups())
        return _loses_station(ship, leg, int(heading[1]), *said)
    if "makes no headway here" in cause:
        return _too_little_ordered(ship, scenario, leg, calm="in a calm" in cause)
    if "is above its limit of" in cause:
        over = _speed(leg) / _number(leg["speed_limit"])
        return f"it needs {over:.0%} of its speed limit" * (over > 1)
    if "must be raised above" in cause:
        return _too_fast_to_be_down(ship, leg, cause)
    if order := re.search(r"cannot hold .* binds is '(.*): (.*?)'", cause):
        offer = {problem.key[3]: re.search(r"order (.*) or", problem.remedy)[1].replace(",", "")}
        return _at_its_limit(ship, scenario, leg, offer, order[1].split(", "), order[2])
    if re.search("at any speed: .*: envelope'", cause) and (
        found := _beyond_envelope(ship, scenario, leg)
    ):
        return found
    if offer := re.search(r"binds is '(.*): (.*)' .* can make is ([\d.]+) (\S+)", cause):
        speed = float(offer[3]) * _UNITS[offer[4]]
        allowed = re.search(r"allows (\d+) kW", cause.replace(",", ""))
        limit = offer[1].split(", "), offer[2], allowed and float(allowed[1])
        return _at_its_limit(ship, scenario, leg, speed, *limit)
    if not leg.keys() & {"speed", "in_port", "on_station"} and "most load" in cause:
        return _short_of_power(ship, leg) or _behind_converters(ship, leg)
    if "barred speed range" in cause:
        return _in_barred_range(ship, scenario, leg)
    if "cannot meet this leg" in cause and not re.search("most (load|power)'", cause):
        return _cannot_crawl(ship, leg)
    checks = {
        "cannot meet this leg": lambda *case: (
            _short_of_power(*case) or _behind_converters(*case) or _cannot_crawl(*case)
        ),
        "kWh from": lambda *case: (
            _short_of_power(*case) or _behind_converters(*case) or _never_recharged(case[0])
        ),
        "would go astern": _overtaken,
        "rudder cannot hold": _blown_off,
        "too little for a draught": _aground,
        "squats": _squatting,
        "cannot pass": _past_limit_speed,
    }
    return next((check(ship, leg) for words, check in checks.items() if words in cause), "")


def _number(text):
    return float(str(text).split()[0])


def _running(ship, section):
    return {k: x for k, x in ship.get(section, {}).items() if x.get("running", True)}


def _sets(ship):
    """The gensets and fuel cells in service."""
    return _running(ship, "gensets") | _running(ship, "fuel_cells")


def _screws(ship):
    return ship.get("drivetrains", {}) | {
        name: x
        for name, x in ship.get("thrusters", {}).items()
        if name.startswith("screw") or x.get("propels")
    }


def _islands(ship):
    islands = [{bus} for bus in ship["buses"]]
    closed = [tie for tie in ship.get("ties", {}).values() if tie["closed"]]
    for tie in (*closed, *_running(ship, "converters").values()):
        joined = [island for island in islands if island & set(tie["between"])]
        islands = [island for island in islands if island not in joined] + [set().union(*joined)]
    return islands


def _overloaded(ship):
    """The loads that cannot give way, against the engines' fuel stops and the batteries."""
    management = ship["power_management"]
    reduces = management.get("fast_load_reduction", management["mode"] == "automatic")
    for island in _islands(ship):
        loads, gensets, batteries, cells = (
            [x for x in _running(ship, section).values() if x["bus"] in island]
            for section in ("loads", "gensets", "batteries", "fuel_cells")
        )
        firm = sum(_number(x["power"]) for x in loads if not (reduces and x.get("reducible")))
        most = sum(1.1 * 0.971 * _number(x["engine_power"]) for x in gensets)
        most += sum(_number(x["power"]) for x in batteries + cells)
        machines = ship.get("shaft_machines", {}).values()
        most += sum(1.1 * _number(x["power"]) for x in machines if x["bus"] in island)
        if 0 < most < firm:
            return f"{firm:.0f} kW of firm load, and sources of at most {most:.0f} kW"
    return ""


def _fails_from_cold(ship, scenario):
    """Started cold, with no failure and no squall, the plant cannot stay whole."""
    changes = {"start": "cold", "duration": "6 min"}
    for key, value in ship.get("weather", {}).get("wind", {}).items():
        changes |= {f"weather.wind.{key}": value["0 s"]} if isinstance(value, dict) else {}
    result = keelsim.run(scenario.with_changes(changes))
    upsets = [event for event in result.events if re.match("trips|is shed", event.message)]
    return "".join(f"from cold, {e.component} {e.message} at {e.time:.0f} s" for e in upsets[:1])


def _rating(genset):
    if "power" in genset:  # A fuel cell.
        return _number(genset["power"])
    return _number(genset.get("generator_power", 0.965 * _number(genset["engine_power"])))


def _allowed_load(scenario, names):
    """Of these gensets, in kW, by the rules in the manual."""
    ship, max_load = scenario["ship"], scenario["voyage"].get("max_load", 0.95)
    rules, sets = ship["power_management"], [_sets(ship)[name] for name in names]
    capacity = sum(map(_rating, sets))
    if rules["mode"] == "manual" or not sets:
        return max_load * capacity
    on_bus = dict.fromkeys(ship["buses"], 0.0)
    for x in _running(ship, "batteries").values():
        lasting = (x.get("target_charge", 0.7) - 0.2) / 2 * _number(x["capacity"]) * 3600 / 1800
        on_bus[x["bus"]] += min(_number(x["power"]), lasting)
    reserve = sum(on_bus.values())
    for genset in sets:
        on_bus[genset["bus"]] += _rating(genset)
    losses = {"nothing": 0, "genset": max(map(_rating, sets)), "bus": max(on_bus.values())}
    if sum(map(bool, on_bus.values())) < 2:  # It need not survive the loss of its only bus.
        losses["bus"] = losses["genset"] * (len(_islands(ship)) == 1)
    lost = max(losses[rules.get("survive", "genset")], _number(rules.get("spinning_reserve", 0)))
    return min(min(rules.get("max_load", 1), max_load) * capacity, capacity + reserve - lost)


def _generating(ship, leg):
    """The shaft machines that may. In port the shafts stand still."""
    machines = () if "in_port" in leg else ship.get("shaft_machines", {}).values()
    return [x for x in machines if x["role"] != "PTI"]


def _has_shore(leg):
    return leg.get("in_port") and leg.get("shore_power", True)


def _short_of_power(scenario, leg):
    """The leg's electric load, against all that may feed it for long."""
    ship, max_load = scenario["ship"], scenario["voyage"].get("max_load", 0.95)
    loads = {name: load["power"] for name, load in ship["loads"].items()} | leg.get("loads", {})
    load = sum(map(_number, loads.values()))
    most = max(_allowed_load(scenario, _sets(ship)), 0)
    others = _generating(ship, leg)
    others += ship.get("shore_power", {}).values() if _has_shore(leg) else ()
    most += max_load * sum(_number(x["power"]) for x in others)
    if load > most and "bus" in ship.get("heat", {}) and not leg.get("in_port"):
        most += _most_recovered(scenario, leg)
    return f"{load:.4g} kW of load, and {most:.4g} kW allowed" * int(load > most)


def _behind_converters(scenario, leg):
    """A section's load, against its own sets and any converters that reach it."""
    ship = scenario["ship"]
    for buses in _islands(ship | {"converters": {}}):
        own = {
            section: {k: x for k, x in _running(ship, section).items() if x["bus"] in buses}
            for section in ("loads", "gensets", "fuel_cells", "batteries", "shaft_machines")
        }
        load = sum(
            _number(leg.get("loads", {}).get(k, x["power"])) for k, x in own["loads"].items()
        )
        others = [x for x in _running(ship, "converters").values() if buses & set(x["between"])]
        others += _generating(own, leg)
        shore = ship.get("shore_power", {}).values() if _has_shore(leg) else ()
        others += [x for x in shore if x["bus"] in buses]
        most = max(_allowed_load(scenario | {"ship": ship | own}, _sets(own)), 0)
        if load > (most := most + sum(_number(x["power"]) for x in others)):
            return f"{load:.4g} kW of load on {min(buses)}, and {most:.4g} kW allowed there"
    return ""


def _never_recharged(scenario):
    """With no source at sea, the loads and an ideal propulsion take more than the shore gives."""
    ship, legs = scenario["ship"], scenario["voyage"]["legs"].values()
    if _sets(ship) or _generating(ship, {}):
        return ""
    hours = sum(_number(leg["duration"]) for leg in legs if _has_shore(leg)) / 3600
    hours *= 1 + scenario["voyage"].get("round_trip", False)
    taking = sum(_number(x["power"]) for x in _running(ship, "batteries").values())
    giving = sum(_number(x["power"]) for x in ship.get("shore_power", {}).values())
    given, taken = hours * min(taking, giving), 0.0
    for leg in (leg for leg in legs if not _has_shore(leg)):
        loads = {name: load["power"] for name, load in ship["loads"].items()} | leg.get("loads", {})
        taken += sum(map(_number, loads.values())) * _number(leg.get("duration", 100)) / 3600
    return f"its loads take {taken:.3g} kWh, and the shore gives {given:.3g}" * (taken > given)


def _most_recovered(scenario, own):
    """In kW, from a run with no electric load: as fast as the ship can go, unless it lies still."""
    ship = deepcopy(scenario["ship"])
    ship["power_management"] = {"mode": "manual"}
    leg = {"duration": "1 min", "speed": "40 kn", "loads": dict.fromkeys(ship["loads"], 0)}
    voyage = {"legs": {"trial": leg}, "max_load": scenario["voyage"].get("max_load", 0.95)}
    text = json.dumps({"ship": ship, "voyage": voyage}, indent=1)
    if _number(own.get("speed", 1)):
        with pytest.raises(keelsim.InputError) as refusal:
            run(text)
        trial = leg | {"speed": re.search(r"can make is ([\d.]+ kn)", str(refusal.value))[1]}
    else:
        trial = own | {"loads": leg["loads"]}
    exergy = run(text, {"voyage.legs.trial": trial})["heat.available_exergy"].max()
    return ship["heat"].get("exergy_efficiency", 0.3) * exergy / 1e3


def _alone(ship, leg, speed, onward):
    """The changes that sail a minute of this leg alone, at this speed or under this order."""
    ordered = isinstance(speed, dict)
    pace = speed if ordered else {"speed": f"{speed} m/s"}
    planned = _speed(leg) if "speed" in leg else 3 if ordered else speed
    lasts = leg.get("duration") or f"{_number(leg['distance']) / planned} s"
    leg = {k: x for k, x in leg.items() if k not in ("distance", "shaft_speed", "shaft_power")}
    legs = {"trial": leg | pace | {"duration": lasts}}
    if _running(ship["ship"], "batteries"):  # Time to charge them again.
        # It would brake for the quay at once, if that came next.
        ((key, (figure, unit)),) = ((key, text.split()) for key, text in pace.items())
        legs["onward"] = legs["trial"] | {
            "duration": "1 h",
            key: f"{onward * float(figure)} {unit}",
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
        changes["ship.cargo_at_draught"] = f"{_cargo_at_draught(ship)} t"
    if weather := ship.get("weather"):
        changes["weather"] = _steady(weather)
    return changes


def _steady(weather):
    """With no gusts; and calm where it changes, as only what fails in a calm is then refused."""
    changing = any(isinstance(x, dict) for own in weather.values() for x in own.values())
    weather = {} if changing else deepcopy(weather)
    weather.get("wind", {})["gusts"] = "none"
    return weather


def _cargo_at_draught(scenario):
    """In tonnes, by the manual's rule."""
    ship, voyage = scenario["ship"], scenario["voyage"]
    cargoes = [_number(leg.get("cargo", voyage["cargo"])) for leg in voyage["legs"].values()]
    least = 0.9 * _number(ship.get("cii", {}).get("deadweight", 0))
    return _number(ship.get("cargo_at_draught", max(*cargoes, least)))


def _sail_alone(ship, scenario, leg, speed, changes):
    """Return that minute's result, or None if it is refused."""
    for onward in (1, 0.8) if _running(ship["ship"], "batteries") else (1,):
        with suppress(keelsim.InputError):
            return keelsim.run(scenario.with_changes(_alone(ship, leg, speed, onward) | changes))
    return None


def _in_barred_range(ship, scenario, leg):
    """With no range barred, the propellers settle within it, or within a plan's clearance of it."""
    trains = {k: x for k, x in _screws(ship["ship"]).items() if "barred_speeds" in x}
    free = {f"ship.drivetrains.{name}.barred_speeds": None for name in trains}
    result = _sail_alone(ship, scenario, leg, _pace(leg), free)
    if not result:  # The loads may be too much for the hour that follows the trial.
        idle = leg | {"loads": dict.fromkeys(ship["ship"]["loads"], 0)}
        result = _sail_alone(ship, scenario, idle, _pace(leg), free)
    for name, train in trains.items() if result else ():
        low, high = map(_number, train["barred_speeds"])
        clear = CLEARANCE * _number(train["speed"])
        if low - clear < (rpm := result[f"{name}.propeller_speed"].to("rpm")[-1]) < high + clear:
            return f"it takes {rpm:.1f} rpm, and the range is from {low} to {high}"
    return ""


def _cannot_hurry(ship, scenario, cause):
    """The leg that is named is at its limit, at the speed that the soonest arrival takes."""
    if not (offer := re.search(r"with (\w+) at ([\d.]+) (\S+), by '(.*?): (.*?)'", cause)):
        return ""
    speed, limit = float(offer[2]) * _UNITS[offer[3]], (offer[4].split(", "), offer[5])
    legs = _plain_legs(ship, scenario, offer[1])
    return next(filter(None, (_at_its_limit(ship, scenario, x, speed, *limit) for x in legs)), "")


def _beyond_envelope(ship, scenario, leg):
    """With engines three times as large, each speed that can be sailed overloads the real ones."""
    own = ship["ship"]
    if any(machine["role"] != "PTO" for machine in own.get("shaft_machines", {}).values()):
        return ""
    engines = {k: x for k, x in own["engines"].items() if x.get("running", True)}
    larger = {
        f"ship.engines.{k}.power": f"{3 * _number(x['power'])} kW" for k, x in engines.items()
    }
    parts, loads = planner_of(scenario).vessel.system.components, []
    top = 0.4 * sqrt(9.81 * _number(own["hull"]["length"]))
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


def _at_its_limit(ship, scenario, leg, speed, units, limit, allowed=None):
    """Sail that leg alone at the speed on offer, and see that the limit is then reached."""
    changes = {}
    if _running(ship["ship"], "batteries") and limit != "most load":
        # A leg is judged as if they had been charged for it, which leaves this limit alone.
        changes["ship.batteries.*.target_charge"] = 0.85
    if (batteries := _running(ship["ship"], "batteries")) and not _sets(ship["ship"]):
        for name, own in batteries.items():  # So that the trial's charge is no reason to refuse it.
            changes[f"ship.batteries.{name}.capacity"] = f"{100 * _number(own['capacity'])} kWh"
            shore = {"bus": own["bus"], "power": own["power"]}
            changes[f"ship.shore_power.for_{name}"] = shore
    if not (result := _sail_alone(ship, scenario, leg, speed, changes)):
        return ""
    share = _share_of_limit(ship, result, units, limit)
    if allowed and limit == "most load" and _generating(ship["ship"], leg):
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
            rated = 1e3 * _number(motor["rated_power"]) / (_number(motor["rated_speed"]) * pi / 30)
            loads = [result[f"{units[0]}.motor_torque"][-1] / rated]
        return max(loads) / max_load
    if limit in ("most power", "no load"):
        own = next(x[units[0]] for x in ship.values() if isinstance(x, dict) and units[0] in x)
        rating = _number(own["motor"]["rated_power"] if "motor" in own else own["power"])
        load = abs(result[f"{units[0]}.power"][-1]) / 1e3 / rating
        return load / max_load if limit == "most power" else 1 - load
    if limit == "most load":
        return sum(result[f"{k}.power"][-1] for k in units) / 1e3 / _allowed_load(scenario, units)
    if not (train := _screws(ship).get(units[0])):
        return 0.0
    if limit in ("largest pitch", "end of the combinator"):
        return result[f"{units[0]}.pitch_ratio"][-1] / train["controllable_pitch"]["max_ratio"]
    rpm = result[f"{units[0]}.propeller_speed"].to("rpm")[-1]
    speeds = [_number(train[key]) for key in ("speed", "slow_speed") if key in train]
    if limit == "lowest speed":
        idle = max(_least_speed(engine, train) for engine in ship["engines"].values())
        speeds = [(_GENERATING if train.get("slipping_clutch") else idle) * top for top in speeds]
    return max(min(rpm / edge, edge / rpm) for edge in speeds)


def _least_speed(engine, train):
    """By the manual's table of classes."""
    rpm, kilowatts = _number(engine["speed"]), _number(engine["power"])
    usual = 0.6 if "controllable_pitch" in train else 0.3
    if rpm < 300:
        usual = 0.25 if kilowatts >= 1500 else usual
    elif rpm > 1200 or kilowatts < 400:
        usual = 0.35
    return engine.get("min_speed", usual)


def _speed(leg):
    """Over ground."""
    return _number(leg["speed"])


def _pace(leg):
    return {k: leg[k] for k in ("shaft_speed", "shaft_power") if k in leg} or _speed(leg)


def _weather(scenario, leg):
    own = {k: leg[k] for k in ("wind", "waves", "swell", "current") if k in leg}
    return _steady(_steady(scenario.get("weather", {})) | own)


def _forces(scenario, leg):
    own = leg.get("forces", {})
    return {k: x | {"force": own.get(k, x["force"])} for k, x in scenario.get("forces", {}).items()}


def _current_along(scenario, leg):
    if not (current := _weather(scenario, leg).get("current")):
        return _number(leg.get("river_current", 0))
    to = _number(current["to"]) if "to" in current else _number(current["from"]) + 180
    return _number(current["speed"]) * cos(radians(to - _number(leg["course"])))


def _overtaken(scenario, leg):
    current = _current_along(scenario, leg)
    return f"a current of {current:.3g} m/s from astern" * (current > _speed(leg))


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
            setup.add(name, _Throttle, (), gain=ship.hull.displacement / 10, speed=_speed(leg))
            setup.wire(
                ("autopilot.ground_speed", f"{name}.ground_speed"),
                (f"{name}.thrust", f"{name}_mount.thrust"),
            )

    text = {
        "duration": "1 h", "start": "cold", "weather": _weather(scenario, leg),
        "forces": _forces(scenario, leg),
        "ship": {k: x for k, x in scenario["ship"].items() if k != "batteries"},
        "initial": {"hull.heading": leg["course"], "hull.surge": f"{_speed(leg)} m/s"},
        "inputs": {
            "autopilot.course": leg["course"], "resistance.towing_force": leg.get("towing_force", 0)
        },
    }  # fmt: skip
    with patch.object(build, "add_station", add_ship):
        return run(json.dumps(text, indent=1))


def _cannot_crawl(scenario, leg):
    """At no speed does it need less than momentum theory's power for an ideal ducted screw."""
    ship = scenario["ship"]
    runs = (_sailed(scenario, leg | {"speed": f"{speed} m/s"}) for speed in (0.1, 0.5, 1, 2, 4))
    thrust = max(min(result["resistance.total"][-1] for result in runs), 0)
    diameters = [_number(train["propeller"]["diameter"]) for train in _screws(ship).values()]
    power = thrust**1.5 / sqrt(1025 * pi * sum(d**2 for d in diameters)) / 1e3
    most = max(_allowed_load(scenario, _sets(ship)), 0)
    most += sum(
        _number(x["power"]) for k in ("engines", "batteries") for x in ship.get(k, {}).values()
    )
    return f"an ideal screw needs {power:.0f} kW, of {most:.0f} allowed" * int(power > most)


def _blown_off(scenario, leg):
    off = abs(_sailed(scenario, leg)["autopilot.cross_track"][-1])
    length = _number(scenario["ship"]["hull"]["length"])
    return f"sailed in time, it ends {off:.0f} m off its track" * int(off > length)


def _loses_station(scenario, leg, heading, force, moment):
    """On a `station` in time, with all the power that it wants, the allocator falls short.

    The weather is steady, and 5 % stronger for the plan's allowance of 10 % on its load.
    """
    ship, weather = deepcopy(scenario["ship"]), _weather(scenario, leg)
    for own in weather.values():
        key = "speed" if "speed" in own else "significant_height"
        own[key] = f"{1.05 * _number(own[key])} {own[key].split()[1]}"
    forces = _forces(scenario, leg)
    for pull in forces.values():
        pull["force"] = f"{1.1 * _number(pull['force'])} kN"
    for section in ("batteries", "fuel_cells", "shore_power", "loads", "heat", "converters"):
        ship.pop(section, None)
    power = f"{3 * sum(_number(x['motor']['rated_power']) for x in ship['thrusters'].values())} kW"
    machines = 3 * sum(_number(x["power"]) for x in ship.get("shaft_machines", {}).values())
    power = f"{_number(power) + machines} kW"
    ship["gensets"] = {f"dg_{bus}": {"bus": bus, "engine_power": power} for bus in ship["buses"]}
    ship["power_management"] = "manual"
    for thruster in ship["thrusters"].values():
        thruster.pop("retractable", None)
    way, course = 900 * _number(leg.get("speed", 0)), radians(_number(leg["course"]))
    ends = {"north": way * cos(course), "east": way * sin(course)}
    station = {k: {"0 s": "0 m", "900 s": f"{end:.3f} m"} for k, end in ends.items()}
    text = {
        "duration": "890 s", "ship": ship, "weather": weather, "forces": forces,
        "station": station | {"heading": f"{heading} deg"},
    }  # fmt: skip
    result = run(json.dumps(text, indent=1))
    short = [abs(result[f"dp.shortfall_{axis}"][200:]) for axis in ("x", "y", "yaw")]
    length = _number(ship["hull"]["length"])
    lacking = np.mean([hypot(*three) for three in zip(*short[:2], short[2] / length, strict=True)])
    return f"held in time, it lacks {lacking / 1e3:.3g} kN on average" * int(
        lacking > min(0.02 * length**2, 0.5e3 * hypot(force, moment / length))
    )


def _too_little_ordered(ship, scenario, leg, calm):
    """By a scan of the steady hull: every speed at which it can be steered takes more."""
    ((key, order),) = _pace(leg).items()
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
    if (
        key == "shaft_power"
        and np.nanmin(taken) < _number(order)
        and planner.trains[0].controllable
    ):
        # The machinery may not allow the best speed and pitch.
        for k in np.flatnonzero(taken < _number(order)):
            if k % 8 == 0 or not np.isfinite(taken[k - 1]):
                figures = planner.best(case._replace(speed=speeds[k])).figures
                more = sum(figures[x.name]["power"] for x in planner.trains) / 1e3 - taken[k]
            taken[k] += more
    # A balance that is gone at 3 % more or less speed cannot be sailed.
    least = np.nanmin(np.maximum(taken[1:], taken[:-1])) / _number(order)
    return f"where it can be steered, it takes {least:.0%} of the order or more" * int(least > 1)


def _too_fast_to_be_down(scenario, leg, cause):
    thruster = scenario["ship"]["thrusters"][re.search(r"(\w+) must be raised", cause)[1]]
    most = _number(thruster["retractable"].get("max_speed", 5))
    speed = (_speed(leg) - _current_along(scenario, leg)) / _UNITS["kn"]
    return f"{speed:.3g} kn through the water, and {most:.3g} kn allowed" * int(speed > most)


def _draught(scenario, leg):
    ship = scenario["ship"]
    return _number(
        (ship["loadings"][leg["loading"]] if "loading" in leg else ship["hull"])["draught"]
    )


def _aground(scenario, leg):
    room = _number(leg["depth"]) - _draught(scenario, leg)
    return f"{room:.2f} m under the keel" * (room <= 0.2)


def _blockage(scenario, leg):
    if "canal" not in leg:
        return 0.0
    section = _number(scenario["ship"]["hull"]["breadth"]) * _draught(scenario, leg)
    return section / (_number(leg["canal"]["width"]) * _number(leg["depth"]))


def _squatting(scenario, leg):
    """Barrass's largest squat, for a narrow channel: C_B V² / 50, with V in knots."""
    hull = {k: _number(x) for k, x in scenario["ship"]["hull"].items() if k != "double_ended"}
    block = hull["displacement"] / (1.025 * hull["length"] * hull["breadth"] * hull["draught"])
    squat = block * ((_speed(leg) - _current_along(scenario, leg)) / _UNITS["kn"]) ** 2 / 50
    room = _number(leg["depth"]) - _draught(scenario, leg) - 0.2
    return f"Barrass gives up to {squat:.2f} m, with {room:.2f} m to spare" * (squat > room)


def _past_limit_speed(scenario, leg):
    """Schijf: no return flow exists where 1 − blockage + F²/2 − 1.5 F^(2/3) is below zero."""
    froude = (_speed(leg) - _current_along(scenario, leg)) / sqrt(9.81 * _number(leg["depth"]))
    margin = 1 - _blockage(scenario, leg) + froude**2 / 2 - 1.5 * froude ** (2 / 3)
    return f"a depth Froude number of {froude:.2f}" * (margin < 0 or froude >= 1)
