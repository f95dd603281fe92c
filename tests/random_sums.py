"""Checks of a refusal by plain sums. Each gives the figures that bear it out, or nothing."""

import json
import re
from copy import deepcopy
from math import degrees, sqrt

import pytest
from keelsim.scenarios.operations.scenario import checked_file
from keelsim.scenarios.operations.voyage.pace import STEERAGE
from keelsim.scenarios.operations.voyage.route import stretches
from random_parts import figure
from random_rules import (
    UNITS,
    allowed_load,
    blockage_of,
    current_along,
    draught_of,
    has_shore,
    in_service,
    islands_of,
    sets_of,
    shaft_generators,
    speed_of,
)
from support import run

import keelsim


def sailed_twice(voyage):
    """The only way of a lap is to one waypoint, where the next lap then begins."""
    moving = [
        leg for leg in voyage["legs"].values()
        if leg.keys() & {"waypoints", "distance", "course"} and leg.get("speed") != "0 m/s"
    ]  # fmt: skip
    one = len(moving) == 1 and len(moving[0].get("waypoints", ())) == 1
    return "its second lap begins at its only waypoint" * (one and voyage.get("repeat", 1) > 1)


def overloaded(ship):
    """The loads that cannot give way, against the engines' fuel stops and the batteries."""
    management = ship["power_management"]
    reduces = management.get("fast_load_reduction", management["mode"] == "automatic")
    for island in islands_of(ship):
        loads, gensets, batteries, cells = (
            [x for x in in_service(ship, section).values() if x["bus"] in island]
            for section in ("loads", "gensets", "batteries", "fuel_cells")
        )
        firm = sum(figure(x["power"]) for x in loads if not (reduces and x.get("reducible")))
        most = sum(1.1 * 0.971 * figure(x["engine_power"]) for x in gensets)
        most += sum(figure(x["power"]) for x in batteries + cells)
        machines = ship.get("shaft_machines", {}).values()
        most += sum(1.1 * figure(x["power"]) for x in machines if x["bus"] in island)
        if 0 < most < firm:
            return f"{firm:.0f} kW of firm load, and sources of at most {most:.0f} kW"
    return ""


def short_of_power(scenario, leg, more=0.0):
    """The leg's electric load, against all that may feed it for long."""
    ship, max_load = scenario["ship"], scenario["voyage"].get("max_load", 0.95)
    loads = {name: load["power"] for name, load in ship["loads"].items()} | leg.get("loads", {})
    load = sum(map(figure, loads.values())) + more
    most = max(allowed_load(scenario, sets_of(ship)), 0)
    others = shaft_generators(ship, leg)
    others += ship.get("shore_power", {}).values() if has_shore(leg) else ()
    most += max_load * sum(figure(x["power"]) for x in others)
    if load > most and "bus" in ship.get("heat", {}) and not leg.get("in_port"):
        most += _most_recovered(scenario, leg)
    return f"{load:.4g} kW of load, and {most:.4g} kW allowed" * int(load > most)


def behind_converters(scenario, leg):
    """A section's load, against its own sets and any converters that reach it."""
    ship = scenario["ship"]
    for buses in islands_of(ship | {"converters": {}}):
        own = {
            section: {k: x for k, x in in_service(ship, section).items() if x["bus"] in buses}
            for section in ("loads", "gensets", "fuel_cells", "batteries", "shaft_machines")
        }
        load = sum(figure(leg.get("loads", {}).get(k, x["power"])) for k, x in own["loads"].items())
        others = [x for x in in_service(ship, "converters").values() if buses & set(x["between"])]
        others += shaft_generators(ship | own, leg)
        shore = ship.get("shore_power", {}).values() if has_shore(leg) else ()
        others += [x for x in shore if x["bus"] in buses]
        most = max(allowed_load(scenario | {"ship": ship | own}, sets_of(own)), 0)
        if load > (most := most + sum(figure(x["power"]) for x in others)):
            return f"{load:.4g} kW of load on {min(buses)}, and {most:.4g} kW allowed there"
    return ""


