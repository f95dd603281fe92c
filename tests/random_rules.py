"""What the checks of a refusal read from a random ship, by the rules in the manual."""

from copy import deepcopy
from math import cos, radians

from random_parts import figure

UNITS = {"kn": 1852 / 3600, "km/h": 1 / 3.6}


def in_service(ship, section):
    return {k: x for k, x in ship.get(section, {}).items() if x.get("running", True)}


def sets_of(ship):
    """The gensets and fuel cells in service."""
    return in_service(ship, "gensets") | in_service(ship, "fuel_cells")


def screws_of(ship):
    return ship.get("drivetrains", {}) | {
        name: x
        for name, x in ship.get("thrusters", {}).items()
        if name.startswith("screw") or x.get("propels")
    }


def islands_of(ship):
    islands = [{bus} for bus in ship["buses"]]
    closed = [tie for tie in ship.get("ties", {}).values() if tie["closed"]]
    for tie in (*closed, *in_service(ship, "converters").values()):
        joined = [island for island in islands if island & set(tie["between"])]
        islands = [island for island in islands if island not in joined] + [set().union(*joined)]
    return islands


def rating_of(genset):
    if "power" in genset:  # A fuel cell.
        return figure(genset["power"])
    return figure(genset.get("generator_power", 0.965 * figure(genset["engine_power"])))


def allowed_load(scenario, names):
    """Of these gensets, in kW, by the rules in the manual."""
    ship, max_load = scenario["ship"], scenario["voyage"].get("max_load", 0.95)
    rules, sets = ship["power_management"], [sets_of(ship)[name] for name in names]
    capacity = sum(map(rating_of, sets))
    if rules["mode"] == "manual" or not sets:
        return max_load * capacity
    on_bus = dict.fromkeys(ship["buses"], 0.0)
    for x in in_service(ship, "batteries").values():
        lasting = (x.get("target_charge", 0.7) - 0.2) / 2 * figure(x["capacity"]) * 3600 / 1800
        on_bus[x["bus"]] += min(figure(x["power"]), lasting)
    reserve = sum(on_bus.values())
    for genset in sets:
        on_bus[genset["bus"]] += rating_of(genset)
    losses = {"nothing": 0, "genset": max(map(rating_of, sets)), "bus": max(on_bus.values())}
    if sum(map(bool, on_bus.values())) < 2:  # It need not survive the loss of its only bus.
        losses["bus"] = losses["genset"] * (len(islands_of(ship)) == 1)
    lost = max(losses[rules.get("survive", "genset")], figure(rules.get("spinning_reserve", 0)))
    return min(min(rules.get("max_load", 1), max_load) * capacity, capacity + reserve - lost)


def shaft_generators(ship, leg):
    """The shaft machines that may.

    In port the shafts stand still. A fixed pitch does so whenever it gives no thrust, and else it
    turns at the one speed that a machine with no converter needs only by chance.
    """
    machines = () if "in_port" in leg else ship.get("shaft_machines", {}).values()
    at_rest = "on_station" in leg or (leg.get("speed") == "0 m/s" and "towing_force" not in leg)
    return [
        x
        for x in machines
        if x["role"] != "PTI"
        and (
            "controllable_pitch" in ship["drivetrains"][x["drivetrain"]]
            or (x.get("converter", True) and not at_rest)
        )
    ]


def has_shore(leg):
    return leg.get("in_port") and leg.get("shore_power", True)


def steady_weather(weather):
    """With no gusts; and calm where it changes, as only what fails in a calm is then refused."""
    changing = any(isinstance(x, dict) for own in weather.values() for x in own.values())
    weather = {} if changing else deepcopy(weather)
    weather.get("wind", {})["gusts"] = "none"
    return weather


def cargo_at_draught(scenario):
    """In tonnes, by the manual's rule."""
    ship, voyage = scenario["ship"], scenario["voyage"]
    cargoes = [figure(leg.get("cargo", voyage["cargo"])) for leg in voyage["legs"].values()]
    least = 0.9 * figure(ship.get("cii", {}).get("deadweight", 0))
    return figure(ship.get("cargo_at_draught", max(*cargoes, least)))


def idling_speed(engine, train):
    """By the manual's table of classes."""
    rpm, kilowatts = figure(engine["speed"]), figure(engine["power"])
    usual = 0.6 if "controllable_pitch" in train else 0.3
    if rpm < 300:
        usual = 0.25 if kilowatts >= 1500 else usual
    elif rpm > 1200 or kilowatts < 400:
        usual = 0.35
    return engine.get("min_speed", usual)


def speed_of(leg):
    """Over ground."""
    return figure(leg["speed"])


def pace_of(leg):
    return {k: leg[k] for k in ("shaft_speed", "shaft_power") if k in leg} or speed_of(leg)


def weather_of(scenario, leg):
    own = {k: leg[k] for k in ("wind", "waves", "swell", "current") if k in leg}
    return steady_weather(steady_weather(scenario.get("weather", {})) | own)


def forces_of(scenario, leg):
    own = leg.get("forces", {})
    return {k: x | {"force": own.get(k, x["force"])} for k, x in scenario.get("forces", {}).items()}


def current_along(scenario, leg):
    if not (current := weather_of(scenario, leg).get("current")):
        return figure(leg.get("river_current", 0))
    to = figure(current["to"]) if "to" in current else figure(current["from"]) + 180
    return figure(current["speed"]) * cos(radians(to - figure(leg["course"])))


def draught_of(scenario, leg):
    ship = scenario["ship"]
    return figure(
        (ship["loadings"][leg["loading"]] if "loading" in leg else ship["hull"])["draught"]
    )


def blockage_of(scenario, leg):
    if "canal" not in leg:
        return 0.0
    section = figure(scenario["ship"]["hull"]["breadth"]) * draught_of(scenario, leg)
    return section / (figure(leg["canal"]["width"]) * figure(leg["depth"]))
