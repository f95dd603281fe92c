"""Random ships that keep station, from a tug to a drillship."""

from math import pi, sqrt
from random import Random

import random_parts as parts
from random_parts import amount, bearing, between, chance, some, switch

OBJECTIVES = "fuel", "co2", "power", "power_fixed_pitch", "least_squares", "thrust"


def station_keeper(shape, size, most_thrusters=8, most_gensets=6):
    length = between(size, 25, 230)
    breadth = length / (size.uniform(0.85, 1.15) * (2.2 + length**0.5 / 4.5))
    draught, block = breadth / size.uniform(2.5, 4), size.uniform(0.5, 0.82)
    kilowatts = between(size, 8, 55) * (block * length * breadth * draught) ** (2 / 3)
    ship = {"hull": parts.hull(length, breadth, draught, block)}
    ship |= parts.electric_plant(
        shape, size, kilowatts * between(size, 0.4, 2),
        gensets=min(shape.choice([1, 2, 2, 2, 3, 3, 4, 5, 6]), most_gensets), most_buses=3,
    )  # fmt: skip
    count = min(shape.choice([2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 8]), most_thrusters)
    makes = [_make(shape, size, kilowatts / count, draught) for _ in range(1 + (count > 2))]
    buses = list(ship["buses"])
    ship["thrusters"] = {
        f"thruster{k + 1}": {"bus": buses[k % len(buses)]}
        | _place(shape, size, k, length, breadth, draught)
        | makes[k // 2 % len(makes)]
        for k in range(count)
    }
    _fit_out(Random(str(shape.getstate())), Random(str(size.getstate())), ship)
    ship["dp"] = {"objective": size.choice(OBJECTIVES)} | some(
        size, 0.5, natural_period=amount(between(size, 40, 200), "s")
    )
    duration = size.uniform(150, 420)
    scenario = {
        "duration": amount(duration, "s"),
        "seed": size.randint(0, 999),
        **some(size, 0.08, start="cold"),
        "ship": ship,
        "weather": _weather(shape, size, duration),
        "station": {"heading": bearing(size)},
    }
    return scenario | {"events": parts.events(size, _failures(size, ship), duration)}


def _fit_out(shape, size, ship):
    """Permanent-magnet motors, second buses, gear to raise a thruster, and rotor sails."""
    for thruster in ship["thrusters"].values():
        motor, kind = thruster["motor"], ship["buses"][thruster["bus"]].get("type")
        if chance(shape, 0.25):
            thruster["motor"] = {
                "type": "permanent_magnet",
                **{k: motor[k] for k in ("rated_power", "rated_voltage", "rated_speed")},
                **some(size, 0.5, power_factor=amount(size.uniform(0.8, 0.98))),
                **some(size, 0.5, efficiency=amount(size.uniform(0.95, 0.985))),
            }
        others = [
            k
            for k, bus in ship["buses"].items()
            if k != thruster["bus"] and bus.get("type") == kind
        ]
        if others and chance(shape, 0.25):
            left = float(motor["rated_power"].split()[0]) * size.uniform(0.3, 1.2)
            thruster["second_bus"] = shape.choice(others)
            thruster |= some(size, 0.5, power_on_one_bus=amount(left, "kW"))
        if thruster["type"] != "shaft_line" and chance(shape, 0.2):
            thruster["retractable"] = some(
                size, 0.4, travel_time=amount(between(size, 10, 120), "s"), lowered=False,
                max_speed=amount(between(size, 1, 8), "kn"),
            )  # fmt: skip
    if chance(shape, 0.25):
        length = float(ship["hull"]["length"].split()[0])
        ship["rotor_sails"] = parts.rotor_sails(shape, size, length, list(ship["buses"]))


def _make(shape, size, kilowatts, draught):
    """A motor and a propeller, which takes from 60 to 160 % of its power at top speed."""
    kilowatts *= between(size, 0.6, 1.6)
    diameter = min(sqrt(kilowatts / between(size, 220, 600) * 4 / pi), 0.9 * draught)
    pitch = size.uniform(0.75, 1.3)
    rpm = parts.absorbing_rpm(kilowatts * between(size, 0.6, 1.6), diameter, 0.047 * pitch**2.5)
    hertz, pairs = size.choice([50, 60]), size.randint(2, 5)
    hub = {"max_ratio": amount(min(pitch * size.uniform(1, 1.3), 1.4))} | some(
        size, 0.25, design_ratio=amount(0.99 * pitch), rate=amount(between(size, 0.04, 0.2), "1/s"),
        min_speed=amount(rpm * size.choice([0.2, 0.5, 0.7, 1]), "rpm"),
    )  # fmt: skip
    return {
        "propeller": parts.propeller(size, diameter, ducted=not chance(shape, 0.35)),
        "speed": amount(rpm, "rpm"),
        **({"controllable_pitch": hub} if chance(shape, 0.45) else {"pitch_ratio": amount(pitch)}),
        "motor": {
            "rated_power": amount(kilowatts, "kW"),
            "rated_voltage": f"{3300 if kilowatts > 3000 else size.choice([440, 690])} V",
            "rated_frequency": f"{hertz} Hz",
            "rated_speed": amount(60 * hertz / pairs * (1 - between(size, 0.005, 0.02)), "rpm"),
            "power_factor": amount(size.uniform(0.8, 0.9)),
        },
        "drive_model": shape.choice(["map", "dq"]),
        **some(size, 0.2, ramp_time=amount(between(size, 4, 25), "s")),
    }


def _place(shape, size, number, length, breadth, draught):
    """Aft and forward in turn. Nothing sees to it that the thrusters can set all three axes."""
    aft = number % 2 == 0
    kind = shape.choice(["azimuth", "azimuth", "tunnel", "shaft_line" if aft else "tunnel"])
    place = {
        "type": kind,
        "x": amount((-1 if aft else 1) * size.uniform(0.25, 0.48) * length, "m"),
        "y": amount(size.choice([0, 1, -1]) * size.uniform(0.1, 0.35) * breadth, "m"),
        **some(shape, 0.15, z=amount(size.uniform(0, 0.5) * draught, "m")),
        **some(size, 0.06, running=False),
        **some(
            size, 0.2, wake_fraction=amount(size.uniform(0, 0.25)),
            thrust_deduction=amount(size.uniform(0, 0.25)),
        ),
    }  # fmt: skip
    if kind == "azimuth":
        middle, half = size.randint(45, 315), size.randint(8, 40)
        first, last = f"{middle - half} deg", f"{middle + half} deg"
        kept = {first: 1, f"{middle} deg": amount(size.uniform(0.4, 0.9)), last: 1}
        place |= some(shape, 0.2, forbidden=[[first, last]]) or some(shape, 0.12, interaction=kept)
        place |= some(size, 0.3, azimuth_rate=amount(between(size, 5, 30), "deg/s"))
    return place


def _weather(shape, size, duration):
    kinds = [kind for kind in ("wind", "waves", "current") if not chance(shape, 0.2)]
    severity = 0.0 if chance(size, 0.06) else size.random() ** 1.5
    weather = parts.weather(size, kinds, severity)
    if wind := weather.get("wind"):
        wind["gusts"] = shape.choice(["npd", "npd", "none"])
        if chance(shape, 0.25):  # A squall.
            later = amount(size.uniform(0.2, 0.8) * duration, "s")
            wind["speed"] = {"0 s": wind["speed"], later: amount(size.uniform(0, 35), "m/s")}
            wind["from"] = {"0 s": wind["from"], later: bearing(size)}
    if waves := weather.get("waves"):
        waves["spectrum"] = size.choice(["jonswap", "pierson_moskowitz"])
    return weather


def _failures(size, ship):
    """With what else the crew may do: a step in a load, and a new setpoint."""
    thrusters = ship["thrusters"]
    noise = {"sensor.noise": amount(between(size, 0.1, 5), "m"), "sensor.heading_noise": "1 deg"}
    move = {"station.north": amount(size.uniform(-50, 50), "m"), "station.heading": bearing(size)}
    steps = [
        (
            {f"{name}.power": amount(float(load["power"].split()[0]) * size.uniform(0, 4), "kW")},
            {f"{name}.power": load["power"]},
        )
        for name, load in ship["loads"].items()
    ]
    gears = {name: x["retractable"] for name, x in thrusters.items() if "retractable" in x}
    moves = [switch(f"{name}.lowered", not x.get("lowered", True)) for name, x in gears.items()]
    return [
        *parts.plant_failures(size, ship),
        *([moves] if moves else []),
        [switch(f"{name}.running", not x.get("running", True)) for name, x in thrusters.items()],
        [switch(f"{name}.drive_off", True) for name in thrusters],
        [switch("sensor.dropout", True), (noise, dict.fromkeys(noise, 0))],
        [*steps, (move, {"station.north": 0})],
    ]