def never_recharged(scenario):
    """With no source at sea, the loads and an ideal propulsion take more than the shore gives."""
    ship, legs = scenario["ship"], scenario["voyage"]["legs"].values()
    if sets_of(ship) or shaft_generators(ship, {}):
        return ""
    hours = sum(figure(leg["duration"]) for leg in legs if has_shore(leg)) / 3600
    hours *= 1 + scenario["voyage"].get("round_trip", False)
    taking = sum(figure(x["power"]) for x in in_service(ship, "batteries").values())
    giving = sum(figure(x["power"]) for x in ship.get("shore_power", {}).values())
    given, taken = hours * min(taking, giving), 0.0
    for leg in (leg for leg in legs if not has_shore(leg)):
        loads = {name: load["power"] for name, load in ship["loads"].items()} | leg.get("loads", {})
        taken += sum(map(figure, loads.values())) * figure(leg.get("duration", 100)) / 3600
    return f"its loads take {taken:.3g} kWh, and the shore gives {given:.3g}" * (taken > given)


def _most_recovered(scenario, own):
    """In kW, from a run with no electric load: as fast as the ship can go, unless it lies still."""
    ship = deepcopy(scenario["ship"])
    ship["power_management"] = {"mode": "manual"}
    leg = {"duration": "1 min", "speed": "40 kn", "loads": dict.fromkeys(ship["loads"], 0)}
    voyage = {"legs": {"trial": leg}, "max_load": scenario["voyage"].get("max_load", 0.95)}
    text = json.dumps({"ship": ship, "voyage": voyage}, indent=1)
    if figure(own.get("speed", 1)):
        with pytest.raises(keelsim.InputError) as refusal:
            run(text)
        trial = leg | {"speed": re.search(r"can make is ([\d.]+ kn)", str(refusal.value))[1]}
    else:
        trial = own | {"loads": leg["loads"]}
    exergy = run(text, {"voyage.legs.trial": trial})["heat.available_exergy"].max()
    return ship["heat"].get("exergy_efficiency", 0.3) * exergy / 1e3


def cannot_dawdle(ship, scenario):
    """At the least speed that a plan chooses, the open legs take less time than is left."""
    left = figure(ship["voyage"]["arrive_at"])
    for line in stretches(checked_file(scenario).voyage):
        leg = ship["voyage"]["legs"][line.key[-1]] | {"course": f"{degrees(line.course)} deg"}
        least = max(STEERAGE + current_along(ship, leg), 0.2)
        left -= line.distance / least if line.paced else line.duration
    return f"at steerage way it is {left:.0f} s early" * (left > 0)


def overtaken(scenario, leg):
    current = current_along(scenario, leg)
    return f"a current of {current:.3g} m/s from astern" * (current > speed_of(leg))


def too_fast_to_be_down(scenario, leg, cause):
    thruster = scenario["ship"]["thrusters"][re.search(r"(\w+) must be raised", cause)[1]]
    most = figure(thruster["retractable"].get("max_speed", 5))
    speed = (speed_of(leg) - current_along(scenario, leg)) / UNITS["kn"]
    return f"{speed:.3g} kn through the water, and {most:.3g} kn allowed" * int(speed > most)


def aground(scenario, leg):
    room = figure(leg["depth"]) - draught_of(scenario, leg)
    return f"{room:.2f} m under the keel" * (room <= 0.2)


def squatting(scenario, leg):
    """Barrass's largest squat, for a narrow channel: C_B V² / 50, with V in knots."""
    hull = {k: figure(x) for k, x in scenario["ship"]["hull"].items() if k != "double_ended"}
    block = hull["displacement"] / (1.025 * hull["length"] * hull["breadth"] * hull["draught"])
    squat = block * ((speed_of(leg) - current_along(scenario, leg)) / UNITS["kn"]) ** 2 / 50
    room = figure(leg["depth"]) - draught_of(scenario, leg) - 0.2
    return f"Barrass gives up to {squat:.2f} m, with {room:.2f} m to spare" * (squat > room)


def past_limit_speed(scenario, leg):
    """Schijf: no return flow exists where 1 − blockage + F²/2 − 1.5 F^(2/3) is below zero."""
    froude = (speed_of(leg) - current_along(scenario, leg)) / sqrt(9.81 * figure(leg["depth"]))
    margin = 1 - blockage_of(scenario, leg) + froude**2 / 2 - 1.5 * froude ** (2 / 3)
    return f"a depth Froude number of {froude:.2f}" * (margin < 0 or froude >= 1)
