"""Random ships that keep station, from a tug to a drillship; and those that have no job."""

import random_parts as parts
import random_thrusters as thrusters
from random_parts import amount, bearing, between, chance, figure, some, switch
from random_sailers import ARRANGEMENTS, sailer


def station_keeper(shape, size, most_thrusters=8, most_gensets=6):
    """With thrusters alone."""
    length = between(size, 25, 230)
    breadth = length / (size.uniform(0.85, 1.15) * (2.2 + length**0.5 / 4.5))
    draught, block = breadth / size.uniform(2.5, 4), size.uniform(0.5, 0.82)
    kilowatts = between(size, 8, 55) * (block * length * breadth * draught) ** (2 / 3)
    ship = {"hull": parts.hull(length, breadth, draught, block)}
    ship |= parts.electric_plant(
        shape, size, kilowatts * between(size, 0.4, 2),
        gensets=min(shape.choice([0, 1, 2, 2, 2, 2, 3, 3, 4, 5, 6]), most_gensets), most_buses=3,
    )  # fmt: skip
    count = min(shape.choice([2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 8]), most_thrusters)
    thrusters.add_thrusters(shape, size, ship, count, kilowatts)
    thrusters.fit_out(shape, size, ship)
    ship |= some(shape, 0.15, heat=parts.heat(shape, size, kilowatts))
    return _on_station(shape, size, ship)


def sailer_on_station(shape, size):
    """With main propellers and rudders too."""
    ship, _ = sailer(shape, size, shape.choice(ARRANGEMENTS[:5]), dp=True)
    ship.pop("shore_power", None)
    return _on_station(shape, size, ship)


def by_levers(shape, size):
    """With no DP system: each propulsor gets orders of its own, ahead and astern."""
    scenario = shape.choice([station_keeper, sailer_on_station])(shape, size)
    ship, duration = scenario["ship"], figure(scenario["duration"])
    del scenario["station"], ship["dp"]
    orders = {}
    for name, unit in (ship.get("drivetrains", {}) | ship["thrusters"]).items():
        rpm, diameter = figure(unit["speed"]), figure(unit["propeller"]["diameter"])
        most = 0.3 * 1.025 * (rpm / 60) ** 2 * diameter**4
        times = ["0 s", *(amount(duration * size.uniform(k, k + 0.3), "s") for k in (0.1, 0.5))]
        thrusts = [size.uniform(0, 0.5), size.uniform(-1, 1.2), size.uniform(-1, 1.2)]
        orders[f"{name}.thrust_order"] = {
            time: amount(most * share, "kN") for time, share in zip(times, thrusts, strict=True)
        }
        if unit.get("type") == "azimuth":
            orders[f"{name}.azimuth_order"] = {time: bearing(size) for time in times}
        if "type" not in unit:
            orders[f"{name}.rudder_order"] = {
                k: amount(size.uniform(-35, 35), "deg") for k in times
            }
    failures = _failures(size, ship)
    return scenario | {"inputs": orders, "events": parts.events(size, failures, duration)}


def plant_alone(shape, size):
    """With no hull."""
    kilowatts, duration = between(size, 200, 40e3), size.uniform(150, 420)
    ship = parts.electric_plant(shape, size, kilowatts, gensets=shape.randint(0, 6), most_buses=3)
    return {
        "duration": amount(duration, "s"),
        "limits": {"frequency_steady": amount(size.uniform(0.01, 0.05))},
        "ship": ship | some(shape, 0.3, heat=parts.heat(shape, size, kilowatts)),
        "events": parts.events(size, _failures(size, ship), duration),
    }


def _on_station(shape, size, ship):
    length, duration = figure(ship["hull"]["length"]), size.uniform(150, 420)
    if chance(shape, 0.25):
        ship["rotor_sails"] = parts.rotor_sails(shape, size, length, list(ship["buses"]))
    ship["dp"] = thrusters.dp(size)
    ship |= some(size, 0.15, sensor={"noise": amount(between(size, 0.05, 1), "m")})
    scenario = {
        "duration": amount(duration, "s"),
        "seed": size.randint(0, 999),
        **some(size, 0.16, start=size.choice(["cold", "balance"])),
        "ship": ship,
        "weather": _weather(shape, size, duration),
        "station": {
            "heading": bearing(size),
            **some(size, 0.1, north="300 m", east={"0 s": "0 m", "10 min": "100 m"}),
            **some(shape, 0.15, watch_circles={"yellow": "5 m", "red": "20 m"}),
        },
        **some(shape, 0.15, forces=parts.pull(size, ship, 0.03 * length**2)),
        **some(size, 0.05, initial={"hull.surge": amount(size.uniform(-1, 2), "m/s")}),
    }
    failures = _failures(size, ship) + _failures_of_dp(size, ship)
    return scenario | {"events": parts.events(size, failures, duration)}


def _weather(shape, size, duration):
    kinds = [kind for kind in ("wind", "waves", "current") if not chance(shape, 0.2)]
    kinds += ["swell"] * chance(shape, 0.15)
    severity = 0.0 if chance(size, 0.06) else size.random() ** 1.5
    weather = parts.weather(size, kinds, severity)
    if wind := weather.get("wind"):
        wind["gusts"] = shape.choice(["npd", "npd", "none"])
        if chance(shape, 0.25):  # A squall.
            later = amount(size.uniform(0.2, 0.8) * duration, "s")
            wind["speed"] = {"0 s": wind["speed"], later: amount(size.uniform(0, 35), "m/s")}
            wind["from"] = {"0 s": wind["from"], later: bearing(size)}
    for sea in (weather[kind] for kind in ("waves", "swell") if kind in weather):
        sea["spectrum"] = size.choice(["jonswap", "pierson_moskowitz"])
    return weather


def _failures(size, ship):
    """With what else the crew may do: a step in a load, and raising a thruster."""
    own = ship.get("thrusters", {})
    steps = [
        (
            {f"{name}.power": amount(figure(load["power"]) * size.uniform(0, 4), "kW")},
            {f"{name}.power": load["power"]},
        )
        for name, load in ship["loads"].items()
    ]
    gears = {name: x["retractable"] for name, x in own.items() if "retractable" in x}
    moves = [switch(f"{name}.lowered", not x.get("lowered", True)) for name, x in gears.items()]
    return [*parts.plant_failures(size, ship), *([moves] if moves else []), steps]


def _failures_of_dp(size, ship):
    """And a new setpoint."""
    noise = {"sensor.noise": amount(between(size, 0.1, 5), "m"), "sensor.heading_noise": "1 deg"}
    move = {"station.north": amount(size.uniform(-50, 50), "m"), "station.heading": bearing(size)}
    units = [*ship["thrusters"], *ship.get("drivetrains", ())]
    return [
        [switch(f"{name}.drive_off", True) for name in units],
        [switch("sensor.dropout", True), (noise, dict.fromkeys(noise, 0))],
        [(move, {"station.north": 0})],
    ]
