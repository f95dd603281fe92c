"""Random thrusters: those of a ship on station, and those that propel a ship or push it aside."""

from math import pi, sqrt

import random_parts as parts
from random_parts import amount, between, chance, figure, some

OBJECTIVES = "fuel", "co2", "power", "power_fixed_pitch", "least_squares", "thrust"


def add_thrusters(shape, size, ship, count, kilowatts):
    """Aft and forward in turn. Nothing sees to it that the thrusters can set all three axes."""
    draught, buses = figure(ship["hull"]["draught"]), list(ship["buses"])
    makes = [_make(shape, size, kilowatts / count, draught) for _ in range(1 + (count > 2))]
    ship["thrusters"] = {}
    for k in range(count):
        aft = k % 2 == 0
        kind = shape.choice(["azimuth", "azimuth", "tunnel", "shaft_line" if aft else "tunnel"])
        ship["thrusters"][f"thruster{k + 1}"] = (
            {"bus": buses[k % len(buses)]}
            | _place(shape, size, kind, aft, ship["hull"])
            | makes[k // 2 % len(makes)]
        )


def add_side_thrusters(shape, size, ship, kilowatts):
    """One or two forward, and mostly one aft unless azimuths are there."""
    own, buses = ship.setdefault("thrusters", {}), list(ship["buses"])
    turns = any(x["type"] == "azimuth" for x in own.values())
    ends = [False] * shape.choice([1, 1, 2]) + [True] * chance(shape, 0.15 if turns else 0.7)
    make = _make(shape, size, kilowatts / len(ends), figure(ship["hull"]["draught"]))
    for k, aft in enumerate(ends):
        kind = "tunnel" if aft else shape.choice(["tunnel", "tunnel", "azimuth"])
        place = _place(shape, size, kind, aft, ship["hull"])
        place |= some(shape, 0.15, propels=True) if kind == "azimuth" else {}
        own[f"side{k + 1}"] = {"bus": buses[-1 - k % len(buses)]} | place | make


def propelling(shape, size, ship, hull, kilowatts):
    """A thruster with the propeller of each of the ship's drivetrains."""
    kind, buses = shape.choice(["azimuth", "azimuth", "shaft_line"]), list(ship["buses"])
    make = {
        "type": kind,
        "x": amount(-size.uniform(0.4, 0.5) * figure(hull["length"]), "m"),
        "motor": _motor(size, kilowatts),
    }
    ship["drive_model"] = shape.choice(["map", "map", "dq"])
    kept = "propeller", "speed", "pitch_ratio", "controllable_pitch", "y", "z"
    return {
        name: {"bus": buses[k % len(buses)], **make} | {x: train[x] for x in kept if x in train}
        for k, (name, train) in enumerate(ship["drivetrains"].items())
    }


def dp(size):
    period = amount(between(size, 40, 200), "s")
    return {"objective": size.choice(OBJECTIVES), **some(size, 0.5, natural_period=period)}


def fit_out(shape, size, ship):
    """Permanent-magnet motors, second buses, and gear to raise a thruster."""
    for name, thruster in ship["thrusters"].items():
        motor = thruster["motor"]
        if chance(shape, 0.25):
            thruster["motor"] = {
                "type": "permanent_magnet",
                **{k: motor[k] for k in ("rated_power", "rated_voltage", "rated_speed")},
                **some(size, 0.5, power_factor=amount(size.uniform(0.8, 0.98))),
                **some(size, 0.5, efficiency=amount(size.uniform(0.95, 0.985))),
            }
        others = [k for k in ship["buses"] if k != thruster["bus"]]
        propels = thruster.get("propels") or name.startswith("screw")
        if propels and not any(tie["closed"] for tie in ship.get("ties", {}).values()):
            others = []  # A plan cannot share one propeller between two islands.
        if others and chance(shape, 0.25):
            left = figure(motor["rated_power"]) * size.uniform(0.3, 1.2)
            thruster["second_bus"] = shape.choice(others)
            thruster |= some(size, 0.5, power_on_one_bus=amount(left, "kW"))
        if thruster["type"] != "shaft_line" and chance(shape, 0.03 if propels else 0.2):
            thruster["retractable"] = some(
                size, 0.4, travel_time=amount(between(size, 10, 120), "s"), lowered=False,
                max_speed=amount(between(size, 1, 8), "kn"),
            )  # fmt: skip


def _make(shape, size, kilowatts, draught):
    """A motor and a propeller, which takes from 60 to 160 % of its power at top speed."""
    kilowatts *= between(size, 0.6, 1.6)
    diameter = min(sqrt(kilowatts / between(size, 220, 600) * 4 / pi), 0.9 * draught)
    pitch = size.uniform(0.75, 1.3)
    rpm = parts.absorbing_rpm(kilowatts * between(size, 0.6, 1.6), diameter, 0.047 * pitch**2.5)
    fixed = not chance(shape, 0.45)
    hub = {"max_ratio": amount(min(pitch * size.uniform(1, 1.3), 1.4))} | some(
        size, 0.25, design_ratio=amount(0.99 * pitch), rate=amount(between(size, 0.04, 0.2), "1/s"),
        min_speed=amount(rpm * size.choice([0.2, 0.5, 0.7, 1]), "rpm"),
    )  # fmt: skip
    return {
        "propeller": parts.propeller(shape, size, diameter, 0.65, pitch, fixed),
        "speed": amount(rpm, "rpm"),
        **({"pitch_ratio": amount(pitch)} if fixed else {"controllable_pitch": hub}),
        "motor": _motor(size, kilowatts),
        "drive_model": shape.choice(["map", "dq"]),
        **some(size, 0.2, ramp_time=amount(between(size, 4, 25), "s")),
    }


def _motor(size, kilowatts):
    hertz, pairs = size.choice([50, 60]), size.randint(2, 5)
    return {
        "type": "induction",
        "rated_power": amount(kilowatts, "kW"),
        "rated_voltage": f"{3300 if kilowatts > 3000 else size.choice([440, 690])} V",
        "rated_frequency": f"{hertz} Hz",
        "rated_speed": amount(60 * hertz / pairs * (1 - between(size, 0.005, 0.02)), "rpm"),
        "power_factor": amount(size.uniform(0.8, 0.9)),
    }


def _place(shape, size, kind, aft, hull):
    length, breadth, draught = (figure(hull[k]) for k in ("length", "breadth", "draught"))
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
