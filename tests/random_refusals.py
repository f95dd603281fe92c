"""Choosing the check of a refusal, which does not use the code that refused."""

import json
import re
from math import cos, degrees, radians

from keelsim.scenarios.operations.scenario import checked_file
from keelsim.scenarios.operations.voyage.route import stretches
from random_parts import figure
from random_rules import UNITS, speed_of
from random_sums import (
    aground,
    behind_converters,
    cannot_dawdle,
    never_recharged,
    overloaded,
    overtaken,
    past_limit_speed,
    sailed_twice,
    short_of_power,
    squatting,
    too_fast_to_be_down,
)
from random_trials import (
    at_its_limit,
    beyond_envelope,
    blown_off,
    cannot_crawl,
    fails_from_cold,
    in_barred_range,
    loses_station,
    short_on_station,
    too_little_ordered,
)

import keelsim


def confirmation(ship, problem, path):
    cause, scenario = problem.cause, keelsim.load(path).with_changes({"events": None})
    if "cannot start in balance" in cause:
        return overloaded(ship["ship"]) or fails_from_cold(ship, scenario)
    if "is too late" in cause:
        return cannot_dawdle(ship, scenario)
    if problem.key == ("voyage", "arrive_at"):
        return _cannot_hurry(ship, scenario, cause)
    if "is where the ship already is" in cause:
        return sailed_twice(ship["voyage"])
    if problem.key[:2] not in (("voyage", "legs"), ("voyage", "return_legs")):
        return ""
    legs = _plain_legs(ship, scenario, problem.key[2])
    if named := re.search(r"(?:course|heading) of (\d+) deg", cause):
        legs.sort(key=lambda leg: -cos(radians(figure(leg["course"]) - int(named[1]))))
    checks = (_of_a_leg(ship, scenario, leg, problem) for leg in legs)
    return next(filter(None, checks), "")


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
                leg["river_current"] = f"{-figure(leg['river_current'])} m/s"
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
        return loses_station(ship, leg, int(heading[1]), *said)
    if "makes no headway here" in cause:
        return too_little_ordered(ship, scenario, leg, calm="in a calm" in cause)
    if "is above its limit of" in cause:
        over = speed_of(leg) / figure(leg["speed_limit"])
        return f"it needs {over:.0%} of its speed limit" * (over > 1)
    if "must be raised above" in cause:
        return too_fast_to_be_down(ship, leg, cause)
    if order := re.search(r"cannot hold .* binds is '(.*): (.*?)'", cause):
        offer = {problem.key[3]: re.search(r"order (.*) or", problem.remedy)[1].replace(",", "")}
        return at_its_limit(ship, scenario, leg, offer, order[1].split(", "), order[2])
    if re.search("at any speed: .*: envelope'", cause) and (
        found := beyond_envelope(ship, scenario, leg)
    ):
        return found
    if offer := re.search(r"binds is '(.*): (.*)' .* can make is ([\d.]+) (\S+)", cause):
        speed = float(offer[3]) * UNITS[offer[4]]
        allowed = re.search(r"allows (\d+) kW", cause.replace(",", ""))
        limit = offer[1].split(", "), offer[2], allowed and float(allowed[1])
        return at_its_limit(ship, scenario, leg, speed, *limit)
    if "barred speed range" in cause:
        return in_barred_range(ship, scenario, leg)
    # A shaft generator that the bus needs may be at its lowest speed.
    electric = re.search("most (load|power)'|lowest speed'|kWh from", cause)
    if electric and (found := short_of_power(ship, leg) or behind_converters(ship, leg)):
        return found
    if electric and "on_station" in leg:
        return short_on_station(ship, leg) or never_recharged(ship)
    checks = {
        "cannot meet this leg": cannot_crawl,
        "kWh from": lambda ship, _: never_recharged(ship),
        "would go astern": overtaken,
        "rudder cannot hold": blown_off,
        "too little for a draught": aground,
        "squats": squatting,
        "cannot pass": past_limit_speed,
    }
    return next((check(ship, leg) for words, check in checks.items() if words in cause), "")


def _cannot_hurry(ship, scenario, cause):
    """The leg that is named is at its limit, at the speed that the soonest arrival takes."""
    if not (offer := re.search(r"with (\w+) at ([\d.]+) (\S+), by '(.*?): (.*?)'", cause)):
        return ""
    speed, limit = float(offer[2]) * UNITS[offer[3]], (offer[4].split(", "), offer[5])
    legs = _plain_legs(ship, scenario, offer[1])
    return next(filter(None, (at_its_limit(ship, scenario, x, speed, *limit) for x in legs)), "")
